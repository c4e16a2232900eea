//! Module summaries on disk: giving them to the checker, and writing new ones.

mod module_file;
mod search;

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, iter, thread};

use fpp_units_checker::{Found, STACK_SIZE, Summary};
use fpp_units_parser::Name;

use super::threads::thread_count;
use crate::Result;
use crate::settings::Settings;
use crate::system::files;
use module_file::{Mark, ModuleFile};
use search::{Outcome, Search, Usable, summary_path};

/// Fewer are read sooner than a thread starts.
const MODULES_FOR_A_THREAD: usize = 16;
/// A build runs many of us at once.
const MOST_THREADS: usize = 4;

pub(crate) struct Library {
    /// Where summaries are written.
    home: PathBuf,
    search: Search,
    jobs: Option<NonZeroUsize>,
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
    /// What a search without a hint gives, for modules that have yet to be asked for.
    ahead: HashMap<Name, Outcome>,
}

impl Library {
    pub(super) fn for_preprocessor(settings: &Settings) -> Library {
        Library::new(settings, Search::for_preprocessor(&settings.reading))
    }

    pub(crate) fn for_wrapper(settings: &Settings, source_folders: &[&Path]) -> Library {
        Library::new(settings, Search::for_wrapper(&settings.reading, source_folders))
    }

    fn new(settings: &Settings, search: Search) -> Library {
        let home = settings.reading.module_folder().to_owned();
        Library { home, search, jobs: settings.jobs, places: Mutex::default() }
    }

    pub(super) fn search_also(&mut self, folders: &[PathBuf]) {
        self.search.add(folders.iter().map(PathBuf::as_path));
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
        found.or_else(|| self.search.folder_of(module))
    }

    /// The way from the home folder to another. `None` for the home folder itself.
    fn route_to(&self, folder: &Path) -> Option<String> {
        let real = |path| fs::canonicalize(path).ok();
        let route = (folder != self.home)
            .then(|| pathdiff::diff_paths(real(folder)?, real(&self.home)?))??;
        route.to_str().filter(|route| !route.is_empty()).map(str::to_owned)
    }

    fn accept(&self, Usable { folder, summary, module_file }: Usable) -> Found {
        let mut places = self.places();
        for &used in summary.uses() {
            let route = summary.location(used);
            let hint = || route.map_or_else(|| folder.clone(), |route| folder.join(route));
            places.hinted.entry(used).or_insert_with(hint);
        }
        places.found.insert(summary.module(), folder);
        places.with_units.extend(summary.fingerprint().and(module_file));
        Found::Summary(summary)
    }

    /// Searches for each module that is left in `queue`, which other threads draw on too.
    fn search_ahead(&self, queue: &Mutex<impl Iterator<Item = Name>>) {
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let outcomes = iter::from_fn(next).map(|module| (module, self.search.find(module, None)));
        let outcomes: Vec<_> = outcomes.collect();
        self.places().ahead.extend(outcomes);
    }
}

impl fpp_units_checker::Library for Library {
    fn find(&self, module: Name) -> Found {
        let mut places = self.places();
        let hint = places.hinted.get(&module).filter(|hint| !self.search.covers(hint)).cloned();
        let ahead = places.ahead.remove(&module).filter(|_| hint.is_none());
        drop(places);
        match ahead.unwrap_or_else(|| self.search.find(module, hint.as_ref())) {
            Outcome::Usable(usable) => self.accept(usable),
            Outcome::Other(found) => found,
        }
    }

    fn expect(&self, modules: &[Name]) {
        let wanted = (modules.len() / MODULES_FOR_A_THREAD).min(MOST_THREADS);
        let threads = if wanted > 1 { wanted.min(thread_count(self.jobs)) } else { 1 };
        if threads == 1 {
            return;
        }
        let queue = Mutex::new(modules.iter().copied());
        thread::scope(|scope| {
            for _ in 1..threads {
                // If it cannot start, the others do its share.
                let helper = thread::Builder::new().stack_size(STACK_SIZE);
                let _ = helper.spawn_scoped(scope, || self.search_ahead(&queue));
            }
            self.search_ahead(&queue);
        });
    }
}
