//! `fpp-units deps`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use fpp_units_checker::Purpose;
use fpp_units_diagnostics::Code;

use crate::cli::Deps;
use crate::project::{Graph, Project, Report};
use crate::system::{files, make, streams};
use crate::{Exit, Result};

pub(super) fn run(Deps { output, out_dir, inputs }: Deps) -> Result<Exit> {
    let output = output.filter(|path| path != Path::new("-"));
    let project = Project::load(inputs, Purpose::Check, out_dir.as_deref())?;
    output.iter().try_for_each(|output| project.refuse_to_overwrite(output))?;
    let report = faults_of_order(&project);
    report.print();
    if report.has_errors() {
        output.iter().try_for_each(|output| files::remove_stale(output))?;
        return Ok(report.exit());
    }
    let rules = rules(&project, out_dir.as_deref())?;
    match output {
        Some(output) => files::write(&output, &rules)?,
        None => streams::print(rules)?,
    }
    Ok(Exit::Success)
}

/// Faults in the units are left to the build itself, which these rules must not keep from starting.
fn faults_of_order(project: &Project) -> Report<'_> {
    let mut report = Report::new(project);
    for (index, file) in project.check().files.iter().enumerate() {
        let faults = file.diagnostics.iter();
        let faults =
            faults.filter(|fault| matches!(fault.code, Code::ModuleCycle | Code::DuplicateModule));
        report.add(index, faults.cloned());
    }
    report
}

fn rules(project: &Project, out_dir: Option<&Path>) -> Result<Vec<u8>> {
    let sources: Vec<&Path> = project.inputs.iter().map(|input| input.source.path()).collect();
    let plain = out_dir.map(|folder| project.outputs_in(folder)).transpose()?;
    let object = |index: usize| {
        plain.as_ref().map_or(sources[index], |plain| &plain[index]).with_extension("o")
    };

    let mut rules = Vec::new();
    let mut all_included = BTreeSet::new();
    for (index, needs) in Graph::of(&project.files).needs.iter().enumerate() {
        let included =
            project.files[index].expansion.included_files().iter().map(|file| file.path());
        all_included.extend(included.clone());
        let read = [sources[index]].into_iter().chain(included).map(PathBuf::from);
        let objects = needs.iter().map(|&need| object(need));
        make::rule(&mut rules, &object(index), read.clone().chain(objects))?;
        if let Some(plain) = plain.as_ref().filter(|plain| plain[index] != sources[index]) {
            make::rule(
                &mut rules,
                &plain[index],
                read.chain(needs.iter().map(|&need| plain[need].clone())),
            )?;
        }
    }
    // An empty rule lets Make go on when an included file has been deleted.
    all_included.into_iter().try_for_each(|file| make::rule(&mut rules, file, []))?;
    Ok(rules)
}
