//! `cargo xtask reach`: how many planted conflicts inference finds in real code.
//!
//! A pair is two real variables that one statement adds, compares, assigns or passes. It counts
//! only if the project is accepted when both have the same unit, so that the error can only come
//! from their meeting.

mod pairs;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::Result;
use clap::Args;
use fpp_units_diagnostics::Sources;
use fpp_units_parser::{Form, NoIncludes, Parsed};
use walkdir::WalkDir;

use crate::workspace::{self, Profile};
use pairs::{Pair, pairs_in};

const PROJECTS: [&str; 5] =
    ["lapack/BLAS", "flexpart", "elk", "camb", "tblite/subprojects/mctc-lib"];

#[derive(Args)]
pub(crate) struct Options {
    /// A folder of unpacked Fortran projects
    #[arg(long, value_name = "DIR")]
    corpus: PathBuf,
    /// The program to try, instead of a fresh release build
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    #[arg(long, value_name = "N", default_value_t = 200)]
    pairs: usize,
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let build = || workspace::build("fpp-units", Profile::Release).map(|it| it.join("fpp-units"));
    let program = options.program.clone().map_or_else(build, Ok)?;
    let scratch = tempfile::tempdir()?;
    let mut random = fastrand::Rng::with_seed(options.seed);
    let mut pools = Vec::new();
    for project in PROJECTS {
        let folder = scratch.path().join(project);
        workspace::copy_tree(&options.corpus.join(project), &folder)?;
        for (meeting, mut pairs) in pairs_in(&parse_all(&folder)?) {
            random.shuffle(&mut pairs);
            pools.push((folder.clone(), meeting, pairs));
        }
    }
    let (mut drawn, mut counted, mut reported) = (0, 0, 0);
    while counted < options.pairs && !pools.is_empty() {
        let at = drawn % pools.len();
        drawn += 1;
        let (folder, meeting, pairs) = &mut pools[at];
        let Some(pair) = pairs.pop() else {
            pools.remove(at);
            continue;
        };
        if !is_accepted(&program, folder, &pair, ["m", "m"])? {
            continue;
        }
        counted += 1;
        if is_accepted(&program, folder, &pair, ["m", "s"])? {
            let [a, b] = pair.variables.map(|variable| variable.name);
            println!("missed: {a} and {b}, {meeting:?} at {}", pair.place);
        } else {
            reported += 1;
        }
    }
    println!("{reported} of {counted} conflicts were reported; {drawn} pairs were drawn");
    Ok(())
}

fn parse_all(folder: &Path) -> Result<Vec<Parsed>> {
    let (sources, mut files) = (Sources::default(), Vec::new());
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let path = entry?.into_path();
        let form = match path.extension().and_then(|suffix| suffix.to_str()) {
            Some("f") => Form::Fixed { line_length: Some(72) },
            Some("f90" | "F90") => Form::Free,
            _ => continue,
        };
        let options = fpp_units_parser::Options { form, cpp: true, ..Default::default() };
        let bytes = fs::read(&path)?;
        files.push(fpp_units_parser::parse(sources.add(path, bytes), &options, &NoIncludes));
    }
    Ok(files)
}

/// Whether the project passes with these units on the pair.
fn is_accepted(program: &Path, folder: &Path, pair: &Pair, units: [&str; 2]) -> Result<bool> {
    let originals =
        pair.variables.iter().map(|it| fs::read(&it.file).map(|bytes| (&it.file, bytes)));
    let originals = originals.collect::<Result<Vec<_>, _>>()?;
    let mut annotations: Vec<_> = pair.variables.iter().zip(units).collect();
    annotations.sort_by_key(|(variable, _)| std::cmp::Reverse(variable.offset));
    for (variable, unit) in annotations {
        let mut bytes = fs::read(&variable.file)?;
        let line = format!("!= unit {unit} :: {}\n", variable.name);
        bytes.splice(variable.offset..variable.offset, line.bytes());
        fs::write(&variable.file, bytes)?;
    }
    let status = Command::new(program).arg("check").arg(folder).stderr(Stdio::null()).status();
    for (file, bytes) in originals {
        fs::write(file, bytes)?;
    }
    Ok(status?.success())
}
