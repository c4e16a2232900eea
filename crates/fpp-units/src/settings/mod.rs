//! The command line, the environment and a settings file, merged into one value.

mod file;
pub(crate) mod policy;
mod reading;

use std::env;
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::path::Path;

use fpp_units_checker::Purpose;
use fpp_units_diagnostics::Format;
use fpp_units_parser::Name;

use crate::cli::{Colour, Flags, MessageFormat, ReadingFlags, spellings};
use crate::{Error, Result};
use policy::Policy;
pub(crate) use reading::Reading;

const FLAGS_VARIABLE: &str = "FPP_UNITS_FLAGS";

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) reading: Reading,
    pub(crate) checker: fpp_units_checker::Options,
    pub(crate) unit_functions: fpp_units_emitter::UnitFunctions,
    /// `None` leaves it to the command.
    pub(crate) line_markers: Option<bool>,
    pub(crate) policy: Policy,
    pub(crate) verbose: bool,
    pub(crate) jobs: Option<NonZeroUsize>,
    message_format: MessageFormat,
    colour: Colour,
}

impl Settings {
    /// The settings file is the one nearest to `source`, which may be a folder.
    pub(crate) fn resolve(
        flags: Flags,
        source: Option<impl AsRef<Path>>,
        purpose: Purpose,
    ) -> Result<Settings> {
        let source = source.as_ref().map_or(Path::new("."), AsRef::as_ref);
        let mut settings = Settings::default();
        settings.checker.purpose = purpose;
        for layer in
            [file::nearest(source)?, from_environment()?, Some(flags)].into_iter().flatten()
        {
            settings.apply(layer);
        }
        settings.checker.kinds = settings.reading.kinds();
        Ok(settings)
    }

    /// Lays the options of a compiler's command line over the rest.
    pub(crate) fn follow_compiler(&mut self, flags: ReadingFlags) {
        self.reading.apply(flags);
        self.checker.kinds = self.reading.kinds();
    }

    fn apply(&mut self, Flags { reading, units, output }: Flags) {
        self.reading.apply(reading);

        let checker = &mut self.checker;
        set(&mut checker.extended, units.extended);
        set(&mut checker.implicit_units, units.implicit_units);
        set(&mut checker.infer, units.infer);
        set(&mut checker.lives, units.lives);
        set(&mut checker.literals, units.literals.map(Some));
        set(&mut checker.io_names, units.io_names);
        set(&mut checker.dialect, units.dialect.map(Some));
        checker.external_modules.extend(units.external.iter().map(|module| Name::new(module)));

        set(&mut self.unit_functions, output.unit_functions);
        set(&mut self.line_markers, output.line_markers.map(Some));
        set(&mut self.message_format, output.message_format);
        set(&mut self.colour, output.color);
        set(&mut self.verbose, output.verbose);
        set(&mut self.jobs, output.jobs.map(Some));
        self.policy.apply(&output.allow, &output.deny);
    }

    pub(crate) fn format(&self) -> Format {
        match self.message_format {
            MessageFormat::Human => Format::Human { colour: self.wants_colour() },
            MessageFormat::Short => Format::Short,
            MessageFormat::Json => Format::Json,
            MessageFormat::Sarif => Format::Sarif,
            MessageFormat::Github => Format::Github,
        }
    }

    fn wants_colour(&self) -> bool {
        let refused = || {
            env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
                || env::var_os("TERM").is_some_and(|terminal| terminal == "dumb")
        };
        match self.colour {
            Colour::Auto => io::stderr().is_terminal() && !refused(),
            chosen => chosen == Colour::Always,
        }
    }
}

fn set<T>(setting: &mut T, given: Option<T>) {
    if let Some(value) = given {
        *setting = value;
    }
}

fn from_environment() -> Result<Option<Flags>> {
    let Some(text) = env::var_os(FLAGS_VARIABLE) else { return Ok(None) };
    let fail = |problem| Error::Settings { origin: FLAGS_VARIABLE.to_owned(), problem };
    let words =
        crate::compiler::split_words(&text).ok_or_else(|| fail("a quote is not closed".into()))?;
    Flags::parse(spellings::normalise(words)).map(Some).map_err(|error| fail(complaint(&error)))
}

/// What clap has to say, without its heading and its advice about a command line.
fn complaint(error: &clap::Error) -> String {
    let text = error.to_string();
    let lines = text.trim_start_matches("error: ").lines();
    let lines =
        lines.take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
