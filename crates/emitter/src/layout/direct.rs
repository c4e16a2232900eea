//! The quick way with the usual line: it holds one whole statement, and it still fits.

use super::splice::{Splice, apply};
use super::{
    BYTE_ORDER_MARK, Change, Changes, FIXED_MARGIN, Layout, Line, Literals, Spacing, line_end,
    line_start,
};
use crate::patch::{Edit, Effect, Patch, governor_of};

pub(super) struct Direct<'p, 'a> {
    patch: &'p Patch<'a>,
    layout: Layout,
    splices: Vec<Splice<'p>>,
}

impl<'p, 'a> Direct<'p, 'a> {
    pub(super) fn new(patch: &'p Patch<'a>, layout: Layout) -> Direct<'p, 'a> {
        Direct { patch, layout, splices: Vec::new() }
    }

    /// Writes the line of the first edit if it is a usual one, and says how many edits that took.
    pub(super) fn write(&mut self, edits: &[&Edit], changes: &mut Changes) -> Option<usize> {
        let (text, first) = (self.patch.file.expansion.text(), edits.first()?);
        let offset = first.span.start as usize;
        let old = line_start(text, offset)..line_end(text, offset);
        let (line, ending) = Line::split_ending(&text[old.clone()]);
        if memchr::memchr2(b';', b'&', line).is_some() || line.starts_with(BYTE_ORDER_MARK) {
            return None;
        }
        self.splices.clear();
        for edit in edits.iter().take_while(|edit| (edit.span.start as usize) < old.end) {
            self.splices.push(self.splice(edit, old.start..old.start + line.len())?);
        }
        let start = changes.text.len();
        let untouched = apply(&mut changes.text, line, 0, &self.splices, Spacing::KeepColumns);
        if !self.fits(line, changes.text.len() - start, untouched) {
            changes.text.truncate(start);
            return None;
        }
        changes.text.extend_from_slice(ending);
        changes.lines.push(Change { old, new: start..changes.text.len() });
        Some(self.splices.len())
    }

    fn splice(&self, edit: &Edit, line: std::ops::Range<usize>) -> Option<Splice<'p>> {
        let tree = &self.patch.file.tree;
        let statement = tree[governor_of(tree, edit.statement).unwrap_or(edit.statement)].span;
        let text = self.patch.edits.text(edit);
        let is_usual = edit.is_within_code()
            && line.start <= statement.start as usize
            && statement.end as usize <= line.end
            && (edit.span != statement || edit.effect != Effect::Replace)
            && !text.contains(&b'\n');
        let start = (edit.offset() as usize).checked_sub(line.start)?;
        let length = if edit.effect == Effect::Replace { edit.span.range().len() } else { 0 };
        is_usual.then_some(Splice { range: start..start + length, text })
    }

    fn fits(&self, line: &[u8], new_length: usize, untouched: usize) -> bool {
        let is_within = |margin: usize| new_length + margin <= self.layout.limit;
        match self.layout.is_free() {
            _ if new_length == line.len() => true,
            true => is_within(0),
            // A tab may stand for the whole margin, and a Hollerith may need the line's padding.
            false => {
                is_within(FIXED_MARGIN)
                    && !Literals::after(&line[line.len() - untouched..]).is_inside()
            }
        }
    }
}
