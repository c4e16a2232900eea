//! Unary and binary operations.

use fpp_units_algebra::Exponent;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{ExprId, ExprKind, Operator};
use smallvec::SmallVec;

use super::Resolver;
use super::typed::{Sense, Typed, elemental_rank};
use crate::Literals;
use crate::constants::Arithmetic;
use crate::facts::{Kind, NumberType};
use crate::program::{Join, Literal, Need, Op, Power, Ty};
use crate::symbols::operator_name;

/// A real exponent is plainly rational if it is a fraction with a denominator up to this.
const PLAIN_DENOMINATOR: i64 = 100;

fn plain_fraction(value: f64) -> Option<Exponent> {
    let fits = |denominator: &i64| {
        let scaled = value * *denominator as f64;
        scaled.abs() < 1e5 && (scaled - scaled.round()).abs() <= scaled.abs() * 2e-7
    };
    let denominator = (1..=PLAIN_DENOMINATOR).find(fits)?;
    Exponent::ratio((value * denominator as f64).round() as i64, denominator)
}

fn ranks_conform(a: Option<u8>, b: Option<u8>) -> bool {
    a == b || [a, b].iter().any(|rank| matches!(rank, None | Some(0)))
}

/// The kind of an operation on logicals or texts. Where two differ, the compiler chooses.
fn common_kind(left: &Typed, right: &Typed) -> Kind {
    left.ty.kind().filter(|_| left.ty == right.ty).unwrap_or(Kind::Unknown)
}

/// Whether the language itself assigns one number to the other.
pub(super) fn is_intrinsic_assignment(target: &Typed, value: &Typed) -> bool {
    target.is_number()
        && value.is_number()
        && ranks_conform(target.rank, value.rank)
        && !(target.rank == Some(0) && value.rank.is_some_and(|rank| rank > 0))
}

/// Whether the language itself defines an operation on these operands.
pub(super) fn is_intrinsic(operator: Operator, left: &Typed, right: &Typed) -> bool {
    let types = [left.ty, right.ty];
    let are_texts = || types.iter().all(|ty| matches!(ty, Ty::Character(_) | Ty::Unknown));
    let are_logical = || types.iter().all(|ty| matches!(ty, Ty::Logical(_) | Ty::Unknown));
    let is_complex = |operand: &Typed| matches!(operand.ty, Ty::Number(NumberType::Complex, _));
    let are_numbers = left.is_number() && right.is_number();
    ranks_conform(left.rank, right.rank)
        && match operator {
            Operator::Defined(_) => false,
            Operator::Plus
            | Operator::Minus
            | Operator::Times
            | Operator::Divide
            | Operator::Power
            | Operator::Juxtapose => are_numbers,
            Operator::Concatenate => are_texts(),
            Operator::Not
            | Operator::And
            | Operator::Or
            | Operator::Equivalent
            | Operator::NotEquivalent => are_logical(),
            Operator::Equal | Operator::NotEqual => are_numbers || are_texts(),
            _ => are_numbers && !is_complex(left) && !is_complex(right) || are_texts(),
        }
}

