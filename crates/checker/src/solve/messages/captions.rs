//! How messages name a value, its unit, and the places that gave it that unit.

use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::TextSpan;

use crate::faults::{Faults, excerpt, line_of};
use crate::solve::Checker;
use crate::solve::value::{Form, Value};
use crate::symbols::{Entity, Symbol};
use crate::units::{Base, Unit};

/// The most lines that are shown for where a unit came from.
pub(in crate::solve) const LONGEST_CHAIN: usize = 4;

impl<'a> Checker<'a> {
    /// The unit of a value, for a message.
    pub(in crate::solve) fn describe(&mut self, value: &Value<'a>) -> String {
        let unit = self.known(&value.term);
        self.registry().describe(&unit)
    }

    /// Where `span` of the table of `symbol` is, for a message.
    pub(in crate::solve) fn place_in(&self, symbol: Symbol, span: TextSpan) -> String {
        let table = self.view.table(symbol.table);
        let Some(file) = table.file() else { return format!("in module {}", table.header.name) };
        let (source, offset) = self.input.files[file.0].expansion.origin(span.start);
        let position = source.position(offset);
        let name = position.path.file_name().unwrap_or(position.path.as_os_str());
        format!("at {}:{}", name.to_string_lossy(), position.line)
    }

    /// A label for a value: its unit, and where that was declared.
    pub(in crate::solve) fn caption(&mut self, value: &Value<'a>) -> String {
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
    pub(in crate::solve) fn explained(
        &mut self,
        mut fault: Diagnostic,
        values: &[&Value<'a>],
        at: TextSpan,
    ) -> Diagnostic {
        let mut shown = vec![line_of(self.parsed(), at)];
        let steps = values.iter().flat_map(|value| self.solver.explain(&value.term, LONGEST_CHAIN));
        for (unknown, reason) in Vec::from_iter(steps) {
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
    pub(in crate::solve) fn spelt(&self, symbol: Symbol) -> String {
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

    /// Two units, told apart by where they are from if they are spelt alike.
    pub(in crate::solve) fn distinct_spellings(&self, a: &Unit, b: &Unit) -> (String, String) {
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
}
