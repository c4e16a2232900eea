//! The values of constant expressions. What cannot be worked out has none, never a wrong one.

mod aggregates;
mod intrinsics;
mod kinds;
mod operations;
mod presumed;
mod units;

use fpp_units_algebra::Real;
use fpp_units_parser::Name;
use fpp_units_parser::tree::{Argument, ExprId, ExprKind, Tree};
use serde::{Deserialize, Serialize};

pub(crate) use presumed::Presumed;

use crate::Kinds;
use crate::facts::Kind;
use crate::options::Mode;
use crate::symbols::{Entity, EntityKind, ScopeRef, Symbol, Type, View};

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
    /// The one complex number that matters, since it takes any unit.
    ComplexZero,
    Logical(bool),
    Text(Vec<u8>),
    /// In array element order.
    Array(Vec<Constant>),
    /// Those components whose values are known.
    Structure(Vec<(Name, Constant)>),
}

impl Constant {
    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Constant::Integer(value) => *value == 0,
            Constant::Real(value, _) => value.is_zero(),
            Constant::ComplexZero => true,
            Constant::Array(values) => values.iter().all(Constant::is_zero),
            Constant::Kind(_)
            | Constant::Logical(_)
            | Constant::Text(_)
            | Constant::Structure(_) => false,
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
    mode: &'a Mode,
    tree: &'a Tree,
    scope: ScopeRef,
    arithmetic: Arithmetic,
    /// See [`Evaluator::presuming`].
    presumes: bool,
    /// The variable of the implied DO around the expression, and its value.
    index: Option<(Name, i64)>,
    depth: u32,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(view: View<'a>, mode: &'a Mode, tree: &'a Tree, scope: ScopeRef) -> Self {
        Evaluator {
            view,
            mode,
            tree,
            scope,
            arithmetic: Arithmetic::Fortran,
            presumes: false,
            index: None,
            depth: 0,
        }
    }

    pub(crate) fn with(self, arithmetic: Arithmetic) -> Self {
        Evaluator { arithmetic, ..self }
    }

    fn kinds(self) -> &'a Kinds {
        &self.view.world.options.kinds
    }

    fn entity(self, name: Name) -> Option<&'a Entity> {
        Some(self.view.entity(self.view.lookup_entity(self.scope, name)?))
    }

    fn named_value(self, entity: &Entity) -> Option<&Constant> {
        let EntityKind::Constant(value) = &entity.kind else { return None };
        let presumed = entity.presumed.as_deref().filter(|_| self.presumes);
        value.as_deref().or(presumed.map(|it| &it.value))
    }

    /// The variable, constant or component that a designator ends with.
    fn designated(self, expr: ExprId) -> Option<Symbol> {
        match self.tree[expr].kind {
            ExprKind::Name(name) => self.view.lookup_entity(self.scope, name),
            ExprKind::Call { name, .. } => self.view.lookup_entity(self.scope, name.name),
            ExprKind::Apply { base, .. } => self.deeper()?.designated(base),
            ExprKind::Component { base, name } => {
                let ty = self.view.derived_type(self.deeper()?.designated(base)?)?;
                self.view.component(ty, name.name)
            }
            _ => None,
        }
        .filter(|&symbol| self.view[symbol].is_data())
    }

    fn deeper(self) -> Option<Self> {
        (self.depth < DEEPEST).then_some(Evaluator { depth: self.depth + 1, ..self })
    }

    pub(crate) fn integer(self, expr: ExprId) -> Option<i64> {
        let arithmetic = match self.arithmetic {
            Arithmetic::Exact => Arithmetic::Fortran,
            other => other,
        };
        self.as_integer(&self.with(arithmetic).value(expr)?)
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
            // Zero needs no rounding, so its kind may be unknown.
            _ if value.is_zero() => Some(Constant::Real(value, kind)),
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
                Constant::array(values.into_iter().map(|value| self.convert(value, ty)))
            }
            (Constant::Real(value, _), Type::Integer(_)) => intrinsics::truncate(&value),
            (value, Type::Real(kind)) => self.make_real(self.as_real(&value)?.0, kind),
            (value, Type::Complex(_)) => value.is_zero().then_some(Constant::ComplexZero),
            (value, Type::Integer(_) | Type::Character | Type::Logical) => Some(value),
            (value @ Constant::Structure(_), Type::Derived(_)) => Some(value),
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
                is_zero.then_some(Constant::ComplexZero)
            }
            ExprKind::Logical(value, _) => Some(Constant::Logical(*value)),
            ExprKind::Character(text, _) => Some(Constant::Text(self.tree[*text].to_vec())),
            ExprKind::Name(name) => match self.index {
                Some((variable, value)) if variable == *name => Some(Constant::Integer(value)),
                _ => self.whole(self.entity(*name)?),
            },
            ExprKind::Component { base, name } => this.value(*base)?.component(name.name),
            ExprKind::Parenthesized(inner) => this.value(*inner),
            ExprKind::Unary { operator, operand, .. } => {
                this.unary(*operator, this.value(*operand)?)
            }
            ExprKind::Binary { operator, left, right, .. } => {
                this.binary(*operator, &this.value(*left)?, &this.value(*right)?)
            }
            ExprKind::Array { type_spec, values } => this.array(type_spec.as_deref(), *values),
            ExprKind::Call { name, arguments } => this.reference(name.name, &self.tree[*arguments]),
            _ => None,
        }
    }

    fn reference(self, name: Name, arguments: &[Argument]) -> Option<Constant> {
        let Some(symbol) = self.view.lookup_entity(self.scope, name) else {
            return self.intrinsic(name, arguments);
        };
        let entity = self.view.entity(symbol);
        match &entity.kind {
            EntityKind::Constant(_) => self.part(entity, arguments),
            EntityKind::Type { .. } => self.structure(symbol, arguments),
            EntityKind::Unit(definition) => match arguments {
                [argument] => self.unit_function(&definition.product, argument.value),
                _ => self.intrinsic(name, arguments),
            },
            EntityKind::Intrinsic => self.intrinsic(entity.name, arguments),
            _ => None,
        }
    }
}

/// The argument with `keyword`, or else the one at `position`.
pub(crate) fn argument(all: &[Argument], position: usize, keyword: &str) -> Option<ExprId> {
    let named = all.iter().find(|it| it.keyword.is_some_and(|name| name.as_str() == keyword));
    named.or(all.get(position).filter(|it| it.keyword.is_none())).map(|it| it.value)
}

/// X, N and D of a reference to RATIONAL_POWER.
pub(crate) fn rational_power_arguments(all: &[Argument]) -> Option<[ExprId; 3]> {
    let found = [argument(all, 0, "x")?, argument(all, 1, "n")?, argument(all, 2, "d")?];
    (all.len() == found.len()).then_some(found)
}
