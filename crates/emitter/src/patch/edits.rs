//! The edits of one file, in the order in which their text appears.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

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
}

impl Edit {
    /// Where the text goes.
    pub(crate) fn offset(&self) -> u32 {
        match self.effect {
            Effect::Close | Effect::Statement { side: Side::After, .. } => self.span.end,
            _ => self.span.start,
        }
    }
}

/// At one offset, what closes comes before what opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Closing,
    AfterStatement,
    BeforeStatement,
    Opening,
}

/// Orders edits so that they nest as their spans do. Of two on one span, the later is the outer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    offset: u32,
    phase: Phase,
    far_end: Reverse<u32>,
    order: i32,
}

impl Key {
    fn opening(span: TextSpan, order: i32) -> Key {
        Key { offset: span.start, phase: Phase::Opening, far_end: Reverse(span.end), order }
    }

    fn closing(span: TextSpan, order: i32) -> Key {
        Key { offset: span.end, phase: Phase::Closing, far_end: Reverse(span.start), order }
    }

    fn within(span: TextSpan) -> Option<RangeInclusive<Key>> {
        (span.start < span.end).then(|| Key::opening(span, i32::MIN)..=Key::closing(span, i32::MAX))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Edits {
    ordered: BTreeMap<Key, Edit>,
    texts: Vec<u8>,
    count: i32,
}

impl Edits {
    pub(crate) fn add(&mut self, statement: StmtId, span: TextSpan, effect: Effect, text: &[u8]) {
        if effect == Effect::Replace {
            self.remove_within(span);
        }
        self.count += 1;
        let key = match effect {
            Effect::Open | Effect::Replace => Key::opening(span, -self.count),
            Effect::Close => Key::closing(span, self.count),
            Effect::Statement { side: Side::After, .. } => {
                Key { phase: Phase::AfterStatement, ..Key::closing(span, self.count) }
            }
            _ => Key { phase: Phase::BeforeStatement, ..Key::opening(span, self.count) },
        };
        let start = self.texts.len() as u32;
        self.texts.extend_from_slice(text);
        let text = start..self.texts.len() as u32;
        self.ordered.insert(key, Edit { statement, span, effect, text });
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ordered.is_empty()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &Edit> {
        self.ordered.values()
    }

    pub(crate) fn within(&self, span: TextSpan) -> impl Iterator<Item = &Edit> {
        Key::within(span)
            .into_iter()
            .flat_map(|keys| self.ordered.range(keys).map(|(_, edit)| edit))
    }

    pub(crate) fn text(&self, edit: &Edit) -> &[u8] {
        &self.texts[edit.text.start as usize..edit.text.end as usize]
    }

    fn remove_within(&mut self, span: TextSpan) {
        let Some(keys) = Key::within(span) else { return };
        while let Some((&key, _)) = self.ordered.range(keys.clone()).next() {
            self.ordered.remove(&key);
        }
    }
}
