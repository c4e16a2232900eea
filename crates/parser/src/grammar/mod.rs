//! The third stage: the grammar of one statement, in chumsky, over its cooked bytes.
//!
//! There are no tokens, because in fixed form only the grammar can tell where a word ends. No two
//! alternatives start with the same expression, so parsing never takes exponential time.

mod action;
mod attribute;
mod command;
mod comment;
mod construct;
mod declaration;
mod expression;
mod failure;
mod format;
mod heading;
mod literal;
mod lookahead;
mod primary;
mod specification;
mod state;
mod statement;
mod token;
mod transfer;
mod types;

use chumsky::Parser;
use rustc_hash::FxHashSet;

pub(crate) use comment::read_comment;
pub(crate) use failure::Failure;
use failure::Trace;
pub use format::parse_format;
pub(crate) use heading::ending_keyword;
pub(crate) use lookahead::{has_double_colon, resembles_heading, resembles_unit_syntax};
use state::State;
use token::{Rule, rule};

use crate::scan::Cooked;
use crate::tree::{Argument, Designation, Label, Statement, StatementKind, Tree};
use crate::{Name, limits};

/// Where a statement stands, as far as that decides how it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Between program units.
    Outside,
    /// After CONTAINS, between subprograms.
    Subprograms,
    /// Directly within an interface block.
    Interface,
    /// Directly within a scoping unit.
    Specification,
    /// Directly within a BLOCK construct.
    Block,
    Elsewhere,
}

impl Place {
    /// Whether a program unit or a subprogram can start here.
    pub(crate) fn takes_heading(self) -> bool {
        matches!(self, Place::Outside | Place::Subprograms | Place::Interface)
    }
}

/// The tree that is being built, and what one statement leaves for the next.
#[derive(Default)]
pub(crate) struct Workspace {
    pub tree: Tree,
    /// The items of the lists that are still open.
    pending: Vec<Argument>,
    /// Whether DEC's structures have been seen, so that a point may select a field.
    has_records: bool,
    /// Whether a derived type has been defined, or may have come from a module.
    may_have_types: bool,
    defined_operators: FxHashSet<Name>,
}

/// What the tree does not keep of a statement that was parsed.
pub(crate) struct Success {
    /// The name after END, ELSE or CASE.
    pub closing_name: Option<Designation>,
    pub has_unit_format: bool,
}

impl Workspace {
    /// With room for what a text of this size usually holds.
    pub(crate) fn for_text(bytes: usize) -> Workspace {
        let mut work = Workspace::default();
        let bytes = bytes.min(1 << 20);
        work.tree.statements.reserve(bytes / 48);
        work.tree.expressions.reserve(bytes / 12);
        work.tree.arguments.reserve(bytes / 24);
        work.tree.text.reserve(bytes / 32);
        work
    }

    /// Adds a statement to the tree, and after it any statement that is its action.
    pub(crate) fn parse(
        &mut self,
        cooked: &Cooked,
        source: &[u8],
        place: Place,
    ) -> Option<Success> {
        if cooked.flaw.is_some() {
            return None;
        }
        if let success @ Some(_) = self.attempt(cooked, source, place) {
            return success;
        }
        if self.has_records || !self.may_have_types || !cooked.text.contains(&b'.') {
            return None;
        }
        // A point may select a component too, where it can mean nothing else.
        self.has_records = true;
        let success = self.attempt(cooked, source, place);
        self.has_records = false;
        success
    }

    fn attempt(&mut self, cooked: &Cooked, source: &[u8], place: Place) -> Option<Success> {
        let mut state = State::new(self, cooked, source, place);
        run(statement::labelled, &mut state)?;
        Some(Success { closing_name: state.closing_name, has_unit_format: state.has_unit_format })
    }

    /// Why [`Workspace::parse`] failed.
    pub(crate) fn explain(&mut self, cooked: &Cooked, source: &[u8], place: Place) -> Failure {
        match cooked.flaw {
            Some(flaw) => Failure::of_flaw(flaw, cooked.span(0..cooked.text.len())),
            None => {
                self.trace(statement::labelled, cooked, source, place).into_failure(cooked, source)
            }
        }
    }

    /// Adds a statement that does not parse to the tree.
    pub(crate) fn add_unparsed(&mut self, cooked: &Cooked) {
        let text = &cooked.text;
        let digits = lookahead::digit_count(text);
        let label = str::from_utf8(&text[..digits]).ok().and_then(|digits| digits.parse().ok());
        let code = text[digits..].trim_ascii_start().len();
        let start = if code == 0 { 0 } else { text.len() - code };
        let next = self.tree.expressions.len() as u32;
        self.tree.statements.push(Statement {
            kind: StatementKind::NotParsed,
            span: cooked.span(start..text.len()),
            label: label.filter(|number| limits::LABELS.contains(number)).map(Label),
            construct_name: None,
            conditional: false,
            expressions: next..next,
        });
    }

    fn trace<T>(&mut self, whole: Rule<T>, cooked: &Cooked, source: &[u8], place: Place) -> Trace {
        let mut trace = Trace::default();
        let mut state = State::new(self, cooked, source, place);
        state.trace = Some(&mut trace);
        run(whole, &mut state);
        trace
    }
}

/// Applies a rule to all of the cooked text. A failure leaves the tree as it was.
fn run<T>(whole: Rule<T>, state: &mut State) -> Option<T> {
    let tree = &state.work.tree;
    let (statements, expressions) = (tree.statements.len(), tree.expressions.len());
    let (arguments, text) = (tree.arguments.len(), tree.text.len());
    let output = rule(whole).parse_with_state(state.cooked.text.as_slice(), state).into_output();
    if output.is_none() {
        let tree = &mut state.work.tree;
        tree.statements.truncate(statements);
        tree.expressions.truncate(expressions);
        tree.arguments.truncate(arguments);
        tree.text.truncate(text);
    }
    output
}

/// The positions in a fixed-form statement where free form would need a blank.
pub(crate) fn word_breaks(cooked: &Cooked, source: &[u8], kind: &StatementKind) -> Vec<usize> {
    let place = match kind {
        StatementKind::Assignment { .. } => return Vec::new(),
        StatementKind::Module(_) => Place::Outside,
        StatementKind::Procedure(_) => Place::Interface,
        StatementKind::Type(_) => Place::Specification,
        StatementKind::Function(_)
        | StatementKind::Subroutine(_)
        | StatementKind::SeparateProcedure(_) => Place::Subprograms,
        _ => Place::Elsewhere,
    };
    let mut work = Workspace { has_records: true, ..Workspace::default() };
    work.trace(statement::unlabelled, cooked, source, place).breaks
}
