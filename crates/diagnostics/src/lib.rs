//! Source files, spans and the one diagnostic type.
//!
//! Invariants: this crate knows no Fortran and touches no disk. Sources are bytes, and a span is a
//! byte range in a file as it was read.

mod code;
mod diagnostic;
mod source;

pub use code::Code;
pub use diagnostic::{Diagnostic, Label, Severity};
pub use source::{FileId, Position, SourceFile, Sources, Span};
