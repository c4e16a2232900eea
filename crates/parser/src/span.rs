//! Places in the expanded text.

/// A range of the expanded text. It may run over continuation marks and comments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TextSpan {
    pub start: u32,
    pub end: u32,
}

impl TextSpan {
    pub(crate) fn new(range: std::ops::Range<usize>) -> TextSpan {
        TextSpan { start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of `self` to the end of `last`.
    #[must_use]
    pub fn to(self, last: TextSpan) -> TextSpan {
        TextSpan { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: TextSpan) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}
