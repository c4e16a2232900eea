//! Statements that declare data objects and their storage.

use super::attribute::{Owner, attributes};
use super::expression::{expression, nested};
use super::lookahead::top_level;
use super::primary::{bound, designator, item, primary};
use super::token::*;
use super::types::{declared_type, star_length};
use crate::tree::{
    Arguments, BaseType, DataSet, Declaration, Declarator, ExprId, ExprKind, Group, Initializer,
    Operator, StatementKind, Tree,
};

pub(super) fn declaration(input: &mut Input) -> Outcome<StatementKind> {
    let is_record = rest(input).starts_with(b"record");
    let type_spec = declared_type(input)?;
    // Fortran 77 allows `CHARACTER*8, NAME`.
    let has_old_comma = matches!(type_spec.base, BaseType::Character)
        && input.peek() == Some(b',')
        && !top_level(rest(input)).any(|rest| rest.starts_with(b"::"));
    if has_old_comma {
        advance(input, 1);
    }
    let (attributes, double_colon) = attributes(input, Owner::Entity)?;
    let entities = input.parse(commas(if double_colon.is_some() { entity } else { old_entity }))?;
    input.state().work.has_records |= is_record;
    let declaration = Declaration { type_spec, attributes, double_colon, entities };
    Ok(StatementKind::Declaration(Box::new(declaration)))
}

/// A declarator that is a name alone.
#[inline]
pub(super) fn named(input: &mut Input) -> Outcome<Declarator> {
    let name = name(input)?;
    let span = name.span;
    Ok(Declarator { name, bounds: None, cobounds: None, length: None, initializer: None, span })
}

/// `name(bounds)[cobounds]`
pub(super) fn declarator(input: &mut Input) -> Outcome<Declarator> {
    let start = position(input);
    let mut declarator = named(input)?;
    if input.peek() == Some(b'(') {
        declarator.bounds = Some(array_bounds(input)?);
    }
    if input.peek() == Some(b'[') {
        declarator.cobounds = Some(cobounds(input)?);
    }
    declarator.span = span_from(input, start);
    Ok(declarator)
}

/// An entity of a declaration that has no `::`.
fn old_entity(input: &mut Input) -> Outcome<Declarator> {
    let start = position(input);
    // DEC's `%FILL` is a field that cannot be referred to.
    if rest(input).starts_with(b"%fill") && input.state().work.has_records {
        advance(input, 1);
    }
    let mut entity = declarator(input)?;
    if input.peek() == Some(b'*') {
        entity.length = Some(star_length(input)?);
    }
    if input.peek() == Some(b'/') {
        entity.initializer = Some(Initializer::Data(data_values(input)?));
    }
    entity.span = span_from(input, start);
    Ok(entity)
}

fn entity(input: &mut Input) -> Outcome<Declarator> {
    initialized(input, old_entity)
}

/// `head`, then any `= value` or `=> target`.
pub(super) fn initialized(input: &mut Input, head: Rule<Declarator>) -> Outcome<Declarator> {
    let start = position(input);
    let mut entity = head(input)?;
    if input.peek() == Some(b'=') && entity.initializer.is_none() {
        entity.initializer = Some(input.parse(choice((
            sym("=>").ignore_then(rule(designator)).map(Initializer::Target),
            sym("=").ignore_then(rule(expression)).map(Initializer::Value),
        )))?);
        entity.span = span_from(input, start);
    }
    Ok(entity)
}

pub(super) fn array_bounds(input: &mut Input) -> Outcome<Arguments> {
    input.parse(parens(rule(|input| values(input, dimension))))
}

pub(super) fn cobounds(input: &mut Input) -> Outcome<Arguments> {
    input.parse(rule(|input| values(input, bound)).delimited_by(sym("["), sym("]")))
}

fn dimension(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    if rest(input).starts_with(b"..") {
        advance(input, 2);
        return Ok(add_from(input, start, ExprKind::AssumedRank));
    }
    let bound = bound(input)?;
    match input.state().expression(bound).kind {
        ExprKind::Range { stride: Some(_), .. }
        | ExprKind::Range { lower: None, upper: Some(_), .. } => {
            reject(input, start, "bounds are `upper`, `lower:upper`, `lower:` or `:`")
        }
        _ => Ok(bound),
    }
}

