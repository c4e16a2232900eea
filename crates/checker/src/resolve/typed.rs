//! What is known of an expression before its unit is.

use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::TypeSpec;

use super::Resolver;
use crate::Literals;
use crate::facts::{Kind, NumberType};
use crate::program::{Assignment, Join, Literal, Need, NodeId, Op, Ty};
use crate::symbols::{EntityKind, Symbol, Type, View};

/// What stands for the unit of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sense {
    /// It is not a number.
    None,
    /// It is made only of literals.
    Literal(Literal),
    Unitless,
    Flexible,
    Faulty,
    Node(NodeId),
}

impl Sense {
    pub(super) fn is_literal(self) -> bool {
        matches!(self, Sense::Literal(_))
    }

    pub(super) fn is_zero(self) -> bool {
        self == Sense::Literal(Literal::Zero)
    }

    /// Whether it is unitless, or content to be.
    pub(super) fn is_plain(self) -> bool {
        !matches!(self, Sense::Node(_))
    }
}

/// What an expression is, apart from its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Value,
    /// A variable, or a part of one. `last` is the variable or component that it ends with.
    Variable {
        base: Symbol,
        last: Symbol,
        is_whole: bool,
    },
    /// The target of a function's result, which is this pointer.
    Pointed(Symbol),
    /// A unit function, of a variable if it has a `base`.
    UnitFunction {
        site: usize,
        base: Option<Symbol>,
        passes_variable: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Typed {
    pub ty: Ty,
    pub rank: Option<u8>,
    pub sense: Sense,
    pub shape: Shape,
    pub span: TextSpan,
}

impl Typed {
    pub(super) fn new(ty: Ty, rank: Option<u8>, sense: Sense, span: TextSpan) -> Typed {
        let sense = if matches!(ty, Ty::Number(..) | Ty::Unknown) { sense } else { Sense::None };
        Typed { ty, rank, sense, shape: Shape::Value, span }
    }

    pub(super) fn scalar(ty: Ty, span: TextSpan) -> Typed {
        Typed::new(ty, Some(0), Sense::Unitless, span)
    }

    pub(super) fn unknown(span: TextSpan) -> Typed {
        Typed::new(Ty::Unknown, None, Sense::Flexible, span)
    }

    pub(super) fn faulty(span: TextSpan) -> Typed {
        Typed::new(Ty::Unknown, None, Sense::Faulty, span)
    }

    /// What is no data at all: a label, a star or a range.
    pub(super) fn nothing(span: TextSpan) -> Typed {
        Typed::new(Ty::Unknown, Some(0), Sense::None, span)
    }

    pub(super) fn is_number(&self) -> bool {
        self.sense != Sense::None
    }

    /// The variable that it is a part of, even through a unit function.
    pub(super) fn base(&self) -> Option<Symbol> {
        match self.shape {
            Shape::Variable { base, .. } | Shape::Pointed(base) => Some(base),
            Shape::UnitFunction { base, .. } => base,
            Shape::Value => None,
        }
    }
}

pub(super) fn elemental_rank(a: Option<u8>, b: Option<u8>) -> Option<u8> {
    match (a, b) {
        (Some(0), other) | (other, Some(0)) => other,
        _ => a.or(b),
    }
}

fn type_with(
    ty: Option<Type>,
    other_kind: Option<Kind>,
    derived: impl FnOnce() -> Option<Symbol>,
) -> Ty {
    let kind = other_kind.unwrap_or(Kind::Unknown);
    match ty {
        Some(Type::Logical) => Ty::Logical(kind),
        Some(Type::Character) => Ty::Character(kind),
        // Tables hold wide text so.
        Some(Type::Unknown) if other_kind.is_some() => Ty::Character(kind),
        Some(Type::Unlimited) => Ty::Unlimited,
        Some(Type::Derived(_) | Type::Class(_)) => derived().map_or(Ty::Unknown, Ty::Derived),
        ty => {
            ty.and_then(Type::number).map_or(Ty::Unknown, |(number, kind)| Ty::Number(number, kind))
        }
    }
}

pub(crate) fn type_of(view: View<'_>, symbol: Symbol) -> Ty {
    type_with(view[symbol].ty, view[symbol].other_kind, || view.derived_type(symbol))
}

impl Resolver<'_> {
    pub(super) fn type_of(&mut self, symbol: Symbol) -> Ty {
        let (view, cache) = (self.view, &mut self.derived_types);
        type_with(view[symbol].ty, view[symbol].other_kind, || {
            *cache.entry(symbol).or_insert_with(|| view.derived_type(symbol))
        })
    }

    /// Whether it is a variable or a part of one, rather than a value or a named constant.
    pub(super) fn is_variable(&self, value: &Typed) -> bool {
        let Shape::Variable { base, .. } = value.shape else { return false };
        !matches!(self.view[base].kind, EntityKind::Constant(_))
    }

    /// The type that a type specification in this scope names.
    pub(super) fn type_named(&mut self, spec: &TypeSpec) -> Ty {
        self.type_parameters(spec);
        let ty = self.evaluator().type_from(spec);
        type_with(Some(ty), self.evaluator().other_kind(spec), || match ty {
            Type::Derived(name) | Type::Class(name) => {
                self.lookup(name).entity.filter(|&it| self.view.is_type(it))
            }
            _ => None,
        })
    }

    /// The type of an arithmetic operation.
    pub(super) fn promoted(&self, a: Ty, b: Ty) -> Ty {
        use NumberType::Integer;
        match (a, b) {
            (Ty::Number(Integer, Kind::Default), Ty::Number(Integer, Kind::Default)) => a,
            (Ty::Number(Integer, first), Ty::Number(Integer, second)) => {
                let wider =
                    self.integer_kind(first).zip(self.integer_kind(second)).map(|(a, b)| a.max(b));
                Ty::Number(Integer, wider.map_or(Kind::Unknown, Kind::Number))
            }
            (Ty::Number(Integer, _), other @ Ty::Number(..))
            | (other @ Ty::Number(..), Ty::Number(Integer, _)) => other,
            (Ty::Number(first, j), Ty::Number(second, k)) => {
                Ty::Number(first.max(second), self.view.world.options.kinds.wider(j, k))
            }
            _ => Ty::Unknown,
        }
    }

    pub(super) fn integer_kind(&self, kind: Kind) -> Option<u32> {
        let kinds = &self.view.world.options.kinds;
        match kind {
            Kind::Default => Some(kinds.default_integer),
            Kind::Number(number) => Some(number),
            Kind::Double | Kind::Unknown => kinds.real(kind).map(|real| real.number),
        }
    }

    pub(super) fn literal(&self, literal: Literal) -> Sense {
        if self.mode.literals == Literals::Unitless {
            Sense::Unitless
        } else {
            Sense::Literal(literal)
        }
    }

    /// A node for the unit of `value`.
    pub(super) fn node(&mut self, value: &Typed) -> NodeId {
        let op = match value.sense {
            Sense::Node(node) => return node,
            Sense::Literal(literal) => Op::Literal(literal),
            Sense::Unitless => Op::Unitless,
            Sense::Flexible | Sense::None => Op::Flexible,
            Sense::Faulty => Op::Faulty,
        };
        self.push(op, value.span)
    }

    /// The unit of `value`, for an expression at `span` that is no longer a literal.
    pub(super) fn pass(&mut self, value: &Typed, span: TextSpan) -> Sense {
        match value.sense {
            Sense::Literal(Literal::Zero) => value.sense,
            Sense::Literal(_) if self.mode.literals == Literals::Assign => Sense::Unitless,
            Sense::Literal(_) | Sense::Node(_) => {
                let operand = self.node(value);
                self.sense(Op::Pass(operand), span)
            }
            other => other,
        }
    }

    /// The one unit of two operands.
    pub(super) fn join(&mut self, left: &Typed, right: &Typed, how: Join, at: TextSpan) -> Sense {
        self.compare_twins(left.ty, right.ty, right.span);
        match (left.sense, right.sense) {
            (Sense::None, other) | (other, Sense::None) => other,
            (Sense::Literal(a), Sense::Literal(b)) => Sense::Literal(a.max(b)),
            (Sense::Faulty, other) | (other, Sense::Faulty) if other.is_plain() => Sense::Faulty,
            (Sense::Unitless, other) | (other, Sense::Unitless) if other.is_plain() => {
                Sense::Unitless
            }
            _ => {
                let span = left.span.min(right.span).to(left.span.max(right.span));
                let (left, right) = (self.node(left), self.node(right));
                self.sense(Op::Join { left, right, at, how }, span)
            }
        }
    }

    pub(super) fn assign(&mut self, target: &Typed, value: &Typed, how: Assignment, at: TextSpan) {
        self.compare_twins(target.ty, value.ty, value.span);
        if target.is_number()
            && value.is_number()
            && !(target.sense.is_plain() && value.sense.is_plain())
        {
            let (value, target) = (self.node(value), self.node(target));
            self.push(Op::Assign { target, value, at, how }, self.tree[self.statement].span);
        }
    }

    pub(super) fn require(&mut self, value: &Typed, need: Need) {
        if let Sense::Node(operand) = value.sense {
            self.push(Op::Require { operand, need }, value.span);
        }
    }

    /// Notes that `variable` gets a wholly new value, which starts a life.
    pub(super) fn define(&mut self, variable: &Typed) {
        if let (Sense::Node(node), Shape::Variable { base, last, is_whole: true }) =
            (variable.sense, variable.shape)
            && base == last
            && matches!(self.body.nodes[node.0 as usize].op, Op::Variable(_))
        {
            self.body.nodes[node.0 as usize].op = Op::Target(base);
        }
    }
}
