//! A scratch folder in which tests call the programs as a user would.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::{env, fs, io::Write};

use tempfile::TempDir;

/// The first name under which flang is installed.
pub(crate) fn flang() -> Option<&'static str> {
    let names = ["flang-new-19", "flang-new", "flang"];
    names
        .into_iter()
        .find(|name| is_on_path(name))
        .or_else(|| is_installed(names[0]).then_some(names[0]))
}

/// A test passes over a tool that is missing, unless `FPP_UNITS_REQUIRE_TOOLS` is set.
pub(crate) fn is_installed(tool: &str) -> bool {
    let found = is_on_path(tool);
    assert!(found || env::var_os("FPP_UNITS_REQUIRE_TOOLS").is_none(), "{tool} is not installed");
    found
}

fn is_on_path(tool: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(tool).is_file())
}

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Sandbox {
        let sandbox = Sandbox(TempDir::new().expect("a scratch folder"));
        for folder in [sandbox.path(""), sandbox.temporary_folder()] {
            fs::create_dir(folder).expect("a new folder");
        }
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("work").join(name)
    }

    /// The `TMPDIR` of every command.
    pub(crate) fn temporary_folder(&self) -> PathBuf {
        self.0.path().join("tmp")
    }

    pub(crate) fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a folder")).expect("a new folder");
        fs::write(path, text).expect("a written file");
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    /// A command with the programs under test first on `PATH`, and none of the user's settings.
    pub(crate) fn command(&self, words: &[&str]) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_fpp-units")).parent().map(Path::to_owned);
        let inherited = env::var_os("PATH").unwrap_or_default();
        let search = env::join_paths(programs.into_iter().chain(env::split_paths(&inherited)));
        let mut command = match words[0].contains('/') {
            true => Command::new(self.path(words[0])),
            false => Command::new(words[0]),
        };
        command.args(&words[1..]).current_dir(self.path("")).env("PATH", search.expect("a PATH"));
        for name in ["FC", "FFLAGS", "FPM_FC", "FPP_UNITS_FLAGS", "MAKEFLAGS", "NO_COLOR"] {
            command.env_remove(name);
        }
        command.env("TMPDIR", self.temporary_folder()).env("LC_ALL", "C");
        command
    }
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(crate) status: ExitStatus,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Outcome {
    pub(crate) fn of(command: &mut Command, input: &str) -> Outcome {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
        // A program is free not to read its input.
        let _ = child.stdin.take().expect("a pipe").write_all(input.as_bytes());
        let output = child.wait_with_output().expect("an ended child");
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
        Outcome { status: output.status, stdout, stderr }
    }

    pub(crate) fn text(&self) -> String {
        format!("{}{}", self.stdout, self.stderr)
    }
}
