//! Generic resolution by units: concrete specifics before abstract ones.

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;

use super::calls::Arguments;
use super::signatures::{Part, Undeclared};
use crate::facts::GenericReference;
use crate::faults::Faults;
use crate::program::{Call, Candidate, Otherwise, UnitFunctionSite};
use crate::resolve::resolving_unit;
use crate::solve::Checker;
use crate::solve::value::{Form, Place, Value};
use crate::units::has_abstract;

/// A reference to a generic, with the arguments as each candidate takes them.
pub(in crate::solve) struct Choice<'a> {
    pub call: &'a Call,
    pub arguments: Vec<Arguments<'a>>,
    pub otherwise: Option<(&'a UnitFunctionSite, Value<'a>)>,
    pub span: TextSpan,
}

/// How an argument that could take any unit is tried.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Loose {
    AsUnitless,
    AsAnything,
}

impl<'a> Choice<'a> {
    pub(in crate::solve) fn values(&self) -> impl Iterator<Item = &Value<'a>> {
        self.arguments.iter().take(1).flatten().map(|(_, value)| value)
    }
}

impl<'a> Checker<'a> {
    pub(in crate::solve) fn generic_call(&mut self, call: &'a Call, span: TextSpan) -> Value<'a> {
        let arguments =
            call.candidates.iter().map(|candidate| self.arguments_of(candidate)).collect();
        let site = match (call.otherwise, self.body) {
            (Some(Otherwise::UnitFunction(site)), Some(body)) => Some(&body.unit_functions[site]),
            _ => None,
        };
        let choice = Choice {
            call,
            arguments,
            otherwise: site.map(|site| (site, self.value(site.value))),
            span,
        };
        let is_ready = choice.values().all(|value| self.solver.resolve(&value.term).is_known());
        if let Some(Otherwise::Nodes { end }) = call.otherwise {
            let mut tried = call.candidates.iter().zip(&choice.arguments);
            if is_ready
                && !tried.any(|(candidate, arguments)| {
                    self.fits(candidate, arguments, Loose::AsUnitless)
                })
            {
                return Value::of(Form::Faulty, span);
            }
            self.skipped_until = Some(end);
        }
        if is_ready { self.choose(choice) } else { self.defer_choice(choice) }
    }

    pub(in crate::solve) fn note_alias(&mut self, call: &Call, candidate: &Candidate) {
        if let Some((alias, home)) = candidate.alias.clone() {
            let reference =
                GenericReference { statement: call.statement, expr: call.expr, alias, home };
            self.findings().lowering.generic_references.push(reference);
        }
    }

    fn is_abstract(&self, candidate: &Candidate) -> bool {
        let view = self.view;
        let has_one = |procedure| {
            view.dummies(procedure)
                .flatten()
                .filter_map(|it| resolving_unit(view, it))
                .any(has_abstract)
        };
        candidate.callee.heading(self.view).is_some_and(has_one)
    }

    /// Resolves a reference whose arguments' units are known.
    pub(in crate::solve) fn choose(&mut self, mut choice: Choice<'a>) -> Value<'a> {
        let (call, span) = (choice.call, choice.span);
        if choice.values().any(|value| value.form == Form::Faulty) {
            return Value::of(Form::Faulty, span);
        }
        for loose in [Loose::AsUnitless, Loose::AsAnything] {
            let fitting = (0..call.candidates.len()).filter(|&index| {
                self.fits(&call.candidates[index], &choice.arguments[index], loose)
            });
            let fitting: Vec<usize> = fitting.collect();
            let rank = |index: usize| {
                (self.is_abstract(&call.candidates[index]), call.candidates[index].is_elemental)
            };
            let best = fitting.iter().copied().min_by_key(|&index| rank(index));
            let has_own_function = choice.otherwise.as_ref().is_some_and(|(site, value)| {
                value.term.known == site.unit.product || value.term.is_one()
            });
            match best {
                Some(best) if !(rank(best).0 && has_own_function) => {
                    let is_rival = |&index: &usize| {
                        rank(index) == rank(best)
                            && call.candidates[index].alias != call.candidates[best].alias
                    };
                    if let Some(rival) = fitting.iter().copied().find(is_rival) {
                        return self.ambiguous(call, [best, rival], span);
                    }
                    return self.apply(
                        call,
                        &call.candidates[best],
                        choice.arguments.swap_remove(best),
                        span,
                    );
                }
                _ => {}
            }
            if let Some((site, value)) = choice.otherwise.take() {
                return self.unit_function(site, value, span);
            }
        }
        self.no_specific(&choice)
    }

    fn fits(&mut self, candidate: &Candidate, arguments: &Arguments<'a>, loose: Loose) -> bool {
        let Some(procedure) = candidate.callee.heading(self.view) else { return false };
        let scheme = self.declared_scheme(procedure, Undeclared::Unitless);
        let instance = self.instantiate(&scheme);
        arguments.iter().all(|(position, value)| {
            let adapts = value.form == Form::Flexible
                || value.form == Form::Literal && self.literal_adapts(Place::Other);
            let Some(Part::Data(dummy)) = scheme.signature.dummies.get(*position) else {
                return true;
            };
            // Under inference, a specific that no unit tells apart takes what it is given.
            let is_open =
                self.mode.infer && loose == Loose::AsAnything && candidate.alias.is_none();
            is_open || adapts && loose == Loose::AsAnything || {
                let residual = self.solver.resolve(&instance.term(dummy).over(&value.term));
                self.solver.assume(residual, None)
            }
        })
    }

    fn ambiguous(&mut self, call: &Call, rivals: [usize; 2], span: TextSpan) -> Value<'a> {
        let [a, b] = rivals.map(|index| {
            call.candidates[index]
                .callee
                .heading(self.view)
                .map(|it| self.view[it].name.as_str())
                .unwrap_or_default()
        });
        let fault = self.parsed().error(
            Code::AmbiguousGeneric,
            call.name,
            format!("this reference fits both {a} and {b}"),
        );
        self.report(
            fault
                .help("say what unit each argument is in with a unit function, as in `METER(0.0)`"),
        );
        Value::of(Form::Faulty, span)
    }

    fn no_specific(&mut self, choice: &Choice<'a>) -> Value<'a> {
        let (view, file) = (self.view, self.parsed());
        let given: Vec<String> = choice.values().map(|value| self.describe(value)).collect();
        let mut fault = file.error(
            Code::NoSpecific,
            choice.call.name,
            format!("no specific procedure takes {}", given.join(", ")),
        );
        for value in choice.values() {
            fault = fault.label(file.at(value.span), self.caption(value));
        }
        for procedure in choice
            .call
            .candidates
            .iter()
            .filter_map(|candidate| candidate.callee.heading(self.view))
            .take(8)
        {
            let numbers = view
                .dummies(procedure)
                .flatten()
                .filter(|&dummy| view[dummy].number_type().is_some());
            let spell = |dummy| {
                resolving_unit(view, dummy)
                    .map_or("UNITLESS".to_owned(), |unit| self.registry().describe(unit))
            };
            fault = fault.note(format!(
                "{} takes {}",
                view[procedure].name,
                numbers.map(spell).collect::<Vec<_>>().join(", ")
            ));
        }
        self.report(fault.help("convert the arguments to the units of one of them"));
        Value::of(Form::Faulty, choice.span)
    }
}
