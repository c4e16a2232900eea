//! The output for people: the files as they were written, with their changes.

use std::ops::Range;

use fpp_units_diagnostics::{Code, Diagnostic, FileId, SourceFile};
use fpp_units_parser::{Parsed, TextSpan};
use indexmap::IndexMap;

use super::prelude;
use crate::layout::{
    BYTE_ORDER_MARK, Basis, Changes, EditedLine, Layout, Line, Spacing, lay_out, line_end,
    line_start,
};
use crate::patch::Patch;

/// The new contents of a source or of a file that it includes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rewritten {
    pub file: FileId,
    pub bytes: Vec<u8>,
}

/// A line of a file, what it becomes, and at how many places of the expanded text.
struct LineChange<'a> {
    old: Range<usize>,
    new: &'a [u8],
    place: TextSpan,
    count: usize,
}

impl Patch<'_> {
    /// Applies the edits to the files as they were written: macros, cpp directives and INCLUDE
    /// lines stay, and what is removed leaves no gap. Only the files that change are given.
    pub fn rewrite(
        mut self,
        free_line_length: Option<u32>,
    ) -> Result<Vec<Rewritten>, Vec<Diagnostic>> {
        let file = self.file;
        self.refuse_copied_macros();
        if !self.errors.is_empty() {
            return Err(self.errors);
        }
        let source = file.expansion.source();
        let layout = Layout::new(file.form, source.bytes(), free_line_length);
        let changes = lay_out(&mut self, layout, Spacing::CloseUp, Basis::AsWritten)?;
        let prelude = prelude(&self, layout);
        let mut files = changes_by_file(file, &changes).map_err(|error| vec![error])?;
        if prelude.is_empty() && files[0].1.is_empty() {
            files.shift_remove(&source.id());
        }
        let rewritten = files.into_values().map(|(changed, lines)| {
            let prelude = if changed.id() == source.id() { prelude.as_slice() } else { &[] };
            Rewritten { file: changed.id(), bytes: apply(changed.bytes(), prelude, lines) }
        });
        Ok(rewritten.collect())
    }

    /// Text that was written out again would hold a macro's present value instead of its name.
    fn refuse_copied_macros(&mut self) {
        for &(statement, span) in &self.copied {
            let pieces = self.file.code_spans(statement).into_iter();
            let mut pieces = pieces.map(|piece| TextSpan {
                start: piece.start.max(span.start),
                end: piece.end.min(span.end),
            });
            if pieces.any(|piece| {
                piece.start < piece.end && self.file.expansion.locate_exactly(piece).is_none()
            }) {
                self.errors.push(within_macro(self.file, span));
            }
        }
    }
}

type FileChanges<'a> = IndexMap<FileId, (&'a SourceFile, IndexMap<usize, LineChange<'a>>)>;

/// The source itself comes first.
fn changes_by_file<'a>(
    file: &'a Parsed,
    changes: &'a Changes,
) -> Result<FileChanges<'a>, Diagnostic> {
    let source: &SourceFile = file.expansion.source();
    let mut files: FileChanges = IndexMap::from([(source.id(), (source, IndexMap::new()))]);
    for change in &changes.lines {
        let place = TextSpan { start: change.old.start as u32, end: change.old.end as u32 };
        let (origin, old) = written_line(file, place.start);
        let new = &changes.text[change.new.clone()];
        let lines = &mut files.entry(origin.id()).or_insert((origin, IndexMap::new())).1;
        let line = lines.entry(old.start).or_insert(LineChange { old, new, place, count: 0 });
        line.count += usize::from(line.new == new);
    }
    if files.len() > 1 {
        check_every_inclusion_agrees(file, &mut files)?;
    }
    Ok(files)
}

