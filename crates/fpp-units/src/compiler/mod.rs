//! The Fortran compiler: its command line, what it predefines, and how it is fed.

mod command_line;
mod family;
mod probe;
pub(crate) mod response;
mod staging;

use std::cell::OnceCell;
use std::ffi::{OsStr, OsString};
use std::mem::ManuallyDrop;
use std::os::unix::ffi::OsStringExt;
use std::path::Path;
use std::process::Command;

use fpp_units_checker::Checked;

use crate::project::{Lowering, Project};
use crate::settings::Settings;
use crate::{Error, Result};
pub(crate) use command_line::{CommandLine, Stage};
pub(crate) use family::{Family, is_compiler_name};
pub(crate) use staging::Staging;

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

    /// Checks a project as this compiler will see it. A probe costs as much as a small compile, so
    /// each is made only if its answer can matter.
    pub(crate) fn check(&self, mut project: Project) -> Result<(Project, ManuallyDrop<Checked>)> {
        let mut asked = Asked { macros: false, kinds: self.has_usual_kinds() };
        let mut needed = Asked {
            macros: project.files.iter().any(|file| {
                file.cpp && (file.has_unit_syntax || !file.unsettled_macros.is_empty())
            }),
            kinds: !asked.kinds && self.kinds_shape_summaries(&project),
        };
        loop {
            if needed.macros && !asked.macros {
                project.settings.reading.predefined = probe::macros(self)?;
                project = project.reparse();
            }
            if needed.kinds
                && !asked.kinds
                && let Some(kinds) = probe::kinds(self)?
            {
                project.settings.checker.kinds = kinds;
            }
            asked =
                Asked { macros: asked.macros || needed.macros, kinds: asked.kinds || needed.kinds };

            let checked = project.check();
            let with_units =
                || project.files.iter().zip(&checked.files).filter(|(_, file)| file.involves_units);
            needed = Asked {
                macros: !asked.macros && with_units().any(|(file, _)| file.cpp),
                kinds: !asked.kinds && with_units().next().is_some(),
            };
            if !needed.macros && !needed.kinds {
                return Ok((project, checked));
            }
        }
    }

    /// Whether the options alone tell the kinds, as they do for a native gfortran on x86-64.
    fn has_usual_kinds(&self) -> bool {
        let name = self.name().file_name().unwrap_or_default().as_encoded_bytes();
        let moves_kinds =
            |option: &OsString| option.as_encoded_bytes().starts_with(b"-mlong-double");
        cfg!(target_arch = "x86_64")
            && name.starts_with(b"gfortran")
            && !self.target_options.iter().any(moves_kinds)
    }

    /// Whether even a plain module might record a kind that differs between compilers.
    fn kinds_shape_summaries(&self, project: &Project) -> bool {
        let selects_kind = |text: &[u8]| {
            memchr::memmem::find(&text.to_ascii_lowercase(), b"selected_real_kind").is_some()
        };
        Family::by_name(self.name()) == Some(Family::Nag)
            || project
                .files
                .iter()
                .any(|file| file.has_unit_syntax || selects_kind(file.expansion.text()))
    }

    /// How to lower for this compiler.
    pub(crate) fn lowering(&self, checked: &Checked) -> Lowering {
        let any_units = checked.files.iter().any(|file| file.involves_units);
        let line_markers = any_units && matches!(self.family(), Family::Gnu | Family::Flang);
        Lowering { line_markers, mark_inferred_modules: true }
    }
}

#[derive(Clone, Copy)]
struct Asked {
    macros: bool,
    kinds: bool,
}

/// Takes macros and kinds from the compiler that `--compiler` names, if any.
pub(crate) fn consult_named(settings: &mut Settings) -> Result<()> {
    let Some(name) = settings.reading.compiler() else { return Ok(()) };
    let (mut compiler, options) = Compiler::at_start_of(named(name.as_ref())?);
    compiler.target_options = [settings.reading.target_options(), options].concat();
    let silent =
        |what| Error::Usage(format!("`{name}` does not tell its {what}; give them as options"));
    let macros = probe::macros(&compiler)?;
    settings.checker.kinds = probe::kinds(&compiler)?.ok_or_else(|| silent("real kinds"))?;
    settings.reading.predefined = macros;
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
