//! The errors for units that disagree.

use fpp_units_algebra::Exponent;
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::{Name, TextSpan};

use super::advice::Side;
use super::captions::LONGEST_CHAIN;
use crate::faults::{Faults, excerpt};
use crate::program::{Assignment, Join, Need};
use crate::solve::Checker;
use crate::solve::value::{Form, Value};
use crate::symbols::Symbol;
use crate::units::{Term, Unit, has_abstract};

/// What needs two units to agree.
#[derive(Clone, Copy)]
pub(in crate::solve) enum Mismatch {
    Join(Join),
    Assignment(Assignment),
    /// `name` is the procedure as the reference has it.
    Argument {
        name: TextSpan,
        heading: Option<Symbol>,
        dummy: Option<Symbol>,
    },
}

fn upper(name: Name) -> String {
    name.as_str().to_ascii_uppercase()
}

impl<'a> Checker<'a> {
    pub(in crate::solve) fn mismatch(
        &mut self,
        what: Mismatch,
        left: &Value<'a>,
        right: &Value<'a>,
        at: TextSpan,
    ) {
        if self.is_echo(&left.term, &right.term) {
            return;
        }
        let file = self.parsed();
        let (wanted, found) = (self.known(&left.term), self.known(&right.term));
        let (message, advice) = self.wording(what, (left, &wanted), (right, &found));
        let mut fault = file.error(Code::UnitMismatch, at, message).help(advice);
        match what {
            Mismatch::Argument { dummy: Some(dummy), .. } => {
                fault = fault.note(self.dummy_note(dummy, &wanted))
            }
            Mismatch::Argument { .. } => {}
            _ => fault = fault.label(file.at(left.span), self.caption(left)),
        }
        fault = fault.label(file.at(right.span), self.caption(right));
        if let Some(meeting) = self.meeting_of(left.span) {
            fault =
                fault.label(file.at(meeting), "this use can see both values, so they are one life");
        }
        fault = self.explained(fault, &[left, right], at);
        if let Mismatch::Argument { heading: Some(procedure), .. } = what {
            fault = self.with_relations(fault, procedure);
        }
        self.report(fault);
    }

    /// The message and the advice.
    fn wording(
        &mut self,
        what: Mismatch,
        left: Side<'_, 'a>,
        right: Side<'_, 'a>,
    ) -> (String, String) {
        let ((target, wanted), (value, found)) = (left, right);
        // An equation that still has an unknown can only have failed over an abstract unit.
        let (message, mut advice) = if self
            .solver
            .resolve(&target.term.over(&value.term))
            .is_known()
        {
            (self.headline(what, target, wanted, found), self.mismatch_advice(what, left, right))
        } else {
            let ((generic, unit), (other, _)) =
                if has_abstract(wanted) { (left, right) } else { (right, left) };
            (self.escape_headline(unit, other), self.escape_advice(generic, other))
        };
        if let Some(name) = self.reused_scalar() {
            advice += &format!(
                "; if {name} is meant to hold different things in turn, --lives gives each its \
                 own unit"
            );
        }
        (message, advice)
    }

    fn headline(&self, what: Mismatch, left: &Value<'a>, wanted: &Unit, found: &Unit) -> String {
        let (a, b) = self.distinct_spellings(wanted, found);
        let target = || match left.source.map(|symbol| self.spelt(symbol)) {
            Some(name) if wanted.is_one() => format!("{name}, which is unitless"),
            Some(name) => format!("{name}, which is in {a}"),
            None => a.clone(),
        };
        match what {
            Mismatch::Join(Join::Add) => format!("cannot add {a} and {b}"),
            Mismatch::Join(Join::Subtract) => format!("cannot subtract {b} from {a}"),
            Mismatch::Join(Join::Compare) => format!("cannot compare {a} with {b}"),
            Mismatch::Join(Join::Constructor) => {
                format!("one constructor cannot hold both {a} and {b}")
            }
            Mismatch::Join(Join::Branches) => format!("one branch gives {a} and the other {b}"),
            Mismatch::Join(Join::Intrinsic(name)) => {
                format!("{} needs one unit here, not {a} and {b}", upper(name))
            }
            Mismatch::Assignment(Assignment::Value) => format!("cannot assign {b} to {}", target()),
            Mismatch::Assignment(Assignment::Initial) => format!("cannot give {b} to {}", target()),
            Mismatch::Assignment(Assignment::Pointer) => {
                format!("a pointer in {a} cannot point to {b}")
            }
            Mismatch::Assignment(Assignment::LoopBound) => {
                format!("a loop over {a} cannot have a bound or step in {b}")
            }
            Mismatch::Argument { name, dummy, .. } => {
                let procedure = excerpt(self.parsed(), name)
                    .map(|name| if name == "=" { "this assignment" } else { name })
                    .unwrap_or("this procedure");
                let place =
                    dummy.map_or("here".to_owned(), |dummy| format!("for {}", self.spelt(dummy)));
                format!("{procedure} needs {a} {place}, not {b}")
            }
        }
    }

