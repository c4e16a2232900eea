//! Procedures that are declared twice over, and must have the same units both times.

use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::Ident;

use super::Resolver;
use crate::program::{Callee, Conformance, Op, Relation};
use crate::symbols::{EntityKind, Flags, Symbol};

impl Resolver<'_> {
    /// A binding has the units of the one that it overrides.
    pub(super) fn check_override(&mut self, name: Ident) {
        let view = self.view;
        let procedures = || {
            let binding = view
                .member(self.at(), name.name)
                .filter(|&it| matches!(view[it].kind, EntityKind::Binding(_)))?;
            let overridden = view.overridden(binding).next()?;
            view.interface(overridden).zip(view.interface(binding))
        };
        if let Some((overridden, own)) = procedures() {
            self.conform(overridden, own, Relation::Override, name.span);
        }
    }

    /// An external procedure has the units of the interface that a PROCEDURE statement gives it.
    pub(super) fn check_external(&mut self, name: Ident) {
        let view = self.view;
        let is_external = |&it: &Symbol| {
            // BIND, which ALIASED stands for here, may name another procedure.
            matches!(view[it].kind, EntityKind::External(_))
                && !view[it].is(Flags::DUMMY | Flags::POINTER | Flags::ALIASED)
        };
        let declared = view.member(self.at(), name.name).filter(is_external);
        if let Some(interface) = declared.and_then(|it| view.interface(it))
            && let Some(definition) = self.external_definition(name.name)
        {
            self.conform(interface, definition, Relation::Definition, name.span);
        }
    }

    /// A separate module procedure has the units of its interface.
    pub(super) fn check_separate_body(&mut self, name: Ident) {
        let owner = self.table[self.scope].owner.map(|owner| self.table.id.symbol(owner));
        if let Some(&(interface, body)) =
            self.declared.separate_bodies.iter().find(|(_, body)| Some(*body) == owner)
        {
            self.conform(interface, body, Relation::Definition, name.span);
        }
    }

    /// Compares two procedures by what they declare, which needs neither body solved.
    pub(super) fn conform(
        &mut self,
        expected: Symbol,
        found: Symbol,
        relation: Relation,
        span: TextSpan,
    ) {
        self.compare_twins_in(expected, found, span);
        let view = self.view;
        let mut parts = view.characteristics(expected).chain(view.characteristics(found));
        // A report tells which procedures must agree once they have units.
        if view.world.options.purpose == crate::Purpose::Report
            || parts.any(|part| view[part].unit.is_some())
        {
            let (expected, found) = (Callee::Procedure(expected), Callee::Procedure(found));
            self.push(Op::Conform(Box::new(Conformance { expected, found, relation })), span);
        }
    }
}
