//! The programs as a user calls them.

mod builds;
mod commands;
mod deps;
mod explain;
mod failures;
mod messages;
mod settings;
mod summaries;
#[path = "../support/mod.rs"]
mod support;
mod wrapper;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, SystemTime};

use support::{Outcome, Sandbox};

/// Prints 2000.0.
const GOOD: &str = "\
program good
  unit :: m
  unit :: km = m/1000
  real, unit(km) :: d = 2
  print '(f6.1)', m(d)
end program good
";

/// Has a `unit-mismatch` on line 5.
const BAD: &str = "\
program bad
  unit :: m, s
  real, unit(m) :: d = 1
  real, unit(s) :: t = 1
  d = d + t
end program bad
";

/// Has an `integer-exponent` warning on line 4.
const DOUBTFUL: &str = "\
program doubtful
  unit :: m
  real, unit(m) :: d = 1
  print '(f3.1)', d**(1/2)
end program doubtful
";

const PLAIN: &str = "program plain\n  print '(a)', 'plain'\nend program plain\n";

/// Gives `x` the unit `m`. Replace `unit(m)` to change that.
const STATE: &str = "module state\n  unit :: m, s\n  real, unit(m) :: x = 1\nend module state\n";

/// Is right only while `x` is in `m`, on line 3.
const CLIENT: &str = "program client\n  use state\n  x = m(2.0)\n  print '(f3.1)', x\nend\n";

impl Sandbox {
    fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox
    }

    /// Runs a command line that is quoted as for a shell, and may start with `NAME=VALUE` words.
    fn run(&self, line: &str) -> Outcome {
        self.feed(line, "")
    }

    fn feed(&self, line: &str, input: &str) -> Outcome {
        let words = shlex::split(line).expect("closed quotes");
        let variables: Vec<_> = words.iter().map_while(|word| word.split_once('=')).collect();
        let words: Vec<&str> = words[variables.len()..].iter().map(String::as_str).collect();
        Outcome::of(self.command(&words).envs(variables), input)
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into_owned()
    }

    fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} has no {from}");
        self.write(name, text.replacen(from, to, 1));
    }

    fn script(&self, name: &str, body: &str) {
        // A child of a parallel test could hold a file that this process writes, and so keep it
        // from being run.
        self.feed(&format!("tee {name}"), &format!("#!/bin/sh\n{body}\n")).exits(0);
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).expect("a mode");
    }

    fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    fn modified(&self, name: &str) -> SystemTime {
        fs::metadata(self.path(name)).and_then(|file| file.modified()).expect("a time")
    }

    fn make_older(&self, name: &str) {
        let earlier = self.modified(name) - Duration::from_secs(60);
        fs::File::open(self.path(name))
            .and_then(|file| file.set_modified(earlier))
            .expect("a time");
    }

    /// Every file, by its path within the sandbox.
    fn files(&self) -> Vec<String> {
        let root = self.path("");
        let entries = walkdir::WalkDir::new(&root).sort_by_file_name().into_iter().flatten();
        let files = entries.filter(|entry| !entry.file_type().is_dir());
        files
            .flat_map(|file| file.path().strip_prefix(&root).map(|path| path.display().to_string()))
            .collect()
    }

    #[track_caller]
    fn assert_no_scratch(&self) {
        let left: Vec<_> = fs::read_dir(self.temporary_folder()).expect("a folder").collect();
        assert!(left.is_empty(), "{left:?}");
    }
}

impl Outcome {
    #[track_caller]
    fn exits(self, status: i32) -> Outcome {
        assert_eq!(self.status.code(), Some(status), "{}", self.text());
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Outcome {
        assert!(self.text().contains(text), "no {text:?} in:\n{}", self.text());
        self
    }

    #[track_caller]
    fn never_says(self, text: &str) -> Outcome {
        assert!(!self.text().contains(text), "{text:?} in:\n{}", self.text());
        self
    }
}
