//! `--allow` and `--deny`.

use std::collections::HashMap;

use fpp_units_diagnostics::{Code, Diagnostic, Severity, nearest_name};

/// The codes after which the output still computes what the source says, and no summary is lost.
const ALLOWABLE: &[Code] = &[
    Code::AmbiguousUnit,
    Code::AssumedUnitless,
    Code::CannotRewrite,
    Code::CutUnitName,
    Code::Dialect,
    Code::ExcludedArithmetic,
    Code::ForcedDimensionless,
    Code::IntegerExponent,
    Code::IntegerUnit,
    Code::InterfaceMismatch,
    Code::InvalidAllow,
    Code::MigrationNeeds,
    Code::MissingInterface,
    Code::MissingModule,
    Code::ModUnits,
    Code::NeedsUnitless,
    Code::NotChecked,
    Code::OffsetDifference,
    Code::ReversedConversion,
    Code::StorageUnits,
    Code::UncheckedCall,
    Code::UncheckedInput,
    Code::UnitCase,
    Code::UnitMismatch,
];

/// A rewrite that has stopped cannot be made to go on, unlike one that warns under the same code.
pub(crate) fn is_refusal(diagnostic: &Diagnostic) -> bool {
    diagnostic.code == Code::CannotRewrite && diagnostic.is_error()
}

pub(crate) fn code(name: &str) -> Result<Code, String> {
    Code::from_name(name).ok_or_else(|| {
        let nearest = nearest_name(name, Code::ALL.iter().map(|code| code.name()));
        let hint = nearest.map(|code| format!("; did you mean `{code}`?"));
        format!("there is no code `{name}`{}", hint.unwrap_or_default())
    })
}

pub(crate) fn allowable(name: &str) -> Result<Code, String> {
    match code(name)? {
        code if ALLOWABLE.contains(&code) => Ok(code),
        code => Err(format!("`{code}` cannot be allowed, since the output could be wrong")),
    }
}

/// What `--allow` or `--deny` speaks of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Code(Code),
    Warnings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Allow,
    Deny,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Policy(HashMap<Subject, Level>);

impl Policy {
    /// Within one layer a denial wins.
    pub(super) fn apply(&mut self, allowed: &[Subject], denied: &[Subject]) {
        self.0.extend(allowed.iter().map(|&subject| (subject, Level::Allow)));
        self.0.extend(denied.iter().map(|&subject| (subject, Level::Deny)));
    }

    /// What is said of its code wins over what is said of all warnings.
    pub(crate) fn level(&self, diagnostic: &Diagnostic) -> Option<Level> {
        let as_warning = (diagnostic.severity == Severity::Warning).then_some(Subject::Warnings);
        let of_code = self.0.get(&Subject::Code(diagnostic.code));
        of_code.or_else(|| self.0.get(&as_warning?)).copied()
    }
}
