//! The text of one statement, as the grammar reads it.
//!
//! Outside literals, *cooked* text is in lower case, and has a blank only where free form needs one
//! to keep two tokens apart, or after a label. A Hollerith constant becomes its count, a capital
//! `H` and a quoted string, so that only quotes delimit text.

use std::ops::Range;

use super::line::{MOST_PADDING, count_blanks, is_blank};
use crate::{Form, TextSpan, limits};

/// Why the code of a line ends.
#[derive(Clone, Copy)]
pub(super) enum Stop {
    End,
    Comment(usize),
    Semicolon(usize),
    /// The continuation mark of free form.
    Ampersand(usize),
}

/// A fault in a statement's layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    TooLong,
    OpenString,
    ShortHollerith,
    TextInLabelField,
    LabelOutsideField,
    LabelOnContinuation,
    NothingToContinue,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Code,
    /// With its quote.
    String(u8),
    /// With the number of characters to come.
    Hollerith(usize),
}

pub(crate) struct Cooked {
    pub text: Vec<u8>,
    /// Where each byte came from. One that cooking added has the offset of the byte before it.
    offsets: Vec<u32>,
    pub flaw: Option<Flaw>,
    pub is_free_form: bool,
    pub backslash: bool,
    within: Within,
    /// White space has been passed since the last byte.
    after_blank: bool,
}

/// Marks the bytes in [`FOLDED`] that need more than copying.
const SPECIAL: u8 = 0;

static FOLDED: [u8; 256] = {
    let mut table = [SPECIAL; 256];
    let mut index = 0;
    while index < table.len() {
        let byte = (index as u8).to_ascii_lowercase();
        if !is_blank(byte) && !matches!(byte, b'!' | b';' | b'&' | b'\'' | b'"' | b'h') {
            table[index] = byte;
        }
        index += 1;
    }
    table
};

static WORD_BYTES: [bool; 256] = {
    let mut table = [false; 256];
    let mut index = 0;
    while index < table.len() {
        table[index] = matches!(index as u8, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'$');
        index += 1;
    }
    table
};

/// Whether a cooked byte can be part of a name.
#[inline]
pub(crate) fn is_word_byte(byte: u8) -> bool {
    WORD_BYTES[usize::from(byte)]
}

/// Whether two bytes could be read as one token if nothing stood between them.
#[inline(never)]
fn would_fuse(left: u8, right: u8) -> bool {
    let is_wordlike = |byte| is_word_byte(byte) || matches!(byte, b'.' | b'\'' | b'"');
    let pair = &[left, right];
    is_wordlike(left) && is_wordlike(right.to_ascii_lowercase())
        || matches!(pair, b"**" | b"==" | b"=>" | b"<=" | b">=" | b"/=" | b"::" | b"(/" | b"/)")
}

impl Cooked {
    pub(crate) fn new(form: Form, backslash: bool) -> Cooked {
        Cooked {
            text: Vec::with_capacity(256),
            offsets: Vec::with_capacity(256),
            flaw: None,
            is_free_form: form == Form::Free,
            backslash,
            within: Within::Code,
            after_blank: false,
        }
    }

    /// Cooks a statement whose lines have been joined.
    pub(crate) fn of_line(line: &[u8], form: Form, backslash: bool) -> Cooked {
        let mut cooked = Cooked::new(form, backslash);
        cooked.add(line, 0..line.len());
        // A Hollerith constant may end in blanks that only padding supplied.
        cooked.finish(MOST_PADDING as u32);
        cooked
    }

    /// Cooks part of a comment, where blanks count and there are no literals.
    pub(crate) fn of_comment(source: &[u8], range: Range<usize>) -> Cooked {
        let mut cooked = Cooked::new(Form::Free, false);
        for at in range {
            if is_blank(source[at]) {
                cooked.after_blank = true;
            } else {
                cooked.keep_apart(source[at]);
                cooked.push(source[at].to_ascii_lowercase(), at);
            }
        }
        cooked
    }

    /// The place in the source of a range of the cooked text, which must not be empty itself.
    #[inline]
    pub(crate) fn span(&self, range: Range<usize>) -> TextSpan {
        let end = self.offsets[range.end.max(1) - 1] + 1;
        let start = if range.is_empty() { end } else { self.offsets[range.start] };
        TextSpan { start, end }
    }

