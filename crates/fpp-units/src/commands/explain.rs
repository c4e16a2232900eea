//! `fpp-units explain [CODE]`

use fpp_units_diagnostics::Code;

use crate::settings::policy;
use crate::system::streams;
use crate::{Exit, Result};

pub(super) fn run(code: Option<Code>) -> Result<Exit> {
    streams::print(code.map_or_else(list, page)).map(|()| Exit::Success)
}

fn list() -> String {
    let codes = Code::ALL;
    let width = codes.iter().map(|code| code.name().len()).max().unwrap_or_default();
    let rows = codes.iter().map(|code| format!("{:width$}  {}\n", code.name(), code.summary()));
    rows.collect::<String>() + "\nFor an example and its fix: fpp-units explain CODE\n"
}

fn page(code: Code) -> String {
    let mut page = format!("{code}: {}", indent_examples(code.explanation()));
    if policy::allowable(code.name()).is_ok() {
        page += &format!(
            "\nWhere it is meant, end the statement with `! fpp-units: allow({code})`.\n\
             `--allow {code}` does the same for a whole run.\n"
        );
    }
    page
}

/// Markdown for a terminal, where an indent reads better than a fence.
fn indent_examples(markdown: &str) -> String {
    let mut text = String::new();
    let mut in_example = false;
    for line in markdown.lines() {
        if line.starts_with("```") {
            in_example = !in_example;
        } else {
            let indent = if in_example && !line.is_empty() { "    " } else { "" };
            text.extend([indent, line, "\n"]);
        }
    }
    text
}
