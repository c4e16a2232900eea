//! The scopes of the inputs, and the units that each can name.

use fpp_units_parser::Name;
use fpp_units_parser::tree::{Ident, StmtId};
use rustc_hash::FxHashMap;

use crate::declare::Declared;
use crate::facts::{ScopeForm, ScopeUnits};
use crate::solve::Checker;
use crate::symbols::{ProcedureForm, ScopeId, ScopeKind, ScopeRef, Table};
use crate::units::Catalog;

/// The position of each scope in the report.
pub(super) type ScopePositions = FxHashMap<ScopeRef, usize>;

/// `None` for what only holds an external procedure.
fn form(table: &Table, scope: ScopeId) -> Option<ScopeForm> {
    let heading = table[scope].owner.and_then(|owner| table[owner].procedure());
    let is_external = table[scope].parent.is_some_and(|it| table[it].kind == ScopeKind::Global);
    Some(match table[scope].kind {
        ScopeKind::Global => return None,
        _ if heading.is_some_and(|it| it.form == ProcedureForm::StatementFunction) => {
            ScopeForm::StatementFunction
        }
        _ if is_external => ScopeForm::ExternalProcedure,
        ScopeKind::Type => ScopeForm::Type,
        ScopeKind::Construct => ScopeForm::Construct,
        _ => ScopeForm::ScopingUnit,
    })
}

impl<'a> Checker<'a> {
    pub(super) fn program_units(&self) -> impl Iterator<Item = (usize, &'a Declared)> + use<'a> {
        let files = self.input.declared.iter().enumerate();
        files.flat_map(|(file, units)| units.iter().map(move |unit| (file, unit)))
    }

    pub(super) fn scopes(&self) -> (Vec<ScopeUnits>, ScopePositions) {
        let (mut scopes, mut positions) = (Vec::new(), ScopePositions::default());
        for (file, unit) in self.program_units() {
            let table = self.view.table(unit.table);
            let catalog = Catalog::of(self.view, &[table]);
            let openers: FxHashMap<ScopeId, StmtId> =
                unit.scopes.iter().map(|(&statement, &scope)| (scope, statement)).collect();
            for scope in (0..table.scopes.len() as u32).map(ScopeId) {
                let Some(form) = form(table, scope) else { continue };
                let at = unit.table.scope(scope);
                let units = catalog.accessible(self.view, at).into_iter();
                let units =
                    units.filter(|(unit, _)| !unit.name.id.is_polymorphic()).map(|(it, _)| {
                        (it.name.spelling.to_string(), self.registry().text(&it.product))
                    });
                positions.insert(at, scopes.len());
                scopes.push(ScopeUnits {
                    file,
                    path: Name::new(&table.path(scope)),
                    opener: openers.get(&scope).copied(),
                    form,
                    sees_host: table[scope].host_names.is_none(),
                    follows_interface: self.notes.conforming.contains(&at),
                    units: units.collect(),
                });
            }
        }
        (scopes, positions)
    }

    pub(super) fn implicit_units(&self) -> Vec<(usize, Ident)> {
        let in_code = self.program_units().flat_map(|(file, unit)| {
            let names = unit.implicit_units.iter().filter(|(_, in_comment)| !in_comment);
            names.map(move |&(name, _)| (file, name))
        });
        in_code.collect()
    }
}
