//! The three things that a rewrite has to say.

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::{Parsed, TextSpan};

use crate::Refusable;

/// Something that stops the rewrite.
pub(crate) fn refusal(file: &Parsed, span: TextSpan, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::CannotRewrite, file.expansion.locate(span), message)
}

/// Something that the rewrite goes on without.
pub(crate) fn omission(file: &Parsed, span: TextSpan, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(Code::CannotRewrite, file.expansion.locate(span), message)
}

/// Something that is left for the user to do.
pub(crate) fn need(file: &Parsed, span: TextSpan, message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(Code::MigrationNeeds, file.expansion.locate(span), message)
}

pub(crate) fn refuse_if_any(errors: Vec<Diagnostic>) -> Refusable<()> {
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}
