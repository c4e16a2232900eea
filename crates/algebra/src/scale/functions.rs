//! Powers and elementary functions: exact where the result is rational, approximate elsewhere.

use std::cell::RefCell;

use astro_float_num::{BigFloat, Consts, RoundingMode, Sign, Word};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{Pow, ToPrimitive};

use super::real::{MAX_EXACT_BITS, MAX_EXPONENT, PRECISION, times_power_of_two};
use super::{Real, special};

/// The bits that are computed. Those beyond [`PRECISION`] are rounded away: LOG10(1000) is 3.
const BITS: usize = PRECISION as usize + 128;

/// Correct rounding of all [`BITS`] is not needed, and is slow for results that are exact.
const UNROUNDED: RoundingMode = RoundingMode::None;

/// Beyond this binary exponent, EXP and its like overflow.
const MAX_GROWTH_EXPONENT: i64 = 15;

/// Beyond this binary exponent, too few bits of an angle lie within one turn.
const MAX_ANGLE_EXPONENT: i64 = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Abs,
    Acos,
    Acosh,
    Asin,
    Asinh,
    Atan,
    Atanh,
    Ceiling,
    Cos,
    Cosh,
    Erf,
    Erfc,
    ErfcScaled,
    Exp,
    Floor,
    Gamma,
    Log,
    Log10,
    Round,
    Sin,
    Sinh,
    Sqrt,
    Tan,
    Tanh,
    Truncate,
}

type Approximation = fn(&BigFloat, usize, RoundingMode, &mut Consts) -> BigFloat;

impl Real {
    pub fn pi() -> Real {
        let high = BigInt::from(0xC90F_DAA2_2168_C234_C4C6_628B_80DC_1CD1_u128);
        Real(times_power_of_two(
            (high << 128) + 0x2902_4E08_8A67_CC74_020B_BEA6_3B13_9B22_u128,
            -254,
        ))
    }

    /// A negative number has a real power if the exponent's denominator is odd.
    pub fn checked_pow(&self, exponent: &Real) -> Option<Real> {
        if exponent.is_zero() || self.is_one() {
            return Some(Real::from(1));
        }
        if self.is_zero() {
            return (!exponent.is_negative()).then(|| self.clone());
        }
        if self.is_negative() {
            let power = exponent.0.denom().bit(0).then(|| self.abs().checked_pow(exponent))??;
            return Some(if exponent.0.numer().bit(0) { power.negated() } else { power });
        }
        match self.exact_power(exponent) {
            Some(power) => Real::bounded(power),
            None => self.approximate_power(exponent),
        }
    }

    pub fn apply(&self, function: Function) -> Option<Real> {
        let (approximation, max_exponent): (Approximation, i64) = match function {
            Function::Abs => return Some(self.abs()),
            Function::Ceiling => return Some(Real(self.0.ceil())),
            Function::Floor => return Some(Real(self.0.floor())),
            Function::Round => return Some(Real(self.0.round())),
            Function::Truncate => return Some(Real(self.0.trunc())),
            Function::Sqrt => return self.checked_pow(&Real(BigRational::new(1.into(), 2.into()))),
            Function::Erf => return special::erf(self),
            Function::Erfc => return special::erfc(self),
            Function::ErfcScaled => return special::erfc_scaled(self),
            Function::Gamma => return special::gamma(self),
            // The usual ways to write pi, which would otherwise cost a millisecond in every file.
            Function::Acos if self.negated().is_one() => return Some(Real::pi()),
            Function::Atan if self.is_one() => return Real::pi().checked_div(&Real::from(4)),
            Function::Acos => (BigFloat::acos, 1),
            Function::Acosh => (BigFloat::acosh, MAX_EXPONENT),
            Function::Asin => (BigFloat::asin, 1),
            Function::Asinh => (BigFloat::asinh, MAX_EXPONENT),
            Function::Atan => (BigFloat::atan, MAX_EXPONENT),
            Function::Atanh => (BigFloat::atanh, 0),
            Function::Cos => (BigFloat::cos, MAX_ANGLE_EXPONENT),
            Function::Cosh => (BigFloat::cosh, MAX_GROWTH_EXPONENT),
            Function::Exp => (BigFloat::exp, MAX_GROWTH_EXPONENT),
            Function::Log => (BigFloat::ln, MAX_EXPONENT),
            Function::Log10 => (BigFloat::log10, MAX_EXPONENT),
            Function::Sin => (BigFloat::sin, MAX_ANGLE_EXPONENT),
            Function::Sinh => (BigFloat::sinh, MAX_GROWTH_EXPONENT),
            Function::Tan => (BigFloat::tan, MAX_ANGLE_EXPONENT),
            Function::Tanh => (BigFloat::tanh, MAX_GROWTH_EXPONENT),
        };
        if self.binary_exponent() > max_exponent {
            return None;
        }
        from_float(&with_constants(|known| {
            approximation(&self.to_float(), BITS, UNROUNDED, known)
        })?)
    }

