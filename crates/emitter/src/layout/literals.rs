//! Tells code from character literals and comments, in text that the parser has not seen.

use fpp_units_parser::Form;

use super::{FIXED_MARGIN, is_word_byte};

/// Follows the literals of a statement byte by byte. It errs towards being inside one: after what
/// may be a Hollerith or a backslash escape, all the rest counts as a literal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Literals {
    quote: Option<u8>,
    is_lost: bool,
    previous: Previous,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Previous {
    #[default]
    Punctuation,
    Count,
    Word,
}

impl Literals {
    pub(crate) fn after(text: &[u8]) -> Literals {
        let mut literals = Literals::default();
        text.iter().for_each(|&byte| literals.step(byte));
        literals
    }

    pub(crate) fn is_inside(&self) -> bool {
        self.quote.is_some() || self.is_lost
    }

    pub(crate) fn step(&mut self, byte: u8) {
        if let Some(quote) = self.quote {
            self.is_lost |= byte == b'\\';
            self.quote = (byte != quote).then_some(quote);
            return;
        }
        self.is_lost |= self.previous == Previous::Count && matches!(byte, b'h' | b'H');
        self.quote = matches!(byte, b'\'' | b'"').then_some(byte);
        self.previous = match (byte, self.previous) {
            (b' ' | b'\t', Previous::Count) => Previous::Count,
            // A count may follow a descriptor of a format without a comma, as in `1X5HTITLE`.
            (b'x' | b'X', Previous::Count) => Previous::Punctuation,
            (b'0'..=b'9', Previous::Punctuation | Previous::Count) => Previous::Count,
            _ if is_word_byte(byte) => Previous::Word,
            _ => Previous::Punctuation,
        };
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Code,
    Literal,
    Comment,
}

/// Follows the literals of a whole text line by line.
#[derive(Debug)]
pub(crate) struct Scanner {
    form: Form,
    literals: Literals,
    is_continued: bool,
}

impl Scanner {
    pub(crate) fn new(form: Form) -> Scanner {
        Scanner { form, literals: Literals::default(), is_continued: false }
    }

    /// Whether the last line of free-form code ended with an ampersand.
    pub(crate) fn is_continued(&self) -> bool {
        self.is_continued
    }

    /// Passes over the next line of free form, which has no line end.
    pub(crate) fn skip(&mut self, line: &[u8]) {
        if self.is_continued || line.contains(&b'&') {
            self.places(line);
        }
    }

    /// The place of each byte of the next line, which has no line end.
    pub(crate) fn places(&mut self, line: &[u8]) -> Vec<Place> {
        let mut places = vec![Place::Comment; line.len()];
        let text = line.trim_ascii_start();
        let is_comment = match (self.form, line) {
            (_, [b'#', ..]) => true,
            (Form::Fixed { .. }, [b'c' | b'C' | b'*' | b'!', rest @ ..]) => !rest.starts_with(b"$"),
            (Form::Fixed { .. }, [b' ', b' ', b' ', b' ', b' ', b'!', ..]) => false,
            _ => text.is_empty() || (text.starts_with(b"!") && !text.starts_with(b"!$")),
        };
        if is_comment {
            return places;
        }
        let (start, mut end) = self.enter(line);
        places[..start].fill(Place::Code);
        for (column, &byte) in line.iter().enumerate().take(end).skip(start) {
            if byte == b'!' && self.literals.quote.is_none() {
                end = column;
                break;
            }
            places[column] = if self.literals.is_inside() { Place::Literal } else { Place::Code };
            self.literals.step(byte);
        }
        self.is_continued = line[..end].trim_ascii_end().ends_with(b"&");
        if self.form == Form::Free && !self.is_continued {
            self.literals = Literals::default();
        }
        places
    }

    /// The columns of a line of code that can hold a literal.
    fn enter(&mut self, line: &[u8]) -> (usize, usize) {
        let Form::Fixed { line_length } = self.form else {
            let text = line.trim_ascii_start();
            return (line.len() - text.strip_prefix(b"!$").unwrap_or(text).len(), line.len());
        };
        let margin = &line[..line.len().min(FIXED_MARGIN)];
        let (start, continues) = match memchr::memchr(b'\t', margin) {
            Some(tab) => (tab + 1, matches!(line.get(tab + 1), Some(b'1'..=b'9'))),
            None => {
                (margin.len(), !matches!(margin.get(FIXED_MARGIN - 1), None | Some(b' ' | b'0')))
            }
        };
        if !continues {
            self.literals = Literals::default();
        }
        (start, line_length.map_or(line.len(), |length| line.len().min(length as usize)))
    }
}

/// Code with each run of blanks outside its literals made one.
pub(crate) fn squeezed(code: &[u8]) -> Vec<u8> {
    let mut literals = Literals::default();
    let mut text = Vec::with_capacity(code.len());
    for &byte in code {
        if literals.is_inside() || byte != b' ' || text.last() != Some(&b' ') {
            text.push(byte);
        }
        literals.step(byte);
    }
    text
}
