//! Statements about names, types, interfaces and units.

use super::Place;
use super::attribute::{Owner, attributes, bind};
use super::declaration::{declarator, initialized, named};
use super::expression::{operator, unit_expression};
use super::state::Notation;
use super::token::*;
use super::types::{declared_type, type_keyword};
use crate::tree::{
    Access, Designation, DesignationKind, GenericStatement, Implicit, ImplicitRule, Import,
    ModuleNature, Operator, ProcedureDeclaration, ProcedureInterface, StatementKind, TypeHeading,
    UnitDefinition, UnitDefinitions, Use, UseItem,
};

pub(super) fn unit_definitions(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "unit")?;
    let (attributes, double_colon) = attributes(input, Owner::Unit)?;
    let definitions = input.parse(commas(unit_definition))?;
    let statement = UnitDefinitions { attributes, double_colon, definitions };
    Ok(StatementKind::UnitDefinitions(Box::new(statement)))
}

fn unit_definition(input: &mut Input) -> Outcome<UnitDefinition> {
    let value = sym("=").ignore_then(rule(|input| unit_expression(input, Notation::Definition)));
    input.parse(rule(name).then(value.or_not()).map(|(name, value)| UnitDefinition { name, value }))
}

/// A name, or another generic specification.
pub(super) fn designation(input: &mut Input) -> Outcome<Designation> {
    let start = position(input);
    let name = name(input)?.name;
    let kind = match input.peek() {
        Some(b'(') => match name.as_str() {
            "operator" => DesignationKind::Operator(input.parse(parens(rule(operator_symbol)))?),
            "assignment" => input.parse(parens(sym("=")).to(DesignationKind::Assignment))?,
            direction @ ("read" | "write") => {
                let form = kw("formatted").to(true).or(kw("unformatted").to(false));
                let formatted = input.parse(parens(form))?;
                DesignationKind::DefinedIo { write: direction == "write", formatted }
            }
            _ => DesignationKind::Name(name),
        },
        _ => DesignationKind::Name(name),
    };
    Ok(Designation { kind, span: span_from(input, start) })
}

fn operator_symbol(input: &mut Input) -> Outcome<Operator> {
    let Some((operator, length)) = operator(rest(input)) else {
        return expected(input, "an operator");
    };
    advance(input, length);
    if let Operator::Defined(name) = operator {
        input.state().work.defined_operators.insert(name);
    }
    Ok(operator)
}

pub(super) fn use_statement(input: &mut Input) -> Outcome<StatementKind> {
    let nature = choice((
        kw("intrinsic").to(ModuleNature::Intrinsic),
        kw("non_intrinsic").to(ModuleNature::NonIntrinsic),
    ));
    let nature = nature.delimited_by(sym(","), sym("::")).map(Some);
    let nature = nature.or(sym("::").or_not().to(None));
    let (nature, module) = input.parse(kw("use").ignore_then(nature).then(rule(name)))?;
    let mut statement = Use { module, nature, only: false, items: Vec::new() };
    if eat(input, ",") {
        statement.only = input.parse(kw("only").then(sym(":")).or_not())?.is_some();
        if input.peek().is_some() {
            statement.items =
                input.parse(commas(if statement.only { use_item } else { rename }))?;
        }
    }
    input.state().work.may_have_types = true;
    Ok(StatementKind::Use(Box::new(statement)))
}

fn use_item(input: &mut Input) -> Outcome<UseItem> {
    let renamed = sym("=>").ignore_then(rule(designation));
    Ok(match input.parse(rule(designation).then(renamed.or_not()))? {
        (local, Some(remote)) => UseItem { local: Some(local), remote },
        (remote, None) => UseItem { local: None, remote },
    })
}

fn rename(input: &mut Input) -> Outcome<UseItem> {
    input.parse(rule(use_item).filter(|item| item.local.is_some()))
}

pub(super) fn import(input: &mut Input) -> Outcome<StatementKind> {
    let listed = |only| rule(names).map(move |names| Import::Names { only, names });
    let import = input.parse(kw("import").ignore_then(choice((
        group((sym(","), kw("only"), sym(":"))).ignore_then(listed(true)),
        sym(",").then(kw("none")).map(|_| Import::None),
        sym(",").then(kw("all")).map(|_| Import::All),
        sym("::").or_not().ignore_then(listed(false)),
        empty().map(|()| Import::All),
    ))))?;
    Ok(StatementKind::Import(Box::new(import)))
}

pub(super) fn implicit(input: &mut Input) -> Outcome<StatementKind> {
    let subjects = commas(|input| keyword_in(input, &[("type", true), ("external", false)]));
    let none = kw("none").ignore_then(parens(subjects.or_not()).or_not()).map(|subjects| {
        Implicit::None { types: subjects.flatten().is_none_or(|types| types.contains(&true)) }
    });
    let rules = commas(implicit_rule).map(Implicit::Rules);
    Ok(StatementKind::Implicit(Box::new(input.parse(kw("implicit").ignore_then(none.or(rules)))?)))
}

