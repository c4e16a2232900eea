//! References to intrinsic procedures.

use fpp_units_algebra::Exponent;
use fpp_units_parser::tree::{ExprId, ExprKind};
use fpp_units_parser::{Name, TextSpan};
use smallvec::SmallVec;

use super::Resolver;
use super::arguments::{Actual, positional};
use super::calls::Site;
use super::typed::{Sense, Typed, elemental_rank};
use crate::facts::{Kind, NumberType};
use crate::intrinsics::{Intrinsic, Parameter, ResultRank, ResultType, ResultUnit, Role};
use crate::program::{Callee, Join, Literal, Need, Op, Power, Ty};

struct Argument {
    position: usize,
    name: &'static str,
    role: Role,
    value: Typed,
    expr: Option<ExprId>,
}

struct Arguments(SmallVec<[Argument; 4]>);

impl Arguments {
    fn at(&self, position: usize) -> Option<&Typed> {
        self.0.iter().find(|argument| argument.position == position).map(|argument| &argument.value)
    }

    fn named(&self, name: &str) -> Option<&Argument> {
        self.0.iter().find(|argument| argument.name == name)
    }

    /// A MASK may stand in the place of DIM.
    fn has_dim(&self) -> bool {
        self.named("dim").is_some_and(|dim| !matches!(dim.value.ty, Ty::Logical(_)))
    }

    fn are_literal(&self) -> bool {
        !self.0.is_empty()
            && self.0.iter().all(|it| it.role == Role::Form || it.value.sense.is_literal())
    }
}

