//! Where the unit of each entity is to be written.

use std::collections::HashMap;

use fpp_units_checker::facts::{EntityUnit, Role, ScopeForm, UnitText};
use fpp_units_diagnostics::{Diagnostic, Span};
use fpp_units_parser::tree::{StatementKind, StmtId};
use indexmap::IndexMap;

use crate::Program;
use crate::messages::refusal;
use crate::survey::{Site, Survey};
use crate::syntax::{in_one_file, names_in, statement_at};

/// An entity with the unit that it is to be given.
pub(crate) struct Placed<'a> {
    pub entity: &'a EntityUnit,
    pub unit: UnitText,
    pub site: Site,
    /// Its type declaration, if it has one that may be edited for it.
    pub declaration: Option<StmtId>,
}

/// One of the entities that share a name in a scope, with the unit that it is to be given.
type Life<'a> = (&'a EntityUnit, Option<UnitText>);

/// Places the entities that `wanted` gives a unit, and says which have no place.
pub(crate) fn place<'a>(
    program: &Program,
    survey: &Survey<'a>,
    wanted: impl Fn(&EntityUnit) -> Option<UnitText>,
) -> (Vec<Placed<'a>>, Vec<Diagnostic>) {
    let mut lives: IndexMap<_, Vec<Life>> = IndexMap::new();
    // An included declaration is read once for each inclusion, and can say only one thing.
    let mut readings: HashMap<Span, Vec<Option<String>>> = HashMap::new();
    let written_at = |it: &EntityUnit| survey.files[it.file].expansion.locate(it.span);
    for entity in &survey.report.entities {
        let unit = wanted(entity);
        readings
            .entry(written_at(entity))
            .or_default()
            .push(unit.as_ref().map(UnitText::to_string));
        lives.entry((naming_scope(survey, entity), entity.name)).or_default().push((entity, unit));
    }
    let (mut placed, mut unplaced) = (Vec::new(), Vec::new());
    for mut lives in lives.into_values() {
        let is_only_dummy = lives.iter().all(|(it, _)| in_statement_function(survey, it));
        if lives.iter().any(|(it, _)| in_statement_function(survey, it)) {
            lives.retain(|(it, _)| {
                in_statement_function(survey, it) || !only_types_dummies(survey, it)
            });
        }
        let Some((entity, Some(unit))) = lives.iter().find(|(_, unit)| unit.is_some()) else {
            continue;
        };
        let is_agreed = readings[&written_at(entity)].windows(2).all(|pair| pair[0] == pair[1]);
        let place = match disagreement(survey, &lives, unit) {
            Some(why) => Err(why),
            None if is_only_dummy && could_hide_host_name(survey, entity) => {
                Err("it is the dummy of a statement function; give it a type declaration first")
            }
            None => place_of(program, survey, entity, is_agreed),
        };
        match place {
            Ok((site, declaration)) => {
                placed.push(Placed { entity, unit: unit.clone(), site, declaration })
            }
            Err(why) => {
                let message =
                    format!("{} cannot be given the unit {unit}", survey.spelling(entity));
                unplaced.push(refusal(&survey.files[entity.file], entity.span, message).note(why));
            }
        }
    }
    (placed, unplaced)
}

/// Why one declaration cannot give all the lives of a name this unit, if so.
fn disagreement(survey: &Survey, lives: &[Life], unit: &UnitText) -> Option<&'static str> {
    if lives.iter().all(|(_, other)| other.as_ref() == Some(unit)) {
        None
    } else if lives.iter().any(|(it, _)| in_statement_function(survey, it)) {
        Some("a statement function has a dummy of this name in another unit; rename one")
    } else {
        Some("its lives have different units; give each a variable of its own")
    }
}

fn place_of(
    program: &Program,
    survey: &Survey,
    entity: &EntityUnit,
    is_agreed: bool,
) -> Result<(Site, Option<StmtId>), &'static str> {
    let file = &survey.files[entity.file];
    let site = survey.site_of(entity).ok_or("its scope could not be parsed")?;
    if in_statement_function(survey, entity) {
        return Ok((Site { scope: survey[site.unit].scope, ..site }, None));
    }
    let statement = statement_at(file, entity.span);
    let is_declared = match &file.tree[statement].kind {
        StatementKind::Declaration(it) => it.entities.iter().any(|it| it.name.span == entity.span),
        _ => false,
    };
    let may_edit = |statement: StmtId| {
        let (source, _) = file.expansion.origin(file.tree[statement].span.start);
        source.id() == file.expansion.source().id() || (program.may_edit)(source.path())
    };
    if is_declared && is_agreed && may_edit(statement) {
        return Ok((site, Some(statement)));
    }
    let first = survey[site.unit].first;
    match survey.scope(entity.scope).form {
        _ if !is_agreed && in_one_file(file, statement, first) => {
            Err("it is declared in text that is read several times, with different units")
        }
        ScopeForm::ScopingUnit | ScopeForm::ExternalProcedure if may_edit(first) => {
            Ok((site, None))
        }
        _ => Err("it has no declaration of its own that may be edited"),
    }
}

pub(crate) fn in_statement_function(survey: &Survey, entity: &EntityUnit) -> bool {
    survey.scope(entity.scope).form == ScopeForm::StatementFunction
}

/// The dummies and result of a statement function take their units from its host's names.
fn naming_scope(survey: &Survey, entity: &EntityUnit) -> usize {
    let host = || survey.site_of(entity).map(|site| survey[site.unit].scope);
    in_statement_function(survey, entity).then(host).flatten().unwrap_or(entity.scope)
}

/// Whether a UNIT statement for an undeclared dummy could make a new variable of a host's name.
fn could_hide_host_name(survey: &Survey, entity: &EntityUnit) -> bool {
    entity.role != Role::Other
        && survey.site_of(entity).is_none_or(|it| survey[it.unit].host.is_some())
}

/// Whether a variable is declared only for the sake of statement functions.
fn only_types_dummies(survey: &Survey, entity: &EntityUnit) -> bool {
    let Some(unit) = survey.site_of(entity).map(|site| &survey[site.unit]) else { return false };
    let all = (unit.first.0..=unit.syntax.end.unwrap_or(unit.first).0).map(StmtId);
    let mut others = all.filter(|&id| !survey.is_statement_function(entity.file, id));
    let file = &survey.files[entity.file];
    entity.role == Role::Other && !others.any(|id| names_in(file, id).any(|it| it == entity.name))
}

/// Whether an entity is the index of a construct, which no declaration of its own can annotate.
pub(crate) fn is_transient(survey: &Survey, entity: &EntityUnit) -> bool {
    let file = &survey.files[entity.file];
    survey.scope(entity.scope).form == ScopeForm::Construct
        && !matches!(file.tree[statement_at(file, entity.span)].kind, StatementKind::Declaration(_))
}
