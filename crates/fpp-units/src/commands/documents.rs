//! The commands that print something about fpp-units itself.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::Cli;
use crate::system::streams;
use crate::{Error, Exit, Result};

pub(super) fn completions(shell: Shell) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "fpp-units", &mut script);
    streams::print(script).map(|()| Exit::Success)
}

pub(super) fn manual_page() -> Result<Exit> {
    let mut page = Vec::new();
    let rendered = clap_mangen::Man::new(Cli::command()).render(&mut page);
    rendered.map_err(Error::writing(Path::new("the manual page")))?;
    streams::print(page).map(|()| Exit::Success)
}
