//! Integers under inference: they may have units, but seldom do.

use fpp_units_algebra::Unknown;
use fpp_units_diagnostics::Code;
use rustc_hash::{FxHashMap, FxHashSet};

use super::doubts::Source;
use super::order::defined_scope;
use crate::facts::NumberType;
use crate::faults::Faults;
use crate::program::Body;
use crate::solve::procedures::signatures::{Instance, Part, Scheme};
use crate::solve::value::{Form, Value};
use crate::solve::{Checker, GLOBAL, Reason};
use crate::symbols::{Flags, OrderedMap, Symbol};
use crate::units::Term;

#[derive(Default)]
pub(in crate::solve) struct Integers {
    /// The unknown of each integer, of each life of one, and of a literal that is passed for one.
    entities: OrderedMap<Unknown, Symbol>,
    /// Where each is first a factor.
    factors: OrderedMap<Unknown, Reason>,
    /// Those that are equated, by themselves, to something that is no integer.
    equated: Vec<Unknown>,
    /// For each, those that have their unit for as good a reason as it has.
    equals: FxHashMap<Unknown, Vec<Unknown>>,
    /// Those that are generalised, each with a unit that a reference gives it.
    carriers: FxHashMap<Unknown, (Term, Reason)>,
}

impl Integers {
    /// Adds `waiting`, and all that equal them, to `reached`.
    fn spread(&mut self, mut waiting: Vec<Unknown>, reached: &mut FxHashSet<Unknown>) {
        while let Some(unknown) = waiting.pop() {
            if reached.insert(unknown) {
                waiting.extend(self.equals.remove(&unknown).unwrap_or_default());
            }
        }
    }
}

impl<'a> Checker<'a> {
    pub(in crate::solve) fn is_integer(&self, symbol: Symbol) -> bool {
        self.view[symbol].number_type() == Some(NumberType::Integer)
    }

