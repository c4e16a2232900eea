//! `fpp-units explain [CODE]`.

use fpp_units_diagnostics::Code;

use crate::settings::policy;
use crate::system::streams;
use crate::{Error, Exit, Result};

pub(super) fn run(name: Option<&str>) -> Result<Exit> {
    let text = match name {
        Some(name) => page(code(name)?),
        None => list(),
    };
    streams::print(text).map(|()| Exit::Success)
}

/// Takes a name as it is pasted from a message, with its brackets.
fn code(name: &str) -> Result<Code> {
    policy::code(&name.trim_matches(['[', ']']).to_ascii_lowercase())
        .map_err(|problem| Error::Usage(format!("{problem}\n`fpp-units explain` lists the codes")))
}

fn list() -> String {
    let mut codes = Code::ALL.to_vec();
    codes.sort_by_key(|code| code.name());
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
