//! Kinds and types that constant expressions name or ask about.

use fpp_units_parser::Name;
use fpp_units_parser::tree::{BaseType, ExprId, ExprKind, TypeSpec};

use super::{Arithmetic, Constant, Evaluator};
use crate::facts::Kind;
use crate::symbols::Type;

const QUAD: Kind = Kind::Number(16);

fn kind_from(value: Option<&Constant>) -> Kind {
    match value {
        Some(Constant::Kind(kind)) => *kind,
        Some(Constant::Integer(number)) => {
            u32::try_from(*number).map_or(Kind::Unknown, Kind::Number)
        }
        _ => Kind::Unknown,
    }
}

impl Evaluator<'_> {
    /// The kind that a kind parameter selects.
    pub(crate) fn kind(self, expr: ExprId) -> Kind {
        kind_from(self.value(expr).as_ref())
    }

    /// The kind of a literal, which has `digits` only if it is real.
    pub(crate) fn literal_kind(self, digits: &[u8], suffix: Option<Name>) -> Kind {
        match suffix {
            Some(name) => match name.as_str().parse() {
                Ok(number) => Kind::Number(number),
                Err(_) => kind_from(self.entity(name).and_then(|it| self.named_value(it))),
            },
            None if digits.contains(&b'd') => Kind::Double,
            None if digits.contains(&b'q') => QUAD,
            None => Kind::Default,
        }
    }

    pub(crate) fn type_from(self, spec: &TypeSpec) -> Type {
        let kind = |parts: i64| match (spec.kind, spec.size) {
            (Some(kind), _) => self.kind(kind),
            (None, Some(size)) => {
                kind_from(self.integer(size).map(|size| Constant::Integer(size / parts)).as_ref())
            }
            (None, None) => Kind::Default,
        };
        match spec.base {
            BaseType::Integer => Type::Integer(kind(1)),
            BaseType::Byte => Type::Integer(Kind::Number(1)),
            BaseType::Real => Type::Real(kind(1)),
            BaseType::DoublePrecision => Type::Real(Kind::Double),
            BaseType::Complex => Type::Complex(kind(2)),
            BaseType::DoubleComplex => Type::Complex(Kind::Double),
            BaseType::Logical => Type::Logical,
            BaseType::Character if spec.kind.is_some_and(|kind| self.is_wide(kind)) => {
                Type::Unknown
            }
            BaseType::Character => Type::Character,
            BaseType::Type(name) => Type::Derived(name.name),
            BaseType::Class(name) => Type::Class(name.name),
            BaseType::Unlimited => Type::Unlimited,
            BaseType::Like(expr) => self.type_of(expr).unwrap_or(Type::Unknown),
        }
    }

    /// The kind that a logical or character type has, which its [`Type`] leaves out.
    pub(crate) fn other_kind(self, spec: &TypeSpec) -> Option<Kind> {
        let given = match spec.base {
            BaseType::Logical => spec.kind.or(spec.size),
            BaseType::Character => spec.kind,
            _ => return None,
        };
        Some(given.map_or(Kind::Default, |kind| self.kind(kind)))
    }

    /// Whether a character kind is known to be another than the default.
    fn is_wide(self, kind: ExprId) -> bool {
        self.integer(kind).is_some_and(|kind| kind > 1)
    }

    /// The type of the simple expressions that inquiries are about.
    pub(super) fn type_of(self, expr: ExprId) -> Option<Type> {
        let this = self.deeper()?;
        if let Some(symbol) = self.designated(expr) {
            return self.view[symbol].ty;
        }
        match &self.tree[expr].kind {
            ExprKind::Integer { kind, .. } => Some(Type::Integer(self.literal_kind(b"", *kind))),
            ExprKind::Real { digits, kind } => {
                Some(Type::Real(self.literal_kind(&self.tree[*digits], *kind)))
            }
            ExprKind::Complex(re, im) => {
                let kinds =
                    [this.type_of(*re)?, this.type_of(*im)?].into_iter().filter_map(|part| {
                        let Type::Real(kind) = part else { return None };
                        Some(kind)
                    });
                Some(Type::Complex(
                    kinds.reduce(|a, b| self.kinds().wider(a, b)).unwrap_or_default(),
                ))
            }
            ExprKind::Parenthesized(inner) | ExprKind::Unary { operand: inner, .. } => {
                this.type_of(*inner)
            }
            ExprKind::Call { name, arguments }
                if self.entity(name.name).is_some_and(|it| it.definition().is_some()) =>
            {
                this.type_of(self.tree[*arguments].first()?.value)
            }
            _ => this.type_of_value(expr),
        }
    }

    fn type_of_value(self, expr: ExprId) -> Option<Type> {
        match self.with(Arithmetic::Fortran).value(expr)? {
            Constant::Real(_, kind) => Some(Type::Real(kind)),
            _ => None,
        }
    }
}
