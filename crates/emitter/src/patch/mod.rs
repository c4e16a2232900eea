//! Edits to the statements of a parsed file.
//!
//! An edit names a span of the expanded text that starts and ends between tokens, and gives
//! free-form text on one line. Source form, continuation and line length are left to `layout`.

mod edits;
mod lists;
mod outline;
mod statements;

use std::cell::OnceCell;
use std::collections::HashSet;

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::{Label, StmtId};
use fpp_units_parser::{Parsed, TextSpan};

pub(crate) use edits::{Edit, Edits, Effect, Side};
pub(crate) use outline::{Outline, action_of, governor_of};

/// The changes to one file.
///
/// Edits nest as their spans do. Make the inner ones first: replacing a span drops the edits
/// within it, and [`Patch::lowered`] carries them over.
#[derive(Debug)]
pub struct Patch<'a> {
    pub(crate) file: &'a Parsed,
    pub(crate) edits: Edits,
    /// Free-form lines that go before the file.
    pub(crate) prelude: Vec<u8>,
    /// The spans whose text has been written out again elsewhere.
    pub(crate) copied: Vec<(StmtId, TextSpan)>,
    pub(crate) errors: Vec<Diagnostic>,
    /// USE statements for a main program that starts the file and has no heading.
    pub(crate) leading_uses: Vec<String>,
    uses: HashSet<(StmtId, String)>,
    outline: OnceCell<Outline<'a>>,
    /// The last that was made up.
    last_label: Option<Label>,
}

impl<'a> Patch<'a> {
    pub fn new(file: &'a Parsed) -> Patch<'a> {
        Patch {
            file,
            edits: Edits::default(),
            prelude: Vec::new(),
            copied: Vec::new(),
            errors: Vec::new(),
            leading_uses: Vec::new(),
            uses: HashSet::new(),
            outline: OnceCell::new(),
            last_label: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.edits.is_empty() && self.prelude.is_empty() && self.leading_uses.is_empty()
    }

    /// Removes the code in `span`. Comments within it stay.
    pub fn blank(&mut self, statement: StmtId, span: TextSpan) {
        self.replace(statement, span, "");
    }

    pub fn replace(&mut self, statement: StmtId, span: TextSpan, text: impl AsRef<[u8]>) {
        self.edits.add(statement, span, Effect::Replace, text.as_ref());
    }

    /// Puts text on either side of `span`, outside all earlier edits to it.
    pub fn wrap(
        &mut self,
        statement: StmtId,
        span: TextSpan,
        before: impl AsRef<[u8]>,
        after: impl AsRef<[u8]>,
    ) {
        for (effect, text) in [(Effect::Open, before.as_ref()), (Effect::Close, after.as_ref())] {
            if !text.is_empty() {
                self.edits.add(statement, span, effect, text);
            }
        }
    }

    /// The code in `span` on one line, with the edits within it.
    pub fn lowered(&mut self, statement: StmtId, span: TextSpan) -> Vec<u8> {
        self.copied.push((statement, span));
        let mut text = Vec::new();
        let mut append = |piece: &[u8]| crate::layout::append_tokens(&mut text, piece);
        let mut done = span.start;
        let statements =
            std::iter::successors(Some(statement), |&id| action_of(&self.file.tree, id));
        for edit in self.edits.within(statements, span) {
            if done < edit.offset() {
                append(&self.file.code(statement, TextSpan { start: done, end: edit.offset() }));
            }
            append(self.edits.text(edit));
            done = if edit.effect == Effect::Replace { edit.span.end } else { edit.offset() };
        }
        if done < span.end {
            append(&self.file.code(statement, TextSpan { start: done, end: span.end }));
        }
        text.trim_ascii().to_vec()
    }

    /// Reports something that plain Fortran cannot do faithfully.
    pub(crate) fn refuse(
        &mut self,
        span: TextSpan,
        message: impl Into<String>,
        help: impl Into<String>,
    ) {
        self.errors.push(refusal(self.file, span, message, help));
    }

    pub(crate) fn outline(&self) -> &Outline<'a> {
        self.outline.get_or_init(|| Outline::new(&self.file.tree))
    }
}

pub(crate) fn refusal(
    file: &Parsed,
    span: TextSpan,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Diagnostic {
    Diagnostic::error(Code::CannotLower, file.expansion.locate(span), message).help(help)
}
