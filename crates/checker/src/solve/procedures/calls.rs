//! References to procedures.

use std::rc::Rc;

use fpp_units_parser::TextSpan;
use smallvec::SmallVec;

use super::signatures::{Instance, Part, Scheme, Tie};
use crate::program::{Actual, Call, Callee, Candidate, Relation};
use crate::solve::Checker;
use crate::solve::inference::doubts::{Forcing, Source};
use crate::solve::messages::mismatch::Mismatch;
use crate::solve::value::{Form, Place, Value};
use crate::symbols::{Flags, Symbol};
use crate::units::{Term, has_abstract};

/// The values of a candidate's data arguments, each with the position of its dummy.
pub(in crate::solve) type Arguments<'a> = SmallVec<[(usize, Value<'a>); 4]>;

impl<'a> Checker<'a> {
    pub(in crate::solve) fn arguments_of(&self, candidate: &Candidate) -> Arguments<'a> {
        let data = candidate.arguments.iter().filter_map(|(position, actual)| match actual {
            Actual::Data(node) => Some((*position, self.value(*node))),
            Actual::Procedure(..) => None,
        });
        data.collect()
    }

    pub(in crate::solve) fn call(&mut self, call: &'a Call, span: TextSpan) -> Value<'a> {
        match call.candidates.as_slice() {
            [only] if call.otherwise.is_none() => {
                self.apply(call, only, self.arguments_of(only), span)
            }
            _ => self.generic_call(call, span),
        }
    }

    /// `None` if nothing is known of the procedure's dummies.
    pub(in crate::solve) fn scheme_of(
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
            Callee::Intrinsic(name) => self.intrinsic_scheme(name, positions.count()).map(Rc::new),
            Callee::Unseen(_) | Callee::Faulty => None,
        }
    }

    /// Checks a reference to the specific procedure that has been chosen.
    pub(in crate::solve) fn apply(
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
        let integer = heading.and_then(|it| self.note_integer_result(it, &scheme, &instance));
        let dummies = &scheme.signature.dummies;
        let fits = self.bind_procedures(candidate, dummies, &instance)
            && arguments.iter().filter(|(_, value)| !value.is_loose()).all(|(position, value)| {
                match dummies.get(*position) {
                    Some(Part::Data(dummy)) => {
                        let wanted = (instance.term(dummy), scheme.tie(dummy));
                        self.bind(call, heading, *position, wanted, value)
                    }
                    _ => true,
                }
            });
        self.note_reference(&instance, span);
        self.note_call((call, span), candidate, &arguments, (&scheme.signature, &instance));
        let Part::Data(result) = &scheme.signature.result else {
            return Value::of(Form::Flexible, span);
        };
        let mut term = self.solver.resolve(&instance.term(result));
        let mut form = if fits { Form::Firm } else { Form::Faulty };
        if form == Form::Firm && term.unknown.factors().any(|unknown| instance.owns(unknown)) {
            (term, form) = self.loose_result(&term, &arguments, dummies, &instance);
        }
        let value = self.result_value(heading, term, &arguments, span);
        let mut value = self.within_limit(Value { form, ..value });
        if self.mode.infer && value.form == Form::Firm && !value.is_declared {
            // As written, it leads back to the lines that settled it.
            value.term = integer.map_or_else(|| instance.term(result), Term::from);
        }
        value
    }

    fn bind(
        &mut self,
        call: &Call,
        heading: Option<Symbol>,
        position: usize,
        (wanted, tie): (Term, Tie),
        value: &Value<'a>,
    ) -> bool {
        let placed = self.placed_against(value.clone(), &wanted, Place::Other);
        let dummy = heading.and_then(|procedure| self.view.dummy(procedure, position));
        let is_output = dummy
            .is_some_and(|dummy| self.view[dummy].flags & (Flags::IN | Flags::OUT) == Flags::OUT);
        if is_output
            && dummy
                .and_then(|it| self.unknowns.get(&it))
                .is_some_and(|&it| self.doubts.is_read(it))
        {
            self.note_source(value, Source::Outside);
        }
        let needed = Value::new(wanted, Form::Firm, value.span);
        match (dummy.filter(|&it| self.is_integer(it) && !is_output), tie) {
            (Some(_), Tie::Alone) => {}
            (Some(dummy), Tie::Factor) => self.note_factor_argument(dummy, &placed, value.form),
            _ => self.note_equation(&placed, value.form, &needed, Form::Firm),
        }
        if self.unify_unless_forced(
            &needed,
            &placed,
            value.span,
            (tie != Tie::Fixed && !is_output).then_some(Forcing::Argument),
        ) {
            return true;
        }
        let wanted = needed.term;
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
        if is_output {
            self.dispute(value, &expected.term);
        }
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
        if self.view[result].unit.as_ref().is_some_and(|unit| has_abstract(&unit.product)) {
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
}
