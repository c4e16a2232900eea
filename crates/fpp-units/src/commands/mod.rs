//! One file for each command.

mod check;
mod completions;
mod deps;
mod explain;
mod listing;
mod man;
mod preprocess;
mod rewriting;
mod run;

use crate::cli::Command;
use crate::{Exit, Result};

pub(crate) fn run(command: Command) -> Result<Exit> {
    match command {
        Command::Preprocess(arguments) => preprocess::run(arguments),
        Command::Check(inputs) => check::run(inputs),
        Command::Run(arguments) => run::run(arguments),
        Command::Deps(arguments) => deps::run(arguments),
        Command::Units(inputs) => listing::units::run(inputs),
        Command::Infer(inputs) => listing::infer::run(inputs),
        Command::Suggest(inputs) => listing::suggest::run(inputs),
        Command::Explain { code } => explain::run(code),
        Command::Synth(arguments) => rewriting::run(arguments.goal(), arguments.rewrite),
        Command::Migrate(arguments) => rewriting::run(arguments.goal(), arguments.rewrite),
        Command::Completions { shell } => completions::run(shell),
        Command::Man => man::run(),
    }
}
