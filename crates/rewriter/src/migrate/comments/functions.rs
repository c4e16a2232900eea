//! The unit functions that inference makes needless, and those that have to stay.

use fpp_units_checker::facts::{Action, Lowering, UnitFunction};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::Operator::{Divide, Power, Times};
use fpp_units_parser::tree::{ExprId, ExprKind, Tree};
use fpp_units_parser::{Parsed, TextSpan};

use crate::Program;
use crate::messages::omission;

/// What becomes of the coercions of literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Coercions {
    Dropped,
    Kept,
}

/// Gives a warning for each function that stays.
pub(super) fn drop_needless(
    program: &Program,
    patches: &mut [Patch],
    coercions: Coercions,
) -> Vec<Diagnostic> {
    let mut notes = Vec::new();
    for ((file, checked), patch) in program.files.iter().zip(&program.checked.files).zip(patches) {
        let stays = |call: ExprId, what: &str| {
            let message =
                format!("comments have no {what}, so this stays, and needs fpp-units to build");
            omission(file, file.tree[call].span, message)
                .help("`migrate --to plain` writes plain Fortran for it")
        };
        for function in &checked.lowering.unit_functions {
            match is_needless(&file.tree, &checked.lowering, function, coercions) {
                true => unwrap(file, patch, function),
                false => notes.push(stays(function.call, "unit functions")),
            }
        }
        notes.extend(
            checked.lowering.rational_powers.iter().map(|it| stays(it.call, "RATIONAL_POWER")),
        );
    }
    notes
}

pub(super) fn keeps_radian(program: &Program, coercions: Coercions) -> bool {
    program.files.iter().zip(&program.checked.files).any(|(file, checked)| {
        checked.lowering.unit_functions.iter().any(|function| {
            function.unit.eq_ignore_ascii_case("radian")
                && !is_needless(&file.tree, &checked.lowering, function, coercions)
        })
    })
}

fn is_needless(
    tree: &Tree,
    lowering: &Lowering,
    function: &UnitFunction,
    coercions: Coercions,
) -> bool {
    // A literal that is a factor would be unitless.
    let is_factor = || {
        tree.expressions_of(function.statement).any(|expr| match tree[expr].kind {
            ExprKind::Binary { operator: Times | Divide | Power, left, right, .. } => {
                [left, right].contains(&function.call)
            }
            _ => false,
        })
    };
    let gives_name = lowering.transfers.iter().any(|it| it.statement == function.statement);
    match function.action {
        _ if gives_name => false,
        Action::Confirm => true,
        Action::Coerce => {
            coercions == Coercions::Dropped
                && is_literal(tree, function.argument.expr)
                && !is_factor()
        }
        Action::Strip | Action::Convert { .. } => false,
    }
}

/// A loop, since a sum may have any length.
fn is_literal(tree: &Tree, expr: ExprId) -> bool {
    let mut waiting = vec![expr];
    while let Some(expr) = waiting.pop() {
        match tree[expr].kind {
            ExprKind::Integer { .. } | ExprKind::Real { .. } => {}
            ExprKind::Parenthesized(inner) | ExprKind::Unary { operand: inner, .. } => {
                waiting.push(inner)
            }
            ExprKind::Binary { left, right, .. } => waiting.extend([left, right]),
            ExprKind::Array { values, .. } => {
                waiting.extend(tree[values].iter().map(|it| it.value))
            }
            _ => return false,
        }
    }
    true
}

/// The parentheses stay round all but a number, so that order and copies are as they were.
fn unwrap(file: &Parsed, patch: &mut Patch, function: &UnitFunction) {
    let (call, argument) = (file.tree[function.call].span, &file.tree[function.argument.expr]);
    let (open, close) = match argument.kind {
        ExprKind::Integer { .. } | ExprKind::Real { .. } => ("", ""),
        _ => ("(", ")"),
    };
    patch.replace(
        function.statement,
        TextSpan { start: call.start, end: argument.span.start },
        open,
    );
    patch.replace(function.statement, TextSpan { start: argument.span.end, end: call.end }, close);
}
