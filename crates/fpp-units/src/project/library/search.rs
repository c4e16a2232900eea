//! Finding the summary of a module, and judging it against the compiler's module file.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use fpp_units_checker::{Found, Summary};
use fpp_units_parser::Name;

use super::module_file::{Mark, ModuleFile};
use crate::settings::Reading;
use crate::system::files;

const REBUILD: &str = "compile the module's source through fpp-units again";

pub(super) struct Search {
    folders: Vec<PathBuf>,
    /// Whether a summary may be ahead of a module file that the compiler has yet to replace.
    compiler_runs_later: bool,
}

pub(super) enum Outcome {
    Usable(Usable),
    Other(Found),
}

/// A summary that describes the module which the compiler will see.
pub(super) struct Usable {
    pub(super) folder: PathBuf,
    pub(super) summary: Box<Summary>,
    pub(super) module_file: Option<PathBuf>,
}

impl Search {
    pub(super) fn for_preprocessor(reading: &Reading) -> Search {
        let named = reading.include().iter().map(PathBuf::as_path);
        let mut search = Search { folders: Vec::new(), compiler_runs_later: true };
        search.add([reading.module_folder()].into_iter().chain(named).chain([Path::new(".")]));
        search
    }

    /// Searches as gfortran does, so as to judge the very module files that it will read.
    pub(super) fn for_wrapper(reading: &Reading, source_folders: &[&Path]) -> Search {
        let named = reading.include().iter().map(PathBuf::as_path);
        let first = [Path::new(".")].into_iter().chain(source_folders.iter().copied());
        let mut search = Search { folders: Vec::new(), compiler_runs_later: false };
        search.add(first.chain(named).chain([reading.module_folder()]));
        search
    }

    pub(super) fn add<'a>(&mut self, folders: impl Iterator<Item = &'a Path>) {
        for folder in folders {
            if !self.covers(folder) {
                self.folders.push(folder.to_owned());
            }
        }
    }

    pub(super) fn covers(&self, folder: &Path) -> bool {
        self.folders.iter().any(|known| known == folder)
    }

    /// The first folder that has a summary of `module`, sound or not.
    pub(super) fn folder_of(&self, module: Name) -> Option<PathBuf> {
        self.folders.iter().find(|folder| summary_path(folder, module).exists()).cloned()
    }

    /// `hint` is one more folder, which is searched last.
    pub(super) fn find(&self, module: Name, hint: Option<&PathBuf>) -> Outcome {
        let folders = || self.folders.iter().chain(hint);
        let compiled = folders().find_map(|folder| ModuleFile::find(folder, module));
        let mut first_disagreement = None;
        for folder in folders() {
            let stored = match Stored::read(folder, module) {
                Ok(Some(stored)) => stored,
                Ok(None) => continue,
                Err(problem) => return Outcome::Other(broken(problem, REBUILD)),
            };
            let disagreement = compiled.as_ref().and_then(|file| self.disagreement(&stored, file));
            if disagreement.is_none() {
                let (folder, module_file) = (folder.clone(), compiled.map(|file| file.path));
                return Outcome::Usable(Usable { folder, summary: stored.summary, module_file });
            }
            first_disagreement = first_disagreement.or(disagreement);
        }
        Outcome::Other(first_disagreement.unwrap_or_else(|| without_summary(module, compiled)))
    }

    /// What is wrong, if the summary does not describe the module that the compiler will see.
    fn disagreement(&self, stored: &Stored, compiled: &ModuleFile) -> Option<Found> {
        let is_newer = stored.modified >= compiled.modified;
        if self.compiler_runs_later && is_newer {
            return None;
        }
        let fingerprint = stored.summary.fingerprint();
        let (summary, module_file) = (stored.path.display(), compiled.path.display());
        match compiled.mark() {
            mark @ Mark::Present(_) if !mark.is(fingerprint) => {
                Some(broken(format!("{summary} does not match {module_file}"), REBUILD))
            }
            // One that is newer or lies elsewhere is a stub, which gives a plain library units.
            Mark::Absent
                if fingerprint.is_some_and(|fingerprint| fingerprint.required)
                    && !is_newer
                    && stored.path.parent() == compiled.path.parent() =>
            {
                Some(broken(
                    format!(
                        "{summary} has units, but {module_file} was compiled without them since"
                    ),
                    "delete the summary if the units are gone; if it is a stub's, preprocess the \
                     stub again, or keep it in a folder of its own with -J and -I",
                ))
            }
            _ => None,
        }
    }
}

fn without_summary(module: Name, compiled: Option<ModuleFile>) -> Found {
    match compiled {
        Some(compiled) if matches!(compiled.mark(), Mark::Present(_)) => broken(
            format!(
                "{} has units, but {module}.units is not on the search path",
                compiled.path.display()
            ),
            &format!("keep {module}.units beside it, name its folder with -I, or {REBUILD}"),
        ),
        Some(_) => Found::Compiled,
        None => Found::Nothing,
    }
}

struct Stored {
    path: PathBuf,
    modified: Option<SystemTime>,
    summary: Box<Summary>,
}

impl Stored {
    fn read(folder: &Path, module: Name) -> Result<Option<Stored>, String> {
        let path = summary_path(folder, module);
        let unusable =
            |why: &dyn std::fmt::Display| format!("{} cannot be used: {why}", path.display());
        let (bytes, metadata) = match files::read(&path) {
            Ok(file) => file,
            Err(cause) if cause.kind() == io::ErrorKind::NotFound || !path.exists() => {
                return Ok(None);
            }
            Err(cause) => return Err(unusable(&cause)),
        };
        let summary = Summary::decode(&bytes).map_err(|error| unusable(&error))?;
        if summary.module() != module {
            return Err(unusable(&format_args!("it describes `{}`", summary.module())));
        }
        Ok(Some(Stored { path, modified: metadata.modified().ok(), summary: Box::new(summary) }))
    }
}

pub(super) fn summary_path(folder: &Path, module: Name) -> PathBuf {
    folder.join(format!("{module}.units"))
}

fn broken(problem: String, help: &str) -> Found {
    Found::Broken { problem, help: help.to_owned() }
}
