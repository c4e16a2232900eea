//! Lowers unit functions, RATIONAL_POWER and references to generics, inner ones first.

use std::collections::{HashMap, HashSet};

use fpp_units_algebra::Conversion;
use fpp_units_checker::facts::{
    Action, GenericReference, Kind, Lowering, RationalPower, UnitFunction,
};
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{ExprId, ExprKind, StmtId, Tree};

use super::access::Access;
use super::conversion::Formula;
use super::positions::{Position, Positions, is_data_constant};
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
    let positions = positions(tree, &steps);
    let mut lower = Expressions {
        emitter,
        tree,
        positions,
        support: Support::default(),
        formulas: HashMap::new(),
        masked: None,
        access: Access::default(),
    };
    for (_, expr, step) in steps {
        if let Some((message, help)) = lower.obstacle(expr, &step) {
            lower.emitter.patch.refuse(tree[expr].span, message, help);
            continue;
        }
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

impl Step<'_> {
    /// What may take the place of the function, or come to stand beside an operator.
    fn argument(&self) -> Option<ExprId> {
        match self {
            Step::UnitFunction(function) => Some(function.argument.expr),
            Step::Power(power) => Some(power.base.expr),
            Step::Reference(_) => None,
        }
    }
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

/// An argument may come to stand beside an operator, once its function is lowered.
fn positions(tree: &Tree, steps: &[(StmtId, ExprId, Step)]) -> Positions {
    let mut positions = Positions::default();
    for run in steps.chunk_by(|a, b| a.0 == b.0) {
        let place = |expr| run.binary_search_by_key(&expr, |step| step.1).ok();
        let is_lowered = |expr| place(expr).is_some();
        positions.add(tree, run[0].0, is_lowered);
        positions.add_selectors(tree, run[0].0, |expr| run[place(expr)?].2.argument());
        let arguments = run.iter().filter_map(|(_, _, step)| step.argument());
        arguments.filter(|&expr| is_lowered(expr)).for_each(|expr| positions.add_operand(expr));
    }
    positions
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
    pub positions: Positions,
}

impl Expressions<'_, '_> {
    /// Why nothing can take the place of `expr`, and what to do about it.
    fn obstacle(&self, expr: ExprId, step: &Step) -> Option<(&'static str, &'static str)> {
        let stays_constant = match step {
            Step::Reference(_) => return None,
            Step::Power(_) => false,
            Step::UnitFunction(function) => match &function.action {
                Action::Convert { conversion, .. } if !conversion.is_identity() => false,
                _ => is_data_constant(self.tree, function.argument.expr),
            },
        };
        match self.positions.of(expr)? {
            Position::Base => Some((
                "the result of a function cannot take a subscript or a component",
                "select the part inside the parentheses",
            )),
            Position::DataValue if !stays_constant => Some((
                "a list of DATA values cannot hold the arithmetic that this needs",
                "work the value out in a named constant",
            )),
            _ => None,
        }
    }

    /// Whether what replaces `expr` has to be a primary.
    pub(super) fn is_operand(&self, expr: ExprId) -> bool {
        matches!(self.positions.of(expr), Some(Position::Operand | Position::Selector))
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
