//! The unit checker: names, types and constants first; then units, inference and lives.
//!
//! A run has three stages. `declare` builds a table of symbols for each program unit, `resolve`
//! reduces its statements to the operations that bear on units, and `solve` gives those their
//! units. What the emitter and the rewriter need comes out as [`facts`].
//!
//! Invariants: the checker touches no disk and does not know how output is spelt. Its results do
//! not depend on the number of threads. Code that has no units draws no diagnostic and no fact.

mod builtin;
mod constants;
mod declare;
pub mod facts;
mod faults;
mod intrinsics;
mod library;
mod options;
mod program;
mod resolve;
mod run;
mod solve;
mod summary;
mod symbols;
mod units;

use fpp_units_diagnostics::Diagnostic;

pub use library::{Found, Library};
pub use options::{Dialect, IoNames, Kinds, Literals, Options, Purpose, RealKind};
#[doc(hidden)]
pub use run::map_largest_first;
pub use run::{Dependencies, check};
pub use summary::{Summary, SummaryError};

/// Enough for the deepest nesting that the parser accepts.
pub const STACK_SIZE: usize = 256 << 20;

#[derive(Debug)]
#[non_exhaustive]
pub struct Checked {
    /// One for each input, in the same order.
    pub files: Vec<CheckedFile>,
    /// For [`Purpose::Report`], under inference.
    pub report: Option<facts::Report>,
    /// For [`Purpose::Report`].
    pub definitions: Vec<facts::DefinedUnit>,
}

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct CheckedFile {
    /// In source order. The parser's faults are here, as errors, if the file involves units.
    pub diagnostics: Vec<Diagnostic>,
    /// A note for each statement that was not parsed, whether or not that is also an error.
    pub not_parsed: Vec<Diagnostic>,
    /// A note for each other place that could not be checked.
    pub not_checked: Vec<Diagnostic>,
    pub involves_units: bool,
    /// Complete even after errors in the units, so that a user may allow those.
    pub lowering: facts::Lowering,
    /// One for each module and submodule, with or without units, for [`Purpose::Lower`].
    pub summaries: Vec<Summary>,
}
