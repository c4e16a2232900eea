//! Makes expanded text pass through cpp unchanged.
//!
//! A compiler runs cpp again on an output named `x.F90`. That would now also reach generated code,
//! inlined INCLUDE files, and names that the source had freed with `#undef`.

use std::collections::HashSet;

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::{Parsed, TextSpan};

use crate::layout::{Line, Place, Scanner, is_word_byte, lines_of};

/// What cpp would act on.
enum Hazard {
    Comment,
    /// A backslash at the end of the line.
    Splice,
    Macro {
        length: usize,
    },
}

pub(super) fn make_inert(
    file: &Parsed,
    text: &[u8],
    macros: &[String],
) -> Result<Vec<u8>, Diagnostic> {
    let macros: HashSet<&[u8]> = macros.iter().map(String::as_bytes).collect();
    let mut scanner = Scanner::new(file.form);
    let mut out = Vec::with_capacity(text.len());
    for line in lines_of(text) {
        let (line, ending) = Line::split_ending(line);
        let places = scanner.places(line);
        let mut inert = line.to_vec();
        for (column, hazard) in hazards(line, &macros).into_iter().rev() {
            let is_mended = match (hazard, places[column]) {
                (_, Place::Literal) | (Hazard::Splice, Place::Code) => false,
                (Hazard::Comment, place) => separate(&mut inert, column, place, file),
                (Hazard::Splice, Place::Comment) => {
                    inert.insert(column + 1, b'!');
                    true
                }
                (Hazard::Macro { .. }, Place::Comment) if !is_directive(line) => true,
                (Hazard::Macro { length }, _) => {
                    respell(&mut inert[column..column + length], &macros)
                }
            };
            if !is_mended {
                return Err(would_change(file, line));
            }
        }
        out.extend([&inert, ending].concat());
    }
    Ok(out)
}

/// Traditional cpp sees quotes, but neither Fortran's comments nor its continuations.
fn hazards(line: &[u8], macros: &HashSet<&[u8]>) -> Vec<(usize, Hazard)> {
    let mut found = Vec::new();
    if line.starts_with(b"#") {
        return found;
    }
    let (mut column, mut quote) = (0, None);
    while let Some(&byte) = line.get(column) {
        let mut length = 1;
        match (byte, quote) {
            (b'\\', _) if matches!(line.get(column + 1), Some(b'\\' | b'"' | b'\'')) => length = 2,
            (b'"' | b'\'', None) => quote = Some(byte),
            (_, Some(open)) => quote = (byte != open).then_some(open),
            (b'/', None) if line.get(column + 1) == Some(&b'*') => {
                found.push((column, Hazard::Comment))
            }
            (b'a'..=b'z' | b'A'..=b'Z' | b'_', None) if !macros.is_empty() => {
                length = line[column..]
                    .iter()
                    .take_while(|&&byte| is_word_byte(byte) && byte != b'$')
                    .count();
                let is_called = macros.contains(&line[column..column + length]);
                found.extend(is_called.then_some((column, Hazard::Macro { length })));
            }
            _ => {}
        }
        column += length;
    }
    let trimmed = line.trim_ascii_end();
    found.extend(trimmed.ends_with(b"\\").then(|| (trimmed.len() - 1, Hazard::Splice)));
    found
}

fn is_directive(line: &[u8]) -> bool {
    line.contains(&b'$')
}

/// Puts a blank into `/*`, unless that would push code out of a fixed-form line.
fn separate(line: &mut Vec<u8>, column: usize, place: Place, file: &Parsed) -> bool {
    let limit = match file.form {
        fpp_units_parser::Form::Fixed { line_length: Some(limit) } => limit as usize,
        _ => usize::MAX,
    };
    line.insert(column + 1, b' ');
    place == Place::Comment || line.trim_ascii_end().len() <= limit
}

/// Changes the case of a letter, which cpp minds and Fortran does not.
fn respell(word: &mut [u8], macros: &HashSet<&[u8]>) -> bool {
    for index in 0..word.len() {
        if word[index].is_ascii_alphabetic() {
            word[index] ^= b'a' ^ b'A';
            if !macros.contains(&*word) {
                return true;
            }
        }
    }
    false
}

fn would_change(file: &Parsed, line: &[u8]) -> Diagnostic {
    let text = file.expansion.text();
    let start = memchr::memmem::find(text, line).unwrap_or(0) as u32;
    let span = file.expansion.locate(TextSpan { start, end: start + 1 });
    Diagnostic::error(Code::CannotLower, span, "cpp would alter a character literal in the output")
        .note(format!("the line is: {}", String::from_utf8_lossy(line.trim_ascii())))
        .help("split the literal with `//` so that each part lies on one line")
}
