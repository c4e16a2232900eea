//! The arguments of `synth` and `migrate`.

use std::path::PathBuf;

use clap::{Args, ValueEnum, ValueHint};
use fpp_units_checker::Dialect;
use fpp_units_rewriter::{Goal, Style};

use super::Inputs;

#[derive(Debug, Args)]
pub(crate) struct Synth {
    /// How to write the units
    #[arg(long, value_enum, default_value_t)]
    style: StyleName,
    #[command(flatten)]
    pub(crate) rewrite: Rewrite,
}

#[derive(Debug, Args)]
pub(crate) struct Migrate {
    /// The dialect to write
    #[arg(long, value_enum, value_name = "DIALECT")]
    to: Target,
    #[command(flatten)]
    pub(crate) rewrite: Rewrite,
}

#[derive(Debug, Args)]
pub(crate) struct Rewrite {
    /// Replace the files, once the result has been checked, and print no diff
    #[arg(long)]
    pub(crate) in_place: bool,
    /// Write every input, changed or not, to this folder, and print no diff
    #[arg(long, value_name = "DIR", conflicts_with = "in_place", value_hint = ValueHint::DirPath)]
    pub(crate) out_dir: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum StyleName {
    /// `!= unit(m/s) :: v`, which leaves the code plain Fortran
    #[default]
    Comment,
    /// `real, unit(m/s) :: v`
    Attribute,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Target {
    /// UNIT attributes as the draft Technical Specification has them
    Ts,
    /// UNIT attributes as the earlier proposal N1969 has them
    N1969,
    /// CamFort's comment annotations
    Comment,
    /// Fortran that no longer needs fpp-units
    Plain,
}

impl Synth {
    pub(crate) fn goal(&self) -> Goal {
        Goal::Synth(match self.style {
            StyleName::Comment => Style::Comment,
            StyleName::Attribute => Style::Attribute,
        })
    }
}

impl Migrate {
    pub(crate) fn goal(&self) -> Goal {
        match self.to {
            Target::Ts => Goal::Standard(Dialect::Ts),
            Target::N1969 => Goal::Standard(Dialect::N1969),
            Target::Comment => Goal::Comments,
            Target::Plain => Goal::Plain,
        }
    }
}
