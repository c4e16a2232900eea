//! The units of constant expressions, which definitions need before anything is solved.

use fpp_units_algebra::Exponent;
use fpp_units_parser::Name;
use fpp_units_parser::tree::{Argument, ExprId, ExprKind, Operator};

use super::{Constant, Evaluator, rational_power_arguments};
use crate::intrinsics::{self, ResultUnit, Role};
use crate::symbols::{Entity, EntityKind};
use crate::units::{Definition, EXPONENT_BITS, RADIAN, Unit};

/// The unit that all of some operands have.
fn common(mut units: impl Iterator<Item = Option<Unit>>) -> Option<Unit> {
    let first = units.next().unwrap_or(Some(Unit::ONE))?;
    units.all(|unit| unit.as_ref() == Some(&first)).then_some(first)
}

fn times(mut unit: Unit, factor: &Unit) -> Unit {
    unit.multiply(factor, &Exponent::ONE);
    unit
}

impl Evaluator<'_> {
    /// The value of a unit function, unless it has an offset, whose rounding the emitter decides.
    pub(super) fn unit_function(self, unit: &Unit, argument: ExprId) -> Option<Constant> {
        let (from, value) = (self.unit(argument)?, self.value(argument)?);
        if from == *unit || from.is_one() {
            // Inference may yet give a named constant another unit.
            let is_settled =
                !self.mode.infer || self.presumes || !from.is_one() || self.is_literal(argument);
            return is_settled.then_some(value);
        }
        let registry = &self.view.world.registry;
        let (Constant::Real(value, kind), true) = (value, registry.same_family(&from, unit)) else {
            return None;
        };
        let conversion = registry.conversion(&from, unit).filter(|it| !it.has_offset())?;
        self.make_real(value.checked_mul(&conversion.scale)?, kind)
    }

    fn is_literal(self, expr: ExprId) -> bool {
        let is_literal = |expr| self.deeper().is_some_and(|this| this.is_literal(expr));
        match self.tree[expr].kind {
            ExprKind::Integer { .. } | ExprKind::Real { .. } => true,
            ExprKind::Parenthesized(operand) | ExprKind::Unary { operand, .. } => {
                is_literal(operand)
            }
            ExprKind::Binary { left, right, .. } => is_literal(left) && is_literal(right),
            _ => false,
        }
    }

    /// The unit that declarations give an expression. `None` if its parts disagree.
    pub(crate) fn unit(self, expr: ExprId) -> Option<Unit> {
        let this = self.deeper()?;
        if let Some(entity) = self.designated(expr).map(|symbol| self.view.entity(symbol)) {
            return Some(entity.unit.as_ref().map_or(Unit::ONE, |unit| unit.product.clone()));
        }
        match &self.tree[expr].kind {
            ExprKind::Parenthesized(operand) | ExprKind::Unary { operand, .. } => {
                this.unit(*operand)
            }
            ExprKind::Binary { operator, left, right, .. } => {
                this.operation_unit(*operator, *left, *right)
            }
            ExprKind::Array { values, .. } => this.common_unit(&self.tree[*values]),
            ExprKind::ImpliedDo(implied) => this.common_unit(&self.tree[implied.items]),
            ExprKind::Call { name, arguments } => {
                this.reference_unit(name.name, &self.tree[*arguments])
            }
            _ => Some(Unit::ONE),
        }
    }

    fn common_unit(self, values: &[Argument]) -> Option<Unit> {
        common(values.iter().map(|it| self.unit(it.value)))
    }

    fn operation_unit(self, operator: Operator, left: ExprId, right: ExprId) -> Option<Unit> {
        let (a, b) = (self.unit(left)?, self.unit(right)?);
        match operator {
            Operator::Times => Some(times(a, &b)),
            Operator::Divide => Some(a.over(&b)),
            Operator::Power if b.is_one() => raised(a, || Some(self.integer(right)?.into())),
            Operator::Power => None,
            Operator::Plus | Operator::Minus => (a == b).then_some(a),
            _ => (a == b).then_some(Unit::ONE),
        }
    }

    fn reference_unit(self, name: Name, arguments: &[Argument]) -> Option<Unit> {
        let entity = self.entity(name);
        let name = entity.filter(|it| it.kind == EntityKind::Intrinsic).map_or(name, |it| it.name);
        let definition = entity.map_or(Definition::intrinsic(name), Entity::named_unit);
        if let (Some(definition), [_]) = (definition, arguments) {
            return Some(definition.product.clone());
        }
        match rational_power_arguments(arguments).filter(|_| name.as_str() == "rational_power") {
            Some([x, n, d]) => {
                raised(self.unit(x)?, || Exponent::ratio(self.integer(n)?, self.integer(d)?))
            }
            None => self.intrinsic_unit(name, arguments),
        }
    }

    fn intrinsic_unit(self, name: Name, arguments: &[Argument]) -> Option<Unit> {
        let intrinsic = intrinsics::find(name)?;
        let (mut values, mut others) = (Vec::new(), Vec::new());
        for (index, argument) in arguments.iter().enumerate() {
            let unit = self.unit(argument.value)?;
            match intrinsic.parameter(index, arguments.len(), argument.keyword).role {
                Role::Value => values.push(Some(unit)),
                Role::Any | Role::Output => others.push(unit),
                Role::Angle if unit == Unit::of(*RADIAN) => {}
                Role::Angle | Role::Unitless | Role::Form => unit.is_one().then_some(())?,
            }
        }
        let unit = common(values.into_iter())?;
        match intrinsic.unit {
            ResultUnit::Kept | ResultUnit::Model | ResultUnit::Total => Some(unit),
            ResultUnit::KeptIfExtended => unit.is_one().then_some(unit),
            ResultUnit::Root => Some(unit.pow(&Exponent::HALF)),
            ResultUnit::Product => Some(others.iter().fold(Unit::ONE, times)),
            ResultUnit::Remainder | ResultUnit::MultiplyAdd => common(others.into_iter().map(Some)),
            ResultUnit::Unitless | ResultUnit::Flexible => Some(Unit::ONE),
        }
    }
}

/// A pure number may have any exponent.
fn raised(unit: Unit, exponent: impl FnOnce() -> Option<Exponent>) -> Option<Unit> {
    let raised = if unit.is_one() { unit } else { unit.pow(&exponent()?) };
    raised.powers().iter().all(|(_, power)| power.bits() <= EXPONENT_BITS).then_some(raised)
}
