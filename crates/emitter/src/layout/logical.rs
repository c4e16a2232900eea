//! Finds the lines that edits fall on, and shares the edits out among them.
//!
//! The unit of work is the *logical line*: an initial line with its continuation lines.

use std::ops::Range;

use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::tree::StmtId;
use fpp_units_parser::{Parsed, TextSpan};

use super::direct::Direct;
use super::rows::{EditedLine, Neighbours, Rows};
use super::{Basis, Changes, Layout, Line, Spacing, Splice, indentation, line_end, line_start};
use crate::output::{as_written, written_line};
use crate::patch::{Edit, Edits, Effect, Patch, Side, action_of, refusal};

/// How many continuation lines Fortran 95 allows in fixed and free form, and Fortran 2003 in both.
const CONTINUATION_LIMITS: [usize; 3] = [19, 39, 255];

/// The lines that a patch changes.
pub(crate) fn lay_out(
    patch: &mut Patch,
    layout: Layout,
    spacing: Spacing,
    basis: Basis,
) -> Result<Changes, Vec<Diagnostic>> {
    let mut pass = Pass::run(patch, layout, spacing, basis);
    if basis == Basis::Expanded && !pass.overlong.is_empty() {
        // Written afresh as one run of text, a statement fills its lines.
        for statement in pass.overlong {
            let span = patch.file.tree[statement].span;
            let text = patch.lowered(statement, span);
            patch.replace(statement, span, super::squeezed(&text));
        }
        pass = Pass::run(patch, layout, spacing, basis);
    }
    if pass.errors.is_empty() { Ok(pass.changes) } else { Err(pass.errors) }
}

#[derive(Default)]
struct Pass {
    changes: Changes,
    /// Statements that have come to exceed a limit on continuation lines.
    overlong: Vec<StmtId>,
    errors: Vec<Diagnostic>,
}

struct LogicalLine<'a> {
    file: &'a Parsed,
    texts: &'a Edits,
    copied: &'a [(StmtId, TextSpan)],
    lines: &'a [Line<'a>],
    /// Its code, in order.
    code: &'a [TextSpan],
    edits: &'a [&'a Edit],
}

impl Pass {
    fn run(patch: &Patch, layout: Layout, spacing: Spacing, basis: Basis) -> Pass {
        let mut pass = Pass::default();
        let mut direct = Direct::new(patch, layout);
        let all_edits = patch.edits.all();
        let mut edits = all_edits.as_slice();
        while let Some(first) = edits.first() {
            if basis == Basis::Expanded
                && let Some(count) = direct.write(edits, &mut pass.changes)
            {
                edits = &edits[count..];
                continue;
            }
            let (region, code) = surroundings(patch.file, first.statement);
            let lines = read_lines(patch.file, region.clone(), &code);
            let in_region =
                edits.iter().skip(1).take_while(|edit| (edit.span.start as usize) < region.end);
            let mut here;
            (here, edits) = edits.split_at(1 + in_region.count());
            let continues = |line: &Line, next: &Line| {
                if layout.is_free() { line.is_continued } else { next.mark.is_some() }
            };
            for lines in lines.chunk_by(continues) {
                let place = lines[0].place.start..lines[lines.len() - 1].place.end;
                let edits;
                (edits, here) = here
                    .split_at(here.partition_point(|edit| (edit.span.start as usize) < place.end));
                if !edits.is_empty() {
                    let line = LogicalLine {
                        file: patch.file,
                        texts: &patch.edits,
                        copied: &patch.copied,
                        lines,
                        code: overlapping(&code, place),
                        edits,
                    };
                    pass.add(&line, layout, spacing, basis);
                }
            }
        }
        pass
    }

