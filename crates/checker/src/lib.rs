//! The unit checker.

pub mod facts;
mod library;
mod options;

use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::Parsed;

pub use library::{Dependencies, Found, Library, Summary, SummaryError};
pub use options::{Dialect, IoNames, Kinds, Literals, Options, Purpose, RealKind};

#[derive(Debug)]
#[non_exhaustive]
pub struct Checked {
    /// One for each input, in the same order.
    pub files: Vec<CheckedFile>,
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

/// Checks files together, in dependency order, on the current rayon pool.
///
/// The calling thread and those of the pool need stacks of [`STACK_SIZE`].
pub fn check(_files: &[Parsed], _library: &dyn Library, _options: &Options) -> Checked {
    todo!()
}

/// Enough for the deepest nesting that the parser accepts.
pub const STACK_SIZE: usize = 256 << 20;
