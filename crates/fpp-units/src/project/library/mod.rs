//! Module summaries on disk: finding them, judging them and writing them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;
use std::{fs, io};

use fpp_units_checker::{Found, Summary};
use fpp_units_parser::Name;

use super::module_file::{Mark, ModuleFile};
use crate::Result;
use crate::settings::Reading;
use crate::system::files;

pub(crate) struct Library {
    /// Where summaries are written.
    home: PathBuf,
    search: Vec<PathBuf>,
    /// Whether a summary may be ahead of a module file that the compiler has yet to replace.
    compiler_runs_later: bool,
    places: Mutex<Places>,
}

#[derive(Default)]
struct Places {
    /// The folder of each summary that was used.
    found: HashMap<Name, PathBuf>,
    /// Where those summaries say that the ones behind them lie.
    hinted: HashMap<Name, PathBuf>,
    /// The module files that go with those that have units.
    with_units: Vec<PathBuf>,
}

impl Library {
    pub(super) fn for_preprocessor(reading: &Reading) -> Library {
        let named = reading.include().iter().map(PathBuf::as_path);
        let search = [reading.module_folder()].into_iter().chain(named).chain([Path::new(".")]);
        Library::new(reading, search, true)
    }

    /// Searches as gfortran does, so as to judge the very module files that it will read.
    pub(crate) fn for_wrapper(reading: &Reading, source_folders: &[&Path]) -> Library {
        let named = reading.include().iter().map(PathBuf::as_path);
        let search = [Path::new(".")].into_iter().chain(source_folders.iter().copied());
        Library::new(reading, search.chain(named).chain([reading.module_folder()]), false)
    }

    fn new<'a>(
        reading: &Reading,
        folders: impl Iterator<Item = &'a Path>,
        compiler_runs_later: bool,
    ) -> Library {
        let home = reading.module_folder().to_owned();
        let (search, places) = Default::default();
        let mut library = Library { home, search, compiler_runs_later, places };
        library.search_also(folders);
        library
    }

    pub(super) fn search_also<'a>(&mut self, folders: impl Iterator<Item = &'a Path>) {
        for folder in folders {
            if !self.search.iter().any(|known| known == folder) {
                self.search.push(folder.to_owned());
            }
        }
    }

    fn places(&self) -> MutexGuard<'_, Places> {
        self.places.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The compiler's files for the modules with units that were used, outside the home folder.
    pub(crate) fn foreign_module_files(&self) -> Vec<PathBuf> {
        let places = self.places();
        let foreign = places.with_units.iter().filter(|path| path.parent() != Some(&self.home));
        let mut paths: Vec<PathBuf> = foreign.cloned().collect();
        paths.sort();
        paths.dedup();
        paths
    }

    /// Writes each summary that has changed.
    pub(crate) fn store<'a>(
        &self,
        summaries: impl IntoIterator<Item = &'a mut Summary>,
    ) -> Result<()> {
        let mut summaries: Vec<&mut Summary> = summaries.into_iter().collect();
        if !summaries.is_empty() && !self.home.is_dir() {
            files::create_folder(&self.home)?;
        }
        self.places()
            .found
            .extend(summaries.iter().map(|summary| (summary.module(), self.home.clone())));
        let mut routes = HashMap::new();
        for summary in &mut summaries {
            summary.locate_uses(|used| {
                let folder = self.folder_of(used)?;
                routes.entry(folder).or_insert_with_key(|folder| self.route_to(folder)).clone()
            });
            files::write_if_changed(
                &summary_path(&self.home, summary.module()),
                &summary.encode(),
            )?;
        }
        Ok(())
    }

    /// Removes what an earlier run wrote for a module that now has errors.
    pub(crate) fn remove(&self, module: Name) -> Result<()> {
        files::remove_stale(&summary_path(&self.home, module))
    }

    /// Whether the compiler got as far as to write the module file that goes with `summary`.
    pub(crate) fn is_compiled(&self, summary: &Summary) -> bool {
        ModuleFile::find(&self.home, summary.module()).is_some_and(|compiled| {
            match compiled.mark() {
                mark @ Mark::Present(_) => mark.is(summary.fingerprint()),
                _ => summary.fingerprint().is_none(),
            }
        })
    }

    fn folder_of(&self, module: Name) -> Option<PathBuf> {
        let found = self.places().found.get(&module).cloned();
        found.or_else(|| {
            self.search.iter().find(|folder| summary_path(folder, module).exists()).cloned()
        })
    }

    /// The way from the home folder to another. `None` for the home folder itself.
    fn route_to(&self, folder: &Path) -> Option<String> {
        let real = |path| fs::canonicalize(path).ok();
        let route = (folder != self.home)
            .then(|| pathdiff::diff_paths(real(folder)?, real(&self.home)?))??;
        route.to_str().filter(|route| !route.is_empty()).map(str::to_owned)
    }

    fn accept(&self, folder: &Path, summary: Summary, compiled: Option<ModuleFile>) -> Found {
        let mut places = self.places();
        for &used in summary.uses() {
            let route = summary.location(used);
            let hint = || route.map_or_else(|| folder.to_owned(), |route| folder.join(route));
            places.hinted.entry(used).or_insert_with(hint);
        }
        places.found.insert(summary.module(), folder.to_owned());
        places.with_units.extend(summary.fingerprint().and(compiled).map(|file| file.path));
        Found::Summary(Box::new(summary))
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

const REBUILD: &str = "compile the module's source through fpp-units again";

impl fpp_units_checker::Library for Library {
    fn find(&self, module: Name) -> Found {
        let hint =
            self.places().hinted.get(&module).filter(|hint| !self.search.contains(hint)).cloned();
        let folders = || self.search.iter().chain(&hint);
        let compiled = folders().find_map(|folder| ModuleFile::find(folder, module));
        let mut first_disagreement = None;
        for folder in folders() {
            let stored = match Stored::read(folder, module) {
                Ok(Some(stored)) => stored,
                Ok(None) => continue,
                Err(problem) => return broken(problem, REBUILD),
            };
            match compiled.as_ref().and_then(|compiled| self.disagreement(&stored, compiled)) {
                None => return self.accept(folder, stored.summary, compiled),
                disagreement => first_disagreement = first_disagreement.or(disagreement),
            }
        }
        first_disagreement.unwrap_or_else(|| match compiled {
            Some(compiled) if matches!(compiled.mark(), Mark::Present(_)) => broken(
                format!(
                    "{} has units, but {module}.units is not on the search path",
                    compiled.path.display()
                ),
                &format!("keep {module}.units beside it, name its folder with -I, or {REBUILD}"),
            ),
            Some(_) => Found::Compiled,
            None => Found::Nothing,
        })
    }
}

struct Stored {
    path: PathBuf,
    modified: Option<SystemTime>,
    summary: Summary,
}

impl Stored {
    fn read(folder: &Path, module: Name) -> std::result::Result<Option<Stored>, String> {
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
        Ok(Some(Stored { path, modified: metadata.modified().ok(), summary }))
    }
}

fn summary_path(folder: &Path, module: Name) -> PathBuf {
    folder.join(format!("{module}.units"))
}

fn broken(problem: String, help: &str) -> Found {
    Found::Broken { problem, help: help.to_owned() }
}
