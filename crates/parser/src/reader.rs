//! Reads the statements of an expanded text, one after another, into a tree.

use fpp_units_diagnostics::{Code, Diagnostic};

use crate::grammar::{self, Failure, Success, Workspace};
use crate::nesting::Nesting;
use crate::scan::{Cooked, Gap, Layout, Scanner};
use crate::tree::{Anchor, AttributeKind, Statement, StatementKind, StmtId, Tree};
use crate::{Expansion, Options, TextSpan, limits};

#[derive(Default)]
pub(crate) struct Read {
    pub tree: Tree,
    pub gaps: Vec<Gap>,
    pub directives: Vec<TextSpan>,
    pub faults: Vec<Diagnostic>,
    pub has_unit_syntax: bool,
}

struct Reader<'a> {
    expansion: &'a Expansion,
    options: &'a Options,
    scanner: Scanner<'a>,
    cooked: Cooked,
    work: Workspace,
    nesting: Nesting<'a>,
    has_unit_syntax: bool,
}

pub(crate) fn read(expansion: &Expansion, options: &Options) -> Read {
    let mut reader = Reader {
        expansion,
        options,
        scanner: Scanner::new(expansion.text(), options),
        cooked: Cooked::new(options.form, options.backslash),
        work: Workspace::for_text(expansion.text().len()),
        nesting: Nesting::new(expansion),
        has_unit_syntax: false,
    };
    while let Some(layout) = reader.scanner.statement(&mut reader.cooked) {
        if reader.nesting.faults.len() >= limits::FAULTS {
            reader.give_up();
            break;
        }
        reader.statement(&layout);
    }
    reader.finish()
}

impl Reader<'_> {
    fn statement(&mut self, layout: &Layout) {
        let id = StmtId(self.work.tree.statements.len() as u32);
        let (source, place) = (self.expansion.text(), self.nesting.place());
        match self.work.parse(&self.cooked, source, place) {
            Some(Success { closing_name, has_unit_format }) => {
                self.has_unit_syntax |=
                    has_unit_format || has_unit_syntax(&self.work.tree[id].kind);
                self.nesting.add(&self.work.tree, id, closing_name);
            }
            None if self.may_be_comment(layout) => {
                return self.scanner.reread_without_sentinels(layout);
            }
            None => {
                let failure = self.work.explain(&self.cooked, source, place);
                self.unparsed(id, failure);
            }
        }
        for statement in &mut self.work.tree.statements[id.0 as usize..] {
            let start = statement.span.start;
            statement.conditional =
                layout.is_conditional(start) || self.expansion.is_conditionally_included(start);
        }
    }

    /// Text behind `!$` that is not Fortran is a comment without OpenMP, and the compiler's to
    /// report with it. Only where a unit would be lost is it never passed over.
    fn may_be_comment(&self, layout: &Layout) -> bool {
        let declares_unit = || {
            layout.is_conditional(self.cooked.span(0..1).start)
                && grammar::has_double_colon(&self.cooked.text)
                && grammar::resembles_unit_syntax(&self.cooked)
        };
        layout.has_sentinel && !self.options.has_openmp() && !declares_unit()
    }

    fn unparsed(&mut self, id: StmtId, Failure { code, span, reason }: Failure) {
        let message = format!("cannot parse this statement: {reason}");
        self.nesting.faults.push(Diagnostic::error(code, self.expansion.locate(span), message));
        self.has_unit_syntax |= grammar::resembles_unit_syntax(&self.cooked);
        self.work.add_unparsed(&self.cooked);
        self.nesting.add_unparsed(
            &self.work.tree,
            id,
            grammar::resembles_heading(&self.cooked.text),
        );
    }

    fn give_up(&mut self) {
        let span = self.expansion.locate(self.cooked.span(0..self.cooked.text.len()));
        let message = format!("after {} faults, the rest of this file is not read", limits::FAULTS);
        self.nesting.faults.push(Diagnostic::error(Code::LimitExceeded, span, message));
    }

    fn finish(mut self) -> Read {
        let text = self.expansion.text();
        for &comment in &self.scanner.comments {
            let anchor = anchor(&self.work.tree.statements, text, comment);
            grammar::read_comment(&mut self.work, text, comment, anchor);
        }
        let (mut tree, mut gaps) = (self.work.tree, self.scanner.gaps);
        let (program_units, faults) = self.nesting.finish(&tree);
        tree.program_units = program_units;
        tree.statements.shrink_to_fit();
        tree.expressions.shrink_to_fit();
        tree.arguments.shrink_to_fit();
        tree.text.shrink_to_fit();
        gaps.shrink_to_fit();
        let directives = self.scanner.directives;
        Read { tree, gaps, directives, faults, has_unit_syntax: self.has_unit_syntax }
    }
}

fn has_unit_syntax(kind: &StatementKind) -> bool {
    use AttributeKind::{Abstract, Exclude, Unit};
    matches!(kind, StatementKind::UnitDefinitions(_))
        || kind.attributes().iter().any(|it| matches!(it.kind, Unit(_) | Abstract | Exclude(_)))
}

fn anchor(statements: &[Statement], text: &[u8], comment: TextSpan) -> Anchor {
    let next = statements.partition_point(|statement| statement.span.start < comment.start);
    if let Some(previous) = statements[..next].last() {
        let between = text.get(previous.span.end as usize..comment.start as usize);
        if between.is_none_or(|between| memchr::memrchr(b'\n', between).is_none()) {
            // An action ends where the statement that it belongs to does.
            let whole = statements.partition_point(|other| other.span.end < previous.span.end);
            return Anchor::Trailing(StmtId(whole as u32));
        }
    }
    if next < statements.len() { Anchor::Before(StmtId(next as u32)) } else { Anchor::EndOfFile }
}
