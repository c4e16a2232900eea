//! Statements that start and end program units and subprograms.

use super::Place;
use super::attribute::bind;
use super::command::{STATUS, optional_specifiers};
use super::specification::designation;
use super::token::*;
use super::types::declared_type;
use crate::tree::{Arguments, Ended, Heading, Ident, Prefix, StatementKind, Submodule};

const PREFIXES: &[(&str, Prefix)] = &[
    ("elemental", Prefix::Elemental),
    ("impure", Prefix::Impure),
    ("module", Prefix::Module),
    ("non_recursive", Prefix::NonRecursive),
    ("pure", Prefix::Pure),
    ("recursive", Prefix::Recursive),
    ("simple", Prefix::Simple),
];

/// Each keyword comes before any that is a prefix of it.
const ENDINGS: &[(&str, Ended)] = &[
    ("if", Ended::If),
    ("do", Ended::Do),
    ("subroutine", Ended::Subroutine),
    ("function", Ended::Function),
    ("associate", Ended::Associate),
    ("block data", Ended::BlockData),
    ("block", Ended::Block),
    ("critical", Ended::Critical),
    ("enumeration type", Ended::Enum),
    ("enum", Ended::Enum),
    ("forall", Ended::Forall),
    ("interface", Ended::Interface),
    ("map", Ended::Map),
    ("module", Ended::Module),
    ("procedure", Ended::Procedure),
    ("program", Ended::Program),
    ("select", Ended::Select),
    ("structure", Ended::Structure),
    ("submodule", Ended::Submodule),
    ("team", Ended::Team),
    ("type", Ended::Type),
    ("union", Ended::Union),
    ("where", Ended::Where),
];

/// The keyword that follows END.
pub(crate) fn ending_keyword(what: Ended) -> &'static str {
    ENDINGS.iter().rev().find(|(_, ended)| *ended == what).map_or("", |(keyword, _)| keyword)
}

pub(super) fn program_unit(input: &mut Input) -> Outcome<StatementKind> {
    let parent = sym(":").ignore_then(rule(name)).or_not();
    let submodule = parens(rule(name).then(parent)).then(rule(name));
    let submodule =
        submodule.map(|((ancestor, parent), name)| Submodule { ancestor, parent, name });
    input.parse(choice((
        kw("program").ignore_then(rule(name)).map(StatementKind::Program),
        kw("module").ignore_then(rule(name)).map(StatementKind::Module),
        kw("submodule").ignore_then(submodule).map(|it| StatementKind::Submodule(Box::new(it))),
        kw("block data").ignore_then(rule(name).or_not()).map(StatementKind::BlockData),
    )))
}

pub(super) fn separate_procedure(input: &mut Input) -> Outcome<StatementKind> {
    input
        .parse(kw("module procedure").ignore_then(rule(name)).map(StatementKind::SeparateProcedure))
}

pub(super) fn subprogram(input: &mut Input) -> Outcome<StatementKind> {
    let prefixes = rule(|input| keyword_in(input, PREFIXES)).repeated().collect::<Vec<_>>();
    let (mut prefixes, type_spec, more) =
        input.parse(group((prefixes, rule(declared_type).or_not(), prefixes)))?;
    prefixes.extend(more);
    let is_subroutine = type_spec.is_none() && eat_keyword(input, "subroutine");
    if !is_subroutine {
        keyword(input, "function")?;
    }
    let name = name(input)?;
    if !is_subroutine && input.peek() != Some(b'(') {
        return expected(input, "`(`");
    }
    let heading =
        Box::new(Heading { prefixes, type_spec, ..signature(input, name, !is_subroutine)? });
    Ok(if is_subroutine {
        StatementKind::Subroutine(heading)
    } else {
        StatementKind::Function(heading)
    })
}

pub(super) fn entry(input: &mut Input) -> Outcome<StatementKind> {
    let name = input.parse(kw("entry").ignore_then(rule(name)))?;
    Ok(StatementKind::Entry(Box::new(signature(input, name, true)?)))
}

/// What follows the name of a procedure.
fn signature(input: &mut Input, name: Ident, may_have_result: bool) -> Outcome<Heading> {
    let dummies =
        input.parse(parens(commas(dummy).or_not()).or_not())?.flatten().unwrap_or_default();
    let mut binding = input.parse(rule(bind).or_not())?;
    let mut result = None;
    if may_have_result && eat_keyword(input, "result") {
        result = Some(input.parse(parens(rule(self::name)))?);
        if binding.is_none() {
            binding = input.parse(rule(bind).or_not())?;
        }
    }
    Ok(Heading { name, prefixes: Vec::new(), type_spec: None, dummies, result, bind: binding })
}

fn dummy(input: &mut Input) -> Outcome<Option<Ident>> {
    input.parse(rule(name).map(Some).or(sym("*").to(None)))
}

pub(super) fn end_statement(input: &mut Input) -> Outcome<StatementKind> {
    let before = input.save();
    let mut specifiers = Arguments::default();
    if !eat(input, "end") || input.peek().is_none() {
        input.rewind(before);
        keyword(input, "end")?;
        return Ok(StatementKind::End { what: Ended::Unnamed, specifiers });
    }
    // `END BLOCK DATA` can end a BLOCK construct whose name is DATA.
    let ends_block = input.state().place == Place::Block && eat_keyword(input, "block");
    let what = if ends_block { Ended::Block } else { keyword_in(input, ENDINGS)? };
    if what == Ended::Team {
        specifiers = optional_specifiers(input, &STATUS)?;
    }
    closing_name(input)?;
    Ok(StatementKind::End { what, specifiers })
}

/// The name that may follow END, ELSE or CASE. It is only compared with the opening one.
pub(super) fn closing_name(input: &mut Input) -> Outcome<()> {
    if input.peek().is_some() {
        input.state().closing_name = Some(designation(input)?);
    }
    Ok(())
}
