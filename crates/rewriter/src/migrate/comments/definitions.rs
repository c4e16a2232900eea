//! Takes UNIT definitions out: comments need none, and have aliases for composites.

use std::collections::{HashMap, HashSet};

use fpp_units_checker::facts::{DefinedUnit, ErasedName, FactorKind, UnitText};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::{AttributeKind, StatementKind, StmtId};
use fpp_units_parser::{Name, Parsed};

use crate::Program;
use crate::messages::omission;
use crate::naming::only_factor;
use crate::syntax::{code, statement_at, statements};
use crate::writing::annotations::define_alias;

pub(super) type Aliases<'a> = HashMap<Name, &'a UnitText>;

pub(super) fn remove<'a>(
    program: &Program<'a>,
    patches: &mut [Patch],
    notes: &mut Vec<Diagnostic>,
) -> Aliases<'a> {
    let aliases = write_aliases(program, patches, notes);
    let units: HashSet<Name> =
        program.checked.definitions.iter().map(|it| Name::new(&it.name)).collect();
    let renames = program.checked.report.iter().flat_map(|it| &it.scopes).flat_map(|it| &it.units);
    let intrinsics = ["radian", "unitless", "rational_power"].map(Name::new);
    let units: HashSet<Name> =
        renames.map(|(name, _)| Name::new(name)).chain(units).chain(intrinsics).collect();
    for ((file, checked), patch) in program.files.iter().zip(&program.checked.files).zip(patches) {
        // The list also has the generics that lowering would empty, and those stay.
        let is_unit = |it: &ErasedName| {
            code(file, it.span)
                .rsplit('>')
                .next()
                .is_some_and(|name| units.contains(&Name::new(name.trim())))
        };
        let names: Vec<ErasedName> =
            checked.lowering.erased_names.iter().copied().filter(is_unit).collect();
        patch.erase_names(&names);
        checked.lowering.erased_uses.iter().for_each(|&statement| patch.erase_statement(statement));
        erase_statements(file, patch, notes);
    }
    aliases
}

fn write_aliases<'a>(
    program: &Program<'a>,
    patches: &mut [Patch],
    notes: &mut Vec<Diagnostic>,
) -> Aliases<'a> {
    let concrete = || program.checked.definitions.iter().filter(|unit| !unit.is_abstract);
    let mut meanings: HashMap<Name, HashSet<&UnitText>> = HashMap::new();
    for unit in concrete() {
        meanings.entry(Name::new(&unit.name)).or_default().insert(&unit.product);
    }
    let mut aliases = Aliases::new();
    for unit in concrete() {
        let Some((index, span)) = unit.place else { continue };
        let (file, name) = (&program.files[index], Name::new(&unit.name));
        let (statement, is_unique) = (statement_at(file, span), meanings[&name].len() == 1);
        if !is_own_factor(unit) {
            if is_unique && aliases.insert(name, &unit.product).is_none() {
                define_alias(
                    file,
                    &mut patches[index],
                    statement,
                    &unit.name,
                    &unit.product.to_string(),
                );
            }
        } else if unit.root != unit.product {
            let message = format!(
                "comments have no conversions, so {} is no longer related to {}",
                unit.name, unit.root
            );
            notes.push(
                omission(file, span, message).note("its definition stays as an ordinary comment"),
            );
            keep_as_comment(file, &mut patches[index], statement, unit);
        } else if !is_unique {
            let message = format!(
                "comments know one unit of each name, so they cannot tell this {} from the other",
                unit.name
            );
            notes.push(omission(file, span, message));
        }
    }
    aliases
}

/// Whether it is atomic or a conversion unit.
fn is_own_factor(unit: &DefinedUnit) -> bool {
    only_factor(&unit.product)
        .is_some_and(|it| it.spelling == unit.name && it.kind == FactorKind::Defined(unit.scope))
}

fn keep_as_comment(file: &Parsed, patch: &mut Patch, statement: StmtId, unit: &DefinedUnit) {
    let StatementKind::UnitDefinitions(found) = &file.tree[statement].kind else { return };
    let definition = found.definitions.iter().find(|it| it.name.name == Name::new(&unit.name));
    if let Some(value) = definition.and_then(|it| it.value) {
        patch.comment(
            statement,
            format!(" unit :: {} = {}", unit.name, code(file, file.tree[value].span)),
        );
    }
}

fn erase_statements(file: &Parsed, patch: &mut Patch, notes: &mut Vec<Diagnostic>) {
    for (id, statement) in statements(file) {
        let attributes = statement.kind.attributes();
        let exclusion = attributes.iter().find(|it| matches!(it.kind, AttributeKind::Exclude(_)));
        notes.extend(exclusion.map(|it| {
            omission(file, it.span, "comments cannot forbid arithmetic, so this is dropped")
        }));
        let is_about_units = match &statement.kind {
            StatementKind::UnitDefinitions(_) => true,
            StatementKind::Attribute(it) => {
                matches!(it.attribute.kind, AttributeKind::Abstract | AttributeKind::Exclude(_))
            }
            _ => false,
        };
        if is_about_units {
            patch.erase_statement(id);
        }
    }
}
