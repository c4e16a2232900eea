//! Writes CamFort's `!= unit` comments, and takes them out again.

use std::ops::Range;

use fpp_units_diagnostics::{FileId, SourceFile};
use fpp_units_emitter::{Patch, Rewritten};
use fpp_units_parser::tree::{Annotation, StatementKind, StmtId};
use fpp_units_parser::{Form, Parsed};
use indexmap::IndexMap;

use super::specification::column;
use crate::Refusable;
use crate::draft::Draft;
use crate::messages::refusal;

/// Longer lists of names are shared among several comments, since one cannot be continued.
const FREE_WIDTH: usize = 100;
const FIXED_WIDTH: usize = 72;

/// Puts comments that give `names` a unit above a statement.
pub(crate) fn annotate(
    file: &Parsed,
    patch: &mut Patch,
    above: StmtId,
    unit: &str,
    names: &[String],
) {
    let start = format!("= unit({unit}) :: ");
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut() {
            Some(line) if line.len() + name.len() + ", ".len() <= room(file, above) => {
                line.extend([", ", name])
            }
            _ => lines.push(format!("{start}{name}")),
        }
    }
    lines.into_iter().for_each(|line| write_unbroken(file, patch, above, line));
}

pub(crate) fn define_alias(
    file: &Parsed,
    patch: &mut Patch,
    above: StmtId,
    name: &str,
    unit: &str,
) {
    write_unbroken(file, patch, above, format!("= unit :: {name} = {unit}"));
}

/// A patch breaks a long comment at its blanks, which an annotation can do without.
fn write_unbroken(file: &Parsed, patch: &mut Patch, above: StmtId, line: String) {
    let fits = line.len() <= room(file, above);
    let line = if fits { line } else { line.replace(' ', "") };
    match line_starts_in_other_scope(file, above) {
        true => patch.comment_directly(above, line),
        false => patch.comment(above, line),
    }
}

/// As in `type t; real x; end type`. A procedure takes the annotations just above its heading.
fn line_starts_in_other_scope(file: &Parsed, statement: StmtId) -> bool {
    use StatementKind::{
        Block, BlockData, Contains, End, Interface, Module, Program, Submodule, Type,
    };
    let span = |id| file.tree[StmtId(id)].span;
    let runs_on = |&id: &u32| {
        let between = span(id).end as usize..span(id + 1).start as usize;
        file.expansion.text().get(between).is_some_and(|text| !text.contains(&b'\n'))
    };
    (0..statement.0).rev().take_while(runs_on).any(|id| {
        matches!(
            file.tree[StmtId(id)].kind,
            Type(_)
                | Block
                | Module(_)
                | Submodule(_)
                | Program(_)
                | BlockData(_)
                | Interface { .. }
                | Contains
                | End { .. }
        )
    })
}

fn room(file: &Parsed, above: StmtId) -> usize {
    match file.form {
        Form::Free => FREE_WIDTH.saturating_sub(column(file, above) + "!".len()),
        Form::Fixed { .. } if line_starts_in_other_scope(file, above) => {
            FIXED_WIDTH.saturating_sub(column(file, above) + "!".len())
        }
        Form::Fixed { .. } => FIXED_WIDTH - "!".len(),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    /// It goes, with its line if it has that to itself. A remark after it stays.
    Removed,
    /// It loses its marker, and is an ordinary comment from then on.
    Demoted,
}

/// Ends every annotation. `fate` is given the position of its file, and its own in that file.
pub(crate) fn retire<'a>(
    draft: &Draft<'a>,
    fate: impl Fn(usize, usize) -> Fate,
) -> Refusable<Draft<'a>> {
    let files = draft.files().iter().enumerate();
    draft.rewritten(files.map(|(index, file)| retire_in(file, |at| fate(index, at))))
}

fn retire_in(file: &Parsed, fate: impl Fn(usize) -> Fate) -> Refusable<Vec<Rewritten>> {
    let mut cuts: IndexMap<FileId, (&SourceFile, Vec<Range<usize>>)> = IndexMap::new();
    for (at, Annotation { span, .. }) in file.tree.annotations.iter().enumerate() {
        let (source, start) = file.expansion.origin(span.start);
        let written = start as usize..start as usize + span.range().len();
        if source.bytes().get(written.clone()) != Some(&file.expansion.text()[span.range()]) {
            let error = refusal(file, *span, "a macro changes the text of this annotation");
            return Err(vec![error.help("write the macro out here first")]);
        }
        let cut = match fate(at) {
            Fate::Removed => with_surroundings(source.bytes(), written),
            Fate::Demoted => written.start + 1..written.start + 2,
        };
        cuts.entry(source.id()).or_insert((source, Vec::new())).1.push(cut);
    }
    let rewritten = cuts.into_iter().map(|(file, (source, mut cuts))| {
        cuts.sort_by_key(|cut| cut.start);
        let (mut bytes, mut done) = (Vec::new(), 0);
        for cut in cuts {
            bytes.extend_from_slice(&source.bytes()[done..cut.start.max(done)]);
            done = done.max(cut.end);
        }
        bytes.extend_from_slice(&source.bytes()[done..]);
        Rewritten { file, bytes }
    });
    Ok(rewritten.collect())
}

/// An annotation with the blanks, or the whole line, that would be left over.
fn with_surroundings(text: &[u8], annotation: Range<usize>) -> Range<usize> {
    let is_blank = |byte: &&u8| matches!(byte, b' ' | b'\t');
    let start =
        annotation.start - text[..annotation.start].iter().rev().take_while(is_blank).count();
    let end = annotation.end + text[annotation.end..].iter().take_while(is_blank).count();
    let is_alone = matches!(text[..start], [] | [.., b'\n'] | [0xEF, 0xBB, 0xBF]);
    match text[end..] {
        [b'!', ..] => annotation.start..end,
        [b'\r', b'\n', ..] if is_alone => start..end + 2,
        [b'\n', ..] if is_alone => start..end + 1,
        _ => start..end,
    }
}