fn check_every_inclusion_agrees(file: &Parsed, files: &mut FileChanges) -> Result<(), Diagnostic> {
    let text = file.expansion.text();
    let starts =
        std::iter::once(0).chain(memchr::memchr_iter(b'\n', text).map(|newline| newline + 1));
    for start in starts.filter(|&start| start < text.len() && !text[start..].starts_with(b"\n")) {
        let (origin, old) = written_line(file, start as u32);
        let Some(line) =
            files.get_mut(&origin.id()).and_then(|(_, lines)| lines.get_mut(&old.start))
        else {
            continue;
        };
        line.count = line.count.checked_sub(1).ok_or_else(|| {
            let message =
                "this line is included more than once, and would have to change in different ways";
            Diagnostic::error(Code::CannotRewrite, file.expansion.locate(line.place), message)
                .help("copy the included text into each place first")
        })?;
    }
    Ok(())
}

fn apply(old: &[u8], prelude: &[u8], mut lines: IndexMap<usize, LineChange>) -> Vec<u8> {
    let mut done = if old.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let mut bytes = [&old[..done], prelude].concat();
    lines.sort_keys();
    for line in lines.values() {
        bytes.extend_from_slice(&old[done..line.old.start]);
        // The expanded text ends every line; the file may not end its last.
        let is_ended = old[line.old.clone()].ends_with(b"\n");
        bytes.extend_from_slice(if is_ended { line.new } else { Line::split_ending(line.new).0 });
        done = line.old.end;
    }
    bytes.extend_from_slice(&old[done..]);
    bytes
}

/// The line of a file that the byte at `offset` came from.
pub(crate) fn written_line(file: &Parsed, offset: u32) -> (&SourceFile, Range<usize>) {
    let (source, offset) = file.expansion.origin(offset);
    let (bytes, offset) = (source.bytes(), offset as usize);
    let start = line_start(bytes, offset);
    let has_mark = start == 0 && bytes.starts_with(BYTE_ORDER_MARK);
    (source, if has_mark { BYTE_ORDER_MARK.len() } else { start }..line_end(bytes, offset))
}

/// Moves a line and its edits from the expanded text to the file that it was written in.
pub(crate) fn as_written<'a>(
    file: &'a Parsed,
    edited: &mut EditedLine<'a>,
) -> Result<(), Diagnostic> {
    let line = &mut edited.line;
    let (start, length) = (line.place.start, line.bytes.len());
    let (source, written) = written_line(file, start as u32);
    let bytes = Line::split_ending(&source.bytes()[written.clone()]).0;
    if bytes == line.bytes {
        return Ok(());
    }
    let exact = |column: usize| {
        let span = TextSpan { start: (start + column) as u32, end: (start + column + 1) as u32 };
        let found =
            file.expansion.locate_exactly(span).filter(|found| found.file == source.id())?;
        (found.start as usize).checked_sub(written.start).filter(|&column| column < bytes.len())
    };
    let column = |column: usize| match column {
        0 => Some(0),
        _ if column == length => Some(bytes.len()),
        _ => exact(column).or_else(|| Some(exact(column - 1)? + 1)),
    };
    let range = |range: &Range<usize>| Some(column(range.start)?..column(range.end)?);
    let mut move_all = || {
        (line.body, line.tail) = (range(&line.body)?, column(line.tail)?);
        for splice in &mut edited.splices {
            splice.range = range(&splice.range)?;
        }
        let has_same_margin = bytes.starts_with(&line.bytes[..line.body.start.min(length)]);
        let is_whole = !bytes.ends_with(b"\\") && (line.has_comment || line.tail == bytes.len());
        (has_same_margin && is_whole).then_some(())
    };
    if move_all().is_none() {
        return Err(within_macro(
            file,
            TextSpan { start: start as u32, end: (start + length) as u32 },
        ));
    }
    edited.line.bytes = bytes;
    edited.macro_growth = length.saturating_sub(bytes.len());
    Ok(())
}

fn within_macro(file: &Parsed, span: TextSpan) -> Diagnostic {
    Diagnostic::error(
        Code::CannotRewrite,
        file.expansion.locate(span),
        "text that comes from a macro has to change",
    )
    .help("write the macro out here first")
}
