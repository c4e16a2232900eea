//! Text put together from several files, and where each part came from.

use std::ops::Range;

use super::loader::FileIndex;
use crate::TextSpan;

/// A run of text with one origin. It ends where the next begins.
#[derive(Clone, Copy, Debug)]
struct Segment {
    start: u32,
    file: FileIndex,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// The file's own bytes, from this offset on.
    Copied(u32),
    /// Made in place of this part of the file.
    Replaces(TextSpan),
}

impl Segment {
    /// The part of the file behind the byte at `offset`.
    fn behind(&self, offset: u32) -> TextSpan {
        match self.origin {
            Origin::Copied(from) => {
                let start = from + (offset - self.start);
                TextSpan { start, end: start + 1 }
            }
            Origin::Replaces(span) => span,
        }
    }

    /// The origin of the rest of the segment, from `offset` on.
    fn origin_from(&self, offset: u32) -> Origin {
        match self.origin {
            Origin::Copied(_) => Origin::Copied(self.behind(offset).start),
            replaced => replaced,
        }
    }
}

/// Segments in order. There is always one that starts at zero.
#[derive(Debug)]
pub(super) struct Origins(Vec<Segment>);

impl Origins {
    pub(super) fn whole(file: FileIndex) -> Origins {
        Origins(vec![Segment { start: 0, file, origin: Origin::Copied(0) }])
    }

    fn index_at(&self, offset: u32) -> usize {
        self.0.partition_point(|segment| segment.start <= offset) - 1
    }

    /// The part of a file behind `span`. Of a span that runs into another file, the first part.
    pub(super) fn locate(&self, span: TextSpan) -> (FileIndex, TextSpan) {
        let index = self.index_at(span.start);
        let first = &self.0[index];
        let start = first.behind(span.start).start;
        if span.end <= span.start {
            return (first.file, TextSpan { start, end: start });
        }
        let last = &self.0[self.index_at(span.end - 1)];
        let mut end = last.behind(span.end - 1).end;
        if (last.file != first.file || end < start)
            && let Some(next) = self.0.get(index + 1)
        {
            end = first.behind(next.start - 1).end;
        }
        (first.file, TextSpan { start, end })
    }

    pub(super) fn is_verbatim(&self, span: TextSpan) -> bool {
        let index = self.index_at(span.start);
        matches!(self.0[index].origin, Origin::Copied(_))
            && self.0.get(index + 1).is_none_or(|next| span.end <= next.start)
    }
}

#[derive(Debug)]
pub(super) struct Spliced {
    pub text: Vec<u8>,
    pub origins: Origins,
}

impl Spliced {
    pub(super) fn with_capacity(bytes: usize) -> Spliced {
        Spliced { text: Vec::with_capacity(bytes), origins: Origins::whole(FileIndex::SOURCE) }
    }

    /// Appends `range` of a file's `bytes`.
    pub(super) fn copy(&mut self, file: FileIndex, bytes: &[u8], range: Range<usize>) {
        self.append(file, Origin::Copied(range.start as u32), &bytes[range]);
    }

    /// Appends `text` in place of `range` of a file.
    pub(super) fn replace(&mut self, file: FileIndex, range: Range<usize>, text: &[u8]) {
        self.append(file, Origin::Replaces(TextSpan::new(range)), text);
    }

    /// Appends `range` of a text that has origins of its own.
    pub(super) fn copy_spliced(&mut self, text: &[u8], origins: &Origins, range: Range<usize>) {
        let mut start = range.start;
        let mut index = origins.index_at(start as u32);
        while start < range.end {
            let segment = &origins.0[index];
            index += 1;
            let end = origins.0.get(index).map_or(range.end, |next| next.start as usize);
            let end = end.min(range.end);
            self.append(segment.file, segment.origin_from(start as u32), &text[start..end]);
            start = end;
        }
    }

    /// Ends the last line, if it has no end.
    pub(super) fn end_line(&mut self) {
        if self.text.last().is_some_and(|&byte| byte != b'\n') {
            let length = self.text.len();
            let (file, last) = self.origins.locate(TextSpan::new(length - 1..length));
            self.replace(file, last.end as usize..last.end as usize, b"\n");
        }
    }

    fn append(&mut self, file: FileIndex, origin: Origin, text: &[u8]) {
        if text.is_empty() {
            return;
        }
        let start = self.text.len() as u32;
        let segments = &mut self.origins.0;
        if start == 0 {
            segments.clear();
        }
        let goes_on = |last: &Segment| last.file == file && last.origin_from(start) == origin;
        if !segments.last().is_some_and(goes_on) {
            segments.push(Segment { start, file, origin });
        }
        self.text.extend_from_slice(text);
    }
}