    fn add(&mut self, logical: &LogicalLine, layout: Layout, spacing: Spacing, basis: Basis) {
        let (file, first) = (logical.file, logical.edits[0]);
        let (mut lines, neighbours) = logical.share_out(layout);
        if basis == Basis::AsWritten
            && let Err(error) = lines.iter_mut().try_for_each(|line| as_written(file, line))
        {
            return self.errors.push(error);
        }
        for edited in lines.iter_mut().filter(|_| file.cpp) {
            edited.written_length =
                Some(written_line(file, edited.line.place.start as u32).1.len());
        }
        let rows = Rows::new(lines, layout, spacing);
        let is_mixed = logical
            .lines
            .iter()
            .any(|line| line.is_conditional() != logical.lines[0].is_conditional());
        if is_mixed && !(logical.edits_respect_sentinels() && rows.respect_sentinels()) {
            let message = "this statement has to change across a line that only OpenMP builds see";
            self.errors.push(refusal(
                file,
                first.span,
                message,
                "move the `!$` part into a statement of its own",
            ));
        }
        let continuations = rows.write(&neighbours, &mut self.changes);
        let mut limits = CONTINUATION_LIMITS.into_iter().skip(usize::from(layout.is_free()));
        if limits.any(|limit| logical.lines.len() - 1 <= limit && limit < continuations)
            && !is_mixed
        {
            let splits = |edit: &&Edit| logical.texts.text(edit).contains(&b'\n');
            if !logical.edits.iter().any(splits) {
                self.overlong.extend(
                    logical
                        .edits
                        .chunk_by(|a, b| a.statement == b.statement)
                        .map(|run| run[0].statement),
                );
            }
        }
    }
}

impl<'a> LogicalLine<'a> {
    fn share_out(&self, layout: Layout) -> (Vec<EditedLine<'a>>, Neighbours<'a>) {
        let mut lines: Vec<EditedLine> = self.lines.iter().map(EditedLine::new).collect();
        let mut neighbours = Neighbours::default();
        let is_first =
            |edit: &Edit| self.code.first().is_none_or(|first| edit.span.start <= first.start);
        let is_last = |edit: &Edit| {
            self.code.last().is_none_or(|last| self.trimmed_end(*last) <= edit.span.end)
        };
        let mut splice = |range: Range<usize>, text: &'a [u8]| {
            let line = &mut lines[self.line_at(range.start)];
            let start = line.line.place.start;
            line.splices.push(Splice {
                range: range.start.saturating_sub(start)..range.end.saturating_sub(start),
                text,
            });
        };
        let mut loses_label = false;
        for edit in self.edits {
            let (text, offset) = (self.texts.text(edit), edit.offset() as usize);
            match edit.effect {
                Effect::Open | Effect::Close => splice(offset..offset, text),
                Effect::Replace => self.replace(edit.span, text, &mut splice),
                Effect::Unlabel => {
                    loses_label |= is_first(edit) && !layout.is_free();
                    self.label_digits(edit.span).for_each(|digit| splice(digit..digit + 1, b""));
                }
                Effect::Comment => neighbours.comments.push(text),
                Effect::Statement { side: Side::Before, conditional } if is_first(edit) => {
                    neighbours.before.push((text, conditional))
                }
                Effect::Statement { side: Side::After, conditional } if is_last(edit) => {
                    neighbours.after.push((text, conditional))
                }
                Effect::Statement { .. } => {
                    [b"\n", text, b"\n"].into_iter().for_each(|text| splice(offset..offset, text))
                }
            }
        }
        lines[0].loses_label = loses_label;
        for line in &mut lines {
            line.splices.sort_by_key(|splice| splice.range.start);
        }
        (lines, neighbours)
    }

    /// The new text goes where the first token was.
    fn replace(
        &self,
        span: TextSpan,
        mut text: &'a [u8],
        splice: &mut impl FnMut(Range<usize>, &'a [u8]),
    ) {
        for piece in self.code_in(span) {
            splice(piece, std::mem::take(&mut text));
        }
        if !text.is_empty() {
            splice(span.start as usize..span.start as usize, text);
        }
    }

    /// The code of each line within `span`. On a later line it leaves out the indentation.
    fn code_in(&self, span: TextSpan) -> impl Iterator<Item = Range<usize>> {
        let text = self.file.expansion.text();
        overlapping(self.code, span.range()).iter().filter_map(move |piece| {
            let piece = piece.start.max(span.start) as usize..piece.end.min(span.end) as usize;
            let blanks = indentation(&text[piece.clone()]).len();
            let start =
                if piece.start == span.start as usize { piece.start } else { piece.start + blanks };
            (blanks < piece.len()).then_some(start..piece.end)
        })
    }

    /// The digits that stand in the bodies of lines between a statement and the code before it.
    fn label_digits(&self, statement: TextSpan) -> impl Iterator<Item = usize> {
        let earlier = &self.code[..self.code.partition_point(|span| span.end <= statement.start)];
        let gap = earlier.last().map_or(0, |span| span.end as usize)..statement.start as usize;
        let lines = &self.lines[self.line_at(gap.start)..=self.line_at(gap.end)];
        let digits = lines.iter().flat_map(|line| {
            line.body
                .clone()
                .filter(|&column| line.bytes[column].is_ascii_digit())
                .map(|column| line.place.start + column)
        });
        digits.filter(move |digit| gap.contains(digit))
    }

    /// Whether each edit holds both with the conditional lines and without them.
    fn edits_respect_sentinels(&self) -> bool {
        let is_conditional = |offset: usize| self.lines[self.line_at(offset)].is_conditional();
        let agree = |span: TextSpan, effect: Effect| {
            let pieces: Vec<bool> =
                self.code_in(span).map(|piece| is_conditional(piece.start)).collect();
            match effect {
                Effect::Replace => pieces.windows(2).all(|pair| pair[0] == pair[1]),
                _ => pieces.first() == pieces.last(),
            }
        };
        let mut with_text = self.edits.iter().filter(|edit| !self.texts.text(edit).is_empty());
        with_text.all(|edit| agree(edit.span, edit.effect))
            && self.copied.iter().all(|&(_, span)| agree(span, Effect::Replace))
    }

    fn trimmed_end(&self, span: TextSpan) -> u32 {
        span.start + self.file.expansion.text()[span.range()].trim_ascii_end().len() as u32
    }

    fn line_at(&self, offset: usize) -> usize {
        self.lines.partition_point(|line| line.place.start <= offset).saturating_sub(1)
    }
}

