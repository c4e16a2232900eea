//! Readable names that are none of the program's own.

use std::collections::{HashMap, HashSet};

use fpp_units_algebra::Exponent;
use fpp_units_checker::facts::{Factor, FactorKind, UnitText};
use fpp_units_parser::tree::StatementKind;

use crate::survey::Survey;
use crate::syntax::{is_word_byte, statements, unread_lines};

/// The longest name of Fortran 95.
const MAX_LENGTH: usize = 31;

/// Every name that the program has or has been given, in lower case.
pub(super) struct Words(HashSet<String>);

impl Words {
    pub(super) fn of(survey: &Survey) -> Words {
        let mut counts: HashMap<String, isize> = HashMap::new();
        let mut count = |text: &[u8], by: isize| {
            words_of(text).into_iter().for_each(|word| *counts.entry(word).or_default() += by)
        };
        for file in survey.files {
            for (id, statement) in statements(file) {
                if !matches!(statement.kind, StatementKind::Format(_)) {
                    count(&file.code(id, statement.span), 1);
                }
            }
            unread_lines(file).for_each(|(_, line)| count(line, 1));
        }
        // A name that is only ever an undefined unit is free to be defined.
        for (_, unit) in &survey.report.implicit_units {
            count(unit.name.as_str().as_bytes(), -1);
        }
        let units = survey.report.scopes.iter().flat_map(|scope| &scope.units);
        let units = units.map(|(name, _)| name.to_ascii_lowercase());
        let used = counts.into_iter().filter(|(_, count)| *count > 0).map(|(word, _)| word);
        Words(used.chain(units).chain(["unitless", "radian"].map(str::to_owned)).collect())
    }

    /// `stem`, or as like it as a new name can be.
    pub(super) fn fresh(&mut self, stem: &str) -> String {
        let suffixes = ["", "_unit"].map(str::to_owned).into_iter();
        let mut names =
            suffixes.chain((2..).map(|number| format!("_unit{number}"))).map(|suffix| {
                stem.chars()
                    .take(MAX_LENGTH - suffix.len())
                    .chain(suffix.chars())
                    .collect::<String>()
            });
        names.find(|name| self.0.insert(name.to_ascii_lowercase())).unwrap_or_default()
    }
}

/// The words of a line outside its strings and its comment. `1.0_dp` has `dp`.
fn words_of(line: &[u8]) -> Vec<String> {
    let mut quote = None;
    let code = line.iter().map_while(|&byte| {
        match (quote, byte) {
            (None, b'!') => return None,
            (None, b'\'' | b'"') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        let is_kept = quote.is_none() && is_word_byte(byte);
        Some(if is_kept { char::from(byte.to_ascii_lowercase()) } else { ' ' })
    });
    let code: String = code.collect();
    let names = code.split_whitespace().filter_map(|word| match word.as_bytes() {
        [b'0'..=b'9', ..] => Some(word.split_once('_')?.1),
        _ => Some(word),
    });
    names.map(str::to_owned).collect()
}

/// `kg_m_per_s2`, `per_s`, `sqrt_m`, `any_a2`.
pub(super) fn stem(unit: &UnitText) -> String {
    let side = |is_below: bool| {
        let powers = unit.0.iter().filter(move |(_, power)| power.is_negative() == is_below);
        powers.map(move |(it, power)| raised(it, &if is_below { -power } else { power.clone() }))
    };
    let per = side(true).next().map(|_| "per".to_owned());
    side(false).chain(per).chain(side(true)).collect::<Vec<_>>().join("_")
}

fn raised(factor: &Factor, power: &Exponent) -> String {
    let name = match factor.kind {
        FactorKind::Polymorphic(_) => factor.spelling.replace('\'', "any_"),
        _ => factor.spelling.clone(),
    };
    match power {
        _ if *power == Exponent::ONE => name,
        _ if *power == Exponent::HALF => format!("sqrt_{name}"),
        _ => format!("{name}{}", power.to_string().replace('/', "over")),
    }
}
