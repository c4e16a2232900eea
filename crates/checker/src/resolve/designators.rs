//! Primaries: literals, names, their parts and constructors.

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{
    Arguments, ExprId, ExprKind, Ident, ImpliedDo, LoopControl, TypeSpec,
};

use super::Resolver;
use super::typed::{Sense, Shape, Typed};
use crate::facts::{Kind, NumberType};
use crate::faults::Faults;
use crate::program::{Assignment, Callee, Join, Literal, Need, Op, Ty};
use crate::symbols::{EntityKind, Flags, Origin, Symbol};

fn literal_of(digits: &[u8]) -> Literal {
    let mut mantissa = digits.iter().take_while(|byte| !byte.is_ascii_alphabetic());
    if mantissa.all(|byte| matches!(byte, b'0' | b'.')) { Literal::Zero } else { Literal::Number }
}

impl Resolver<'_> {
    pub(super) fn expr(&mut self, expr: ExprId) -> Typed {
        let tree = self.tree;
        let span = tree[expr].span;
        match &tree[expr].kind {
            ExprKind::Name(name) => self.name(Ident { name: *name, span }),
            ExprKind::Integer { digits, kind } => {
                let ty = Ty::Number(NumberType::Integer, self.evaluator().literal_kind(b"", *kind));
                Typed::new(ty, Some(0), self.literal(literal_of(&tree[*digits])), span)
            }
            ExprKind::Real { digits, kind } => {
                let ty = Ty::Number(
                    NumberType::Real,
                    self.evaluator().literal_kind(&tree[*digits], *kind),
                );
                Typed::new(ty, Some(0), self.literal(literal_of(&tree[*digits])), span)
            }
            ExprKind::Logical(_, kind) => {
                Typed::scalar(Ty::Logical(self.evaluator().literal_kind(b"", *kind)), span)
            }
            ExprKind::Character(_, kind) => {
                Typed::scalar(Ty::Character(self.evaluator().literal_kind(b"", *kind)), span)
            }
            ExprKind::Hollerith(_) | ExprKind::Boz => {
                Typed::new(Ty::Unknown, Some(0), self.literal(Literal::Number), span)
            }
            ExprKind::Complex(re, im) => self.complex(*re, *im, span),
            ExprKind::Call { name, arguments } => self.reference(expr, *name, Some(*arguments)),
            ExprKind::Apply { base, arguments } => self.application(expr, *base, Some(*arguments)),
            ExprKind::Component { base, name } => {
                let base = self.expr(*base);
                self.component(&base, *name, span)
            }
            ExprKind::Coindex { base, arguments } => {
                let base = self.expr(*base);
                self.subscripts(*arguments);
                Typed { span, ..base }
            }
            ExprKind::Parenthesized(inner) => {
                let inner = self.expr(*inner);
                self.same_value(&inner, span)
            }
            ExprKind::Unary { operator, operator_span, operand } => {
                self.unary(expr, *operator, *operator_span, *operand)
            }
            ExprKind::Binary { .. } => self.binary(expr),
            ExprKind::Array { type_spec, values } => {
                self.array(type_spec.as_deref(), *values, span)
            }
            ExprKind::ImpliedDo(implied) => self.implied_do(implied, span),
            ExprKind::Conditional { condition, then, otherwise } => {
                self.conditional(*condition, *then, *otherwise, span)
            }
            ExprKind::Range { .. } | ExprKind::Multiple(_) => {
                self.subscript(expr);
                Typed::nothing(span)
            }
            ExprKind::Repeat { value, .. } | ExprKind::Passed { value, .. } => self.expr(*value),
            ExprKind::Label(label) => {
                self.branch_to(*label);
                Typed::nothing(span)
            }
            ExprKind::Star | ExprKind::AssumedRank | ExprKind::Nil | ExprKind::Polymorphic(_) => {
                Typed::nothing(span)
            }
        }
    }

    /// `value` in parentheses or behind a sign.
    pub(super) fn same_value(&mut self, value: &Typed, span: TextSpan) -> Typed {
        let sense = if value.sense.is_literal() { value.sense } else { self.pass(value, span) };
        Typed::new(value.ty, value.rank, sense, span)
    }

    fn complex(&mut self, re: ExprId, im: ExprId, span: TextSpan) -> Typed {
        let (re, im) = (self.expr(re), self.expr(im));
        let kind = match self.promoted(re.ty, im.ty) {
            Ty::Number(NumberType::Real, kind) => kind,
            Ty::Number(..) => Kind::Default,
            _ => Kind::Unknown,
        };
        Typed::new(
            Ty::Number(NumberType::Complex, kind),
            Some(0),
            self.join(&re, &im, Join::Constructor, span),
            span,
        )
    }

    fn conditional(
        &mut self,
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
        span: TextSpan,
    ) -> Typed {
        self.expr(condition);
        let (then, otherwise) = (self.expr(then), self.expr(otherwise));
        let sense = self.join(&then, &otherwise, Join::Branches, otherwise.span);
        let either = if then.ty == Ty::Unknown { otherwise } else { then };
        Typed::new(either.ty, either.rank, self.pass(&Typed { sense, ..either }, span), span)
    }

    fn name(&mut self, ident: Ident) -> Typed {
        let meaning = self.lookup(ident.name);
        if self.has_two_meanings(&meaning, ident) {
            return Typed::faulty(ident.span);
        }
        let Some(symbol) = meaning.entity else {
            let is_generic = !meaning.generics.is_empty();
            return if is_generic { Typed::unknown(ident.span) } else { self.unseen_name(ident) };
        };
        let entity = self.view.entity(symbol);
        match entity.kind {
            EntityKind::Variable | EntityKind::Constant(_) | EntityKind::Associate => {
                self.variable(symbol, ident.span)
            }
            _ if entity.is(Flags::FAULTY) => Typed::faulty(ident.span),
            EntityKind::Procedure(_) | EntityKind::External(_) => {
                Typed::scalar(Ty::Procedure(self.callee(symbol, ident)), ident.span)
            }
            EntityKind::Intrinsic => {
                Typed::scalar(Ty::Procedure(Callee::Intrinsic(entity.name)), ident.span)
            }
            // What cannot be seen may have a variable that hides one of the built-in units.
            EntityKind::Unit(_)
                if self.view.is_weak(symbol) && self.view.may_be_unseen(self.at(), ident.name) =>
            {
                self.unseen_name(ident)
            }
            EntityKind::Unit(_) => self.unit_as_variable(ident),
            _ => Typed::nothing(ident.span),
        }
    }

    pub(super) fn unit_as_variable(&mut self, ident: Ident) -> Typed {
        let name = self.file.spelling(ident);
        let message = format!("{name} is a unit here, not a variable");
        let help = format!("one {name} is `{name}(1.0)`; a variable needs a name of its own");
        self.report(self.file.error(Code::NameClash, ident.span, message).help(help));
        Typed::faulty(ident.span)
    }

    fn unseen_name(&mut self, ident: Ident) -> Typed {
        self.note_gap(ident.span, || {
            format!("the declaration of {} cannot be seen, so it takes any unit", ident.name)
        });
        Typed::unknown(ident.span)
    }

    /// A whole variable, named constant or associate name.
    pub(super) fn variable(&mut self, symbol: Symbol, span: TextSpan) -> Typed {
        let shape = Shape::Variable { base: symbol, last: symbol, is_whole: true };
        let entity = self.view.entity(symbol);
        if entity.kind != EntityKind::Associate {
            return Typed { shape, ..self.data(symbol, span) };
        }
        let selector = self.associates.get(&symbol).copied().unwrap_or(Typed::unknown(span));
        let sense = if selector.sense.is_plain() {
            selector.sense
        } else {
            self.sense(Op::Variable(symbol), span)
        };
        Typed { shape, sense, span, ..selector }
    }

    /// The type, rank and unit that a data entity is declared with.
    pub(super) fn data(&mut self, symbol: Symbol, span: TextSpan) -> Typed {
        let (entity, ty) = (self.view.entity(symbol), self.type_of(symbol));
        let sense = match (&entity.kind, ty) {
            _ if entity.is(Flags::FAULTY) => Sense::Faulty,
            (_, Ty::Unknown) => Sense::Flexible,
            (_, Ty::Number(..)) if entity.unit.is_some() => self.sense(Op::Variable(symbol), span),
            (EntityKind::Constant(Some(value)), _) if value.is_zero() => {
                self.literal(Literal::Zero)
            }
            (_, Ty::Number(..)) if self.mode.infer && self.is_inferred(symbol) => {
                self.sense(Op::Variable(symbol), span)
            }
            _ => Sense::Unitless,
        };
        Typed::new(ty, entity.shape.rank(), sense, span)
    }

    fn is_inferred(&self, symbol: Symbol) -> bool {
        self.view.table(symbol.table).origin != Origin::BuiltIn
    }

    pub(super) fn component(&mut self, base: &Typed, name: Ident, span: TextSpan) -> Typed {
        let Ty::Derived(ty) = base.ty else { return self.part_of_intrinsic_type(base, name, span) };
        let part = |last| match base.shape {
            Shape::Variable { base, .. } => Shape::Variable { base, last, is_whole: true },
            _ => Shape::Value,
        };
        let Some(component) = self.view.component(ty, name.name) else {
            let parent = self
                .view
                .lineage(ty)
                .find(|&it| self.view[it].kind == EntityKind::Type { parent: Some(name.name) });
            let parent = parent.and_then(|child| self.view.parent_type(child));
            return parent.map_or(Typed::unknown(span), |ty| Typed {
                ty: Ty::Derived(ty),
                span,
                ..*base
            });
        };
        let own = match self.view[component].kind {
            EntityKind::Variable | EntityKind::Constant(_) => self.data(component, span),
            _ => Typed::scalar(Ty::Procedure(self.callee(component, name)), span),
        };
        let rank = if own.rank == Some(0) { base.rank } else { own.rank };
        Typed { rank, shape: part(component), ..own }
    }

    fn part_of_intrinsic_type(&mut self, base: &Typed, name: Ident, span: TextSpan) -> Typed {
        match (base.ty, name.name.as_str()) {
            (Ty::Number(NumberType::Complex, kind), "re" | "im") => {
                Typed { ty: Ty::Number(NumberType::Real, kind), ..self.part(base, base.rank, span) }
            }
            (Ty::Number(..) | Ty::Character(_) | Ty::Logical(_), _) => {
                Typed::scalar(Ty::Number(NumberType::Integer, Kind::Default), span)
            }
            _ if base.sense == Sense::Faulty => Typed::faulty(span),
            _ => Typed::unknown(span),
        }
    }

    /// A part of `whole`, which takes over its node.
    fn part(&mut self, whole: &Typed, rank: Option<u8>, span: TextSpan) -> Typed {
        if let Sense::Node(node) = whole.sense {
            self.body.nodes[node.0 as usize].span = span;
        }
        let shape = match whole.shape {
            Shape::Variable { base, last, .. } => Shape::Variable { base, last, is_whole: false },
            _ => Shape::Value,
        };
        Typed { rank, shape, span, ..*whole }
    }

    /// An element, section or substring. `outer` is the rank of what `array` is a component of.
    pub(super) fn subscripted(
        &mut self,
        array: &Typed,
        outer: Option<u8>,
        arguments: Arguments,
        span: TextSpan,
    ) -> Typed {
        let rank = self.subscripts(arguments);
        let is_substring = matches!(array.ty, Ty::Character(_))
            && match array.shape {
                Shape::Variable { last, is_whole: true, .. }
                    if self.view[last].kind != EntityKind::Associate =>
                {
                    self.view[last].shape.rank() == Some(0)
                }
                Shape::Variable { is_whole: true, .. } => array.rank == Some(0),
                _ => true,
            };
        let rank = if is_substring {
            array.rank
        } else if array.ty == Ty::Unknown {
            None
        } else if rank == Some(0) {
            outer
        } else {
            rank
        };
        self.part(array, rank, span)
    }

    /// The rank that subscripts, or bounds, give.
    pub(super) fn subscripts(&mut self, arguments: Arguments) -> Option<u8> {
        let tree = self.tree;
        let mut total = Some(0u8);
        for argument in &tree[arguments] {
            let rank = self.subscript(argument.value);
            total = total.zip(rank).and_then(|(total, rank)| total.checked_add(rank));
        }
        total
    }

    pub(super) fn subscript(&mut self, expr: ExprId) -> Option<u8> {
        match self.tree[expr].kind {
            ExprKind::Range { lower, upper, stride } => {
                for bound in [lower, upper, stride].into_iter().flatten() {
                    self.subscript(bound);
                }
                Some(1)
            }
            ExprKind::Multiple(vector) => self.subscript(vector).and(None),
            _ => {
                let index = self.expr(expr);
                self.require(&index, Need::Subscript);
                self.counts.vector_subscripts += u32::from(index.rank.is_some_and(|rank| rank > 0));
                index.rank
            }
        }
    }

    fn array(&mut self, spec: Option<&TypeSpec>, values: Arguments, span: TextSpan) -> Typed {
        let given = spec.map(|spec| self.type_named(spec));
        let mut values = self.values(values, span);
        if matches!(given, Some(Ty::Number(ty, _)) if ty != NumberType::Real)
            && !self.mode.extended
            && !values.sense.is_plain()
        {
            self.require(&values, Need::NotReal);
            values.sense = Sense::Unitless;
        }
        Typed::new(given.unwrap_or(values.ty), Some(1), self.same_value(&values, span).sense, span)
    }

    /// The type and the one unit of the values of a constructor.
    fn values(&mut self, values: Arguments, span: TextSpan) -> Typed {
        let mut all: Option<Typed> = None;
        for argument in &self.tree[values] {
            let value = self.expr(argument.value);
            all = Some(all.map_or(value, |so_far| {
                let sense = self.join(&so_far, &value, Join::Constructor, value.span);
                Typed { sense, ..if so_far.ty == Ty::Unknown { value } else { so_far } }
            }));
        }
        all.unwrap_or(Typed::new(Ty::Unknown, Some(1), Sense::Flexible, span))
    }

    fn implied_do(&mut self, implied: &ImpliedDo, span: TextSpan) -> Typed {
        self.loop_control(&implied.control);
        self.values(implied.items, span)
    }

    /// The variable of a loop has the unit of its bounds and step.
    pub(super) fn loop_control(&mut self, control: &LoopControl) {
        let (first, last) = (self.expr(control.first), self.expr(control.last));
        let one = Typed {
            sense: self.literal(Literal::Number),
            span: self.tree[control.variable].span,
            ..last
        };
        let step = control.step.map_or(one, |step| self.expr(step));
        let variable = self.expr(control.variable);
        self.define(&variable);
        for bound in [first, last, step] {
            self.assign(&variable, &bound, Assignment::LoopBound, bound.span);
        }
    }
}
