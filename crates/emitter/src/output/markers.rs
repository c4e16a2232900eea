//! Line markers, which make the compiler name the user's file and line.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use fpp_units_diagnostics::{FileId, SourceFile};
use fpp_units_parser::Parsed;

use crate::MarkerEscapes;
use crate::layout::{Layout, Line, Scanner, is_blank, line_end};

/// The name under which generated modules appear in messages and debug information.
const GENERATED: &[u8] = b"<fpp-units>";

#[derive(Clone, Debug, PartialEq, Eq)]
struct Position {
    /// As it stands between the quotes of a marker.
    name: Rc<[u8]>,
    line: i64,
}

/// Writes lines, with a marker before each that the compiler would otherwise misplace.
pub(super) struct Markers<'a> {
    file: &'a Parsed,
    layout: Layout,
    escapes: MarkerEscapes,
    out: Vec<u8>,
    /// Where the compiler takes the next line to be from.
    assumed: Position,
    /// For each file, what its own markers make of its line 0.
    origins: HashMap<FileId, Position>,
    scanner: Scanner,
    /// How much of `out` the scanner has seen.
    scanned: usize,
}

impl<'a> Markers<'a> {
    pub(super) fn new(
        file: &'a Parsed,
        layout: Layout,
        escapes: MarkerEscapes,
        out: Vec<u8>,
    ) -> Markers<'a> {
        let text = file.expansion.text();
        let incoming = read_marker(&text[..line_end(text, 0)]).and_then(|(_, name)| name);
        let name = incoming.map_or_else(|| quoted_name(file.expansion.source(), escapes), Rc::from);
        let first = Position { name, line: 1 };
        let (scanner, scanned) = (Scanner::new(file.form), out.len());
        let mut markers = Markers {
            file,
            layout,
            escapes,
            out,
            assumed: first.clone(),
            origins: HashMap::new(),
            scanner,
            scanned,
        };
        // Under -fpreprocessed, gfortran takes the first two lines for markers whatever they hold.
        markers.mark(first.clone());
        markers.mark(first);
        markers
    }

    pub(super) fn generated(&mut self, text: &[u8]) {
        if !text.is_empty() {
            self.mark(Position { name: GENERATED.into(), line: 1 });
            self.out.extend_from_slice(text);
        }
    }

    /// Writes whole lines of the expanded text.
    pub(super) fn copy(&mut self, range: Range<usize>) {
        let text = self.file.expansion.text();
        let mut start = range.start;
        while start < range.end {
            let line = &text[start..line_end(text, start).min(range.end)];
            match read_marker(line) {
                Some((number, name)) => self.follow_marker(start, number, name),
                None => self.replace(start, line),
            }
            start += line.len();
        }
    }

    /// Writes the lines that stand for the one at `offset`.
    pub(super) fn replace(&mut self, offset: usize, lines: &[u8]) {
        for line in lines.split_inclusive(|&byte| byte == b'\n') {
            if !is_blank(line) {
                let position = self.position(offset);
                if position != self.assumed && self.takes_marker() {
                    self.mark(position);
                }
            }
            self.out.extend_from_slice(line);
            self.assumed.line += 1;
        }
    }

    pub(super) fn finish(self) -> Vec<u8> {
        self.out
    }

    fn position(&mut self, offset: usize) -> Position {
        let (source, offset) = self.file.expansion.origin(offset as u32);
        let origin = self
            .origins
            .entry(source.id())
            .or_insert_with(|| Position { name: quoted_name(source, self.escapes), line: 0 });
        Position {
            name: Rc::clone(&origin.name),
            line: origin.line + i64::from(source.position(offset).line),
        }
    }

    fn follow_marker(&mut self, offset: usize, number: u32, name: Option<&[u8]>) {
        let name = name.map_or(self.position(offset).name, Rc::from);
        let (source, offset) = self.file.expansion.origin(offset as u32);
        let line = i64::from(number) - i64::from(source.position(offset).line) - 1;
        self.origins.insert(source.id(), Position { name, line });
    }

    /// flang refuses a marker within a continued free-form literal.
    fn takes_marker(&mut self) -> bool {
        if !self.layout.is_free() {
            return true;
        }
        for line in self.out[self.scanned..].split_inclusive(|&byte| byte == b'\n') {
            self.scanner.skip(Line::split_ending(line).0);
        }
        self.scanned = self.out.len();
        !self.scanner.is_in_literal()
    }

    fn mark(&mut self, position: Position) {
        self.out.extend(format!("# {} \"", position.line.max(1)).bytes());
        self.out.extend([&position.name, b"\"".as_slice(), self.layout.ending].concat());
        self.assumed = position;
    }
}

/// The line number and name of `# 12 "name"` or `#line 12 "name"`.
fn read_marker(line: &[u8]) -> Option<(u32, Option<&[u8]>)> {
    let rest = line.strip_prefix(b"#")?.trim_ascii_start();
    let rest = rest.strip_prefix(b"line").unwrap_or(rest).trim_ascii_start();
    let (digits, rest) =
        rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let number = str::from_utf8(digits).ok()?.parse().ok()?;
    let name = rest.trim_ascii_start().strip_prefix(b"\"");
    Some((number, name.and_then(|name| Some(&name[..memchr::memrchr(b'"', name)?]))))
}

fn quoted_name(source: &SourceFile, escapes: MarkerEscapes) -> Rc<[u8]> {
    let mut name = Vec::new();
    for &byte in source.path().as_os_str().as_encoded_bytes() {
        match (byte, escapes) {
            (b'"' | b'\\', MarkerEscapes::Backslash) => name.extend([b'\\', byte]),
            (b'"', MarkerEscapes::None) => name.push(b'\''),
            // No compiler reads an escape for a line end back.
            _ if byte.is_ascii_control() => name.push(b'?'),
            _ => name.push(byte),
        }
    }
    name.into()
}
