//! The pages of the manual that are generated.

use std::fs;

use anyhow::{Context, Result};
use fpp_units_diagnostics::Code;

use crate::workspace;

const DIAGNOSTICS: &str = "docs/diagnostics.md";

const INTRODUCTION: &str = "\
<!-- Written by `cargo xtask docs` from crates/diagnostics/src/explanations. -->

# Diagnostics

Every message has a code, and `fpp-units explain CODE` prints its section of this page. In the
examples, `!~` marks a line that is reported and `!flags:` gives the options.
[The command line](command-line.md#allowing-and-denying) says how to allow or deny a code.

| Code | Meaning |
|---|---|
";

pub(crate) fn run() -> Result<()> {
    fs::write(workspace::root().join(DIAGNOSTICS), diagnostics())
        .with_context(|| format!("cannot write {DIAGNOSTICS}"))
}

fn diagnostics() -> String {
    let codes = Code::ALL;
    let rows = codes.iter().map(|code| format!("| [`{code}`](#{code}) | {} |\n", code.summary()));
    let sections = codes.iter().map(|code| format!("\n## {code}\n\n{}\n", code.explanation()));
    INTRODUCTION.to_owned() + &rows.chain(sections).collect::<String>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_committed_page_is_current() {
        let committed = fs::read_to_string(workspace::root().join(DIAGNOSTICS)).unwrap();
        assert!(committed == diagnostics(), "{DIAGNOSTICS} is stale: run `cargo xtask docs`");
    }
}
