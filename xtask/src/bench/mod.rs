//! `cargo xtask bench`: one module for each suite.

mod io;
mod wrapper;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};

use crate::gfortran;
use crate::workspace::{self, Profile};

#[derive(Args)]
pub(crate) struct Options {
    /// The suites to run; all of them by default
    suites: Vec<Suite>,
    /// A folder of unpacked Fortran projects: lapack, tblite and others
    #[arg(long, value_name = "DIR")]
    corpus: PathBuf,
    /// How often each timing is repeated
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// What the wrapper adds to -O2 builds of plain Fortran
    Wrapper,
    /// Input and output with unit names, beside native I/O
    Io,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    gfortran::ensure()?;
    let programs = workspace::build(Profile::Release)?;
    let suites = if options.suites.is_empty() { Suite::value_variants() } else { &options.suites };
    suites.iter().try_for_each(|suite| match suite {
        Suite::Wrapper => wrapper::run(options, &programs),
        Suite::Io => io::run(options, &programs),
    })
}
