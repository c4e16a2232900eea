//! Action statements.

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{
    Argument, Arguments, Command, ExprId, ExprKind, Label, StatementKind, StmtId,
};

use super::Resolver;
use super::operators::is_intrinsic_assignment;
use super::typed::{Shape, Typed};
use crate::faults::Faults;
use crate::program::{Assignment, Flow, Op, Place, Ty};
use crate::symbols::{ASSIGNMENT, Flags, ScopeId};

impl Resolver<'_> {
    /// Starts on a statement, or on one more part of a construct.
    pub(super) fn begin(&mut self, id: StmtId) {
        self.statement = id;
        if self.traits.has_ts_intrinsics {
            self.check_directives(id);
        }
        if self.body.nodes.last().is_some_and(|last| !matches!(last.op, Op::Statement)) {
            self.push(Op::Statement, self.tree[id].span);
        }
        if let Some(label) = self.tree[id].label {
            self.flow(Flow::Place(Place(label.0)));
        }
    }

    pub(super) fn statement(&mut self, id: StmtId) {
        self.begin(id);
        match &self.tree[id].kind {
            StatementKind::Assignment { target, value, operator_span } => {
                match self.scope_opened_by(Some(id)) {
                    Some(scope) => self.statement_function(scope, *value, *operator_span),
                    None => self.assignment(*target, *value, *operator_span),
                }
            }
            StatementKind::PointerAssignment { target, value, operator_span } => {
                self.pointer_assignment(*target, *value, *operator_span)
            }
            StatementKind::Call(callee) => self.call_statement(*callee),
            StatementKind::If { condition, action }
            | StatementKind::Where { mask: condition, action } => {
                self.expr(*condition);
                self.optionally(|this| this.statement(*action));
            }
            StatementKind::Forall { header, action } => {
                self.in_scope(self.scope_opened_by(Some(id)).unwrap_or(self.scope), |this| {
                    this.concurrent(header);
                    this.optionally(|this| this.statement(*action));
                });
            }
            StatementKind::Allocate { type_spec, arguments } => {
                if let Some(spec) = type_spec {
                    self.type_parameters(spec);
                }
                self.allocate(*arguments);
            }
            StatementKind::Transfer(transfer) => self.transfer(transfer),
            StatementKind::Command {
                command: Command::Deallocate | Command::Nullify,
                arguments,
            } => {
                for argument in &self.tree[*arguments] {
                    let variable = self.variable_at(argument.value);
                    self.define_if_status(argument, &variable);
                }
            }
            StatementKind::Command { command, arguments } => {
                self.specifiers(*arguments);
                if matches!(command, Command::Stop | Command::ErrorStop) {
                    self.flow(Flow::Stop);
                }
            }
            StatementKind::End { specifiers, .. } => self.specifiers(*specifiers),
            StatementKind::ArithmeticIf { .. }
            | StatementKind::GoTo(_)
            | StatementKind::ComputedGoTo { .. }
            | StatementKind::AssignedGoTo { .. }
            | StatementKind::Cycle(_)
            | StatementKind::Exit(_)
            | StatementKind::Return(_) => self.jump(id),
            _ => self.specification_statement(id),
        }
    }

    pub(super) fn specifiers(&mut self, specifiers: Arguments) {
        for specifier in &self.tree[specifiers] {
            let value = self.expr(specifier.value);
            self.define_if_status(specifier, &value);
        }
    }

    fn define_if_status(&mut self, specifier: &Argument, value: &Typed) {
        if specifier.keyword.is_some_and(|it| matches!(it.as_str(), "iostat" | "stat" | "newunit"))
        {
            self.define(value);
        }
    }

    fn statement_function(&mut self, scope: ScopeId, value: ExprId, at: TextSpan) {
        let function = self.table[scope].owner.map(|owner| self.table.id.symbol(owner));
        let Some(result) = function.and_then(|function| self.view.result(function)) else { return };
        self.body.callees.push(self.table.id.scope(scope));
        self.in_own_body(scope, |this| {
            let value = this.expr(value);
            let target = this.data(result, this.view[result].span);
            this.assign(&target, &value, Assignment::Value, at);
        });
    }

    fn assignment(&mut self, target: ExprId, value: ExprId, at: TextSpan) {
        let value = self.expr(value);
        let target = self.variable_at(target);
        if is_intrinsic_assignment(&target, &value) {
            self.define(&target);
            // An allocatable array takes the bounds of a variable, but not of an expression.
            if let Shape::Variable { last, is_whole: true, .. } = target.shape
                && self.view[last].is(Flags::ALLOCATABLE)
            {
                self.keep_as_value(&value);
            }
            self.assign(&target, &value, Assignment::Value, at);
        } else if target.is_number() || value.is_number() {
            self.keep_as_value(&value);
            if target.ty != Ty::Unlimited {
                self.defined_operation(*ASSIGNMENT, at, None, &[target, value]);
            }
        } else {
            self.compare_twins(target.ty, value.ty, value.span);
        }
    }

    /// What has to be a variable.
    pub(super) fn variable_at(&mut self, expr: ExprId) -> Typed {
        let variable = self.expr(expr);
        if !matches!(variable.shape, Shape::UnitFunction { .. }) {
            return variable;
        }
        let fault = self.file.error(
            Code::InvalidConversion,
            variable.span,
            "a unit function gives a value, and a variable is needed here",
        );
        let help = "use a variable of its own, and apply the unit function where you assign one to \
            the other";
        self.report(fault.help(help));
        Typed::faulty(variable.span)
    }

    fn pointer_assignment(&mut self, pointer: ExprId, target: ExprId, at: TextSpan) {
        let target = self.variable_at(target);
        let pointer = self.variable_at(pointer);
        match pointer.ty {
            Ty::Procedure(pointer) => self.point_procedure(pointer, &target),
            _ => self.assign(&pointer, &target, Assignment::Pointer, at),
        }
    }

    fn allocate(&mut self, arguments: Arguments) {
        let tree = self.tree;
        let mut source = None;
        for option in tree[arguments].iter().filter(|argument| argument.keyword.is_some()) {
            let value = self.expr(option.value);
            self.keep_as_value(&value);
            source =
                source.or(option.keyword.filter(|name| name.as_str() == "source").map(|_| value));
        }
        for object in tree[arguments].iter().filter(|argument| argument.keyword.is_none()) {
            let object = self.variable_at(object.value);
            if let Some(source) = &source {
                self.assign(&object, source, Assignment::Initial, source.span);
            }
        }
    }

    /// The statement label that `expr` is, if it is one.
    pub(super) fn label_at(&self, expr: ExprId) -> Option<Label> {
        match self.tree[expr].kind {
            ExprKind::Label(label) => Some(label),
            _ => None,
        }
    }
}