    /// The range of the cooked text that came from `span`.
    pub(crate) fn positions(&self, span: TextSpan) -> Range<usize> {
        let position = |offset| self.offsets.partition_point(|&from| from < offset);
        position(span.start)..position(span.end)
    }

    /// A range of the cooked text as `source` spells it, with a blank before each of `breaks`.
    pub(crate) fn written(&self, source: &[u8], range: Range<usize>, breaks: &[usize]) -> Vec<u8> {
        let mut written = Vec::with_capacity(range.len());
        for at in range.clone() {
            let is_first = at == range.start;
            if !is_first && breaks.binary_search(&at).is_ok() {
                written.push(b' ');
            }
            if self.text[at] == b' ' {
                written.push(b' ');
            } else if is_first || self.offsets[at] != self.offsets[at - 1] {
                written.push(source[self.offsets[at] as usize]);
            }
        }
        written
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.offsets.clear();
        self.flaw = None;
        self.within = Within::Code;
        self.after_blank = false;
    }

    pub(super) fn flag(&mut self, flaw: Flaw) {
        self.flaw.get_or_insert(flaw);
    }

    /// Adds the label field of fixed form.
    #[inline]
    pub(super) fn add_label(&mut self, source: &[u8], field: Range<usize>) {
        // gfortran takes a field of zeros for no label.
        if source[field.clone()].iter().all(|&byte| byte == b'0' || is_blank(byte)) {
            return;
        }
        for at in field.filter(|&at| !is_blank(source[at])) {
            if !source[at].is_ascii_digit() {
                self.flag(Flaw::TextInLabelField);
            }
            self.push(source[at].to_ascii_lowercase(), at);
        }
        self.insert(b' ');
    }

    /// Adds the code of one line.
    pub(super) fn add(&mut self, source: &[u8], range: Range<usize>) -> Stop {
        let room = limits::STATEMENT_BYTES.saturating_sub(self.text.len());
        let line = &source[..range.end.min(range.start + room)];
        let mut at = range.start;
        loop {
            if self.within != Within::Code {
                at = self.add_literal(line, at);
                if self.within != Within::Code && at < line.len() {
                    return Stop::Ampersand(at);
                }
            }
            at = self.add_plain(line, at);
            match line.get(at) {
                None => break,
                Some(b'!') => return Stop::Comment(at),
                Some(b';') => return Stop::Semicolon(at),
                Some(b'&') if self.is_free_form && ends_code(&line[at + 1..]) => {
                    return Stop::Ampersand(at);
                }
                Some(&byte) => self.add_special(byte, at),
            }
            at += 1;
        }
        if line.len() == range.end {
            return Stop::End;
        }
        self.flaw = Some(Flaw::TooLong);
        match source[range.clone()].trim_ascii_end() {
            [code @ .., b'&'] if self.is_free_form => Stop::Ampersand(range.start + code.len()),
            _ => Stop::End,
        }
    }

    /// Adds bytes up to one that is special and not a blank, and gives its offset.
    #[inline]
    fn add_plain(&mut self, line: &[u8], mut at: usize) -> usize {
        let fold = |byte: &u8| FOLDED[usize::from(*byte)];
        while let Some(first) = line.get(at) {
            if fold(first) != SPECIAL {
                self.keep_apart(*first);
                for byte in line[at..].iter().map(fold).take_while(|&byte| byte != SPECIAL) {
                    self.push(byte, at);
                    at += 1;
                }
            } else if is_blank(*first) {
                self.after_blank = self.is_free_form;
                at += 1;
                if line.get(at) == Some(&b' ') {
                    at += count_blanks(&line[at..]);
                }
            } else {
                break;
            }
        }
        at
    }

    #[inline(never)]
    fn add_special(&mut self, byte: u8, at: usize) {
        self.keep_apart(byte);
        if byte.eq_ignore_ascii_case(&b'h')
            && let Some(count) = self.hollerith_count()
        {
            self.push(b'H', at);
            self.insert(b'\'');
            self.within = Within::Hollerith(count);
            return;
        }
        if matches!(byte, b'\'' | b'"') {
            self.within = Within::String(byte);
        }
        self.push(byte.to_ascii_lowercase(), at);
    }

