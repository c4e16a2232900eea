//! The values of constant expressions.

mod intrinsics;
mod kinds;

use fpp_units_algebra::Real;
use fpp_units_parser::Name;
use fpp_units_parser::tree::{Arguments, ExprId, ExprKind, Operator, Tree};
use serde::{Deserialize, Serialize};

use crate::Kinds;
use crate::facts::Kind;
use crate::symbols::{Entity, EntityKind, ScopeRef, Shape, Type, View};

/// Longer arrays are tables of data, which no unit or kind depends on.
const LONGEST_ARRAY: usize = 64;
const LONGEST_TEXT: usize = 1 << 16;
const DEEPEST: u32 = 2000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Constant {
    Integer(i64),
    /// The result of KIND on a real, kept symbolic.
    Kind(Kind),
    Real(Real, Kind),
    Logical(bool),
    Text(Vec<u8>),
    Array(Vec<Constant>),
}

impl Constant {
    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Constant::Integer(value) => *value == 0,
            Constant::Real(value, _) => value.is_zero(),
            Constant::Array(values) => values.iter().all(Constant::is_zero),
            Constant::Kind(_) | Constant::Logical(_) | Constant::Text(_) => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    /// Integers and text alone, which is all that code without units needs.
    NoReals,
    /// Each real operation is rounded to its kind.
    Fortran,
    /// Literals are exact decimals, and nothing is rounded or truncated.
    Exact,
}

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    view: View<'a>,
    tree: &'a Tree,
    scope: ScopeRef,
    arithmetic: Arithmetic,
    depth: u32,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(
        view: View<'a>,
        tree: &'a Tree,
        scope: ScopeRef,
        arithmetic: Arithmetic,
    ) -> Self {
        Evaluator { view, tree, scope, arithmetic, depth: 0 }
    }

    fn kinds(self) -> &'a Kinds {
        &self.view.world.options.kinds
    }

    fn entity(self, name: Name) -> Option<&'a Entity> {
        Some(self.view.entity(self.view.lookup_entity(self.scope, name)?))
    }

    fn deeper(self) -> Option<Self> {
        (self.depth < DEEPEST).then_some(Evaluator { depth: self.depth + 1, ..self })
    }

    pub(crate) fn integer(self, expr: ExprId) -> Option<i64> {
        let arithmetic = match self.arithmetic {
            Arithmetic::Exact => Arithmetic::Fortran,
            other => other,
        };
        self.as_integer(&Evaluator { arithmetic, ..self }.value(expr)?)
    }

    pub(crate) fn real(self, expr: ExprId) -> Option<Real> {
        Some(self.as_real(&self.value(expr)?)?.0)
    }

    fn as_integer(self, value: &Constant) -> Option<i64> {
        match value {
            Constant::Integer(value) => Some(*value),
            Constant::Kind(kind) => Some(self.kinds().real(*kind)?.number.into()),
            _ => None,
        }
    }

    /// A number as a real, with its kind if it is one already.
    fn as_real(self, value: &Constant) -> Option<(Real, Option<Kind>)> {
        match value {
            Constant::Real(value, kind) => Some((value.clone(), Some(*kind))),
            other => Some((Real::from(i128::from(self.as_integer(other)?)), None)),
        }
    }

    fn make_real(self, value: Real, kind: Kind) -> Option<Constant> {
        match self.arithmetic {
            Arithmetic::NoReals => None,
            Arithmetic::Exact => Some(Constant::Real(value, kind)),
            Arithmetic::Fortran => {
                Some(Constant::Real(value.rounded(self.kinds().real(kind)?.digits), kind))
            }
        }
    }

    /// The value that an entity of type `ty` gets from `expr`.
    pub(crate) fn initial_value(self, expr: ExprId, ty: Type) -> Option<Constant> {
        let is_needed = self.arithmetic != Arithmetic::NoReals
            || matches!(ty, Type::Integer(_) | Type::Character | Type::Logical);
        self.convert(is_needed.then(|| self.value(expr))??, ty)
    }

    fn convert(self, value: Constant, ty: Type) -> Option<Constant> {
        match (value, ty) {
            (Constant::Array(values), _) => {
                let converted = values.into_iter().map(|value| self.convert(value, ty));
                converted.collect::<Option<_>>().map(Constant::Array)
            }
            (Constant::Real(value, _), Type::Integer(_)) => intrinsics::truncate(&value),
            (value, _) if value.is_zero() && ty.number().is_some() => match ty {
                Type::Real(kind) => Some(Constant::Real(Real::from(0), kind)),
                _ => Some(value),
            },
            (value, Type::Real(kind)) => self.make_real(self.as_real(&value)?.0, kind),
            (value, Type::Integer(_) | Type::Character | Type::Logical) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn value(self, expr: ExprId) -> Option<Constant> {
        let this = self.deeper()?;
        match &self.tree[expr].kind {
            ExprKind::Integer { digits, .. } => {
                let digits = std::str::from_utf8(&self.tree[*digits]).ok()?;
                let large = || self.make_real(Real::from_decimal(digits)?, Kind::Double);
                let is_exact = self.arithmetic == Arithmetic::Exact;
                digits.parse().ok().map(Constant::Integer).or_else(|| is_exact.then(large)?)
            }
            ExprKind::Real { .. } if self.arithmetic == Arithmetic::NoReals => None,
            ExprKind::Real { digits, kind } => {
                let text = &self.tree[*digits];
                let value = Real::from_decimal(std::str::from_utf8(text).ok()?)?;
                self.make_real(value, self.literal_kind(text, *kind))
            }
            ExprKind::Complex(re, im) => {
                let is_zero = this.value(*re)?.is_zero() && this.value(*im)?.is_zero();
                is_zero.then_some(Constant::Integer(0))
            }
            ExprKind::Logical(value) => Some(Constant::Logical(*value)),
            ExprKind::Character(text) => Some(Constant::Text(self.tree[*text].to_vec())),
            ExprKind::Name(name) => named_value(self.entity(*name)?).cloned(),
            ExprKind::Parenthesized(inner) => this.value(*inner),
            ExprKind::Unary { operator, operand, .. } => {
                this.unary(*operator, this.value(*operand)?)
            }
            ExprKind::Binary { operator, left, right, .. } => {
                this.binary(*operator, &this.value(*left)?, &this.value(*right)?)
            }
            ExprKind::Array { values, .. } => this.array(*values),
            ExprKind::Call { name, arguments } => match self.entity(name.name) {
                Some(entity) if entity.is_data() => this.part(entity, *arguments),
                Some(entity) if entity.definition().is_some() => this.coerced(*arguments),
                Some(entity) if entity.kind != EntityKind::Intrinsic => None,
                _ => this.intrinsic(name.name, *arguments),
            },
            _ => None,
        }
    }

    fn array(self, values: Arguments) -> Option<Constant> {
        let mut all = Vec::new();
        for argument in self.tree[values].get(..).filter(|all| all.len() <= LONGEST_ARRAY)? {
            match self.value(argument.value)? {
                Constant::Array(values) => all.extend(values),
                value => all.push(value),
            }
        }
        (all.len() <= LONGEST_ARRAY).then_some(Constant::Array(all))
    }

    /// An element of a vector, or a substring.
    fn part(self, entity: &Entity, arguments: Arguments) -> Option<Constant> {
        let [subscript] = &self.tree[arguments] else { return None };
        match (named_value(entity)?, &self.tree[subscript.value].kind, &entity.shape) {
            (Constant::Text(text), ExprKind::Range { lower, upper, .. }, Shape::Scalar) => {
                let bound = |bound: &Option<ExprId>, default| match bound {
                    Some(expr) => usize::try_from(self.integer(*expr)?).ok(),
                    None => Some(default),
                };
                let range = bound(lower, 1)?.checked_sub(1)?..bound(upper, text.len())?;
                Some(Constant::Text(text.get(range)?.to_vec()))
            }
            (Constant::Array(values), _, shape) => {
                let lower = shape.bounds().and_then(|bounds| Some(bounds.first()?.0)).unwrap_or(1);
                let index = self.integer(subscript.value)?.checked_sub(lower)?;
                values.get(usize::try_from(index).ok()?).cloned()
            }
            (value, ..) => self.integer(subscript.value).map(|_| value.clone()),
        }
    }

    /// A unit function leaves a literal as it is; what it does to anything else depends on units.
    fn coerced(self, arguments: Arguments) -> Option<Constant> {
        let [argument] = &self.tree[arguments] else { return None };
        let is_literal = matches!(self.tree[argument.value].kind, ExprKind::Real { .. });
        is_literal.then(|| self.value(argument.value))?
    }

    fn unary(self, operator: Operator, value: Constant) -> Option<Constant> {
        match (operator, value) {
            (Operator::Plus, value) => Some(value),
            (Operator::Minus, Constant::Real(value, kind)) => {
                Some(Constant::Real(value.negated(), kind))
            }
            (Operator::Minus, value) => {
                self.as_integer(&value)?.checked_neg().map(Constant::Integer)
            }
            (Operator::Not, Constant::Logical(value)) => Some(Constant::Logical(!value)),
            _ => None,
        }
    }

    fn binary(self, operator: Operator, left: &Constant, right: &Constant) -> Option<Constant> {
        if let (Operator::Concatenate, Constant::Text(a), Constant::Text(b)) =
            (operator, left, right)
        {
            return (a.len() + b.len() <= LONGEST_TEXT)
                .then(|| Constant::Text([&a[..], b].concat()));
        }
        if self.arithmetic != Arithmetic::Exact
            && let (Some(a), Some(b)) = (self.as_integer(left), self.as_integer(right))
        {
            return integer_operation(operator, a, b);
        }
        let ((a, left_kind), (b, right_kind)) = (self.as_real(left)?, self.as_real(right)?);
        let value = match operator {
            Operator::Plus => a.checked_add(&b),
            Operator::Minus => a.checked_sub(&b),
            Operator::Times => a.checked_mul(&b),
            Operator::Divide => a.checked_div(&b),
            Operator::Power => a.checked_pow(&b),
            _ => None,
        };
        let kind = left_kind.into_iter().chain(right_kind).reduce(|a, b| self.kinds().wider(a, b));
        self.make_real(value?, kind.unwrap_or(Kind::Double))
    }
}

fn named_value(entity: &Entity) -> Option<&Constant> {
    match &entity.kind {
        EntityKind::Constant(value) => value.as_deref(),
        _ => None,
    }
}

fn integer_operation(operator: Operator, a: i64, b: i64) -> Option<Constant> {
    let value = match operator {
        Operator::Plus => a.checked_add(b),
        Operator::Minus => a.checked_sub(b),
        Operator::Times => a.checked_mul(b),
        Operator::Divide => a.checked_div(b),
        Operator::Power if b < 0 && a.unsigned_abs() > 1 => Some(0),
        Operator::Power => a.checked_pow(u32::try_from(b).ok()?),
        Operator::Equal => return Some(Constant::Logical(a == b)),
        Operator::NotEqual => return Some(Constant::Logical(a != b)),
        Operator::Less => return Some(Constant::Logical(a < b)),
        Operator::LessOrEqual => return Some(Constant::Logical(a <= b)),
        Operator::Greater => return Some(Constant::Logical(a > b)),
        Operator::GreaterOrEqual => return Some(Constant::Logical(a >= b)),
        _ => None,
    };
    value.map(Constant::Integer)
}
