//! Unit functions where inference let a value take its unit from its place.

use std::cmp::Reverse;

use fpp_units_checker::facts::{CallUnits, Passed, UnitText};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_emitter::Patch;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::ExprKind;
use indexmap::IndexMap;

use super::generics::Generics;
use crate::messages::{omission, refusal};
use crate::naming::Namer;
use crate::survey::Survey;
use crate::syntax::{keyword, statement_at};

/// The unit that an expression will have, and the one that its place needs.
struct Relabelling {
    from: UnitText,
    to: UnitText,
}

type Relabellings = IndexMap<(usize, TextSpan), Relabelling>;

/// Gives the errors.
pub(super) fn write(
    survey: &Survey,
    generics: &Generics,
    namer: &mut Namer,
    patches: &mut [Patch],
    notes: &mut Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let (mut all, mut errors) = (Relabellings::new(), Vec::new());
    for literal in survey.report.literals.iter().filter(|literal| !literal.is_assigned) {
        let to = generics.written(&literal.unit);
        all.insert((literal.file, literal.span), Relabelling { from: UnitText::default(), to });
    }
    // Inner references come first, so a result is there before it is passed on.
    for call in &survey.report.calls {
        errors.extend(add_reference(survey, generics, call, &mut all));
    }
    all.retain(|_, it| it.from != it.to);
    all.sort_by_cached_key(|(file, span), _| (*file, span.end, Reverse(span.start)));
    for ((index, span), Relabelling { from, to }) in all {
        let (file, Some(site)) = (&survey.files[index], survey.site(index, span)) else { continue };
        let (statement, patch) = (statement_at(file, span), &mut patches[index]);
        if !from.0.is_empty() {
            patch.wrap(statement, span, keyword(file, "unitless("), ")");
            let message =
                format!("UNITLESS takes {from} off this value, so it is no longer checked here");
            notes.push(
                omission(file, span, message)
                    .note("the procedure was generic in a way that abstract units cannot express"),
            );
        }
        if !to.0.is_empty() {
            match namer.name(site, &to) {
                Ok(name) => patch.wrap(statement, span, name + "(", ")"),
                Err(error) => errors.push(*error),
            }
        }
    }
    errors
}

/// Bridges a reference to a procedure that is no longer generic.
fn add_reference(
    survey: &Survey,
    generics: &Generics,
    call: &CallUnits,
    all: &mut Relabellings,
) -> Vec<Diagnostic> {
    let declared = |passed: &Passed| match passed.entity {
        Some(_) => generics.fixed_unit(survey, passed.entity),
        // An interface body that says nothing of units.
        None => call.callee.map(|_| UnitText::default()),
    };
    let mut errors = Vec::new();
    for argument in &call.arguments {
        let (from, Some(to)) = (generics.written(&argument.unit), declared(argument)) else {
            continue;
        };
        if from == to {
            continue;
        }
        if argument.may_change && !to.0.is_empty() && is_designator(survey, call, argument.span) {
            let message = format!("this is in {from}, but the procedure would take only {to}");
            let error = refusal(&survey.files[call.file], argument.span, message);
            errors.push(
                error.help("declare the dummy argument INTENT(IN), or give it a unit by hand"),
            );
        }
        let relabelling = Relabelling { from, to: to.clone() };
        all.entry((call.file, argument.span)).or_insert(relabelling).to = to;
    }
    if let Some((result, from)) = call.result.as_ref().and_then(|it| Some((it, declared(it)?))) {
        let to = generics.written(&result.unit);
        all.insert((call.file, result.span), Relabelling { from, to });
    }
    errors
}

/// Whether an argument may be a variable, of which a unit function would pass a copy.
fn is_designator(survey: &Survey, call: &CallUnits, span: TextSpan) -> bool {
    let tree = &survey.files[call.file].tree;
    let mut found =
        tree.expressions_of(call.statement).map(|id| &tree[id]).filter(|it| it.span == span);
    found.any(|it| {
        use ExprKind::{Apply, Call, Coindex, Component, Name};
        matches!(it.kind, Name(_) | Call { .. } | Apply { .. } | Component { .. } | Coindex { .. })
    })
}
