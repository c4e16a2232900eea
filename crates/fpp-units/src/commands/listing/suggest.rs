//! `fpp-units suggest`

use fpp_units_checker::facts::{Report, Standing};

use super::located;
use crate::cli::Inputs;
use crate::project::Project;
use crate::{Exit, Result};

pub(crate) fn run(inputs: Inputs) -> Result<Exit> {
    super::print_inferred(inputs, lines)
}

fn lines(project: &Project, report: &Report) -> Vec<String> {
    let suggestions = report.suggestions.iter().map(|it| {
        format!("{} settles {}", located(project, &report.entities[it.entity]), it.settles)
    });
    suggestions.chain([progress(report)]).collect()
}

fn progress(report: &Report) -> String {
    let count = |standings: &[Standing]| {
        report.entities.iter().filter(|entity| standings.contains(&entity.standing)).count()
    };
    let settled = count(&[Standing::Attribute, Standing::Comment, Standing::Solved]);
    let all = settled + count(&[Standing::Free]);
    let percent = (100 * settled).checked_div(all).unwrap_or(100);
    let generic = match count(&[Standing::Generic, Standing::Unconstrained]) {
        0 => String::new(),
        generic => format!(", besides {generic} that are generic"),
    };
    let rest = match report.suggestions.len() {
        0 => "Nothing is left to annotate".to_owned(),
        1 => "1 annotation settles the rest".to_owned(),
        several => format!("{several} annotations settle the rest"),
    };
    format!("{settled} of {all} variables are settled ({percent}%){generic}. {rest}.")
}
