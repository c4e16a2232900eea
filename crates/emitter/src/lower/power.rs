//! Lowers RATIONAL_POWER.
//!
//! A negative real has a real root if the denominator is odd in lowest terms. `**` does not give
//! that, so the magnitude is raised and the sign put back.

use fpp_units_checker::facts::{Context, Kind, NumberType, Operand, RationalPower};
use fpp_units_parser::tree::{ExprId, ExprKind, StmtId};

use super::expressions::{Expressions, parentheses};
use super::support::{Purpose, Specific};
use crate::number::literal;

/// The kind to which a numerator or denominator of an unknown kind is taken.
const WIDE_INTEGER: u32 = 8;

/// The base once it is real or complex.
#[derive(Clone, Copy)]
struct Base {
    expr: ExprId,
    kind: Kind,
    is_complex: bool,
    is_primary: bool,
}

/// A function for every kind needs the library for quadruple precision, which flang may lack.
fn avoids_function(base: Base, repeated: &[Operand]) -> bool {
    base.kind == Kind::Unknown && repeated.iter().all(|operand| operand.is_repeatable)
}

impl Expressions<'_, '_> {
    pub(super) fn rational_power(&mut self, power: &RationalPower) {
        let base = self.floating_base(power);
        let small = |value: i64| i32::try_from(value).ok().filter(|&value| value > i32::MIN);
        let exponent = power.exponent.and_then(|(top, bottom)| small(top).zip(small(bottom)));
        let specifics =
            Specific::covering(NumberType::Real, base.kind, &self.emitter.options.kinds);
        let can_call =
            power.context == Context::Executable && !base.is_complex && !specifics.is_empty();
        match exponent {
            Some((top, bottom))
                if can_call && self.root_needs_function(base, power.base, top, bottom) =>
            {
                let name = self.support.function(
                    self.emitter,
                    power.statement,
                    Purpose::RationalPower,
                    &specifics,
                );
                self.surround(
                    power.statement,
                    power.call,
                    base.expr,
                    &format!("{name}("),
                    &format!(", {top}, {bottom})"),
                );
            }
            Some((top, bottom)) => self.constant_power(power, base, top, bottom),
            None if can_call
                && !avoids_function(base, &[power.base, power.numerator, power.denominator]) =>
            {
                self.call_power(power, specifics)
            }
            None => self.general_power(power, base),
        }
    }

    fn floating_base(&mut self, power: &RationalPower) -> Base {
        let Operand { expr, kind, number_type, .. } = power.base;
        let is_complex = number_type == Some(NumberType::Complex);
        let (before, after, kind) = match number_type {
            Some(NumberType::Real | NumberType::Complex) => {
                return Base { expr, kind, is_complex, is_primary: self.is_primary(expr) };
            }
            Some(NumberType::Integer) if !self.hides_any(&["real"]) => {
                ("real(", ")", Kind::Default)
            }
            Some(NumberType::Integer) => ("(1.0*(", "))", Kind::Default),
            // This makes an integer default real, and leaves any other number as it is.
            None => ("(1.0*(", "))", Kind::Unknown),
        };
        self.emitter.patch.wrap(power.statement, self.tree[expr].span, before, after);
        Base { expr, kind, is_complex, is_primary: true }
    }

    /// Inline code would evaluate the base twice, or need an intrinsic that the user has hidden.
    fn root_needs_function(&self, base: Base, operand: Operand, top: i32, bottom: i32) -> bool {
        let is_odd_root = bottom != 1 && bottom % 2 != 0;
        let may_repeat = self.is_plain_value(base.expr) || avoids_function(base, &[operand]);
        (is_odd_root && self.hides_any(&["abs", "sign"]))
            || (is_odd_root && top % 2 != 0 && !may_repeat)
            || (bottom != 1 && base.kind == Kind::Unknown && self.hides_any(&["real", "kind"]))
    }

    fn is_plain_value(&self, expr: ExprId) -> bool {
        match self.tree[expr].kind {
            ExprKind::Component { base, .. } => self.is_plain_value(base),
            ExprKind::Name(_) | ExprKind::Real { .. } | ExprKind::Integer { .. } => true,
            _ => false,
        }
    }

