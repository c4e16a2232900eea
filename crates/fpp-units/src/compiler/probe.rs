//! Asking a compiler about itself.

use std::process::{Command, Output, Stdio};

use fpp_units_checker::{Kinds, RealKind};
use fpp_units_parser::Macro;

use super::{Compiler, Family};
use crate::system::files;
use crate::system::scratch::Scratch;
use crate::{Error, Result};

const KINDS_SOURCE: &str = include_str!("kinds.f90");
const KINDS_TAG: &[u8] = b"KINDS:";
const DIGITS_PER_FACT: usize = 5;
const FACTS: usize = 27;

/// Macros that stand for the place or the time of their use, which our own cpp sees to.
const DYNAMIC_MACROS: [&str; 5] = ["__FILE__", "__LINE__", "__DATE__", "__TIME__", "__TIMESTAMP__"];

pub(super) fn family(compiler: &Compiler) -> Family {
    output(compiler.command().arg("--version")).map_or(Family::Other, |output| {
        Family::by_banner(&String::from_utf8_lossy(&[output.stdout, output.stderr].concat()))
    })
}

/// `None` if the compiler has no `-dM`.
pub(super) fn macros(compiler: &Compiler) -> Result<Option<Vec<Macro>>> {
    let scratch = Scratch::new()?;
    let empty = scratch.write("macros.F90", b"")?;
    let output = output(
        compiler.command().args(&compiler.target_options).args(["-cpp", "-E", "-dM"]).arg(empty),
    )?;
    let text = String::from_utf8_lossy(&output.stdout);
    let macros: Vec<Macro> = text.lines().filter_map(definition).collect();
    Ok((output.status.success() && !macros.is_empty()).then_some(macros))
}

fn definition(line: &str) -> Option<Macro> {
    let definition = line.strip_prefix("#define ")?;
    let (name, body) = definition.split_once(' ').unwrap_or((definition, ""));
    (!DYNAMIC_MACROS.contains(&name)).then(|| Macro::Define(format!("{name}={body}")))
}

/// `None` if the compiler cannot compile the question.
pub(super) fn kinds(compiler: &Compiler) -> Result<Option<Kinds>> {
    let scratch = Scratch::new()?;
    let source = scratch.write("kinds.f90", KINDS_SOURCE.as_bytes())?;
    let object = source.with_extension("o");
    output(
        compiler
            .command()
            .args(&compiler.target_options)
            .arg("-c")
            .arg(source)
            .arg("-o")
            .arg(&object),
    )?;
    Ok(files::read(&object).ok().and_then(|(object, _)| kinds_in(&object)))
}

fn kinds_in(object: &[u8]) -> Option<Kinds> {
    let start = memchr::memmem::find(object, KINDS_TAG)? + KINDS_TAG.len();
    let digits = object.get(start..start + FACTS * DIGITS_PER_FACT)?.chunks(DIGITS_PER_FACT);
    let facts: Vec<u32> =
        digits.map(|fact| str::from_utf8(fact).ok()?.parse().ok()).collect::<Option<_>>()?;
    let (&[default_integer, default_real, double_precision], reals) = facts.split_first_chunk()?;
    let reals = reals.as_chunks().0.iter().map(|&[number, digits, below, above]| RealKind {
        number,
        digits,
        min_exponent: -(below as i32),
        max_exponent: above as i32,
    });
    let mut reals: Vec<RealKind> = reals.collect();
    reals.dedup();
    reals.sort_by_key(|real| real.digits);
    Some(Kinds { default_integer, default_real, double_precision, reals })
}

fn output(command: &mut Command) -> Result<Output> {
    let output = command.stdin(Stdio::null()).output();
    output.map_err(|cause| Error::Spawn { program: command.get_program().into(), cause })
}
