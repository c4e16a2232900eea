//! Statements that start an executable construct, or one of its branches.

use super::Place;
use super::command::{STATUS, optional_specifiers};
use super::declaration::cobounds;
use super::expression::{expression, operator, parenthesized_expression};
use super::heading::closing_name;
use super::lookahead::has_keyword;
use super::primary::{
    loop_control, separated_control, star_or_expression, subscript, with_keyword,
};
use super::token::*;
use super::types::{bare_type, derived_type, leading_type};
use crate::tree::{Association, Concurrent, DoControl, StatementKind, StmtId};

/// The statement after the one that is being parsed.
fn next_statement(input: &mut Input) -> StmtId {
    StmtId(input.state().work.tree.statements.len() as u32 + 1)
}

/// Any statement that starts with IF. A logical IF stops before its action.
pub(super) fn if_statement(input: &mut Input) -> Outcome<StatementKind> {
    let condition = input.parse(kw("if").ignore_then(rule(parenthesized_expression)))?;
    Ok(match rest(input) {
        b"then" => {
            advance(input, 4);
            StatementKind::IfThen(condition)
        }
        [b'0'..=b'9', ..] => {
            let next = sym(",").ignore_then(rule(label));
            let targets = input.parse(group((rule(label), next, next)))?.into();
            StatementKind::ArithmeticIf { value: condition, targets }
        }
        [] => return expected(input, "`then` or a statement"),
        _ => StatementKind::If { condition, action: next_statement(input) },
    })
}

pub(super) fn else_statement(input: &mut Input) -> Outcome<StatementKind> {
    let condition = rule(parenthesized_expression);
    let branch = choice((
        condition.delimited_by(kw("else if"), kw("then")).map(StatementKind::ElseIf),
        kw("else where").ignore_then(condition.or_not()).map(StatementKind::ElseWhere),
        kw("else").map(|()| StatementKind::Else),
    ));
    input.parse(branch.then_ignore(rule(closing_name)))
}

pub(super) fn where_statement(input: &mut Input) -> Outcome<StatementKind> {
    let mask = input.parse(kw("where").ignore_then(rule(parenthesized_expression)))?;
    Ok(match input.peek() {
        None => StatementKind::WhereConstruct(mask),
        Some(_) => StatementKind::Where { mask, action: next_statement(input) },
    })
}

pub(super) fn forall(input: &mut Input) -> Outcome<StatementKind> {
    let header = Box::new(input.parse(kw("forall").ignore_then(rule(concurrent_header)))?);
    Ok(match input.peek() {
        None => StatementKind::ForallConstruct(header),
        Some(_) => StatementKind::Forall { header, action: next_statement(input) },
    })
}

pub(super) fn do_statement(input: &mut Input) -> Outcome<StatementKind> {
    let until = input.parse(kw("do").ignore_then(rule(label).or_not()))?;
    if input.peek().is_none() {
        return Ok(StatementKind::Do { until, control: None });
    }
    let control = input.parse(sym(",").or_not().ignore_then(choice((
        rule(loop_control).map(DoControl::Counted),
        kw("while").ignore_then(rule(parenthesized_expression)).map(DoControl::While),
        kw("concurrent").ignore_then(rule(concurrent_loop)).map(DoControl::Concurrent),
    ))))?;
    Ok(StatementKind::Do { until, control: Some(Box::new(control)) })
}

fn concurrent_header(input: &mut Input) -> Outcome<Concurrent> {
    expect(input, "(")?;
    let type_spec = leading_type(input)?;
    let mut controls = vec![separated_control(input, ":")?];
    let mut mask = None;
    while mask.is_none() && eat(input, ",") {
        if has_keyword(rest(input)) {
            controls.push(separated_control(input, ":")?);
        } else {
            mask = Some(expression(input)?);
        }
    }
    expect(input, ")")?;
    Ok(Concurrent { type_spec, controls, mask })
}

