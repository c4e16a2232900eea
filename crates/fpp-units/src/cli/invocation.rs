//! Telling a command, a source and a compiler apart.

use std::ffi::{OsStr, OsString};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{env, fs, iter};

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};
use fpp_units_diagnostics::nearest_name;

use super::{Cli, Command, Flags, spellings};
use crate::compiler::is_compiler_name;
use crate::project::Language;
use crate::{Error, Result};

pub(crate) enum Invocation {
    Command(Command),
    /// `words` is a compiler's whole command line, with any launcher before it.
    Wrapper {
        flags: Flags,
        words: Vec<OsString>,
    },
}

/// The COMPILER of a program that is called `fpp-units-COMPILER`.
fn linked_compiler(program: &Path) -> Option<&str> {
    let compiler = program.file_name()?.to_str()?.strip_prefix("fpp-units-")?;
    // A renamed download such as `fpp-units-0.1.0` is not a link.
    let is_version = compiler.trim_start_matches('v').starts_with(|c: char| c.is_ascii_digit());
    (!is_version).then_some(compiler)
}

impl Invocation {
    /// `words` starts with the program's own name, which may ask for another `compiler`.
    pub(crate) fn parse(
        mut words: impl Iterator<Item = OsString>,
        compiler: Option<&str>,
    ) -> Result<Invocation> {
        let program = PathBuf::from(words.next().unwrap_or_default());
        if let Some(compiler) = linked_compiler(&program).or(compiler) {
            if program.ends_with(compiler) {
                return Err(Error::Usage(format!(
                    "called as `{compiler}`, it would run itself; name the link \
                     `fpp-units-{compiler}`"
                )));
            }
            let words = iter::once(compiler.into()).chain(words).collect();
            return Ok(Invocation::Wrapper { flags: Flags::default(), words });
        }
        let mut words: Vec<OsString> = words.collect();
        match first_operand(&words) {
            Some((at, _)) if is_command(&words[at]) => words[..=at].rotate_right(1),
            Some((at, flags)) if is_compiler(&words[at], &words) => {
                return Ok(Invocation::Wrapper { flags, words: words.split_off(at) });
            }
            Some((at, _)) => refuse_unknown(&words[at])?,
            None => {}
        }
        let words = spellings::normalise(words);
        let Cli { command, preprocess } = Cli::try_parse_from(
            iter::once(OsStr::new("fpp-units")).chain(words.iter().map(OsString::as_os_str)),
        )
        .map_err(|error| compilers_option(&error, &words).unwrap_or(error.into()))?;
        Ok(Invocation::Command(command.unwrap_or(Command::Preprocess(preprocess))))
    }
}

/// An unknown option with one dash is likely a compiler's, which clap would take for a file name.
fn compilers_option(error: &clap::Error, words: &[OsString]) -> Option<Error> {
    let letter = error.get(ContextKind::InvalidArg)?.to_string();
    if error.kind() != ErrorKind::UnknownArgument || !matches!(letter.as_bytes(), [b'-', _]) {
        return None;
    }
    let option =
        words.iter().filter_map(|word| word.to_str()).find(|it| it.starts_with(&letter))?;
    Some(Error::Usage(format!(
        "`{option}` is not an option of fpp-units; see `fpp-units --help`\n\
         A compiler's options follow its name: `fpp-units gfortran {option} ...`, or \
         `FC=\"gfortran {option}\" fpp-units run ...`"
    )))
}

/// The first word that is no option, with the options before it, unless it is plainly a source.
fn first_operand(words: &[OsString]) -> Option<(usize, Flags)> {
    let leading =
        words.iter().take_while(|it| *it != "--" && Language::of(Path::new(it)).is_none());
    let mut operands =
        leading.enumerate().filter(|(_, it)| !it.as_encoded_bytes().starts_with(b"-"));
    // After an option that lacks its value, a word is that value.
    operands.find_map(|(at, _)| match &words[..at] {
        [] => Some((at, Flags::default())),
        options => Some((at, Flags::parse(spellings::normalise(options.to_vec())).ok()?)),
    })
}

fn is_command(word: &OsStr) -> bool {
    word.to_str().is_some_and(|word| word == "help" || Command::has_subcommand(word))
}

fn is_compiler(word: &OsStr, words: &[OsString]) -> bool {
    let path = Path::new(word);
    if words.iter().any(|word| word.as_encoded_bytes().starts_with(b"--out-dir")) {
        return false;
    }
    if word.as_encoded_bytes().contains(&b'/') {
        return if is_compiler_name(word) {
            !path.is_dir()
        } else {
            is_executable(path) && is_program(path)
        };
    }
    let search = env::var_os("PATH").unwrap_or_default();
    let on_path = || env::split_paths(&search).any(|folder| is_executable(&folder.join(path)));
    is_compiler_name(word) || (!path.exists() && on_path())
}

fn is_executable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// On some file systems every file is executable, and the system would give a text to the shell.
fn is_program(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(16).read_to_end(&mut start));
    read.is_err() || start.starts_with(b"#!") || start.contains(&0)
}

/// A bare word that names nothing is more likely a misspelt command than a lost file.
fn refuse_unknown(word: &OsStr) -> Result<()> {
    let bare = word.to_str().filter(|word| !word.contains(['/', '.']) && !Path::new(word).exists());
    let Some(word) = bare else { return Ok(()) };
    let cli = Cli::command();
    let hint = match nearest_name(word, cli.get_subcommands().map(clap::Command::get_name)) {
        Some(command) => format!("did you mean `{command}`?"),
        None => "see `fpp-units --help`".to_owned(),
    };
    Err(Error::Usage(format!("`{word}` is not a command, a file or a compiler on PATH; {hint}")))
}
