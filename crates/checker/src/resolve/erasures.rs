//! The names in lists that plain Fortran will not know.

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{Designation, Ident, Use};
use fpp_units_parser::{Name, TextSpan};

use super::Resolver;
use super::interfaces::alias;
use crate::builtin;
use crate::facts::ErasedName;
use crate::faults::Faults;
use crate::symbols::{EntityKind, Meaning, Table, Units, generic_name};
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
        let Some(table) = self.view.world.table_of(module) else { return };
        self.check_listed_names(statement, table);
        if builtin::is_si_units(table) {
            return self.out.lowering.erased_uses.push(self.statement);
        }
        for item in &statement.items {
            if self.vanishes(&self.view.exported(module, generic_name(item.remote.kind))) {
                self.erase(item.local.unwrap_or(item.remote).span.to(item.remote.span));
            }
        }
    }

    /// The compiler knows no units, so it cannot say that a listed one is private or misspelt.
    fn check_listed_names(&mut self, statement: &Use, table: &Table) {
        let (module, is_built_in) = (table.header.name, builtin::is_si_units(table));
        for item in statement.items.iter().filter(|_| table.header.units == Units::Declared) {
            let name = generic_name(item.remote.kind);
            let may_pass_on =
                table.root().is_public(name) && self.view.may_use_unseen(table.root(), name);
            if may_pass_on || !self.view.exported(module, name).is_empty() {
                continue;
            }
            let advice = self.advice(Ident { name, span: item.remote.span });
            if advice.is_some() || is_built_in {
                let mut fault = self.file.error(
                    Code::UnknownUnit,
                    item.remote.span,
                    format!("module {module} offers nothing named {name}"),
                );
                fault.help = advice;
                self.report(fault);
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
