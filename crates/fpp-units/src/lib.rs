//! The command line, the compiler wrapper, and all that touches the world outside the process.
//!
//! Invariants: this crate knows no unit rule. A file is replaced whole or not at all, an input is
//! never overwritten by accident, no shell is run, and no scratch file outlives the process
//! unless it is killed outright. No output depends on the number of threads.

mod cli;
mod commands;
mod compiler;
mod error;
mod project;
mod settings;
mod system;
mod wrapper;

use std::env;

use cli::Invocation;
use error::{Error, Exit, Result};

/// Does what the process's arguments ask. It wraps COMPILER if it is called as
/// `fpp-units-COMPILER`, and otherwise `compiler` if there is one.
pub fn main(compiler: Option<&str>) -> ! {
    // The usual stack is too small for deeply nested sources, and a thread takes time to start.
    let exit = stacker::grow(fpp_units_checker::STACK_SIZE, || run(compiler));
    exit.unwrap_or_else(Error::report).leave()
}

fn run(compiler: Option<&str>) -> Result<Exit> {
    match Invocation::parse(env::args_os(), compiler)? {
        Invocation::Command(command) => commands::run(command),
        Invocation::Wrapper { flags, words } => wrapper::run(flags, words),
    }
}
