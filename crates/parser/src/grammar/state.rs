//! What the rules share while they parse one statement.

use std::ops::Range;

use chumsky::input::{Checkpoint, Cursor};
use chumsky::inspector::Inspector;

use super::failure::Trace;
use super::{Place, Workspace, lookahead};
use crate::TextSpan;
use crate::scan::Cooked;
use crate::tree::{Argument, Arguments, Designation, Expr, ExprId, ExprKind, Text, Tree};

/// Which kind of expression is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Fortran,
    /// The right side of a UNIT definition: factors may be juxtaposed.
    Definition,
    /// Within `UNIT(...)`: a blank before a parenthesis juxtaposes too.
    Unit,
    /// As `Unit`, and a quote starts a polymorphic unit.
    Annotation,
}

pub(super) struct State<'s> {
    pub work: &'s mut Workspace,
    pub cooked: &'s Cooked,
    /// The text that was cooked.
    pub source: &'s [u8],
    pub place: Place,
    pub notation: Notation,
    /// How deeply the current expression is nested.
    pub depth: u32,
    /// The deepest level that the current designator reaches.
    pub deepest: u32,
    /// The name after END, ELSE or CASE.
    pub closing_name: Option<Designation>,
    pub has_unit_format: bool,
    /// Kept only when a statement is parsed a second time.
    pub trace: Option<&'s mut Trace>,
    /// Found at most once, since looking ahead at each level of a nest would be slow.
    groups_before_double_colon: Option<Vec<usize>>,
}

impl<'s> State<'s> {
    pub(super) fn new(
        work: &'s mut Workspace,
        cooked: &'s Cooked,
        source: &'s [u8],
        place: Place,
    ) -> Self {
        State {
            work,
            cooked,
            source,
            place,
            notation: Notation::Fortran,
            depth: 0,
            deepest: 0,
            closing_name: None,
            has_unit_format: false,
            trace: None,
            groups_before_double_colon: None,
        }
    }

    #[inline]
    pub(super) fn span(&self, range: Range<usize>) -> TextSpan {
        self.cooked.span(range)
    }

    #[inline]
    pub(super) fn add(&mut self, kind: ExprKind, span: TextSpan) -> ExprId {
        let expressions = &mut self.work.tree.expressions;
        expressions.push(Expr { kind, span });
        ExprId(expressions.len() as u32 - 1)
    }

    #[inline]
    pub(super) fn expression(&self, id: ExprId) -> &Expr {
        &self.work.tree[id]
    }

    pub(super) fn tree(&self) -> &Tree {
        &self.work.tree
    }

    /// Whether `::` follows the group that the parenthesis at `open` starts.
    pub(super) fn precedes_double_colon(&mut self, open: usize) -> bool {
        let find = || lookahead::groups_before_double_colon(&self.cooked.text);
        self.groups_before_double_colon.get_or_insert_with(find).binary_search(&open).is_ok()
    }

    pub(super) fn add_text(&mut self, bytes: &[u8]) -> Text {
        let text = &mut self.work.tree.text;
        let start = text.len() as u32;
        text.extend_from_slice(bytes);
        Text { start, end: text.len() as u32 }
    }

    pub(super) fn add_arguments(&mut self, items: &[Argument]) -> Arguments {
        let arguments = &mut self.work.tree.arguments;
        let start = arguments.len() as u32;
        arguments.extend_from_slice(items);
        Arguments { start, end: arguments.len() as u32 }
    }

    /// Makes one run of the pending items from `first` on.
    #[inline]
    pub(super) fn close_list(&mut self, first: usize) -> Arguments {
        let Workspace { tree, pending, .. } = &mut *self.work;
        let start = tree.arguments.len() as u32;
        tree.arguments.extend(pending.drain(first..));
        Arguments { start, end: tree.arguments.len() as u32 }
    }
}

/// Backtracking takes the expressions of a failed alternative out of the arena again.
impl<'s> Inspector<'s, &'s [u8]> for State<'s> {
    type Checkpoint = usize;

    #[inline]
    fn on_token(&mut self, _: &u8) {}

    #[inline]
    fn on_save<'p>(&self, _: &Cursor<'s, 'p, &'s [u8]>) -> usize {
        self.work.tree.expressions.len()
    }

    #[inline]
    fn on_rewind<'p>(&mut self, checkpoint: &Checkpoint<'s, 'p, &'s [u8], usize>) {
        if self.work.tree.expressions.len() > *checkpoint.inspector() {
            self.work.tree.expressions.truncate(*checkpoint.inspector());
        }
    }
}
