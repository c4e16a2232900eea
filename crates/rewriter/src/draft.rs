//! The program as it stands after some rounds of edits, in memory.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fpp_units_checker::{Checked, Options};
use fpp_units_diagnostics::{Code, Diagnostic, SourceFile, Span};
use fpp_units_emitter::{Patch, Rewritten};
use fpp_units_parser::{IncludeKind, Includes, Parsed};
use indexmap::IndexMap;
use rayon::prelude::*;

use crate::messages::refuse_if_any;
use crate::{Change, Program, Refusable};

/// Each file, with the text that it is to have.
type Texts<'t> = IndexMap<&'t Path, (&'t Arc<SourceFile>, &'t [u8])>;

#[derive(Clone)]
pub(crate) struct Draft<'a> {
    pub program: &'a Program<'a>,
    /// The inputs and then any new file; `None` until something changes.
    reparsed: Option<Arc<Vec<Parsed>>>,
    changes: IndexMap<PathBuf, Change>,
    /// Each new file, with the input that it is read like.
    added: Vec<(PathBuf, usize)>,
}

impl<'a> Draft<'a> {
    pub(crate) fn of(program: &'a Program<'a>) -> Draft<'a> {
        Draft { program, reparsed: None, changes: IndexMap::new(), added: Vec::new() }
    }

    pub(crate) fn files(&self) -> &[Parsed] {
        self.reparsed.as_deref().map_or(self.program.files, Vec::as_slice)
    }

    pub(crate) fn is_unchanged(&self) -> bool {
        self.changes.is_empty()
    }

    pub(crate) fn into_changes(self) -> Vec<Change> {
        self.changes.into_values().collect()
    }

    /// Without the diagnostics that the user allows.
    pub(crate) fn check(&self, options: &Options) -> Checked {
        let mut checked = self.check_strictly(options);
        for (file, result) in self.files().iter().zip(&mut checked.files) {
            (self.program.drop_allowed)(file, &mut result.diagnostics);
        }
        checked
    }

    pub(crate) fn check_strictly(&self, options: &Options) -> Checked {
        fpp_units_checker::check(self.files(), self.program.library, options)
    }

    /// An empty patch for each file.
    pub(crate) fn patches(&self) -> Vec<Patch<'_>> {
        self.files().iter().map(Patch::new).collect()
    }

    pub(crate) fn patched(&self, patches: Vec<Patch>) -> Refusable<Draft<'a>> {
        let limit = self.program.emitting.free_line_length;
        let rewrite =
            |patch: Patch| if patch.is_empty() { Ok(Vec::new()) } else { patch.rewrite(limit) };
        self.rewritten(patches.into_iter().map(rewrite))
    }

    /// Takes what each file, in order, makes of itself and of the files that it includes.
    pub(crate) fn rewritten(
        &self,
        results: impl Iterator<Item = Refusable<Vec<Rewritten>>>,
    ) -> Refusable<Draft<'a>> {
        let (mut texts, mut errors) = (Vec::new(), Vec::new());
        for result in results {
            texts.push(result.unwrap_or_else(|more| {
                errors.extend(more);
                Vec::new()
            }));
        }
        refuse_if_any(errors)?;
        let agreed = self.agreed(&texts)?;
        let mut next = self.clone();
        let mut is_changed = false;
        for (old, bytes) in agreed.into_values().filter(|(old, bytes)| old.bytes() != *bytes) {
            next.record(old.path(), Some(old), bytes.to_vec());
            is_changed = true;
        }
        Ok(if is_changed { next.parsed_again() } else { next })
    }

    /// Adds a source that is read like the input `model`.
    pub(crate) fn with_file(mut self, path: PathBuf, bytes: Vec<u8>, model: usize) -> Draft<'a> {
        self.record(&path, None, bytes);
        self.added.push((path, model));
        self.parsed_again()
    }

    /// The one text that every reader of each file wants it to have.
    fn agreed<'t>(&'t self, texts: &'t [Vec<Rewritten>]) -> Refusable<Texts<'t>> {
        let (mut agreed, mut errors) = (IndexMap::new(), Vec::new());
        for (file, texts) in self.files().iter().zip(texts) {
            let own = file.expansion.source();
            for source in [own].into_iter().chain(file.expansion.included_files()) {
                let text = texts.iter().find(|text| text.file == source.id());
                let bytes = text.map_or(source.bytes(), |text| &text.bytes);
                let (_, earlier) = *agreed.entry(source.path()).or_insert((source, bytes));
                let is_foreign =
                    || source.id() != own.id() && !(self.program.may_edit)(source.path());
                if earlier != bytes {
                    let wanted = if text.is_some() { bytes } else { earlier };
                    errors.push(shared_in_two_ways(source, wanted));
                } else if text.is_some() && is_foreign() {
                    errors.push(outside_the_program(source, bytes));
                }
            }
        }
        refuse_if_any(errors).map(|()| agreed)
    }

    fn record(&mut self, path: &Path, old: Option<&Arc<SourceFile>>, bytes: Vec<u8>) {
        let new = self.program.sources.add(path, bytes);
        let first = || Change { path: path.to_owned(), old: old.cloned(), new: Arc::clone(&new) };
        self.changes.entry(path.to_owned()).or_insert_with(first).new = Arc::clone(&new);
    }

    fn current(&self, source: &Arc<SourceFile>) -> Arc<SourceFile> {
        Arc::clone(self.changes.get(source.path()).map_or(source, |change| &change.new))
    }

    fn parsed_again(mut self) -> Draft<'a> {
        let Program { files, reading, .. } = self.program;
        let inputs = files.iter().map(|file| self.current(file.expansion.source())).zip(0..);
        let added = self.added.iter().map(|(path, model)| (self.changes[path].new.clone(), *model));
        let sources: Vec<(Arc<SourceFile>, usize)> = inputs.chain(added).collect();
        let parse = |(source, model): (Arc<SourceFile>, usize)| {
            let includes = SameIncludes::of(&files[model], &self);
            fpp_units_parser::parse(source, &reading[model], &includes)
        };
        self.reparsed = Some(Arc::new(sources.into_par_iter().map(parse).collect()));
        self
    }
}

