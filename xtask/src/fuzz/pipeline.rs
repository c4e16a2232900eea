//! Takes an input through all that fpp-units does with it. A broken promise is a panic.

use std::sync::Arc;

use anyhow::Result;
use fpp_units_checker::{self as checker, CheckedFile, Found, Library, Purpose, Summary};
use fpp_units_diagnostics::{Diagnostic, Format, SourceFile, Sources, render};
use fpp_units_emitter::{self as emitter, Emitted, UnitFunctions};
use fpp_units_parser::{self as parser, IncludeKind, Includes, Name, Parsed};

use super::input::{INCLUDED_NAME, Input};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Plain,
    Infer,
    Lives,
}

impl Mode {
    fn options(self) -> checker::Options {
        let mut options = checker::Options::default();
        options.infer = self != Mode::Plain;
        options.lives = self == Mode::Lives;
        options.implicit_units = self == Mode::Lives;
        options.purpose = if self == Mode::Lives { Purpose::Report } else { Purpose::Lower };
        options
    }
}

/// Runs `work` on one thread, with the stack that fpp-units gives itself.
pub(super) fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(checker::STACK_SIZE);
    Ok(pool.build()?.install(work))
}

pub(super) fn run(input: &Input) {
    // The checker also hands the format parser the values of constants, which may be anything.
    drop(parser::parse_format(&input.text));
    let session = Session::new(input);
    let file = session.parse(&input.text, input.cpp);
    session.show(&file.faults);
    for mode in [Mode::Plain, Mode::Infer, Mode::Lives] {
        let checked = session.check(&file, mode);
        session.show(&checked.diagnostics);
        session.show(&checked.not_checked);
        for summary in &checked.summaries {
            let read = Summary::decode(&summary.encode()).map(drop);
            assert!(read.is_ok(), "a summary does not read back: {read:?}");
        }
        // Errors in the units do not stop the emitter, since a user may allow them.
        if mode != Mode::Lives && checked.not_parsed.is_empty() {
            session.emit(&file, &checked, mode);
        }
    }
}

/// The stored summaries of the modules in `input`.
pub(super) fn summarise(input: &Input, mode: Mode) -> Vec<(Name, Vec<u8>)> {
    let session = Session::new(input);
    let checked = session.check(&session.parse(&input.text, input.cpp), mode);
    checked.summaries.iter().map(|summary| (summary.module(), summary.encode())).collect()
}

struct Session<'a> {
    input: &'a Input,
    sources: Sources,
    included: Arc<SourceFile>,
}

impl Session<'_> {
    fn new(input: &Input) -> Session<'_> {
        let sources = Sources::default();
        let included = sources.add(INCLUDED_NAME, input.included.clone());
        Session { input, sources, included }
    }

    fn parse(&self, text: &[u8], cpp: bool) -> Parsed {
        let options = parser::Options { form: self.input.form, cpp, ..parser::Options::default() };
        parser::parse(self.sources.add(self.input.file_name(), text.to_vec()), &options, self)
    }

    fn check(&self, file: &Parsed, mode: Mode) -> CheckedFile {
        checker::check(std::slice::from_ref(file), self, &mode.options()).files.remove(0)
    }

    fn emit(&self, file: &Parsed, checked: &CheckedFile, mode: Mode) {
        let mut options = emitter::Options::default();
        if mode == Mode::Infer {
            options.unit_functions = UnitFunctions::Call;
            options.line_markers = true;
            options.mark_inferred_modules = true;
        } else if let Err(errors) = emitter::emit_maintainable(file, &checked.lowering, &options) {
            self.show(&errors);
        }
        let is_sound =
            file.faults.is_empty() && !checked.diagnostics.iter().any(Diagnostic::is_error);
        match emitter::emit(file, &checked.lowering, &options) {
            Err(errors) => self.show(&errors),
            Ok(Emitted::Changed(text)) if is_sound => self.expect_plain(&text, mode),
            Ok(_) => {}
        }
    }

    fn expect_plain(&self, output: &[u8], mode: Mode) {
        let output = self.parse(output, false);
        let faults = render(&output.faults, &self.sources, Format::Short);
        assert!(faults.is_empty(), "the output of mode {mode:?} does not parse: {faults}");
        assert!(!output.has_unit_syntax, "the output of mode {mode:?} still has unit syntax");
    }

    /// Only the first few, since drawing takes longer than finding.
    fn show(&self, diagnostics: &[Diagnostic]) {
        for format in [Format::Human { colour: false }, Format::Json] {
            render(&diagnostics[..diagnostics.len().min(3)], &self.sources, format);
        }
    }
}

impl Includes for Session<'_> {
    fn find(&self, name: &[u8], _: IncludeKind, _: &SourceFile) -> Option<Arc<SourceFile>> {
        (name == INCLUDED_NAME.as_bytes()).then(|| Arc::clone(&self.included))
    }
}

impl Library for Session<'_> {
    fn find(&self, module: Name) -> Found {
        let stored = self.input.summaries.iter().find(|(name, _)| *name == module);
        match stored.map(|(_, bytes)| Summary::decode(bytes)) {
            None => Found::Compiled,
            Some(Ok(summary)) => Found::Summary(Box::new(summary)),
            Some(Err(error)) => Found::Broken { problem: error.to_string(), help: String::new() },
        }
    }
}
