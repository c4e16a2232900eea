//! `fpp-units check`

use fpp_units_checker::Purpose;

use crate::cli::Inputs;
use crate::project::{Project, Report};
use crate::{Exit, Result};

pub(super) fn run(inputs: Inputs) -> Result<Exit> {
    let project = Project::load(inputs, Purpose::Check, None)?;
    let report = Report::of(&project, &project.check());
    report.print_as_result()?;
    Ok(report.exit())
}
