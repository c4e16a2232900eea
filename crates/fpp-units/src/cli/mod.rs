//! What the user asked for.
//!
//! A struct of arguments has no doc comment, since clap would show that in place of its command's.

mod codes;
mod flags;
mod invocation;
mod macros;
mod rewriting;
pub(crate) mod spellings;

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};
use fpp_units_diagnostics::Code;

pub(crate) use flags::{Colour, Flags, MessageFormat, ReadingFlags};
pub(crate) use invocation::Invocation;
pub(crate) use rewriting::{Migrate, Rewrite, Synth};

const USAGE: &str = "\
fpp-units [OPTIONS] FILE [-o OUT]
       fpp-units [OPTIONS] PATH... --out-dir DIR
       fpp-units [OPTIONS] COMPILER [ARGUMENTS]...
       fpp-units COMMAND [OPTIONS] ...";

const EXAMPLES: &str = "\
Examples:
  fpp-units run orbit.f90           Check, compile and run a program
  fpp-units check src               Check every source in a folder
  fpp-units orbit.f90 -o plain.f90  Write plain Fortran for any compiler
  make FC=\"fpp-units gfortran\"      Check units in an existing build
  FC=fpp-units-gfortran cmake -B b  The same for CMake or Meson

Every switch has an opposite, such as --no-infer. Options also come from
FPP_UNITS_FLAGS, and from the nearest fpp-units.toml or the
[extra.fpp-units] table of fpm.toml.

Exit status: 0 success, 1 errors in the source, 2 a wrong call or an
unreadable file.";

/// Checks the units of measure in Fortran, and writes plain Fortran for your compiler
#[derive(Debug, Parser)]
#[command(name = "fpp-units", version, override_usage = USAGE, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(arg_required_else_help = true, subcommand_negates_reqs = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    preprocess: Preprocess,
}

#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    #[command(skip)]
    Preprocess(Preprocess),
    /// Check units, and write nothing
    #[command(after_help = "Examples:\n  fpp-units check src\n  \
        fpp-units check --verbose -I include model.F90\n  \
        fpp-units check --message-format sarif . > units.sarif")]
    Check(Inputs),
    /// Check, compile with $FC (gfortran by default) in a scratch folder, and run
    #[command(after_help = "Examples:\n  fpp-units run orbit.f90\n  \
        FC=\"gfortran -O2\" fpp-units run src -- input.nml")]
    Run(Run),
    /// Print Make rules for the order between files
    #[command(after_help = "Examples:\n  fpp-units deps *.f90 > deps.mk\n  \
        fpp-units deps src --out-dir build > deps.mk")]
    Deps(Deps),
    /// List the units that are defined, by family and with their factors
    #[command(after_help = "Examples:\n  fpp-units units src\n  fpp-units units --verbose src")]
    Units(Inputs),
    /// List the unit of each variable that inference settles
    #[command(after_help = "Examples:\n  fpp-units infer src\n  fpp-units infer --lives model.f")]
    Infer(Inputs),
    /// List the fewest variables to annotate, the most useful first
    #[command(after_help = "Example:\n  fpp-units suggest src | head")]
    Suggest(Inputs),
    /// Say why a diagnostic is reported, with an example and its fix
    #[command(after_help = "Example:\n  fpp-units explain unit-mismatch")]
    Explain {
        /// The name in brackets in a message; without it, all are listed
        #[arg(value_parser = codes::EXPLAINED, hide_possible_values = true)]
        code: Option<Code>,
    },
    /// Write the units that inference finds into the source; prints a diff by default
    #[command(after_help = "Examples:\n  fpp-units synth src | less\n  \
        fpp-units synth --style attribute --in-place src")]
    Synth(Synth),
    /// Rewrite a program into another dialect; prints a diff by default
    #[command(after_help = "Examples:\n  fpp-units migrate --to ts --in-place src\n  \
        fpp-units migrate --to plain src --out-dir plain")]
    Migrate(Migrate),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(fpp-units completions bash)")]
    Completions {
        /// The shell that is to read it
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:\n  fpp-units man | man -l -")]
    Man,
}

// The sources of a command, and how to treat them.
#[derive(Debug, Args)]
pub(crate) struct Inputs {
    /// Source files, folders to search for them, or - for the standard input
    #[arg(value_name = "PATH", required = true, value_hint = ValueHint::AnyPath)]
    pub(crate) paths: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) flags: Flags,
}

#[derive(Debug, Args)]
pub(crate) struct Preprocess {
    /// Write the plain Fortran to this file, not to the standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub(crate) output: Option<PathBuf>,
    /// Write the plain Fortran of every input to this folder
    #[arg(long, value_name = "DIR", conflicts_with = "output", value_hint = ValueHint::DirPath)]
    pub(crate) out_dir: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
}

#[derive(Debug, Args)]
pub(crate) struct Run {
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// Arguments for the program
    #[arg(last = true, help_heading = "Arguments")]
    pub(crate) arguments: Vec<OsString>,
}

#[derive(Debug, Args)]
pub(crate) struct Deps {
    /// Write the rules to this file, not to the standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    pub(crate) output: Option<PathBuf>,
    /// The folder of the objects and of any plain Fortran; without it, objects lie by their sources
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub(crate) out_dir: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
}
