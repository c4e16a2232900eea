//! The long form, drawn by ariadne.

use std::convert::Infallible;
use std::fmt;

use ariadne::{Cache, Color, Config, Fmt, Label, Report, ReportKind, Source};

use super::excerpt::Excerpt;
use super::printable;
use crate::{Diagnostic, Severity, Sources};

const LABEL_COLOURS: [Color; 4] = [Color::Cyan, Color::Magenta, Color::Green, Color::Blue];
const FRAME_COLOUR: Color = Color::Fixed(246);

pub(super) fn report(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let severity_colour = match diagnostic.severity {
        Severity::Error => Color::Red,
        Severity::Warning => Color::Yellow,
        Severity::Note => Color::Cyan,
    };
    let title = format!("{}[{}]:", diagnostic.severity.name(), diagnostic.code);
    let title = title.fg(colour.then_some(severity_colour));
    let excerpt = Excerpt::of(diagnostic, sources);
    let drawing = draw(diagnostic, &excerpt, colour);
    format!("{title} {}\n{}", printable(&diagnostic.message), reframe(&drawing, &excerpt, colour))
}

fn draw(diagnostic: &Diagnostic, excerpt: &Excerpt<'_>, colour: bool) -> String {
    let labels = excerpt.marks.iter().zip(LABEL_COLOURS.iter().cycle()).map(|(mark, &colour)| {
        Label::new((mark.heading, mark.characters.clone()))
            .with_message(printable(mark.text))
            .with_color(colour)
            .with_order(mark.row as i32)
    });
    let mut report = Report::build(ReportKind::Error, (0, 0..0))
        .with_config(Config::new().with_color(colour))
        .with_labels(labels);
    report.with_notes(diagnostic.notes.iter().map(|note| printable(note)));
    report.with_helps(diagnostic.help.as_deref().map(printable));
    let mut drawing = Vec::new();
    // Writing to memory cannot fail.
    let _ = report.finish().write(Rows(Source::from(excerpt.text.as_str())), &mut drawing);
    String::from_utf8_lossy(&drawing).into_owned()
}

/// Replaces the left margin and the headings, which ariadne can only number by the excerpt's rows.
fn reframe(drawing: &str, excerpt: &Excerpt<'_>, colour: bool) -> String {
    let width = excerpt.line_numbers.iter().max().map_or(1, |line| line.to_string().len());
    let frame = |text: String| text.fg(colour.then_some(FRAME_COLOUR)).to_string();
    let mut headings = excerpt.headings.iter();
    let mut framed = String::new();
    for line in drawing.lines().skip(1) {
        let Some(at) = line.find(['╭', '├', '│', '╯']) else { continue };
        let (margin, edge_and_body) = line.split_at(at);
        let (edge, body) = edge_and_body.split_at('│'.len_utf8());
        let line = match edge {
            "╯" => frame(format!("{}╯", "─".repeat(width + 2))),
            "│" => {
                let number = row_in(margin).and_then(|row| excerpt.line_numbers.get(row));
                let number = number.map(u32::to_string).unwrap_or_default();
                frame(format!(" {number:>width$} │")) + body.trim_end()
            }
            _ => {
                let heading = headings.next().map(ToString::to_string).unwrap_or_default();
                let open = frame(format!(" {:width$} {edge}─[", ""));
                format!("{open} {heading} {}", frame("]".into()))
            }
        };
        framed.extend([line.as_str(), "\n"]);
    }
    framed
}

/// The row that a margin numbers. The `m` is the end of a colour code.
fn row_in(margin: &str) -> Option<usize> {
    margin.rsplit('m').next()?.trim().parse::<usize>().ok()?.checked_sub(1)
}

/// Gives the same rows to each heading.
struct Rows<'a>(Source<&'a str>);

impl<'a> Cache<usize> for Rows<'a> {
    type Storage = &'a str;

    fn fetch(&mut self, _: &usize) -> Result<&Source<&'a str>, impl fmt::Debug> {
        Ok::<_, Infallible>(&self.0)
    }

    fn display<'b>(&self, heading: &'b usize) -> Option<impl fmt::Display + 'b> {
        Some(heading)
    }
}
