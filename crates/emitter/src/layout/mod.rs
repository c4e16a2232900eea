//! Turns edits into lines of the source's own form.

mod direct;
mod line;
mod literals;
mod logical;
mod module;
mod rows;
mod splice;
mod writer;

use std::ops::Range;

use fpp_units_parser::Form;

pub(crate) use line::{BYTE_ORDER_MARK, Line, line_end, line_start, lines_of};
pub(crate) use literals::{Literals, Place, Scanner, squeezed};
pub(crate) use logical::lay_out;
pub(crate) use module::write_free_text;
pub(crate) use rows::EditedLine;
use splice::Splice;
pub(crate) use writer::Writer;

/// The longest free-form line of the standards before Fortran 2023.
const FREE_LINE_LENGTH: u32 = 132;

/// The columns of fixed form that precede the code.
const FIXED_MARGIN: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// What is removed leaves blanks, so that the compiler's columns are the user's.
    KeepColumns,
    CloseUp,
}

/// The text that the lines are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Basis {
    Expanded,
    /// The files as they were read, with their macros.
    AsWritten,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Layout {
    pub form: Form,
    /// The last column that code may reach.
    pub limit: usize,
    /// The line end for new lines.
    pub ending: &'static [u8],
}

impl Layout {
    pub(crate) fn new(form: Form, text: &[u8], free_line_length: Option<u32>) -> Layout {
        let limit = match form {
            Form::Free => Some(free_line_length.unwrap_or(u32::MAX).min(FREE_LINE_LENGTH)),
            Form::Fixed { line_length } => line_length,
        };
        let limit = limit.map_or(usize::MAX, |limit| (limit as usize).max(2 * FIXED_MARGIN));
        let is_crlf = text[..line_end(text, 0)].ends_with(b"\r\n");
        Layout { form, limit, ending: if is_crlf { b"\r\n" } else { b"\n" } }
    }

    pub(crate) fn is_free(&self) -> bool {
        self.form == Form::Free
    }
}

/// The new text of one line: no line, one or several.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    /// The line in the expanded text, with its end.
    pub old: Range<usize>,
    /// A range of [`Changes::text`].
    pub new: Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Changes {
    /// In order.
    pub lines: Vec<Change>,
    pub text: Vec<u8>,
}

pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$')
}

/// Appends text that starts with a whole token, so that it does not run into the one before.
pub(crate) fn append_tokens(text: &mut Vec<u8>, tokens: &[u8]) {
    if tokens.first().is_some_and(|&first| is_word_byte(first))
        && text.last().is_some_and(|&last| is_word_byte(last))
    {
        text.push(b' ');
    }
    text.extend_from_slice(tokens);
}

pub(crate) fn is_blank(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_whitespace)
}

fn indentation(text: &[u8]) -> &[u8] {
    &text[..text.len() - text.trim_ascii_start().len()]
}

fn pad(text: &mut Vec<u8>, blanks: usize) {
    text.resize(text.len() + blanks, b' ');
}
