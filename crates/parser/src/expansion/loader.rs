//! Opens included files, within the limits, and keeps the list of files read.

use std::sync::Arc;

use fpp_units_diagnostics::{Code, Diagnostic, SourceFile, Span};

use super::encoding;
use crate::{IncludeKind, Includes, TextSpan, limits};

/// A place in [`Loader::files`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FileIndex(u32);

impl FileIndex {
    pub(super) const SOURCE: FileIndex = FileIndex(0);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An INCLUDE line or an `#include` directive.
pub(super) struct Request<'a> {
    pub name: &'a [u8],
    pub kind: IncludeKind,
    pub from: FileIndex,
    /// In the file `from`.
    pub span: TextSpan,
    /// How many includes are open already.
    pub depth: usize,
    /// Whether it is no fault if the file is missing.
    pub optional: bool,
}

pub(super) struct Loader<'a> {
    includes: &'a dyn Includes,
    pub files: Vec<Arc<SourceFile>>,
    pub faults: Vec<Diagnostic>,
    inclusions: usize,
    included_bytes: usize,
    /// A limit was passed, and nothing more is included.
    exhausted: bool,
}

impl<'a> Loader<'a> {
    pub(super) fn new(source: Arc<SourceFile>, includes: &'a dyn Includes) -> Self {
        let (files, faults) = (vec![source], Vec::new());
        Loader { includes, files, faults, inclusions: 0, included_bytes: 0, exhausted: false }
    }

    pub(super) fn file(&self, file: FileIndex) -> Arc<SourceFile> {
        Arc::clone(&self.files[file.index()])
    }

    pub(super) fn span(&self, file: FileIndex, span: TextSpan) -> Span {
        Span { file: self.files[file.index()].id(), start: span.start, end: span.end }
    }

    pub(super) fn report(&mut self, fault: Diagnostic) {
        // A file that is included again and again would repeat its faults.
        if self.faults.len() < limits::FAULTS && self.faults.last() != Some(&fault) {
            self.faults.push(fault);
        }
    }

    /// The file to splice in, or `None` after noting why there is none.
    pub(super) fn open(&mut self, request: &Request) -> Option<FileIndex> {
        if self.exhausted {
            return None;
        }
        let span = self.span(request.from, request.span);
        let from = &self.files[request.from.index()];
        let file = self.includes.find(request.name, request.kind, from);
        self.inclusions += 1;
        self.included_bytes += file.as_ref().map_or(0, |file| file.bytes().len());
        if let Some(message) = self.passed_limit(request.depth) {
            self.exhausted = true;
            let fault = Diagnostic::error(Code::LimitExceeded, span, message);
            self.faults.push(fault.help("look for a file that includes itself"));
            return None;
        }
        let Some(file) = file else {
            if !request.optional {
                let name = String::from_utf8_lossy(request.name);
                let message = format!("cannot find the included file `{name}`");
                let fault = Diagnostic::error(Code::MissingInclude, span, message);
                self.report(fault.help("name its folder with `-I`"));
            }
            return None;
        };
        let index = self.remember(&file);
        let Some(refusal) = encoding::refusal(&file) else { return Some(index) };
        self.report(refusal);
        None
    }

    fn remember(&mut self, file: &Arc<SourceFile>) -> FileIndex {
        let is_same = |known: &Arc<SourceFile>| {
            known.id() == file.id() || known.path().as_os_str() == file.path().as_os_str()
        };
        let index = self.files.iter().position(is_same).unwrap_or_else(|| {
            self.files.push(Arc::clone(file));
            self.files.len() - 1
        });
        FileIndex(index as u32)
    }

    fn passed_limit(&self, depth: usize) -> Option<String> {
        if depth >= limits::INCLUDE_DEPTH {
            Some(format!("included files nest more than {} deep", limits::INCLUDE_DEPTH))
        } else if self.inclusions > limits::INCLUSIONS {
            Some(format!("files are included more than {} times", limits::INCLUSIONS))
        } else if self.included_bytes > limits::INCLUDED_BYTES {
            Some(format!("included files add up to more than {} MB", limits::INCLUDED_BYTES >> 20))
        } else {
            None
        }
    }
}
