//! The output for a compiler: the expanded text with its changes.

use std::ops::Range;

use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::{Inclusion, Parsed};

use super::markers::Markers;
use super::{cpp, prelude};
use crate::Options;
use crate::layout::{
    BYTE_ORDER_MARK, Basis, Change, Changes, Layout, Spacing, is_blank, lay_out, lines_of,
};
use crate::patch::{Patch, refusal};

pub(crate) fn write_expanded(
    mut patch: Patch,
    options: &Options,
) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let file = patch.file;
    let text = file.expansion.text();
    let layout = Layout::new(file.form, text, options.free_line_length);
    let mut changes = lay_out(&mut patch, layout, Spacing::KeepColumns, Basis::Expanded)?;
    settle_inclusions(file, &mut changes)?;
    let prelude = prelude(&patch, layout);

    let mut out = Vec::with_capacity(prelude.len() + text.len() + changes.text.len() / 2);
    if file.expansion.source().bytes().starts_with(BYTE_ORDER_MARK) {
        out.extend_from_slice(BYTE_ORDER_MARK);
    }
    let start = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    if options.line_markers {
        let mut markers = Markers::new(file, layout, options, out);
        markers.generated(&prelude);
        for piece in pieces(start..text.len(), &changes) {
            match piece {
                Piece::Same(range) => markers.copy(range),
                Piece::Changed(change) => {
                    markers.replace(change.old.start, &changes.text[change.new.clone()])
                }
            }
        }
        out = markers.finish();
    } else {
        out.extend_from_slice(&prelude);
        write_unmarked(&mut out, text, pieces(start..text.len(), &changes), &changes.text);
    }
    if file.cpp {
        cpp::make_inert(file, &out, &options.macros).map_err(|error| vec![error])
    } else {
        Ok(out)
    }
}

enum Piece<'a> {
    Same(Range<usize>),
    Changed(&'a Change),
}

fn pieces(whole: Range<usize>, changes: &Changes) -> impl Iterator<Item = Piece<'_>> {
    let starts =
        std::iter::once(whole.start).chain(changes.lines.iter().map(|change| change.old.end));
    let ends = changes.lines.iter().map(Some).chain([None]);
    starts.zip(ends).flat_map(move |(start, change)| {
        let end = change.map_or(whole.end, |change| change.old.start);
        std::iter::once(Piece::Same(start.min(end)..end)).chain(change.map(Piece::Changed))
    })
}

/// Each line that was added takes the place of a later one that was emptied, so that the lines
/// after both have their own numbers again.
fn write_unmarked<'a>(
    out: &mut Vec<u8>,
    text: &[u8],
    pieces: impl Iterator<Item = Piece<'a>>,
    new_text: &[u8],
) {
    let mut added = 0;
    for piece in pieces {
        match piece {
            Piece::Same(range) => out.extend_from_slice(&text[range]),
            Piece::Changed(change) => {
                for line in lines_of(&new_text[change.new.clone()]) {
                    if added == 0 || !is_blank(line) {
                        out.extend_from_slice(line);
                        added += 1;
                    }
                }
                added = usize::saturating_sub(added, 1);
            }
        }
    }
}

/// Of each INCLUDE, drops the line if its text has to stay, and otherwise the text.
fn settle_inclusions(file: &Parsed, changes: &mut Changes) -> Result<(), Vec<Diagnostic>> {
    let text = file.expansion.text();
    let mut dropped: Vec<Range<usize>> = Vec::new();
    for inclusion in file.expansion.inclusions() {
        let (line, body) = (inclusion.line.range(), inclusion.body.range());
        if dropped.last().is_some_and(|last| line.start < last.end) {
            continue;
        }
        let next = changes.lines.partition_point(|change| change.old.start < body.start);
        let is_changed = changes.lines.get(next).is_some_and(|change| change.old.start < body.end);
        let is_conditional = text[line.clone()].trim_ascii_start().get(1) == Some(&b'$');
        if is_changed && is_conditional {
            let message = "a file that only OpenMP builds include has to change";
            return Err(vec![refusal(
                file,
                inclusion.line,
                message,
                "put `!$` before its lines instead",
            )]);
        }
        if is_changed || (stands_in_another_folder(file, inclusion) && !is_conditional) {
            let has_mark = text[body.clone()].starts_with(BYTE_ORDER_MARK);
            dropped.push(line.start..line.end + if has_mark { BYTE_ORDER_MARK.len() } else { 0 });
        } else if !body.is_empty() {
            dropped.push(body);
        }
    }
    if !dropped.is_empty() {
        changes.lines.extend(dropped.into_iter().map(|old| Change { old, new: 0..0 }));
        changes.lines.sort_by_key(|change| change.old.start);
    }
    Ok(())
}

/// Such a line may name a file beside its own, which the compiler would not find from the output.
fn stands_in_another_folder(file: &Parsed, inclusion: &Inclusion) -> bool {
    let (includer, _) = file.expansion.origin(inclusion.line.start);
    includer.path().parent() != file.expansion.source().path().parent()
}
