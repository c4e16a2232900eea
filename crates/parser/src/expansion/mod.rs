//! The first stage: cpp and INCLUDE, and the way back from their output to the files read.

mod cpp;
mod encoding;
mod include;
mod loader;
mod spliced;

use std::sync::Arc;

use fpp_units_diagnostics::{Diagnostic, SourceFile, Span};

pub(crate) use encoding::text_start;
use loader::{FileIndex, Loader};
use spliced::{Origins, Spliced};

use crate::{Includes, Options, TextSpan};

/// A Fortran INCLUDE line, and the text of its file, which follows it in the expanded text.
#[derive(Clone, Copy, Debug)]
pub struct Inclusion {
    /// Whole lines, with their line ends.
    pub line: TextSpan,
    pub body: TextSpan,
}

/// A file after cpp and with its INCLUDE files spliced in, and the way back to the files read.
///
/// cpp directives and inactive lines become empty lines; comments and line markers stay.
#[derive(Debug)]
pub struct Expansion {
    /// The source, then the files that it includes.
    files: Vec<Arc<SourceFile>>,
    /// `None` where it is the source's own bytes.
    text: Option<Vec<u8>>,
    origins: Origins,
    inclusions: Vec<Inclusion>,
    /// The bodies of the INCLUDE lines that stand behind an OpenMP sentinel.
    conditional_bodies: Vec<TextSpan>,
}

pub(crate) struct Expanded {
    pub expansion: Expansion,
    pub faults: Vec<Diagnostic>,
    pub unsettled_macros: Vec<Diagnostic>,
    /// Whether there is anything to parse.
    pub is_text: bool,
}

pub(crate) fn expand(
    source: Arc<SourceFile>,
    options: &Options,
    includes: &dyn Includes,
) -> Expanded {
    let mut loader = Loader::new(Arc::clone(&source), includes);
    let refusal = encoding::refusal(&source);
    let is_text = refusal.is_none();
    loader.faults.extend(refusal);

    let mut changed: Option<Spliced> = None;
    let mut unsettled_macros = Vec::new();
    if is_text && options.cpp {
        let (output, unsettled) = cpp::preprocess(&mut loader, options);
        changed = (output.text != source.bytes()).then_some(output);
        unsettled_macros = unsettled;
    }
    let mut found = include::Found::default();
    if is_text {
        let whole = Origins::whole(FileIndex::SOURCE);
        let (text, origins) = match &changed {
            Some(output) => (output.text.as_slice(), &output.origins),
            None => (source.bytes(), &whole),
        };
        changed = include::splice(text, origins, &mut loader, options, &mut found).or(changed);
    }

    let (text, origins) = match changed {
        Some(mut spliced) => {
            spliced.text.shrink_to_fit();
            (Some(spliced.text), spliced.origins)
        }
        None => (None, Origins::whole(FileIndex::SOURCE)),
    };
    let include::Found { inclusions, conditional_bodies } = found;
    let expansion =
        Expansion { files: loader.files, text, origins, inclusions, conditional_bodies };
    Expanded { expansion, faults: loader.faults, unsettled_macros, is_text }
}

impl Expansion {
    /// The file that was parsed.
    pub fn source(&self) -> &Arc<SourceFile> {
        &self.files[0]
    }

    pub fn text(&self) -> &[u8] {
        self.text.as_deref().unwrap_or_else(|| self.source().bytes())
    }

    /// Where `span` was written. Text that a macro produced stands for the macro's use.
    pub fn locate(&self, span: TextSpan) -> Span {
        let (file, span) = self.origins.locate(span);
        Span { file: self.files[file.index()].id(), start: span.start, end: span.end }
    }

    /// As [`Expansion::locate`], but only if these very bytes stand together in one file.
    pub fn locate_exactly(&self, span: TextSpan) -> Option<Span> {
        self.origins.is_verbatim(span).then(|| self.locate(span))
    }

    /// The file and offset that the byte at `offset` came from.
    pub fn origin(&self, offset: u32) -> (&SourceFile, u32) {
        let (file, span) = self.origins.locate(TextSpan { start: offset, end: offset });
        (&self.files[file.index()], span.start)
    }

    /// In order of their lines; a nested one lies within the body of its includer.
    pub fn inclusions(&self) -> &[Inclusion] {
        &self.inclusions
    }

    /// Every other file that was read, each once, in the order of first use.
    pub fn included_files(&self) -> &[Arc<SourceFile>] {
        &self.files[1..]
    }

    /// Whether the text at `offset` is there only with OpenMP.
    pub(crate) fn is_conditionally_included(&self, offset: u32) -> bool {
        let next = self.conditional_bodies.partition_point(|body| body.end <= offset);
        self.conditional_bodies.get(next).is_some_and(|body| body.start <= offset)
    }
}
