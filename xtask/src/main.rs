//! `cargo xtask`: the tasks that cargo alone cannot do.

mod bench;
mod dist;
mod docs;
mod fuzz;
mod gfortran;
mod reach;
mod workspace;

use anyhow::Result;
use clap::Parser;

use workspace::{Profile, Run, cargo};

/// Development tasks of fpp-units
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run every test, installing gfortran if it is missing
    Test {
        /// Arguments for `cargo test`
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Check, compile and run the example in examples/orbiter
    Demo,
    /// Build each form of distribution, install it outside the checkout, and try it
    Dist,
    /// Write the generated pages of docs/
    Docs,
    /// Measure speed beside the compiler and other tools
    Bench(bench::Options),
    /// Feed damaged sources and summaries to the parser, checker and emitter
    Fuzz(fuzz::Options),
    /// Count how many planted conflicts inference finds in real code
    Reach(reach::Options),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Test { arguments } => {
            gfortran::ensure()?;
            cargo().args(["test", "--workspace", "--no-fail-fast"]).args(arguments).run()
        }
        Task::Demo => demo(),
        Task::Dist => dist::run(),
        Task::Docs => docs::run(),
        Task::Bench(options) => bench::run(&options),
        Task::Fuzz(options) => fuzz::run(&options),
        Task::Reach(options) => reach::run(&options),
    }
}

fn demo() -> Result<()> {
    gfortran::ensure()?;
    let program = workspace::build("fpp-units", Profile::Dev)?.join("fpp-units");
    println!("$ cd examples/orbiter && fpp-units run .");
    let folder = workspace::root().join("examples/orbiter");
    std::process::Command::new(program).args(["run", "."]).current_dir(folder).run()
}
