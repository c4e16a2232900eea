//! How a file is to be read.

use std::sync::Arc;

use fpp_units_diagnostics::SourceFile;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    #[default]
    Free,
    /// Text beyond `line_length` columns is ignored; `None` is no limit.
    Fixed { line_length: Option<u32> },
}

/// A `-D` or `-U` option, or a macro that the compiler predefines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Macro {
    /// `NAME`, `NAME=BODY` or `NAME(A,B)=BODY`.
    Define(String),
    Undefine(String),
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub form: Form,
    pub cpp: bool,
    /// Applied in order.
    pub macros: Vec<Macro>,
    /// `macros` holds all that the compiler predefines, so no test of a macro is unsettled.
    pub compiler_known: bool,
    /// Whether `D` in column 1 of fixed form starts code rather than a comment.
    pub debug_lines_as_code: bool,
    /// Whether `\n` and its like are escapes in a string. As in gfortran, a quote is never escaped.
    pub backslash: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IncludeKind {
    /// `INCLUDE 'name'`
    Fortran,
    /// `#include "name"`
    Quoted,
    /// `#include <name>`
    Angled,
}

/// Finds included files for the parser.
pub trait Includes {
    fn find(&self, name: &[u8], kind: IncludeKind, from: &SourceFile) -> Option<Arc<SourceFile>>;
}

impl Options {
    /// Whether the compiler is known to read the lines behind `!$`.
    pub(crate) fn has_openmp(&self) -> bool {
        let setting = self.macros.iter().rev().find_map(|option| match option {
            Macro::Define(text) => (text.split('=').next() == Some("_OPENMP")).then_some(true),
            Macro::Undefine(name) => (name == "_OPENMP").then_some(false),
        });
        setting.unwrap_or(false)
    }
}

/// For a source that stands alone.
pub struct NoIncludes;

impl Includes for NoIncludes {
    fn find(&self, _: &[u8], _: IncludeKind, _: &SourceFile) -> Option<Arc<SourceFile>> {
        None
    }
}
