//! What depends on a unit that the rest of the file may still settle.

use fpp_units_algebra::{Preference, Unknown};
use fpp_units_diagnostics::Code;
use rustc_hash::FxHashMap;

use super::io::transfers::PendingTransfer;
use super::messages::mismatch::Mismatch;
use super::procedures::calls::Arguments;
use super::procedures::generics::Choice;
use super::value::{Form, Value};
use super::{Checker, GLOBAL};
use crate::faults::Faults;
use crate::program::{Assignment, Body, Call, Need, Op, TransferSite, UnitFunctionSite};
use crate::symbols::{FileIndex, Flags, ScopeKind, Symbol};
use crate::units::Term;

/// A decision that changes the output, and so needs the units of its arguments.
enum Decision<'a> {
    UnitFunction(&'a UnitFunctionSite, Value<'a>),
    Generic(Box<Choice<'a>>, Value<'a>),
}

/// A check that takes units as they are at the end of the file.
enum Check<'a> {
    Remainder(Box<[Value<'a>; 2]>),
    Unchecked(&'a Call, Vec<Value<'a>>),
    Transfer(PendingTransfer<'a>),
}

#[derive(Default)]
pub(super) struct Deferred<'a> {
    /// From the bodies at hand.
    recent: Vec<(FileIndex, Decision<'a>)>,
    angles: Vec<(FileIndex, Value<'a>, Need)>,
    decisions: FxHashMap<FileIndex, Vec<Decision<'a>>>,
    checks: FxHashMap<FileIndex, Vec<Check<'a>>>,
}

impl<'a> Decision<'a> {
    fn arguments(&self) -> Vec<Value<'a>> {
        match self {
            Decision::UnitFunction(_, argument) => vec![argument.clone()],
            Decision::Generic(choice, _) => choice.values().cloned().collect(),
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn defer_unit_function(&mut self, site: &'a UnitFunctionSite, argument: Value<'a>) {
        self.deferred.recent.push((self.file, Decision::UnitFunction(site, argument)));
    }

    /// Gives a stand-in for the result of a generic that cannot be resolved yet.
    pub(super) fn defer_choice(&mut self, choice: Choice<'a>) -> Value<'a> {
        let term = Term::from(self.solver.fresh(self.level, Preference::Neutral));
        let view = self.view;
        let results = choice
            .call
            .candidates
            .iter()
            .filter_map(|candidate| view.result(candidate.callee.heading(view)?));
        let result = match results.max_by_key(|&result| view[result].has_unit_attribute()) {
            Some(result) => Value { source: None, ..self.entity_value(result, term, choice.span) },
            None => Value::new(term, Form::Firm, choice.span),
        };
        self.deferred.recent.push((self.file, Decision::Generic(Box::new(choice), result.clone())));
        result
    }

    /// An angle may be unitless or in RADIAN, so its procedure gets the first word on which.
    pub(super) fn defer_angle(&mut self, value: Value<'a>, need: Need) {
        if self.input.has_units && !self.solver.resolve(&value.term).is_known() {
            self.deferred.angles.push((self.file, value, need));
        } else {
            self.check_angle(&value, need);
        }
    }

    fn defer_check(&mut self, check: Check<'a>) {
        if self.mode.infer {
            self.deferred.checks.entry(self.file).or_default().push(check);
        } else {
            self.run_check(check);
        }
    }

    pub(super) fn defer_remainder(&mut self, dividend: Value<'a>, divisor: Value<'a>) {
        self.defer_check(Check::Remainder(Box::new([dividend, divisor])));
    }

    pub(super) fn defer_unchecked(&mut self, call: &'a Call, arguments: Arguments<'a>) {
        self.defer_check(Check::Unchecked(
            call,
            arguments.into_iter().map(|(_, value)| value).collect(),
        ));
    }

    pub(super) fn defer_transfer(&mut self, site: &'a TransferSite) {
        self.defer_check(Check::Transfer(self.pending_transfer(site)));
    }

    fn run_check(&mut self, check: Check<'a>) {
        match check {
            Check::Remainder(operands) => self.check_remainder(&operands[0], &operands[1]),
            Check::Unchecked(call, arguments) => self.warn_of_unchecked_call(call, &arguments),
            Check::Transfer(transfer) => self.transfer(&transfer),
        }
    }

    fn is_ready(&mut self, decision: &Decision<'a>) -> bool {
        decision.arguments().iter().all(|argument| self.solver.resolve(&argument.term).is_known())
    }

    fn decide(&mut self, decision: Decision<'a>) {
        match decision {
            Decision::UnitFunction(site, argument) => {
                _ = self.settle_unit_function(site, &argument)
            }
            Decision::Generic(choice, used) => {
                let result = self.choose(*choice);
                if !result.is_loose() && !self.unify(&used.term, &result.term, used.span) {
                    self.mismatch(
                        Mismatch::Assignment(Assignment::Value),
                        &used,
                        &result,
                        used.span,
                    );
                }
            }
        }
    }

    /// At the end of a procedure: decides what can be, and keeps the rest from being generalised,
    /// since the output has to be the same for every call.
    pub(super) fn hold_back_deferred(&mut self) {
        for (file, decision) in std::mem::take(&mut self.deferred.recent) {
            self.file = file;
            if self.is_ready(&decision) {
                self.decide(decision);
                continue;
            }
            let result = match &decision {
                Decision::Generic(_, result) => Some(result.clone()),
                Decision::UnitFunction(..) => None,
            };
            for value in decision.arguments().into_iter().chain(result) {
                for unknown in self.solver.resolve(&value.term).unknown.factors() {
                    self.solver.lower(unknown, GLOBAL);
                }
            }
            self.deferred.decisions.entry(file).or_default().push(decision);
        }
        for (file, value, need) in std::mem::take(&mut self.deferred.angles) {
            self.file = file;
            self.check_angle(&value, need);
        }
    }

    /// At the end of a file: what is still free is unitless.
    pub(super) fn settle_deferred(&mut self, bodies: &[Body]) {
        let mut open = Vec::new();
        for decision in self.deferred.decisions.remove(&self.file).unwrap_or_default() {
            if self.is_ready(&decision) { self.decide(decision) } else { open.push(decision) }
        }
        let shared =
            if open.is_empty() { FxHashMap::default() } else { self.shared_unknowns(bodies) };
        for decision in open {
            for argument in decision.arguments() {
                self.assume_unitless(&argument, &shared);
            }
            self.decide(decision);
        }
        for check in self.deferred.checks.remove(&self.file).unwrap_or_default() {
            self.run_check(check);
        }
    }

    /// The free unknowns of what the file mentions and another file could settle.
    fn shared_unknowns(&mut self, bodies: &[Body]) -> FxHashMap<Unknown, Symbol> {
        let mut shared = FxHashMap::default();
        for node in bodies.iter().flat_map(|body| &body.nodes) {
            let (Op::Variable(symbol) | Op::Target(symbol)) = node.op else { continue };
            let is_shared = self.view[symbol].is(Flags::COMMON)
                || matches!(
                    self.view.scope(self.view.home(symbol)).kind,
                    ScopeKind::Module | ScopeKind::Type
                );
            if let Some(&unknown) =
                self.unknowns.get(&symbol).filter(|_| is_shared && !self.is_integer(symbol))
            {
                for free in self.solver.resolve(&unknown.into()).unknown.factors() {
                    shared.entry(free).or_insert(symbol);
                }
            }
        }
        shared
    }

    fn assume_unitless(&mut self, argument: &Value<'a>, shared: &FxHashMap<Unknown, Symbol>) {
        let open = self.solver.resolve(&argument.term);
        if let Some(&symbol) = open.unknown.factors().find_map(|unknown| shared.get(&unknown)) {
            let name = self.view[symbol].name;
            let fault = self.parsed().warning(
                Code::AssumedUnitless,
                argument.span,
                format!(
                    "nothing in this file settles the unit of {name}, so it is taken as unitless"
                ),
            );
            self.report(fault.help(format!("give {name} its unit where it is declared")));
        }
        // The entities as written come first, so that the result is what it is without inference.
        for unknown in argument.term.unknown.factors().chain(open.unknown.factors()) {
            let residual = self.solver.resolve(&unknown.into());
            self.assume(residual, &unknown.into(), argument.span);
        }
    }
}
