//! The UNIT attributes and statements that can become comments.

use std::collections::{BTreeMap, HashSet};
use std::convert::Infallible;

use fpp_units_checker::facts::{FactorKind, Role, Standing, UnitText};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::{AttributeKind, StatementKind, StmtId};
use fpp_units_parser::{Form, Name, Parsed, TextSpan};

use super::definitions::Aliases;
use crate::messages::omission;
use crate::naming::respelt;
use crate::survey::{Site, Survey, UnitId};
use crate::syntax::{code, entities, is_word_byte, statements, unit_attribute};
use crate::writing::annotations::annotate;

const NO_NUMBER: &str = "this is the unit of no number, so it stays as it is";
const ONLY_DECLARATION: &str =
    "only this statement declares a name here, which a comment cannot do, so it stays";

pub(super) struct Movable<'a> {
    pub file: usize,
    statement: StmtId,
    pub given: TextSpan,
    unit: &'a UnitText,
}

impl Movable<'_> {
    pub(super) fn needs_definition(&self) -> bool {
        let mut kinds = self.unit.0.iter().map(|(factor, _)| factor.kind);
        kinds.any(|kind| matches!(kind, FactorKind::Defined(_) | FactorKind::Abstract(_)))
    }
}

/// Leaves out those of `transferred` names, which have had their warning.
pub(super) fn movable<'a>(
    survey: &Survey<'a>,
    transferred: &HashSet<Name>,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Movable<'a>> {
    let report = survey.report;
    let called = report.procedures.iter().filter(|it| transferred.contains(&it.name));
    let results = called.filter_map(|it| Some(report.entities[it.result?].name));
    let staying: HashSet<Name> = results.chain(transferred.iter().copied()).collect();
    let given = report.entities.iter().filter(|it| it.standing == Standing::Attribute);
    let given = given.filter_map(|it| Some((it.file, it.given?, &it.assumed)));
    let given: BTreeMap<_, _> =
        given.map(|(file, span, unit)| ((file, span.start), (span, unit))).collect();
    let hiding = hiding_host_names(survey);

    let mut movable = Vec::new();
    for (index, file) in survey.files.iter().enumerate() {
        for (statement, found) in statements(file) {
            let Some(span) = unit_attribute(&found.kind).map(|it| it.span) else { continue };
            let mut names = entities(&found.kind).iter().map(|entity| entity.name.name);
            if names.clone().any(|name| staying.contains(&name)) {
                continue;
            }
            let declares = matches!(found.kind, StatementKind::Attribute(_))
                && names.any(|name| !is_mentioned_elsewhere(survey, index, statement, name));
            let within = given.range((index, span.start)..(index, span.end)).next();
            match within.map(|(_, &it)| it) {
                None => notes.push(omission(file, span, NO_NUMBER)),
                Some((given, _)) if declares || hiding.contains(&(index, given)) => {
                    notes.push(omission(file, span, ONLY_DECLARATION))
                }
                Some((given, unit)) => {
                    movable.push(Movable { file: index, statement, given, unit })
                }
            }
        }
    }
    movable
}

/// The units in the UNIT statements without which a name could come to mean its host's variable.
fn hiding_host_names(survey: &Survey) -> HashSet<(usize, TextSpan)> {
    let given = survey.report.entities.iter().filter(|it| it.given.is_some());
    let hiding = given.filter(|it| {
        let may_hide = |site: Site| {
            let mut hosts = survey.lineage(site.unit).skip(1);
            survey[site.unit].scope != it.scope || hosts.any(|host| may_have(survey, host, it.name))
        };
        it.is_implicitly_typed && it.role == Role::Other && survey.site_of(it).is_none_or(may_hide)
    });
    hiding.filter_map(|it| Some((it.file, it.given?))).collect()
}

/// Whether a name may mean something in a host, which can get names that it never spells.
fn may_have(survey: &Survey, host: UnitId, name: Name) -> bool {
    let (file, host) = (survey.file_of(host), &survey[host]);
    let Some(end) = host.syntax.end else { return true };
    let own_end = host.syntax.contains.unwrap_or(end);
    (host.first.0..=end.0).map(StmtId).any(|id| match &file.tree[id].kind {
        StatementKind::Submodule(_) => true,
        StatementKind::Use(it) if id < own_end && !it.only => true,
        _ if id < own_end => may_spell(file, id, name),
        StatementKind::Function(it) | StatementKind::Subroutine(it) | StatementKind::Entry(it) => {
            it.name.name == name
        }
        _ => false,
    })
}

/// In fixed form a name may hold blanks, or run on from a keyword.
fn may_spell(file: &Parsed, statement: StmtId, name: Name) -> bool {
    if file.form == Form::Free {
        return has_word(file, statement, name, usize::MAX);
    }
    let text = code(file, file.tree[statement].span).to_ascii_lowercase();
    text.replace([' ', '\t'], "").contains(name.as_str())
}

/// Whether a name is among so many first words of a statement.
fn has_word(file: &Parsed, statement: StmtId, name: Name, count: usize) -> bool {
    let code = file.code(statement, file.tree[statement].span);
    let mut words = code.split(|&byte| !is_word_byte(byte)).take(count);
    words.any(|word| word.eq_ignore_ascii_case(name.as_str().as_bytes()))
}

/// Whether the scope of a UNIT statement would have a name without it.
fn is_mentioned_elsewhere(survey: &Survey, index: usize, statement: StmtId, name: Name) -> bool {
    let file = &survey.files[index];
    let Some(site) = survey.site(index, file.tree[statement].span) else { return false };
    let unit = &survey[site.unit];
    let last = unit.syntax.contains.or(unit.syntax.end).unwrap_or(statement);
    (unit.first.0..=last.0).map(StmtId).filter(|&id| id != statement).any(|id| {
        // The dummies of a statement function are no names of its host.
        let count = if survey.is_statement_function(index, id) { 1 } else { usize::MAX };
        has_word(file, id, name, count)
    })
}

/// With `aliases`, the definitions are gone and those are the names that are left.
pub(super) fn move_to_comment(
    file: &Parsed,
    patch: &mut Patch,
    it: &Movable,
    aliases: Option<&Aliases>,
) {
    let kind = &file.tree[it.statement].kind;
    let Some(attribute) = unit_attribute(kind) else { return };
    let written = match attribute.kind {
        AttributeKind::Unit(Some(unit)) if !it.unit.0.is_empty() => {
            code(file, file.tree[unit].span)
        }
        _ => "1".to_owned(),
    };
    let text = match aliases {
        Some(aliases) if aliases.get(&Name::new(&written)) != Some(&it.unit) => {
            let Ok(text) = respelt(it.unit, |factor| {
                let quote = if matches!(factor.kind, FactorKind::Abstract(_)) { "'" } else { "" };
                Ok::<_, Infallible>(format!("{quote}{}", factor.spelling))
            });
            text
        }
        _ => written,
    };
    let names: Vec<String> =
        entities(kind).iter().map(|entity| file.spelling(entity.name)).collect();
    annotate(file, patch, it.statement, &text, &names);
    match kind {
        StatementKind::Attribute(_) => patch.erase_statement(it.statement),
        _ => patch.blank(it.statement, attribute.span),
    }
}
