//! Conversions between well-known units that are written backwards.

use fpp_units_algebra::Real;
use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::Ident;

use super::Declarer;
use super::linear::Line;
use crate::faults::{Faults, excerpt};
use crate::units::well_known::{Quantity, readings};
use crate::units::{Unit, UnitName};

/// Each quantity and size that a lower-case word may mean.
fn sizes(word: &str) -> Vec<(Quantity, f64)> {
    readings(word).iter().map(|it| (it.quantity, it.size)).collect()
}

/// As [`sizes`], for an area, a volume, a speed or a frequency that is written as a product.
fn product_sizes(unit: &Unit) -> Option<Vec<(Quantity, f64)>> {
    let size = |index: usize, quantity| {
        let all = sizes(unit.powers()[index].0.name.as_str());
        // `mm` may be a megametre, but nobody means that.
        all.into_iter().filter(|(own, _)| *own == quantity).map(|(_, size)| size).reduce(f64::min)
    };
    let exponents: Option<Vec<_>> = unit.powers().iter().map(|(_, it)| it.to_pair()).collect();
    Some(vec![match exponents?.as_slice() {
        [(2, 1)] => (Quantity::Area, size(0, Quantity::Length)?.powi(2)),
        [(3, 1)] => (Quantity::Volume, size(0, Quantity::Length)?.powi(3)),
        [(-1, 1)] => (Quantity::Frequency, size(0, Quantity::Time)?.recip()),
        [(1, 1), (-1, 1)] => {
            (Quantity::Speed, size(0, Quantity::Length)? / size(1, Quantity::Time)?)
        }
        [(-1, 1), (1, 1)] => {
            (Quantity::Speed, size(1, Quantity::Length)? / size(0, Quantity::Time)?)
        }
        _ => return None,
    }])
}

/// Whether `defined = factor * source` has the reciprocal of the true factor.
fn has_reversed_factor(defined: &str, source: &[(Quantity, f64)], factor: f64) -> bool {
    let defined = readings(defined);
    let fits = |factor: f64| {
        let mut pairs = defined.iter().flat_map(|a| source.iter().map(move |b| (a, b)));
        pairs
            .any(|(defined, &(of, size))| defined.quantity == of && defined.has_size(size / factor))
    };
    fits(factor.recip()) && !fits(factor)
}

/// The step and the zero of a scale of temperature, in kelvins.
fn temperature_scale(word: &str) -> Option<(f64, f64)> {
    Some(match word {
        "kelvin" | "k" => (1.0, 0.0),
        "celsius" | "centigrade" | "degc" => (1.0, 273.15),
        "fahrenheit" | "degf" => (1.0 / 1.8, 459.67 / 1.8),
        "rankine" | "degr" => (1.0 / 1.8, 0.0),
        _ => return None,
    })
}

/// Whether `defined = scale * source + offset` is what gives the source from the defined.
fn has_reversed_offset(defined: &str, source: &str, scale: f64, offset: f64) -> bool {
    temperature_scale(defined).zip(temperature_scale(source)).is_some_and(|(from, to)| {
        (scale * to.0 / from.0 - 1.0).abs() < 0.02 && (offset - (from.1 - to.1) / to.0).abs() < 1.0
    })
}

/// The shortest way to write the inverse of `scale*source + offset`.
fn inverse(source: &str, scale: &Real, offset: &Real) -> Option<String> {
    let shifted = |term: String, by: Real| match by.is_negative() {
        _ if by.is_zero() => term,
        true => format!("{term} - {}", by.abs().to_decimal(16)),
        false => format!("{term} + {}", by.to_decimal(16)),
    };
    let difference = shifted(source.to_owned(), offset.negated());
    if scale.is_one() {
        return Some(difference);
    }
    let dividend = if offset.is_zero() { difference } else { format!("({difference})") };
    let factor = Real::from(1).checked_div(scale)?;
    let product = format!("{}*{source}", factor.to_decimal(16));
    let forms = [
        format!("{dividend}/{}", scale.to_decimal(16)),
        shifted(product, offset.checked_mul(&factor)?.negated()),
    ];
    forms.into_iter().min_by_key(String::len)
}

impl Declarer<'_> {
    /// `named` are the units that the right side names.
    pub(super) fn check_direction(
        &mut self,
        defined: Ident,
        named: &[UnitName],
        line: &Line,
        span: TextSpan,
    ) {
        let Some((source, right)) = self.correction(defined, named, line) else { return };
        let at_one = line.whole().and_then(|(scale, offset)| scale.checked_add(&offset));
        let Some(at_one) = at_one.map(|it| it.to_decimal(6)) else { return };
        let (defined, written) = (self.file.spelling(defined), excerpt(self.file, span));
        let message =
            format!("this makes 1 {source} equal to {at_one} {defined}, which looks backwards");
        let note = format!(
            "a definition is an equation between values: the number of {defined} is {}",
            written.unwrap_or("this")
        );
        let fault = self.file.warning(Code::ReversedConversion, span, message).note(note);
        self.report(fault.help(format!("write `UNIT :: {defined} = {right}`")));
    }

    /// The source of a backwards definition, and the right side that it should have.
    fn correction(
        &self,
        defined: Ident,
        named: &[UnitName],
        line: &Line,
    ) -> Option<(String, String)> {
        self.table.file()?;
        let (defined, (scale, offset)) = (defined.name.as_str(), line.whole()?);
        let factor = scale.to_f64();
        let by_name = || {
            let [source] = named else { return None };
            let word = source.spelling.to_ascii_lowercase();
            let is_reversed = match offset.is_zero() {
                true => has_reversed_factor(defined, &sizes(&word), factor),
                false => has_reversed_offset(defined, &word, factor, offset.to_f64()),
            };
            is_reversed.then(|| source.spelling.to_string())
        };
        let by_product = || {
            let sizes = product_sizes(&line.product).filter(|_| offset.is_zero())?;
            has_reversed_factor(defined, &sizes, factor)
                .then(|| format!("({})", self.world.registry.spell(&line.product)))
        };
        let source = by_name().or_else(by_product)?;
        let right = inverse(&source, &scale, &offset)?;
        Some((source, right))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_reversed(defined: &str, source: &str, factor: f64) -> bool {
        has_reversed_factor(defined, &sizes(source), factor)
    }

    #[test]
    fn tells_a_backwards_factor_from_a_right_or_an_unrelated_one() {
        assert!(is_reversed("km", "meters", 1000.0));
        assert!(is_reversed("lbs", "ns", 4.448_221_615_260_5));
        assert!(!is_reversed("km", "meter", 0.001));
        assert!(!is_reversed("km", "meter", 7.0));
        assert!(!is_reversed("km", "second", 1000.0));
    }

    #[test]
    fn a_symbol_in_unknown_case_gets_the_benefit_of_the_doubt() {
        assert!(!is_reversed("mpa", "pa", 1000.0));
        assert!(!is_reversed("mpa", "pa", 1e-6));
        assert!(is_reversed("mpa", "pa", 1e6));
    }

    #[test]
    fn offers_the_inverse_as_a_person_would_write_it() {
        let real = |text| Real::from_decimal(text).unwrap();
        let of = |scale, offset| inverse("x", &real(scale), &real(offset)).unwrap();
        assert_eq!(of("1000", "0"), "x/1000");
        assert_eq!(of("0.01", "0"), "100*x");
        assert_eq!(of("1", "273.15"), "x - 273.15");
        assert_eq!(of("1.8", "32"), "(x - 32)/1.8");
    }
}
