//! Properties of the generated Fortran, as real compilers see it.

mod generator;
mod positions;
mod quality;
mod random_programs;
mod reformatting;
mod refusals;
#[path = "../support/mod.rs"]
mod support;
mod zero_cost;

use support::{Outcome, Sandbox};

const CALL: &str = "--unit-functions=call";
const INLINE: &str = "--unit-functions=inline";

impl Sandbox {
    fn run(&self, words: &[&str]) -> Outcome {
        Outcome::of(&mut self.command(words), "")
    }

    #[track_caller]
    fn succeed(&self, words: &[&str]) -> Outcome {
        let outcome = self.run(words);
        assert!(outcome.status.success(), "{words:?}:\n{}", outcome.text());
        outcome
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into_owned()
    }
}

/// The names and contents of the fixtures that are one Fortran file each, in the folders named.
fn fixtures(folders: &[&str]) -> Vec<(String, String)> {
    let folders = folders.iter().map(|folder| support::repository().join("fixtures").join(folder));
    let entries =
        folders.flat_map(|folder| walkdir::WalkDir::new(folder).max_depth(1).sort_by_file_name());
    let read = |entry: walkdir::DirEntry| {
        let name = entry.file_name().to_str().filter(|name| name.to_lowercase().contains(".f"))?;
        Some((name.to_owned(), std::fs::read_to_string(entry.path()).ok()?))
    };
    let found: Vec<_> = entries.flatten().filter_map(read).collect();
    assert!(!found.is_empty());
    found
}

/// The options of a fixture's `!flags:` lines.
fn flags(source: &str) -> Vec<&str> {
    source
        .lines()
        .filter_map(|line| line.strip_prefix("!flags:"))
        .flat_map(str::split_whitespace)
        .collect()
}
