//! Where a unit lies within its family, and the way from one such place to another.

use num_rational::BigRational;
use serde::{Deserialize, Serialize};

use super::Real;

/// How many of the latest zeros of a chain of definitions are remembered.
const MAX_ZEROS: usize = 8;

/// A number with more significant digits than this was not written as a decimal by anyone.
const WRITTEN_DIGITS: u32 = 60;

/// How the values of a unit relate to those of the product of atomic units that it reduces to.
/// The default is that product itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "StoredMeasure")]
pub struct Measure {
    scale: Real,
    /// The values of the atomic product at which the units on the way here are zero, this unit's
    /// last. Empty if no definition has an offset.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    zeros: Vec<Real>,
}

#[derive(Deserialize)]
struct StoredMeasure {
    scale: Real,
    #[serde(default)]
    zeros: Vec<Real>,
}

impl TryFrom<StoredMeasure> for Measure {
    type Error = &'static str;

    fn try_from(StoredMeasure { scale, zeros }: StoredMeasure) -> Result<Measure, Self::Error> {
        if scale.is_zero() {
            return Err("the scale of a unit is zero");
        }
        Ok(Measure { scale, zeros })
    }
}

impl Default for Measure {
    fn default() -> Measure {
        Measure { scale: Real::from(1), zeros: Vec::new() }
    }
}

impl Measure {
    /// The measure of a unit whose values are `scale * value + offset`. `scale` is not zero.
    pub fn then(&self, scale: &Real, offset: &Real) -> Option<Measure> {
        let scale = self.scale.checked_mul(scale).filter(|scale| !scale.is_zero())?;
        let mut zeros = self.zeros.clone();
        if !offset.is_zero() {
            zeros.push(self.zero().checked_sub(&offset.checked_div(&scale)?)?);
            zeros.drain(..zeros.len().saturating_sub(MAX_ZEROS));
        }
        Some(Measure { scale, zeros })
    }

    /// The measure of a product of powers, in which only the scales apply.
    pub fn product<'a>(
        factors: impl IntoIterator<Item = (&'a Measure, BigRational)>,
    ) -> Option<Measure> {
        let scale = factors.into_iter().try_fold(Real::from(1), |scale, (factor, exponent)| {
            scale.checked_mul(&factor.scale.checked_pow(&Real::bounded(exponent)?)?)
        })?;
        Some(Measure { scale, zeros: Vec::new() })
    }

    /// How many of this unit make one of the atomic product, offsets aside.
    pub fn scale(&self) -> &Real {
        &self.scale
    }

    fn zero(&self) -> Real {
        self.zeros.last().cloned().unwrap_or_else(|| Real::from(0))
    }

    fn value_at(&self, point: &Real) -> Option<Real> {
        point.checked_sub(&self.zero())?.checked_mul(&self.scale)
    }
}

/// `to = (from - subtract) * scale + add`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conversion {
    pub subtract: Real,
    pub scale: Real,
    pub add: Real,
}

impl Conversion {
    /// The conversion within a family. It subtracts at a point that the definitions name, so that
    /// this point converts exactly both ways.
    pub fn between(from: &Measure, to: &Measure) -> Option<Conversion> {
        let scale = to.scale.checked_div(&from.scale)?;
        let origin = Real::from(0);
        if from.zero() == to.zero() {
            return Some(Conversion { subtract: origin.clone(), scale, add: origin });
        }
        let points = from.zeros.iter().chain(&to.zeros).chain([&origin]);
        let (_, subtract, add) = points
            .filter_map(|point| Some((point, from.value_at(point)?, to.value_at(point)?)))
            .max_by_key(|(point, from, to)| (roundness([from, to]), point.abs(), *point))?;
        Some(Conversion { subtract, scale, add })
    }

    pub fn has_offset(&self) -> bool {
        !(self.subtract.is_zero() && self.add.is_zero())
    }

    pub fn is_identity(&self) -> bool {
        self.scale.is_one() && self.subtract == self.add
    }
}

/// Ranks a point by its values in two units, so that 273.15 and 32 come before 0 and -459.67.
fn roundness(values: [&Real; 2]) -> [usize; 3] {
    let count = |test: fn(&Real) -> bool| values.into_iter().filter(|value| test(value)).count();
    [
        count(|value| value.is_decimal(WRITTEN_DIGITS)),
        count(|value| value.0.is_integer() && !value.is_zero()),
        count(Real::is_zero),
    ]
}

#[cfg(test)]
mod tests {
    use super::super::decimal::real;
    use super::*;

    fn define(from: &Measure, scale: &str, offset: &str) -> Measure {
        from.then(&real(scale), &real(offset)).unwrap()
    }

    #[track_caller]
    fn assert_meet_at(from: &Measure, to: &Measure, values: [&str; 2]) {
        let there = Conversion::between(from, to).unwrap();
        let back = Conversion::between(to, from).unwrap();
        assert_eq!([there.subtract, there.add], values.map(real));
        assert_eq!([back.add, back.subtract], values.map(real));
    }

    #[test]
    fn temperatures_meet_at_the_freezing_point_whichever_is_atomic() {
        let atomic = Measure::default();
        let celsius = define(&atomic, "1", "-273.15");
        let fahrenheit = define(&celsius, "1.8", "32");
        assert_meet_at(&atomic, &fahrenheit, ["273.15", "32"]);
        assert_meet_at(&celsius, &fahrenheit, ["0", "32"]);
        assert_meet_at(&atomic, &celsius, ["273.15", "0"]);
        assert_meet_at(&define(&atomic, "1.8", "0"), &celsius, ["491.67", "0"]);
        assert_meet_at(&celsius, &define(&atomic, "1.8", "-459.67"), ["0", "32"]);
        let kelvin = define(&atomic, "1", "273.15");
        assert_meet_at(&kelvin, &define(&atomic, "1.8", "32"), ["273.15", "32"]);
    }

    #[test]
    fn units_with_one_zero_only_scale() {
        let celsius = define(&Measure::default(), "1", "-273.15");
        let conversion = Conversion::between(&celsius, &define(&celsius, "1000", "0")).unwrap();
        assert!(!conversion.has_offset());
        assert_eq!(conversion.scale, real("1000"));
    }

    #[test]
    fn a_product_drops_offsets() {
        let unit = define(&Measure::default(), "100", "7");
        let root = Measure::product([(&unit, BigRational::new((-1).into(), 2.into()))]).unwrap();
        assert_eq!(root, define(&Measure::default(), "0.1", "0"));
    }

    #[test]
    fn the_stored_form_is_stable_and_checked() {
        let celsius = define(&Measure::default(), "1", "-273.15");
        let text = r#"{"scale":"1","zeros":["5463/20"]}"#;
        assert_eq!(serde_json::to_string(&celsius).unwrap(), text);
        assert_eq!(serde_json::from_str::<Measure>(text).unwrap(), celsius);
        assert!(serde_json::from_str::<Measure>(r#"{"scale":"0"}"#).is_err());
    }
}
