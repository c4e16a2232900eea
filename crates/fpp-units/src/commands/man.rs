//! `fpp-units man`
//!
//! One page holds every command, where clap_mangen alone would refer to a page for each.

use std::io;
use std::path::Path;

use clap::{Arg, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use crate::cli::{Cli, Flags};
use crate::system::streams;
use crate::{Error, Exit, Result};

pub(super) fn run() -> Result<Exit> {
    let page = page().map_err(Error::writing(Path::new("the manual page")))?;
    streams::print(page).map(|()| Exit::Success)
}

fn page() -> io::Result<Vec<u8>> {
    let mut cli = Cli::command().disable_help_subcommand(true);
    cli.build();
    let (man, mut page) = (Man::new(cli.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;

    let mut roff = Roff::new();
    verbatim(roff.control("SH", ["SYNOPSIS"]), usage(&mut cli).lines().map(str::trim));
    let introduction = cli.get_after_help().map(ToString::to_string).unwrap_or_default();
    verbatim(roff.control("SH", ["DESCRIPTION"]), introduction.lines());
    roff.control("SH", ["COMMANDS"]);
    cli.get_subcommands_mut().for_each(|command| describe(&mut roff, command));
    roff.to_writer(&mut page)?;

    man.render_options_section(&mut page)?;
    Ok(page)
}

/// A command, with its examples and the options that are its alone.
fn describe(roff: &mut Roff, command: &mut Command) {
    roff.control("SS", []).text([roman(usage(command))]);
    roff.text([roman(command.get_about().map(ToString::to_string).unwrap_or_default())]);
    let shared = Flags::command();
    let is_own = |option: &&Arg| shared.get_arguments().all(|it| it.get_id() != option.get_id());
    for option in command.get_arguments().filter(is_own).filter(|it| it.get_id() != "help") {
        roff.control("TP", []).text([bold(option.to_string())]);
        roff.text([roman(option.get_help().map(ToString::to_string).unwrap_or_default())]);
        if option.get_action().takes_values() && !option.is_hide_possible_values_set() {
            for value in option.get_possible_values() {
                let help = value.get_help().map(|help| format!(": {help}")).unwrap_or_default();
                roff.control("br", []).text([bold(value.get_name()), roman(help)]);
            }
        }
    }
    let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    verbatim(roff.control("PP", []), examples.lines());
}

fn usage(command: &mut Command) -> String {
    command.render_usage().to_string().trim_start_matches("Usage: ").to_owned()
}

fn verbatim<'a>(roff: &mut Roff, lines: impl Iterator<Item = &'a str>) {
    roff.control("nf", []);
    for line in lines {
        roff.text([roman(line)]);
    }
    roff.control("fi", []);
}
