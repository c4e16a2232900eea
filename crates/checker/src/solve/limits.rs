//! Bounds on the size of a unit, which keep time and memory in proportion to the source.

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;

use super::Checker;
use super::value::{Form, Value};
use crate::faults::Faults;
use crate::units::{EXPONENT_BITS, Term};

/// The most different units, known or not, that one unit may be a product of.
const FACTORS: usize = 500;

impl<'a> Checker<'a> {
    pub(super) fn within_limit(&mut self, value: Value<'a>) -> Value<'a> {
        if value.term.bits() <= EXPONENT_BITS {
            return value;
        }
        let message = format!("an exponent of a unit may have at most {EXPONENT_BITS} bits");
        self.report(self.parsed().error(Code::LimitExceeded, value.span, message));
        Value::of(Form::Faulty, value.span)
    }

    /// Reports it if so.
    pub(super) fn has_too_many_factors(&mut self, term: &Term, span: TextSpan) -> bool {
        if term.known.powers().len() + term.unknown.powers().len() <= FACTORS {
            return false;
        }
        let message = format!("a unit may be a product of at most {FACTORS} independent ones");
        let fault = self.parsed().error(Code::LimitExceeded, span, message);
        self.report(fault.help("give some of the factors their units"));
        true
    }
}
