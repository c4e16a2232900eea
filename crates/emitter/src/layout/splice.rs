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
        let mut done = line.body.start;
        for splice in splices {
            let start = splice.range.start.clamp(done, line.body.end);
            append_tokens(&mut text, &line.bytes[done..start]);
            done = splice.range.end.clamp(start, line.body.end);
            if spacing == Spacing::CloseUp {
                append_tokens(&mut text, splice.text);
                if splice.text.is_empty() && text.last().is_none_or(u8::is_ascii_whitespace) {
                    done += indentation(&line.bytes[done..line.body.end]).len();
                }
                continue;
            }
            let blanks = (done - line.body.start).saturating_sub(text.len() + splice.text.len());
            let blanks_before = if splice.text.ends_with(b"(") { blanks } else { 0 };
            pad(&mut text, blanks_before);
            append_tokens(&mut text, splice.text);
            pad(&mut text, blanks - blanks_before);
        }
        append_tokens(&mut text, &line.bytes[done..line.body.end]);
        let first_edit = splices
            .first()
            .map_or(text.len(), |first| first.range.start.saturating_sub(line.body.start));
        Body { text, first_edit, untouched_end: line.body.end - done }
    }
}
