//! `fpp-units infer`

use std::collections::HashSet;

use fpp_units_checker::facts::{EntityUnit, ProcedureUnits, Report, Standing};
use fpp_units_parser::tree::Ident;

use super::{located, place};
use crate::cli::Inputs;
use crate::project::Project;
use crate::{Exit, Result};

pub(crate) fn run(inputs: Inputs) -> Result<Exit> {
    super::print_inferred(inputs, lines)
}

fn lines(project: &Project, report: &Report) -> Vec<String> {
    let is_listed =
        |it: &&EntityUnit| !matches!(it.standing, Standing::Count | Standing::Described);
    let solved = report.entities.iter().filter(is_listed);
    let mut lines: Vec<String> = solved
        .filter_map(|it| Some(format!("{} :: {}", located(project, it), it.unit.as_ref()?)))
        .collect();
    // An included declaration is met once for each inclusion.
    let mut seen = HashSet::new();
    lines.retain(|line| seen.insert(line.clone()));

    let signatures = report.procedures.iter().filter_map(|it| signature(project, report, it));
    add_section(&mut lines, "Signatures:", signatures.collect());
    let bases = report.base_quantities.iter().map(|&at| {
        let entity = &report.entities[at];
        format!("  [{}] at {}", entity.name, place(&project.files[entity.file], entity.span))
    });
    add_section(&mut lines, "Base quantities:", bases.collect());
    lines
}

fn add_section(lines: &mut Vec<String>, title: &str, section: Vec<String>) {
    if section.is_empty() {
        return;
    }
    if !lines.is_empty() {
        lines.push(String::new());
    }
    lines.push(title.to_owned());
    lines.extend(section);
}

/// `speed(x: 'a, t: 'b) -> 'a/'b`, unless nothing in it has a unit.
fn signature(project: &Project, report: &Report, procedure: &ProcedureUnits) -> Option<String> {
    let number = |at: Option<usize>| {
        at.map(|at| &report.entities[at]).filter(|it| it.standing != Standing::Count)
    };
    let unit = |it: &EntityUnit| it.unit.as_ref().map_or("?".to_owned(), ToString::to_string);
    let parts = procedure.dummies.iter().map(|&(_, at)| at).chain([procedure.result]);
    parts.filter_map(number).find(|entity| entity.unit.is_some())?;

    let dummies = procedure.dummies.iter().map(|&(name, at)| match number(at) {
        Some(entity) => format!("{name}: {}", unit(entity)),
        None => name.to_string(),
    });
    let file = &project.files[procedure.file];
    Some(format!(
        "  {}({}){} at {}",
        file.spelling(Ident { name: procedure.name, span: procedure.span }),
        dummies.collect::<Vec<_>>().join(", "),
        number(procedure.result).map(|it| format!(" -> {}", unit(it))).unwrap_or_default(),
        place(file, procedure.span),
    ))
}
