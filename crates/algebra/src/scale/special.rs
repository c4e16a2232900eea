//! The error and gamma functions, to more digits than quadruple precision has.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::real::{PRECISION, times_power_of_two};
use super::{Function, Real};

/// Beyond this the integral of gamma adds less than `2**-160`.
const END_OF_INTEGRAL: i128 = 120;

/// Beyond this gamma overflows quadruple precision.
const LARGEST_GAMMA_ARGUMENT: u64 = 2000;

/// From here on `1 - erf(x)` would lose too many digits, and a continued fraction converges fast.
const TAIL: i128 = 7;
const TAIL_TERMS: i128 = 64;

/// The integral of `t**(a - 1)*exp(-t)` from 0 to `x`, for `a` in `[1/2, 2]` and a modest `x >= 0`.
fn lower_gamma(a: &Real, x: &Real) -> Option<Real> {
    // The terms are positive, so a fixed point loses nothing.
    let fixed = |value: &Real| (value.0.numer() << PRECISION) / value.0.denom();
    let (one, factor) = (BigInt::from(1) << PRECISION, fixed(x));
    let (mut term, mut divisor, mut sum) = (one.clone(), fixed(a), BigInt::ZERO);
    while !term.is_zero() {
        sum += &term;
        divisor += &one;
        term = term * &factor / &divisor;
    }
    let sum = Real(times_power_of_two(sum, -i64::from(PRECISION)));
    sum.checked_mul(&x.checked_pow(a)?)?.checked_div(&x.apply(Function::Exp)?.checked_mul(a)?)
}

pub(super) fn gamma(x: &Real) -> Option<Real> {
    let floor = x.0.floor();
    let steps = floor.to_i64().filter(|it| it.unsigned_abs() <= LARGEST_GAMMA_ARGUMENT)?;
    let fraction = Real(&x.0 - floor);
    let start = fraction.checked_add(&Real::from(1))?;
    let mut value =
        if start.is_one() { start } else { lower_gamma(&start, &END_OF_INTEGRAL.into())? };
    for step in steps.min(1)..steps.max(1) {
        let factor = fraction.checked_add(&i128::from(step).into())?;
        value = if steps > 0 { value.checked_mul(&factor)? } else { value.checked_div(&factor)? };
        value = value.rounded(PRECISION);
    }
    Some(value.rounded(PRECISION))
}

fn root_of_pi() -> Option<Real> {
    Real::pi().apply(Function::Sqrt)
}

pub(super) fn erf(x: &Real) -> Option<Real> {
    let magnitude = if x.abs() < TAIL.into() {
        let half = Real(BigRational::new(1.into(), 2.into()));
        lower_gamma(&half, &x.checked_mul(x)?)?.checked_div(&root_of_pi()?)?
    } else {
        // The tail is long negligible where it becomes too small to work with.
        Real::from(1).checked_sub(&erfc(&x.abs().min(20.into()))?)?
    };
    Some(if x.is_negative() { magnitude.negated() } else { magnitude }.rounded(PRECISION))
}

pub(super) fn erfc(x: &Real) -> Option<Real> {
    if *x < TAIL.into() {
        return Real::from(1).checked_sub(&erf(x)?);
    }
    erfc_scaled(x)?.checked_div(&x.checked_mul(x)?.apply(Function::Exp)?)
}

pub(super) fn erfc_scaled(x: &Real) -> Option<Real> {
    if *x < TAIL.into() {
        return erfc(x)?.checked_mul(&x.checked_mul(x)?.apply(Function::Exp)?);
    }
    let fraction = (1..=TAIL_TERMS).rev().try_fold(x.clone(), |rest, term| {
        let part = Real::from(term).checked_div(&rest.checked_mul(&2.into())?)?;
        Some(x.checked_add(&part)?.rounded(PRECISION))
    })?;
    Real::from(1).checked_div(&fraction.checked_mul(&root_of_pi()?)?)
}

#[cfg(test)]
mod tests {
    use super::super::decimal::real;
    use super::*;

    #[test]
    fn values_agree_with_mpmath_to_forty_digits() {
        use Function::{Erf, Erfc, ErfcScaled, Gamma};
        let cases = [
            (Erf, "1e-30", "1.1283791670955125738961589031215451716881013e-30"),
            (Erf, "-0.5", "-0.52049987781304653768274665389196452873645158"),
            (Erf, "1e9", "1.0"),
            (Erfc, "6.9", "1.7036041929656905108542680954470615213946339e-22"),
            (Erfc, "7", "4.1838256077794143986140102238999322500296174e-23"),
            (Erfc, "-8", "1.9999999999999999999999999999887757028270171"),
            (ErfcScaled, "2", "0.25539567631050574386508858090854276330259931"),
            (ErfcScaled, "1000", "0.00056418930145338765419974502806169572716640212"),
            (Gamma, "0.001", "999.42377248459546611498220129964400046521761"),
            (Gamma, "1.999", "0.99957762742372928934210751770694847652245481"),
            (Gamma, "-2.5", "-0.94530872048294188122568932444861076415869304"),
            (Gamma, "150.3", "1.711296999219479278122349940899142716177635e261"),
        ];
        for (function, x, expected) in cases {
            let ratio = real(x).apply(function).unwrap().checked_div(&real(expected)).unwrap();
            let error = ratio.checked_sub(&real("1")).unwrap().abs();
            assert!(error < real("1e-40"), "{function:?}({x})");
        }
    }

    #[test]
    fn whole_values_are_exact_and_poles_are_refused() {
        assert_eq!([gamma(&real("5")), erf(&real("0"))], [Some(real("24")), Some(real("0"))]);
        assert_eq!(["0", "-3", "1e30"].map(|x| gamma(&real(x))), [None, None, None]);
    }
}
