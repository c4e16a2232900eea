//! Applies edits to the body of one physical line.

use std::ops::Range;

use super::{Line, Spacing, append_tokens, indentation, pad};

/// Text in place of a range of one line.
#[derive(Clone, Debug)]
pub(crate) struct Splice<'a> {
    pub range: Range<usize>,
    pub text: &'a [u8],
}

/// The body of a line after its edits.
#[derive(Debug)]
pub(super) struct Body {
    pub text: Vec<u8>,
    /// Where the first edit is. No literal runs across it.
    pub first_edit: usize,
    /// The length of the end that no edit has touched.
    pub untouched_end: usize,
}

impl Body {
    pub(super) fn new(line: &Line, splices: &[Splice], spacing: Spacing) -> Body {
        let mut text = Vec::with_capacity(line.body.len() + 32);
        let untouched_end =
            apply(&mut text, &line.bytes[..line.body.end], line.body.start, splices, spacing);
        let first_edit = splices
            .first()
            .map_or(text.len(), |first| first.range.start.saturating_sub(line.body.start));
        Body { text, first_edit, untouched_end }
    }
}

/// Appends `line` from the column `start` on, with its splices. Gives the length of the end that
/// they have not touched.
pub(super) fn apply(
    out: &mut Vec<u8>,
    line: &[u8],
    start: usize,
    splices: &[Splice],
    spacing: Spacing,
) -> usize {
    let (base, mut done) = (out.len(), start);
    for splice in splices {
        let from = splice.range.start.clamp(done, line.len());
        append_tokens(out, &line[done..from]);
        done = splice.range.end.clamp(from, line.len());
        if spacing == Spacing::CloseUp {
            append_tokens(out, splice.text);
            if splice.text.is_empty() && out.last().is_none_or(u8::is_ascii_whitespace) {
                done += indentation(&line[done..]).len();
            }
            continue;
        }
        let blanks = (done - start).saturating_sub(out.len() - base + splice.text.len());
        let blanks_before = if splice.text.ends_with(b"(") { blanks } else { 0 };
        pad(out, blanks_before);
        append_tokens(out, splice.text);
        pad(out, blanks - blanks_before);
    }
    append_tokens(out, &line[done..]);
    line.len() - done
}