    /// Hears of the unknown of an entity, or of one of its lives.
    pub(in crate::solve) fn note_unknown(&mut self, symbol: Symbol, unknown: Unknown) {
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

    pub(in crate::solve) fn note_factors(
        &mut self,
        left: &Value<'a>,
        right: &Value<'a>,
        divides: bool,
    ) {
        // Beside a pure number an integer has nothing to balance, unless it is turned over.
        if !right.term.is_one() {
            self.note_factor(left);
        }
        if !left.term.is_one() || divides {
            self.note_factor(right);
        }
    }

    /// Hears of a factor, which matters if it is a power of one integer.
    fn note_factor(&mut self, value: &Value<'a>) {
        if let [(unknown, _)] = *value.term.unknown.powers()
            && self.input.has_units
            && value.term.known.is_one()
            && self.integers.entities.contains_key(&unknown)
        {
            let place = Reason { file: self.file, span: value.span };
            self.integers.factors.entry(unknown).or_insert(place);
        }
    }

    /// Hears of an argument for an integer dummy that is a factor in a generic procedure. Each
    /// call gives such a dummy its own unit, so the argument is the factor.
    pub(in crate::solve) fn note_factor_argument(
        &mut self,
        dummy: Symbol,
        actual: &Value<'a>,
        form: Form,
    ) {
        let Some(unknown) = actual.term.unknown.single().filter(|_| self.input.has_units) else {
            return;
        };
        if form == Form::Literal {
            self.integers.entities.insert(unknown, dummy);
        }
        self.note_factor(actual);
        if let Some(&own) = self.unknowns.get(&dummy) {
            self.integers.equals.entry(own).or_default().push(unknown);
        }
    }

    /// Hears of a reference to a function. If its result is an integer whose unit is open, gives
    /// the unknown by which the reference counts as an integer.
    pub(in crate::solve) fn note_integer_result(
        &mut self,
        function: Symbol,
        scheme: &Scheme,
        instance: &Instance,
    ) -> Option<Unknown> {
        let result =
            self.view.result(function).filter(|&it| self.input.has_units && self.is_integer(it))?;
        let Part::Data(term) = &scheme.signature.result else { return None };
        let own = self.unknowns.get(&result).copied();
        if !term.unknown.factors().any(|it| instance.binds(it)) {
            return own.filter(|_| !self.solver.resolve(term).is_known());
        }
        let generic = term.unknown.single().filter(|_| term.known.is_one())?;
        let gives_unit = |(dummy, part): (Option<Symbol>, &Part)| match part {
            Part::Data(given) => {
                given.unknown.exponent(generic).is_some()
                    && !dummy.is_some_and(|it| self.is_integer(it))
            }
            Part::Procedure(_) => true,
            Part::None => false,
        };
        if self.view.dummies(function).zip(&scheme.signature.dummies).any(gives_unit) {
            return None;
        }
        let copy = instance.term(term).unknown.single()?;
        self.integers.entities.insert(copy, result);
        if let Some(own) = own {
            self.integers.equals.entry(own).or_default().push(copy);
        }
        Some(copy)
    }

    /// Hears of an equation, with the forms that its sides were written in.
    pub(in crate::solve) fn note_equation(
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

    pub(in crate::solve) fn warn_of_integer_units(&mut self) {
        let mut excused = FxHashSet::default();
        let equated = std::mem::take(&mut self.integers.equated);
        self.integers.spread(equated, &mut excused);
        for (unknown, place) in std::mem::take(&mut self.integers.factors) {
            let integer = self.integers.entities[&unknown];
            // For a dummy, it is the argument that draws the warning.
            let carried = self.integers.carriers.get(&unknown).cloned();
            let (unit, place) = carried
                .filter(|_| !self.view[integer].is(Flags::DUMMY))
                .unwrap_or_else(|| (self.solver.resolve(&unknown.into()), place));
            if unit.is_known() && !unit.is_one() && !excused.contains(&unknown) {
                // One warning speaks for all the integers that equal this one.
                self.integers.spread(vec![unknown], &mut excused);
                self.file = place.file;
                let (name, unit) = (self.spelt(integer), self.registry().spell(&unit.known));
                let message = format!("this holds only if the integer {name} is in {unit}");
                let help =
                    format!("a factor may be missing; if {name} really is in {unit}, annotate it");
                let fault = self.parsed().warning(Code::IntegerUnit, place.span, message);
                let value = Value::new(unknown.into(), Form::Firm, place.span);
                let fault = self.explained(fault.help(help), &[&value], place.span);
                self.report(fault);
            }
        }
    }

    /// Makes a local integer unitless before it could make the result of its procedure generic.
    pub(in crate::solve) fn default_local_integers(&mut self, body: &Body) {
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

    /// Takes each integer that is still free as unitless, and gives the unknowns that were. One
    /// that is generalised stays so if a reference gives it a unit, and else is unitless at each.
    pub(in crate::solve) fn default_integers(&mut self) -> FxHashSet<Unknown> {
        let mut free: Vec<Unknown> = self.integers.entities.keys().copied().collect();
        free.retain(|&it| !self.solver.resolve(&it.into()).is_known());
        free.retain(|&it| self.default_integer(it));
        free.into_iter().collect()
    }

    fn default_integer(&mut self, unknown: Unknown) -> bool {
        let residual = self.solver.resolve(&unknown.into());
        if residual.is_known() {
            // An earlier one has settled it.
            return residual.is_one();
        }
        let copies = self.copies(&residual);
        if let Some(copy) = copies.iter().find(|(copy, _)| copy.is_known() && !copy.is_one()) {
            self.integers.carriers.insert(unknown, copy.clone());
            return false;
        }
        self.solver.assume(residual, None);
        for (copy, _) in copies {
            let residual = self.solver.resolve(&copy);
            self.solver.assume(residual, None);
        }
        true
    }

    /// Whether this integer is generalised, and has a unit at some reference.
    pub(in crate::solve) fn carries_units(&self, unknown: Unknown) -> bool {
        self.integers.carriers.contains_key(&unknown)
    }
}
