//! The second stage: lines become statements. All that free and fixed form differ in ends here,
//! except that in fixed form a keyword may run into the word after it.

mod cook;
mod directive;
mod include;
mod line;

use cook::Stop;
pub(crate) use cook::{Cooked, Flaw, is_word_byte};
pub(crate) use directive::clause_references;
pub(crate) use include::{IncludeLine, include_lines};
use line::{Line, LineKind, classify};

use crate::expansion::text_start;
use crate::{Form, Options, TextSpan};

/// What lies between the code of two lines of one statement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub span: TextSpan,
    /// The number of blanks that it stands for.
    pub blanks: u32,
}

pub(crate) struct Scanner<'a> {
    text: &'a [u8],
    options: &'a Options,
    next_line: usize,
    /// A line that was looked at, or the rest of one after a semicolon.
    waiting: Option<Line>,
    /// Before this offset, a line behind an OpenMP sentinel is a comment.
    sentinels_from: usize,
    pub gaps: Vec<Gap>,
    /// The comments that may speak to fpp-units, from the comment character to the line's end.
    pub comments: Vec<TextSpan>,
    /// The lines of OpenMP and OpenACC directives, from after the sentinel.
    pub directives: Vec<TextSpan>,
}

/// How a statement was laid out.
pub(crate) struct Layout {
    first: Line,
    end: usize,
    /// Whether any of its lines stands behind an OpenMP sentinel.
    pub has_sentinel: bool,
    /// Where its first line without one starts. After `!$ IF (c) &`, the action is always there.
    unconditional_from: usize,
}

impl Layout {
    /// Whether the code at `offset` is there only with OpenMP.
    pub(crate) fn is_conditional(&self, offset: u32) -> bool {
        (offset as usize) < self.unconditional_from
    }
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(text: &'a [u8], options: &'a Options) -> Self {
        let (gaps, comments, directives) = Default::default();
        let next_line = text_start(text);
        Scanner {
            text,
            options,
            next_line,
            waiting: None,
            sentinels_from: 0,
            gaps,
            comments,
            directives,
        }
    }

    /// Puts the next statement into `cooked`.
    pub(crate) fn statement(&mut self, cooked: &mut Cooked) -> Option<Layout> {
        loop {
            let first = self.waiting.take().or_else(|| self.code_line())?;
            cooked.clear();
            let layout = self.join(first, cooked);
            if !cooked.text.is_empty() {
                return Some(layout);
            }
        }
    }

    /// Goes back to read the last statement's lines as a compiler without OpenMP does.
    pub(crate) fn reread_without_sentinels(&mut self, layout: &Layout) {
        self.sentinels_from = layout.end;
        self.next_line = layout.first.next;
        self.waiting = (!layout.first.conditional).then_some(layout.first);
        let kept = self.gaps.partition_point(|gap| (gap.span.start as usize) < layout.first.start);
        self.gaps.truncate(kept);
    }

    fn join(&mut self, first: Line, cooked: &mut Cooked) -> Layout {
        let mut line = first;
        let mut has_sentinel = first.conditional;
        let mut unconditional_from = if first.conditional { usize::MAX } else { 0 };
        cooked.add_label(self.text, first.label.range());
        let label_length = cooked.text.len();
        loop {
            let stop = cooked.add(self.text, line.start..line.end);
            let Some((code_end, next)) = self.continuation(&line, stop) else { break };
            let blanks = match self.options.form {
                Form::Free => cooked.separate_unless(next.continues),
                Form::Fixed { .. } => cooked.pad(line.padding),
            };
            self.gaps.push(Gap { span: TextSpan::new(code_end..next.start), blanks });
            if !self.text[next.label.range()].trim_ascii().is_empty() {
                cooked.flag(Flaw::LabelOnContinuation);
            }
            has_sentinel |= next.conditional;
            if !next.conditional {
                unconditional_from = unconditional_from.min(next.start);
            }
            line = next;
        }
        cooked.finish(line.padding);
        if first.continues {
            cooked.flag(Flaw::NothingToContinue);
        }
        let has_label_field = first.label.start < first.label.end;
        if has_label_field && cooked.text.get(label_length).is_some_and(u8::is_ascii_digit) {
            cooked.flag(Flaw::LabelOutsideField);
        }
        Layout { first, end: line.next, has_sentinel, unconditional_from }
    }

    /// If the statement goes on after `line`: where its code there ends, and the next line.
    fn continuation(&mut self, line: &Line, stop: Stop) -> Option<(usize, Line)> {
        let code_end = match stop {
            Stop::Semicolon(at) => {
                self.waiting = Some(line.rest_from(at + 1));
                return None;
            }
            Stop::Ampersand(at) => {
                self.note_trailing_comment(at + 1, line);
                return Some((at, self.code_line()?));
            }
            Stop::Comment(at) => at,
            Stop::End => line.end,
        };
        self.note_trailing_comment(code_end, line);
        if self.options.form == Form::Free {
            return None;
        }
        self.waiting = self.code_line();
        self.waiting.take_if(|next| next.continues).map(|next| (code_end, next))
    }

    fn code_line(&mut self) -> Option<Line> {
        while self.next_line < self.text.len() {
            let start = self.next_line;
            let newline = memchr::memchr(b'\n', &self.text[start..]);
            self.next_line = newline.map_or(self.text.len(), |length| start + length + 1);
            match classify(self.text, start..self.next_line, self.options) {
                LineKind::Code(line) => {
                    let is_comment = line.conditional && start < self.sentinels_from;
                    if !is_comment && !include::is_include(self.text, &line, self.options.form) {
                        return Some(line);
                    }
                }
                LineKind::Comment(at) => {
                    self.note_directive(at, self.next_line);
                    self.note_comment(at, self.next_line);
                }
                LineKind::Empty => {}
            }
        }
        None
    }

    fn note_trailing_comment(&mut self, from: usize, line: &Line) {
        let rest = self.text[from..line.next].trim_ascii_start();
        if rest.starts_with(b"!") {
            self.note_comment(line.next - rest.len(), line.next);
        }
    }

    fn note_directive(&mut self, start: usize, end: usize) {
        // Lines can be read twice.
        if let Some(line) = directive::after_sentinel(self.text, start..end, self.options.form)
            && self.directives.last().is_none_or(|last| last.start < line.start)
        {
            self.directives.push(line);
        }
    }

    fn note_comment(&mut self, start: usize, end: usize) {
        let ([b'=' | b'!' | b'<' | b'>', body @ ..] | body) = &self.text[start + 1..end];
        let word = body[line::count_blanks(body)..].first_chunk::<4>();
        let may_speak =
            word.is_some_and(|word| matches!(&word.map(|byte| byte | 0x20), b"unit" | b"fpp-"));
        // Lines can be read twice.
        if may_speak && self.comments.last().is_none_or(|last| (last.start as usize) < start) {
            let length = self.text[start..end].trim_ascii_end().len();
            self.comments.push(TextSpan::new(start..start + length));
        }
    }
}
