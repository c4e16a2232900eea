//! Writes code within the line length, with continuation lines where it takes more than one.
//!
//! Both forms allow a break between any two characters: free form with an ampersand on either
//! side, fixed form at the last column. That is the last resort, and the only break that is ever
//! made within a literal.

use super::{FIXED_MARGIN, Layout, Literals, indentation, is_blank, is_word_byte, pad};

/// How much deeper than its statement a continuation line is indented.
const CONTINUATION_INDENT: usize = 4;

/// The width of a generated comment in a form that has no line length.
const MAX_COMMENT_WIDTH: usize = 132;

pub(crate) struct Writer<'a> {
    pub out: &'a mut Vec<u8>,
    pub layout: Layout,
    /// It starts each new line.
    pub sentinel: &'a [u8],
    /// The indentation of the statement.
    pub indent: &'a [u8],
    /// The columns filled on the current line.
    pub column: usize,
    /// How many continuation lines were added.
    pub continuations: usize,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(out: &'a mut Vec<u8>, layout: Layout) -> Writer<'a> {
        Writer { out, layout, sentinel: b"", indent: b"", column: 0, continuations: 0 }
    }

    pub(super) fn write(&mut self, text: &[u8]) {
        self.out.extend_from_slice(text);
        self.column += text.len();
    }

    pub(super) fn pad_to(&mut self, column: usize) {
        pad(self.out, column.saturating_sub(self.column));
        self.column = self.column.max(column);
    }

    pub(super) fn end_line(&mut self) {
        self.out.extend_from_slice(self.layout.ending);
        self.column = 0;
    }

    /// Writes a statement on lines of its own.
    pub(crate) fn statement(&mut self, text: &[u8]) {
        let code = self.start_statement(text);
        self.fill(code, 0, false);
        self.end_line();
    }

    /// Writes a comment on lines of its own. `text` follows the `!`.
    pub(super) fn comment(&mut self, mut text: &[u8]) {
        loop {
            if self.layout.is_free() {
                self.write(self.indent_within_reason());
            }
            self.write(b"!");
            let room = self.layout.limit.min(MAX_COMMENT_WIDTH).saturating_sub(self.column);
            let blank = text.get(..=room).and_then(|start| memchr::memrchr(b' ', start));
            let (line, rest) = text.split_at(blank.filter(|&at| at > 0).unwrap_or(text.len()));
            self.write(line);
            self.end_line();
            if is_blank(rest) {
                return;
            }
            text = rest;
        }
    }

    /// Writes the margin, label and indentation of a new statement, and gives the rest of it.
    pub(super) fn start_statement<'t>(&mut self, text: &'t [u8]) -> &'t [u8] {
        let (own_indent, mut code) = text.split_at(indentation(text).len());
        self.write(self.sentinel);
        if !self.layout.is_free() {
            let (label, rest) =
                code.split_at(code.iter().take_while(|byte| byte.is_ascii_digit()).count());
            self.pad_to((FIXED_MARGIN - 1).saturating_sub(label.len()));
            self.write(label);
            self.pad_to(FIXED_MARGIN);
            code = rest.trim_ascii_start();
        } else if !self.sentinel.is_empty() && self.indent.is_empty() {
            self.write(b" ");
        }
        self.write(self.indent_within_reason());
        self.pad_to((self.column + own_indent.len()).min(self.layout.limit / 2));
        code
    }

    /// Ends the line and starts one that continues it. `indent` must be 0 within a token.
    pub(super) fn continue_line(&mut self, indent: usize) {
        self.continuations += 1;
        if self.layout.is_free() {
            self.write(b"&");
        }
        self.end_line();
        self.write(self.sentinel);
        if self.layout.is_free() {
            self.pad_to(self.sentinel.len() + indent.max(usize::from(!self.sentinel.is_empty())));
            self.write(b"&");
        } else {
            self.pad_to(FIXED_MARGIN - 1);
            self.write(b"&");
            self.pad_to(FIXED_MARGIN + indent);
        }
    }

    /// Writes `code`, of which the part before `known_from` may lie in a literal. `reserve` keeps
    /// room for an ampersand after it.
    pub(super) fn fill(&mut self, code: &[u8], known_from: usize, reserve: bool) {
        let fits = |writer: &Self, length: usize| {
            writer.column + length + usize::from(reserve) <= writer.layout.limit
        };
        if fits(self, code.len()) {
            return self.write(code);
        }
        let breaks = break_qualities(code, known_from);
        let mut start = 0;
        while !fits(self, code.len() - start) {
            let room =
                self.layout.limit.saturating_sub(self.column + usize::from(self.layout.is_free()));
            let last = (start + room).min(code.len() - 1).max(start + 1);
            let first =
                (start + indentation(&code[start..]).len() + 1).max(last - (last - start) * 3 / 4);
            let nearby = (last - (last - start) / 4).max(first);
            let end = (nearby..=last).rfind(|&end| breaks[end] == Break::Good);
            let end = end.or_else(|| (first..=last).rfind(|&end| breaks[end] != Break::Bad));
            let piece = &code[start..end.unwrap_or(last)];
            let blanks_count = self.layout.is_free() || end.is_none();
            self.write(if blanks_count { piece } else { piece.trim_ascii_end() });
            let indent = self.indent_within_reason().len() + CONTINUATION_INDENT;
            self.continue_line(if end.is_some() { indent.min(self.layout.limit / 3) } else { 0 });
            start = end.unwrap_or(last);
        }
        self.write(&code[start..]);
    }

    fn indent_within_reason(&self) -> &'a [u8] {
        &self.indent[..self.indent.len().min(self.layout.limit / 4)]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Break {
    /// Within a token, or perhaps a literal.
    Bad,
    Fair,
    /// Between two items or terms.
    Good,
}

/// How good a break before each byte would be, and one at the end.
fn break_qualities(code: &[u8], known_from: usize) -> Vec<Break> {
    let mut breaks = vec![Break::Bad; code.len() + 1];
    let mut literals = Literals::default();
    for (at, pair) in code.windows(2).enumerate().skip(known_from) {
        literals.step(pair[0]);
        let starts_operand = is_word_byte(pair[1]) || matches!(pair[1], b'(' | b'\'' | b'"');
        breaks[at + 1] = match pair {
            _ if literals.is_inside() || pair[1].is_ascii_whitespace() => Break::Bad,
            [b',' | b' ' | b'\t', _] | [b')', b'+' | b'-'] => Break::Good,
            [b'(' | b'*' | b'/' | b'=' | b'[', _] if starts_operand => Break::Fair,
            [b')', _] => Break::Fair,
            _ => Break::Bad,
        };
    }
    breaks
}
