//! The commands that list units, and those that edit sources.

mod cases;
mod files;
mod listings;
mod manual;
mod migrate;
#[path = "../support/mod.rs"]
#[allow(dead_code, reason = "each test binary uses a part of it")]
mod support;
mod synth;

use support::{Outcome, Sandbox};

impl Sandbox {
    fn holding(name: &str, text: impl AsRef<[u8]>) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write(name, text);
        sandbox
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into_owned()
    }

    /// Runs fpp-units with short messages. The arguments hold no blanks.
    fn tool(&self, arguments: &str) -> Outcome {
        let words: Vec<&str> =
            ["fpp-units"].into_iter().chain(arguments.split_whitespace()).collect();
        Outcome::of(self.command(&words).env("FPP_UNITS_FLAGS", "--message-format short"), "")
    }

    #[track_caller]
    fn must(&self, arguments: &str) -> Outcome {
        let outcome = self.tool(arguments);
        assert!(outcome.status.success(), "fpp-units {arguments}:\n{}", outcome.text());
        outcome
    }

    /// Rewrites every source in place, makes sure that a second run has nothing to do, and gives
    /// the messages of the first.
    #[track_caller]
    fn rewrite(&self, command: &str) -> String {
        let messages = self.must(&format!("{command} --in-place .")).stderr;
        assert_eq!(self.must(&format!("{command} .")).stdout, "", "a second `{command}`");
        messages
    }

    /// Gives the messages of a rewrite that has to be refused.
    #[track_caller]
    fn refusal(&self, command: &str, name: &str) -> String {
        let (before, outcome) = (self.bytes(name), self.tool(&format!("{command} --in-place .")));
        assert_eq!(outcome.status.code(), Some(1), "{}", outcome.text());
        assert_eq!(self.bytes(name), before);
        outcome.stderr
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
