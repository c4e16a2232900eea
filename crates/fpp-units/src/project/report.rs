//! The diagnostics of a run, as the user's policy leaves them.

use std::cmp::Reverse;
use std::collections::HashSet;

use fpp_units_checker::Checked;
use fpp_units_diagnostics::{Code, Diagnostic, Format, Severity, Span, render};

use super::Project;
use super::allowances::Allowances;
use crate::settings::policy::Level;
use crate::system::streams;
use crate::{Exit, Result};

pub(crate) struct Report<'a> {
    project: &'a Project,
    /// For each input.
    diagnostics: Vec<Vec<Diagnostic>>,
    allowances: Allowances,
    /// A fault in a file that many include is told once.
    told: HashSet<(Span, Code, String)>,
    not_parsed: usize,
    not_checked: usize,
}

impl<'a> Report<'a> {
    /// A report that holds nothing yet.
    pub(crate) fn new(project: &'a Project) -> Self {
        let diagnostics = vec![Vec::new(); project.files.len()];
        let (allowances, told) = Default::default();
        Report { project, diagnostics, allowances, told, not_parsed: 0, not_checked: 0 }
    }

    pub(crate) fn of(project: &'a Project, checked: &Checked) -> Self {
        let mut report = Report::new(project);
        for (index, (parsed, file)) in project.files.iter().zip(&checked.files).enumerate() {
            let warnings = report.allowances.add(parsed);
            report.add(index, file.diagnostics.iter().cloned().chain(warnings));
            report.not_parsed += file.not_parsed.len();
            report.not_checked += file.not_checked.len();

            let errors: HashSet<_> =
                file.diagnostics.iter().map(|error| (error.span, error.code)).collect();
            let settings = &project.settings;
            let gaps = file.not_parsed.iter().chain(&file.not_checked).filter(|gap| {
                let wanted = settings.verbose || settings.policy.level(gap) == Some(Level::Deny);
                wanted && !errors.contains(&(gap.span, gap.code))
            });
            report.add(index, gaps.cloned());
        }
        report
    }

    /// Adds to the diagnostics of the input at `index`, unless they are allowed.
    pub(crate) fn add(&mut self, index: usize, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for mut diagnostic in diagnostics {
            let policy = &self.project.settings.policy;
            if self.allowances.excuse(&diagnostic, policy) {
                continue;
            }
            if policy.level(&diagnostic) == Some(Level::Deny) && !diagnostic.is_error() {
                diagnostic.severity = Severity::Error;
                diagnostic.notes.push("this is an error because of `--deny`".to_owned());
            }
            if self.told.insert((diagnostic.span, diagnostic.code, diagnostic.message.clone())) {
                self.diagnostics[index].push(diagnostic);
            }
        }
    }

    fn count(&self, severity: Severity) -> usize {
        self.diagnostics
            .iter()
            .flatten()
            .filter(|diagnostic| diagnostic.severity == severity)
            .count()
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    pub(crate) fn exit(&self) -> Exit {
        if self.has_errors() { Exit::SourceErrors } else { Exit::Success }
    }

    /// Prints to the standard error, and only if there is something to say.
    pub(crate) fn print(&self) {
        self.project.end_progress();
        let all = self.diagnostics.iter().flatten();
        let Some(gravest) = all.min_by_key(|diagnostic| Reverse(diagnostic.severity)) else {
            return;
        };
        let format = self.project.settings.format();
        let mut text = self.render(format);
        if let Format::Human { .. } = format {
            text += &format!("For more on a message: fpp-units explain {}\n", gravest.code);
        }
        streams::print_error(&text);
    }

    /// For a command whose product is the report: the formats for programs go to the standard
    /// output, and the totals come last.
    pub(crate) fn print_as_result(&self) -> Result<()> {
        self.project.end_progress();
        match self.project.settings.format() {
            Format::Human { .. } | Format::Short => self.print(),
            format => streams::print(self.render(format))?,
        }
        streams::print_error(&format!(
            "{} files, {} errors, {} warnings, {} statements not parsed, {} places not checked\n",
            self.project.files.len() + self.project.fragments.len(),
            self.count(Severity::Error),
            self.count(Severity::Warning),
            self.not_parsed,
            self.not_checked,
        ));
        Ok(())
    }

    fn render(&self, format: Format) -> String {
        render(&self.diagnostics.concat(), &self.project.sources, format)
    }
}
