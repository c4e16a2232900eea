//! A diagnostic as a JSON object.

use serde_json::{Value, json};

use super::Region;
use crate::{Diagnostic, Sources, Span};

pub(super) fn object(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let labels = diagnostic.labels.iter().map(|label| located(label.span, &label.text, sources));
    let mut object = located(diagnostic.span, &diagnostic.message, sources);
    object["severity"] = diagnostic.severity.name().into();
    object["code"] = diagnostic.code.name().into();
    object["labels"] = labels.collect();
    object["notes"] = json!(diagnostic.notes);
    object["help"] = json!(diagnostic.help);
    object
}

fn located(span: Span, message: &str, sources: &Sources) -> Value {
    let region = Region::of(span, sources);
    json!({
        "file": region.path.to_string_lossy(),
        "line": region.line,
        "column": region.column,
        "end_line": region.end_line,
        "end_column": region.end_column,
        "message": message,
    })
}
