//! Format specifications. Ranges are bytes of the format's own text.

use std::ops::Range;

use fpp_units_diagnostics::Code;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Format {
    pub items: Vec<FormatItem>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatItem {
    pub repeat: Repeat,
    pub kind: FormatItemKind,
    /// With its repeat count and its U suffix.
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    Times(u32),
    Unlimited,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormatItemKind {
    Group(Vec<FormatItem>),
    /// A data edit descriptor. `range` is the descriptor alone, as in `F8.2`.
    Data {
        edit: Edit,
        range: Range<usize>,
        unit: Option<UnitDescriptor>,
    },
    /// N1969's `U[w]`, which names the unit of the item before it.
    Unit(UnitDescriptor),
    /// A string or a Hollerith.
    Text,
    Colon,
    Slash,
    /// Position, scale, sign, blank, rounding and decimal descriptors, and `$`.
    Control,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    /// D, E, EN, ES, EX and F.
    Real,
    General,
    /// I, B, O and Z.
    Integer,
    Logical,
    Character,
    Derived,
}

/// `U[width][.spaces]`. A zero width parses, so that the checker can explain it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnitDescriptor {
    pub width: Option<u32>,
    pub spaces: Option<u32>,
    pub range: Range<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormatError {
    pub offset: usize,
    pub(crate) code: Code,
    pub message: String,
}

impl Format {
    pub fn has_unit_descriptor(&self) -> bool {
        self.items.iter().any(FormatItem::has_unit_descriptor)
    }
}

impl FormatItem {
    fn has_unit_descriptor(&self) -> bool {
        match &self.kind {
            FormatItemKind::Group(items) => items.iter().any(FormatItem::has_unit_descriptor),
            FormatItemKind::Data { unit, .. } => unit.is_some(),
            FormatItemKind::Unit(_) => true,
            _ => false,
        }
    }
}
