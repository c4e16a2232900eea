//! Numbers as text: decimals for people and compilers, fractions for module summaries.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Real;
use super::real::divide_to_nearest;

/// More decimal digits than any part of a [`Real`] has.
const MAX_DIGITS: usize = 11_000;

/// The powers of ten that are written without an exponent.
const POSITIONAL: std::ops::Range<i64> = -5..16;

impl Real {
    /// Reads `12`, `2.54` or `1.5d-3` exactly; the exponent letter may be `e`, `d` or `q`.
    pub fn from_decimal(text: &str) -> Option<Real> {
        let (number, exponent) =
            text.split_once(['e', 'd', 'q', 'E', 'D', 'Q']).unwrap_or((text, "0"));
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        if !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let digits = integer(&format!("{whole}{fraction}"))?;
        let exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
        if digits.is_zero() {
            return Some(Real::from(0));
        }
        if exponent.unsigned_abs() > MAX_DIGITS as u64 {
            return None;
        }
        Real::bounded(BigRational::new(digits * ten_to(exponent), ten_to(-exponent)))
    }

    /// At most so many significant digits, without trailing zeros: `1000`, `0.0254`, `1.5e-20`.
    pub fn to_decimal(&self, significant_digits: u32) -> String {
        if self.is_zero() {
            return "0".to_owned();
        }
        let (digits, exponent) = self.decimal_digits(significant_digits.max(1));
        let digits = digits.trim_end_matches('0');
        let sign = if self.is_negative() { "-" } else { "" };
        let with_point = |whole: usize| match digits.split_at_checked(whole) {
            Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
            _ => format!("{digits:0<whole$}"),
        };
        match usize::try_from(exponent) {
            _ if !POSITIONAL.contains(&exponent) => format!("{sign}{}e{exponent}", with_point(1)),
            Ok(exponent) => format!("{sign}{}", with_point(exponent + 1)),
            Err(_) => format!("{sign}0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        }
    }

    /// Whether so many significant digits spell it exactly.
    pub fn is_decimal(&self, significant_digits: u32) -> bool {
        Real::from_decimal(&self.to_decimal(significant_digits)).as_ref() == Some(self)
    }

    /// The leading digits of a nonzero magnitude, and the power of ten of the first.
    fn decimal_digits(&self, count: u32) -> (String, i64) {
        let at_least = (self.binary_exponent() - 1) as f64 * std::f64::consts::LOG10_2;
        let mut exponent = at_least.floor() as i64;
        loop {
            let shift = i64::from(count) - 1 - exponent;
            let top = self.0.numer().abs() * ten_to(shift);
            let digits = divide_to_nearest(&top, &(self.0.denom() * ten_to(-shift))).to_string();
            if digits.len() <= count as usize {
                return (digits, exponent);
            }
            exponent += 1;
        }
    }
}

/// 1 for a negative exponent.
fn ten_to(exponent: i64) -> BigInt {
    BigInt::from(10).pow(exponent.max(0).unsigned_abs())
}

fn integer(text: &str) -> Option<BigInt> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let is_valid = digits.len() <= MAX_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit());
    if is_valid { text.parse().ok() } else { None }
}

fn fraction(text: &str) -> Option<Real> {
    let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
    let bottom = integer(bottom).filter(BigInt::is_positive)?;
    Real::bounded(BigRational::new(integer(top)?, bottom))
}

impl Serialize for Real {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Real {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Real, D::Error> {
        fraction(&String::deserialize(deserializer)?)
            .ok_or_else(|| de::Error::custom("expected a fraction in range, such as \"127/50\""))
    }
}

#[cfg(test)]
pub(super) fn real(text: &str) -> Real {
    Real::from_decimal(text).unwrap()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_read_back() {
        for text in ["0", "1000", "0.0254", "-273.15", "1.5e-20", "6.02214076e23", "1e4932"] {
            assert_eq!(real(text).to_decimal(12), text);
        }
        assert_eq!([real("15.d-4"), real(".15Q-2")], [real("0.0015"), real("0.0015")]);
    }

    #[test]
    fn digits_are_rounded_to_nearest() {
        assert_eq!(real("999.96").to_decimal(4), "1000");
        assert_eq!(fraction("2/3").unwrap().to_decimal(5), "0.66667");
    }

    #[test]
    fn malformed_and_huge_decimals_are_refused() {
        for text in ["", ".", "1e", "1_0", ".-5", "1.2.3", "1e999999999", "1e-99999999999999999999"]
        {
            assert_eq!(Real::from_decimal(text), None, "{text}");
        }
    }

    #[test]
    fn the_stored_form_is_a_checked_fraction() {
        assert_eq!(serde_json::to_string(&real("-2.54")).unwrap(), r#""-127/50""#);
        assert_eq!(serde_json::from_str::<Real>(r#""-127/50""#).unwrap(), real("-2.54"));
        for text in [r#""1/0""#, r#""1/-2""#, r#""2.5""#, r#""""#, "3"] {
            assert!(serde_json::from_str::<Real>(text).is_err(), "{text}");
        }
    }
}
