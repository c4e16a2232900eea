//! References to procedures, and procedures that must agree with each other.

use std::rc::Rc;

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;
use smallvec::SmallVec;

use super::Checker;
use super::mismatch::Mismatch;
use super::signatures::{Instance, Part, Scheme, Signature, Undeclared};
use super::value::{Form, Place, Value};
use crate::faults::{Faults, excerpt};
use crate::program::{Actual, Call, Callee, Candidate, Conformance, Relation};
use crate::symbols::{Origin, ProcedureForm, Symbol};
use crate::units::Term;

/// The values of a candidate's data arguments, each with the position of its dummy.
pub(super) type Arguments<'a> = SmallVec<[(usize, Value<'a>); 4]>;

/// Where two signatures first differ.
struct Difference {
    /// `None` is the result.
    position: Option<usize>,
    expected: Term,
    found: Term,
}

impl<'a> Checker<'a> {
    pub(super) fn arguments_of(&self, candidate: &Candidate) -> Arguments<'a> {
        let data = candidate.arguments.iter().filter_map(|(position, actual)| match actual {
            Actual::Data(node) => Some((*position, self.value(*node))),
            Actual::Procedure(..) => None,
        });
        data.collect()
    }

    pub(super) fn call(&mut self, call: &'a Call, span: TextSpan) -> Value<'a> {
        match call.candidates.as_slice() {
            [only] if call.otherwise.is_none() => {
                self.apply(call, only, self.arguments_of(only), span)
            }
            _ => self.generic_call(call, span),
        }
    }

    /// `None` if nothing is known of the procedure's dummies.
    fn scheme_of(
        &mut self,
        callee: Callee,
        positions: impl Iterator<Item = usize>,
    ) -> Option<Rc<Scheme>> {
        match callee {
            Callee::Procedure(procedure) | Callee::External(procedure) => {
                Some(self.scheme(procedure))
            }
            Callee::Variable(variable) => {
                self.grow_signature(variable, positions);
                let is_inferred = self.is_inferred(variable);
                let signature = self.variable_signature(variable);
                (is_inferred || !signature.is_implicit)
                    .then(|| Rc::new(Scheme { signature: signature.clone(), generic: Vec::new() }))
            }
            Callee::Intrinsic(name) => self.intrinsic_scheme(name).map(Rc::new),
            Callee::Unseen(_) | Callee::Faulty => None,
        }
    }

    /// Checks a reference to the specific procedure that has been chosen.
    pub(super) fn apply(
        &mut self,
        call: &'a Call,
        candidate: &'a Candidate,
        arguments: Arguments<'a>,
        span: TextSpan,
    ) -> Value<'a> {
        self.note_alias(call, candidate);
        let Some(scheme) =
            self.scheme_of(candidate.callee, arguments.iter().map(|(position, _)| *position))
        else {
            return self.unseen_call(call, candidate, arguments, span);
        };
        let (instance, heading) = (self.instantiate(&scheme), candidate.callee.heading(self.view));
        if let Some(procedure) = heading {
            self.inherit_doubts(procedure, &instance);
            self.note_missing_signature(candidate.callee, call, &arguments);
        }
        let dummies = &scheme.signature.dummies;
        let fits = self.bind_procedures(candidate, dummies, &instance)
            && arguments.iter().filter(|(_, value)| !value.is_loose()).all(|(position, value)| {
                match dummies.get(*position) {
                    Some(Part::Data(dummy)) => {
                        self.bind(call, heading, *position, instance.term(dummy), value)
                    }
                    _ => true,
                }
            });
        self.note_call((call, span), candidate, &arguments, (&scheme.signature, &instance));
        let Part::Data(result) = &scheme.signature.result else {
            return Value::of(Form::Flexible, span);
        };
        let mut term = self.solver.resolve(&instance.term(result));
        let mut form = if fits
            || term.is_known() && result.is_known() && scheme.signature.abstracts.is_empty()
        {
            Form::Firm
        } else {
            Form::Faulty
        };
        if form == Form::Firm && term.unknown.factors().any(|unknown| instance.owns(unknown)) {
            (term, form) = self.loose_result(&term, &arguments, dummies, &instance);
        }
        let value = self.result_value(heading, term, &arguments, span);
        self.within_limit(Value { form, ..value })
    }

    fn bind(
        &mut self,
        call: &Call,
        heading: Option<Symbol>,
        position: usize,
        wanted: Term,
        value: &Value<'a>,
    ) -> bool {
        let placed = self.placed(value.clone(), Place::Other);
        self.note_equation(
            &placed,
            value.form,
            &Value::new(wanted.clone(), Form::Firm, value.span),
            Form::Firm,
        );
        if self.unify(&wanted, &placed.term, value.span) {
            return true;
        }
        let dummy =
            heading.and_then(|procedure| self.view.dummies(procedure).nth(position).flatten());

        let mut expected = dummy.map_or(Value::of(Form::Firm, value.span), |dummy| {
            self.entity_value(dummy, Term::ONE, value.span)
        });
        // The dummy's own unknown leads to the lines in the callee that settled it.
        let own = dummy
            .filter(|dummy| self.unknowns.contains_key(dummy))
            .map(|dummy| self.term_of(dummy));
        expected.term = own
            .filter(|own| self.solver.resolve(own) == self.solver.resolve(&wanted))
            .unwrap_or(wanted);
        expected.source = None;
        self.mismatch(
            Mismatch::Argument { name: call.name, heading, dummy },
            &expected,
            &Value { form: value.form, ..placed },
            value.span,
        );
        false
    }

    fn bind_procedures(
        &mut self,
        candidate: &Candidate,
        dummies: &[Part],
        instance: &Instance,
    ) -> bool {
        candidate.arguments.iter().all(|(position, actual)| {
            match (actual, dummies.get(*position)) {
                (Actual::Procedure(found, span), Some(Part::Procedure(expected))) => {
                    self.conform(&instance.signature(expected), *found, Relation::Argument, *span)
                }
                _ => true,
            }
        })
    }

    /// The result of a reference whose firm arguments leave it open: the loose ones say what it is
    /// where nothing else does.
    fn loose_result(
        &mut self,
        result: &Term,
        arguments: &Arguments<'a>,
        dummies: &[Part],
        instance: &Instance,
    ) -> (Term, Form) {
        let mut form = Form::Firm;
        for (position, value) in arguments.iter().filter(|(_, value)| value.is_loose()) {
            let Some(Part::Data(dummy)) = dummies.get(*position) else { continue };
            let residual = self.solver.resolve(&instance.term(dummy).over(&value.term));
            if self.solver.pivot(&residual).is_some_and(|pivot| {
                instance.owns(pivot) && result.unknown.exponent(pivot).is_some()
            }) {
                self.solver.assume(residual, None);
                form = if form == Form::Faulty { form } else { value.form };
            }
        }
        (self.solver.resolve(result), form)
    }

    fn result_value(
        &mut self,
        heading: Option<Symbol>,
        term: Term,
        arguments: &Arguments<'a>,
        span: TextSpan,
    ) -> Value<'a> {
        let Some(result) = heading.and_then(|procedure| self.view.result(procedure)) else {
            return Value { is_implied: true, ..Value::new(term, Form::Firm, span) };
        };
        let mut value = self.entity_value(result, term, span);
        if self.view[result]
            .unit
            .as_ref()
            .is_some_and(|unit| crate::units::has_abstract(&unit.product))
        {
            let values = || arguments.iter().map(|(_, argument)| argument);
            value.named = values()
                .filter_map(|argument| argument.named)
                .find(|named| *named.product == value.term.known);
            value.is_implied |= values().any(|argument| argument.is_implied);
            value.is_declared &= values().any(|argument| argument.is_declared) || !value.is_implied;
            value.source = None;
        }
        value
    }

    /// Inference knows how a procedure relates units only from its body, or from a summary of that.
    fn note_missing_signature(&mut self, callee: Callee, call: &Call, arguments: &Arguments<'a>) {
        let (view, Callee::Procedure(procedure)) = (self.view, callee) else { return };
        let is_open =
            |part: Symbol| view[part].unit.is_none() && view[part].number_type().is_some();
        if arguments.is_empty()
            || !self.is_inferred(procedure)
            || !view.characteristics(procedure).any(is_open)
        {
            return;
        }
        let table = view.table(procedure.table);
        let message = match view[procedure].procedure().map(|heading| heading.form) {
            Some(ProcedureForm::Interface | ProcedureForm::AbstractInterface) => {
                "only an interface of this procedure can be seen".to_owned()
            }
            _ if table.origin == Origin::Summary && table.header.inferred.is_none() => {
                format!("module {} was compiled without --infer", table.header.name)
            }
            _ => return,
        };
        let note = self.parsed().not_checked(
            call.name,
            format!("{message}, so arguments with no annotation are not checked"),
        );
        self.findings().not_checked.push(note);
    }

    fn unseen_call(
        &mut self,
        call: &'a Call,
        candidate: &Candidate,
        arguments: Arguments<'a>,
        span: TextSpan,
    ) -> Value<'a> {
        let note = self.parsed().not_checked(
            call.name,
            "this procedure cannot be seen, so the reference is not checked",
        );
        self.findings().not_checked.push(note);
        for (_, actual) in &candidate.arguments {
            if let Actual::Procedure(passed, span) = actual {
                self.warn_of_unchecked_procedure(*passed, *span);
            }
        }
        if self.input.has_units {
            self.defer_unchecked(call, arguments);
        }
        match candidate.callee {
            Callee::Unseen(Some(declared)) | Callee::Variable(declared)
                if self.view[declared].unit.is_some() =>
            {
                let term = self.term_of(declared);
                self.entity_value(declared, term, span)
            }
            _ => Value::of(Form::Flexible, span),
        }
    }

    pub(super) fn warn_of_unchecked_call(&mut self, call: &Call, arguments: &Arguments<'a>) {
        let Some((_, value)) = arguments
            .iter()
            .find(|(_, value)| value.form == Form::Firm && !self.known(&value.term).is_one())
        else {
            return;
        };
        let (file, unit) = (self.parsed(), self.describe(value));
        let name = excerpt(file, call.name).unwrap_or("this procedure");
        let help = match excerpt(file, value.span).filter(|_| value.is_declared) {
            Some(text) => {
                format!("give {name} an interface with units, or pass `UNITLESS({text})`")
            }
            None => {
                format!("give {name} an interface with units, or check it together with this file")
            }
        };
        let fault = file.warning(
            Code::UncheckedCall,
            value.span,
            format!("{name} cannot be seen, so nothing checks that it takes {unit}"),
        );
        let fault = fault.label(file.at(value.span), self.caption(value)).help(help);
        self.report(fault);
    }

    fn has_unit_attributes(&self, callee: Callee) -> bool {
        let view = self.view;
        callee.heading(self.view).is_some_and(|procedure| {
            view.characteristics(procedure).any(|part| view[part].has_unit_attribute())
        })
    }

    fn warn_of_unchecked_procedure(&mut self, passed: Callee, span: TextSpan) {
        if self.has_unit_attributes(passed) {
            let fault = self.parsed().warning(
                Code::UncheckedCall,
                span,
                "this procedure has units, and nothing checks how it will be called",
            );
            self.report(
                fault.help("give the dummy procedure that takes it an interface with units"),
            );
        }
    }

    pub(super) fn check_conformance(&mut self, conformance: &Conformance, span: TextSpan) {
        let Conformance { expected, found, relation } = *conformance;
        self.note_conformance(conformance);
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
    fn conform(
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
            return true;
        };
        let difference = self.difference_from(expected, &scheme, span);
        difference
            .inspect(|difference| self.report_difference(difference, found, relation, span))
            .is_none()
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
        let dummy = |position| {
            heading.and_then(|procedure| view.dummies(procedure).nth(position).flatten())
        };
        let part = match difference.position {
            Some(position) => dummy(position).map_or(format!("argument {}", position + 1), |it| {
                format!("argument {}", view[it].name)
            }),
            None => "the result".to_owned(),
        };
        let of =
            heading.map(|procedure| format!(" of {}", view[procedure].name)).unwrap_or_default();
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
