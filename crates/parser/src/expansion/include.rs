//! Splices the file of each Fortran INCLUDE line in after that line. As in gfortran, such a file
//! has the form of its includer and does not go through cpp.

use fpp_units_diagnostics::{Code, Diagnostic};

use super::loader::{FileIndex, Loader, Request};
use super::spliced::{Origins, Spliced};
use super::{Inclusion, text_start};
use crate::scan::{IncludeLine, include_lines};
use crate::{IncludeKind, Options, TextSpan};

#[derive(Default)]
pub(super) struct Found {
    pub inclusions: Vec<Inclusion>,
    pub conditional_bodies: Vec<TextSpan>,
}

/// `text` with its included files, or `None` if it has none.
pub(super) fn splice(
    text: &[u8],
    origins: &Origins,
    loader: &mut Loader,
    options: &Options,
    found: &mut Found,
) -> Option<Spliced> {
    let lines = include_lines(text, options);
    if lines.is_empty() {
        return None;
    }
    let output = Spliced::with_capacity(text.len());
    let mut splicer = Splicer { loader, options, found, output, open: vec![FileIndex::SOURCE] };
    splicer.copy(text, origins, 0, &lines);
    (!splicer.found.inclusions.is_empty()).then_some(splicer.output)
}

struct Splicer<'a, 'l> {
    loader: &'a mut Loader<'l>,
    options: &'a Options,
    found: &'a mut Found,
    output: Spliced,
    /// The files that are being copied, outermost first.
    open: Vec<FileIndex>,
}

impl Splicer<'_, '_> {
    fn copy(&mut self, text: &[u8], origins: &Origins, mut start: usize, lines: &[IncludeLine]) {
        for line in lines {
            self.output.copy_spliced(text, origins, start..line.whole.end);
            start = line.whole.end;
            if let Some(file) = self.open_file(line, origins) {
                self.include(file, line);
            }
        }
        self.output.copy_spliced(text, origins, start..text.len());
    }

    fn open_file(&mut self, line: &IncludeLine, origins: &Origins) -> Option<FileIndex> {
        let (from, span) = origins.locate(line.code);
        let file = self.loader.open(&Request {
            name: &line.name,
            kind: IncludeKind::Fortran,
            from,
            span,
            depth: self.open.len() - 1,
            optional: line.conditional && !self.options.has_openmp(),
        })?;
        if self.open.contains(&file) {
            let message = format!("`{}` includes itself", String::from_utf8_lossy(&line.name));
            let span = self.loader.span(from, span);
            self.loader.report(Diagnostic::error(Code::LimitExceeded, span, message));
            return None;
        }
        Some(file)
    }

    fn include(&mut self, file: FileIndex, line: &IncludeLine) {
        let line_start = self.output.text.len() - line.whole.len();
        self.output.end_line();
        let body_start = self.output.text.len();
        let index = self.found.inclusions.len();
        let whole = TextSpan::new(line_start..body_start);
        self.found.inclusions.push(Inclusion { line: whole, body: TextSpan::default() });
        let outer_bodies = self.found.conditional_bodies.len();

        let source = self.loader.file(file);
        let text = source.bytes();
        let lines = include_lines(text, self.options);
        self.open.push(file);
        self.copy(text, &Origins::whole(file), text_start(text), &lines);
        self.open.pop();
        self.output.end_line();

        let body = TextSpan::new(body_start..self.output.text.len());
        self.found.inclusions[index].body = body;
        if line.conditional {
            self.found.conditional_bodies.truncate(outer_bodies);
            self.found.conditional_bodies.push(body);
        }
    }
}
