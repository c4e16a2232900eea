//! Reads text as traditional cpp sees it.

use memchr::memmem;

/// Stands for a C comment in a directive: white space that cannot otherwise be there, so that a
/// macro's body can drop it and paste its neighbours.
pub(super) const COMMENT: u8 = b'\n';

const NAME_PART: u8 = 1;
const NOTABLE: u8 = 2;

static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < classes.len() {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => NAME_PART | NOTABLE,
            b'0'..=b'9' => NAME_PART,
            b'\n' | b'\\' | b'\'' | b'"' | b'/' | b'!' => NOTABLE,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

pub(super) fn is_name_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

/// The name at the start of `text`, which may be empty, and the rest.
pub(super) fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    let is_part = |byte: &&u8| CLASSES[usize::from(**byte)] & NAME_PART != 0;
    let starts = text.first().copied().is_some_and(is_name_start);
    text.split_at(if starts { text.iter().take_while(is_part).count() } else { 0 })
}

/// The quote that is open, if any.
#[derive(Clone, Copy, Default)]
pub(super) struct Quotes(Option<u8>);

impl Quotes {
    pub(super) fn is_open(self) -> bool {
        self.0.is_some()
    }

    /// Passes the first character of `text`, with the one that it escapes, and gives their length.
    pub(super) fn pass(&mut self, text: &[u8]) -> usize {
        match *text {
            [b'\\', b'\\' | b'\'' | b'"', ..] => return 2,
            [quote @ (b'\'' | b'"'), ..] if self.0.is_none() => self.0 = Some(quote),
            [byte, ..] if self.0 == Some(byte) => self.0 = None,
            _ => {}
        }
        1
    }
}

pub(super) struct Cursor<'t> {
    pub text: &'t [u8],
    pub at: usize,
    /// Where the first `/*` that nothing closes is.
    pub unclosed_comment: Option<usize>,
}

impl<'t> Cursor<'t> {
    pub(super) fn new(text: &'t [u8], at: usize) -> Self {
        Cursor { text, at, unclosed_comment: None }
    }

    fn rest(&self) -> &'t [u8] {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    /// Moves to the next byte that may mean something to cpp.
    pub(super) fn skip_to_notable(&mut self) -> Option<u8> {
        let is_plain = |byte: &&u8| CLASSES[usize::from(**byte)] & NOTABLE == 0;
        self.at += self.rest().iter().take_while(is_plain).count();
        self.peek()
    }

    pub(super) fn name(&mut self) -> &'t [u8] {
        let (name, _) = split_name(self.rest());
        self.at += name.len();
        name
    }

    /// Reads one character, with the one that it escapes.
    pub(super) fn step(&mut self, quotes: &mut Quotes) -> &'t [u8] {
        let rest = self.rest();
        let length = quotes.pass(rest);
        self.at += length;
        &rest[..length]
    }

    /// Passes a C comment, or a backslash that joins two lines, if one is next.
    pub(super) fn skip_unseen(&mut self, quotes: Quotes) -> bool {
        let length = match self.rest() {
            [b'\\', rest @ ..] => {
                let blanks = rest.iter().take_while(|byte| b" \t\r".contains(byte)).count();
                (rest.get(blanks) == Some(&b'\n')).then_some(blanks + 2)
            }
            [b'/', b'*', rest @ ..] if !quotes.is_open() && self.unclosed_comment.is_none() => {
                let close = memmem::find(rest, b"*/");
                self.unclosed_comment = close.is_none().then_some(self.at);
                close.map(|inside| inside + 4)
            }
            _ => None,
        };
        self.at += length.unwrap_or(0);
        length.is_some()
    }

    /// Reads through the end of a line and of those joined to it. Each C comment becomes a
    /// [`COMMENT`], and the line end is left out.
    pub(super) fn logical_line(&mut self) -> Vec<u8> {
        let rest = self.rest();
        let plain = memchr::memchr3(b'\n', b'\\', b'/', rest);
        if let Some(length) = plain.filter(|&length| rest[length] == b'\n') {
            self.at += length + 1;
            return rest[..length].to_vec();
        }
        let mut line = Vec::new();
        let mut quotes = Quotes::default();
        while let Some(byte) = self.peek() {
            if self.skip_unseen(quotes) {
                line.extend((byte == b'/').then_some(COMMENT));
            } else if byte == b'\n' {
                self.at += 1;
                break;
            } else {
                line.extend_from_slice(self.step(&mut quotes));
            }
        }
        line
    }
}
