//! What parsing a file yields.

use std::sync::Arc;

use fpp_units_diagnostics::{Diagnostic, SourceFile, Span};

use crate::tree::{Format, FormatError, Ident, StmtId, Tree};
use crate::{Form, Includes, Options};

/// A range of the expanded text. It may run over continuation marks and comments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TextSpan {
    pub start: u32,
    pub end: u32,
}

impl TextSpan {
    /// From the start of `self` to the end of `last`.
    #[must_use]
    pub fn to(self, last: TextSpan) -> TextSpan {
        TextSpan { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: TextSpan) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A Fortran INCLUDE line, and the text of its file, which follows it in the expanded text.
#[derive(Clone, Copy, Debug)]
pub struct Inclusion {
    /// Whole lines, with their line ends.
    pub line: TextSpan,
    pub body: TextSpan,
}

/// A file after cpp and with its INCLUDE files spliced in, and the way back to the files read.
///
/// cpp directives and inactive lines become empty lines; comments and line markers stay.
#[derive(Debug)]
pub struct Expansion {}

impl Expansion {
    /// The file that was parsed.
    pub fn source(&self) -> &Arc<SourceFile> {
        todo!()
    }

    pub fn text(&self) -> &[u8] {
        todo!()
    }

    /// Where `span` was written. Text that a macro produced stands for the macro's use.
    pub fn locate(&self, _span: TextSpan) -> Span {
        todo!()
    }

    /// As [`Expansion::locate`], but only if these very bytes stand together in one file.
    pub fn locate_exactly(&self, _span: TextSpan) -> Option<Span> {
        todo!()
    }

    /// The file and offset that the byte at `offset` came from.
    pub fn origin(&self, _offset: u32) -> (&SourceFile, u32) {
        todo!()
    }

    /// In order of their lines; a nested one lies within the body of its includer.
    pub fn inclusions(&self) -> &[Inclusion] {
        todo!()
    }

    /// Every other file that was read, each once, in the order of first use.
    pub fn included_files(&self) -> &[Arc<SourceFile>] {
        todo!()
    }
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Parsed {
    pub expansion: Expansion,
    pub form: Form,
    pub cpp: bool,
    pub tree: Tree,
    /// Whether any statement has unit syntax, or is not parsed and looks as if it had. Comment
    /// annotations and unit functions do not count.
    pub has_unit_syntax: bool,
    /// One error for each statement that was not parsed and for each fault of nesting, of cpp
    /// or of INCLUDE. The checker decides whether they matter.
    pub faults: Vec<Diagnostic>,
    /// One error for each macro that compilers predefine, that the file tests or expands and
    /// that nothing settles. They matter only if the file has to change.
    pub unsettled_macros: Vec<Diagnostic>,
}

impl Parsed {
    /// A name in the letter case that it was written in.
    pub fn spelling(&self, _ident: Ident) -> String {
        todo!()
    }

    /// The parts of a statement that are code, in order: without its label, sentinels,
    /// continuation marks, comments, ignored columns and line ends.
    pub fn code_spans(&self, _statement: StmtId) -> Vec<TextSpan> {
        todo!()
    }

    /// The code within `span` of a statement, joined into one line that means the same in free
    /// form.
    pub fn code(&self, _statement: StmtId, _span: TextSpan) -> Vec<u8> {
        todo!()
    }
}

pub fn parse(_source: Arc<SourceFile>, _options: &Options, _includes: &dyn Includes) -> Parsed {
    todo!()
}

/// Parses a format specification, from its opening parenthesis. Text after its end is ignored.
pub fn parse_format(_text: &[u8]) -> Result<Format, FormatError> {
    todo!()
}