impl Resolver<'_> {
    pub(super) fn intrinsic_call(
        &mut self,
        name: Name,
        intrinsic: Intrinsic,
        actuals: &[Actual],
        span: TextSpan,
    ) -> Typed {
        let arguments = actuals.iter().enumerate().map(|(index, actual)| {
            let Parameter { position, name, role } =
                intrinsic.parameter(index, actuals.len(), actual.keyword);
            Argument { position, name, role, value: actual.value, expr: actual.expr }
        });
        let arguments = Arguments(arguments.collect());
        if intrinsic.rank == ResultRank::Bound
            && let Some(array) = arguments.at(0)
        {
            self.keep_as_value(array);
        }
        if intrinsic.ty == ResultType::Subroutine {
            // Each of them writes to its real arguments.
            let is_real = |it: &&Actual| matches!(it.value.ty, Ty::Number(NumberType::Real, _));
            for actual in actuals.iter().filter(is_real) {
                self.pass_for_writing(&actual.value);
            }
        }
        let values = self.check_roles(name, &arguments, span);
        if let Some(operation) = arguments.named("operation") {
            self.check_operation(name, &operation.value, &values);
        }
        if intrinsic.unit == ResultUnit::KeptIfExtended && !self.mode.extended {
            self.require(&values, Need::Argument(name));
        }
        let sense = self.result_unit(intrinsic.unit, &arguments, values, span);
        Typed::new(
            self.result_type(intrinsic.ty, &arguments),
            self.result_rank(intrinsic.rank, &arguments),
            sense,
            span,
        )
    }

    /// Gives the values that agree, as one.
    fn check_roles(&mut self, name: Name, arguments: &Arguments, span: TextSpan) -> Typed {
        let mut values = Typed::nothing(span);
        for Argument { role, value, name: dummy, .. } in &arguments.0 {
            match role {
                Role::Value if values.is_number() => {
                    values.sense = self.join(&values, value, Join::Intrinsic(name), value.span);
                }
                Role::Value => {
                    self.compare_twins(values.ty, value.ty, value.span);
                    values = *value;
                }
                Role::Form if *dummy == "kind" => {}
                Role::Unitless | Role::Form => self.require(value, Need::Argument(name)),
                Role::Angle => self.require(value, Need::Angle(name)),
                Role::Output => self.define(value),
                Role::Any => {}
            }
        }
        values
    }

    /// REDUCE and CO_REDUCE give their operation two of the values, and take its result for one.
    fn check_operation(&mut self, name: Name, operation: &Typed, values: &Typed) {
        let callee = match operation.ty {
            _ if !values.is_number() => return,
            Ty::Procedure(callee) => callee,
            _ => Callee::Unseen(None),
        };
        let span = operation.span;
        let element = Typed::new(values.ty, Some(0), self.pass(values, values.span), values.span);
        let site = Site { expr: None, name: span, span };
        let result = self.call(callee, None, site, &positional(&[element, element]), None);
        self.join(&element, &result, Join::Intrinsic(name), span);
    }

    fn result_unit(
        &mut self,
        unit: ResultUnit,
        arguments: &Arguments,
        values: Typed,
        span: TextSpan,
    ) -> Sense {
        let nothing = Typed::nothing(span);
        let (first, second) =
            (arguments.at(0).unwrap_or(&nothing), arguments.at(1).unwrap_or(&nothing));
        match unit {
            ResultUnit::Flexible => Sense::Flexible,
            ResultUnit::Unitless if arguments.are_literal() => self.literal(Literal::Pure),
            ResultUnit::Model if arguments.are_literal() => self.literal(Literal::Number),
            _ if arguments.are_literal() => {
                if values.is_number() {
                    values.sense
                } else {
                    self.product(first, second, unit == ResultUnit::Remainder, span, span)
                }
            }
            ResultUnit::Unitless => Sense::Unitless,
            ResultUnit::KeptIfExtended if !self.mode.extended => Sense::Unitless,
            ResultUnit::Root => self.power(&values, |_| Power::Exact(Exponent::HALF), span),
            ResultUnit::Product => self.product(first, second, false, second.span, span),
            ResultUnit::MultiplyAdd => {
                let product = Typed {
                    sense: self.product(first, second, false, second.span, span),
                    ..*first
                };
                let addend = arguments.at(2).unwrap_or(&nothing);
                self.join(&product, addend, Join::Add, addend.span)
            }
            ResultUnit::Remainder
                if second.sense.is_literal()
                    || first.sense.is_plain() && second.sense.is_plain() =>
            {
                self.pass(first, span)
            }
            ResultUnit::Remainder => {
                let (dividend, divisor) = (self.node(first), self.node(second));
                self.sense(Op::Remainder { dividend, divisor }, span)
            }
            ResultUnit::Total if !values.sense.is_plain() => {
                let terms = self.node(&values);
                self.sense(Op::Total(terms), span)
            }
            ResultUnit::Kept
            | ResultUnit::KeptIfExtended
            | ResultUnit::Model
            | ResultUnit::Total => self.pass(&values, span),
        }
    }

    fn result_type(&self, rule: ResultType, arguments: &Arguments) -> Ty {
        let ty = |position| arguments.at(position).map_or(Ty::Unknown, |value| value.ty);
        let given = arguments
            .named("kind")
            .and_then(|kind| kind.expr)
            .map(|kind| self.evaluator().kind(kind));
        match (rule, ty(0)) {
            (ResultType::First, first) => first,
            (ResultType::Second, _) => ty(1),
            (ResultType::Last, _) => arguments.0.last().map_or(Ty::Unknown, |last| last.value.ty),
            (ResultType::Promoted, first @ (Ty::Character(_) | Ty::Logical(_))) => first,
            (ResultType::Promoted, first) => {
                arguments.0.iter().fold(first, |ty, it| self.promoted(ty, it.value.ty))
            }
            (ResultType::Magnitude, Ty::Number(NumberType::Integer, _)) => ty(0),
            (ResultType::Magnitude, Ty::Number(_, kind))
            | (ResultType::Real, Ty::Number(NumberType::Complex, kind)) => {
                Ty::Number(NumberType::Real, given.unwrap_or(kind))
            }
            (ResultType::Real, Ty::Unknown) if !arguments.0.is_empty() => {
                Ty::Number(NumberType::Real, given.unwrap_or(Kind::Unknown))
            }
            (ResultType::Real, _) => Ty::Number(NumberType::Real, given.unwrap_or_default()),
            (ResultType::Double, _) => Ty::Number(NumberType::Real, Kind::Double),
            (ResultType::Complex, _) => Ty::Number(NumberType::Complex, given.unwrap_or_default()),
            (ResultType::DoubleComplex, _) => Ty::Number(NumberType::Complex, Kind::Double),
            (ResultType::Integer, _) => Ty::Number(NumberType::Integer, given.unwrap_or_default()),
            (ResultType::Logical, _) => Ty::Logical(given.unwrap_or_default()),
            (ResultType::MaskKind, mask) => Ty::Logical(mask.kind().unwrap_or(Kind::Unknown)),
            (ResultType::Character, first @ Ty::Character(_)) => first,
            (ResultType::Character, Ty::Unknown) => Ty::Character(given.unwrap_or(Kind::Unknown)),
            (ResultType::Character, _) => Ty::Character(given.unwrap_or_default()),
            (ResultType::Magnitude | ResultType::Other | ResultType::Subroutine, _) => Ty::Unknown,
        }
    }

    fn result_rank(&self, rule: ResultRank, arguments: &Arguments) -> Option<u8> {
        let rank = |position| arguments.at(position)?.rank;
        match rule {
            ResultRank::Elemental => {
                arguments.0.iter().map(|it| it.value.rank).fold(Some(0), elemental_rank)
            }
            ResultRank::Fixed(rank) => Some(rank),
            ResultRank::First => rank(0),
            ResultRank::Reduced | ResultRank::Located if arguments.has_dim() => {
                rank(0)?.checked_sub(1)
            }
            ResultRank::Reduced => Some(0),
            ResultRank::Located => Some(1),
            ResultRank::Bound => Some(u8::from(!arguments.has_dim())),
            ResultRank::Spread => rank(0)?.checked_add(1),
            ResultRank::Matmul => rank(0)?.checked_add(rank(1)?)?.checked_sub(2),
            ResultRank::Transfer => {
                Some(u8::from(arguments.named("size").is_some() || rank(1)? > 0))
            }
            ResultRank::Second => rank(1),
            ResultRank::Reshape => self.extent_of(arguments.named("shape")?.expr?),
            ResultRank::Unknown => None,
        }
    }

    /// The size of a SHAPE argument, where it is plain to see.
    fn extent_of(&self, shape: ExprId) -> Option<u8> {
        let is_scalar = |expr: ExprId| {
            matches!(self.tree[expr].kind, ExprKind::Integer { .. })
                || self.rank_of_name(expr) == Some(0)
        };
        match self.tree[shape].kind {
            ExprKind::Array { values, .. }
                if self.tree[values].iter().all(|it| is_scalar(it.value)) =>
            {
                self.tree[values].len().try_into().ok()
            }
            ExprKind::Call { name, arguments } if name.name.as_str() == "shape" => {
                self.rank_of_name(self.tree[arguments].first()?.value)
            }
            _ => None,
        }
    }

    fn rank_of_name(&self, expr: ExprId) -> Option<u8> {
        let ExprKind::Name(name) = self.tree[expr].kind else { return None };
        let entity = self.view.entity(self.view.lookup_entity(self.at(), name)?);
        entity.is_data().then(|| entity.shape.rank())?
    }
}
