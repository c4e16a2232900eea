//! `! fpp-units: allow(CODE)` comments.

use std::collections::{BTreeMap, HashMap};

use fpp_units_diagnostics::{Code, Diagnostic, FileId, Span};
use fpp_units_parser::Parsed;
use fpp_units_parser::tree::{Allowance, Anchor};

use crate::settings::policy::{self, Level, Policy};

/// For each code, the starts and ends of the stretches of source in which it is allowed.
#[derive(Default)]
pub(super) struct Allowances(HashMap<(FileId, Code), BTreeMap<u32, u32>>);

impl Allowances {
    /// Takes in the comments of a file, and warns of those that can have no effect.
    pub(super) fn add(&mut self, file: &Parsed) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for allowance in &file.tree.allowances {
            let comment = file.expansion.locate(allowance.span);
            let mut warn = |problem: String| {
                let help =
                    "write `! fpp-units: allow(CODE)` after a statement, or on the line before";
                warnings.push(Diagnostic::warning(Code::InvalidAllow, comment, problem).help(help));
            };
            let Some(reach) = reach(allowance, comment, file) else {
                warn("no statement follows this comment".to_owned());
                continue;
            };
            if allowance.codes.is_empty() {
                warn("this comment names no code".to_owned());
            }
            for name in &allowance.codes {
                match policy::allowable(&name.to_ascii_lowercase()) {
                    Ok(code) => {
                        self.0
                            .entry((reach.file, code))
                            .or_default()
                            .insert(reach.start, reach.end);
                    }
                    Err(problem) => warn(problem),
                }
            }
        }
        warnings
    }

    /// Whether a comment or an option drops this diagnostic.
    pub(super) fn excuse(&self, diagnostic: &Diagnostic, policy: &Policy) -> bool {
        let is_wanted = policy.level(diagnostic) == Some(Level::Allow) || self.cover(diagnostic);
        is_wanted && !policy::is_refusal(diagnostic)
    }

    fn cover(&self, diagnostic: &Diagnostic) -> bool {
        let Span { file, start, .. } = diagnostic.span;
        let stretches = self.0.get(&(file, diagnostic.code));
        let last = stretches.and_then(|stretches| stretches.range(..=start).next_back());
        last.is_some_and(|(_, &end)| start < end)
    }
}

/// For a text that is checked apart from the report.
pub(crate) fn drop_allowed(policy: &Policy, file: &Parsed, diagnostics: &mut Vec<Diagnostic>) {
    let mut allowances = Allowances::default();
    allowances.add(file);
    diagnostics.retain(|diagnostic| !allowances.excuse(diagnostic, policy));
}

/// The statement, the comment and any annotation between them.
fn reach(allowance: &Allowance, comment: Span, file: &Parsed) -> Option<Span> {
    let (Anchor::Trailing(statement) | Anchor::Before(statement)) = allowance.anchor else {
        return None;
    };
    let statement = file.expansion.locate(file.tree[statement].span);
    if statement.file != comment.file {
        return Some(statement);
    }
    let (start, end) = (statement.start.min(comment.start), statement.end.max(comment.end));
    Some(Span { start, end, ..statement })
}
