//! The numbers behind conversions.

use num_rational::BigRational;

/// An exact rational or, once a root or a function has made it irrational, an approximation far
/// finer than any Fortran real.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Real {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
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
    Exp,
    Floor,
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

impl From<i128> for Real {
    fn from(_: i128) -> Real {
        todo!()
    }
}

/// Each operation gives `None` outside its domain, and for a result too large to work with.
impl Real {
    /// Reads `12`, `2.54` or `1.5d-3` exactly; the exponent letter may be `e`, `d` or `q`.
    pub fn from_decimal(_text: &str) -> Option<Real> {
        todo!()
    }
    pub fn pi() -> Real {
        todo!()
    }
    pub fn is_zero(&self) -> bool {
        todo!()
    }
    pub fn to_f64(&self) -> f64 {
        todo!()
    }
    #[must_use]
    pub fn negated(&self) -> Real {
        todo!()
    }
    pub fn checked_add(&self, _other: &Real) -> Option<Real> {
        todo!()
    }
    pub fn checked_sub(&self, _other: &Real) -> Option<Real> {
        todo!()
    }
    pub fn checked_mul(&self, _other: &Real) -> Option<Real> {
        todo!()
    }
    pub fn checked_div(&self, _other: &Real) -> Option<Real> {
        todo!()
    }
    pub fn checked_pow(&self, _exponent: &Real) -> Option<Real> {
        todo!()
    }
    pub fn apply(&self, _function: Function) -> Option<Real> {
        todo!()
    }
    pub fn atan2(&self, _x: &Real) -> Option<Real> {
        todo!()
    }
    /// The nearest binary floating-point number with so many digits, ties to even.
    #[must_use]
    pub fn rounded(&self, _binary_digits: u32) -> Real {
        todo!()
    }
    /// At most so many significant digits, without trailing zeros: `1000`, `0.0254`, `1.5e-20`.
    pub fn to_decimal(&self, _significant_digits: u32) -> String {
        todo!()
    }
}

/// How the values of a unit relate to those of the product of atomic units that it reduces to.
/// The default is that product itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Measure {}

impl Measure {
    /// The measure of a unit whose values are `scale * value + offset`. `scale` is not zero.
    pub fn then(&self, _scale: &Real, _offset: &Real) -> Option<Measure> {
        todo!()
    }
    /// The measure of a product of powers, in which only the scales apply.
    pub fn product<'a>(
        _factors: impl IntoIterator<Item = (&'a Measure, BigRational)>,
    ) -> Option<Measure> {
        todo!()
    }
    /// How many of this unit make one of the atomic product, offsets aside.
    pub fn scale(&self) -> &Real {
        todo!()
    }
}

/// `to = (from - subtract) * scale + add`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conversion {
    pub subtract: Real,
    pub scale: Real,
    pub add: Real,
}

impl Conversion {
    /// The conversion within a family. It subtracts at a point that the definitions name, so that
    /// this point converts exactly both ways.
    pub fn between(_from: &Measure, _to: &Measure) -> Option<Conversion> {
        todo!()
    }
    pub fn has_offset(&self) -> bool {
        todo!()
    }
    pub fn is_identity(&self) -> bool {
        todo!()
    }
}
