//! Assignments, calls and jumps.

use super::expression::expression;
use super::primary::{designator, variable_name};
use super::token::*;
use crate::tree::StatementKind;

pub(super) fn assignment(input: &mut Input) -> Outcome<StatementKind> {
    let target = designator(input)?;
    let start = position(input);
    let is_pointer = rest(input).starts_with(b"=>");
    expect(input, if is_pointer { "=>" } else { "=" })?;
    let operator_span = span_from(input, start);
    let value = expression(input)?;
    Ok(match is_pointer {
        true => StatementKind::PointerAssignment { target, value, operator_span },
        false => StatementKind::Assignment { target, value, operator_span },
    })
}

pub(super) fn call(input: &mut Input) -> Outcome<StatementKind> {
    input.parse(kw("call").ignore_then(rule(designator)).map(StatementKind::Call))
}

pub(super) fn go_to(input: &mut Input) -> Outcome<StatementKind> {
    let comma = sym(",").or_not();
    let targets = parens(commas(label)).map(Vec::into_boxed_slice);
    input.parse(
        kw("go to").ignore_then(choice((
            rule(label).map(StatementKind::GoTo),
            targets
                .then(comma.ignore_then(rule(expression)))
                .map(|(targets, selector)| StatementKind::ComputedGoTo { selector, targets }),
            rule(variable_name).then(comma.ignore_then(targets).or_not()).map(
                |(variable, targets)| StatementKind::AssignedGoTo {
                    variable,
                    targets: targets.unwrap_or_default(),
                },
            ),
        ))),
    )
}

pub(super) fn assign(input: &mut Input) -> Outcome<StatementKind> {
    let parts = rule(label).delimited_by(kw("assign"), kw("to")).then(rule(variable_name));
    input.parse(parts.map(|(label, variable)| StatementKind::Assign { label, variable }))
}

pub(super) fn cycle(input: &mut Input) -> Outcome<StatementKind> {
    input.parse(kw("cycle").ignore_then(rule(name).or_not()).map(StatementKind::Cycle))
}

pub(super) fn exit(input: &mut Input) -> Outcome<StatementKind> {
    input.parse(kw("exit").ignore_then(rule(name).or_not()).map(StatementKind::Exit))
}

pub(super) fn return_statement(input: &mut Input) -> Outcome<StatementKind> {
    input.parse(kw("return").ignore_then(rule(expression).or_not()).map(StatementKind::Return))
}
