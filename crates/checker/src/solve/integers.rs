//! Integers under inference: they may have units, but seldom do.

use fpp_units_algebra::Unknown;
use fpp_units_diagnostics::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use super::doubts::Source;
use super::order::defined_scope;
use super::value::{Form, Value};
use super::{Checker, GLOBAL, Reason};
use crate::facts::NumberType;
use crate::faults::Faults;
use crate::program::Body;
use crate::symbols::{Flags, OrderedMap, Symbol};
use crate::units::Term;

#[derive(Default)]
pub(super) struct Integers {
    /// The unknown of each integer, and of each life of one.
    entities: OrderedMap<Unknown, Symbol>,
    /// Where each is first a factor.
    factors: OrderedMap<Unknown, Reason>,
    /// Those that are equated, by themselves, to something that is no integer.
    equated: Vec<Unknown>,
    equals: FxHashMap<Unknown, Vec<Unknown>>,
}

impl<'a> Checker<'a> {
    pub(super) fn is_integer(&self, symbol: Symbol) -> bool {
        self.view[symbol].number_type() == Some(NumberType::Integer)
    }

    /// Hears of the unknown of an entity, or of one of its lives.
    pub(super) fn note_unknown(&mut self, symbol: Symbol, unknown: Unknown) {
        if self.input.has_units || self.mode.lives {
            self.owners.insert(unknown, symbol);
        }
        if self.is_integer(symbol) {
            self.integers.entities.insert(unknown, symbol);
        } else if self.view[symbol].is(Flags::DUMMY)
            && self.view[symbol].flags & (Flags::IN | Flags::OUT) != Flags::OUT
        {
            self.add_source(symbol, unknown, Source::Outside);
        }
    }

    fn bare_integer(&self, value: &Value<'a>) -> Option<Unknown> {
        let unknown = value
            .term
            .unknown
            .single()
            .filter(|_| self.input.has_units && value.term.known.is_one())?;
        self.integers.entities.contains_key(&unknown).then_some(unknown)
    }

    pub(super) fn note_factors(&mut self, left: &Value<'a>, right: &Value<'a>) {
        for value in [left, right] {
            if let Some(unknown) = self.bare_integer(value) {
                self.integers
                    .factors
                    .entry(unknown)
                    .or_insert(Reason { file: self.file, span: value.span });
            }
        }
    }

    /// Hears of an equation, with the forms that its sides were written in.
    pub(super) fn note_equation(
        &mut self,
        left: &Value<'a>,
        left_form: Form,
        right: &Value<'a>,
        right_form: Form,
    ) {
        match (self.bare_integer(left), self.bare_integer(right)) {
            (Some(a), Some(b)) => {
                self.integers.equals.entry(a).or_default().push(b);
                self.integers.equals.entry(b).or_default().push(a);
            }
            (Some(unknown), None) if right_form != Form::Literal => {
                self.integers.equated.push(unknown)
            }
            (None, Some(unknown)) if left_form != Form::Literal => {
                self.integers.equated.push(unknown)
            }
            _ => {}
        }
    }

    pub(super) fn warn_of_integer_units(&mut self) {
        let mut waiting = std::mem::take(&mut self.integers.equated);
        let mut equated = FxHashSet::default();
        while let Some(unknown) = waiting.pop() {
            if equated.insert(unknown) {
                waiting.extend(self.integers.equals.remove(&unknown).unwrap_or_default());
            }
        }
        for (unknown, place) in std::mem::take(&mut self.integers.factors) {
            let unit = self.solver.resolve(&unknown.into());
            if unit.is_known() && !unit.is_one() && !equated.contains(&unknown) {
                self.file = place.file;
                let (name, unit) = (
                    self.view[self.integers.entities[&unknown]].name,
                    self.registry().spell(&unit.known),
                );
                let fault = self.parsed().warning(
                    Code::IntegerUnit,
                    place.span,
                    format!("this holds only if the integer {name} is in {unit}"),
                );
                let value = Value::new(unknown.into(), Form::Firm, place.span);
                let fault = self.explained(
                    fault.help(format!(
                        "a factor may be missing; if {name} really is in {unit}, annotate it"
                    )),
                    &[&value],
                    place.span,
                );
                self.report(fault);
            }
        }
    }

    /// Makes a local integer unitless before it could make the result of its procedure generic.
    pub(super) fn default_local_integers(&mut self, body: &Body) {
        let (view, scope) = (self.view, defined_scope(self.view, body));
        let Some(procedure) = view.scope(scope).owner.map(|owner| scope.table.symbol(owner)) else {
            return;
        };
        let Some(&result) = view
            .result(procedure)
            .filter(|&it| !self.is_integer(it))
            .and_then(|it| self.unknowns.get(&it))
        else {
            return;
        };
        let mut open = self.solver.resolve(&result.into()).unknown;
        for unknown in view
            .dummies(procedure)
            .flatten()
            .filter_map(|dummy| self.unknowns.get(&dummy).copied())
            .collect::<Vec<_>>()
        {
            for given in self.solver.resolve(&unknown.into()).unknown.factors() {
                open.remove(given);
            }
        }
        for unknown in open.factors().filter(|it| self.integers.entities.contains_key(it)) {
            if self.solver.level(unknown)
                >= Some(self.level_of_scope(scope)).filter(|&level| level > GLOBAL)
            {
                self.solver.assume(unknown.into(), None);
            }
        }
    }

    /// Takes each integer that is still free as unitless, and gives the unknowns that were.
    pub(super) fn default_integers(&mut self) -> FxHashSet<Unknown> {
        let all: Vec<Unknown> = self.integers.entities.keys().copied().collect();
        let free: Vec<Unknown> =
            all.into_iter().filter(|&it| !self.solver.resolve(&it.into()).is_known()).collect();
        for &unknown in &free {
            let residual = self.solver.resolve(&Term::from(unknown));
            self.solver.assume(residual, None);
        }
        free.into_iter().collect()
    }
}
