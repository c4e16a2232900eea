//! The edits of one file, in the order in which their text appears.

use std::cmp::{Ordering, Reverse};
use std::ops::Range;

use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::StmtId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effect {
    /// The text goes before the span.
    Open,
    /// The text goes after the span.
    Close,
    /// The text takes the place of the code in the span. A newline in it starts a new statement.
    Replace,
    /// The statement loses its label.
    Unlabel,
    /// The text is a new statement next to this one.
    Statement { side: Side, conditional: bool },
    /// The text becomes a comment above the statement.
    Comment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Before,
    After,
}

#[derive(Clone, Debug)]
pub(crate) struct Edit {
    pub statement: StmtId,
    pub span: TextSpan,
    pub effect: Effect,
    text: Range<u32>,
    /// Its place among all edits, counting from 1.
    number: u32,
    /// The number of the last edit before it in its statement, or 0.
    previous: u32,
    /// The furthest end of its span and of those before it in its statement.
    reach: u32,
}

/// At one offset, what closes comes before what opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Closing,
    AfterStatement,
    BeforeStatement,
    Opening,
}

impl Edit {
    /// Where the text goes.
    pub(crate) fn offset(&self) -> u32 {
        if self.phase() <= Phase::AfterStatement { self.span.end } else { self.span.start }
    }

    /// Whether it changes code, as opposed to what stands around a statement.
    pub(crate) fn is_within_code(&self) -> bool {
        matches!(self.phase(), Phase::Opening | Phase::Closing)
    }

    fn phase(&self) -> Phase {
        match self.effect {
            Effect::Open | Effect::Replace => Phase::Opening,
            Effect::Close => Phase::Closing,
            Effect::Statement { side: Side::After, .. } => Phase::AfterStatement,
            Effect::Statement { .. } | Effect::Unlabel | Effect::Comment => Phase::BeforeStatement,
        }
    }

    /// Orders edits so that they nest as their spans do. Of two on one span, the later is the
    /// outer.
    fn order(&self, other: &Edit) -> Ordering {
        let nesting = |edit: &Edit| match edit.phase() {
            Phase::Opening => (Phase::Opening, Reverse(edit.span.end), -i64::from(edit.number)),
            phase => (phase, Reverse(edit.span.start), i64::from(edit.number)),
        };
        self.offset().cmp(&other.offset()).then_with(|| nesting(self).cmp(&nesting(other)))
    }

    fn supersedes(&self, other: &Edit) -> bool {
        other.is_within_code()
            && self.span.contains(other.span)
            && (other.span != self.span || other.number < self.number)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Edits {
    edits: Vec<Edit>,
    texts: Vec<u8>,
    /// For each statement, the number of its last edit, or 0.
    latest: Vec<u32>,
}

impl Edits {
    pub(crate) fn add(&mut self, statement: StmtId, span: TextSpan, effect: Effect, text: &[u8]) {
        let (index, number) = (statement.0 as usize, self.edits.len() as u32 + 1);
        self.latest.resize(self.latest.len().max(index + 1), 0);
        let previous = std::mem::replace(&mut self.latest[index], number);
        let start = self.texts.len() as u32;
        self.texts.extend_from_slice(text);
        let text = start..self.texts.len() as u32;
        let reach = self.numbered(previous).map_or(0, |edit| edit.reach).max(span.end);
        self.edits.push(Edit { statement, span, effect, text, number, previous, reach });
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    pub(crate) fn all(&self) -> Vec<&Edit> {
        in_force(self.edits.iter().collect())
    }

    /// The edits to the code in `span`, which lies in these statements.
    pub(crate) fn within(
        &self,
        statements: impl Iterator<Item = StmtId>,
        span: TextSpan,
    ) -> Vec<&Edit> {
        let latest = statements
            .filter_map(|statement| self.numbered(*self.latest.get(statement.0 as usize)?));
        let edits = latest.flat_map(|last| {
            let earlier = std::iter::successors(Some(last), |edit| self.numbered(edit.previous));
            earlier.take_while(|edit| edit.reach > span.start)
        });
        in_force(edits.filter(|edit| edit.is_within_code() && span.contains(edit.span)).collect())
    }

    fn numbered(&self, number: u32) -> Option<&Edit> {
        self.edits.get((number as usize).checked_sub(1)?)
    }

    pub(crate) fn text(&self, edit: &Edit) -> &[u8] {
        &self.texts[edit.text.start as usize..edit.text.end as usize]
    }
}

/// In order, without those that lie in a span that was replaced.
fn in_force(mut edits: Vec<&Edit>) -> Vec<&Edit> {
    edits.sort_by(|a, b| a.order(b));
    let mut replacement: Option<&Edit> = None;
    edits.retain(|&edit| {
        let stays = replacement.is_none_or(|replacement| !replacement.supersedes(edit));
        if stays && edit.effect == Effect::Replace {
            replacement = Some(edit);
        }
        stays
    });
    edits
}