fn overlapping(code: &[TextSpan], range: Range<usize>) -> &[TextSpan] {
    let code = &code[code.partition_point(|span| span.end as usize <= range.start)..];
    &code[..code.partition_point(|span| (span.start as usize) < range.end)]
}

/// Whole lines that include the logical line of a statement, and all the code on them.
fn surroundings(file: &Parsed, statement: StmtId) -> (Range<usize>, Vec<TextSpan>) {
    let (text, statements) = (file.expansion.text(), &file.tree.statements);
    let may_share_a_line = |&second: &usize| {
        let gap = statements[second - 1].span.end as usize..statements[second].span.start as usize;
        action_of(&file.tree, StmtId(second as u32 - 1)).is_some()
            || text.get(gap).is_none_or(|gap| gap.contains(&b';') || !gap.contains(&b'\n'))
    };
    let index = statement.0 as usize;
    let first = index - (1..=index).rev().take_while(may_share_a_line).count();
    let last = index + (index + 1..statements.len()).take_while(may_share_a_line).count();
    let start = first
        .checked_sub(1)
        .map_or(0, |previous| line_end(text, statements[previous].span.end as usize));
    let end = statements
        .get(last + 1)
        .map_or(text.len(), |next| line_start(text, next.span.start as usize));
    let mut code = file.code_spans(StmtId(first as u32));
    for index in first + 1..=last {
        // The span of a one-line IF holds that of its action.
        let done = code.last().map_or(0, |span| span.end);
        code.extend(
            file.code_spans(StmtId(index as u32)).into_iter().filter(|span| span.start >= done),
        );
    }
    (start..end, code)
}

fn read_lines<'a>(file: &'a Parsed, region: Range<usize>, mut code: &[TextSpan]) -> Vec<Line<'a>> {
    let text = file.expansion.text();
    let mut lines = Vec::new();
    let mut start = region.start;
    while start < region.end {
        let end = line_end(text, start);
        code = &code[code.partition_point(|span| span.end as usize <= start)..];
        lines.extend(Line::read(text, start..end, file.form, code));
        start = end;
    }
    lines
}
