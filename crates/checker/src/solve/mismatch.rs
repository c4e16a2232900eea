//! The wording of messages about units that disagree.

use fpp_units_algebra::Exponent;
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::{Name, TextSpan};

use super::Checker;
use super::value::{Form, Value};
use crate::faults::{Faults, excerpt, line_of};
use crate::program::{Assignment, Join, Need};
use crate::symbols::{Entity, Symbol};
use crate::units::{Base, RADIAN, Term, Unit, has_abstract};

/// The most lines that are shown for where a unit came from.
const LONGEST_CHAIN: usize = 4;

/// What needs two units to agree.
#[derive(Clone, Copy)]
pub(super) enum Mismatch {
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
    /// The unit of a value, for a message.
    pub(super) fn describe(&mut self, value: &Value<'a>) -> String {
        let unit = self.known(&value.term);
        self.registry().describe(&unit)
    }

    /// Where `span` of the table of `symbol` is, for a message.
    pub(super) fn place_in(&self, symbol: Symbol, span: TextSpan) -> String {
        let table = self.view.table(symbol.table);
        let Some(file) = table.file() else { return format!("in module {}", table.header.name) };
        let (source, offset) = self.input.files[file.0].expansion.origin(span.start);
        let position = source.position(offset);
        let name = position.path.file_name().unwrap_or(position.path.as_os_str());
        format!("at {}:{}", name.to_string_lossy(), position.line)
    }

    /// A label for a value: its unit, and where that was declared.
    pub(super) fn caption(&mut self, value: &Value<'a>) -> String {
        let unit = self.describe(value);
        let declared = value
            .source
            .and_then(|symbol| Some((symbol, self.view.entity(symbol).unit.as_deref()?)));
        match declared {
            Some((symbol, declared)) => {
                let name = declared
                    .name
                    .as_ref()
                    .filter(|name| !name.spelling.eq_ignore_ascii_case(&unit));
                let alias = name.map(|name| format!(" as {}", name.spelling)).unwrap_or_default();
                format!("{unit}, declared{alias} {}", self.place_in(symbol, declared.span))
            }
            None if value.form == Form::Literal => "a literal, with no unit".to_owned(),
            None if value.source.is_some() && !value.term.is_known() => {
                format!("{unit}, as inferred")
            }
            None => unit,
        }
    }

