//! OpenMP and OpenACC directives, which reach the compiler as they were written.

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{Ident, StmtId};

use super::Resolver;
use super::interfaces::has_moved_specific;
use crate::faults::Faults;
use crate::symbols::{EntityKind, generic_name};
use crate::units::is_ts_intrinsic;

impl Resolver<'_> {
    /// Refuses what would need lowering in the directives before a statement.
    pub(super) fn check_directives(&mut self, statement: StmtId) {
        for reference in self.file.directive_references(statement) {
            let ident = Ident { name: generic_name(reference.kind), span: reference.span };
            if let Some(what) = self.needs_lowering(ident) {
                let message = format!("{what} cannot be used in a directive");
                let help = "give the value to a variable or named constant, and use that here";
                self.report(self.file.error(Code::CannotLower, ident.span, message).help(help));
            }
        }
    }

    fn needs_lowering(&mut self, ident: Ident) -> Option<String> {
        let (meaning, name) = (self.lookup(ident.name), self.file.spelling(ident));
        let entity = meaning.entity.map(|symbol| self.view.entity(symbol));
        let is_intrinsic = entity.map_or(self.is_ts_intrinsic(&meaning, ident), |entity| {
            entity.kind == EntityKind::Intrinsic && is_ts_intrinsic(entity.name)
        });
        if meaning.generics.iter().any(|&generic| has_moved_specific(self.view, generic)) {
            Some(format!("{name}, whose specifics take units,"))
        } else if is_intrinsic {
            Some(format!("the intrinsic {name}"))
        } else {
            entity?.definition().map(|_| format!("the unit function {name}"))
        }
    }
}
