//! Intrinsic functions in constant expressions.

use fpp_units_algebra::{Function, Real};
use fpp_units_parser::Name;
use fpp_units_parser::tree::{Arguments, ExprId, ExprKind, Operator};

use super::{Constant, Evaluator, LONGEST_TEXT};
use crate::RealKind;
use crate::facts::{Kind, element_count};
use crate::symbols::Type;

/// The integer kinds, with their decimal ranges.
const INTEGER_KINDS: [(i64, i64); 5] = [(1, 2), (2, 4), (4, 9), (8, 18), (16, 38)];

pub(super) fn truncate(value: &Real) -> Option<Constant> {
    whole(value, Function::Truncate)
}

fn whole(value: &Real, rounding: Function) -> Option<Constant> {
    let whole = value.apply(rounding)?.to_f64();
    (whole.abs() < 2f64.powi(53)).then_some(Constant::Integer(whole as i64))
}

fn real_function(name: &str) -> Option<Function> {
    Some(match name {
        "abs" | "dabs" => Function::Abs,
        "acos" | "dacos" => Function::Acos,
        "acosh" => Function::Acosh,
        "aint" | "dint" => Function::Truncate,
        "anint" | "dnint" => Function::Round,
        "asin" | "dasin" => Function::Asin,
        "asinh" => Function::Asinh,
        "atan" | "datan" => Function::Atan,
        "atanh" => Function::Atanh,
        "cos" | "dcos" => Function::Cos,
        "cosh" | "dcosh" => Function::Cosh,
        "exp" | "dexp" => Function::Exp,
        "log" | "alog" | "dlog" => Function::Log,
        "log10" | "alog10" | "dlog10" => Function::Log10,
        "sin" | "dsin" => Function::Sin,
        "sinh" | "dsinh" => Function::Sinh,
        "sqrt" | "dsqrt" => Function::Sqrt,
        "tan" | "dtan" => Function::Tan,
        "tanh" | "dtanh" => Function::Tanh,
        _ => return None,
    })
}

