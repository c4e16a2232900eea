//! The forms that take one line of text.

use super::{Region, full_message, printable};
use crate::{Diagnostic, Severity, Sources};

pub(super) fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let Diagnostic { severity, code, message, span, .. } = diagnostic;
    format!("{}: {}: {} [{code}]", Region::of(*span, sources), severity.name(), printable(message))
}

pub(super) fn github(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let Region { path, line, column, end_line, end_column } = Region::of(diagnostic.span, sources);
    let command = match diagnostic.severity {
        Severity::Note => "notice",
        severity => severity.name(),
    };
    let path = path.strip_prefix(".").unwrap_or(&path).to_string_lossy();
    let file = escape(&path).replace(':', "%3A").replace(',', "%2C");
    // GitHub takes columns only for an annotation of one line.
    let columns = match end_line == line {
        true => format!(",col={column},endColumn={end_column}"),
        false => String::new(),
    };
    let (code, message) = (diagnostic.code, escape(&full_message(diagnostic)));
    format!(
        "::{command} file={file},line={line},endLine={end_line}{columns},title={code}::{message}"
    )
}

fn escape(text: &str) -> String {
    printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"))
}
