//! Input and output with unit names, through the real program and real compilers.

mod differential;
mod programs;
mod random;
mod samples;
#[path = "../support/mod.rs"]
mod support;

use support::{Outcome, Sandbox};

/// The flags under which generated code has to be silent.
const STRICT: [&str; 6] = ["gfortran", "-std=f2018", "-Wall", "-Wextra", "-pedantic", "-Werror"];

/// Runs a command that has to succeed, and gives what it printed.
fn succeed(sandbox: &Sandbox, words: &[&str]) -> String {
    let outcome = Outcome::of(&mut sandbox.command(words), "");
    assert!(outcome.status.success(), "{words:?}: {}", outcome.text());
    outcome.stdout
}

/// Preprocesses `source` with these options, and compiles it to the program `name`.
fn build(sandbox: &Sandbox, name: &str, source: &str, options: &[&str], compiler: &[&str]) {
    let [input, output] = [format!("{name}.f90"), format!("{name}_plain.f90")];
    sandbox.write(&input, source);
    succeed(sandbox, &[&["fpp-units", &input, "-o", &output], options].concat());
    succeed(sandbox, &[compiler, &[&output, "-o", name]].concat());
}
