//! The parts of one physical line.

use std::ops::Range;

use fpp_units_parser::{Form, TextSpan};

use super::{FIXED_MARGIN, indentation, is_blank};

pub(crate) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(crate) fn line_start(text: &[u8], offset: usize) -> usize {
    memchr::memrchr(b'\n', &text[..offset]).map_or(0, |newline| newline + 1)
}

/// Just past the newline.
pub(crate) fn line_end(text: &[u8], offset: usize) -> usize {
    memchr::memchr(b'\n', &text[offset..]).map_or(text.len(), |newline| offset + newline + 1)
}

/// Each with its line end.
pub(crate) fn lines_of(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || text.split_off(..line_end(text, 0)).filter(|line| !line.is_empty()))
}

/// A line that is part of a statement. Its ranges and columns index `bytes`.
#[derive(Clone, Debug)]
pub(crate) struct Line<'a> {
    /// Without a byte-order mark and the line end.
    pub bytes: &'a [u8],
    pub ending: &'a [u8],
    /// From `bytes` to the end of `ending`, in the expanded text.
    pub place: Range<usize>,
    /// `!$`, or the `D` of a debugging line. It is empty if the line is unconditional.
    pub sentinel: Range<usize>,
    /// The mark at the start of a continuation line.
    pub mark: Option<usize>,
    /// The code and semicolons; in free form also the labels and the indentation.
    pub body: Range<usize>,
    /// In free form, an ampersand follows the body.
    pub is_continued: bool,
    /// Where the comment or the ignored columns start, or else the line ends.
    pub tail: usize,
    pub has_comment: bool,
}

impl<'a> Line<'a> {
    /// Reads the line at `place`, unless it has no part in a statement. `code` is the code that
    /// the parser found there and later.
    pub(super) fn read(
        text: &'a [u8],
        mut place: Range<usize>,
        form: Form,
        code: &[TextSpan],
    ) -> Option<Line<'a>> {
        if text[place.clone()].starts_with(BYTE_ORDER_MARK) {
            place.start += BYTE_ORDER_MARK.len();
        }
        let (bytes, ending) = Line::split_ending(&text[place.clone()]);
        let here = &code[..code.partition_point(|span| (span.start as usize) < place.end)];
        let column = |offset: u32| (offset as usize).saturating_sub(place.start).min(bytes.len());
        let code = here
            .first()
            .zip(here.last())
            .map(|(first, last)| column(first.start)..column(last.end));
        let mut line = Line {
            bytes,
            ending,
            place,
            sentinel: 0..0,
            mark: None,
            body: 0..bytes.len(),
            is_continued: false,
            tail: bytes.len(),
            has_comment: false,
        };
        match form {
            Form::Free => line.read_free_margin(code.as_ref())?,
            Form::Fixed { line_length } => line.read_fixed_margin(code.as_ref(), line_length)?,
        }
        line.read_tail(form, code.as_ref().map_or(0, |code| code.end));
        (code.is_some() || line.is_punctuation()).then_some(line)
    }

    pub(crate) fn split_ending(line: &[u8]) -> (&[u8], &[u8]) {
        let bytes = line.strip_suffix(b"\n").unwrap_or(line);
        line.split_at(bytes.strip_suffix(b"\r").unwrap_or(bytes).len())
    }

    pub(super) fn sentinel(&self) -> &'a [u8] {
        &self.bytes[self.sentinel.clone()]
    }

    pub(super) fn is_conditional(&self) -> bool {
        !self.sentinel.is_empty()
    }

    /// The label field of fixed form.
    pub(super) fn label_field(&self) -> Range<usize> {
        self.sentinel.end
            ..self.mark.unwrap_or(self.body.start).min(FIXED_MARGIN - 1).max(self.sentinel.end)
    }

    pub(super) fn indentation(&self) -> &'a [u8] {
        indentation(&self.bytes[self.body.clone()])
    }

    fn read_free_margin(&mut self, code: Option<&Range<usize>>) -> Option<()> {
        let mut column = indentation(self.bytes).len();
        if self.bytes[column..].starts_with(b"!$") {
            self.sentinel = column..column + 2;
            self.body.start = column + 2;
            column = self.body.start + indentation(&self.bytes[self.body.start..]).len();
        }
        if *self.bytes.get(column)? == b'&' && code.is_none_or(|code| column < code.start) {
            self.mark = Some(column);
            self.body.start = column + 1;
        }
        Some(())
    }

    fn read_fixed_margin(
        &mut self,
        code: Option<&Range<usize>>,
        length: Option<u32>,
    ) -> Option<()> {
        match self.bytes {
            [b'!' | b'c' | b'C' | b'*', b'$', ..] if code.is_some() => self.sentinel = 0..2,
            [b'd' | b'D', ..] if code.is_some() => self.sentinel = 0..1,
            _ => {}
        }
        let margin = &self.bytes[..self.bytes.len().min(FIXED_MARGIN)];
        (self.mark, self.body.start) = match memchr::memchr(b'\t', margin) {
            _ if margin.starts_with(b"&") => (Some(0), 1),
            Some(tab) if matches!(self.bytes.get(tab + 1), Some(b'1'..=b'9')) => {
                (Some(tab + 1), tab + 2)
            }
            Some(tab) => (None, tab + 1),
            None if matches!(margin.get(FIXED_MARGIN - 1), None | Some(b' ' | b'0')) => {
                (None, margin.len())
            }
            None => (Some(FIXED_MARGIN - 1), FIXED_MARGIN),
        };
        let room =
            length.map_or(usize::MAX, |length| (length as usize).saturating_sub(FIXED_MARGIN));
        let end = self.body.start.saturating_add(room).max(code.map_or(0, |code| code.end));
        self.body.end = self.body.end.min(end);
        let label = &self.bytes[self.label_field()];
        (code.is_some()
            || label.iter().all(|byte| byte.is_ascii_digit() || byte.is_ascii_whitespace()))
        .then_some(())
    }

    /// No string follows the code, so that the first `!` there starts the comment.
    fn read_tail(&mut self, form: Form, code_end: usize) {
        let after_code = code_end.clamp(self.body.start, self.body.end);
        if let Some(comment) = memchr::memchr(b'!', &self.bytes[after_code..self.body.end]) {
            self.body.end = after_code + comment;
            self.has_comment = true;
        }
        self.tail = self.body.end;
        let rest = self.bytes[after_code..self.body.end].trim_ascii_end();
        if form == Form::Free && rest.ends_with(b"&") {
            self.body.end = after_code + rest.len() - 1;
            self.is_continued = true;
        }
    }

    /// Whether a line without code holds only a label, semicolons or continuation marks.
    fn is_punctuation(&self) -> bool {
        let body = &self.bytes[self.body.clone()];
        let is_empty = is_blank(&self.bytes[self.sentinel.end..self.body.end]);
        !is_empty
            && body
                .iter()
                .all(|&byte| byte.is_ascii_digit() || byte.is_ascii_whitespace() || byte == b';')
    }
}
