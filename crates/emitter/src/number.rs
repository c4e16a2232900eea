//! The constants of a conversion, as Fortran spells and rounds them.

use fpp_units_algebra::{Conversion, Real};
use fpp_units_checker::facts::Kind;
use fpp_units_checker::{Kinds, RealKind};

/// The decimal digits that tell any two numbers of double and of quadruple precision apart.
const DOUBLE_DIGITS: u32 = 17;
const QUADRUPLE_DIGITS: u32 = 36;

/// A constant with no more digits than this is taken to be one that the user wrote.
const WRITTEN_DIGITS: u32 = 15;

/// A real literal of a known kind, perhaps with a sign. An unknown kind gives the widest.
///
/// Default and double precision get the digits of the next wider kind, to which a compiler flag may
/// promote them.
pub(crate) fn literal(value: &Real, kind: Kind, kinds: &Kinds) -> String {
    let real = kinds.real(kind).or(kinds.reals.last().copied());
    let own_digits = real.map_or(QUADRUPLE_DIGITS, |real| {
        (f64::from(real.digits) * std::f64::consts::LOG10_2).ceil() as u32 + 1
    });
    let text = match (kind, real) {
        (Kind::Default, _) => value.to_decimal(own_digits.max(DOUBLE_DIGITS)),
        (Kind::Double, _) => value.to_decimal(own_digits.max(QUADRUPLE_DIGITS)),
        (_, Some(real)) if !value.is_decimal(own_digits) => {
            value.rounded(real.digits).to_decimal(own_digits)
        }
        _ => value.to_decimal(own_digits),
    };
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, ""));
    let point = if digits.contains('.') { "" } else { ".0" };
    let letter = if exponent.is_empty() { "" } else { "e" };
    match (kind, real) {
        (Kind::Double, _) => format!("{digits}{point}d{exponent:0>1}"),
        (Kind::Default, _) | (_, None) => format!("{digits}{point}{letter}{exponent}"),
        (_, Some(real)) => format!("{digits}{point}{letter}{exponent}_{}", real.number),
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Scaling {
    None,
    Multiply(Real),
    Divide(Real),
}

/// What an unknown kind may turn out to be. Code for half precision needs libraries that flang
/// does not always have, and `-freal-4-real-8` makes two numbers mean one kind.
pub(crate) fn likely_kinds(kinds: &Kinds) -> impl Iterator<Item = RealKind> {
    let distinct = kinds.reals.chunk_by(|a, b| a.digits == b.digits).map(|same| same[0]);
    distinct.filter(|real| real.digits >= f32::MANTISSA_DIGITS)
}

/// The steps of a conversion in one kind: subtract, scale, add.
#[derive(Clone, Debug)]
pub(crate) struct Arithmetic {
    pub subtract: Real,
    pub scaling: Scaling,
    pub add: Real,
}

impl Arithmetic {
    /// `None` if a constant lies outside the normal range of the kind.
    pub(crate) fn new(conversion: &Conversion, kind: RealKind) -> Option<Arithmetic> {
        let Conversion { subtract, scale, add } = conversion.clone();
        let scaling = if scale.is_one() { Scaling::None } else { scaling(scale, kind)? };
        (is_normal(&subtract, kind) && is_normal(&add, kind)).then_some(Arithmetic {
            subtract,
            scaling,
            add,
        })
    }

    /// The text before and after a primary that make the converted value.
    pub(crate) fn around(&self, spell: impl Fn(&Real) -> String) -> (String, String) {
        let term = |value: &Real| match value {
            _ if value.is_zero() => String::new(),
            _ if value.is_negative() => format!(" - {}", spell(&value.abs())),
            _ => format!(" + {}", spell(value)),
        };
        let factor = |value: &Real| {
            if value.is_negative() { format!("({})", spell(value)) } else { spell(value) }
        };
        let scaling = match &self.scaling {
            Scaling::None => String::new(),
            Scaling::Multiply(value) => format!("*{}", factor(value)),
            Scaling::Divide(value) => format!("/{}", factor(value)),
        };
        let (first, rest) = (term(&self.subtract.negated()), scaling + &term(&self.add));
        if first.is_empty() || rest.is_empty() {
            (String::new(), first + &rest)
        } else {
            ("(".to_owned(), format!("{first}){rest}"))
        }
    }
}

/// Multiplies by the factor or divides by its reciprocal, whichever the kind holds better.
///
/// A constant that is off by at most a quarter of `EPSILON` keeps the result within one unit in
/// the last place. Of two such, the one that the user wrote is taken, so that 2.54 CM is 1 INCH.
fn scaling(factor: Real, kind: RealKind) -> Option<Scaling> {
    let reciprocal = Real::from(1).checked_div(&factor)?;
    let rank = |value: &Real| {
        let difference = value.rounded(kind.digits).checked_sub(value)?;
        let error = difference.checked_div(value)?.abs();
        let is_close = error.binary_exponent() < -i64::from(kind.digits);
        let is_written = is_close && value.is_decimal(WRITTEN_DIGITS);
        is_normal(value, kind).then(|| (error.is_zero(), is_written, error.negated()))
    };
    match (rank(&factor), rank(&reciprocal)) {
        (None, None) => None,
        (multiply, divide) if multiply >= divide => Some(Scaling::Multiply(factor)),
        _ => Some(Scaling::Divide(reciprocal)),
    }
}

fn is_normal(value: &Real, kind: RealKind) -> bool {
    let range = i64::from(kind.min_exponent)..=i64::from(kind.max_exponent);
    range.contains(&value.binary_exponent())
        && range.contains(&value.rounded(kind.digits).binary_exponent())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn real(text: &str) -> Real {
        Real::from_decimal(text).unwrap()
    }

    fn formula(subtract: &str, scale: &Real, add: &str, kind: Kind) -> Option<String> {
        let kinds = Kinds::default();
        let conversion =
            Conversion { subtract: real(subtract), scale: scale.clone(), add: real(add) };
        let arithmetic = Arithmetic::new(&conversion, kinds.real(kind).unwrap())?;
        let (before, after) = arithmetic.around(|value| literal(value, kind, &kinds));
        Some(format!("{before}x{after}"))
    }

    #[test]
    fn an_exact_constant_is_preferred() {
        assert_eq!(formula("0", &real("0.1"), "0", Kind::Double).unwrap(), "x/10.0d0");
        assert_eq!(formula("0", &real("-100"), "0", Kind::Default).unwrap(), "x*(-100.0)");
        assert_eq!(formula("0", &real("1e-20"), "0", Kind::Number(16)).unwrap(), "x/1.0e20_16");
    }

    #[test]
    fn offsets_are_subtracted_first() {
        assert_eq!(
            formula("273.15", &real("1.8"), "32", Kind::Double).unwrap(),
            "(x - 273.15d0)*1.8d0 + 32.0d0"
        );
        assert_eq!(formula("-1.5", &real("1"), "0", Kind::Default).unwrap(), "x + 1.5");
    }

    #[test]
    fn a_factor_outside_the_kind_is_refused() {
        assert_eq!(formula("0", &real("2.9e49"), "0", Kind::Default), None);
        assert_eq!(formula("1e-40", &real("1"), "0", Kind::Default), None);
    }

    #[test]
    fn scaling_is_within_one_unit_of_the_rounded_result() {
        let single = Kinds::default().reals[0];
        for thousandths in (1001..9999).step_by(37) {
            let factor = real(&format!("{thousandths}e-3"));
            let chosen = scaling(factor.clone(), single).unwrap();
            let constant = |value: &Real| {
                literal(value, Kind::Number(4), &Kinds::default())
                    .trim_end_matches("_4")
                    .parse::<f32>()
                    .unwrap()
            };
            let (multiplier, divisor) = match &chosen {
                Scaling::Multiply(value) => (constant(value), 1.0),
                Scaling::Divide(value) => (1.0, constant(value)),
                Scaling::None => (1.0, 1.0),
            };
            for x in (1..2000).map(|step| 1.0 + step as f32 / 1999.0) {
                let expected = (f64::from(x) * f64::from(thousandths) / 1000.0) as f32;
                assert!(
                    (x * multiplier / divisor).to_bits().abs_diff(expected.to_bits()) <= 1,
                    "{x} by {chosen:?}"
                );
            }
        }
    }
}
