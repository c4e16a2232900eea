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
use std::ffi::OsString;

use cli::Invocation;
use error::{Error, Exit, Result};

/// Does what the arguments ask, as the wrapper of COMPILER if called as `fpp-units-COMPILER`.
pub fn main() -> ! {
    let compiler = env::args_os().next().and_then(|name| cli::linked_compiler(name.as_ref()));
    start(compiler)
}

/// Wraps `compiler`, unless the program's name asks for another.
pub fn main_as(compiler: &str) -> ! {
    let linked = env::args_os().next().and_then(|name| cli::linked_compiler(name.as_ref()));
    start(linked.or_else(|| Some(compiler.into())))
}

fn start(compiler: Option<OsString>) -> ! {
    // The usual stack is too small for deeply nested sources, and a thread takes time to start.
    let exit = stacker::grow(fpp_units_checker::STACK_SIZE, || run(compiler));
    exit.unwrap_or_else(Error::report).leave()
}

fn run(compiler: Option<OsString>) -> Result<Exit> {
    match Invocation::parse(compiler, env::args_os().skip(1).collect())? {
        Invocation::Command(command) => commands::run(command),
        Invocation::Wrapper { flags, words } => wrapper::run(flags, words),
    }
}
