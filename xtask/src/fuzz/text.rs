//! Ways to damage a text. In a template, each `@` stands for a name that the text has.

use std::ops::Range;

use fastrand::Rng;
use fpp_units_parser::Form;

use super::input::lines;

#[rustfmt::skip]
const NUMBERS: &[&str] = &[
    "0", "1", "2", "(-1)", "64", "999", "65536", "999999", "2147483647", "2147483648", "4294967295",
    "9223372036854775807", "(-9223372036854775807-1)", "99999999999999999999999", "1e308", "1e-400",
    "1d99999999", "(1/0)", "2**999", "9**9**9", "0.0", "huge(1)",
];

/// What goes before and after a name.
#[rustfmt::skip]
const WRAPPERS: &[(&str, &str)] = &[
    ("(", ")"), ("-", ""), ("@(", ")"), ("", "(@)"), ("", "()"), ("", "(:)"), ("", "%@"), ("", "*@"),
    ("", "/@"), ("", "+@"), ("", "**@"), ("", "**0"), ("", "**99999999999"), ("", ", @"), ("@=", ""),
    ("[", ", @]"), ("[(", ", @=1,@)]"), ("sqrt(", ")"), ("unitless(", ")"), ("max(", ")"),
    ("rational_power(", ", 1, 3)"), ("kind(", ")"), ("size(", ")"), ("repeat(", ", 999999999)"),
];

/// One of `choices`, which must not be empty.
pub(super) fn pick<'a, T>(random: &mut Rng, choices: &'a [T]) -> &'a T {
    &choices[random.usize(..choices.len())]
}

pub(super) struct Damage<'a> {
    pub(super) text: &'a mut Vec<u8>,
    pub(super) random: &'a mut Rng,
}

impl Damage<'_> {
    pub(super) fn bytes(&mut self) {
        let start = self.place();
        let range = start..self.text.len().min(start + self.random.usize(1..6));
        let new = match self.random.usize(..4) {
            0 => vec![self.random.u8(..)],
            1 => vec![*pick(self.random, b"()[]'\"&!;,:=*/%.#$_")],
            2 => self.text[range.clone()].repeat(*pick(self.random, &[2, 3, 40, 1500])),
            _ => Vec::new(),
        };
        self.replace(range, &new);
    }

    pub(super) fn insert(&mut self, pieces: &[&str]) {
        let (at, piece) = (self.place(), pick(self.random, pieces));
        self.replace(at..at, piece.as_bytes());
    }

    pub(super) fn insert_line(&mut self, templates: &[&str]) {
        let template = pick(self.random, templates);
        let (at, line) = (self.some_lines().start, self.fill(template));
        self.replace(at..at, &line);
    }

    pub(super) fn continue_line(&mut self, form: Form) {
        self.insert(if form == Form::Free { &["&\n&", "&\n! note\n  &"] } else { &["\n     +"] });
    }

    pub(super) fn join_lines(&mut self) {
        let end = self.some_lines().end;
        self.replace(end.saturating_sub(1)..end, b";");
    }

    /// Moves every line to column 7.
    pub(super) fn indent(&mut self) {
        let indented = |line: &[u8]| [b"      ", line.trim_ascii_start()].concat();
        *self.text = lines(self.text).into_iter().flat_map(indented).collect();
    }

    /// Puts `instead` in the place of some lines, and returns those.
    pub(super) fn move_out_lines(&mut self, instead: &str) -> Vec<u8> {
        let range = self.some_lines();
        self.text.splice(range, instead.bytes()).collect()
    }

    /// Drops some lines, or copies them elsewhere.
    pub(super) fn shuffle_lines(&mut self) {
        if self.random.bool() {
            self.move_out_lines("");
        } else {
            self.splice_lines(&self.text.clone());
        }
    }

    pub(super) fn splice_lines(&mut self, donor: &[u8]) {
        let (taken, at) = (some_lines(donor, self.random), self.some_lines().start);
        self.replace(at..at, &donor[taken]);
    }

    pub(super) fn hide_in_macro(&mut self) {
        let Some(name) = self.name() else { return };
        let number = self.random.u16(..);
        let word = String::from_utf8_lossy(&self.text[name.clone()]).into_owned();
        let (definition, call) = match self.random.bool() {
            true => (format!("#define M{number} {word}\n"), format!("M{number}")),
            false => (format!("#define M{number}(a) a\n"), format!("M{number}({word})")),
        };
        self.replace(name, call.as_bytes());
        self.replace(0..0, definition.as_bytes());
    }

    pub(super) fn change_name(&mut self) {
        if let Some(name) = self.name() {
            let other = self.fill("@");
            self.replace(name, &other);
        }
    }

    pub(super) fn wrap_name(&mut self) {
        if let Some(name) = self.name() {
            let (before, after) = pick(self.random, WRAPPERS);
            let wrapped = [self.fill(before), self.text[name.clone()].to_vec(), self.fill(after)];
            self.replace(name, &wrapped.concat());
        }
    }

    pub(super) fn change_number(&mut self) {
        let digits = self.numbers();
        if let Some(number) = self.random.choice(digits) {
            let other = pick(self.random, NUMBERS);
            self.replace(number, other.as_bytes());
        }
    }

    fn fill(&mut self, template: &str) -> Vec<u8> {
        let expand = |byte| match byte {
            b'@' => self.name().map(|name| self.text[name].to_vec()),
            _ => Some(vec![byte]),
        };
        template.bytes().filter_map(expand).flatten().collect()
    }

    /// The first name after some place, outside ordinary comments.
    fn name(&mut self) -> Option<Range<usize>> {
        let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let from = self.place().max(1);
        let text = &self.text;
        let is_code = |at: usize| {
            let line = text[..at].rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            !line.starts_with(b"*") && (!line.contains(&b'!') || line.contains(&b'='))
        };
        let start = (from..text.len())
            .chain(1..from.min(text.len()))
            .find(|&at| text[at].is_ascii_alphabetic() && !is_part(&text[at - 1]) && is_code(at))?;
        Some(start..start + text[start..].iter().take_while(|byte| is_part(byte)).count())
    }

    fn numbers(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let chunks = self.text.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let ranges = chunks.filter_map(|chunk| {
            end += chunk.len();
            chunk[0].is_ascii_digit().then(|| end - chunk.len()..end)
        });
        ranges.collect()
    }

    fn place(&mut self) -> usize {
        self.random.usize(..=self.text.len())
    }

    fn some_lines(&mut self) -> Range<usize> {
        some_lines(self.text, self.random)
    }

    fn replace(&mut self, range: Range<usize>, new: &[u8]) {
        self.text.splice(range, new.iter().copied());
    }
}

fn some_lines(text: &[u8], random: &mut Rng) -> Range<usize> {
    let lines = lines(text);
    let (before, rest) = lines.split_at(random.usize(..=lines.len()));
    let taken = &rest[..rest.len().min(*pick(random, &[1, 1, 1, 2, 4, 10]))];
    let [start, length]: [usize; 2] =
        [before, taken].map(|part| part.iter().map(|line| line.len()).sum());
    start..start + length
}
