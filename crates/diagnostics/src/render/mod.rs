//! Diagnostics as text, for people and for programs.

mod excerpt;
mod human;
mod json;
mod lines;
mod region;
mod sarif;

use crate::{Diagnostic, Sources};
use region::Region;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// With the source lines and their labels.
    Human { colour: bool },
    /// `FILE:LINE:COL: error: TEXT [CODE]`
    Short,
    /// One JSON object a line.
    Json,
    /// One SARIF 2.1.0 log, even when there is nothing to report.
    Sarif,
    /// Workflow commands of GitHub Actions.
    Github,
}

/// Renders diagnostics in the order given.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources, format: Format) -> String {
    let each = |line: &dyn Fn(&Diagnostic) -> String| -> String {
        diagnostics.iter().map(|diagnostic| line(diagnostic) + "\n").collect()
    };
    match format {
        Format::Human { colour } => each(&|diagnostic| human::report(diagnostic, sources, colour)),
        Format::Short => each(&|diagnostic| lines::short(diagnostic, sources)),
        Format::Json => each(&|diagnostic| json::object(diagnostic, sources).to_string()),
        Format::Sarif => format!("{:#}\n", sarif::log(diagnostics, sources)),
        Format::Github => each(&|diagnostic| lines::github(diagnostic, sources)),
    }
}

/// Keeps users' text from ending a line or steering a terminal.
fn printable(text: &str) -> String {
    text.chars().map(printable_char).collect()
}

fn printable_char(character: char) -> char {
    match character {
        '\t' => '\t',
        '\n' | '\r' | '\x0B' | '\x0C' | '\u{85}' | '\u{2028}' | '\u{2029}' => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}

/// The message, then its notes and help on lines of their own.
fn full_message(diagnostic: &Diagnostic) -> String {
    let notes = diagnostic.notes.iter().map(|note| format!("\nnote: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}"));
    std::iter::once(diagnostic.message.clone()).chain(notes).chain(help).collect()
}