    /// Adds bytes up to the end of the open literal, a continuation mark or the end of `line`, and
    /// gives the offset after them.
    #[inline(never)]
    fn add_literal(&mut self, line: &[u8], mut at: usize) -> usize {
        while let Some(&byte) = line.get(at) {
            match self.within {
                Within::Code => break,
                _ if byte == b'&'
                    && self.is_free_form
                    && line[at + 1..].iter().all(|&it| is_blank(it)) =>
                {
                    break;
                }
                Within::String(quote) => {
                    self.push(byte, at);
                    if byte == quote {
                        self.within = Within::Code;
                    }
                }
                Within::Hollerith(count) => {
                    self.push(byte, at);
                    if byte == b'\'' {
                        self.insert(byte);
                    }
                    self.count_down(count - 1);
                }
            }
            at += 1;
        }
        at
    }

    fn count_down(&mut self, left: usize) {
        self.within = Within::Hollerith(left);
        if left == 0 {
            self.insert(b'\'');
            self.within = Within::Code;
        }
    }

    /// The count of the Hollerith constant that an `H` would start here.
    fn hollerith_count(&self) -> Option<usize> {
        let digits = self.text.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
        if digits == 0 {
            return None;
        }
        let (before, count) = self.text.split_at(self.text.len() - digits);
        let label = before.iter().take(6).take_while(|byte| matches!(byte, b'0'..=b'9' | b' '));
        let is_hollerith = match before[label.count()..].trim_ascii_end() {
            [.., b'(' | b')' | b'[' | b',' | b'/' | b'=' | b'+' | b'-' | b'.' | b'<' | b'>'] => {
                true
            }
            // Not in `REAL*8 H`.
            [start @ .., b'*'] => start.len() > 32 || !start.iter().all(u8::is_ascii_lowercase),
            start => start.starts_with(b"format("),
        };
        let count = str::from_utf8(count).ok()?.parse().ok()?;
        (is_hollerith && count > 0).then_some(count)
    }

    /// Between two lines of free form: without a leading `&`, tokens end with the line. Gives the
    /// number of blanks that this amounts to.
    pub(super) fn separate_unless(&mut self, joined: bool) -> u32 {
        let separates = !joined && self.within == Within::Code;
        self.after_blank |= separates;
        u32::from(separates)
    }

    /// Fills an open literal with the blanks that a short line of fixed form is taken to have.
    /// Gives the number used.
    pub(super) fn pad(&mut self, padding: u32) -> u32 {
        let blanks = match self.within {
            _ if self.text.len() >= limits::STATEMENT_BYTES => 0,
            Within::Code => 0,
            Within::String(_) => padding as usize,
            Within::Hollerith(count) => count.min(padding as usize),
        };
        (0..blanks).for_each(|_| self.insert(b' '));
        if let Within::Hollerith(count) = self.within {
            self.count_down(count - blanks);
        }
        blanks as u32
    }

    pub(super) fn finish(&mut self, padding: u32) {
        if let Within::Hollerith(_) = self.within {
            self.pad(padding);
        }
        match self.within {
            Within::Code => {}
            Within::String(_) => self.flag(Flaw::OpenString),
            Within::Hollerith(_) => self.flag(Flaw::ShortHollerith),
        }
    }

    #[inline]
    fn keep_apart(&mut self, next: u8) {
        if std::mem::take(&mut self.after_blank)
            && self.text.last().is_some_and(|&last| would_fuse(last, next))
        {
            self.insert(b' ');
        }
    }

    #[inline]
    fn push(&mut self, byte: u8, offset: usize) {
        self.text.push(byte);
        self.offsets.push(offset as u32);
    }

    /// Adds a byte that is not in the source, unless it would be the first.
    fn insert(&mut self, byte: u8) {
        if let Some(&offset) = self.offsets.last() {
            self.push(byte, offset as usize);
        }
    }
}

fn ends_code(rest: &[u8]) -> bool {
    matches!(rest[count_blanks(rest)..], [] | [b'!', ..])
}
