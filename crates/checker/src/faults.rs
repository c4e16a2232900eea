//! Diagnostics at places in the expanded text.

use fpp_units_diagnostics::{Code, Diagnostic, FileId, Severity, Span};
use fpp_units_parser::{Parsed, TextSpan};

pub(crate) trait Faults {
    fn at(&self, span: TextSpan) -> Span;

    fn error(&self, code: Code, span: TextSpan, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code, self.at(span), message)
    }

    fn warning(&self, code: Code, span: TextSpan, message: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(code, self.at(span), message)
    }

    fn not_checked(&self, span: TextSpan, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Note, Code::NotChecked, self.at(span), message)
    }
}

impl Faults for Parsed {
    fn at(&self, span: TextSpan) -> Span {
        self.expansion.locate(span)
    }
}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<S: AsRef<str>>(name: &str, candidates: impl Iterator<Item = S>) -> Option<S> {
    let distance =
        |candidate: &S| strsim::osa_distance(name, &candidate.as_ref().to_ascii_lowercase());
    let close = candidates
        .filter(|candidate| distance(candidate) <= name.len().div_ceil(4).min(name.len() - 1));
    close.min_by_key(distance)
}

/// The source text of a short expression on one line, for a message.
pub(crate) fn excerpt(file: &Parsed, span: TextSpan) -> Option<&str> {
    let text = file.expansion.text().get(span.range())?;
    std::str::from_utf8(text).ok().filter(|text| text.len() <= 40 && !text.contains('\n'))
}

/// The file and line where `span` starts.
pub(crate) fn line_of(file: &Parsed, span: TextSpan) -> (FileId, u32) {
    let (source, offset) = file.expansion.origin(span.start);
    (source.id(), source.position(offset).line)
}
