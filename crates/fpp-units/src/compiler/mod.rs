//! The Fortran compiler: its command line, what it predefines, and how it is fed.

mod checking;
mod command_line;
mod family;
mod probe;
pub(crate) mod response;

use std::cell::OnceCell;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::process::Command;

use fpp_units_checker::Checked;

use crate::project::Destination;
use crate::settings::Settings;
use crate::{Error, Result};
pub(crate) use command_line::{CommandLine, Stage};
pub(crate) use family::{Family, is_compiler_name};
pub(crate) use probe::CppFacts;

/// Set for the compiler, so that a second wrapper on the way to it stands aside.
pub(crate) const WRAPPED_VARIABLE: &str = "FPP_UNITS_WRAPPED";

pub(crate) struct Compiler {
    /// Any launchers, such as ccache, and then the compiler. Never empty.
    words: Vec<OsString>,
    /// Options that may move its kinds or its predefined macros.
    pub(crate) target_options: Vec<OsString>,
    family: OnceCell<Family>,
}

impl Compiler {
    /// Splits a command line, which must not be empty, into the compiler and its arguments.
    pub(crate) fn at_start_of(mut words: Vec<OsString>) -> (Compiler, Vec<OsString>) {
        let mut leading =
            words.iter().take_while(|word| !word.as_encoded_bytes().starts_with(b"-"));
        let arguments =
            words.split_off(leading.position(|word| is_compiler_name(word)).unwrap_or(0) + 1);
        (Compiler { words, target_options: Vec::new(), family: OnceCell::new() }, arguments)
    }

    pub(crate) fn command(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(&self.words[1..]).env(WRAPPED_VARIABLE, "1");
        command
    }

    fn name(&self) -> &Path {
        Path::new(&self.words[self.words.len() - 1])
    }

    /// Runs the compiler only if its name does not tell.
    pub(crate) fn family(&self) -> Family {
        *self
            .family
            .get_or_init(|| Family::by_name(self.name()).unwrap_or_else(|| probe::family(self)))
    }

    /// Only a file with units can change, so no other is worth asking for the family.
    pub(crate) fn destination(&self, checked: &Checked) -> Destination {
        let any_units = checked.files.iter().any(|file| file.involves_units);
        Destination::Compiler(if any_units { self.family() } else { Family::Other })
    }
}

/// Takes macros and kinds from the compiler that `--compiler` names, if any.
pub(crate) fn consult_named(settings: &mut Settings) -> Result<()> {
    let Some(name) = settings.reading.compiler() else { return Ok(()) };
    let (mut compiler, options) = Compiler::at_start_of(named(name.as_ref())?);
    compiler.target_options = [settings.reading.target_options(), options].concat();
    let silent = Error::Usage(format!("`{name}` does not tell its kinds; give them as options"));
    settings.checker.kinds = probe::kinds(&compiler)?.ok_or(silent)?;
    settings.reading.learn(probe::cpp(&compiler)?);
    Ok(())
}

/// The words of a compiler's name and options, as `FC` holds them. Never empty.
pub(crate) fn named(text: &OsStr) -> Result<Vec<OsString>> {
    if Path::new(text).is_file() {
        return Ok(vec![text.to_owned()]);
    }
    let words = split_words(text).filter(|words| !words.is_empty());
    words.ok_or_else(|| Error::Usage(format!("{text:?} does not name a compiler")))
}

/// Splits at blanks, with a shell's quotes but none of its expansions.
pub(crate) fn split_words(text: &OsStr) -> Option<Vec<OsString>> {
    Some(
        shlex::bytes::split(text.as_encoded_bytes())?.into_iter().map(OsString::from_vec).collect(),
    )
}
