//! Writes plain Fortran by patching the bytes of a source.
//!
//! `lower` decides what is to change and records it in a [`Patch`]; `layout` turns the edits into
//! lines of the source's form; `output` joins those with the text that stays.
//!
//! Invariants: the emitter never knows how a unit was found, and touches no disk. A line that no
//! edit reaches comes out byte for byte. What cannot be lowered faithfully is an error.

mod io;
mod layout;
mod lower;
mod names;
mod number;
mod output;
mod patch;

use fpp_units_checker::Kinds;
use fpp_units_checker::facts::Lowering;
use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::Parsed;

use names::Names;
pub use output::Rewritten;
pub use patch::Patch;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UnitFunctions {
    #[default]
    Inline,
    Call,
}

/// How a compiler reads the file name in a line marker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MarkerEscapes {
    /// A backslash escapes the next character, as in cpp and gfortran.
    #[default]
    Backslash,
    /// The name ends at the first double quote, as in flang. One within it is written as `'`.
    None,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub unit_functions: UnitFunctions,
    /// Write `# 12 "orig.f90"` lines; the output then starts with two of them.
    pub line_markers: bool,
    pub marker_escapes: MarkerEscapes,
    /// Markers may stand between the lines of a free-form statement. gfortran takes them; flang
    /// loses count of the parentheses.
    pub markers_within_statements: bool,
    /// Also mark modules whose units come only from comments or inference.
    pub mark_inferred_modules: bool,
    /// The longest free-form line that the compiler takes, if it is less than 132.
    pub free_line_length: Option<u32>,
    pub kinds: Kinds,
    /// The names of the macros that will be defined if cpp runs again on the output.
    pub macros: Vec<String>,
}

#[derive(Debug)]
pub enum Emitted {
    /// The source is plain Fortran as it stands.
    Unchanged,
    /// Plain Fortran in the source's form, with cpp already applied.
    Changed(Vec<u8>),
}

/// Lowers a checked file, or says what plain Fortran cannot do faithfully.
pub fn emit(
    file: &Parsed,
    lowering: &Lowering,
    options: &Options,
) -> Result<Emitted, Vec<Diagnostic>> {
    let patch = lower_all(file, lowering, options, Reader::Compiler)?;
    if patch.is_empty() {
        return Ok(Emitted::Unchanged);
    }
    if !file.unsettled_macros.is_empty() {
        return Err(file.unsettled_macros.clone());
    }
    output::write_expanded(patch, options).map(Emitted::Changed)
}

/// Lowers a checked file for good, to Fortran that people will maintain in its place.
///
/// Unit functions become calls and units become comments; macros, cpp directives and INCLUDE lines
/// stay. It gives the files that change: the source, its included files, or none.
pub fn emit_maintainable(
    file: &Parsed,
    lowering: &Lowering,
    options: &Options,
) -> Result<Vec<Rewritten>, Vec<Diagnostic>> {
    let options = Options { unit_functions: UnitFunctions::Call, ..options.clone() };
    lower::refuse_inactive_units(file, lowering)?;
    lower_all(file, lowering, &options, Reader::Maintainer)?.rewrite(options.free_line_length)
}

/// Whom the output is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reader {
    Compiler,
    Maintainer,
}

/// What every lowering of one file works with.
#[derive(Debug)]
struct Emitter<'a> {
    file: &'a Parsed,
    options: &'a Options,
    reader: Reader,
    patch: Patch<'a>,
    names: Names<'a>,
}

fn lower_all<'a>(
    file: &'a Parsed,
    lowering: &'a Lowering,
    options: &'a Options,
    reader: Reader,
) -> Result<Patch<'a>, Vec<Diagnostic>> {
    let names = Names::new(file, lowering);
    let mut emitter = Emitter { file, options, reader, patch: Patch::new(file), names };
    lower::expressions(&mut emitter, lowering);
    lower::declarations(&mut emitter, lowering);
    io::lower(&mut emitter, &lowering.transfers);
    let patch = emitter.patch;
    if patch.errors.is_empty() { Ok(patch) } else { Err(patch.errors) }
}
