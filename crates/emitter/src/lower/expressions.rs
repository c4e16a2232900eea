//! Lowers unit functions, RATIONAL_POWER and references to generics, inner ones first.

use std::collections::{HashMap, HashSet};

use fpp_units_algebra::Conversion;
use fpp_units_checker::facts::{GenericReference, Kind, Lowering, RationalPower, UnitFunction};
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{ExprId, ExprKind, StmtId, Tree};

use super::access::Access;
use super::conversion::Formula;
use super::support::Support;
use crate::Emitter;

/// The most text that is written out a second time. Nested copies grow exponentially.
const MAX_COPY: usize = 20_000;

pub(crate) fn expressions<'a>(emitter: &mut Emitter<'a>, lowering: &'a Lowering) {
    let steps = steps(lowering);
    if steps.is_empty() {
        return;
    }
    let tree = &emitter.file.tree;
    let operands = operands(tree, &steps);
    let mut lower = Expressions {
        emitter,
        tree,
        operands,
        support: Support::default(),
        formulas: HashMap::new(),
        masked: None,
        access: Access::default(),
    };
    for (_, _, step) in steps {
        match step {
            Step::UnitFunction(function) => lower.unit_function(function),
            Step::Power(power) => lower.rational_power(power),
            Step::Reference(reference) => lower.reference(reference),
        }
    }
    lower.support.finish(lower.emitter);
}

enum Step<'a> {
    UnitFunction(&'a UnitFunction),
    Power(&'a RationalPower),
    Reference(&'a GenericReference),
}

/// An operand comes before its expression, and a defined assignment after all of its statement.
fn steps(lowering: &Lowering) -> Vec<(StmtId, ExprId, Step<'_>)> {
    let functions = lowering
        .unit_functions
        .iter()
        .map(|step| (step.statement, step.call, Step::UnitFunction(step)));
    let powers =
        lowering.rational_powers.iter().map(|step| (step.statement, step.call, Step::Power(step)));
    let references = lowering
        .generic_references
        .iter()
        .map(|step| (step.statement, step.expr.unwrap_or(ExprId(u32::MAX)), Step::Reference(step)));
    let mut steps: Vec<_> = functions.chain(powers).chain(references).collect();
    steps.sort_by_key(|&(statement, expr, _)| (statement, expr));
    steps.dedup_by_key(|&mut (statement, expr, _)| (statement, expr));
    steps
}

/// By [`ExprId`]: whether an operator, now or after lowering, may stand next to the expression.
fn operands(tree: &Tree, steps: &[(StmtId, ExprId, Step)]) -> Vec<bool> {
    let mut operands = Vec::new();
    let mut mark = |ExprId(index): ExprId| {
        operands.resize(operands.len().max(index as usize + 1), false);
        operands[index as usize] = true;
    };
    for run in steps.chunk_by(|a, b| a.0 == b.0) {
        for expr in tree.expressions_of(run[0].0) {
            match tree[expr].kind {
                ExprKind::Unary { operand, .. } => mark(operand),
                ExprKind::Binary { left, right, .. } => {
                    [left, right].into_iter().for_each(&mut mark)
                }
                _ => {}
            }
        }
        for (_, _, step) in run {
            match step {
                Step::UnitFunction(function) => mark(function.argument.expr),
                Step::Power(power) => mark(power.base.expr),
                Step::Reference(_) => {}
            }
        }
    }
    operands
}

pub(super) struct Expressions<'e, 'a> {
    pub emitter: &'e mut Emitter<'a>,
    pub tree: &'a Tree,
    pub support: Support<'a>,
    /// Spelling a conversion takes far longer than patching it in.
    pub formulas: HashMap<(&'a Conversion, Kind), Option<Formula>>,
    /// The statements within WHERE and FORALL, once they are needed.
    pub masked: Option<HashSet<StmtId>>,
    pub access: Access,
    operands: Vec<bool>,
}

impl Expressions<'_, '_> {
    /// Whether what replaces `expr` has to be a primary.
    pub(super) fn is_operand(&self, expr: ExprId) -> bool {
        self.operands.get(expr.0 as usize) == Some(&true)
    }

    pub(super) fn is_primary(&self, expr: ExprId) -> bool {
        !matches!(self.tree[expr].kind, ExprKind::Unary { .. } | ExprKind::Binary { .. })
    }

    pub(super) fn may_be_variable(&self, expr: ExprId) -> bool {
        use ExprKind::{Apply, Call, Coindex, Component, Conditional, Name};
        matches!(
            self.tree[expr].kind,
            Name(_)
                | Call { .. }
                | Apply { .. }
                | Component { .. }
                | Coindex { .. }
                | Conditional { .. }
        )
    }

    /// Replaces all of a call but one argument, which keeps its place.
    pub(super) fn surround(
        &mut self,
        statement: StmtId,
        call: ExprId,
        argument: ExprId,
        before: &str,
        after: &str,
    ) {
        let (call, argument) = (self.tree[call].span, self.tree[argument].span);
        self.emitter.patch.replace(statement, TextSpan { end: argument.start, ..call }, before);
        self.emitter.patch.replace(statement, TextSpan { start: argument.end, ..call }, after);
    }

    /// The lowered text of an expression, to be written a second time.
    pub(super) fn copy(&mut self, statement: StmtId, expr: ExprId) -> String {
        let span = self.tree[expr].span;
        match String::from_utf8(self.emitter.patch.lowered(statement, span)) {
            Ok(text) if text.len() <= MAX_COPY => text,
            _ => {
                let message = "this argument would have to be written out twice, and is too \
                               involved for that";
                self.emitter.patch.refuse(span, message, "give it a name of its own first");
                String::new()
            }
        }
    }

    /// A name for an intrinsic function that means it at `statement`.
    pub(super) fn intrinsic(&mut self, statement: StmtId, name: &'static str) -> String {
        if self.emitter.names.is_hidden(name) {
            self.support.intrinsic(self.emitter, statement, name)
        } else {
            name.to_owned()
        }
    }

    pub(super) fn hides_any(&self, intrinsics: &[&str]) -> bool {
        intrinsics.iter().any(|name| self.emitter.names.is_hidden(name))
    }
}

/// The parentheses around something, or nothing.
pub(super) fn parentheses(needed: bool) -> (&'static str, &'static str) {
    if needed { ("(", ")") } else { ("", "") }
}
