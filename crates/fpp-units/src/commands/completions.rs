//! `fpp-units completions SHELL`

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use crate::cli::Cli;
use crate::system::streams;
use crate::{Exit, Result};

pub(super) fn run(shell: Shell) -> Result<Exit> {
    let script = match shell {
        // clap_complete spells a hyphen in the program's name in two ways that do not match, and
        // then nothing after a command is completed.
        Shell::Bash => {
            script(shell, Cli::command(), "fpp_units").replace(" fpp_units\n", " fpp-units\n")
        }
        // zsh would expect the command only after a path.
        Shell::Zsh => script(shell, without_paths(&Cli::command()), "fpp-units"),
        _ => script(shell, Cli::command(), "fpp-units"),
    };
    streams::print(script).map(|()| Exit::Success)
}

fn script(shell: Shell, mut cli: Command, name: &str) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, name, &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

fn without_paths(cli: &Command) -> Command {
    let options = cli.get_arguments().filter(|argument| !argument.is_positional());
    Command::new("fpp-units").args(options).subcommands(cli.get_subcommands())
}
