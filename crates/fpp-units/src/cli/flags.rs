//! The options that all commands share. Their long names are also the keys of a settings file.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Args, Command, FromArgMatches, ValueEnum, ValueHint};
use fpp_units_checker::{Dialect, IoNames, Literals};
use fpp_units_emitter::UnitFunctions;

use super::codes;
use super::macros::Macros;
use crate::settings::policy::Subject;

// One layer of settings. What it leaves out comes from the layers below.
#[derive(Clone, Debug, Default, Args)]
pub(crate) struct Flags {
    #[command(flatten, next_help_heading = "Reading sources (gfortran's spellings work too)")]
    pub(crate) reading: ReadingFlags,
    #[command(flatten, next_help_heading = "Units")]
    pub(crate) units: UnitFlags,
    #[command(flatten, next_help_heading = "Output and messages")]
    pub(crate) output: OutputFlags,
}

// What the wrapper learns from the compiler's own command line.
#[derive(Clone, Debug, Default, Args)]
pub(crate) struct ReadingFlags {
    /// Search this folder for included files and module summaries
    #[arg(short = 'I', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) include: Vec<PathBuf>,
    /// Keep module summaries in this folder, not in the working folder
    #[arg(short = 'J', long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) module_dir: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) macros: Macros,
    /// Apply cpp whatever the suffix; --no-cpp never applies it
    #[arg(long, switch())]
    pub(crate) cpp: Option<bool>,
    /// Read free form whatever the suffix
    #[arg(long, switch(), overrides_with = "fixed_form")]
    pub(crate) free_form: Option<bool>,
    /// Read fixed form whatever the suffix
    #[arg(long, switch())]
    pub(crate) fixed_form: Option<bool>,
    /// The last column of fixed form, or none [default: 72]
    #[arg(long, value_name = "N", value_parser = line_length)]
    pub(crate) fixed_line_length: Option<u32>,
    /// The longest free-form line that the compiler takes, or none [default: 132]
    #[arg(long, value_name = "N", value_parser = line_length)]
    pub(crate) free_line_length: Option<u32>,
    /// Define _OPENMP
    #[arg(long, switch())]
    pub(crate) openmp: Option<bool>,
    /// Take D in column 1 of fixed form for code
    #[arg(long, switch())]
    pub(crate) d_lines_as_code: Option<bool>,
    /// Take \n and its like in a string for escapes
    #[arg(long, switch())]
    pub(crate) backslash: Option<bool>,
    /// The kind of default REAL
    #[arg(long, value_name = "KIND", value_parser = choice(REAL_KINDS))]
    pub(crate) default_real: Option<u32>,
    /// The kind of DOUBLE PRECISION
    #[arg(long, value_name = "KIND", value_parser = choice(REAL_KINDS))]
    pub(crate) default_double: Option<u32>,
    /// The kind of default INTEGER
    #[arg(long, value_name = "KIND", value_parser = choice(INTEGER_KINDS))]
    pub(crate) default_integer: Option<u32>,
    /// The kind that the compiler puts in place of REAL(4)
    #[arg(long, value_name = "KIND", value_parser = choice(REAL_KINDS))]
    pub(crate) real_4: Option<u32>,
    /// The kind that the compiler puts in place of REAL(8)
    #[arg(long, value_name = "KIND", value_parser = choice(REAL_KINDS))]
    pub(crate) real_8: Option<u32>,
    /// Take predefined macros and real kinds from this compiler
    #[arg(long, value_name = "FC", value_hint = ValueHint::CommandName)]
    pub(crate) compiler: Option<String>,
}

#[derive(Clone, Debug, Default, Args)]
pub(crate) struct UnitFlags {
    /// Go beyond the draft standard: units on integers and complex numbers, x**0.5, and more
    #[arg(long, switch())]
    pub(crate) extended: Option<bool>,
    /// Take an undefined name in a unit expression for an atomic unit
    #[arg(long, switch())]
    pub(crate) implicit_units: Option<bool>,
    /// Solve the units of entities that declare none; implies --extended
    #[arg(long, switch())]
    pub(crate) infer: Option<bool>,
    /// Give each life of a reused variable its own unit; implies --infer
    #[arg(long, switch())]
    pub(crate) lives: Option<bool>,
    /// Where a nonzero literal may take a unit [default: assign, or mixed with --infer]
    #[arg(long, value_name = "RULE", value_parser = choice(LITERALS))]
    pub(crate) literals: Option<Literals>,
    /// Unit names in list-directed and namelist I/O [default: required]
    #[arg(long, value_name = "RULE", value_parser = choice(IO_NAMES))]
    pub(crate) io_names: Option<IoNames>,
    /// A module that is built without fpp-units, and need not be found
    #[arg(long, value_name = "MODULE", value_delimiter = ',')]
    pub(crate) external: Vec<String>,
    /// Refuse the spellings of every other dialect
    #[arg(long, value_parser = choice(&[("ts", Dialect::Ts), ("n1969", Dialect::N1969)]))]
    pub(crate) dialect: Option<Dialect>,
}

