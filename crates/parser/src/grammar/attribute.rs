//! Attributes, in lists and as statements of their own.

use super::declaration::{array_bounds, cobounds, declarator, named};
use super::expression::{expression, parenthesized_expression, unit_expression};
use super::state::Notation;
use super::token::*;
use crate::TextSpan;
use crate::tree::{
    Access, Arguments, Attribute, AttributeKind as Kind, AttributeStatement, Declarator, Exclusion,
    Intent, StatementKind,
};

/// What an attribute list belongs to.
#[derive(Clone, Copy)]
pub(super) enum Owner {
    Entity,
    Procedure,
    Type,
    Unit,
}

impl Owner {
    fn may_have(self, kind: Kind) -> bool {
        use Owner::{Entity, Procedure, Type, Unit};
        match kind {
            Kind::Access(_) => true,
            Kind::Abstract => matches!(self, Type | Unit),
            Kind::Exclude(_) => matches!(self, Unit),
            Kind::Extends(_) => matches!(self, Type),
            Kind::Bind { .. } => !matches!(self, Unit),
            Kind::Deferred | Kind::NoPass | Kind::NonOverridable | Kind::Pass(_) => {
                matches!(self, Procedure)
            }
            Kind::Intent(_) | Kind::Optional | Kind::Pointer | Kind::Protected | Kind::Save => {
                matches!(self, Entity | Procedure)
            }
            Kind::Unit(_) | Kind::Volatile => matches!(self, Entity | Procedure),
            _ => matches!(self, Entity),
        }
    }
}

/// Each keyword, with the rule for what follows it. The commonest come first.
const ATTRIBUTES: &[(&str, Rule<Kind>)] = &[
    ("intent", intent),
    ("dimension", |input| array_bounds(input).map(Kind::Dimension)),
    ("allocatable", |_| Ok(Kind::Allocatable)),
    ("pointer", |_| Ok(Kind::Pointer)),
    ("parameter", |_| Ok(Kind::Parameter)),
    ("optional", |_| Ok(Kind::Optional)),
    ("external", |_| Ok(Kind::External)),
    ("intrinsic", |_| Ok(Kind::Intrinsic)),
    ("unit", unit),
    ("public", |_| Ok(Kind::Access(Access::Public))),
    ("private", |_| Ok(Kind::Access(Access::Private))),
    ("target", |_| Ok(Kind::Target)),
    ("save", |_| Ok(Kind::Save)),
    ("value", |_| Ok(Kind::Value)),
    ("abstract", |_| Ok(Kind::Abstract)),
    ("asynchronous", |_| Ok(Kind::Asynchronous)),
    ("automatic", |_| Ok(Kind::Automatic)),
    ("bind", binding),
    ("codimension", |input| cobounds(input).map(Kind::Codimension)),
    ("contiguous", |_| Ok(Kind::Contiguous)),
    ("deferred", |_| Ok(Kind::Deferred)),
    ("exclude_add", |_| Ok(Kind::Exclude(Exclusion::Add))),
    ("exclude add", |_| Ok(Kind::Exclude(Exclusion::Add))),
    ("exclude_arithmetic", |_| Ok(Kind::Exclude(Exclusion::Arithmetic))),
    ("exclude arithmetic", |_| Ok(Kind::Exclude(Exclusion::Arithmetic))),
    ("extends", |input| input.parse(parens(rule(name))).map(Kind::Extends)),
    ("kind", |_| Ok(Kind::Kind)),
    ("len", |_| Ok(Kind::Len)),
    ("nopass", |_| Ok(Kind::NoPass)),
    ("non_overridable", |_| Ok(Kind::NonOverridable)),
    ("pass", |input| input.parse(parens(rule(name)).or_not()).map(Kind::Pass)),
    ("protected", |_| Ok(Kind::Protected)),
    ("rank", |input| parenthesized_expression(input).map(Kind::Rank)),
    ("static", |_| Ok(Kind::Static)),
    ("volatile", |_| Ok(Kind::Volatile)),
];

