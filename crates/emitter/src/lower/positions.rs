//! What stands around an expression that is to be lowered, and so what may take its place.

use std::collections::HashMap;
use std::iter::successors;

use fpp_units_parser::tree::{
    Arguments, ExprId, ExprKind, Initializer, StatementKind, StmtId, Tree,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Position {
    /// Beside an operator, so that it has to be a primary.
    Operand,
    /// Before a subscript or a component, which Fortran allows no function reference.
    Base,
    /// In a `/.../` list, where `*` repeats and `/` ends.
    DataValue,
    /// The innermost function of an ASSOCIATE selector that is just functions and parentheses.
    Selector,
}

/// Any expression may stand in a position that is not listed.
#[derive(Debug, Default)]
pub(super) struct Positions(HashMap<ExprId, Position>);

impl Positions {
    pub(super) fn of(&self, expr: ExprId) -> Option<Position> {
        self.0.get(&expr).copied()
    }

    pub(super) fn add_operand(&mut self, expr: ExprId) {
        self.0.entry(expr).or_insert(Position::Operand);
    }

    /// Notes those expressions of a statement that `is_lowered` picks.
    pub(super) fn add(&mut self, tree: &Tree, id: StmtId, is_lowered: impl Fn(ExprId) -> bool) {
        let mut note = |expr: ExprId, position| {
            if is_lowered(expr) {
                self.0.insert(expr, position);
            }
        };
        for expr in tree.expressions_of(id) {
            match tree[expr].kind {
                ExprKind::Unary { operand, .. } => note(operand, Position::Operand),
                ExprKind::Binary { left, right, .. } => {
                    note(left, Position::Operand);
                    note(right, Position::Operand);
                }
                ExprKind::Apply { base, .. }
                | ExprKind::Component { base, .. }
                | ExprKind::Coindex { base, .. } => note(base, Position::Base),
                _ => {}
            }
        }
        for item in data_lists(&tree[id].kind).into_iter().flat_map(|list| &tree[list]) {
            let inner = |&expr: &ExprId| match tree[expr].kind {
                ExprKind::Repeat { value, .. } => Some(value),
                ExprKind::Unary { operand, .. } => Some(operand),
                ExprKind::Call { arguments, .. } if is_lowered(expr) => {
                    Some(tree[arguments].first()?.value)
                }
                _ => None,
            };
            for expr in successors(Some(item.value), inner) {
                note(expr, Position::DataValue);
            }
        }
    }

    /// `argument_of` gives the argument of each function of the statement that may vanish.
    pub(super) fn add_selectors(
        &mut self,
        tree: &Tree,
        id: StmtId,
        argument_of: impl Fn(ExprId) -> Option<ExprId>,
    ) {
        let StatementKind::Associate(associations) = &tree[id].kind else { return };
        let inner = |&expr: &ExprId| match tree[expr].kind {
            ExprKind::Parenthesized(inner) => Some(inner),
            _ => argument_of(expr),
        };
        for association in associations {
            let nested = successors(Some(association.selector), inner);
            let innermost = nested.filter(|&expr| argument_of(expr).is_some()).last();
            self.0.extend(innermost.map(|function| (function, Position::Selector)));
        }
    }
}

fn data_lists(statement: &StatementKind) -> Vec<Arguments> {
    match statement {
        StatementKind::Data(sets) => sets.iter().map(|set| set.values).collect(),
        StatementKind::Declaration(declaration) => {
            let lists = declaration.entities.iter().filter_map(|entity| match entity.initializer {
                Some(Initializer::Data(values)) => Some(values),
                _ => None,
            });
            lists.collect()
        }
        _ => Vec::new(),
    }
}

/// Whether `expr` has a form that a `/.../` list takes.
pub(super) fn is_data_constant(tree: &Tree, expr: ExprId) -> bool {
    match tree[expr].kind {
        ExprKind::Unary { operand, .. } => {
            !matches!(tree[operand].kind, ExprKind::Unary { .. }) && is_data_constant(tree, operand)
        }
        ExprKind::Binary { .. } | ExprKind::Parenthesized(_) | ExprKind::Array { .. } => false,
        _ => true,
    }
}
