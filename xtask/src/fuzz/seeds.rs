//! Sound sources to start from.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use fastrand::Rng;
use fpp_units_parser::Form;
use walkdir::WalkDir;

use super::input::{Input, lines};
use super::pipeline::{self, Mode};

/// Larger files would cost many inputs each, and find no more.
const LARGEST_FILE: u64 = 16_000;
const SEEDS_FROM_ONE_FOLDER: usize = 1_000;

/// A sample of the Fortran below `folder`. The files of a `NAME.case` folder are joined into one.
pub(super) fn read(folder: &Path, random: &mut Rng) -> Result<Vec<Input>> {
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let entry = entry?;
        if form_of(entry.path()).is_some() && entry.metadata()?.len() <= LARGEST_FILE {
            paths.push(entry.into_path());
        }
    }
    let mut groups: Vec<&[PathBuf]> = paths.chunk_by(|a, b| are_one_case(a, b)).collect();
    random.shuffle(&mut groups);
    groups.into_iter().take(SEEDS_FROM_ONE_FOLDER).map(join).collect()
}

fn form_of(path: &Path) -> Option<Form> {
    match path.extension()?.to_str()? {
        "f" => Some(Form::Fixed { line_length: Some(72) }),
        // Most `.F` files of today are in free form.
        "f90" | "F90" | "F" => Some(Form::Free),
        _ => None,
    }
}

fn are_one_case(a: &Path, b: &Path) -> bool {
    let is_case = |folder: &Path| folder.extension().is_some_and(|suffix| suffix == "case");
    a.parent() == b.parent() && a.parent().is_some_and(is_case) && form_of(a) == form_of(b)
}

fn join(paths: &[PathBuf]) -> Result<Input> {
    let mut input = Input::default();
    for path in paths {
        input.text.extend(fs::read(path)?);
        input.form = form_of(path).unwrap_or_default();
    }
    input.cpp = lines(&input.text).iter().any(|line| line.starts_with(b"#"));
    Ok(input)
}

/// Whether a source may have a module with something after it.
pub(super) fn has_client(seed: &Input) -> bool {
    !module_ends(seed).is_empty()
}

/// What follows one of the modules of `seed`, with the summaries of all that precedes it.
pub(super) fn client(seed: &Input, random: &mut Rng) -> Input {
    let end = random.choice(module_ends(seed)).unwrap_or(0);
    let lines = lines(&seed.text);
    let modules = Input { text: lines[..end].concat(), ..seed.clone() };
    let mode = if random.bool() { Mode::Plain } else { Mode::Infer };
    let summaries = pipeline::summarise(&modules, mode);
    Input { text: lines[end..].concat(), summaries, ..seed.clone() }
}

fn module_ends(seed: &Input) -> Vec<usize> {
    let lines = lines(&seed.text);
    let ends_module =
        |line: &[u8]| line.trim_ascii().to_ascii_lowercase().starts_with(b"end module");
    (1..lines.len().saturating_sub(2)).filter(|&next| ends_module(lines[next - 1])).collect()
}
