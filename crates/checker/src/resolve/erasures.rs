//! The names in lists that plain Fortran will not know.

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{Designation, Ident, Use};
use fpp_units_parser::{Name, TextSpan};

use super::Resolver;
use super::interfaces::alias;
use crate::builtin;
use crate::facts::ErasedName;
use crate::faults::{Faults, nearest};
use crate::symbols::{EntityKind, Meaning, generic_name};
use crate::units::is_ts_intrinsic;

impl Resolver<'_> {
    /// Whether nothing is left of a meaning once the units are gone.
    fn vanishes(&self, meaning: &Meaning) -> bool {
        let view = self.view;
        let entity_vanishes =
            meaning.entity.into_iter().chain(meaning.rival).all(|symbol| match view[symbol].kind {
                EntityKind::Intrinsic => is_ts_intrinsic(view[symbol].name),
                _ => view[symbol].definition().is_some(),
            });
        let generic_vanishes = |&generic: &_| {
            let EntityKind::Generic(names) = &view.entity(generic).kind else { return false };
            let moves = |&name: &Name| {
                view.specific(generic, name)
                    .and_then(|it| alias(view, generic, view.interface(it)?))
                    .is_some()
            };
            !names.is_empty() && names.iter().all(moves)
        };
        !meaning.is_empty()
            && !meaning.unseen
            && entity_vanishes
            && meaning.generics.iter().all(generic_vanishes)
    }

    fn erase(&mut self, span: TextSpan) {
        self.out.lowering.erased_names.push(ErasedName { statement: self.statement, span });
    }

    pub(super) fn erase_from_use(&mut self, statement: &Use) {
        let module = statement.module.name;
        if self.view.world.table_of(module).is_some_and(builtin::is_si_units) {
            self.out.lowering.erased_uses.push(self.statement);
            return self.check_built_in_names(statement);
        }
        for item in &statement.items {
            if self.vanishes(&self.view.exported(module, generic_name(item.remote.kind))) {
                self.erase(item.local.unwrap_or(item.remote).span.to(item.remote.span));
            }
        }
    }

    /// The compiler will never see this statement, so it cannot report a name that is not there.
    fn check_built_in_names(&mut self, statement: &Use) {
        let (view, module) = (self.view, statement.module.name);
        for item in &statement.items {
            let name = generic_name(item.remote.kind);
            if view.exported(module, name).is_empty() && !is_ts_intrinsic(name) {
                let names = view
                    .world
                    .table_of(module)
                    .into_iter()
                    .flat_map(|table| &table.entities)
                    .map(|entity| entity.name.as_str());
                let near = nearest(name.as_str(), names);
                let fault = self.file.error(
                    Code::UnknownUnit,
                    item.remote.span,
                    format!("module {module} has no unit named {name}"),
                );
                self.report(
                    near.into_iter()
                        .fold(fault, |fault, near| fault.help(format!("did you mean {near}?"))),
                );
            }
        }
    }

    pub(super) fn erase_from_access(&mut self, items: &[Designation]) {
        for item in items {
            self.erase_name(Ident { name: generic_name(item.kind), span: item.span });
        }
    }

    /// An item of PUBLIC, PRIVATE, IMPORT or INTRINSIC.
    pub(super) fn erase_name(&mut self, ident: Ident) {
        let meaning = self.lookup(ident.name);
        if self.vanishes(&meaning)
            || meaning.is_empty() && is_ts_intrinsic(ident.name) && self.traits.has_ts_intrinsics
        {
            self.erase(ident.span);
        }
    }
}