impl Evaluator<'_> {
    /// The argument at `position`, or the one with `keyword`.
    fn argument(self, arguments: Arguments, position: usize, keyword: &str) -> Option<ExprId> {
        let all = &self.tree[arguments];
        let named = all.iter().find(|it| it.keyword.is_some_and(|name| name.as_str() == keyword));
        named.or(all.get(position).filter(|it| it.keyword.is_none())).map(|it| it.value)
    }

    pub(super) fn intrinsic(self, name: Name, arguments: Arguments) -> Option<Constant> {
        let name = name.as_str();
        self.inquiry(name, arguments)
            .or_else(|| self.text_function(name, arguments))
            .or_else(|| self.numeric_function(name, arguments))
    }

    fn inquiry(self, name: &str, arguments: Arguments) -> Option<Constant> {
        let first = self.tree[arguments].first()?.value;
        let model = || self.kinds().real(self.type_of(first)?.number()?.1);
        let asked = |position, keyword| match self.argument(arguments, position, keyword) {
            Some(expr) => self.integer(expr),
            None => Some(0),
        };
        Some(Constant::Integer(match name {
            "kind" => match self.type_of(first)? {
                Type::Real(kind) | Type::Complex(kind) => return Some(Constant::Kind(kind)),
                Type::Integer(Kind::Number(number)) => number.into(),
                Type::Integer(Kind::Default) => self.kinds().default_integer.into(),
                _ => return None,
            },
            "selected_real_kind" | "ieee_selected_real_kind" => {
                let (precision, range) = (asked(0, "p")?, asked(1, "r")?);
                let fits = |real: &&RealKind| {
                    i64::from(real.precision()) >= precision && i64::from(real.range()) >= range
                };
                self.kinds().reals.iter().find(fits).map_or(-1, |real| real.number.into())
            }
            "selected_int_kind" => {
                let range = self.integer(first)?;
                INTEGER_KINDS.iter().find(|(_, own)| *own >= range).map_or(-1, |(kind, _)| *kind)
            }
            "precision" => model()?.precision().into(),
            "range" if matches!(self.type_of(first)?, Type::Real(_)) => model()?.range().into(),
            "digits" if matches!(self.type_of(first)?, Type::Real(_)) => model()?.digits.into(),
            "size" if self.tree[arguments].len() == 1 => {
                let ExprKind::Name(array) = self.tree[first].kind else { return None };
                let bounds = self.entity(array)?.shape.bounds();
                element_count(bounds.as_deref()?)?.try_into().ok()?
            }
            _ => return None,
        }))
    }

    fn text_function(self, name: &str, arguments: Arguments) -> Option<Constant> {
        let first = self.tree[arguments].first()?.value;
        let text = || match self.value(first)? {
            Constant::Text(text) => Some(text),
            _ => None,
        };
        Some(Constant::Text(match name {
            "trim" => text()?.trim_ascii_end().to_vec(),
            "achar" | "char" => vec![self.integer(first)?.try_into().ok()?],
            "new_line" => vec![b'\n'],
            "repeat" => {
                let copies = self.integer(self.argument(arguments, 1, "ncopies")?)?;
                let (text, copies) = (text()?, usize::try_from(copies).ok()?);
                (text.len().checked_mul(copies)? <= LONGEST_TEXT).then(|| text.repeat(copies))?
            }
            "selected_char_kind" => {
                return Some(Constant::Integer(if text()?.eq_ignore_ascii_case(b"iso_10646") {
                    4
                } else {
                    1
                }));
            }
            "len" => return Some(Constant::Integer(text()?.len() as i64)),
            "len_trim" => return Some(Constant::Integer(text()?.trim_ascii_end().len() as i64)),
            _ => return None,
        }))
    }

    fn numeric_function(self, name: &str, arguments: Arguments) -> Option<Constant> {
        let values = self.tree[arguments].iter().map(|argument| self.value(argument.value));
        let values: Vec<Constant> = values.collect::<Option<_>>()?;
        let integers: Option<Vec<i64>> = values.iter().map(|it| self.as_integer(it)).collect();
        match (name, values.as_slice(), integers.as_deref()) {
            ("sum" | "product" | "maxval" | "minval", [Constant::Array(elements)], _) => {
                self.reduction(name, elements)
            }
            ("unitless", [value], _) => Some(value.clone()),
            ("merge", [a, b, Constant::Logical(pick)], _) => {
                Some(if *pick { a } else { b }.clone())
            }
            ("abs" | "iabs", _, Some([value])) => value.checked_abs().map(Constant::Integer),
            ("mod", _, Some([a, p])) => a.checked_rem(*p).map(Constant::Integer),
            ("max" | "max0", _, Some(all)) => all.iter().max().copied().map(Constant::Integer),
            ("min" | "min0", _, Some(all)) => all.iter().min().copied().map(Constant::Integer),
            ("int", _, Some([value, ..])) => Some(Constant::Integer(*value)),
            _ => self.real_intrinsic(name, &values, arguments),
        }
    }

    fn reduction(self, name: &str, elements: &[Constant]) -> Option<Constant> {
        let (first, rest) = elements.split_first()?;
        rest.iter().try_fold(first.clone(), |so_far, next| match name {
            "sum" => self.binary(Operator::Plus, &so_far, next),
            "product" => self.binary(Operator::Times, &so_far, next),
            _ if (self.as_real(next)?.0 > self.as_real(&so_far)?.0) == (name == "maxval") => {
                Some(next.clone())
            }
            _ => Some(so_far),
        })
    }

    fn real_intrinsic(
        self,
        name: &str,
        values: &[Constant],
        arguments: Arguments,
    ) -> Option<Constant> {
        let (x, own_kind) = self.as_real(values.first()?)?;
        let kind = own_kind.unwrap_or(Kind::Default);
        let other = |position: usize| Some(self.as_real(values.get(position)?)?.0);
        let others = || (1..values.len()).map(other).collect::<Option<Vec<_>>>();
        let value = match name {
            "int" | "ifix" | "idint" => return truncate(&x),
            "nint" | "idnint" => return whole(&x, Function::Round),
            "floor" => return whole(&x, Function::Floor),
            "ceiling" => return whole(&x, Function::Ceiling),
            "dble" | "dfloat" => return self.make_real(x, Kind::Double),
            "real" | "float" | "sngl" => {
                let kind =
                    self.argument(arguments, 1, "kind").map_or(Kind::Default, |it| self.kind(it));
                return self.make_real(x, kind);
            }
            "atan" | "atan2" | "datan2" if values.len() == 2 => x.atan2(&other(1)?)?,
            "max" | "amax1" | "dmax1" => others()?.into_iter().fold(x, Real::max),
            "min" | "amin1" | "dmin1" => others()?.into_iter().fold(x, Real::min),
            "hypot" => x
                .checked_mul(&x)?
                .checked_add(&other(1)?.checked_mul(&other(1)?)?)?
                .apply(Function::Sqrt)?,
            "rational_power" => x.checked_pow(&other(1)?.checked_div(&other(2)?)?)?,
            "sign" | "dsign" => match (x.apply(Function::Abs)?, other(1)? < Real::from(0)) {
                (size, true) => size.negated(),
                (size, false) => size,
            },
            "mod" | "modulo" => {
                let rounding = if name == "mod" { Function::Truncate } else { Function::Floor };
                let period = other(1)?;
                x.checked_sub(&x.checked_div(&period)?.apply(rounding)?.checked_mul(&period)?)?
            }
            "epsilon" => {
                let digits = self.kinds().real(kind)?.digits;
                Real::from(2).checked_pow(&Real::from(1 - i128::from(digits)))?
            }
            _ => x.apply(real_function(name)?)?,
        };
        self.make_real(value, kind)
    }
}
