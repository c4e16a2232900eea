//! The search for included files.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use fpp_units_diagnostics::{SourceFile, Sources};
use fpp_units_parser::{IncludeKind, Includes};

use crate::settings::Reading;
use crate::system::files::{self, Identity};

type Included = Option<(Arc<SourceFile>, Identity)>;

pub(super) struct IncludeSearch<'a> {
    sources: &'a Sources,
    reading: &'a Reading,
    /// The files of the folders that were named: the last resort.
    nearby: Vec<PathBuf>,
    nearby_by_name: OnceLock<HashMap<OsString, Vec<usize>>>,
    tried: Mutex<HashMap<PathBuf, Included>>,
}

impl<'a> IncludeSearch<'a> {
    pub(super) fn new(sources: &'a Sources, reading: &'a Reading, nearby: Vec<PathBuf>) -> Self {
        let (nearby_by_name, tried) = Default::default();
        IncludeSearch { sources, reading, nearby, nearby_by_name, tried }
    }

    /// The search for the file `main`, which gfortran's INCLUDE starts from at any depth.
    pub(super) fn for_file<'b>(&'b self, main: &'b SourceFile) -> impl Includes + 'b {
        FromFile { search: self, main }
    }

    pub(super) fn into_included(self) -> HashSet<Identity> {
        let tried = self.tried.into_inner().unwrap_or_else(PoisonError::into_inner);
        tried.into_values().flatten().map(|(_, identity)| identity).collect()
    }

    fn open(&self, path: PathBuf) -> Option<Arc<SourceFile>> {
        let path = if path.iter().any(|part| part == "..") { shortened(path) } else { path };
        let mut tried = self.tried.lock().unwrap_or_else(PoisonError::into_inner);
        let included = tried.entry(path).or_insert_with_key(|path| {
            // Opening a pipe would wait for ever.
            let (bytes, metadata) = path.is_file().then(|| files::read(path))?.ok()?;
            Some((self.sources.add(path, bytes), Identity::of(&metadata)))
        });
        included.as_ref().map(|(file, _)| Arc::clone(file))
    }

    /// The nearby file whose path ends in `name`, and that shares the most folders with `from`.
    fn nearest(&self, name: &Path, from: &Path) -> Option<PathBuf> {
        let by_name = self.nearby_by_name.get_or_init(|| {
            let mut by_name: HashMap<OsString, Vec<usize>> = HashMap::new();
            for (index, path) in self.nearby.iter().enumerate() {
                by_name.entry(path.file_name().unwrap_or_default().into()).or_default().push(index);
            }
            by_name
        });
        let name = name.strip_prefix(".").unwrap_or(name);
        let candidates = by_name.get(name.file_name()?)?.iter().map(|&index| &self.nearby[index]);
        let shared = |path: &Path| path.iter().zip(from).take_while(|(a, b)| a == b).count();
        candidates
            .filter(|path| path.ends_with(name))
            .min_by_key(|path| Reverse(shared(path)))
            .cloned()
    }
}

/// Drops each `folder/..`, so that a file keeps one name from wherever it is included, unless a
/// link makes that another file.
fn shortened(path: PathBuf) -> PathBuf {
    let mut short = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir && short.file_name().is_some() {
            short.pop();
        } else {
            short.push(part);
        }
    }
    if Identity::at(&short) == Identity::at(&path) { short } else { path }
}

struct FromFile<'a> {
    search: &'a IncludeSearch<'a>,
    main: &'a SourceFile,
}

impl Includes for FromFile<'_> {
    fn find(&self, name: &[u8], kind: IncludeKind, from: &SourceFile) -> Option<Arc<SourceFile>> {
        let (search, name) = (self.search, Path::new(OsStr::from_bytes(name)));
        let (main, from) = (self.main.path(), from.path());
        let (first, last) = match kind {
            IncludeKind::Fortran => (main.parent(), from.parent()),
            IncludeKind::Quoted => (from.parent(), main.parent()),
            IncludeKind::Angled => (None, None),
        };
        let named = search.reading.include().iter().map(PathBuf::as_path);
        // flang also searches the working folder.
        let fallbacks = [search.reading.named_module_folder(), last, Some(Path::new(""))];
        let mut folders = first.into_iter().chain(named).chain(fallbacks.into_iter().flatten());
        let found = folders.find_map(|folder| search.open(folder.join(name)));
        found.or_else(|| search.open(search.nearest(name, from)?))
    }
}
