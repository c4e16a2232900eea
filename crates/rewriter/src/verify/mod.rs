//! Checks a rewritten program, and holds it against the original.

mod nameless;
mod transfers;

use fpp_units_algebra::Conversion;
use fpp_units_checker::facts::{Action, UnitFunction};
use fpp_units_checker::{Checked, CheckedFile, Options, Purpose};
use fpp_units_diagnostics::{Code, Diagnostic};

use crate::Refusable;
use crate::draft::Draft;
use crate::messages::{refusal, refuse_if_any};

/// Gives the draft if it passes under `options`, converts as the original did, and reads and
/// writes the same text. To that end it may edit output lists and change `options`.
pub(crate) fn verified<'a>(
    draft: Draft<'a>,
    options: &mut Options,
    notes: &mut Vec<Diagnostic>,
) -> Refusable<Draft<'a>> {
    options.purpose = Purpose::Check;
    let (draft, checked) = transfers::kept(draft, options, notes)?;
    let (missing, others): (Vec<_>, Vec<_>) =
        errors(&checked).partition(|error| error.code == Code::MissingInterface);
    refuse_if_any(others.into_iter().map(would_fail).collect())?;
    refuse_if_any(changed_conversions(&draft, &checked))?;
    notes.extend(missing.into_iter().map(interface_needed));
    Ok(draft)
}

pub(crate) fn errors(checked: &Checked) -> impl Iterator<Item = &Diagnostic> {
    checked.files.iter().flat_map(|file| &file.diagnostics).filter(|it| it.is_error())
}

/// The errors that a rewrite has to answer for. Interfaces are left to the user.
pub(crate) fn faults(draft: &Draft, options: &Options) -> Vec<Diagnostic> {
    errors(&draft.check(options)).filter(|it| it.code != Code::MissingInterface).cloned().collect()
}

/// Says so if the draft fails under `options`, which lack `option`.
pub(crate) fn option_needed(draft: &Draft, options: &Options, option: &str) -> Option<Diagnostic> {
    let fault = faults(draft, options).into_iter().next()?;
    let need =
        Diagnostic::warning(Code::MigrationNeeds, fault.span, format!("the result needs {option}"));
    Some(need.note(format!("without it, {}", fault.message)))
}

/// An error in the rewritten text, as a reason not to write that.
pub(crate) fn would_fail(error: &Diagnostic) -> Diagnostic {
    let mut refusal = error.clone();
    refusal.code = Code::CannotRewrite;
    refusal.message = format!("the result would not pass: {}", error.message);
    refusal.note("this is the text as it would be rewritten; no file has changed")
}

fn interface_needed(error: &Diagnostic) -> Diagnostic {
    let message = format!("the result needs an interface: {}", error.message);
    Diagnostic::warning(Code::MigrationNeeds, error.span, message)
        .help("move the procedure into a module, or write an interface block with its units")
}

fn conversions(file: &CheckedFile) -> impl Iterator<Item = (&UnitFunction, &Conversion)> {
    file.lowering.unit_functions.iter().filter_map(|function| match &function.action {
        Action::Convert { conversion, .. } => Some((function, &**conversion)),
        _ => None,
    })
}

/// A unit function does what the unit of its argument asks, and a rewrite could change that unit.
fn changed_conversions(draft: &Draft, checked: &Checked) -> Vec<Diagnostic> {
    let program = draft.program;
    let changed = (0..program.files.len()).filter_map(|index| {
        let (mut old, mut new) =
            (conversions(&program.checked.files[index]), conversions(&checked.files[index]));
        let (file, function) = loop {
            match (old.next(), new.next()) {
                (None, None) => return None,
                (Some((_, before)), Some((_, after))) if before == after => {}
                (Some((function, _)), _) => break (&program.files[index], function),
                (None, Some((function, _))) => break (&draft.files()[index], function),
            }
        };
        let message = "the result would compute another number here";
        let error = refusal(file, file.tree[function.call].span, message);
        Some(error.help("give the argument its unit by hand first"))
    });
    changed.collect()
}
