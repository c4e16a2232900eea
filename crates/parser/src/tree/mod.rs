//! The syntax tree of one file. Statements and expressions lie in arenas, in source order.

mod annotation;
mod declaration;
mod expression;
mod format;
mod statement;
mod structure;

use std::ops::Index;

pub use annotation::*;
pub use declaration::*;
pub use expression::*;
pub use format::*;
pub use statement::*;
pub use structure::*;

use crate::{Name, TextSpan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    pub span: TextSpan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StmtId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ExprId(pub u32);

/// A statement label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

/// A run of [`Argument`]s: `tree[arguments]` is a slice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Arguments {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// The bytes of a literal: `tree[text]` is a slice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Text {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

#[derive(Debug, Default)]
pub struct Tree {
    pub program_units: Vec<ScopingUnit>,
    pub statements: Vec<Statement>,
    pub annotations: Vec<Annotation>,
    pub allowances: Vec<Allowance>,
    pub(crate) expressions: Vec<Expr>,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) text: Vec<u8>,
}

impl Tree {
    /// Every expression of a statement, at any depth, operands first.
    pub fn expressions_of(&self, statement: StmtId) -> impl Iterator<Item = ExprId> + use<> {
        self[statement].expressions.clone().map(ExprId)
    }
}

impl Index<StmtId> for Tree {
    type Output = Statement;
    fn index(&self, id: StmtId) -> &Statement {
        &self.statements[id.0 as usize]
    }
}

impl Index<ExprId> for Tree {
    type Output = Expr;
    fn index(&self, id: ExprId) -> &Expr {
        &self.expressions[id.0 as usize]
    }
}

impl Index<Arguments> for Tree {
    type Output = [Argument];
    fn index(&self, run: Arguments) -> &[Argument] {
        &self.arguments[run.start as usize..run.end as usize]
    }
}

impl Index<Text> for Tree {
    type Output = [u8];
    fn index(&self, run: Text) -> &[u8] {
        &self.text[run.start as usize..run.end as usize]
    }
}
