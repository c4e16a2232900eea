//! Places as the renderings name them.

use std::fmt;
use std::path::PathBuf;

use super::printable;
use crate::{Sources, Span};

/// A span as a file name and two positions. The end is the column after the last character.
pub(super) struct Region {
    pub(super) path: PathBuf,
    pub(super) line: u32,
    pub(super) column: u32,
    pub(super) end_line: u32,
    pub(super) end_column: u32,
}

impl Region {
    pub(super) fn of(span: Span, sources: &Sources) -> Region {
        let file = sources.get(span.file);
        let (start, end) = (file.position(span.start), file.position(span.end));
        // A line marker within the span may send its end anywhere.
        let end = if end.path == start.path { end.max(start) } else { start };
        Region {
            path: start.path.to_owned(),
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        }
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", printable(&self.path.to_string_lossy()), self.line, self.column)
    }
}
