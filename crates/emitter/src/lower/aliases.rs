//! Sends references to generics to the aliases that the checker chose.

use std::collections::HashSet;

use fpp_units_checker::facts::{AliasHome, GenericReference};
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{Ended, ExprId, ExprKind, StatementKind, StmtId, Tree};

use super::expressions::{Expressions, parentheses};
use super::generics::{alias_name, alias_operator};
use crate::patch::action_of;

impl Expressions<'_, '_> {
    pub(super) fn reference(&mut self, reference: &GenericReference) {
        let (statement, alias) = (reference.statement, alias_name(&reference.alias));
        self.access.grant(self.emitter, reference, &alias);
        let Some(expr) = reference.expr else { return self.assignment(reference, &alias) };
        let span = self.tree[expr].span;
        let (operator, unary_operand) = match self.tree[expr].kind {
            ExprKind::Unary { operator_span, operand, .. } => (operator_span, Some(operand)),
            ExprKind::Binary { operator_span, .. } => (operator_span, None),
            _ => {
                let name = self.procedure_name(expr);
                return self.emitter.patch.replace(statement, name, alias);
            }
        };
        if let AliasHome::Type { .. } = reference.home {
            // A defined operator binds tighter than any other if unary, and looser if binary.
            if let Some(operand) = unary_operand.filter(|&operand| !self.is_primary(operand)) {
                self.emitter.patch.wrap(statement, self.tree[operand].span, "(", ")");
            }
            let (open, close) = parentheses(self.is_operand(expr));
            self.emitter.patch.replace(
                statement,
                operator,
                format!(" {} ", alias_operator(&reference.alias)),
            );
            self.emitter.patch.wrap(statement, span, open, close);
        } else {
            self.emitter.patch.replace(
                statement,
                operator,
                if unary_operand.is_some() { "" } else { "," },
            );
            self.emitter.patch.wrap(statement, span, format!("{alias}("), ")");
        }
    }

    fn procedure_name(&self, expr: ExprId) -> TextSpan {
        match self.tree[expr].kind {
            ExprKind::Call { name, .. } | ExprKind::Component { name, .. } => name.span,
            ExprKind::Apply { base, .. } => self.procedure_name(base),
            _ => self.tree[expr].span,
        }
    }

    /// A defined assignment passes its right side as if in parentheses.
    fn assignment(&mut self, reference: &GenericReference, alias: &str) {
        let (statement, tree) = (reference.statement, self.tree);
        let StatementKind::Assignment { target, value, operator_span } = tree[statement].kind
        else {
            return;
        };
        if self.masked.get_or_insert_with(|| masked_statements(tree)).contains(&statement) {
            let message =
                "a defined assignment that is chosen by units cannot stand in WHERE or FORALL";
            return self.emitter.patch.refuse(tree[statement].span, message, "write it as a loop");
        }
        let (open, close) = parentheses(self.may_be_variable(value));
        let (before, between) = match reference.home {
            AliasHome::Type { passed: 0 } => ("call ".to_owned(), format!("%{alias}(")),
            AliasHome::Type { .. } => {
                return self.assignment_from_object(statement, target, value, alias);
            }
            _ => (format!("call {alias}("), ",".to_owned()),
        };
        let patch = &mut self.emitter.patch;
        patch.wrap(statement, tree[value].span, open, close);
        patch.replace(statement, operator_span, between);
        patch.wrap(statement, tree[statement].span, before, ")");
    }

    /// The passed object is the right side, which need not be a variable.
    fn assignment_from_object(
        &mut self,
        statement: StmtId,
        target: ExprId,
        value: ExprId,
        alias: &str,
    ) {
        let kind = &self.tree[value].kind;
        if !self.may_be_variable(value) {
            // gfortran 12 crashes on an associate name for the result of a type-bound operator.
            let message = "a type-bound assignment that is chosen by units cannot take its \
                           object from an operation";
            return self.emitter.patch.refuse(
                self.tree[value].span,
                message,
                "assign the object to a variable first",
            );
        }
        let overlaps = root(self.tree, value) == root(self.tree, target);
        let is_separate =
            matches!(kind, ExprKind::Name(_) | ExprKind::Component { .. }) && !overlaps;
        let (open, close) = parentheses(overlaps);
        let [target, value] = [target, value].map(|expr| self.copy(statement, expr));
        let lines = if is_separate {
            vec![format!("call {value}%{alias}({target})")]
        } else {
            let object = self.emitter.names.fresh("fpp_object");
            vec![
                format!("associate ({object} => {open}{value}{close})"),
                format!("  call {object}%{alias}({target})"),
                "end associate".to_owned(),
            ]
        };
        self.emitter.patch.replace_statement(statement, &lines);
    }
}

/// The name that a designator starts with.
fn root(tree: &Tree, expr: ExprId) -> Option<fpp_units_parser::Name> {
    match tree[expr].kind {
        ExprKind::Name(name) => Some(name),
        ExprKind::Call { name, .. } => Some(name.name),
        ExprKind::Apply { base, .. }
        | ExprKind::Component { base, .. }
        | ExprKind::Coindex { base, .. } => root(tree, base),
        _ => None,
    }
}

fn masked_statements(tree: &Tree) -> HashSet<StmtId> {
    let mut masked = HashSet::new();
    let mut depth = 0_u32;
    for (id, statement) in (0..).map(StmtId).zip(&tree.statements) {
        match statement.kind {
            StatementKind::WhereConstruct(_) | StatementKind::ForallConstruct(_) => depth += 1,
            StatementKind::End { what: Ended::Where | Ended::Forall, .. } => {
                depth = depth.saturating_sub(1)
            }
            StatementKind::Where { .. } | StatementKind::Forall { .. } => {
                masked.extend(action_of(tree, id))
            }
            _ if depth > 0 => _ = masked.insert(id),
            _ => {}
        }
    }
    masked
}