    /// Adds the other lines that gave the values their units.
    pub(super) fn explained(
        &mut self,
        mut fault: Diagnostic,
        values: &[&Value<'a>],
        at: TextSpan,
    ) -> Diagnostic {
        let mut shown = vec![line_of(self.parsed(), at)];
        for (unknown, reason) in values
            .iter()
            .flat_map(|value| self.solver.explain(&value.term, LONGEST_CHAIN))
            .collect::<Vec<_>>()
        {
            let file = &self.input.files[reason.file.0];
            if shown.contains(&line_of(file, reason.span)) {
                continue;
            }
            shown.push(line_of(file, reason.span));
            let unit = self.known(&unknown.into());
            let unit = self.registry().describe(&unit);
            let text = match self.owners.get(&unknown) {
                Some(&symbol) => format!("this makes {} {unit}", self.spelt(symbol)),
                None => format!("this brings in {unit}"),
            };
            fault = fault.label(file.at(reason.span), text);
        }
        fault
    }

    /// The name of an entity, in the letter case of its declaration if that is at hand.
    pub(super) fn spelt(&self, symbol: Symbol) -> String {
        let Entity { name, span, .. } = self.view[symbol];
        let written = self
            .view
            .table(symbol.table)
            .file()
            .and_then(|file| excerpt(&self.input.files[file.0], span));
        written
            .filter(|text| text.eq_ignore_ascii_case(name.as_str()))
            .unwrap_or(name.as_str())
            .to_owned()
    }

    pub(super) fn mismatch(
        &mut self,
        what: Mismatch,
        left: &Value<'a>,
        right: &Value<'a>,
        at: TextSpan,
    ) {
        let file = self.parsed();
        let (wanted, found) = (self.known(&left.term), self.known(&right.term));
        // An equation that still has an unknown can only have failed over an abstract unit.
        let (message, help) = match self.solver.resolve(&left.term.over(&right.term)).is_known() {
            true => (
                self.headline(what, left, &wanted, &found),
                self.help(what, (left, &wanted), (right, &found)),
            ),
            false if has_abstract(&wanted) => self.escape((left, &wanted), right),
            false => self.escape((right, &found), left),
        };
        let mut fault = file.error(Code::UnitMismatch, at, message);
        match what {
            Mismatch::Argument { dummy: Some(dummy), .. } => {
                fault = fault.note(self.dummy_note(dummy, &wanted))
            }
            Mismatch::Argument { .. } => {}
            _ => fault = fault.label(file.at(left.span), self.caption(left)),
        }
        fault = fault.label(file.at(right.span), self.caption(right)).help(match self.reused_scalar() {
  Some(name) => format!("{help}; if {name} is meant to hold different things in turn, --lives gives each its own unit"),
  None => help,
 });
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
            if let Some(&symbol) = self
                .owners
                .get(&unknown)
                .filter(|_| fault.labels.iter().all(|label| label.span != span))
            {
                fault = fault.label(
                    span,
                    format!(
                        "this gives {} its unit in {}",
                        self.spelt(symbol),
                        self.spelt(procedure)
                    ),
                );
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

    /// Two units, told apart by where they are from if they are spelt alike.
    pub(super) fn distinct_spellings(&self, a: &Unit, b: &Unit) -> (String, String) {
        let registry = self.registry();
        let twins =
            |base: Base, other: &Unit| other.factors().any(|it| it.name == base.name && it != base);
        let spell =
            |unit: &Unit, other: &Unit| match unit.factors().find(|&base| twins(base, other)) {
                Some(base) => format!("{} (from {})", registry.describe(unit), base.home()),
                None => registry.describe(unit),
            };
        (spell(a, b), spell(b, a))
    }

    /// The message and the help for something that has one unit for all calls and meets an abstract one.
    fn escape(&self, (value, unit): (&Value<'a>, &Unit), other: &Value<'a>) -> (String, String) {
        let unit = self.registry().spell(unit);
        let message = match other.form {
            Form::Literal => {
                format!("a literal cannot be in {unit}, which is a different unit at each call")
            }
            _ => format!(
                "{unit} is a different unit at each call, and what it meets here has one unit for all calls"
            ),
        };
        let help = match value.named.filter(|_| value.is_declared && other.form == Form::Literal) {
            Some(named) => {
                format!("if that is meant, write {}", self.applied(&named.name.spelling, other))
            }
            None => "pass it in as an argument, or give the procedure a concrete unit".to_owned(),
        };
        (message, help)
    }

    /// `unit(value)`, as it could be written.
    fn applied(&self, unit: &str, value: &Value<'a>) -> String {
        let text = excerpt(self.parsed(), value.span).unwrap_or("...");
        let point = if text.bytes().all(|byte| byte.is_ascii_digit()) { ".0" } else { "" };
        format!("`{unit}({text}{point})`")
    }

    fn help(
        &self,
        what: Mismatch,
        left: (&Value<'a>, &Unit),
        right: (&Value<'a>, &Unit),
    ) -> String {
        let registry = self.registry();
        let swaps = matches!(what, Mismatch::Join(_)) && left.1.is_one();
        let ((fixed, wanted), (loose, found)) = if swaps { (right, left) } else { (left, right) };
        let single =
            wanted.single().filter(|base| !base.is_implicit()).map(|base| registry.spelling(base));
        let function = fixed
            .name_for(wanted)
            .map(|name| name.spelling.clone())
            .or(single)
            .filter(|_| fixed.is_declared);
        let (factor, side) = (
            wanted.over(found),
            match what {
                Mismatch::Argument { .. } => "the argument",
                Mismatch::Join(Join::Constructor | Join::Branches | Join::Intrinsic(_)) => {
                    "the later value"
                }
                _ => "the right side",
            },
        );
        match function {
            _ if wanted.factors().any(|a| found.factors().any(|b| a.name == b.name && a != b)) => {
                "two definitions of one name are two units: define it once, in a module that both use".to_owned()
            }
            Some(function) if found.is_one() => format!("if it is in {function}, say so: {}", self.applied(&function, loose)),
            Some(function) if registry.same_family(wanted, found) => format!("convert it: {}", self.applied(&function, loose)),
            None if wanted.is_one() && loose.is_declared => {
                format!("declare the unit on the other side too, or drop it with {}", self.applied("UNITLESS", loose))
            }
            None if found.is_one() && fixed.is_declared => format!("give {} a name with a UNIT statement, and coerce the number with that", registry.spell(wanted)),
            _ if swaps => format!("the left side is short of a factor of {}", registry.spell(&factor)),
            _ if factor.powers().iter().all(|(_, power)| power.is_negative()) => {
                format!("{side} has a factor of {} too many", registry.spell(&found.over(wanted)))
            }
            _ => format!("{side} is short of a factor of {}", registry.spell(&factor)),
        }
    }

    pub(super) fn needs_unitless(&mut self, value: &Value<'a>, need: Need) {
        let (file, unit) = (self.parsed(), self.known(&value.term));
        let found = self.registry().describe(&unit);
        let message = match need {
            Need::Subscript => format!("a subscript or bound must be unitless, not in {found}"),
            Need::Exponent => format!("an exponent must be unitless, not in {found}"),
            Need::NotReal => format!("only a real can be in {found}"),
            Need::Argument(name) => {
                format!("{} needs a unitless argument, not {found}", upper(name))
            }
            Need::Angle(name) => {
                format!("{} needs RADIAN or a unitless argument, not {found}", upper(name))
            }
        };
        let help = match need {
            Need::Angle(_) if self.registry().same_family(&unit, &Unit::of(*RADIAN)) => {
                format!("convert it: {}", self.applied("RADIAN", value))
            }
            _ if self.registry().root(&unit).is_one() => {
                "convert one value to the unit of the other before dividing".to_owned()
            }
            _ if value.is_declared => format!(
                "divide by a value in the same unit, or drop the unit with {}",
                self.applied("UNITLESS", value)
            ),
            _ => "divide by a value in the same unit".to_owned(),
        };
        let fault = file.error(Code::NeedsUnitless, value.span, message);
        let fault = fault.label(file.at(value.span), self.caption(value)).help(help);
        let fault = self.explained(fault, &[value], value.span);
        self.report(fault);
    }
}
