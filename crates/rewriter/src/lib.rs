//! Edits people's sources: writes inferred units into them, and migrates between dialects.
//!
//! A rewrite is a few rounds of byte patches, each on the `draft` that the last one left. `synth`
//! and `migrate` decide what changes, `naming` finds or defines a name for each unit, `writing`
//! makes the edits, and `verify` checks the result against the original.
//!
//! Invariants: the rewriter touches no disk and knows no compiler. It gives changes only if the
//! result has been checked, makes the same conversions, and reads and writes the same text. What
//! the target cannot express is reported at its place. A second run changes nothing.

mod draft;
mod messages;
mod migrate;
mod naming;
mod survey;
mod syntax;
mod synth;
mod verify;
mod writing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fpp_units_checker::{Checked, Dialect, Library};
use fpp_units_diagnostics::{Diagnostic, SourceFile, Sources};
use fpp_units_parser::Parsed;

use draft::Draft;

/// A consistent program, with all that is needed to read and check it again.
pub struct Program<'a> {
    pub files: &'a [Parsed],
    /// How each file was parsed.
    pub reading: &'a [fpp_units_parser::Options],
    /// What `checking` gave, which asks for inference and for a report.
    pub checked: &'a Checked,
    pub checking: &'a fpp_units_checker::Options,
    pub emitting: &'a fpp_units_emitter::Options,
    pub library: &'a dyn Library,
    /// Rewritten texts are added to it, so that diagnostics can show them.
    pub sources: &'a Sources,
    /// Whether an included file belongs to the program, and so may change.
    pub may_edit: &'a (dyn Fn(&Path) -> bool + Sync),
    /// Takes out of a file's diagnostics those that the user allows, which stop no rewrite.
    pub drop_allowed: &'a (dyn Fn(&Parsed, &mut Vec<Diagnostic>) + Sync),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Add what inference found.
    Synth(Style),
    /// UNIT attributes alone, which need no inference.
    Standard(Dialect),
    /// CamFort's comments.
    Comments,
    /// Fortran that no longer needs fpp-units.
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Comment,
    Attribute,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// `None` if the rewrite is refused; the diagnostics say why.
    pub changes: Option<Vec<Change>>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Change {
    pub path: PathBuf,
    /// `None` for a new file, which lies beside an input.
    pub old: Option<Arc<SourceFile>>,
    pub new: Arc<SourceFile>,
}

/// The errors that stop a rewrite.
type Refusable<T> = Result<T, Vec<Diagnostic>>;

/// Runs on the current rayon pool, whose threads need the checker's stack size.
pub fn rewrite(program: &Program, goal: Goal) -> Outcome {
    let (draft, mut diagnostics) = (Draft::of(program), Vec::new());
    let result = match goal {
        Goal::Synth(style) => synth::run(draft, style, &mut diagnostics),
        Goal::Standard(dialect) => migrate::standard::run(draft, dialect, &mut diagnostics),
        Goal::Comments => migrate::comments::run(draft, &mut diagnostics),
        Goal::Plain => migrate::plain::run(draft),
    };
    match result {
        Ok(draft) => Outcome { changes: Some(draft.into_changes()), diagnostics },
        Err(errors) => Outcome { changes: None, diagnostics: errors },
    }
}