    /// The angle of the point (`x`, `self`).
    pub fn atan2(&self, x: &Real) -> Option<Real> {
        let half_turn = if self.is_negative() { Real::pi().negated() } else { Real::pi() };
        if x.is_zero() {
            return if self.is_zero() { None } else { half_turn.checked_div(&Real::from(2)) };
        }
        let angle = self.checked_div(x)?.apply(Function::Atan)?;
        if x.is_negative() { angle.checked_add(&half_turn) } else { Some(angle) }
    }

    /// The power of a positive number, if it is rational and short enough to work out.
    fn exact_power(&self, exponent: &Real) -> Option<BigRational> {
        let (power, degree) = (exponent.0.numer().to_i32()?, exponent.0.denom().to_u8()?);
        let root = |part: &BigInt| {
            Some(part.nth_root(degree.into())).filter(|root| Pow::pow(root, degree) == *part)
        };
        let (top, bottom) = (root(self.0.numer())?, root(self.0.denom())?);
        let size = |bits: u64| (bits - 1) * u64::from(power.unsigned_abs());
        let is_short = size(top.bits().min(bottom.bits())) <= MAX_EXACT_BITS
            && size(top.bits().max(bottom.bits())) <= MAX_EXPONENT.unsigned_abs();
        is_short.then(|| BigRational::new_raw(top, bottom).pow(power))
    }

    fn approximate_power(&self, exponent: &Real) -> Option<Real> {
        let logarithm = with_constants(|known| self.to_float().ln(BITS, UNROUNDED, known))?;
        let logarithm = logarithm.mul(&exponent.to_float(), BITS, UNROUNDED);
        if i64::from(logarithm.exponent()?) > MAX_GROWTH_EXPONENT {
            return None;
        }
        from_float(&with_constants(|known| logarithm.exp(BITS, UNROUNDED, known))?)
    }

    fn to_float(&self) -> BigFloat {
        let exponent = self.binary_exponent();
        let (top, bottom) = self.shifted(BITS as i64 - exponent);
        let digits = (top / bottom).into_parts().1;
        let word = |index: usize| {
            let word = (&digits >> (index * Word::BITS as usize)) & BigUint::from(Word::MAX);
            Word::try_from(word).unwrap_or_default()
        };
        let words: Vec<Word> = (0..BITS / Word::BITS as usize).map(word).collect();
        let sign = if self.is_negative() { Sign::Neg } else { Sign::Pos };
        BigFloat::from_words(&words, sign, exponent as i32)
    }
}

/// Working out pi, e and the logarithm of 2 takes far longer than a function that needs them.
fn with_constants(compute: impl FnOnce(&mut Consts) -> BigFloat) -> Option<BigFloat> {
    thread_local! {
        static CONSTANTS: RefCell<Option<Consts>> = Consts::new().ok().into();
    }
    CONSTANTS.with_borrow_mut(|known| known.as_mut().map(compute))
}

