//! The rules for expressions and assignments.

use fpp_units_algebra::Exponent;
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::TextSpan;

use super::Checker;
use super::inference::doubts::{Forcing, Source};
use super::messages::mismatch::Mismatch;
use super::value::{Form, Place, Value};
use crate::faults::Faults;
use crate::intrinsics;
use crate::program::{Assignment, Body, Join, Literal, Need, Node, NodeId, Op, Power};
use crate::units::{Exclusion, RADIAN, Term, Unit};

impl<'a> Checker<'a> {
    pub(super) fn evaluate(&mut self, body: &'a Body, id: NodeId, node: &'a Node) -> Value<'a> {
        let span = node.span;
        match &node.op {
            _ if self.skipped_until.is_some_and(|end| id.0 < end.0) => {
                Value::of(Form::Faulty, span)
            }
            Op::Either { call, fallback } => {
                let meant = if self.skipped_until.take().is_some() { call } else { fallback };
                self.value(*meant)
            }
            Op::Literal(Literal::Zero) | Op::Flexible => Value::of(Form::Flexible, span),
            Op::Literal(literal) => Value {
                is_pure_number: self.mode.infer && *literal == Literal::Pure,
                ..Value::of(Form::Literal, span)
            },
            Op::Unitless => Value::of(Form::Firm, span),
            Op::Faulty => Value::of(Form::Faulty, span),
            Op::Variable(symbol) | Op::Target(symbol) => match self.associates.get(symbol) {
                Some(selector) => Value { span, ..selector.clone() },
                None => {
                    let term = self.life_at(id).map_or_else(|| self.term_of(*symbol), Term::from);
                    self.touch(&term);
                    self.entity_value(*symbol, term, span)
                }
            },
            Op::Pass(operand) => Value { span, ..self.placed(self.value(*operand), Place::Other) },
            Op::Join { left, right, at, how } => {
                self.join(self.value(*left), self.value(*right), *how, *at, span)
            }
            Op::Product { left, right, at, divides } => {
                self.product(self.value(*left), self.value(*right), *divides, *at, span)
            }
            Op::Power { base, power } => self.power(self.value(*base), power, span),
            Op::Total(terms) => {
                let terms = self.value(*terms);
                if self.forbids(&terms, Exclusion::Add, "added up", span) {
                    Value::of(Form::Faulty, span)
                } else {
                    Value { span, ..terms }
                }
            }
            Op::Remainder { dividend, divisor } => {
                self.remainder(self.value(*dividend), &self.value(*divisor), span)
            }
            Op::UnitFunction(site) => {
                let site = &body.unit_functions[*site];
                self.unit_function(site, self.value(site.value), span)
            }
            Op::Call(call) => self.call(call, span),
            op => {
                self.perform(op, span);
                Value::of(Form::Faulty, span)
            }
        }
    }

    /// The operations that have no value.
    fn perform(&mut self, op: &'a Op, span: TextSpan) {
        match op {
            Op::Associate { name, selector } => {
                _ = self.associates.insert(*name, self.value(*selector))
            }
            Op::Assign { target, value, at, how } => {
                self.assign(*target, self.value(*value), *how, *at)
            }
            Op::Require { operand, need } => self.require(&self.value(*operand), *need),
            Op::Conform(conformance) => self.check_conformance(conformance, span),
            Op::Twins { expected, found } => self.check_twins(*expected, *found, span),
            Op::Equivalence(members) => self.check_equivalence(members),
            Op::Input(item) => self.note_source(&self.value(*item), Source::Outside),
            Op::Transfer(site) => self.defer_transfer(site),
            _ => {}
        }
    }

    fn join(
        &mut self,
        left: Value<'a>,
        right: Value<'a>,
        how: Join,
        at: TextSpan,
        span: TextSpan,
    ) -> Value<'a> {
        let is_sum = matches!(how, Join::Add | Join::Subtract);
        let verb = if how == Join::Add { "added" } else { "subtracted" };
        let is_faulty = left.form == Form::Faulty || right.form == Form::Faulty;
        if is_faulty
            || is_sum
                && (self.forbids(&left, Exclusion::Add, verb, at)
                    || self.forbids(&right, Exclusion::Add, verb, at))
        {
            return Value::of(Form::Faulty, span);
        }
        let is_difference = match how {
            Join::Subtract => {
                !right.is_difference && right.form != Form::Flexible || left.is_difference
            }
            _ => [&left, &right].iter().all(|it| it.is_difference || it.form == Form::Flexible),
        };
        if left.is_loose() || right.is_loose() {
            let keeps_left = !left.is_loose() || right.is_loose() && right.term.is_one();
            let (kept, other) = if keeps_left { (left, right) } else { (right, left) };
            return Value { is_difference, ..self.placed(kept, Place::Other).with(&other, span) };
        }
        let (written_left, written_right) = (left.form, right.form);
        let left = self.placed_against(left, &right.term, Place::Other);
        let right = self.placed_against(right, &left.term, Place::Other);
        self.note_equation(&left, written_left, &right, written_right);
        let may_force = match how {
            Join::Add | Join::Subtract | Join::Compare => true,
            Join::Intrinsic(name) => intrinsics::compares(name),
            Join::Constructor | Join::Branches => false,
        };
        if !self.unify_unless_forced(&left, &right, at, may_force.then_some(Forcing::Operator)) {
            let (left, right) =
                (Value { form: written_left, ..left }, Value { form: written_right, ..right });
            self.mismatch(Mismatch::Join(how), &left, &right, at);
            return Value::of(Form::Faulty, span);
        }
        let named = left.named.or(right.named);
        let (kept, other) = if written_left == Form::Literal || right.term.is_known() {
            (right, left)
        } else {
            (left, right)
        };
        Value { named, is_difference, ..kept.with(&other, span) }
    }

    /// Reports that the unit of `value` forbids an operation, if it does.
    fn forbids(
        &mut self,
        value: &Value<'a>,
        needed: Exclusion,
        participle: &str,
        at: TextSpan,
    ) -> bool {
        let exclusion = self.exclusion(value);
        if exclusion < needed {
            return false;
        }
        let (unit, file) = (self.describe(value), self.parsed());
        let attribute =
            if exclusion == Exclusion::Add { "EXCLUDE_ADD" } else { "EXCLUDE_ARITHMETIC" };
        let fault = file
            .error(Code::ExcludedArithmetic, at, format!("values in {unit} cannot be {participle}"))
            .label(file.at(value.span), self.caption(value))
            .note(format!("this unit, or a factor of it, has the {attribute} attribute"))
            .help("work on UNITLESS(...) of the values, and coerce the result");
        self.report(fault);
        true
    }

    fn product(
        &mut self,
        left: Value<'a>,
        right: Value<'a>,
        divides: bool,
        at: TextSpan,
        span: TextSpan,
    ) -> Value<'a> {
        let (left, right) = (self.placed(left, Place::Factor), self.placed(right, Place::Factor));
        let scales = |this: &mut Self, value: &Value<'a>, factor: &Value<'a>| {
            this.exclusion(value) == Exclusion::Arithmetic
                && this.solver.resolve(&factor.term).is_one()
                && this.forbids(
                    value,
                    Exclusion::Arithmetic,
                    "multiplied or divided with a pure number",
                    at,
                )
        };
        if left.form == Form::Faulty
            || right.form == Form::Faulty
            || scales(self, &left, &right)
            || scales(self, &right, &left)
        {
            return Value::of(Form::Faulty, span);
        }
        self.note_factors(&left, &right, divides);
        let (left_has_unit, right_has_unit) =
            (!left.term.known.is_one(), !right.term.known.is_one());
        let named = match (left_has_unit, right_has_unit) {
            (_, false) => left.named,
            (false, true) => right.named,
            (true, true) => None,
        };
        // A unit with an offset can only come back by cancelling as an interval.
        let is_difference =
            left_has_unit && right_has_unit || left.is_difference || right.is_difference;
        let form = if right.form == Form::Flexible { Form::Flexible } else { left.form };
        let mut product = Value { named, is_difference, form, ..left.with(&right, span) };
        product
            .term
            .multiply(&right.term, &if divides { Exponent::MINUS_ONE } else { Exponent::ONE });
        if self.has_too_many_factors(&product.term, at) {
            return Value::of(Form::Faulty, span);
        }
        product
    }

    fn power(&mut self, base: Value<'a>, power: &Power, span: TextSpan) -> Value<'a> {
        let exponent = match power {
            Power::Real(exponent) if self.mode.extended => exponent,
            Power::Exact(exponent) => exponent,
            Power::Truncated(exponent) => {
                self.warn_of_truncation(&base, exponent, span);
                exponent
            }
            Power::Real(_) | Power::Unknown if base.is_loose() => {
                return Value::of(base.form, span);
            }
            Power::Real(_) | Power::Unknown => {
                return self.unitless_power(&base, matches!(power, Power::Real(_)), span);
            }
        };
        let term = base.term.pow(exponent);
        self.within_limit(Value { term, span, source: None, is_difference: false, ..base })
    }

    fn warn_of_truncation(&mut self, base: &Value<'a>, exponent: &Exponent, span: TextSpan) {
        if !self.known(&base.term).is_one() {
            let fault = self.parsed().warning(
                Code::IntegerExponent,
                span,
                format!("integer division makes this exponent {exponent}"),
            );
            self.report(fault.help("for a root write SQRT(x) or RATIONAL_POWER(x, n, d)"));
        }
    }

    fn unitless_power(&mut self, base: &Value<'a>, is_rational: bool, span: TextSpan) -> Value<'a> {
        if self.unify(&base.term, &Term::ONE, span) {
            return Value::of(Form::Firm, span);
        }
        let place = self.parsed().at(span);
        let is_about_exponent = |last: &Diagnostic| {
            last.code == Code::NeedsUnitless
                && last.span.file == place.file
                && last.span.end == place.end
        };
        if self.findings().diagnostics.last().is_some_and(is_about_exponent)
            || self.is_echo(&base.term, &Term::ONE)
        {
            return Value::of(Form::Faulty, span);
        }
        let (unit, file) = (self.describe(base), self.parsed());
        let wanted = if self.mode.extended {
            "a constant that is plainly rational"
        } else {
            "an integer constant"
        };
        let help = match is_rational {
            true => "write SQRT(x) or RATIONAL_POWER(x, n, d); --extended allows this as it is",
            false => {
                "divide by a value in the same unit first, or use RATIONAL_POWER(x, n, d) with \
                 constants"
            }
        };
        let fault = file.error(
            Code::InvalidPower,
            span,
            format!("the exponent of a value in {unit} must be {wanted}"),
        );
        let fault = fault.label(file.at(base.span), self.caption(base)).help(help);
        let fault = self.explained(fault, &[base], span);
        self.report(fault);
        Value::of(Form::Faulty, span)
    }

    fn remainder(&mut self, dividend: Value<'a>, divisor: &Value<'a>, span: TextSpan) -> Value<'a> {
        let dividend = self.placed(dividend, Place::Other);
        if !dividend.is_loose() && !divisor.is_loose() && self.input.has_units {
            self.defer_remainder(dividend.clone(), divisor.clone());
        }
        Value { span, ..dividend }
    }

    pub(super) fn check_remainder(&mut self, dividend: &Value<'a>, divisor: &Value<'a>) {
        let ratio = self.solver.resolve(&dividend.term.over(&divisor.term));
        if ratio.is_known() && !ratio.is_one() {
            let (file, message) = (
                self.parsed(),
                format!(
                    "this takes a value in {} modulo one in {}",
                    self.describe(dividend),
                    self.describe(divisor)
                ),
            );
            let fault = file
                .warning(Code::ModUnits, divisor.span, message)
                .label(file.at(dividend.span), self.caption(dividend))
                .label(file.at(divisor.span), self.caption(divisor))
                .help("a remainder makes sense only when both are in the same unit");
            self.report(fault);
        }
    }

    fn assign(&mut self, target_node: NodeId, value: Value<'a>, how: Assignment, at: TextSpan) {
        let target = self.value(target_node);
        let joins = self.assign_life(target_node);
        self.pass_on_dispute(&target);
        if target.is_loose() || target.form == Form::Literal || value.is_loose() {
            return;
        }
        let written = value.form;
        if written == Form::Literal {
            self.note_source(&target, Source::Literal);
        }
        let value = self.placed_against(value, &target.term, Place::Assigned);
        self.note_equation(&target, Form::Firm, &value, written);
        if !self.unify_unless_forced(
            &target,
            &value,
            at,
            joins.then_some(Forcing::Lives(target_node)),
        ) {
            let value = Value { form: written, ..value };
            self.mismatch(Mismatch::Assignment(how), &target, &value, at);
            self.dispute(&target, &value.term);
        }
    }

    fn require(&mut self, value: &Value<'a>, need: Need) {
        if value.is_loose() {
            return;
        }
        if matches!(need, Need::Angle(_)) {
            return self.defer_angle(value.clone(), need);
        }
        self.require_unitless(value, need);
    }

    /// Whether an angle is settled: in RADIAN, unitless, or wrong.
    pub(super) fn check_angle(&mut self, value: &Value<'a>, need: Need) {
        if self.solver.resolve(&value.term) != Unit::of(*RADIAN).into() {
            self.require_unitless(value, need);
        }
    }

    fn require_unitless(&mut self, value: &Value<'a>, need: Need) {
        if !self.unify(&value.term, &Term::ONE, value.span) {
            self.needs_unitless(value, need);
        }
    }
}
