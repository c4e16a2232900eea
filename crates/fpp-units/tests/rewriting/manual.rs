//! The sessions of docs/migration.md, replayed.
//!
//! `$ cat FILE` of a file that is not there yet gives its text. Every other command has to print
//! what follows it.

use std::fs;

use crate::support::{Outcome, Sandbox, repository};

#[test]
fn the_sessions_happen_as_shown() {
    let page = fs::read_to_string(repository().join("docs/migration.md")).expect("a page");
    let blocks = page.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let session = format!("\n{}", blocks.collect::<String>());
    let steps: Vec<&str> = session.trim_end().split("\n$ ").skip(1).collect();
    assert!(steps.len() > 10);
    let sandbox = Sandbox::new();
    for step in steps {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        let words = shlex::split(line).expect("closed quotes");
        match Vec::from_iter(words.iter().map(String::as_str)).as_slice() {
            ["cat", name] if !sandbox.path(name).exists() => {
                sandbox.write(name, format!("{shown}\n"))
            }
            words => {
                let mut command = sandbox.command(words);
                let outcome =
                    Outcome::of(command.env("FPP_UNITS_FLAGS", "--message-format short"), "");
                assert!(outcome.status.success(), "{line}:\n{}", outcome.text());
                assert_eq!(
                    format!("{}{}", outcome.stderr, outcome.stdout).trim_end(),
                    shown,
                    "{line}"
                );
            }
        }
    }
}
