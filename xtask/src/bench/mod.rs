//! `cargo xtask bench`: suites that print Markdown tables for `docs/performance.md`.

mod generated;
mod io;
mod measure;
mod programs;
mod projects;
mod wrapper;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};

use crate::gfortran;
use crate::workspace::{self, Profile};
use measure::Bench;

#[derive(Args)]
pub(crate) struct Options {
    /// The suites to run; all of them by default
    suites: Vec<Suite>,
    /// A folder of unpacked Fortran projects: lapack, tblite and others
    #[arg(long, value_name = "DIR")]
    corpus: PathBuf,
    /// Measure the programs in this folder, such as those of another release, and build none
    #[arg(long, value_name = "DIR")]
    programs: Option<PathBuf>,
    /// How often each timing is repeated
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// `check --jobs 1` beside `gfortran -fsyntax-only`
    Compiler,
    /// `check` beside fortitude and dimfort
    Linters,
    /// A densely annotated program beside its plain twin
    Annotations,
    /// Small files from start to exit, alone and with 200 modules
    Start,
    /// Two threads beside one
    Threads,
    /// `check --infer` beside `check` on each project, and its peak memory
    Inference,
    /// Inference on the synthetic program of the 2018 CamFort paper
    Synthetic,
    /// Ten times the files, lines, modules, units, call depth and errors
    Scaling,
    /// What the wrapper adds to -O2 builds of plain Fortran
    Wrapper,
    /// Input and output with unit names, beside native I/O
    Io,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    gfortran::ensure()?;
    let programs = match &options.programs {
        Some(folder) => folder.canonicalize()?,
        None => workspace::build("fpp-units", Profile::Release)?,
    };
    let suites = if options.suites.is_empty() { Suite::value_variants() } else { &options.suites };
    let bench = || Bench::new(options, &programs);
    suites.iter().try_for_each(|suite| match suite {
        Suite::Compiler => projects::beside_compiler(&bench()?),
        Suite::Linters => projects::beside_linters(&bench()?),
        Suite::Annotations => generated::annotations(&bench()?),
        Suite::Start => generated::start(&bench()?),
        Suite::Threads => projects::threads(&bench()?),
        Suite::Inference => projects::inference(&bench()?),
        Suite::Synthetic => generated::synthetic(&bench()?),
        Suite::Scaling => generated::scaling(&bench()?),
        Suite::Wrapper => wrapper::run(options, &programs),
        Suite::Io => io::run(options, &programs),
    })
}
