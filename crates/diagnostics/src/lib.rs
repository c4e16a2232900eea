//! Source files, spans, the one diagnostic type and its renderings.
//!
//! Invariants: this crate knows no Fortran and touches no disk. Sources are bytes, and a span is a
//! byte range in a file as it was read.

mod code;
mod diagnostic;
mod explanations;
mod markers;
mod render;
mod source;
mod spelling;

pub use code::Code;
pub use diagnostic::{Diagnostic, Label, Severity};
pub use render::{Format, render};
pub use source::{FileId, Position, SourceFile, Sources, Span};
pub use spelling::nearest_name;