    /// For `other`, which has one unit for all calls and meets the abstract `unit`.
    fn escape_headline(&self, unit: &Unit, other: &Value<'a>) -> String {
        let unit = self.registry().spell(unit);
        match other.form {
            Form::Literal => {
                format!("a literal cannot be in {unit}, which is a different unit at each call")
            }
            _ => format!(
                "{unit} is a different unit at each call, and what it meets here has one unit for \
                 all calls"
            ),
        }
    }

    /// Adds the lines of a procedure that tie the units of its arguments to each other.
    fn with_relations(&mut self, mut fault: Diagnostic, procedure: Symbol) -> Diagnostic {
        let own =
            self.view.dummies(procedure).flatten().filter_map(|dummy| self.unknowns.get(&dummy));
        let all = Term {
            known: Unit::ONE,
            unknown: own.map(|&unknown| (unknown, Exponent::ONE)).collect(),
        };
        for (unknown, reason) in self.solver.explain(&all, LONGEST_CHAIN) {
            let span = self.input.files[reason.file.0].at(reason.span);
            if let Some(&symbol) = self.owners.get(&unknown)
                && fault.labels.iter().all(|label| label.span != span)
            {
                let (name, procedure) = (self.spelt(symbol), self.spelt(procedure));
                fault = fault.label(span, format!("this gives {name} its unit in {procedure}"));
            }
        }
        fault
    }

    fn dummy_note(&self, dummy: Symbol, wanted: &Unit) -> String {
        let (entity, name, registry) =
            (self.view.entity(dummy), self.spelt(dummy), self.registry());
        match entity.unit.as_deref() {
            Some(unit) => {
                let bound = if unit.product == *wanted {
                    String::new()
                } else {
                    format!(", which the other arguments make {}", registry.describe(wanted))
                };
                format!(
                    "{name} is declared {} as {}{bound}",
                    self.place_in(dummy, unit.span),
                    registry.describe(&unit.product)
                )
            }
            None if self.is_inferred(dummy) => format!(
                "this follows from how {name} is used in its procedure; it is declared {}",
                self.place_in(dummy, entity.span)
            ),
            None => {
                format!("{name} is declared {} with no unit", self.place_in(dummy, entity.span))
            }
        }
    }

    pub(in crate::solve) fn needs_unitless(&mut self, value: &Value<'a>, need: Need) {
        if self.is_echo(&value.term, &Term::ONE) {
            return;
        }
        let (file, unit) = (self.parsed(), self.known(&value.term));
        let found = self.registry().describe(&unit);
        let message = match need {
            Need::Subscript => format!("a subscript or bound must be unitless, not in {found}"),
            Need::Exponent => format!("an exponent must be unitless, not in {found}"),
            Need::Coefficient(name) => {
                format!("this coefficient takes {name} to be unitless, not in {found}")
            }
            Need::NotReal => format!("only a real can be in {found}"),
            Need::Argument(name) => {
                format!("{} needs a unitless argument, not {found}", upper(name))
            }
            Need::Angle(name) => {
                format!("{} needs RADIAN or a unitless argument, not {found}", upper(name))
            }
        };
        let fault = file.error(Code::NeedsUnitless, value.span, message);
        let fault = fault.label(file.at(value.span), self.caption(value));
        let fault = fault.help(self.unitless_advice((value, &unit), need));
        let fault = self.explained(fault, &[value], value.span);
        self.report(fault);
    }
}
