//! Recognises INCLUDE lines, which are not statements.

use std::ops::Range;

use super::line::{Line, LineKind, classify, count_blanks};
use crate::expansion::text_start;
use crate::{Form, Options, TextSpan};

pub(crate) struct IncludeLine {
    /// With its line end.
    pub whole: Range<usize>,
    /// From the keyword to the closing quote.
    pub code: TextSpan,
    pub name: Vec<u8>,
    pub conditional: bool,
}

pub(crate) fn include_lines(text: &[u8], options: &Options) -> Vec<IncludeLine> {
    let mut lines = Vec::new();
    let mut from = text_start(text);
    // Only a line whose first quote follows the keyword's last letter can be one.
    while let Some(quote) = memchr::memchr2(b'\'', b'"', &text[from..]).map(|at| from + at) {
        let end = memchr::memchr(b'\n', &text[quote..]).map_or(text.len(), |at| quote + at + 1);
        if let [before @ .., b'e' | b'E'] = text[from..quote].trim_ascii_end() {
            let start = memchr::memrchr(b'\n', before).map_or(from, |at| from + at + 1);
            if let LineKind::Code(line) = classify(text, start..end, options)
                && let Some((code, name)) = parse(text, &line, options.form)
            {
                let (name, conditional) = (name.to_vec(), line.conditional);
                lines.push(IncludeLine { whole: start..end, code, name, conditional });
            }
        }
        from = end;
    }
    lines
}

#[inline]
pub(super) fn is_include(text: &[u8], line: &Line, form: Form) -> bool {
    // Every line is asked, and in free form its first letter is at hand.
    let may_be = form != Form::Free || matches!(text.get(line.start), Some(b'i' | b'I'));
    may_be && parse(text, line, form).is_some()
}

fn parse<'t>(text: &'t [u8], line: &Line, form: Form) -> Option<(TextSpan, &'t [u8])> {
    let skip_blanks = |rest: &'t [u8]| &rest[count_blanks(rest)..];
    // gfortran takes the keyword in the margin of fixed form too.
    let has_margin = line.label.start < line.label.end;
    let start = if has_margin { line.label.start as usize } else { line.start };
    let mut rest = skip_blanks(&text[start..line.end]);
    let start = line.end - rest.len();
    if line.continues && !has_margin {
        return None;
    }
    for letter in b"include" {
        rest = rest.split_first().filter(|(byte, _)| byte.to_ascii_lowercase() == *letter)?.1;
        if form != Form::Free {
            rest = skip_blanks(rest);
        }
    }
    let [quote @ (b'\'' | b'"'), rest @ ..] = skip_blanks(rest) else { return None };
    let (name, rest) = rest.split_at(memchr::memchr(*quote, rest)?);
    let code = TextSpan::new(start..line.end - rest.len() + 1);
    matches!(skip_blanks(&rest[1..]), [] | [b'!', ..]).then_some((code, name))
}
