//! A display copy of the few lines that a diagnostic points at.
//!
//! Sources are bytes, in lines of any length. ariadne wants short lines of valid text, and takes
//! time in proportion to all the text that it is given.

use std::ops::Range;

use super::{Region, printable_char};
use crate::{Diagnostic, Sources, Span};

/// The most bytes of one line that are shown together.
const WIDTH: usize = 160;
/// How much is shown before a label in a line that has to be clipped.
const LEAD: usize = 30;

#[derive(Default)]
pub(super) struct Excerpt<'a> {
    /// One row for each line, or clipped part of a line.
    pub(super) text: String,
    /// The number that each row has in its file.
    pub(super) line_numbers: Vec<u32>,
    /// The place that heads the rows of each file. The diagnostic's own comes first.
    pub(super) headings: Vec<Region>,
    pub(super) marks: Vec<Mark<'a>>,
}

pub(super) struct Mark<'a> {
    pub(super) heading: usize,
    pub(super) row: usize,
    /// Characters of the excerpt's text. A label of several lines is marked on its first.
    pub(super) characters: Range<usize>,
    pub(super) text: &'a str,
}

impl<'a> Excerpt<'a> {
    pub(super) fn of(diagnostic: &'a Diagnostic, sources: &Sources) -> Self {
        let headings = vec![Region::of(diagnostic.span, sources)];
        let mut excerpt = Excerpt { headings, ..Excerpt::default() };
        let mut labels: Vec<(usize, Span, &str)> = labels(diagnostic, sources)
            .map(|(span, text)| (excerpt.heading(Region::of(span, sources)), span, text))
            .collect();
        labels.sort_by_key(|&(heading, span, _)| (heading, span.start, span.end));

        let mut shown: Option<(Span, Row)> = None;
        for (heading, span, text) in labels {
            let (first, row) = shown
                .take()
                .filter(|(first, row)| first.file == span.file && row.shows(span))
                .unwrap_or_else(|| (span, excerpt.add_row(span, sources)));
            let start = row.character_at(span.start);
            let characters = start..row.character_at(span.end).max(start + 1);
            let last_row = excerpt.line_numbers.len() - 1;
            excerpt.marks.push(Mark { heading, row: last_row, characters, text });
            shown = Some((first, row));
        }
        excerpt
    }

    fn heading(&mut self, region: Region) -> usize {
        self.headings.iter().position(|heading| heading.path == region.path).unwrap_or_else(|| {
            self.headings.push(region);
            self.headings.len() - 1
        })
    }

    fn add_row(&mut self, span: Span, sources: &Sources) -> Row {
        let file = sources.get(span.file);
        let line = file.line_around(span.start);
        let start = match line.len() > WIDTH {
            true => (span.start as usize).saturating_sub(LEAD).clamp(line.start, line.end),
            false => line.start,
        };
        let bytes = start..line.end.min(start + WIDTH);
        if bytes.start > line.start {
            self.text.push('…');
        }
        let first_character = self.text.chars().count();
        let mut offsets = Vec::new();
        for (offset, character) in decode(&file.bytes()[bytes.clone()]) {
            offsets.push(bytes.start + offset);
            self.text.push(printable_char(character));
        }
        // The last character also gives a label at the end of the line something to mark.
        self.text.push_str(if bytes.end < line.end { "…\n" } else { " \n" });
        self.line_numbers.push(file.position(span.start).line);
        Row { bytes, first_character, offsets }
    }
}

/// The labels, and the diagnostic's own place if none is on its line.
fn labels<'a>(
    diagnostic: &'a Diagnostic,
    sources: &Sources,
) -> impl Iterator<Item = (Span, &'a str)> {
    let line = |span: Span| (span.file, sources.get(span.file).line_around(span.start));
    let shown = diagnostic.labels.iter().any(|label| line(label.span) == line(diagnostic.span));
    let labels = diagnostic.labels.iter().map(|label| (label.span, label.text.as_str()));
    (!shown).then_some((diagnostic.span, "here")).into_iter().chain(labels)
}

struct Row {
    bytes: Range<usize>,
    first_character: usize,
    /// The offset in the file of each character.
    offsets: Vec<usize>,
}

impl Row {
    fn shows(&self, span: Span) -> bool {
        (self.bytes.start..=self.bytes.end).contains(&(span.start as usize))
    }

    fn character_at(&self, offset: u32) -> usize {
        self.first_character + self.offsets.partition_point(|&start| start < offset as usize)
    }
}

/// Characters with their offsets: UTF-8 where it is valid, and otherwise Latin-1.
fn decode(bytes: &[u8]) -> Vec<(usize, char)> {
    let mut characters = Vec::with_capacity(bytes.len());
    let mut offset = 0;
    for chunk in bytes.utf8_chunks() {
        let valid = chunk.valid().chars().map(|character| (character, character.len_utf8()));
        for (character, length) in valid.chain(chunk.invalid().iter().map(|&b| (b.into(), 1))) {
            characters.push((offset, character));
            offset += length;
        }
    }
    characters
}