fn attribute(input: &mut Input) -> Outcome<Kind> {
    keyword_in(input, ATTRIBUTES)?(input)
}

fn intent(input: &mut Input) -> Outcome<Kind> {
    const INTENTS: &[(&str, Intent)] =
        &[("in out", Intent::InOut), ("in", Intent::In), ("out", Intent::Out)];
    input.parse(parens(rule(|input| keyword_in(input, INTENTS))).map(Kind::Intent))
}

fn unit(input: &mut Input) -> Outcome<Kind> {
    let unit = rule(|input| unit_expression(input, Notation::Unit));
    input.parse(parens(unit.or_not()).map(Kind::Unit))
}

/// What follows BIND.
fn binding(input: &mut Input) -> Outcome<Kind> {
    let name = group((sym(","), kw("name"), sym("="))).ignore_then(rule(expression));
    input.parse(parens(kw("c").ignore_then(name.or_not())).map(|name| Kind::Bind { name }))
}

pub(super) fn bind(input: &mut Input) -> Outcome<Attribute> {
    let start = position(input);
    let kind = input.parse(kw("bind").ignore_then(rule(binding)))?;
    Ok(Attribute { kind, span: span_from(input, start) })
}

/// `[[, attribute]... ::]`, with the place of the `::`.
pub(super) fn attributes(
    input: &mut Input,
    owner: Owner,
) -> Outcome<(Vec<Attribute>, Option<TextSpan>)> {
    let mut attributes = Vec::new();
    loop {
        let start = position(input);
        if !eat(input, ",") {
            break;
        }
        let kind = attribute(input)?;
        if !owner.may_have(kind) {
            return reject(input, start + 1, "this attribute does not belong in this statement");
        }
        attributes.push(Attribute { kind, span: span_from(input, start) });
    }
    attributes.shrink_to_fit();
    match double_colon(input) {
        None if !attributes.is_empty() => Err(EmptyErr::default()),
        double_colon => Ok((attributes, double_colon)),
    }
}

pub(super) fn attribute_statement(input: &mut Input) -> Outcome<StatementKind> {
    let start = position(input);
    let kind = input.parse(choice((
        kw("dimension").to(Kind::Dimension(Arguments::default())),
        kw("codimension").to(Kind::Codimension(Arguments::default())),
        rule(attribute).filter(|&kind| has_statement(kind)),
    )))?;
    let attribute = Attribute { kind, span: span_from(input, start) };
    let mut statement =
        AttributeStatement { attribute, entities: Vec::new(), common_blocks: Vec::new() };
    if !(matches!(kind, Kind::Save) && input.peek().is_none()) {
        double_colon(input);
        subjects(input, &mut statement)?;
    }
    Ok(StatementKind::Attribute(Box::new(statement)))
}

fn has_statement(kind: Kind) -> bool {
    match kind {
        Kind::Abstract | Kind::Exclude(_) => true,
        Kind::Access(_) | Kind::Parameter | Kind::Kind | Kind::Len | Kind::Rank(_) => false,
        _ => Owner::Entity.may_have(kind),
    }
}

fn subjects(input: &mut Input, statement: &mut AttributeStatement) -> Outcome<()> {
    let kind = statement.attribute.kind;
    loop {
        if matches!(kind, Kind::Save | Kind::Bind { .. }) && eat(input, "/") {
            statement.common_blocks.push(input.parse(rule(name).then_ignore(sym("/")))?);
        } else {
            statement.entities.push(subject(input, kind)?);
        }
        if !eat(input, ",") {
            statement.entities.shrink_to_fit();
            return Ok(());
        }
    }
}

fn subject(input: &mut Input, kind: Kind) -> Outcome<Declarator> {
    match kind {
        Kind::Allocatable | Kind::Pointer | Kind::Target => declarator(input),
        Kind::Dimension(_) | Kind::Codimension(_) => match declarator(input)? {
            Declarator { bounds: None, cobounds: None, .. } => expected(input, "bounds"),
            shaped => Ok(shaped),
        },
        _ => named(input),
    }
}
