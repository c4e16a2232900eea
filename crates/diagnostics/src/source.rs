//! The files of a run, and places in them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use crate::markers::LineMarker;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// A file in [`Sources`]. Ids depend on thread timing, so no output may be ordered by them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u32);

/// A range of bytes in a file as it was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

/// A place as a person names it, after any line markers. Lines and columns count from 1, and
/// columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position<'a> {
    pub path: &'a Path,
    pub line: u32,
    pub column: u32,
}

#[derive(Debug)]
pub struct SourceFile {
    id: FileId,
    path: PathBuf,
    bytes: Vec<u8>,
    line_starts: OnceLock<Vec<u32>>,
    markers: OnceLock<Vec<LineMarker>>,
}

impl SourceFile {
    pub fn id(&self) -> FileId {
        self.id
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Where the byte at `offset` was written: a `# 12 "orig.f90"` line above it moves it there.
    pub fn position(&self, offset: u32) -> Position<'_> {
        let offset = offset.min(self.bytes.len() as u32);
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let before = &self.bytes[starts[line - 1] as usize..offset as usize];
        let before = before.strip_prefix(BYTE_ORDER_MARK).unwrap_or(before);
        let column = str::from_utf8(before).map_or(before.len(), |text| text.chars().count());
        let (line, column) = (line as u32, column as u32 + 1);

        let markers = self.markers();
        match markers[..markers.partition_point(|marker| marker.stands_on < line)].last() {
            Some(marker) => {
                let line = marker.next_line.saturating_add(line - marker.stands_on - 1).max(1);
                Position { path: &marker.path, line, column }
            }
            None => Position { path: &self.path, line, column },
        }
    }

    /// The file that this one was preprocessed from, if it starts with a line marker.
    pub fn original_path(&self) -> &Path {
        let first = self.bytes.starts_with(b"#").then(|| self.markers().first()).flatten();
        first.filter(|marker| marker.stands_on == 1).map_or(&self.path, |marker| &marker.path)
    }

    /// The line that holds `offset`, without its line end.
    pub(crate) fn line_around(&self, offset: u32) -> Range<usize> {
        let starts = self.line_starts();
        let next = starts.partition_point(|&start| start <= offset);
        let start = starts[next - 1] as usize;
        let end = starts.get(next).map_or(self.bytes.len(), |&start| start as usize - 1);
        let line = &self.bytes[start..end];
        let skipped = if line.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        start + skipped..end - usize::from(line.ends_with(b"\r"))
    }

    fn markers(&self) -> &[LineMarker] {
        self.markers.get_or_init(|| LineMarker::all(&self.path, &self.bytes, self.line_starts()))
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines = memchr::memchr_iter(b'\n', &self.bytes).map(|at| at as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}

/// Every file that a run has read. Threads share it.
#[derive(Debug, Default)]
pub struct Sources {
    files: RwLock<Vec<Arc<SourceFile>>>,
}

impl Sources {
    pub fn add(&self, path: impl Into<PathBuf>, bytes: Vec<u8>) -> Arc<SourceFile> {
        let mut files = self.files.write().unwrap_or_else(PoisonError::into_inner);
        let id = FileId(files.len() as u32);
        let path = path.into();
        let (line_starts, markers) = Default::default();
        let file = Arc::new(SourceFile { id, path, bytes, line_starts, markers });
        files.push(Arc::clone(&file));
        file
    }

    pub fn get(&self, id: FileId) -> Arc<SourceFile> {
        Arc::clone(&self.files.read().unwrap_or_else(PoisonError::into_inner)[id.0 as usize])
    }
}
