//! `fpp-units units`

use fpp_units_algebra::{Conversion, Real};
use fpp_units_checker::Purpose;
use fpp_units_checker::facts::{DefinedUnit, FactorKind, UnitText};
use indexmap::IndexMap;

use super::place;
use crate::cli::Inputs;
use crate::project::Project;
use crate::{Exit, Result};

/// The significant digits that are shown of a factor.
const DIGITS: u32 = 15;
const BUILT_IN: &str = "si_units";

pub(crate) fn run(inputs: Inputs) -> Result<Exit> {
    let project = Project::load(inputs, Purpose::Report, None)?;
    super::print(&project, |checked| lines(&project, &checked.definitions))
}

fn lines(project: &Project, definitions: &[DefinedUnit]) -> Vec<String> {
    let concrete = || definitions.iter().filter(|unit| !unit.is_abstract);
    let is_built_in = |unit: &&DefinedUnit| unit.place.is_none() && unit.scope.as_str() == BUILT_IN;
    let (built_in, own): (Vec<_>, Vec<_>) = concrete().partition(is_built_in);
    // A project's few units would be lost among those of the module.
    if own.is_empty() || built_in.is_empty() || project.settings.verbose {
        return by_family(project, concrete());
    }
    let mut lines = by_family(project, own.into_iter());
    lines.push(format!("--verbose adds the {} units of module {BUILT_IN}.", built_in.len()));
    lines
}

fn by_family<'a>(project: &Project, units: impl Iterator<Item = &'a DefinedUnit>) -> Vec<String> {
    let mut families: IndexMap<&UnitText, Vec<(String, String)>> = IndexMap::new();
    for unit in units {
        let origin = match unit.place {
            Some((file, span)) => place(&project.files[file], span),
            None => format!("module {}", unit.scope),
        };
        families.entry(&unit.root).or_default().push((saying(unit), origin));
    }
    if families.is_empty() {
        return vec!["No unit is defined.".to_owned()];
    }
    let mut lines = Vec::new();
    for (root, members) in families {
        let width = members.iter().map(|(saying, _)| saying.len()).max().unwrap_or_default();
        lines.push(root.to_string());
        lines.extend(members.iter().map(|(saying, origin)| format!("  {saying:width$}  {origin}")));
    }
    lines
}

fn saying(unit: &DefinedUnit) -> String {
    let DefinedUnit { name, root, .. } = unit;
    let is_root = matches!(root.0.as_slice(), [(factor, _)]
        if factor.spelling == *name && factor.kind == FactorKind::Defined(unit.scope));
    match &unit.conversion {
        _ if is_root => format!("{name} is a base unit"),
        None => format!("{name} = {}", unit.product),
        Some(Conversion { subtract, scale, add }) if subtract != add || !subtract.is_zero() => {
            let point = equation(subtract, name, add, root);
            format!("{point}, and a step of {}", step(scale, name, root))
        }
        Some(conversion) => step(&conversion.scale, name, root),
    }
}

/// People say `1 M/S = 3.6 KMH`, not `1 KMH = 0.2777... M/S`.
fn step(scale: &Real, name: &str, root: &UnitText) -> String {
    let one = Real::from(1);
    match one.checked_div(scale) {
        Some(inverse) if !scale.is_decimal(DIGITS) && inverse.is_decimal(DIGITS) => {
            equation(&inverse, name, &one, root)
        }
        _ => equation(&one, name, scale, root),
    }
}

fn equation(amount: &Real, name: &str, in_root: &Real, root: &UnitText) -> String {
    let number = |value: &Real| {
        let about = if value.is_decimal(DIGITS) { "" } else { "about " };
        format!("{about}{}", value.to_decimal(DIGITS))
    };
    let root = root.to_string();
    // `1 HZ = 1 per SECOND`
    let root = root.strip_prefix("1/").map_or(root.clone(), |below| format!("per {below}"));
    format!("{} {name} = {} {root}", number(amount), number(in_root))
}
