//! What to write instead, where units disagree.

use std::sync::Arc;

use super::mismatch::Mismatch;
use crate::faults::excerpt;
use crate::program::{Join, Need};
use crate::solve::Checker;
use crate::solve::value::{Form, Value};
use crate::units::{RADIAN, Unit};

/// A value, and its unit as far as that has been solved.
pub(in crate::solve) type Side<'s, 'a> = (&'s Value<'a>, &'s Unit);

impl<'a> Checker<'a> {
    pub(in crate::solve) fn mismatch_advice(
        &self,
        what: Mismatch,
        left: Side<'_, 'a>,
        right: Side<'_, 'a>,
    ) -> String {
        let registry = self.registry();
        let blames_left = matches!(what, Mismatch::Join(_)) && left.1.is_one();
        let (right_one, wrong_one) = if blames_left { (right, left) } else { (left, right) };
        let ((fixed, wanted), (loose, found)) = (right_one, wrong_one);
        if wanted.factors().any(|a| found.factors().any(|b| a.name == b.name && a != b)) {
            let rule = "two definitions of one name are two units";
            return format!("{rule}: define it once, in a module that both use");
        }
        match self.function_for(right_one) {
            Some(function) if found.is_one() => {
                format!("if it is in {function}, say so: {}", self.applied(&function, loose))
            }
            Some(function) if registry.same_family(wanted, found) => {
                format!("convert it: {}", self.applied(&function, loose))
            }
            None if wanted.is_one() && loose.is_declared => format!(
                "declare the unit on the other side too, or drop it with {}",
                self.applied("UNITLESS", loose)
            ),
            None if found.is_one() && fixed.is_declared => format!(
                "give {} a name with a UNIT statement, and coerce the number with that",
                registry.spell(wanted)
            ),
            _ if blames_left => {
                let factor = registry.spell(&wanted.over(found));
                format!("the left side is short of a factor of {factor}")
            }
            _ => self.factor_advice(what, wanted, found),
        }
    }

    /// The unit function that gives the unit of a side, if the user can write one.
    fn function_for(&self, (value, unit): Side<'_, 'a>) -> Option<Arc<str>> {
        let own_name = value.name_for(unit).map(|name| name.spelling.clone());
        let single = || unit.single().filter(|base| !base.is_implicit());
        let name = own_name.or_else(|| Some(self.registry().spelling(single()?)));
        name.filter(|_| value.is_declared)
    }

    fn factor_advice(&self, what: Mismatch, wanted: &Unit, found: &Unit) -> String {
        let side = match what {
            Mismatch::Argument { .. } => "the argument",
            Mismatch::Join(Join::Constructor | Join::Branches | Join::Intrinsic(_)) => {
                "the later value"
            }
            _ => "the right side",
        };
        let (registry, missing) = (self.registry(), wanted.over(found));
        if missing.powers().iter().all(|(_, power)| power.is_negative()) {
            format!("{side} has a factor of {} too many", registry.spell(&found.over(wanted)))
        } else {
            format!("{side} is short of a factor of {}", registry.spell(&missing))
        }
    }

    /// For `other`, which has one unit for all calls and meets `value` in an abstract one.
    pub(in crate::solve) fn escape_advice(&self, value: &Value<'a>, other: &Value<'a>) -> String {
        match value.named.filter(|_| value.is_declared && other.form == Form::Literal) {
            Some(named) => {
                format!("if that is meant, write {}", self.applied(&named.name.spelling, other))
            }
            None => "pass it in as an argument, or give the procedure a concrete unit".to_owned(),
        }
    }

    pub(in crate::solve) fn unitless_advice(
        &self,
        (value, unit): Side<'_, 'a>,
        need: Need,
    ) -> String {
        match need {
            Need::Coefficient(name) => format!("give {name} the UNIT attribute"),
            Need::Angle(_) if self.registry().same_family(unit, &Unit::of(*RADIAN)) => {
                format!("convert it: {}", self.applied("RADIAN", value))
            }
            _ if self.registry().root(unit).is_one() => {
                "convert one value to the unit of the other before dividing".to_owned()
            }
            _ if value.is_declared => format!(
                "divide by a value in the same unit, or drop the unit with {}",
                self.applied("UNITLESS", value)
            ),
            _ => "divide by a value in the same unit".to_owned(),
        }
    }

    /// `unit(value)`, as it could be written.
    fn applied(&self, unit: &str, value: &Value<'a>) -> String {
        let text = excerpt(self.parsed(), value.span).unwrap_or("...");
        let point = if text.bytes().all(|byte| byte.is_ascii_digit()) { ".0" } else { "" };
        format!("`{unit}({text}{point})`")
    }
}
