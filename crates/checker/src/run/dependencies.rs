//! What program units define and use.

use fpp_units_parser::tree::{Ident, ModuleNature, ScopingUnit, StatementKind, Submodule};
use fpp_units_parser::{Name, Parsed};
use indexmap::IndexSet;

use crate::builtin::is_intrinsic_module;
use crate::declare::extent;

/// What a file defines and needs. A submodule is named `ancestor@submodule`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dependencies {
    pub provides: Vec<Name>,
    /// Without those that it provides, and those that are intrinsic.
    pub uses: Vec<Name>,
}

impl Dependencies {
    pub fn of(file: &Parsed) -> Dependencies {
        let units = &file.tree.program_units;
        let provides: IndexSet<Name> =
            units.iter().filter_map(|unit| Some(provided(file, unit)?.name)).collect();
        let uses = units.iter().flat_map(|unit| used(file, unit)).map(|module| module.name);
        let uses: IndexSet<Name> = uses.filter(|module| !provides.contains(module)).collect();
        Dependencies { provides: provides.into_iter().collect(), uses: uses.into_iter().collect() }
    }
}

fn submodule_key(ancestor: Name, submodule: Name) -> Name {
    Name::new(&format!("{ancestor}@{submodule}"))
}

pub(crate) fn parent_key(submodule: &Submodule) -> Name {
    let ancestor = submodule.ancestor.name;
    submodule.parent.map_or(ancestor, |parent| submodule_key(ancestor, parent.name))
}

/// The module or submodule that a program unit is.
pub(super) fn provided(file: &Parsed, unit: &ScopingUnit) -> Option<Ident> {
    match &file.tree[unit.heading?].kind {
        StatementKind::Module(name) => Some(*name),
        StatementKind::Submodule(it) => {
            Some(Ident { name: submodule_key(it.ancestor.name, it.name.name), span: it.name.span })
        }
        _ => None,
    }
}

pub(super) fn used<'f>(
    file: &'f Parsed,
    unit: &ScopingUnit,
) -> impl Iterator<Item = Ident> + use<'f> {
    let statements = extent(unit)
        .map_or(&[][..], |(first, last)| &file.tree.statements[first.0 as usize..=last.0 as usize]);
    let modules = statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Use(it) if it.nature != Some(ModuleNature::Intrinsic) => Some(it.module),
        StatementKind::Submodule(it) => {
            Some(Ident { name: parent_key(it), span: it.ancestor.span })
        }
        _ => None,
    });
    modules.filter(|module| !is_intrinsic_module(module.name))
}
