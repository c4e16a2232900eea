//! Line markers, which make the compiler name the user's file and line.

use std::ffi::OsStr;
use std::ops::Range;

use fpp_units_parser::Parsed;

use crate::layout::{Layout, Line, Scanner, is_blank, lines_of};
use crate::{MarkerEscapes, Options};

/// The name under which generated modules appear in messages and debug information.
const GENERATED: &str = "<fpp-units>";

/// Writes lines, with a marker before each that the compiler would otherwise misplace.
pub(super) struct Markers<'a> {
    file: &'a Parsed,
    layout: Layout,
    options: &'a Options,
    out: Vec<u8>,
    /// The file and line that the compiler takes the next line to be.
    assumed: (&'a OsStr, u32),
    scanner: Scanner,
    /// How much of `out` the scanner has seen.
    scanned: usize,
}

impl<'a> Markers<'a> {
    pub(super) fn new(
        file: &'a Parsed,
        layout: Layout,
        options: &'a Options,
        out: Vec<u8>,
    ) -> Markers<'a> {
        let assumed = (file.expansion.source().original_path().as_os_str(), 1);
        let (scanner, scanned) = (Scanner::new(file.form), out.len());
        let mut markers = Markers { file, layout, options, out, assumed, scanner, scanned };
        // Under -fpreprocessed, gfortran takes the first two lines for markers whatever they hold.
        markers.mark(assumed);
        markers.mark(assumed);
        markers
    }

    pub(super) fn generated(&mut self, text: &[u8]) {
        if !text.is_empty() {
            self.mark((OsStr::new(GENERATED), 1));
            self.out.extend_from_slice(text);
        }
    }

    /// Writes whole lines of the expanded text. Its own markers give way to new ones.
    pub(super) fn copy(&mut self, range: Range<usize>) {
        let mut offset = range.start;
        for line in lines_of(&self.file.expansion.text()[range]) {
            if !is_marker(line) {
                self.replace(offset, line);
            }
            offset += line.len();
        }
    }

    /// Writes the lines that stand for the one at `offset`.
    pub(super) fn replace(&mut self, offset: usize, lines: &[u8]) {
        let (source, offset) = self.file.expansion.origin(offset as u32);
        let position = source.position(offset);
        let position = (position.path.as_os_str(), position.line);
        for line in lines_of(lines) {
            if position != self.assumed && !is_blank(line) && self.takes_marker() {
                self.mark(position);
            }
            self.out.extend_from_slice(line);
            self.assumed.1 = self.assumed.1.saturating_add(1);
        }
    }

    pub(super) fn finish(self) -> Vec<u8> {
        self.out
    }

    fn takes_marker(&mut self) -> bool {
        if !self.layout.is_free() || self.options.markers_within_statements {
            return true;
        }
        for line in lines_of(&self.out[self.scanned..]) {
            self.scanner.skip(Line::split_ending(line).0);
        }
        self.scanned = self.out.len();
        !self.scanner.is_continued()
    }

    fn mark(&mut self, (name, line): (&'a OsStr, u32)) {
        self.out.extend(format!("# {line} \"").bytes());
        for &byte in name.as_encoded_bytes() {
            match (byte, self.options.marker_escapes) {
                (b'"' | b'\\', MarkerEscapes::Backslash) => self.out.extend([b'\\', byte]),
                (b'"', MarkerEscapes::None) => self.out.push(b'\''),
                // No compiler reads an escape for a line end back.
                _ if byte.is_ascii_control() => self.out.push(b'?'),
                _ => self.out.push(byte),
            }
        }
        self.out.push(b'"');
        self.out.extend_from_slice(self.layout.ending);
        self.assumed = (name, line);
    }
}

fn is_marker(line: &[u8]) -> bool {
    line.strip_prefix(b"#").map(<[u8]>::trim_ascii_start).is_some_and(|rest| {
        rest.starts_with(b"line") || rest.first().is_some_and(u8::is_ascii_digit)
    })
}
