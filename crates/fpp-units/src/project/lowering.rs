//! From checked sources to plain Fortran.

use std::path::{Path, PathBuf};

use fpp_units_checker::Checked;
use fpp_units_emitter::{Emitted, MarkerEscapes, Options, emit};
use rayon::prelude::*;

use super::{Input, Origin, Project, Report};
use crate::Result;
use crate::compiler::Family;
use crate::system::scratch::Scratch;

/// Who runs the compiler on the output.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Destination {
    /// The user does, later.
    File,
    /// We do, at once.
    Compiler(Family),
}

/// An input with its plain Fortran.
pub(crate) struct Lowered<'a> {
    pub(crate) input: &'a Input,
    emitted: Emitted,
}

impl Project {
    /// One for each input, or `None` after errors. Either way the report is printed.
    pub(crate) fn lower(
        &self,
        checked: &Checked,
        destination: Destination,
    ) -> Option<Vec<Lowered<'_>>> {
        let mut report = Report::of(self, checked);
        let mut lowered = Vec::new();
        if !report.has_errors() {
            let options = self.emitter_options(destination);
            let files = self.files.par_iter().zip(&checked.files);
            let results: Vec<_> =
                files.map(|(file, checked)| emit(file, &checked.lowering, &options)).collect();
            for (index, (input, result)) in self.inputs.iter().zip(results).enumerate() {
                match result {
                    Ok(emitted) => lowered.push(Lowered { input, emitted }),
                    Err(diagnostics) => report.add(index, diagnostics),
                }
            }
        }
        report.print();
        (lowered.len() == self.inputs.len() && !report.has_errors()).then_some(lowered)
    }

    pub(crate) fn emitter_options(&self, destination: Destination) -> Options {
        let settings = &self.settings;
        let takes_markers =
            matches!(destination, Destination::Compiler(Family::Gnu | Family::Flang));
        let mut options = Options::default();
        options.unit_functions = settings.unit_functions;
        options.line_markers = settings.line_markers.unwrap_or(takes_markers);
        if let Destination::Compiler(Family::Flang) = destination {
            options.marker_escapes = MarkerEscapes::None;
        }
        options.markers_within_statements =
            matches!(destination, Destination::Compiler(Family::Gnu));
        options.mark_inferred_modules = matches!(destination, Destination::Compiler(_));
        options.free_line_length = settings.reading.free_line_length();
        options.kinds = settings.checker.kinds.clone();
        options.macros = settings.reading.macro_names();
        options
    }
}

impl Lowered<'_> {
    pub(crate) fn text(&self) -> &[u8] {
        match &self.emitted {
            Emitted::Changed(text) => text,
            Emitted::Unchanged => self.input.source.bytes(),
        }
    }

    /// Whether a compiler cannot read the input itself: it changes, or we have drained its pipe.
    pub(crate) fn needs_copy(&self) -> bool {
        matches!(self.emitted, Emitted::Changed(_))
            || self.input.identity.is_none()
            || self.input.origin == Origin::StandardInput
    }

    /// Writes the text under the input's own name, which gfortran records in module files.
    /// `number` keeps it apart from another input of that name.
    pub(crate) fn copy_into(&self, scratch: &Scratch, number: usize) -> Result<PathBuf> {
        let name = self.input.relative.file_name().unwrap_or_default();
        scratch.write(Path::new(&number.to_string()).join(name), self.text())
    }
}
