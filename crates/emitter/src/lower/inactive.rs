//! Finds unit syntax in the cpp branches that were not taken, which no lowering can reach.

use std::collections::HashSet;

use fpp_units_checker::facts::Lowering;
use fpp_units_diagnostics::{Code, Diagnostic, Span};
use fpp_units_parser::Parsed;
use fpp_units_parser::tree::StatementKind;

use crate::layout::{Place, Scanner, is_blank, is_word_byte, line_end, line_start};

pub(crate) fn refuse_inactive_units(
    file: &Parsed,
    lowering: &Lowering,
) -> Result<(), Vec<Diagnostic>> {
    if !file.cpp {
        return Ok(());
    }
    let functions = unit_functions(file, lowering);
    let mut errors = Vec::new();
    let mut offset = 0;
    for line in file.expansion.text().split_inclusive(|&byte| byte == b'\n') {
        if is_blank(line) {
            let (source, at) = file.expansion.origin(offset);
            let written =
                line_start(source.bytes(), at as usize)..line_end(source.bytes(), at as usize);
            if has_units(source.bytes()[written.clone()].trim_ascii_end(), file, &functions) {
                let span = Span {
                    file: source.id(),
                    start: written.start as u32,
                    end: written.end as u32,
                };
                let error = Diagnostic::error(
                    Code::CannotRewrite,
                    span,
                    "this line has units, but cpp leaves it out",
                );
                errors.push(error.help(
                    "take the units out of the branch, or the branch out of the file, first",
                ));
            }
        }
        offset += line.len() as u32;
    }
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// The names that the file shows to be unit functions.
fn unit_functions(file: &Parsed, lowering: &Lowering) -> HashSet<String> {
    let definitions = file.tree.statements.iter().flat_map(|statement| match &statement.kind {
        StatementKind::UnitDefinitions(statement) => statement.definitions.as_slice(),
        _ => &[],
    });
    let defined = definitions.map(|definition| definition.name.name.to_string());
    let called = lowering.unit_functions.iter().map(|function| function.unit.to_ascii_lowercase());
    defined.chain(called).chain(["unitless", "rational_power"].map(str::to_owned)).collect()
}

fn has_units(line: &[u8], file: &Parsed, functions: &HashSet<String>) -> bool {
    let places = Scanner::new(file.form).places(line);
    let code = line
        .iter()
        .zip(places)
        .map(|(byte, place)| if place == Place::Code { byte.to_ascii_lowercase() } else { b' ' });
    let code: Vec<u8> = code.collect();
    let mut rest = code.as_slice();
    let mut is_first = true;
    while let Some(start) = rest.iter().position(|&byte| is_word_byte(byte)) {
        let length = rest[start..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        let word = String::from_utf8_lossy(&rest[start..start + length]);
        rest = rest[start + length..].trim_ascii_start();
        let is_unit_keyword =
            word == "unit" && (rest.starts_with(b"(") || (is_first && !rest.starts_with(b"=")));
        if is_unit_keyword || (rest.starts_with(b"(") && functions.contains(&*word)) {
            return true;
        }
        is_first = false;
    }
    false
}
