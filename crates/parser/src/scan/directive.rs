//! OpenMP and OpenACC directives. They are not parsed, only searched for references.

use std::ops::Range;

use super::cook::{Cooked, is_word_byte};
use super::line::count_blanks;
use crate::tree::{Designation, DesignationKind, Operator};
use crate::{Form, Name, TextSpan};

/// The length of `!$omp` and of `!$acc`.
const SENTINEL: usize = 5;

/// What follows the sentinel, if `comment` is a line of a directive.
#[inline]
pub(super) fn after_sentinel(text: &[u8], comment: Range<usize>, form: Form) -> Option<TextSpan> {
    let [_, b'$', word @ ..] = text[comment.clone()].first_chunk::<SENTINEL>()? else {
        return None;
    };
    let written = text[comment.clone()].trim_ascii_end().len();
    let length = match form {
        Form::Fixed { line_length: Some(limit) } => written.min(limit as usize),
        _ => written,
    };
    (word.eq_ignore_ascii_case(b"omp") || word.eq_ignore_ascii_case(b"acc"))
        .then(|| TextSpan::new(comment.start + SENTINEL..comment.start + length.max(SENTINEL)))
}

/// The references within parentheses, which leaves out the names of the clauses themselves.
pub(crate) fn clause_references(text: &[u8], lines: &[TextSpan], form: Form) -> Vec<Designation> {
    let cooked = joined(text, lines, form);
    let (mut references, mut depth, mut at) = (Vec::new(), 0usize, 0);
    while let Some(&byte) = cooked.text.get(at) {
        let rest = &cooked.text[at..];
        let length = match byte {
            b'\'' | b'"' => 2 + rest[1..].iter().take_while(|&&it| it != byte).count(),
            _ => rest.iter().take_while(|&&it| is_word_byte(it)).count().max(1),
        };
        depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
        if depth > 0
            && byte.is_ascii_lowercase()
            && let Some(kind) = reference(&cooked.text, at..at + length)
        {
            references.push(Designation { kind, span: cooked.span(at..at + length) });
        }
        at += length;
    }
    references
}

fn reference(text: &[u8], word: Range<usize>) -> Option<DesignationKind> {
    let name = || Name::from_lower_case(&text[word.clone()]);
    match (text[..word.start].last()?, text.get(word.end)?) {
        (b'%', _) => None,
        (b'.', b'.') => Some(DesignationKind::Operator(Operator::Defined(name()))),
        (_, b'(') => Some(DesignationKind::Name(name())),
        _ => None,
    }
}

fn joined(text: &[u8], lines: &[TextSpan], form: Form) -> Cooked {
    let mut cooked = Cooked::new(form, false);
    for line in lines {
        let bytes = &text[line.range()];
        let blanks = count_blanks(bytes);
        // What is skipped is the continuation mark, or its column.
        let skipped = match form {
            Form::Free if bytes.get(blanks) == Some(&b'&') => blanks + 1,
            Form::Free => 0,
            Form::Fixed { .. } => bytes.len().min(1),
        };
        cooked.add(text, line.range().start + skipped..line.range().end);
    }
    cooked
}
