//! Comments that speak to fpp-units.

use super::{ExprId, Ident, StmtId};
use crate::TextSpan;

/// One of CamFort's `!= unit ...` comments.
#[derive(Debug)]
pub struct Annotation {
    pub kind: AnnotationKind,
    pub marker: Marker,
    /// From the comment character to the end of the annotation, without any `!` remark.
    pub span: TextSpan,
    pub anchor: Anchor,
}

#[derive(Debug)]
pub enum AnnotationKind {
    /// `unit :: name = expression`
    Alias { name: Ident, unit: ExprId },
    /// `unit expression :: names`; with no names it applies to a whole declaration.
    Entities { unit: ExprId, names: Vec<Ident> },
    /// Why it does not parse. Only [`Marker::Equals`] gives this.
    Invalid(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    Equals,
    /// `!`, `<` or `>`
    Documentation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// On a line of this statement, or between its lines.
    Trailing(StmtId),
    /// On a line of its own, before this statement.
    Before(StmtId),
    EndOfFile,
}

/// `! fpp-units: allow(code, ...)`
#[derive(Debug)]
pub struct Allowance {
    pub codes: Vec<String>,
    pub span: TextSpan,
    pub anchor: Anchor,
}