pub(super) fn parameter(input: &mut Input) -> Outcome<StatementKind> {
    let constant: Rule<Declarator> = |input| match initialized(input, named)? {
        constant @ Declarator { initializer: Some(Initializer::Value(_)), .. } => Ok(constant),
        _ => expected(input, "`=`"),
    };
    // Old code leaves the parentheses out.
    let constants = parens(commas(constant)).or(commas(constant));
    let constants = input.parse(kw("parameter").ignore_then(constants))?;
    Ok(StatementKind::Parameter(constants.into()))
}

pub(super) fn enumerator(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "enumerator")?;
    double_colon(input);
    Ok(StatementKind::Enumerator(input.parse(commas(|input| initialized(input, named)))?.into()))
}

pub(super) fn cray_pointer(input: &mut Input) -> Outcome<StatementKind> {
    let pair = commas(|input| {
        input.parse(parens(rule(name).then_ignore(sym(",")).then(rule(declarator))))
    });
    Ok(StatementKind::CrayPointer(input.parse(kw("pointer").ignore_then(pair))?.into()))
}

pub(super) fn common(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "common")?;
    groups(input, declarator).map(StatementKind::Common)
}

pub(super) fn namelist(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "namelist")?;
    let start = position(input);
    let groups = groups(input, named)?;
    if groups.iter().any(|group| group.name.is_none()) {
        return reject(input, start, "a namelist group needs a name between slashes");
    }
    Ok(StatementKind::Namelist(groups))
}

/// `/name/ members [,] /name/ members ...`, where the first name may be left out.
fn groups(input: &mut Input, member: Rule<Declarator>) -> Outcome<Box<[Group]>> {
    let heading = rule(name).or_not().delimited_by(sym("/"), sym("/"));
    let members = rule(member).separated_by(sym(",")).at_least(1).collect::<Vec<_>>();
    let first = heading.or_not().map(Option::flatten).then(members);
    let later = sym(",").or_not().ignore_then(heading).then(members);
    let (first, later) = input.parse(first.then(later.repeated().collect::<Vec<_>>()))?;
    Ok([first].into_iter().chain(later).map(|(name, members)| Group { name, members }).collect())
}

pub(super) fn equivalence(input: &mut Input) -> Outcome<StatementKind> {
    let set: Rule<Arguments> = |input| {
        let objects = rule(|input| values(input, designator));
        input.parse(parens(objects.filter(|objects| objects.end - objects.start > 1)))
    };
    Ok(StatementKind::Equivalence(input.parse(kw("equivalence").ignore_then(commas(set)))?.into()))
}

pub(super) fn data(input: &mut Input) -> Outcome<StatementKind> {
    let set = rule(|input| values(input, variable_item)).then(rule(data_values));
    let sets = set.map(|(objects, values)| DataSet { objects, values });
    let sets = sets.separated_by(sym(",").or_not()).at_least(1).collect::<Vec<_>>();
    Ok(StatementKind::Data(input.parse(kw("data").ignore_then(sets))?.into()))
}

/// A variable or an implied DO.
pub(super) fn variable_item(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    if input.peek() != Some(b'(') {
        return designator(input);
    }
    let item = item(input)?;
    if !is_definable(input.state().tree(), item) {
        return reject(input, start, "only a variable or an implied DO can be given a value");
    }
    Ok(item)
}

fn is_definable(tree: &Tree, item: ExprId) -> bool {
    use ExprKind::{Apply, Call, Coindex, Component, ImpliedDo, Name};
    match &tree[item].kind {
        ImpliedDo(it) => tree[it.items].iter().all(|inner| is_definable(tree, inner.value)),
        Name(_) | Call { .. } | Apply { .. } | Component { .. } | Coindex { .. } => true,
        _ => false,
    }
}

fn data_values(input: &mut Input) -> Outcome<Arguments> {
    input.parse(rule(|input| values(input, data_value)).delimited_by(sym("/"), sym("/")))
}

fn data_value(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    let count = data_constant(input)?;
    if !eat(input, "*") {
        return Ok(count);
    }
    let value = data_constant(input)?;
    Ok(add_from(input, start, ExprKind::Repeat { count, value }))
}

/// An operand with an optional sign: `/` ends it, and `*` repeats.
fn data_constant(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    let operator = match input.peek() {
        Some(b'+') => Operator::Plus,
        Some(b'-') => Operator::Minus,
        _ => return nested(input, primary),
    };
    advance(input, 1);
    let operator_span = span_from(input, start);
    let operand = nested(input, primary)?;
    Ok(add_from(input, start, ExprKind::Unary { operator, operator_span, operand }))
}