/// The files that an input included at first, as they are now, by their last name.
struct SameIncludes(HashMap<PathBuf, Vec<Arc<SourceFile>>>);

impl SameIncludes {
    fn of(original: &Parsed, draft: &Draft) -> SameIncludes {
        let mut files: HashMap<PathBuf, Vec<_>> = HashMap::new();
        for file in original.expansion.included_files() {
            let name = file.path().file_name().unwrap_or_default();
            files.entry(name.into()).or_default().push(draft.current(file));
        }
        SameIncludes(files)
    }
}

impl Includes for SameIncludes {
    fn find(&self, name: &[u8], _: IncludeKind, from: &SourceFile) -> Option<Arc<SourceFile>> {
        let name = PathBuf::from(String::from_utf8_lossy(name).as_ref());
        let files = self.0.get(Path::new(name.file_name()?))?;
        let beside = from.path().with_file_name(&name);
        let rank = |file: &&Arc<SourceFile>| (file.path() != beside, !file.path().ends_with(&name));
        files.iter().min_by_key(rank).cloned()
    }
}

fn first_difference(source: &SourceFile, new: &[u8]) -> Span {
    let start = source.bytes().iter().zip(new).take_while(|(old, new)| old == new).count() as u32;
    Span { file: source.id(), start, end: start }
}

fn shared_in_two_ways(source: &SourceFile, new: &[u8]) -> Diagnostic {
    let message = "several files include this one, and need it changed in different ways";
    Diagnostic::error(Code::CannotRewrite, first_difference(source, new), message)
        .help("give each its own copy first, or move what it declares into a module")
}

fn outside_the_program(source: &SourceFile, new: &[u8]) -> Diagnostic {
    let message = "this included file has to change, but it lies outside the program's folders";
    Diagnostic::error(Code::CannotRewrite, first_difference(source, new), message)
        .help("if it is yours, run the command in a folder that holds it")
}
