//! The specifics of generics that units may have to tell apart, which only attributes can do.

use std::collections::{HashMap, HashSet};

use fpp_units_checker::facts::{MovedSpecific, Role};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::tree::{Initializer, Node, ProcedureInterface, StatementKind, StmtId};
use fpp_units_parser::{Name, Parsed, TextSpan};

use crate::Program;
use crate::messages::omission;
use crate::survey::Survey;
use crate::syntax::{code, entities, statements};

/// Where the dummies of those specifics are given their units.
pub(super) fn needed_units(
    program: &Program,
    survey: &Survey,
    notes: &mut Vec<Diagnostic>,
) -> HashSet<(usize, TextSpan)> {
    let moved = program.checked.files.iter().enumerate();
    let moved: Vec<(usize, &MovedSpecific)> = moved
        .flat_map(|(file, it)| it.lowering.moved_specifics.iter().map(move |it| (file, it)))
        .collect();
    // Specifics with the same units share an alias, and those with none do not move.
    let mut aliases: HashMap<&str, HashSet<Option<u64>>> = HashMap::new();
    for &(file, specific) in &moved {
        let together =
            moved.iter().filter(|(other, it)| (*other, it.generic) == (file, specific.generic));
        let has_others = together.count() < count_specifics(survey, file, specific.generic);
        let kinds = aliases.entry(&specific.alias.generic).or_default();
        kinds.extend([Some(specific.alias.hash)].into_iter().chain(has_others.then_some(None)));
    }
    let mut procedures = HashSet::new();
    for (file, specific) in moved.iter().filter(|(_, it)| aliases[&*it.alias.generic].len() > 1) {
        let file = &survey.files[*file];
        let message =
            "comments cannot tell the specifics of a generic apart, so this one's attributes stay";
        notes.push(omission(file, specific.name, message));
        let name = Name::new(&code(file, specific.name));
        procedures.extend(survey.files.iter().flat_map(|it| bound_to(it, name)).chain([name]));
    }
    let dummies = survey.report.entities.iter().filter(|entity| {
        let procedure = survey.scope(entity.scope).path.as_str().rsplit('/').next();
        entity.role != Role::Other
            && procedure.is_some_and(|it| procedures.contains(&Name::new(it)))
    });
    dummies.filter_map(|entity| Some((entity.file, entity.given?))).collect()
}

fn count_specifics(survey: &Survey, file: usize, generic: StmtId) -> usize {
    let tree = &survey.files[file].tree;
    if let StatementKind::Generic(statement) = &tree[generic].kind {
        return statement.specifics.len();
    }
    let around = survey.site(file, tree[generic].span).map(|site| &survey[site.unit].syntax.body);
    let block = around.into_iter().flatten().find_map(|node| match node {
        Node::Construct(construct) => construct.arms.first().filter(|arm| arm.opener == generic),
        _ => None,
    });
    let counts = block.into_iter().flat_map(|arm| &arm.body).map(|node| match node {
        Node::Statement(statement) => entities(&tree[*statement].kind).len(),
        _ => 1,
    });
    counts.sum()
}

/// The procedures and deferred interfaces behind the bindings of this name.
fn bound_to(file: &Parsed, binding: Name) -> impl Iterator<Item = Name> {
    statements(file).filter_map(move |(_, statement)| {
        let StatementKind::Procedure(declaration) = &statement.kind else { return None };
        let entity = declaration.entities.iter().find(|it| it.name.name == binding)?;
        match (entity.initializer, &declaration.interface) {
            (Some(Initializer::Target(target)), _) => {
                Some(Name::new(&code(file, file.tree[target].span)))
            }
            (_, Some(ProcedureInterface::Name(interface))) => Some(interface.name),
            _ => None,
        }
    })
}