fn from_float(float: &BigFloat) -> Option<Real> {
    let (words, _, sign, exponent, _) = float.as_raw_parts()?;
    if i64::from(exponent).abs() > MAX_EXPONENT {
        return None;
    }
    let digits =
        words.iter().rev().fold(BigInt::ZERO, |digits, word| (digits << Word::BITS) + word);
    let digits = if sign.is_negative() { -digits } else { digits };
    let shift = i64::from(exponent) - words.len() as i64 * i64::from(Word::BITS);
    Some(Real(times_power_of_two(digits, shift)).rounded(PRECISION))
}

#[cfg(test)]
mod tests {
    use super::super::decimal::real;
    use super::*;

    fn power(base: &str, top: i128, bottom: i128) -> Option<Real> {
        real(base).checked_pow(&Real::from(top).checked_div(&Real::from(bottom)).unwrap())
    }

    #[test]
    fn rational_powers_are_exact() {
        assert_eq!(power("0.01", 1, 2), Some(real("0.1")));
        assert_eq!(power("-0.008", -1, 3), Some(real("-5")));
        assert_eq!(power("-8", 2, 3), Some(real("4")));
        assert_eq!(power("10", -4000, 1), Some(real("1e-4000")));
        assert_eq!(real("1000").apply(Function::Log10), Some(real("3")));
    }

    #[test]
    fn irrational_results_have_seventy_digits() {
        let square = power("2", 1, 2).unwrap().checked_pow(&real("2")).unwrap();
        assert_eq!(square.to_decimal(70), "2");
        let quarter_turn = real("1").apply(Function::Asin).unwrap();
        assert_eq!(quarter_turn.checked_mul(&real("2")), Some(Real::pi()));
        assert_eq!(real("-1").apply(Function::Acos), Some(Real::pi()));
        let eighth_turn = real("1").apply(Function::Atan).unwrap();
        assert_eq!(eighth_turn.checked_mul(&real("4")), Some(Real::pi()));
    }

    #[test]
    fn functions_agree_with_the_hardware() {
        use Function::*;
        let functions =
            [Acos, Acosh, Asin, Asinh, Atan, Atanh, Cos, Cosh, Exp, Log, Sin, Sinh, Tan, Tanh];
        for text in ["0", "0.3", "-0.7", "1", "-1", "2.5", "-40", "1e-300"] {
            let x: f64 = text.parse().unwrap();
            let expected = [
                x.acos(),
                x.acosh(),
                x.asin(),
                x.asinh(),
                x.atan(),
                x.atanh(),
                x.cos(),
                x.cosh(),
                x.exp(),
                x.ln(),
                x.sin(),
                x.sinh(),
                x.tan(),
                x.tanh(),
            ];
            for (function, expected) in functions.into_iter().zip(expected) {
                match real(text).apply(function).map(|value| value.to_f64()) {
                    Some(value) => assert!(
                        (value - expected).abs() <= 1e-14 * value.abs(),
                        "{function:?}({x})"
                    ),
                    None => assert!(!expected.is_finite(), "{function:?}({x})"),
                }
            }
            let angle = real(text).atan2(&real("-2")).unwrap().to_f64();
            assert!((angle - x.atan2(-2.0)).abs() < 1e-15, "{x}");
        }
    }

    #[test]
    fn results_out_of_range_or_domain_are_refused() {
        assert_eq!(power("10", 1_000_000_000, 1), None);
        assert_eq!(real("10").checked_pow(&real("1e9000")), None);
        assert_eq!([power("-4", 1, 2), power("0", -1, 1)], [None, None]);
        assert_eq!(real("1e30").apply(Function::Exp), None);
        assert_eq!(real("1e9000").apply(Function::Sin), None);
    }
}
