//! A conversion as a Fortran expression around its argument.

use fpp_units_algebra::Conversion;
use fpp_units_checker::Kinds;
use fpp_units_checker::facts::{Kind, NumberType};

use crate::number::{Arithmetic, likely_kinds, literal};

/// The text before and after a primary.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    pub before: String,
    pub after: String,
    /// It works in a wider kind, whose result has to be narrowed.
    pub is_widened: bool,
}

impl Formula {
    /// `None` if no kind of the compiler has the range for it.
    pub(super) fn new(conversion: &Conversion, kind: Kind, kinds: &Kinds) -> Option<Formula> {
        let own = kinds.real(kind)?;
        let widest = kinds.reals.last().map(|real| Kind::Number(real.number));
        let wider = [Kind::Double]
            .into_iter()
            .chain(widest)
            .filter(|&wide| kinds.real(wide).is_some_and(|real| real.digits > own.digits));
        std::iter::once(kind).chain(wider).find_map(|working| {
            let arithmetic = Arithmetic::new(conversion, kinds.real(working)?)?;
            let (before, after) = arithmetic.around(|value| literal(value, working, kinds));
            Some(Formula { before, after, is_widened: working != kind })
        })
    }

    /// For a kind that only the compiler knows. `narrow` takes a literal of the widest kind to it.
    pub(super) fn in_any_kind(
        conversion: &Conversion,
        kinds: &Kinds,
        narrow: impl Fn(String) -> String,
    ) -> Option<Formula> {
        let spell = |value: &_| literal(value, Kind::Unknown, kinds);
        if let Some(arithmetic) = Arithmetic::new(conversion, likely_kinds(kinds).next()?) {
            let (before, after) = arithmetic.around(|value| narrow(spell(value)));
            return Some(Formula { before, after, is_widened: false });
        }
        let (before, after) = Arithmetic::new(conversion, *kinds.reals.last()?)?.around(spell);
        Some(Formula { before, after, is_widened: true })
    }

    /// Passes the result through REAL or CMPLX, named `function`.
    pub(super) fn narrowed(self, function: &str, kind: &str) -> Formula {
        let (before, after) =
            (format!("{function}({}", self.before), format!("{}, kind={kind})", self.after));
        Formula { before, after, is_widened: false }
    }
}

/// The intrinsic function that changes the kind of a type.
pub(super) fn narrowing_function(number_type: NumberType) -> &'static str {
    if number_type == NumberType::Complex { "cmplx" } else { "real" }
}
