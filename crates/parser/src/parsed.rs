//! What parsing a file yields.

use std::sync::Arc;

use fpp_units_diagnostics::{Diagnostic, SourceFile};

use crate::expansion::{Expanded, expand};
use crate::scan::{Cooked, Gap, clause_references};
use crate::tree::{Designation, Ident, StatementKind, StmtId, Tree};
use crate::{Expansion, Form, Includes, Options, TextSpan, grammar, reader};

#[derive(Debug)]
#[non_exhaustive]
pub struct Parsed {
    pub expansion: Expansion,
    pub form: Form,
    pub cpp: bool,
    pub tree: Tree,
    /// Whether any statement has unit syntax, or is not parsed and looks as if it had. Comment
    /// annotations and unit functions do not count.
    pub has_unit_syntax: bool,
    /// One error for each statement that was not parsed and for each fault of nesting, of cpp
    /// or of INCLUDE. The checker decides whether they matter.
    pub faults: Vec<Diagnostic>,
    /// One error for each macro that compilers predefine, that the file tests or expands and
    /// that nothing settles. They matter only if the file has to change.
    pub unsettled_macros: Vec<Diagnostic>,
    /// What lies between the lines of continued statements, in order.
    gaps: Vec<Gap>,
    /// The lines of OpenMP and OpenACC directives, in order.
    directives: Vec<TextSpan>,
    backslash: bool,
}

pub fn parse(source: Arc<SourceFile>, options: &Options, includes: &dyn Includes) -> Parsed {
    let Expanded { expansion, mut faults, unsettled_macros, is_text } =
        expand(source, options, includes);
    let read = if is_text { reader::read(&expansion, options) } else { reader::Read::default() };
    faults.extend(read.faults);
    Parsed {
        expansion,
        form: options.form,
        cpp: options.cpp,
        tree: read.tree,
        has_unit_syntax: read.has_unit_syntax,
        faults,
        unsettled_macros,
        gaps: read.gaps,
        directives: read.directives,
        backslash: options.backslash,
    }
}

impl Parsed {
    /// A name in the letter case that it was written in, or in lower case if its span holds
    /// something else.
    pub fn spelling(&self, ident: Ident) -> String {
        let written = self.joined(ident.span).into_iter().filter(u8::is_ascii_graphic);
        let (written, name) = (String::from_iter(written.map(char::from)), ident.name.as_str());
        if written.eq_ignore_ascii_case(name) { written } else { name.to_owned() }
    }

    /// The parts of a statement that are code, in order: without its label, sentinels,
    /// continuation marks, comments, ignored columns and line ends.
    pub fn code_spans(&self, statement: StmtId) -> Vec<TextSpan> {
        let pieces = self.pieces(self.tree[statement].span);
        pieces.map(|(piece, _)| piece).filter(|piece| piece.start < piece.end).collect()
    }

    /// The code within `span` of a statement, joined into one line that means the same in free
    /// form.
    pub fn code(&self, statement: StmtId, span: TextSpan) -> Vec<u8> {
        let statement = &self.tree[statement];
        let start = span.start.clamp(statement.span.start, statement.span.end);
        let span = TextSpan { start, end: span.end.clamp(start, statement.span.end) };
        if self.form == Form::Free || matches!(statement.kind, StatementKind::NotParsed) {
            return self.joined(span);
        }
        // Only the grammar knows where the words of fixed form end, so parse the statement again.
        let line = self.joined(statement.span);
        let skipped = self.joined(TextSpan { start: statement.span.start, end: start }).len();
        let wanted = TextSpan::new(skipped..skipped + self.joined(span).len());
        let cooked = Cooked::of_line(&line, self.form, self.backslash);
        let breaks = grammar::word_breaks(&cooked, &line, &statement.kind);
        cooked.written(&line, cooked.positions(wanted), &breaks)
    }

    /// Whether the file has a line of OpenMP or OpenACC directives.
    pub fn has_directives(&self) -> bool {
        !self.directives.is_empty()
    }

    /// What is referenced as an array or function, or is a defined operator, in the clauses of the
    /// OpenMP and OpenACC directives that stand directly before a statement.
    pub fn directive_references(&self, statement: StmtId) -> Vec<Designation> {
        let count_before = |id: StmtId| {
            self.directives.partition_point(|line| line.start < self.tree[id].span.start)
        };
        let first = statement.0.checked_sub(1).map_or(0, |id| count_before(StmtId(id)));
        match self.directives.get(first..count_before(statement)) {
            None | Some([]) => Vec::new(),
            Some(lines) => clause_references(self.expansion.text(), lines, self.form),
        }
    }

    fn joined(&self, span: TextSpan) -> Vec<u8> {
        let mut code = Vec::new();
        for (piece, blanks) in self.pieces(span) {
            code.extend_from_slice(&self.expansion.text()[piece.range()]);
            code.resize(code.len() + blanks as usize, b' ');
        }
        code
    }

    /// The code in `span` line by line, each with the number of blanks that stand for its line end.
    fn pieces(&self, span: TextSpan) -> impl Iterator<Item = (TextSpan, u32)> {
        let first = self.gaps.partition_point(|gap| gap.span.end <= span.start);
        let gaps = self.gaps[first..].iter().take_while(move |gap| gap.span.start < span.end);
        let last = Gap { span: TextSpan { start: span.end, end: span.end }, blanks: 0 };
        gaps.copied().chain([last]).scan(span.start, move |start, gap| {
            let piece = TextSpan { start: *start, end: gap.span.start.max(*start) };
            *start = gap.span.end.min(span.end);
            Some((piece, gap.blanks))
        })
    }
}
