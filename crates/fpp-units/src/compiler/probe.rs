//! Asking a compiler about itself.

use std::path::PathBuf;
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

/// What a compiler, or an MPI wrapper around it, adds to the options that it is given.
#[derive(Clone, Debug, Default)]
pub(crate) struct CppFacts {
    /// `None` if it has not been asked, or has no `-dM`.
    pub(crate) macros: Option<Vec<Macro>>,
    pub(crate) search_path: Vec<PathBuf>,
}

pub(super) fn cpp(compiler: &Compiler) -> Result<CppFacts> {
    let scratch = Scratch::new()?;
    let empty = scratch.write("macros.F90", b"")?;
    let mut command = compiler.command();
    command.args(&compiler.target_options).args(["-v", "-cpp", "-E", "-dM"]).env("LC_ALL", "C");
    let output = output(command.arg(empty))?;
    let macros: Vec<Macro> =
        String::from_utf8_lossy(&output.stdout).lines().filter_map(definition).collect();
    Ok(CppFacts {
        macros: (output.status.success() && !macros.is_empty()).then_some(macros),
        search_path: search_path(&String::from_utf8_lossy(&output.stderr)),
    })
}

/// The list that GCC prints under `-v`, and gfortran's own folder, which that may leave out.
fn search_path(log: &str) -> Vec<PathBuf> {
    let list = log.lines().skip_while(|line| !line.starts_with("#include <...>")).skip(1);
    let mut folders: Vec<PathBuf> =
        list.map_while(|line| line.strip_prefix(' ')).map(Into::into).collect();
    let own =
        folders.iter().map(|folder| folder.with_file_name("finclude")).find(|own| own.is_dir());
    folders.extend(own);
    folders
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
    let mut command = compiler.command();
    command.args(&compiler.target_options).arg("-c").arg(source);
    output(command.arg("-o").arg(&object))?;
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
