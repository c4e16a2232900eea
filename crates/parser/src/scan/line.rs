//! What one line is, in each source form.

use std::ops::Range;

use crate::{Form, Options, TextSpan};

/// The columns before the statement field of fixed form.
const MARGIN: usize = 6;
/// A literal is padded with at most this many blanks, however long lines are said to be.
pub(super) const MOST_PADDING: usize = 1024;

pub(super) enum LineKind {
    Code(Line),
    /// With the offset of its comment character.
    Comment(usize),
    /// A blank line, a line marker, or a directive that no cpp has read.
    Empty,
}

#[derive(Clone, Copy)]
pub(super) struct Line {
    /// The label field of fixed form.
    pub label: TextSpan,
    /// The statement field, without any sentinel or leading continuation mark.
    pub start: usize,
    pub end: usize,
    /// Where the next line starts.
    pub next: usize,
    /// The columns by which a fixed-form line falls short.
    pub padding: u32,
    /// It has a mark in column 6, or a leading `&`.
    pub continues: bool,
    /// It stands behind an OpenMP sentinel.
    pub conditional: bool,
}

impl Line {
    pub(super) fn rest_from(&self, start: usize) -> Line {
        Line { label: TextSpan::default(), start, continues: false, ..*self }
    }
}

/// Compilers also pass over form feeds, stray carriage returns, NULs and DOS's end-of-file mark.
pub(super) const fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | 0x0C | 0 | 0x1A)
}

#[inline]
pub(super) fn count_blanks(text: &[u8]) -> usize {
    const SPACES: u64 = u64::from_le_bytes([b' '; 8]);
    let mut count = 0;
    // Indentation is much of a source, so pass it a word at a time.
    while let Some(&word) = text[count..].first_chunk() {
        let spaces = (u64::from_le_bytes(word) ^ SPACES).trailing_zeros() / 8;
        count += spaces as usize;
        if spaces < 8 {
            break;
        }
    }
    count + text[count..].iter().take_while(|&&byte| is_blank(byte)).count()
}

/// `whole` is a line of `text` with its line end.
#[inline]
pub(super) fn classify(text: &[u8], whole: Range<usize>, options: &Options) -> LineKind {
    let (start, next) = (whole.start, whole.end);
    let bytes = match &text[whole] {
        [b'#', ..] => return LineKind::Empty,
        [bytes @ .., b'\r', b'\n'] | [bytes @ .., b'\n'] | bytes => bytes,
    };
    let line = Line {
        label: TextSpan::default(),
        start,
        end: start + bytes.len(),
        next,
        padding: 0,
        continues: false,
        conditional: false,
    };
    match options.form {
        Form::Free => free(bytes, line),
        Form::Fixed { line_length } => fixed(bytes, line, line_length, options.debug_lines_as_code),
    }
}

#[inline]
fn free(bytes: &[u8], mut line: Line) -> LineKind {
    let mut at = count_blanks(bytes);
    if let [b'!', b'$', b' ' | b'\t' | b'&', ..] = bytes[at..] {
        line.conditional = true;
        at += 2 + count_blanks(&bytes[at + 2..]);
    }
    match bytes.get(at) {
        None => LineKind::Empty,
        Some(b'!') => LineKind::Comment(line.start + at),
        Some(&first) => {
            line.continues = first == b'&';
            line.start += at + usize::from(line.continues);
            LineKind::Code(line)
        }
    }
}

#[inline]
fn fixed(bytes: &[u8], mut line: Line, length: Option<u32>, debug_is_code: bool) -> LineKind {
    let label_start = match bytes {
        [b'c' | b'C' | b'*' | b'!', b'$', rest @ ..] if is_label_field(rest) => {
            line.conditional = true;
            2
        }
        [b'd' | b'D', ..] if debug_is_code => 1,
        [b'c' | b'C' | b'*' | b'!', ..] => return LineKind::Comment(line.start),
        [b'd' | b'D', ..] => return LineKind::Empty,
        _ => 0,
    };
    let (label_end, code_start, continues) = margin(bytes);
    let width = length.map(|length| (length as usize).saturating_sub(MARGIN));
    let code_end = width.map_or(bytes.len(), |width| bytes.len().min(code_start + width));
    let first = label_start + count_blanks(&bytes[label_start..]);
    let is_mark = continues && first + 1 == code_start;
    if bytes.get(first) == Some(&b'!') && !is_mark {
        return LineKind::Comment(line.start + first);
    }
    if first >= code_end {
        return LineKind::Empty;
    }
    let padding = width.map_or(0, |width| width - (code_end - code_start));
    LineKind::Code(Line {
        label: TextSpan::new(line.start + label_start..line.start + label_end),
        start: line.start + code_start,
        end: line.start + code_end,
        padding: padding.min(MOST_PADDING) as u32,
        continues,
        ..line
    })
}

/// Whether columns 3 to 5, after a sentinel, could hold a label.
fn is_label_field(rest: &[u8]) -> bool {
    let mut field = rest.iter().take(3).take_while(|&&byte| byte != b'\t');
    field.all(|&byte| byte == b' ' || byte.is_ascii_digit())
}

/// Where the label field ends, where the statement field starts, and whether the line continues.
fn margin(bytes: &[u8]) -> (usize, usize, bool) {
    if let Some(tab) = bytes.iter().take(MARGIN).position(|&byte| byte == b'\t') {
        let continues = matches!(bytes.get(tab + 1), Some(b'1'..=b'9'));
        return (tab, tab + 1 + usize::from(continues), continues);
    }
    match bytes.get(MARGIN - 1) {
        Some(&mark) => (MARGIN - 1, MARGIN, mark != b'0' && !is_blank(mark)),
        None => (bytes.len(), bytes.len(), false),
    }
}
