//! Writes an edited logical line.
//!
//! A *row* is what one physical line holds of one run of statements: a line has several if an edit
//! starts new statements on it, and none if its code is all gone. Continuation marks are set
//! afresh from the rows that are left.

use std::ops::Range;

use super::splice::Body;
use super::{
    Change, Changes, FIXED_MARGIN, Layout, Line, Literals, Spacing, Splice, Writer, indentation,
    is_blank,
};

#[derive(Debug)]
pub(crate) struct EditedLine<'a> {
    pub line: Line<'a>,
    /// In order; their ranges index the line's bytes.
    pub splices: Vec<Splice<'a>>,
    /// Its fixed-form label field is to be cleared.
    pub loses_label: bool,
    /// The columns that expanding its macros will add.
    pub macro_growth: usize,
    /// Its length before its macros were expanded, if it may have had any.
    pub written_length: Option<usize>,
}

impl<'a> EditedLine<'a> {
    pub(super) fn new(line: &Line<'a>) -> EditedLine<'a> {
        EditedLine {
            line: line.clone(),
            splices: Vec::new(),
            loses_label: false,
            macro_growth: 0,
            written_length: None,
        }
    }

    fn is_edited(&self) -> bool {
        !self.splices.is_empty() || self.loses_label
    }
}

/// New lines around a logical line. Each statement says whether it is conditional.
#[derive(Debug, Default)]
pub(super) struct Neighbours<'a> {
    pub comments: Vec<&'a [u8]>,
    pub before: Vec<(&'a [u8], bool)>,
    pub after: Vec<(&'a [u8], bool)>,
}

#[derive(Debug)]
struct Row {
    line: usize,
    /// A range of the line's body.
    text: Range<usize>,
    starts_statement: bool,
    is_continued: bool,
    /// Code between it and the row before has gone, and may have kept two words apart.
    follows_gap: bool,
    is_empty: bool,
}

pub(super) struct Rows<'a> {
    lines: Vec<(EditedLine<'a>, Body)>,
    rows: Vec<Row>,
    layout: Layout,
    spacing: Spacing,
}

impl<'a> Rows<'a> {
    pub(super) fn new(lines: Vec<EditedLine<'a>>, layout: Layout, spacing: Spacing) -> Rows<'a> {
        let mut rows =
            Rows { lines: Vec::with_capacity(lines.len()), rows: Vec::new(), layout, spacing };
        let (mut starts_statement, mut follows_gap) = (true, false);
        for (index, edited) in lines.into_iter().enumerate() {
            let mut body = rows.body(&edited);
            let has_label = !layout.is_free()
                && !edited.loses_label
                && !is_blank(&edited.line.bytes[edited.line.label_field()]);
            let mut start = 0;
            for text in body.text.split_mut(|&byte| byte == b'\n') {
                starts_statement |= start > 0;
                if starts_statement {
                    let leading = text
                        .iter_mut()
                        .take_while(|byte| byte.is_ascii_whitespace() || **byte == b';');
                    leading.filter(|byte| **byte == b';').for_each(|semicolon| *semicolon = b' ');
                }
                let is_empty = is_blank(text) && !(start == 0 && has_label);
                // An unedited line of blanks may be the middle of a literal.
                let stays = !(is_empty && (edited.is_edited() || starts_statement || follows_gap));
                if starts_statement {
                    rows.drop_empty_end();
                }
                if stays {
                    if let Some(previous) = rows.rows.last_mut() {
                        previous.is_continued = !starts_statement;
                    }
                    let text = start..start + text.len();
                    rows.rows.push(Row {
                        line: index,
                        text,
                        starts_statement,
                        is_continued: false,
                        follows_gap,
                        is_empty,
                    });
                    starts_statement = false;
                }
                follows_gap = !stays;
                start += text.len() + 1;
            }
            rows.lines.push((edited, body));
        }
        rows.drop_empty_end();
        rows
    }

    /// In free form a continuation mark may not stand alone on the last line of a statement.
    fn drop_empty_end(&mut self) {
        while self.rows.pop_if(|row| row.is_empty && self.layout.is_free()).is_some() {}
        if let Some(last) = self.rows.last_mut() {
            last.is_continued = false;
        }
    }

    /// Whether the statement starts and ends where it did, or else on lines that every build sees.
    pub(super) fn respect_sentinels(&self) -> bool {
        let is_sound = |row: Option<&Row>, original: usize| {
            row.is_none_or(|row| {
                row.line == original || !self.lines[row.line].0.line.is_conditional()
            })
        };
        is_sound(self.rows.first(), 0) && is_sound(self.rows.last(), self.lines.len() - 1)
    }

    /// Gives the number of continuation lines that it now has.
    pub(super) fn write(&self, neighbours: &Neighbours, changes: &mut Changes) -> usize {
        let mut continuations = self.rows.iter().filter(|row| !row.starts_statement).count();
        let mut later_rows = self.rows.as_slice();
        for (index, (edited, body)) in self.lines.iter().enumerate() {
            let rows;
            (rows, later_rows) =
                later_rows.split_at(later_rows.partition_point(|row| row.line <= index));
            let (line, start) = (&edited.line, changes.text.len());
            let ending: &[u8] = match line.ending {
                b"\r\n" => b"\r\n",
                b"\n" => b"\n",
                _ => self.layout.ending,
            };
            let layout = Layout { ending, ..self.layout };
            let mut writer = Writer {
                indent: self.lines[0].0.line.indentation(),
                ..Writer::new(&mut changes.text, layout)
            };
            if index == 0 {
                neighbours.comments.iter().for_each(|comment| writer.comment(comment));
                write_statements(&mut writer, &neighbours.before);
            }
            (writer.sentinel, writer.layout.limit) = (line.sentinel(), self.limit(edited));
            writer.continuations = 0;
            let is_there = self.write_line(&mut writer, edited, body, rows);
            continuations += writer.continuations;
            let has_followers = index + 1 == self.lines.len() && !neighbours.after.is_empty();
            if is_there {
                writer.out.extend_from_slice(if has_followers { ending } else { line.ending });
            }
            if has_followers {
                (writer.layout, writer.column) = (layout, 0);
                write_statements(&mut writer, &neighbours.after);
            }
            if changes.text[start..].strip_suffix(line.ending) == Some(line.bytes) {
                changes.text.truncate(start);
            } else {
                changes
                    .lines
                    .push(Change { old: line.place.clone(), new: start..changes.text.len() });
            }
        }
        continuations
    }

    /// Columns are given up before a line is continued.
    fn body(&self, edited: &EditedLine) -> Body {
        let body = Body::new(&edited.line, &edited.splices, self.spacing);
        let width = self.margin(&edited.line)
            + body.text.trim_ascii_end().len()
            + usize::from(edited.line.is_continued);
        if self.spacing == Spacing::KeepColumns && width > self.limit(edited) {
            return Body::new(&edited.line, &edited.splices, Spacing::CloseUp);
        }
        body
    }

    /// The columns before the body.
    fn margin(&self, line: &Line) -> usize {
        if self.layout.is_free() { line.body.start } else { FIXED_MARGIN }
    }

    /// A free-form line that was written too long shows that the compiler takes that length.
    fn limit(&self, edited: &EditedLine) -> usize {
        let length = edited.line.bytes[..edited.line.tail].trim_ascii_end().len();
        let length = edited.written_length.map_or(length, |written| written.min(length));
        let limit = self.layout.limit.saturating_sub(edited.macro_growth).max(2 * FIXED_MARGIN);
        if self.layout.is_free() { limit.max(length) } else { limit }
    }

    /// Writes all but the line end. Gives false if the line is to go altogether.
    fn write_line(
        &self,
        writer: &mut Writer,
        edited: &EditedLine,
        body: &Body,
        rows: &[Row],
    ) -> bool {
        let line = &edited.line;
        if matches!(rows, [row] if !edited.is_edited() && self.has_same_marks(line, row)) {
            writer.write(line.bytes);
            return true;
        }
        for (index, row) in rows.iter().enumerate() {
            if index > 0 {
                writer.end_line();
            }
            self.write_row(writer, edited, body, row);
        }
        let tail = &line.bytes[line.tail..];
        if rows.is_empty()
            && !line.has_comment
            && (is_blank(tail) || self.spacing == Spacing::CloseUp)
        {
            return self.spacing == Spacing::KeepColumns;
        }
        let column = self.margin(line) + line.tail - line.body.start;
        if line.has_comment {
            self.write_comment(writer, line, column);
        } else if !tail.is_empty() {
            writer.pad_to(self.layout.limit.min(column));
            writer.write(tail);
        }
        true
    }

    fn has_same_marks(&self, line: &Line, row: &Row) -> bool {
        let has_same_end = !self.layout.is_free() || row.is_continued == line.is_continued;
        has_same_end && !row.follows_gap && row.starts_statement == (row.line == 0)
    }

    fn write_row(&self, writer: &mut Writer, edited: &EditedLine, body: &Body, row: &Row) {
        let line = &edited.line;
        let mut text = &body.text[row.text.clone()];
        let mut known_from = 0;
        if row.text.start > 0 {
            text = writer.start_statement(text);
        } else {
            let width =
                self.margin(line) + text.trim_ascii_end().len() + usize::from(row.is_continued);
            let overflows = width > writer.layout.limit;
            self.write_margin(writer, edited, row, overflows);
            if line.mark.is_some() {
                known_from = body.first_edit;
            } else if overflows {
                text = &text[indentation(text).len().saturating_sub(writer.layout.limit / 2)..];
            }
        }
        if self.layout.is_free() {
            let keeps_blanks = row.is_continued && (line.is_continued || !edited.is_edited());
            writer.fill(
                if keeps_blanks { text } else { text.trim_ascii_end() },
                known_from,
                row.is_continued,
            );
            if row.is_continued {
                writer.write(b"&");
            }
            return;
        }
        let untouched =
            if row.text.end == body.text.len() { body.untouched_end.min(text.len()) } else { 0 };
        let (edited_part, end) = text.split_at(text.len() - untouched);
        if !edited.is_edited() {
            writer.write(text);
        } else if line.has_comment || !Literals::after(end).is_inside() {
            writer.fill(text.trim_ascii_end(), known_from, false);
        } else {
            // A literal that runs to the end of the line is padded to it, so it must keep its
            // column.
            let column = FIXED_MARGIN + line.body.len() - end.len();
            writer.fill(edited_part, known_from, false);
            if writer.column > column {
                writer.continue_line(0);
            }
            writer.pad_to(column);
            writer.write(end);
        }
    }

    fn write_margin(&self, writer: &mut Writer, edited: &EditedLine, row: &Row, overflows: bool) {
        let line = &edited.line;
        let mut margin = line.bytes[..line.body.start].to_vec();
        if edited.loses_label {
            margin[line.label_field()]
                .iter_mut()
                .filter(|byte| byte.is_ascii_digit())
                .for_each(|digit| *digit = b' ');
        }
        match line.mark {
            Some(mark) if self.layout.is_free() && (row.starts_statement || row.follows_gap) => {
                margin[mark] = b' '
            }
            Some(mark) if row.starts_statement => {
                margin.truncate(mark);
                if !margin.ends_with(b"\t") {
                    margin.resize(FIXED_MARGIN, b' ');
                }
            }
            _ => {}
        }
        if overflows && self.layout.is_free() && margin.len() > writer.layout.limit / 2 {
            margin = super::squeezed(&margin[line.sentinel.start..]);
        }
        writer.write(&margin);
        if !self.layout.is_free() {
            writer.column = FIXED_MARGIN;
        }
    }

    /// A comment keeps its column if it can, and moves to the next line if it no longer fits.
    fn write_comment(&self, writer: &mut Writer, line: &Line, mut column: usize) {
        let comment = &line.bytes[line.tail..];
        let limit = writer.layout.limit;
        let last_column =
            if column + comment.len() <= limit { limit - comment.len() } else { limit - 1 };
        if writer.column > last_column.max(column) {
            writer.end_line();
        }
        if writer.column == 0 && self.spacing == Spacing::CloseUp {
            column = self.margin(line) + line.indentation().len();
        }
        let is_alone = writer.column == 0;
        writer.pad_to(if is_alone {
            column
        } else {
            column.max((writer.column + 1).min(last_column))
        });
        // Alone on a line, `!$` or `!dir$` would be a directive.
        let word = comment[1..].iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let is_directive = is_alone && comment.get(1 + word) == Some(&b'$');
        writer.write(if is_directive { b"! " } else { b"!" });
        writer.write(&comment[1..]);
    }
}

fn write_statements(writer: &mut Writer, statements: &[(&[u8], bool)]) {
    for &(text, conditional) in statements {
        writer.sentinel = if conditional { b"!$" } else { b"" };
        writer.statement(text);
    }
}
