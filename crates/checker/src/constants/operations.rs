//! Intrinsic operations on constants.

use std::cmp::Ordering;

use fpp_units_parser::tree::Operator;

use super::{Arithmetic, Constant, Evaluator, LONGEST_TEXT};
use crate::facts::Kind;

impl Evaluator<'_> {
    pub(super) fn unary(self, operator: Operator, value: Constant) -> Option<Constant> {
        match (operator, value) {
            (Operator::Plus, value) => Some(value),
            (_, Constant::Array(values)) => {
                Constant::array(values.into_iter().map(|value| self.unary(operator, value)))
            }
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

    pub(super) fn binary(
        self,
        operator: Operator,
        left: &Constant,
        right: &Constant,
    ) -> Option<Constant> {
        use Constant::{Array, Logical, Text};
        let apply = |a, b| self.binary(operator, a, b);
        match (left, right) {
            (Array(a), Array(b)) => Constant::array(a.iter().zip(b).map(|(a, b)| apply(a, b))),
            (Array(a), b) => Constant::array(a.iter().map(|a| apply(a, b))),
            (a, Array(b)) => Constant::array(b.iter().map(|b| apply(a, b))),
            (Text(a), Text(b)) if operator == Operator::Concatenate => {
                (a.len() + b.len() <= LONGEST_TEXT).then(|| Text([&a[..], b].concat()))
            }
            (Logical(a), Logical(b)) => logical_operation(operator, *a, *b),
            _ => match (self.as_integer(left), self.as_integer(right)) {
                (Some(a), Some(b)) if self.arithmetic != Arithmetic::Exact => {
                    integer_operation(operator, a, b)
                }
                _ => self.real_operation(operator, left, right),
            },
        }
    }

    fn real_operation(
        self,
        operator: Operator,
        left: &Constant,
        right: &Constant,
    ) -> Option<Constant> {
        let ((a, left_kind), (b, right_kind)) = (self.as_real(left)?, self.as_real(right)?);
        let value = match operator {
            Operator::Plus => a.checked_add(&b),
            Operator::Minus => a.checked_sub(&b),
            Operator::Times => a.checked_mul(&b),
            Operator::Divide => a.checked_div(&b),
            Operator::Power => a.checked_pow(&b),
            _ => return comparison(operator, a.cmp(&b)),
        };
        let kind = left_kind.into_iter().chain(right_kind).reduce(|a, b| self.kinds().wider(a, b));
        self.make_real(value?, kind.unwrap_or(Kind::Double))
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
        _ => return comparison(operator, a.cmp(&b)),
    };
    value.map(Constant::Integer)
}

fn comparison(operator: Operator, order: Ordering) -> Option<Constant> {
    Some(Constant::Logical(match operator {
        Operator::Equal => order.is_eq(),
        Operator::NotEqual => order.is_ne(),
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
        Operator::Greater => order.is_gt(),
        Operator::GreaterOrEqual => order.is_ge(),
        _ => return None,
    }))
}

fn logical_operation(operator: Operator, a: bool, b: bool) -> Option<Constant> {
    Some(Constant::Logical(match operator {
        Operator::And => a && b,
        Operator::Or => a || b,
        Operator::Equivalent => a == b,
        Operator::NotEquivalent => a != b,
        _ => return None,
    }))
}