fn concurrent_loop(input: &mut Input) -> Outcome<Concurrent> {
    input.parse(rule(concurrent_header).then_ignore(rule(locality).repeated()))
}

fn locality(input: &mut Input) -> Outcome<()> {
    let operation = rule(|input| {
        match operator(rest(input)) {
            Some((_, length)) => advance(input, length),
            None => drop(name(input)?),
        }
        expect(input, ":")
    });
    input.parse(choice((
        choice((kw("local_init"), kw("local"), kw("shared"))).then_ignore(parens(rule(names))),
        kw("reduce").then_ignore(parens(operation.then(rule(names)))),
        kw("default").then_ignore(parens(kw("none"))),
    )))
}

pub(super) fn select(input: &mut Input) -> Outcome<StatementKind> {
    let selector = parens(rule(association));
    input.parse(choice((
        kw("select case")
            .ignore_then(rule(parenthesized_expression))
            .map(StatementKind::SelectCase),
        kw("select type").ignore_then(selector).map(StatementKind::SelectType),
        kw("select rank").ignore_then(selector).map(StatementKind::SelectRank),
    )))
}

pub(super) fn case(input: &mut Input) -> Outcome<StatementKind> {
    let values = parens(rule(|input| values(input, subscript)));
    let case = kw("case default").to(None).or(kw("case").ignore_then(values).map(Some));
    input.parse(case.then_ignore(rule(closing_name)).map(StatementKind::Case))
}

pub(super) fn type_guard(input: &mut Input) -> Outcome<StatementKind> {
    // There `TYPE IS (K)` defines a type with a parameter.
    if matches!(input.state().place, Place::Outside | Place::Specification)
        && input.peek() == Some(b't')
    {
        return Err(EmptyErr::default());
    }
    let guard = choice((
        kw("type is").ignore_then(parens(rule(bare_type))).map(Some),
        kw("class is").ignore_then(parens(rule(derived_type))).map(Some),
        kw("class default").map(|()| None),
    ));
    let spec = input.parse(guard.then_ignore(rule(closing_name)))?;
    Ok(StatementKind::TypeGuard(spec.map(Box::new)))
}

pub(super) fn rank_guard(input: &mut Input) -> Outcome<StatementKind> {
    let rank = kw("rank").ignore_then(parens(rule(star_or_expression))).map(Some);
    let guard = kw("rank default").to(None).or(rank);
    input.parse(guard.then_ignore(rule(closing_name)).map(StatementKind::RankGuard))
}

fn association(input: &mut Input) -> Outcome<Association> {
    let parts = rule(name).then_ignore(sym("=>")).or_not().then(rule(expression));
    input.parse(parts.map(|(name, selector)| Association { name, selector }))
}

pub(super) fn associate(input: &mut Input) -> Outcome<StatementKind> {
    let named = commas(|input| input.parse(rule(association).filter(|it| it.name.is_some())));
    Ok(StatementKind::Associate(input.parse(kw("associate").ignore_then(parens(named)))?.into()))
}

pub(super) fn critical(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "critical")?;
    optional_specifiers(input, &STATUS).map(StatementKind::Critical)
}

pub(super) fn change_team(input: &mut Input) -> Outcome<StatementKind> {
    let coarray = rule(name).then_ignore(rule(cobounds).then(sym("=>"))).then(rule(expression));
    let coarray = coarray.map(|(name, selector)| Association { name: Some(name), selector });
    let status = rule(|input| with_keyword(input, expression));
    let status = status.filter(|it| it.keyword.is_some_and(|keyword| STATUS.has(keyword)));
    let (team, associations, mut arguments) =
        input.parse(kw("change team").ignore_then(parens(group((
            rule(expression),
            sym(",").ignore_then(coarray).repeated().collect::<Vec<_>>(),
            sym(",").ignore_then(status).repeated().collect::<Vec<_>>(),
        )))))?;
    arguments.insert(0, positional(team));
    let arguments = input.state().add_arguments(&arguments);
    Ok(StatementKind::ChangeTeam { arguments, associations: associations.into() })
}
