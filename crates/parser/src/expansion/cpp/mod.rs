//! A C preprocessor in the traditional mode that gfortran uses.
//!
//! It works on characters, not tokens: it knows quotes, C comments and backslashes, and nothing of
//! Fortran. Every line of a file gives one line of output, so that lines stay put.

mod condition;
mod cursor;
mod directive;
mod expand;
mod macros;
mod predefined;

use std::ops::Range;

use fpp_units_diagnostics::{Code, Diagnostic, SourceFile};

use self::cursor::{Cursor, Quotes, is_name_start};
use self::directive::Conditional;
use self::expand::{Expander, Site};
use self::macros::Macros;
use super::loader::{FileIndex, Loader};
use super::spliced::Spliced;
use super::text_start;
use crate::{Form, Options, TextSpan, limits};

/// The source after cpp, and an error for each macro that only the compiler can settle.
pub(super) fn preprocess(loader: &mut Loader, options: &Options) -> (Spliced, Vec<Diagnostic>) {
    let source = loader.file(FileIndex::SOURCE);
    let mut preprocessor = Preprocessor {
        loader,
        form: options.form,
        macros: Macros::new(options.compiler_known),
        budget: limits::MACRO_FILE_BYTES,
        output: Spliced::with_capacity(source.bytes().len()),
        unsettled: Vec::new(),
        included_once: Vec::new(),
    };
    for option in &options.macros {
        if let Err(fault) = preprocessor.macros.apply(option) {
            preprocessor.report(FileIndex::SOURCE, 0..0, fault);
        }
    }
    preprocessor.output.copy(FileIndex::SOURCE, source.bytes(), 0..text_start(source.bytes()));
    preprocessor.file(FileIndex::SOURCE, 0);
    (preprocessor.output, preprocessor.unsettled)
}

/// A fault that has yet to be given its place.
#[derive(Debug)]
enum Fault {
    Invalid(String),
    Limit(String),
}

impl From<&str> for Fault {
    fn from(message: &str) -> Fault {
        Fault::Invalid(message.to_owned())
    }
}

struct Preprocessor<'a, 'l> {
    loader: &'a mut Loader<'l>,
    form: Form,
    macros: Macros,
    /// How many more bytes macros may read and produce.
    budget: usize,
    output: Spliced,
    unsettled: Vec<Diagnostic>,
    /// The files that have `#pragma once`.
    included_once: Vec<FileIndex>,
}

/// A file that is being read.
struct Reading<'t> {
    index: FileIndex,
    /// How many `#include` directives are open.
    depth: usize,
    cursor: Cursor<'t>,
    site: Site<'t>,
    conditionals: Vec<Conditional>,
}

impl Reading<'_> {
    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(Conditional::is_active)
    }
}

impl Preprocessor<'_, '_> {
    fn file(&mut self, index: FileIndex, depth: usize) {
        let source: &SourceFile = &self.loader.file(index);
        let cursor = Cursor::new(source.bytes(), text_start(source.bytes()));
        let site = Site::new(source);
        let mut file = Reading { index, depth, cursor, site, conditionals: Vec::new() };
        while let Some(first) = file.cursor.peek() {
            if first == b'#' {
                self.directive(&mut file);
            } else if file.is_active() {
                self.text_line(&mut file);
            } else {
                let start = file.cursor.at;
                file.cursor.logical_line();
                self.blank(&file, start..file.cursor.at);
            }
        }
        if let Some(at) = file.cursor.unclosed_comment {
            self.report(index, at..at + 2, "this C comment has no `*/`".into());
        }
        for open in file.conditionals {
            self.report(index, open.line, "this conditional has no `#endif`".into());
        }
    }

    /// Copies a line, with its macros expanded and without its C comments.
    fn text_line(&mut self, file: &mut Reading) {
        let text = file.cursor.text;
        let mut copied = file.cursor.at;
        let mut joined_lines = 0;
        let mut quotes = Quotes::default();
        let opens_comment = |at: usize| text.get(at + 1) != Some(&b'$');
        let mut in_comment =
            self.form != Form::Free && b"cC*".contains(&text[copied]) && opens_comment(copied);
        while let Some(byte) = file.cursor.skip_to_notable() {
            let start = file.cursor.at;
            let replacement = if is_name_start(byte) {
                let name = file.cursor.name();
                if quotes.is_open() || !self.macros.may_matter(name) {
                    continue;
                }
                let Some(expansion) = self.macro_use(file, name, in_comment) else { continue };
                expansion
            } else if file.cursor.skip_unseen(quotes) {
                Vec::new()
            } else {
                in_comment |= byte == b'!' && !quotes.is_open() && opens_comment(start);
                file.cursor.step(&mut quotes);
                if byte == b'\n' {
                    break;
                }
                continue;
            };
            self.output.copy(file.index, text, copied..start);
            copied = file.cursor.at;
            self.output.replace(file.index, start..copied, &replacement);
            joined_lines += count_lines(&text[start..copied]);
        }
        let end = file.cursor.at;
        self.output.copy(file.index, text, copied..end);
        if joined_lines > 0 {
            self.output.replace(file.index, end..end, &b"\n".repeat(joined_lines));
        }
    }

    /// What the `name` just read expands to, if it is the use of a macro.
    fn macro_use(&mut self, file: &mut Reading, name: &[u8], in_comment: bool) -> Option<Vec<u8>> {
        let end = file.cursor.at;
        let place = end - name.len()..end;
        file.site.offset = place.start;
        let mut expander = Expander::new(&self.macros, &file.site, &mut self.budget);
        let outcome = expander.expand_use(name, &mut file.cursor);
        let unsettled = expander.unsettled;
        if !in_comment {
            self.report_unsettled(file.index, &place, unsettled);
        }
        outcome.unwrap_or_else(|fault| {
            self.report(file.index, place, fault);
            file.cursor.at = end;
            None
        })
    }

    /// Puts empty lines in place of the lines in `range`.
    fn blank(&mut self, file: &Reading, range: Range<usize>) {
        let lines = count_lines(&file.cursor.text[range.clone()]);
        self.output.replace(file.index, range, &b"\n".repeat(lines));
    }

    fn report(&mut self, file: FileIndex, range: Range<usize>, fault: Fault) {
        let span = self.loader.span(file, TextSpan::new(range));
        self.loader.report(match fault {
            Fault::Invalid(message) => Diagnostic::error(Code::Preprocessor, span, message),
            Fault::Limit(message) => Diagnostic::error(Code::LimitExceeded, span, message),
        });
    }

    fn report_unsettled(&mut self, file: FileIndex, range: &Range<usize>, names: Vec<Vec<u8>>) {
        for name in names {
            if self.macros.is_unsettled(&name) {
                let span = self.loader.span(file, TextSpan::new(range.clone()));
                self.unsettled.push(predefined::unsettled(&name, span));
                // One error for each macro is enough.
                self.macros.undefine(&name);
            }
        }
    }
}

fn count_lines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}
