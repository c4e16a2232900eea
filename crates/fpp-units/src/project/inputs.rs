//! From the paths that were named to the files that were read.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fpp_units_diagnostics::{SourceFile, Sources};
use rayon::prelude::*;
use walkdir::{DirEntry, WalkDir};

use super::Language;
use crate::system::files::{self, Identity};
use crate::{Error, Result};

/// Folders in which build tools keep their own copies of sources.
const BUILD_FOLDERS: [&str; 2] = ["CMakeFiles", "meson-private"];

pub(crate) struct Input {
    pub(crate) source: Arc<SourceFile>,
    /// Its path below an output folder: within the folder that was named, or just its name.
    pub(crate) relative: PathBuf,
    pub(crate) origin: Origin,
    pub(crate) language: Language,
    /// `None` for a pipe or a device, which cannot be read again.
    pub(crate) identity: Option<Identity>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Named,
    Folder,
    StandardInput,
}

impl Input {
    /// Reads a file that was named, or the standard input for `-`.
    pub(crate) fn read(path: &Path, sources: &Sources) -> Result<Input> {
        let (name, origin, bytes, metadata) = if path == Path::new("-") {
            let name = Path::new("<stdin>");
            let bytes = files::read_all(io::stdin(), 0).map_err(Error::reading(name))?;
            (name, Origin::StandardInput, bytes, std::fs::metadata("/dev/stdin").ok())
        } else {
            let (bytes, metadata) = files::read(path).map_err(Error::reading(path))?;
            (path, Origin::Named, bytes, Some(metadata))
        };
        let file_name = path.file_name().filter(|_| origin == Origin::Named);
        Ok(Input {
            source: sources.add(name, bytes),
            relative: file_name.map_or("stdin.f90".into(), PathBuf::from),
            origin,
            language: Language::of(path).unwrap_or_default(),
            identity: metadata.filter(|file| file.is_file()).as_ref().map(Identity::of),
        })
    }
}

#[derive(Default)]
pub(super) struct Found {
    /// Each with its path within the folder in which it was found, if it was.
    pub(super) sources: Vec<(PathBuf, Option<PathBuf>)>,
    /// Every file in the folders, whatever its suffix.
    pub(super) all_files: Vec<PathBuf>,
}

/// Searches folders in the order of names, so that no result depends on the file system.
pub(super) fn find(paths: &[PathBuf], out_dir: Option<&Path>) -> Result<Found> {
    let mut found = Found::default();
    for path in paths {
        if path == Path::new("-") || !path.is_dir() {
            found.sources.push((path.clone(), None));
            continue;
        }
        for file in walk(path, out_dir)? {
            if Language::of(&file).is_some() {
                let relative = file.strip_prefix(path).unwrap_or(&file).to_owned();
                found.sources.push((file.clone(), Some(relative)));
            }
            found.all_files.push(file);
        }
    }
    if found.sources.is_empty() {
        let names: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
        return Err(Error::Usage(format!("there is no Fortran source in {}", names.join(" or "))));
    }
    Ok(found)
}

fn walk(folder: &Path, out_dir: Option<&Path>) -> Result<Vec<PathBuf>> {
    let out_dir = out_dir.and_then(Identity::at);
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name();
        let is_output = || out_dir.is_some() && Identity::at(entry.path()) == out_dir;
        let is_generated = || BUILD_FOLDERS.iter().any(|folder| name == *folder) || is_output();
        let is_hidden = name.as_encoded_bytes().starts_with(b".");
        entry.depth() == 0 || !(is_hidden || entry.file_type().is_dir() && is_generated())
    };
    let mut files = Vec::new();
    for entry in WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_wanted)
    {
        match entry {
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                // A link that leads nowhere or in a circle hides no source.
                if let Some(cause) = error.into_io_error().filter(|_| path.exists()) {
                    return Err(Error::Read { path, cause });
                }
            }
        }
    }
    Ok(files)
}

/// Reads in parallel. A file that is reached twice counts once.
pub(super) fn read(
    found: Vec<(PathBuf, Option<PathBuf>)>,
    sources: &Sources,
) -> Result<Vec<Input>> {
    let read_one = |(path, relative): (PathBuf, Option<PathBuf>)| {
        let input = Input::read(&path, sources)?;
        Ok(match relative {
            Some(relative) => Input { relative, origin: Origin::Folder, ..input },
            None => input,
        })
    };
    // Collected first, so that the error is that of the first unreadable file.
    let results: Vec<Result<Input>> = found.into_par_iter().map(read_one).collect();
    let mut inputs = results.into_iter().collect::<Result<Vec<_>>>()?;
    let mut seen = HashSet::new();
    inputs.retain(|input| input.identity.is_none_or(|file| seen.insert(file)));
    Ok(inputs)
}
