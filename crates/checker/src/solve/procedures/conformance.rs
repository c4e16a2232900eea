//! Procedures that must have the same units as each other.

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;

use super::signatures::{Part, Scheme, Signature, Undeclared};
use crate::faults::Faults;
use crate::program::{Callee, Conformance, Relation};
use crate::solve::Checker;
use crate::symbols::Symbol;
use crate::units::Term;

/// Where two signatures first differ.
struct Difference {
    /// `None` is the result.
    position: Option<usize>,
    expected: Term,
    found: Term,
}

impl Checker<'_> {
    pub(in crate::solve) fn check_conformance(
        &mut self,
        conformance: &Conformance,
        span: TextSpan,
    ) {
        self.note_conformance(conformance);
        let Conformance { expected, found, relation } = *conformance;
        match (expected, found) {
            (Callee::Variable(pointer), _) => {
                let positions = found
                    .heading(self.view)
                    .map_or(0, |procedure| self.view.dummies(procedure).count());
                self.grow_signature(pointer, 0..positions);
                let signature = self.variable_signature(pointer).clone();
                self.conform(&signature, found, relation, span);
            }
            (Callee::Procedure(one), Callee::Procedure(other)) => {
                let schemes = [one, other]
                    .map(|procedure| self.declared_scheme(procedure, Undeclared::Ignored));
                let forwards = self.difference_from(&schemes[0].signature, &schemes[1], span);
                let swap =
                    |it: Difference| Difference { expected: it.found, found: it.expected, ..it };
                if let Some(difference) = forwards.or_else(|| {
                    self.difference_from(&schemes[1].signature, &schemes[0], span).map(swap)
                }) {
                    self.report_difference(&difference, found, relation, span);
                }
            }
            _ => {}
        }
    }

    /// Checks that `found` can stand for a procedure with the signature `expected`.
    pub(in crate::solve) fn conform(
        &mut self,
        expected: &Signature,
        found: Callee,
        relation: Relation,
        span: TextSpan,
    ) -> bool {
        if expected.is_implicit && self.has_unit_attributes(found) {
            if relation == Relation::PointerTarget
                && self.conflicts_with_implicit_pointer(expected, found)
            {
                let fault = self.parsed().error(
                    Code::MissingInterface,
                    span,
                    "a procedure with units needs a pointer with an explicit interface",
                );
                self.report(fault.help("declare the pointer as PROCEDURE(interface)"));
                return false;
            }
            if relation == Relation::Argument && !self.mode.infer {
                self.warn_of_unchecked_procedure(found, span);
            }
        }
        let data =
            expected.dummies.iter().enumerate().filter(|(_, part)| matches!(part, Part::Data(_)));
        let Some(scheme) = self.scheme_of(found, data.map(|(position, _)| position)) else {
            return self.conform_unseen(expected, found, relation, span);
        };
        let difference = self.difference_from(expected, &scheme, span);
        if let (Callee::Intrinsic(name), None) = (found, &difference) {
            self.check_passed_angle(expected, name, span);
        }
        difference
            .inspect(|difference| self.report_difference(difference, found, relation, span))
            .is_none()
    }

    /// Of a procedure with no interface, at most the unit of its result is known.
    fn conform_unseen(
        &mut self,
        expected: &Signature,
        found: Callee,
        relation: Relation,
        span: TextSpan,
    ) -> bool {
        let declared = match found {
            Callee::Unseen(Some(declared)) | Callee::Variable(declared) => {
                self.view.entity(declared).unit.as_ref()
            }
            Callee::Unseen(None) => None,
            _ => return true,
        };
        let result = declared.map_or(Part::None, |unit| Part::Data(unit.product.clone().into()));
        let known =
            Signature { dummies: Vec::new(), result, abstracts: Vec::new(), is_implicit: true };
        if let Some(difference) = self.difference(expected, &known, span) {
            self.report_difference(&difference, found, relation, span);
            return false;
        }
        let has_unit = |part: &Part| matches!(part, Part::Data(term) if !term.known.is_one());
        if expected.dummies.iter().any(has_unit) || declared.is_none() && has_unit(&expected.result)
        {
            let message = "this procedure cannot be seen, and it will be called with units";
            let fault = self.parsed().warning(Code::UncheckedCall, span, message);
            self.report(fault.help("give it an interface with units"));
        }
        true
    }

    fn conflicts_with_implicit_pointer(&self, pointer: &Signature, target: Callee) -> bool {
        let view = self.view;
        let has_unit = |part: Symbol| view[part].has_unit_attribute();
        target.heading(self.view).is_some_and(|it| {
            view.dummies(it).flatten().any(has_unit) || matches!(pointer.result, Part::None)
        })
    }

    fn difference_from(
        &mut self,
        expected: &Signature,
        found: &Scheme,
        span: TextSpan,
    ) -> Option<Difference> {
        let found = self.instantiate(found).signature(&found.signature);
        self.difference(expected, &found, span)
    }

    fn difference(
        &mut self,
        expected: &Signature,
        found: &Signature,
        span: TextSpan,
    ) -> Option<Difference> {
        let dummies = expected
            .dummies
            .iter()
            .zip(&found.dummies)
            .enumerate()
            .map(|(position, pair)| (Some(position), pair));
        dummies.chain([(None, (&expected.result, &found.result))]).find_map(|(position, pair)| {
            match pair {
                (Part::Data(expected), Part::Data(found)) if !self.unify(expected, found, span) => {
                    Some(Difference { position, expected: expected.clone(), found: found.clone() })
                }
                (Part::Procedure(expected), Part::Procedure(found)) => {
                    let found = Scheme { signature: (**found).clone(), generic: Vec::new() };
                    self.difference_from(expected, &found, span)
                        .map(|inner| Difference { position, ..inner })
                }
                _ => None,
            }
        })
    }

    fn report_difference(
        &mut self,
        difference: &Difference,
        found: Callee,
        relation: Relation,
        span: TextSpan,
    ) {
        let (view, heading) = (self.view, found.heading(self.view));
        let dummy = |position| heading.and_then(|procedure| view.dummy(procedure, position));
        let part = match difference.position {
            Some(position) => dummy(position).map_or(format!("argument {}", position + 1), |it| {
                format!("argument {}", view[it].name)
            }),
            None => "the result".to_owned(),
        };
        let name = match found {
            Callee::Intrinsic(name) => Some(name),
            _ => heading.map(|procedure| view[procedure].name),
        };
        let of = name.map(|name| format!(" of {name}")).unwrap_or_default();
        let other = match relation {
            Relation::Argument => "the dummy procedure has",
            Relation::PointerTarget => "the pointer has",
            Relation::Override => "the binding that it overrides has",
            Relation::Definition => "its interface has",
        };
        let (expected, found) = (self.known(&difference.expected), self.known(&difference.found));
        let (expected, found) = self.distinct_spellings(&expected, &found);
        let fault = self.parsed().error(
            Code::InterfaceMismatch,
            span,
            format!("{part}{of} is in {found}, where {other} {expected}"),
        );
        self.report(
            fault.note(
                "the units of dummy arguments and results are characteristics of a procedure",
            ),
        );
    }
}
