//! Writes plain Fortran by patching the bytes of a source.

use fpp_units_checker::Kinds;
use fpp_units_checker::facts::Lowering;
use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::Parsed;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UnitFunctions {
    #[default]
    Inline,
    Call,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub unit_functions: UnitFunctions,
    /// Write `# 12 "orig.f90"` lines; the output then starts with two of them.
    pub line_markers: bool,
    /// Also mark modules whose units come only from comments or inference.
    pub mark_inferred_modules: bool,
    /// The longest free-form line that the compiler takes, if it is less than 132.
    pub free_line_length: Option<u32>,
    pub kinds: Kinds,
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
    _file: &Parsed,
    _lowering: &Lowering,
    _options: &Options,
) -> Result<Emitted, Vec<Diagnostic>> {
    todo!()
}