    fn constant_power(&mut self, power: &RationalPower, base: Base, top: i32, bottom: i32) {
        let statement = power.statement;
        let (open, close) = parentheses(self.is_operand(power.call));
        let (base_open, base_close) = parentheses(!base.is_primary);
        let raised = |exponent: &str| {
            (format!("{open}{base_open}"), format!("{base_close}**{exponent}{close}"))
        };
        let (before, after) = if bottom == 1 {
            raised(&if top < 0 { format!("({top})") } else { top.to_string() })
        } else if (top, bottom) == (1, 2) && !self.hides_any(&["sqrt"]) {
            ("sqrt(".to_owned(), ")".to_owned())
        } else {
            let [numerator, denominator] =
                [top, bottom].map(|value| self.constant(statement, base, value));
            let exponent = format!("({numerator}/{denominator})");
            if base.is_complex || bottom % 2 == 0 {
                raised(&exponent)
            } else if top % 2 != 0 {
                let [sign, abs] = ["sign", "abs"].map(|name| self.intrinsic(statement, name));
                (
                    format!("{sign}({abs}("),
                    format!(")**{exponent}, {})", self.copy(statement, base.expr)),
                )
            } else if power.base.number_type.is_some() {
                (
                    format!("{open}{}(", self.intrinsic(statement, "abs")),
                    format!(")**{exponent}{close}"),
                )
            } else {
                // Unlike ABS, SIGN does not compile if the base turns out to be complex.
                (
                    format!("{open}{}(", self.intrinsic(statement, "sign")),
                    format!(", {denominator})**{exponent}{close}"),
                )
            }
        };
        self.surround(statement, power.call, base.expr, &before, &after);
    }

    /// A whole number in the kind of the base.
    fn constant(&mut self, statement: StmtId, base: Base, value: i32) -> String {
        let kinds = &self.emitter.options.kinds;
        if kinds.real(base.kind).is_some() {
            return literal(&i128::from(value).into(), base.kind, kinds);
        }
        format!("{}({value}, {})", self.intrinsic(statement, "real"), self.kind_of(statement, base))
    }

    fn kind_of(&mut self, statement: StmtId, base: Base) -> String {
        let kinds = &self.emitter.options.kinds;
        let witness = match kinds.real(base.kind) {
            Some(_) => literal(&0.into(), base.kind, kinds),
            None => self.copy(statement, base.expr),
        };
        format!("{}({witness})", self.intrinsic(statement, "kind"))
    }

    /// The generated function has the dummies of the intrinsic, so the arguments stay as they are.
    fn call_power(&mut self, power: &RationalPower, mut specifics: Vec<Specific>) {
        let integers = [power.numerator, power.denominator].map(|operand| {
            if operand.kind != Kind::Unknown {
                return operand.kind;
            }
            let before = format!("{}(", self.intrinsic(power.statement, "int"));
            self.emitter.patch.wrap(
                power.statement,
                self.tree[operand.expr].span,
                before,
                format!(", {WIDE_INTEGER})"),
            );
            Kind::Number(WIDE_INTEGER)
        });
        specifics.iter_mut().for_each(|specific| specific.integers = integers);
        let function = self.support.function(
            self.emitter,
            power.statement,
            Purpose::RationalPower,
            &specifics,
        );
        if let ExprKind::Call { name, .. } = self.tree[power.call].kind {
            self.emitter.patch.replace(power.statement, name.span, function);
        }
    }

    /// One expression for any exponent. That of a real base repeats its arguments, which is
    /// harmless where it is used: they call no procedure that has side effects.
    fn general_power(&mut self, power: &RationalPower, base: Base) {
        let statement = power.statement;
        let [x, n, d] = [base.expr, power.numerator.expr, power.denominator.expr]
            .map(|expr| self.copy(statement, expr));
        let (real, kind) = (self.intrinsic(statement, "real"), self.kind_of(statement, base));
        let exponent = format!("({real}({n}, {kind})/{real}({d}, {kind}))");
        let text = if base.is_complex {
            format!("(({x})**{exponent})")
        } else {
            let [sign, merge, abs, iand] =
                ["sign", "merge", "abs", "iand"].map(|name| self.intrinsic(statement, name));
            // The greatest power of two in each tells which is odd in lowest terms.
            let [twos_of_n, twos_of_d] =
                [&n, &d].map(|value| format!("{iand}({value}, -({value}))"));
            let magnitude = format!(
                "{merge}({abs}({x}), {x}, {twos_of_n} >= {twos_of_d} .or. {n} == 0)**{exponent}"
            );
            format!("{sign}({magnitude}, {merge}({x}, {abs}({x}), {twos_of_n} == {twos_of_d}))")
        };
        self.emitter.patch.replace(statement, self.tree[power.call].span, text);
    }
}
