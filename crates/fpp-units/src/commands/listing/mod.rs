//! The commands that list what the checker found: `infer`, `suggest` and `units`.

pub(super) mod infer;
pub(super) mod suggest;
pub(super) mod units;

use fpp_units_checker::Checked;
use fpp_units_checker::facts::{self, EntityUnit};
use fpp_units_parser::tree::Ident;
use fpp_units_parser::{Parsed, TextSpan};

use crate::cli::Inputs;
use crate::project::{Project, Report};
use crate::system::streams;
use crate::{Exit, Result};

/// Prints the lines of a listing, or only the errors if there are any.
fn print(project: &Project, lines: impl FnOnce(&Checked) -> Vec<String>) -> Result<Exit> {
    let checked = project.check();
    let report = Report::of(project, &checked);
    report.print();
    if !report.has_errors() {
        streams::print(lines(&checked).into_iter().map(|line| line + "\n").collect::<String>())?;
    }
    Ok(report.exit())
}

/// A listing of what inference finds.
fn print_inferred(
    inputs: Inputs,
    lines: fn(&Project, &facts::Report) -> Vec<String>,
) -> Result<Exit> {
    let project = Project::load_for_inference(inputs, None)?;
    print(&project, |checked| checked.report.iter().flat_map(|it| lines(&project, it)).collect())
}

/// `FILE:LINE`
fn place(file: &Parsed, span: TextSpan) -> String {
    let (source, offset) = file.expansion.origin(span.start);
    let position = source.position(offset);
    format!("{}:{}", position.path.display(), position.line)
}

/// `FILE:LINE: NAME`
fn located(project: &Project, entity: &EntityUnit) -> String {
    let file = &project.files[entity.file];
    let name = file.spelling(Ident { name: entity.name, span: entity.span });
    format!("{}: {name}", place(file, entity.span))
}