fn implicit_rule(input: &mut Input) -> Outcome<ImplicitRule> {
    // The first alternative takes the letters of `REAL (A-H)` for a kind, and then fails.
    let with = |type_spec| rule(type_spec).then(parens(commas(letter_range)));
    let (type_spec, letters) = input.parse(with(declared_type).or(with(type_keyword)))?;
    Ok(ImplicitRule { type_spec, letters })
}

fn letter_range(input: &mut Input) -> Outcome<(u8, u8)> {
    let letter = any().filter(|letter: &u8| letter.is_ascii_lowercase() || *letter == b'$');
    let range = letter.then(sym("-").ignore_then(letter).or_not());
    let range = range.map(|(first, last)| (first, last.unwrap_or(first)));
    input.parse(range.filter(|&(first, last)| first <= last || last == b'$'))
}

fn access(input: &mut Input) -> Outcome<Access> {
    keyword_in(input, &[("public", Access::Public), ("private", Access::Private)])
}

pub(super) fn access_statement(input: &mut Input) -> Outcome<StatementKind> {
    let items = sym("::").or_not().ignore_then(commas(designation));
    let (access, items) = input.parse(rule(access).then(items.or_not()))?;
    Ok(StatementKind::Access { access, items: items.unwrap_or_default().into() })
}

pub(super) fn interface(input: &mut Input) -> Outcome<StatementKind> {
    let (is_abstract, generic) = input.parse(choice((
        kw("abstract interface").to((true, None)),
        kw("interface").ignore_then(rule(designation).or_not()).map(|generic| (false, generic)),
    )))?;
    Ok(StatementKind::Interface { is_abstract, generic })
}

pub(super) fn procedure(input: &mut Input) -> Outcome<StatementKind> {
    if input.state().place == Place::Interface {
        eat_keyword(input, "module");
    }
    let interface = choice((
        parens(rule(declared_type)).map(|spec| Some(ProcedureInterface::Type(spec))),
        parens(rule(name).map(ProcedureInterface::Name).or_not()),
    ));
    let interface = input.parse(kw("procedure").ignore_then(interface.or_not()))?.flatten();
    let (attributes, _) = attributes(input, Owner::Procedure)?;
    let entities = input.parse(commas(|input| initialized(input, named)))?;
    let declaration = ProcedureDeclaration { interface, attributes, entities };
    Ok(StatementKind::Procedure(Box::new(declaration)))
}

pub(super) fn generic(input: &mut Input) -> Outcome<StatementKind> {
    let (access, designation, specifics) = input.parse(group((
        kw("generic").ignore_then(sym(",").ignore_then(rule(access)).or_not()),
        sym("::").ignore_then(rule(designation)),
        sym("=>").ignore_then(rule(names)),
    )))?;
    Ok(StatementKind::Generic(Box::new(GenericStatement { access, designation, specifics })))
}

pub(super) fn final_statement(input: &mut Input) -> Outcome<StatementKind> {
    let names = input.parse(kw("final").then(sym("::").or_not()).ignore_then(rule(names)))?;
    Ok(StatementKind::Final(names.into()))
}

pub(super) fn type_definition(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "type")?;
    let (attributes, _) = attributes(input, Owner::Type)?;
    let (name, parameters) = input.parse(rule(name).then(parens(rule(names)).or_not()))?;
    input.state().work.may_have_types = true;
    let parameters = parameters.unwrap_or_default();
    let heading = TypeHeading { name: Some(name), attributes, parameters, fields: Vec::new() };
    Ok(StatementKind::Type(Box::new(heading)))
}

pub(super) fn structure(input: &mut Input) -> Outcome<StatementKind> {
    let name = rule(name).delimited_by(sym("/"), sym("/")).or_not();
    let parts = kw("structure").ignore_then(name.then(commas(declarator).or_not()));
    let (name, fields) =
        input.parse(parts.filter(|(name, fields)| name.is_some() || fields.is_some()))?;
    input.state().work.has_records = true;
    let fields = fields.unwrap_or_default();
    let heading = TypeHeading { name, attributes: Vec::new(), parameters: Vec::new(), fields };
    Ok(StatementKind::Type(Box::new(heading)))
}

pub(super) fn enumeration(input: &mut Input) -> Outcome<StatementKind> {
    let access = sym(",").then(rule(access)).or_not();
    let typed = kw("enumeration type").then(access.then(sym("::")).or_not());
    let interoperable = group((kw("enum"), sym(","), rule(bind)));
    input.parse(
        choice((
            typed.ignore_then(rule(name)).map(Some),
            interoperable.ignore_then(sym("::").ignore_then(rule(name)).or_not()),
        ))
        .map(StatementKind::Enum),
    )
}