impl Resolver<'_> {
    pub(super) fn unary(
        &mut self,
        expr: ExprId,
        operator: Operator,
        at: TextSpan,
        operand: ExprId,
    ) -> Typed {
        let (operand, span) = (self.expr(operand), self.tree[expr].span);
        match operator {
            _ if !is_intrinsic(operator, &operand, &operand) => self
                .defined_operation(operator_name(operator), at, Some(expr), &[operand])
                .unwrap_or(Typed::unknown(span)),
            Operator::Not => Typed::new(
                Ty::Logical(common_kind(&operand, &operand)),
                operand.rank,
                Sense::None,
                span,
            ),
            _ => self.same_value(&operand, span),
        }
    }

    /// Goes down the left operands in a loop, since a sum may have any number of terms.
    pub(super) fn binary(&mut self, mut expr: ExprId) -> Typed {
        let mut operations: SmallVec<[_; 8]> = SmallVec::new();
        while let ExprKind::Binary { operator, operator_span, left, right } = self.tree[expr].kind {
            operations.push((expr, operator, operator_span, right));
            expr = left;
        }
        let mut left = self.expr(expr);
        for (expr, operator, at, right_expr) in operations.into_iter().rev() {
            let (right, span) = (self.expr(right_expr), self.tree[expr].span);
            left = if is_intrinsic(operator, &left, &right) {
                self.intrinsic_operation(operator, at, &left, (&right, right_expr), span)
            } else {
                self.defined_operation(operator_name(operator), at, Some(expr), &[left, right])
                    .unwrap_or(Typed::unknown(span))
            };
        }
        left
    }

    fn intrinsic_operation(
        &mut self,
        operator: Operator,
        at: TextSpan,
        left: &Typed,
        (right, right_expr): (&Typed, ExprId),
        span: TextSpan,
    ) -> Typed {
        let rank = elemental_rank(left.rank, right.rank);
        let sense = match operator {
            Operator::Plus => self.join(left, right, Join::Add, at),
            Operator::Minus => self.join(left, right, Join::Subtract, at),
            Operator::Times | Operator::Juxtapose => self.product(left, right, false, at, span),
            Operator::Divide => self.product(left, right, true, at, span),
            Operator::Power => {
                self.require(right, Need::Exponent);
                let is_literal = left.sense.is_literal() && right.sense.is_literal();
                if is_literal {
                    if left.sense.is_zero() { self.literal(Literal::Number) } else { left.sense }
                } else {
                    self.power(left, |this| this.exponent(right, right_expr), span)
                }
            }
            Operator::Concatenate => {
                return Typed::new(
                    Ty::Character(common_kind(left, right)),
                    rank,
                    Sense::None,
                    span,
                );
            }
            Operator::And | Operator::Or | Operator::Equivalent | Operator::NotEquivalent => {
                return Typed::new(Ty::Logical(common_kind(left, right)), rank, Sense::None, span);
            }
            _ => {
                self.join(left, right, Join::Compare, at);
                return Typed::new(Ty::Logical(Kind::Default), rank, Sense::None, span);
            }
        };
        Typed::new(self.promoted(left.ty, right.ty), rank, sense, span)
    }

    pub(super) fn product(
        &mut self,
        left: &Typed,
        right: &Typed,
        divides: bool,
        at: TextSpan,
        span: TextSpan,
    ) -> Sense {
        let is_one = |sense: Sense| {
            sense == Sense::Unitless
                || sense.is_literal()
                    && !sense.is_zero()
                    && self.mode.literals != Literals::Polymorphic
        };
        match (left.sense, right.sense) {
            (Sense::None, _) | (_, Sense::None) => Sense::None,
            (zero @ Sense::Literal(Literal::Zero), Sense::Literal(_)) => zero,
            (Sense::Literal(_), zero @ Sense::Literal(Literal::Zero)) if !divides => zero,
            (Sense::Literal(a), Sense::Literal(b)) => Sense::Literal(a.max(b)),
            (a, b) if is_one(a) && is_one(b) => Sense::Unitless,
            (Sense::Faulty, _) | (_, Sense::Faulty) => Sense::Faulty,
            (a, b)
                if a.is_plain() && b.is_plain() && self.mode.literals != Literals::Polymorphic =>
            {
                Sense::Flexible
            }
            _ => {
                let (left, right) = (self.node(left), self.node(right));
                self.sense(Op::Product { left, right, at, divides }, span)
            }
        }
    }

    pub(super) fn power(
        &mut self,
        base: &Typed,
        power: impl FnOnce(&mut Self) -> Power,
        span: TextSpan,
    ) -> Sense {
        match base.sense {
            Sense::Node(base) => {
                let power = Box::new(power(self));
                self.sense(Op::Power { base, power }, span)
            }
            Sense::Literal(Literal::Zero) => Sense::Flexible,
            Sense::Literal(_) => Sense::Unitless,
            other => other,
        }
    }

    fn exponent(&self, exponent: &Typed, expr: ExprId) -> Power {
        let evaluator = self.evaluator();
        if let Ty::Number(NumberType::Real, _) = exponent.ty {
            let value = evaluator.real(expr).and_then(|value| plain_fraction(value.to_f64()));
            return value.map_or(Power::Unknown, Power::Real);
        }
        let Some(whole) = evaluator.integer(expr) else { return Power::Unknown };
        let is_truncated = !matches!(self.tree[expr].kind, ExprKind::Integer { .. })
            && exponent.sense.is_literal()
            && evaluator
                .with(Arithmetic::Exact)
                .real(expr)
                .is_some_and(|it| it != i128::from(whole).into());
        if is_truncated { Power::Truncated(whole.into()) } else { Power::Exact(whole.into()) }
    }
}
