//! Rational numbers of bounded size.

use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// The binary digits of an approximation.
pub(super) const PRECISION: u32 = 256;

/// The largest binary exponent, either way: twice that of quadruple precision.
pub(super) const MAX_EXPONENT: i64 = 33_000;

/// A fraction is approximated once both of its parts have more bits than this.
pub(super) const MAX_EXACT_BITS: u64 = 2048;

/// An exact rational or, once a root or a function has made it irrational, an approximation far
/// finer than any Fortran real.
///
/// It is stored as the text of a fraction: `"1000"`, `"-127/50"`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Real(pub(super) BigRational);

impl From<i128> for Real {
    fn from(value: i128) -> Real {
        Real(BigInt::from(value).into())
    }
}

/// Fractions are kept in lowest terms, which spares the divisions of their own hash.
impl Hash for Real {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.numer(), self.0.denom()).hash(state);
    }
}

/// Each operation gives `None` outside its domain, and for a result too large to work with.
impl Real {
    pub(super) fn bounded(value: BigRational) -> Option<Real> {
        let is_long = value.numer().bits().min(value.denom().bits()) > MAX_EXACT_BITS;
        let real = Real(value);
        let in_range = real.binary_exponent().abs() <= MAX_EXPONENT;
        in_range.then(|| if is_long { real.rounded(PRECISION) } else { real })
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.0.is_one()
    }

    pub fn is_negative(&self) -> bool {
        self.0.is_negative()
    }

    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }

    /// Fortran's EXPONENT: the magnitude is below `2**e` and at least half of that. Zero has 0.
    pub fn binary_exponent(&self) -> i64 {
        if self.is_zero() {
            return 0;
        }
        let estimate = self.0.numer().bits() as i64 - self.0.denom().bits() as i64;
        let (top, bottom) = self.shifted(-estimate);
        estimate + i64::from(top >= bottom)
    }

    #[must_use]
    pub fn negated(&self) -> Real {
        Real(-&self.0)
    }

    #[must_use]
    pub fn abs(&self) -> Real {
        Real(self.0.abs())
    }

    pub fn checked_add(&self, other: &Real) -> Option<Real> {
        Real::bounded(&self.0 + &other.0)
    }

    pub fn checked_sub(&self, other: &Real) -> Option<Real> {
        Real::bounded(&self.0 - &other.0)
    }

    pub fn checked_mul(&self, other: &Real) -> Option<Real> {
        Real::bounded(product(&self.0, &other.0))
    }

    pub fn checked_div(&self, other: &Real) -> Option<Real> {
        if other.is_zero() { None } else { Real::bounded(product(&self.0, &other.0.recip())) }
    }

    /// The nearest binary floating-point number with so many digits, ties to even.
    #[must_use]
    pub fn rounded(&self, binary_digits: u32) -> Real {
        let shift = i64::from(binary_digits) - self.binary_exponent();
        let (top, bottom) = self.shifted(shift);
        let digits = divide_to_nearest(&top, &bottom);
        Real(times_power_of_two(if self.is_negative() { -digits } else { digits }, -shift))
    }

    /// The numerator and denominator of the magnitude times `2**shift`.
    pub(super) fn shifted(&self, shift: i64) -> (BigInt, BigInt) {
        (self.0.numer().abs() << shift.max(0), self.0.denom() << (-shift).max(0))
    }
}

/// As `*`, which spends most of its time on three common divisors, each found a bit at a time.
fn product(a: &BigRational, b: &BigRational) -> BigRational {
    if a.is_zero() || b.is_zero() {
        return BigRational::zero();
    }
    let (first, second) =
        (common_divisor(a.numer(), b.denom()), common_divisor(b.numer(), a.denom()));
    let top = a.numer() / &first * (b.numer() / &second);
    BigRational::new_raw(top, a.denom() / second * (b.denom() / first))
}

/// Of two numbers that are not zero. One of them nearly always fits a machine word.
fn common_divisor(a: &BigInt, b: &BigInt) -> BigInt {
    let (small, large) = if a.bits() < b.bits() { (a, b) } else { (b, a) };
    let words = small
        .magnitude()
        .to_u64()
        .and_then(|word| Some((word, (large.magnitude() % word).to_u64()?)));
    words.map_or_else(|| a.gcd(b), |(word, rest)| word.gcd(&rest).into())
}

pub(super) fn times_power_of_two(digits: BigInt, exponent: i64) -> BigRational {
    let Some(zeros) = digits.trailing_zeros() else { return BigRational::zero() };
    let exponent = exponent + zeros as i64;
    BigRational::new_raw(digits >> zeros << exponent.max(0), BigInt::one() << (-exponent).max(0))
}

/// The quotient of two magnitudes, ties to even.
pub(super) fn divide_to_nearest(top: &BigInt, bottom: &BigInt) -> BigInt {
    let quotient = top / bottom;
    let twice_remainder: BigInt = (top - &quotient * bottom) << 1;
    let rounds_up = twice_remainder > *bottom || (twice_remainder == *bottom && quotient.bit(0));
    quotient + u8::from(rounds_up)
}

#[cfg(test)]
mod tests {
    use super::super::decimal::real;

    #[test]
    fn rounding_agrees_with_the_hardware() {
        for text in ["0.1", "-273.15", "2.54", "1e-30", "16777217", "16777219", "0"] {
            let single: f32 = text.parse().unwrap();
            assert_eq!(real(text).rounded(24).to_f64(), f64::from(single), "{text}");
            assert_eq!(real(text).rounded(53).to_f64(), text.parse::<f64>().unwrap(), "{text}");
        }
    }

    #[test]
    fn products_and_quotients_are_in_lowest_terms() {
        let numbers = ["0", "1", "-6", "0.15", "-2.54e-30", "3.5e40"].map(real);
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            assert_eq!(a.checked_mul(b).unwrap().0.into_raw(), (&a.0 * &b.0).into_raw());
            let quotient = (!b.is_zero()).then(|| (&a.0 / &b.0).into_raw());
            assert_eq!(a.checked_div(b).map(|it| it.0.into_raw()), quotient);
        }
    }

    #[test]
    fn the_binary_exponent_is_fortrans() {
        let exponents =
            ["0", "0.49", "0.5", "1", "-1.99", "1024"].map(|x| real(x).binary_exponent());
        assert_eq!(exponents, [0, -1, 0, 1, 1, 11]);
    }

    #[test]
    fn repeated_squaring_stays_small() {
        let squares = std::iter::successors(Some(real("1.0000001")), |x| x.checked_mul(x));
        assert_eq!(squares.count(), 38);
        assert_eq!(real("1").checked_div(&real("0")), None);
    }
}
