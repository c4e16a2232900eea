//! Why a statement does not parse. The first parse keeps no account, for speed; a second one does.

use std::char::REPLACEMENT_CHARACTER;
use std::ops::Range;

use fpp_units_diagnostics::Code;

use super::lookahead::word_length;
use crate::scan::{Cooked, Flaw};
use crate::{TextSpan, limits};

/// More alternatives than this explain nothing.
const MOST_SHOWN: usize = 5;
const LONGEST_QUOTED: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    Token(&'static str),
    Thing(&'static str),
}

pub(crate) struct Failure {
    pub code: Code,
    pub span: TextSpan,
    pub reason: String,
}

#[derive(Default)]
pub(super) struct Trace {
    pub furthest: usize,
    expected: Vec<Expected>,
    verdict: Option<Failure>,
    /// The ends of the keywords and labels that run into the next word.
    pub breaks: Vec<usize>,
}

impl Trace {
    pub(super) fn expect(&mut self, at: usize, expected: Expected) {
        if at > self.furthest {
            self.furthest = at;
            self.expected.clear();
        }
        if at == self.furthest && !self.expected.contains(&expected) {
            self.expected.push(expected);
        }
    }

    /// Records a reason that says more than what was expected.
    pub(super) fn conclude(&mut self, failure: Failure) {
        self.verdict.get_or_insert(failure);
    }

    /// Notes that a word was read from `start` on, in place of whatever was tried there before.
    pub(super) fn start_word(&mut self, start: usize) {
        self.breaks.truncate(self.breaks.partition_point(|&end| end <= start));
    }

    pub(super) fn add_break(&mut self, at: usize) {
        self.breaks.insert(self.breaks.partition_point(|&other| other < at), at);
    }

    pub(super) fn into_failure(self, cooked: &Cooked, source: &[u8]) -> Failure {
        if let Some(failure) = self.verdict {
            return failure;
        }
        let rest = &cooked.text[self.furthest..];
        let token = self.furthest..self.furthest + token_length(rest);
        let found = quoted(cooked, source, token.clone());
        let alternatives: Vec<String> = self.expected.iter().map(Expected::to_string).collect();
        let last = cooked.text.len();
        let reason = match (&alternatives[..], found) {
            _ if rest.starts_with(b"^") => "a power is written `**`, not `^`".to_owned(),
            _ if source.get(cooked.span(0..last).range()).is_some_and(has_bare_return) => {
                "a line must end in LF or CRLF, not in CR alone".to_owned()
            }
            ([only], Some(found)) => format!("expected {only}, found {found}"),
            ([only], None) => format!("expected {only} before the end"),
            ([others @ .., last], found) if others.len() < MOST_SHOWN => {
                let ending = found.map_or(" before the end".into(), |it| format!(", found {it}"));
                format!("expected {} or {last}{ending}", others.join(", "))
            }
            (_, Some(found)) => format!("did not expect {found}"),
            (_, None) => "it ends too soon".to_owned(),
        };
        let span = cooked.span(if rest.is_empty() { last - 1..last } else { token });
        Failure { code: Code::Syntax, span, reason }
    }
}

impl std::fmt::Display for Expected {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Expected::Token(token) => write!(f, "`{token}`"),
            Expected::Thing(thing) => f.write_str(thing),
        }
    }
}

fn has_bare_return(text: &[u8]) -> bool {
    text.split(|&byte| byte == b'\n').any(|line| line.trim_ascii_end().contains(&b'\r'))
}

fn token_length(text: &[u8]) -> usize {
    let others = text.iter().take_while(|byte| !byte.is_ascii()).count();
    word_length(text).max(others).max(1).min(text.len())
}

fn quoted(cooked: &Cooked, source: &[u8], token: Range<usize>) -> Option<String> {
    let shown = token.start..token.end.min(token.start + LONGEST_QUOTED);
    let written = cooked.written(source, shown, &[]);
    match written[..] {
        [] => None,
        [byte] if !byte.is_ascii_graphic() => Some(format!("the byte 0x{byte:02X}")),
        _ => {
            let text = String::from_utf8_lossy(&written);
            // Pasted blanks, dashes and quotes look like those of ASCII.
            let foreign = text.chars().find(|&it| !it.is_ascii() && it != REPLACEMENT_CHARACTER);
            let code = foreign.map(|it| format!(" (U+{:04X}, not ASCII)", u32::from(it)));
            Some(format!("`{text}`{}", code.unwrap_or_default()))
        }
    }
}

impl Failure {
    pub(super) fn of_flaw(flaw: Flaw, span: TextSpan) -> Failure {
        let reason = match flaw {
            Flaw::TooLong => {
                let reason = format!("it is longer than {} MB", limits::STATEMENT_BYTES >> 20);
                return Failure { code: Code::LimitExceeded, span, reason };
            }
            Flaw::OpenString => "a string has no closing quote",
            Flaw::ShortHollerith => "a Hollerith constant has fewer characters than its count",
            Flaw::TextInLabelField => "in fixed form, columns 1 to 5 can hold only a label",
            Flaw::LabelOutsideField => "in fixed form, a label must be in columns 1 to 5",
            Flaw::LabelOnContinuation => "columns 1 to 5 of a continuation line must be blank",
            Flaw::NothingToContinue => "it starts on a continuation line",
        };
        Failure { code: Code::Syntax, span, reason: reason.to_owned() }
    }
}
