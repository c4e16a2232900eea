//! `fpp-units synth` and `fpp-units migrate`

mod diff;
mod in_place;
mod out_dir;

use std::fs;
use std::path::{Path, PathBuf};

use fpp_units_parser::{Form, Parsed};
use fpp_units_rewriter::{Change, Goal, Program};

use crate::cli::Rewrite;
use crate::project::{Destination, Language, Project, Report, drop_allowed};
use crate::system::{files, streams};
use crate::{Error, Exit, Result};

pub(super) fn run(goal: Goal, Rewrite { in_place, out_dir, inputs }: Rewrite) -> Result<Exit> {
    if in_place && inputs.paths.iter().any(|path| path == Path::new("-")) {
        return Err(Error::Usage("the standard input cannot be rewritten in place".to_owned()));
    }
    let folders = Folders::of(&inputs.paths);
    let mut project = Project::load_for_inference(inputs, out_dir.as_deref())?;
    if !matches!(goal, Goal::Synth(_)) {
        // A migration reads every dialect, whichever the settings ask for.
        project.settings.checker.dialect = None;
    }
    let Some(changes) = changes(&project, &folders, goal) else { return Ok(Exit::SourceErrors) };
    if let Some(taken) =
        changes.iter().find(|it| it.old.is_none() && it.path.symlink_metadata().is_ok())
    {
        let problem = format!("{} is in the way of the new module of units", taken.path.display());
        return Err(Error::Usage(problem));
    }
    match out_dir {
        Some(folder) => out_dir::write(&project, &folders, &changes, &folder)?,
        None if in_place => in_place::replace(&changes)?,
        None => streams::print(diff::unified(&changes))?,
    }
    Ok(Exit::Success)
}

/// `None` after errors. Either way the report is printed.
fn changes(project: &Project, folders: &Folders, goal: Goal) -> Option<Vec<Change>> {
    let checked = project.check();
    let mut report = Report::of(project, &checked);
    let mut changes = None;
    if !report.has_errors() {
        let reading = |file: &Parsed| {
            let language = Language { fixed_form: file.form != Form::Free, cpp: file.cpp };
            project.settings.reading.parser_options(language)
        };
        let policy = &project.settings.policy;
        let program = Program {
            files: &project.files,
            reading: &project.files.iter().map(reading).collect::<Vec<_>>(),
            checked: &checked,
            checking: &project.settings.checker,
            emitting: &project.emitter_options(Destination::File),
            library: &project.library,
            sources: &project.sources,
            may_edit: &|path| folders.hold(path),
            drop_allowed: &|file, diagnostics| drop_allowed(policy, file, diagnostics),
        };
        let outcome = fpp_units_rewriter::rewrite(&program, goal);
        report.add(0, outcome.diagnostics);
        changes = outcome.changes;
    }
    report.print();
    changes.filter(|_| !report.has_errors())
}

/// The working folder and those of the inputs. An included file elsewhere is someone else's.
struct Folders(Vec<PathBuf>);

impl Folders {
    fn of(paths: &[PathBuf]) -> Folders {
        let named = paths.iter().map(|it| if it.is_dir() { it } else { files::folder_of(it) });
        Folders(named.chain([Path::new(".")]).filter_map(|it| fs::canonicalize(it).ok()).collect())
    }

    fn hold(&self, path: &Path) -> bool {
        self.within(path).is_some()
    }

    /// The path of a file below the first folder that holds it.
    fn within(&self, path: &Path) -> Option<PathBuf> {
        let path = fs::canonicalize(files::folder_of(path)).ok()?.join(path.file_name()?);
        self.0.iter().find_map(|folder| path.strip_prefix(folder).ok()).map(Path::to_owned)
    }
}
