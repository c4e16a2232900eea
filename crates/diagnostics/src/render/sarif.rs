//! A log in the Static Analysis Results Interchange Format, version 2.1.0.

use std::collections::BTreeSet;
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::{Region, full_message};
use crate::{Code, Diagnostic, Sources, Span};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub(super) fn log(diagnostics: &[Diagnostic], sources: &Sources) -> Value {
    let codes: BTreeSet<Code> = diagnostics.iter().map(|diagnostic| diagnostic.code).collect();
    let rules: Value = codes.into_iter().map(rule).collect();
    let results: Value = diagnostics.iter().map(|diagnostic| result(diagnostic, sources)).collect();
    let driver =
        json!({ "name": "fpp-units", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": driver },
            "columnKind": "unicodeCodePoints",
            "results": results,
        }],
    })
}

fn rule(code: Code) -> Value {
    json!({
        "id": code.name(),
        "shortDescription": { "text": code.summary() },
        "help": { "text": code.explanation(), "markdown": code.explanation() },
    })
}

fn result(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let related = diagnostic.labels.iter().enumerate().map(|(id, label)| {
        let location = location(label.span, sources);
        json!({ "id": id, "physicalLocation": location, "message": { "text": label.text } })
    });
    json!({
        "ruleId": diagnostic.code.name(),
        "level": diagnostic.severity.name(),
        "message": { "text": full_message(diagnostic) },
        "locations": [{ "physicalLocation": location(diagnostic.span, sources) }],
        "relatedLocations": related.collect::<Value>(),
    })
}

fn location(span: Span, sources: &Sources) -> Value {
    let region = Region::of(span, sources);
    json!({
        "artifactLocation": { "uri": uri(&region.path) },
        "region": {
            "startLine": region.line,
            "startColumn": region.column,
            "endLine": region.end_line,
            "endColumn": region.end_column,
        },
    })
}

fn uri(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
    let scheme = if path.is_absolute() { "file://" } else { "" };
    let path = path.strip_prefix(".").unwrap_or(path);
    format!("{scheme}{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED))
}