#[derive(Clone, Debug, Default, Args)]
pub(crate) struct OutputFlags {
    /// Write conversions as arithmetic, or as calls of generated functions [default: inline]
    #[arg(long, value_name = "STYLE", value_parser = choice(UNIT_FUNCTIONS))]
    pub(crate) unit_functions: Option<UnitFunctions>,
    /// Write lines that make the compiler name your file and line; --no-line-markers writes none
    #[arg(long, switch())]
    pub(crate) line_markers: Option<bool>,
    /// How diagnostics are written [default: human]
    #[arg(long, value_name = "FORMAT")]
    pub(crate) message_format: Option<MessageFormat>,
    /// When to colour diagnostics [default: auto]
    #[arg(long, value_name = "WHEN")]
    pub(crate) color: Option<Colour>,
    /// Do not report this code; `warnings` stands for all of those
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = codes::ALLOWED)]
    #[arg(hide_possible_values = true)]
    pub(crate) allow: Vec<Subject>,
    /// Make this code an error; `warnings` stands for all of those
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = codes::DENIED)]
    #[arg(hide_possible_values = true)]
    pub(crate) deny: Vec<Subject>,
    /// List each place that was not parsed or not checked; with `units`, the built-in units too
    #[arg(long, switch())]
    pub(crate) verbose: Option<bool>,
    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
}

const INTEGER_KINDS: &[(&str, u32)] = &[("4", 4), ("8", 8)];
const REAL_KINDS: &[(&str, u32)] = &[("4", 4), ("8", 8), ("10", 10), ("16", 16)];
const LITERALS: &[(&str, Literals)] = &[
    ("unitless", Literals::Unitless),
    ("assign", Literals::Assign),
    ("mixed", Literals::Mixed),
    ("polymorphic", Literals::Polymorphic),
];
const IO_NAMES: &[(&str, IoNames)] =
    &[("required", IoNames::Required), ("optional", IoNames::Optional), ("off", IoNames::Off)];
const UNIT_FUNCTIONS: &[(&str, UnitFunctions)] =
    &[("inline", UnitFunctions::Inline), ("call", UnitFunctions::Call)];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum MessageFormat {
    #[default]
    Human,
    Short,
    Json,
    Sarif,
    Github,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Colour {
    #[default]
    Auto,
    Always,
    Never,
}

impl Flags {
    /// Reads words that hold nothing but these options, in their long spellings.
    pub(crate) fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Flags, clap::Error> {
        Flags::from_arg_matches(&Flags::command().try_get_matches_from(words)?)
    }

    pub(crate) fn command() -> Command {
        let command = Command::new("fpp-units").no_binary_name(true).disable_help_flag(true);
        Flags::augment_args(command.args_override_self(true))
    }
}

trait Switch {
    /// `--name` or `--name=false`, so that a higher layer can turn off what a lower one turned on.
    fn switch(self) -> Self;
}

impl Switch for Arg {
    fn switch(self) -> Arg {
        let optional_value = self.num_args(0..=1).require_equals(true).value_name("BOOL");
        optional_value.default_missing_value("true").hide_possible_values(true)
    }
}

/// One of a few words, each of which stands for a value.
fn choice<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(word, _)| word)).try_map(move |given| {
        let chosen = choices.iter().find(|&&(word, _)| word == given);
        chosen.map(|&(_, value)| value).ok_or("it is not one of the choices")
    })
}

/// Zero stands for no limit, as it does for gfortran.
fn line_length(text: &str) -> Result<u32, &'static str> {
    match text.parse() {
        Ok(length @ (0 | 7..)) => Ok(length),
        _ if text == "none" => Ok(0),
        _ => Err("expected a number of columns, at least 7, or `none`"),
    }
}
