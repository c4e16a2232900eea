//! Gathers what the stages found into the result for one file.

use fpp_units_diagnostics::{Code, Diagnostic, Severity};
use fpp_units_parser::tree::{Anchor, AnnotationKind, Ident, Marker};
use fpp_units_parser::{Name, Parsed, TextSpan};

use super::Run;
use super::hidden::{hidden_intrinsics, unlisted_names};
use crate::declare::is_read;
use crate::facts::Lowering;
use crate::faults::Faults;
use crate::resolve::Findings;
use crate::symbols::FileIndex;
use crate::{CheckedFile, Purpose};

fn as_note(fault: &Diagnostic) -> Diagnostic {
    let mut note = fault.clone();
    note.severity = Severity::Note;
    note
}

fn missing_module(file: &Parsed, name: Name, span: TextSpan) -> Diagnostic {
    let message =
        format!("module {name} has neither a summary nor a module file on the search path");
    file.error(Code::MissingModule, span, message).help(format!(
        "build it first, add its folder with -I, or give `--external {name}` if it has no units"
    ))
}

/// The file's own diagnostics first, and then those of each included file.
fn sort(file: &Parsed, diagnostics: &mut Vec<Diagnostic>) {
    let included = file.expansion.included_files();
    diagnostics.sort_by_cached_key(|it| {
        (included.iter().position(|file| file.id() == it.span.file), it.span.start, it.code)
    });
    diagnostics.dedup_by(|a, b| {
        (a.span, a.code) == (b.span, b.code)
            && (a.code == Code::UnitMismatch || a.message == b.message)
    });
}

impl Run<'_> {
    pub(super) fn finish_file(&self, index: FileIndex, findings: Findings) -> CheckedFile {
        let (file, involves_units) = (&self.files[index.0], self.involves_units(index));
        let Findings { diagnostics, not_checked, lowering } = findings;
        let not_checked = if involves_units || self.mode.infer { not_checked } else { Vec::new() };
        let mut checked =
            CheckedFile { diagnostics, not_checked, involves_units, ..CheckedFile::default() };
        checked.diagnostics.extend(
            self.declared[index.0].iter().flat_map(|unit| unit.diagnostics.iter().cloned()),
        );
        for fault in &file.faults {
            // Nobody can tell whether text that was never read has units.
            if involves_units || matches!(fault.code, Code::Encoding | Code::LimitExceeded) {
                checked.diagnostics.push(fault.clone());
            }
            let is_statement = matches!(fault.code, Code::Syntax | Code::LimitExceeded);
            if is_statement { &mut checked.not_parsed } else { &mut checked.not_checked }
                .push(as_note(fault));
        }
        self.check_annotations(file, &mut checked.diagnostics);
        self.check_missing_modules(index, &mut checked);
        sort(file, &mut checked.diagnostics);
        sort(file, &mut checked.not_checked);
        checked.lowering = self.finish_lowering(index, lowering);
        checked
    }

    fn check_annotations(&self, file: &Parsed, diagnostics: &mut Vec<Diagnostic>) {
        for annotation in file.tree.annotations.iter().filter(|it| is_read(it, self.mode)) {
            let invalid =
                |message: &str| file.error(Code::InvalidAnnotation, annotation.span, message);
            diagnostics.extend(match (&annotation.kind, self.mode.dialect) {
                (AnnotationKind::Invalid(why), _) => {
                    Some(invalid(why).help("an annotation looks like `!= unit m/s :: speed`"))
                }
                (AnnotationKind::Entities { .. }, _)
                    if annotation.anchor == Anchor::EndOfFile
                        && annotation.marker == Marker::Equals =>
                {
                    Some(invalid("this annotation stands in no program unit"))
                }
                (_, Some(dialect)) => {
                    let fault = file.error(
                        Code::Dialect,
                        annotation.span,
                        format!("a comment annotation is CamFort's spelling, not {dialect}'s"),
                    );
                    Some(fault.help("`fpp-units migrate` rewrites a whole program"))
                }
                (_, None) => None,
            });
        }
    }

    fn check_missing_modules(&self, index: FileIndex, checked: &mut CheckedFile) {
        let file = &self.files[index.0];
        for Ident { name, span } in
            self.declared[index.0].iter().flat_map(|unit| &unit.missing_modules).copied()
        {
            if checked.involves_units && self.view.world.options.purpose == Purpose::Lower {
                checked.diagnostics.push(missing_module(file, name, span));
            } else {
                checked.not_checked.push(file.not_checked(
                    span,
                    format!("module {name} cannot be found, so what it declares takes any unit"),
                ));
            }
        }
    }

    fn finish_lowering(&self, index: FileIndex, mut lowering: Lowering) -> Lowering {
        lowering.unit_functions.sort_by_key(|it| it.call);
        lowering.rational_powers.sort_by_key(|it| it.call);
        lowering.generic_references.sort_by_key(|it| (it.statement, it.expr.is_none(), it.expr));
        lowering.transfers.sort_by_key(|it| it.statement);
        if !(lowering.unit_functions.is_empty()
            && lowering.rational_powers.is_empty()
            && lowering.transfers.is_empty())
        {
            lowering.hidden_intrinsics = hidden_intrinsics(self.view, &self.declared[index.0]);
            lowering.unlisted_names = unlisted_names(self.view, &self.declared[index.0]);
        }
        lowering
    }
}
