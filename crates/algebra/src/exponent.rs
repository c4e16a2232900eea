//! Exact rational exponents, which stay in a machine word until they cannot.

use std::fmt;
use std::ops::{Add, Mul, Neg};
use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::{Signed, ToPrimitive, Zero};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Exponent(Repr);

/// Whatever fits `Small` is `Small`, so that equality is structural.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Repr {
    Small { numerator: i32, denominator: i32 },
    Big(Box<BigRational>),
}

impl Exponent {
    pub const ZERO: Exponent = Exponent::whole(0);
    pub const ONE: Exponent = Exponent::whole(1);
    pub const MINUS_ONE: Exponent = Exponent::whole(-1);
    pub const HALF: Exponent = Exponent(Repr::Small { numerator: 1, denominator: 2 });

    const fn whole(numerator: i32) -> Exponent {
        Exponent(Repr::Small { numerator, denominator: 1 })
    }

    /// `None` if the denominator is zero.
    pub fn ratio(numerator: i64, denominator: i64) -> Option<Exponent> {
        (denominator != 0).then(|| Exponent::reduce(numerator.into(), denominator.into()))
    }

    fn reduce(numerator: i128, denominator: i128) -> Exponent {
        let (numerator, denominator) = match denominator {
            1 => (numerator, 1),
            _ => Ratio::new(numerator, denominator).into_raw(),
        };
        match (i32::try_from(numerator), i32::try_from(denominator)) {
            (Ok(numerator), Ok(denominator)) => Exponent(Repr::Small { numerator, denominator }),
            _ => BigRational::new_raw(numerator.into(), denominator.into()).into(),
        }
    }

    fn small(&self) -> Option<(i128, i128)> {
        match self.0 {
            Repr::Small { numerator, denominator } => Some((numerator.into(), denominator.into())),
            Repr::Big(_) => None,
        }
    }

    pub fn to_big(&self) -> BigRational {
        match &self.0 {
            &Repr::Small { numerator, denominator } => {
                BigRational::new_raw(numerator.into(), denominator.into())
            }
            Repr::Big(big) => (**big).clone(),
        }
    }

    /// The numerator and the positive denominator, if they fit.
    pub fn to_pair(&self) -> Option<(i64, i64)> {
        let big = self.to_big();
        Some((big.numer().to_i64()?, big.denom().to_i64()?))
    }

    pub fn is_zero(&self) -> bool {
        *self == Exponent::ZERO
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small { numerator, .. } => *numerator < 0,
            Repr::Big(big) => big.is_negative(),
        }
    }

    pub fn is_whole(&self) -> bool {
        match &self.0 {
            Repr::Small { denominator, .. } => *denominator == 1,
            Repr::Big(big) => big.is_integer(),
        }
    }

    /// An upper bound on the bits that it takes.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Repr::Small { .. } => 64,
            Repr::Big(big) => big.numer().bits() + big.denom().bits(),
        }
    }

    /// `None` for zero.
    pub fn reciprocal(&self) -> Option<Exponent> {
        match self.small() {
            Some((0, _)) => None,
            Some((numerator, denominator)) => Some(Exponent::reduce(denominator, numerator)),
            None => Some(self.to_big().recip().into()),
        }
    }

    /// The largest positive number of which both are whole multiples.
    #[must_use]
    pub fn common_divisor(&self, other: &Exponent) -> Exponent {
        let (mut a, mut b) = (self.to_big().abs(), other.to_big().abs());
        while !b.is_zero() {
            (a, b) = (b.clone(), a % b);
        }
        a.into()
    }
}

impl From<i64> for Exponent {
    fn from(whole: i64) -> Exponent {
        Exponent::reduce(whole.into(), 1)
    }
}

impl From<BigRational> for Exponent {
    fn from(big: BigRational) -> Exponent {
        Exponent(match (big.numer().to_i32(), big.denom().to_i32()) {
            (Some(numerator), Some(denominator)) => Repr::Small { numerator, denominator },
            _ => Repr::Big(Box::new(big)),
        })
    }
}

impl Add for &Exponent {
    type Output = Exponent;
    fn add(self, other: &Exponent) -> Exponent {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => Exponent::reduce(a * d + c * b, b * d),
            _ => (self.to_big() + other.to_big()).into(),
        }
    }
}

impl Mul for &Exponent {
    type Output = Exponent;
    fn mul(self, other: &Exponent) -> Exponent {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => Exponent::reduce(a * c, b * d),
            _ => (self.to_big() * other.to_big()).into(),
        }
    }
}

impl Neg for &Exponent {
    type Output = Exponent;
    fn neg(self) -> Exponent {
        self * &Exponent::MINUS_ONE
    }
}

/// `2`, `-3` or `1/2`.
impl fmt::Display for Exponent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Repr::Small { numerator, denominator: 1 } => numerator.fmt(f),
            _ => self.to_big().fmt(f),
        }
    }
}

impl FromStr for Exponent {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Exponent, Self::Err> {
        if let Ok(whole) = text.parse::<i64>() {
            return Ok(whole.into());
        }
        text.parse::<Ratio<BigInt>>().map(Exponent::from).map_err(|_| "not a rational number")
    }
}

impl Serialize for Exponent {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Exponent {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Exponent, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grows_past_a_word_and_shrinks_back() {
        let large = Exponent::from(i64::from(i32::MAX));
        let cube = &(&large * &large) * &large;
        assert_eq!(cube.to_string(), "9903520300447984150353281023");
        assert_eq!(&cube * &cube.reciprocal().unwrap(), Exponent::ONE);
        assert_eq!(&cube + &-&cube, Exponent::ZERO);
    }

    #[test]
    fn is_kept_in_lowest_terms() {
        assert_eq!(Exponent::ratio(-2, -4), Some(Exponent::HALF));
        assert_eq!(Exponent::ratio(1, 0), None);
        assert_eq!("3/6".parse(), Ok(Exponent::HALF));
        assert!("1/0".parse::<Exponent>().is_err());
    }

    #[test]
    fn finds_the_common_divisor_of_fractions() {
        let third = Exponent::ratio(1, 3).unwrap();
        assert_eq!(Exponent::HALF.common_divisor(&third), Exponent::ratio(1, 6).unwrap());
        assert_eq!(Exponent::ZERO.common_divisor(&-&third), third);
    }
}
