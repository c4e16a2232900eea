//! Intrinsic functions in constant expressions.

use fpp_units_algebra::{Function, Real};
use fpp_units_parser::Name;
use fpp_units_parser::tree::{Argument, ExprKind, Operator};

use super::{Arithmetic, Constant, Evaluator, LONGEST_TEXT, argument, rational_power_arguments};
use crate::RealKind;
use crate::facts::{Kind, element_count};
use crate::intrinsics;
use crate::symbols::Type;
use crate::units::{RADIAN, Unit};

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
        "erf" | "derf" => Function::Erf,
        "erfc" | "derfc" => Function::Erfc,
        "erfc_scaled" => Function::ErfcScaled,
        "exp" | "dexp" => Function::Exp,
        "gamma" | "dgamma" => Function::Gamma,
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

/// SIND, ACOSPI and their like, for which half a turn is 180 or 1.
fn scaled_angle_function(name: &str, x: &Real) -> Option<Real> {
    let (stem, half_turn) =
        name.strip_suffix('d').zip(Some(180)).or(name.strip_suffix("pi").zip(Some(1)))?;
    let radians = Real::pi().checked_div(&Real::from(half_turn))?;
    match real_function(stem)? {
        direct @ (Function::Sin | Function::Cos | Function::Tan) => {
            x.checked_mul(&radians)?.apply(direct)
        }
        inverse @ (Function::Asin | Function::Acos | Function::Atan) => {
            x.apply(inverse)?.checked_div(&radians)
        }
        _ => None,
    }
}

fn remainder(x: &Real, period: &Real, rounding: Function) -> Option<Real> {
    x.checked_sub(&x.checked_div(period)?.apply(rounding)?.checked_mul(period)?)
}

/// An elemental function whose arguments and result are real.
fn real_value(name: &str, arguments: &[Real]) -> Option<Real> {
    match (name, arguments) {
        ("max" | "amax1" | "dmax1", all) => all.iter().max().cloned(),
        ("min" | "amin1" | "dmin1", all) => all.iter().min().cloned(),
        ("atan" | "atan2" | "datan2", [y, x]) => y.atan2(x),
        ("hypot", [x, y]) => {
            x.checked_mul(x)?.checked_add(&y.checked_mul(y)?)?.apply(Function::Sqrt)
        }
        ("log_gamma" | "lgamma" | "algama" | "dlgama", [x]) => {
            x.apply(Function::Gamma)?.abs().apply(Function::Log)
        }
        ("rational_power", [x, n, d]) => x.checked_pow(&n.checked_div(d)?),
        ("sign" | "dsign", [a, b]) if b.is_negative() => Some(a.abs().negated()),
        ("sign" | "dsign", [a, _]) => Some(a.abs()),
        ("dim" | "ddim", [x, y]) => Some(x.checked_sub(y)?.max(Real::from(0))),
        ("scale", [x, i]) => x.checked_mul(&Real::from(2).checked_pow(i)?),
        ("mod" | "amod" | "dmod", [a, p]) => remainder(a, p, Function::Truncate),
        ("modulo", [a, p]) => remainder(a, p, Function::Floor),
        (_, [x]) => match real_function(name) {
            Some(function) => x.apply(function),
            None => scaled_angle_function(name, x),
        },
        _ => None,
    }
}

fn integer_value(name: &str, arguments: &[i64]) -> Option<i64> {
    match (name, arguments) {
        ("abs" | "iabs", [a]) => a.checked_abs(),
        ("mod", [a, p]) => a.checked_rem(*p),
        ("modulo", [a, p]) => a.checked_rem(*p)?.checked_add(*p)?.checked_rem(*p),
        ("dim" | "idim", [x, y]) => Some(x.checked_sub(*y)?.max(0)),
        ("sign" | "isign", [a, b]) => a.checked_abs()?.checked_mul(if *b < 0 { -1 } else { 1 }),
        ("max" | "max0", all) => all.iter().max().copied(),
        ("min" | "min0", all) => all.iter().min().copied(),
        ("ishft" | "shiftl", [a, shift]) if *a >= 0 && (0..31).contains(shift) => {
            a.checked_mul(1 << shift).filter(|&value| value <= i32::MAX.into())
        }
        ("int", [a, ..]) => Some(*a),
        _ => None,
    }
}

impl Evaluator<'_> {
    pub(super) fn intrinsic(self, name: Name, arguments: &[Argument]) -> Option<Constant> {
        let spelling = name.as_str();
        self.inquiry(spelling, arguments).or_else(|| {
            let values = self.in_order(name, arguments)?;
            self.text_function(spelling, &values)
                .or_else(|| self.array_function(spelling, &values))
                .or_else(|| self.numeric_function(spelling, &values))
        })
    }

    /// The values of the arguments, in the order of the dummies.
    fn in_order(self, name: Name, arguments: &[Argument]) -> Option<Vec<Constant>> {
        let values = match name.as_str() {
            "unitless" | "radian" => vec![arguments.first()?.value],
            "rational_power" => rational_power_arguments(arguments)?.to_vec(),
            _ => {
                let intrinsic = intrinsics::find(name)?;
                let mut numbered: Vec<_> = arguments.iter().enumerate().collect();
                numbered.sort_by_key(|&(index, it)| {
                    intrinsic.parameter(index, arguments.len(), it.keyword).position
                });
                numbered.into_iter().map(|(_, it)| it.value).collect()
            }
        };
        match (name.as_str(), values.as_slice()) {
            ("real", &[value, kind]) => {
                Some(vec![self.value(value)?, Constant::Kind(self.kind(kind))])
            }
            ("radian", &[value]) => Some(vec![self.unit_function(&Unit::of(*RADIAN), value)?]),
            _ => values.into_iter().map(|value| self.value(value)).collect(),
        }
    }

    fn inquiry(self, name: &str, arguments: &[Argument]) -> Option<Constant> {
        let first = arguments.first()?.value;
        let model = || self.kinds().real(self.type_of(first)?.number()?.1);
        let asked = |position, keyword| match argument(arguments, position, keyword) {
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
            "size" if arguments.len() == 1 => {
                let ExprKind::Name(array) = self.tree[first].kind else { return None };
                element_count(&self.entity(array)?.shape.bounds()?)?.try_into().ok()?
            }
            "radix" => self.type_of(first)?.number().map(|_| 2)?,
            "maxexponent" => model()?.max_exponent.into(),
            "minexponent" => model()?.min_exponent.into(),
            "epsilon" | "huge" | "tiny" => return self.model_number(name, self.type_of(first)?),
            _ => return None,
        }))
    }

    /// EPSILON, HUGE or TINY.
    fn model_number(self, name: &str, ty: Type) -> Option<Constant> {
        let kind = match ty {
            Type::Integer(kind) if name == "huge" => return self.largest_integer(kind),
            Type::Real(kind) if self.arithmetic != Arithmetic::NoReals => kind,
            _ => return None,
        };
        let model = self.kinds().real(kind)?;
        let power = |exponent: i128| Real::from(2).checked_pow(&exponent.into());
        let (digits, highest) = (i128::from(model.digits), i128::from(model.max_exponent));
        let value = match name {
            "epsilon" => power(1 - digits)?,
            "tiny" => power(i128::from(model.min_exponent) - 1)?,
            _ => power(highest)?.checked_sub(&power(highest - digits)?)?,
        };
        self.make_real(value, kind)
    }

    fn largest_integer(self, kind: Kind) -> Option<Constant> {
        let bytes = match kind {
            Kind::Default => self.kinds().default_integer,
            Kind::Number(bytes) => bytes,
            Kind::Double | Kind::Unknown => return None,
        };
        (1..=8).contains(&bytes).then(|| Constant::Integer(i64::MAX >> (64 - 8 * bytes)))
    }

    fn text_function(self, name: &str, arguments: &[Constant]) -> Option<Constant> {
        use Constant::{Integer, Text};
        Some(match (name, arguments) {
            ("trim", [Text(text)]) => Text(text.trim_ascii_end().to_vec()),
            ("achar" | "char", [Integer(code)]) => Text(vec![(*code).try_into().ok()?]),
            ("new_line", _) => Text(vec![b'\n']),
            ("repeat", [Text(text), Integer(copies)]) => {
                let copies = usize::try_from(*copies).ok()?;
                let fits = text.len().checked_mul(copies)? <= LONGEST_TEXT;
                Text(fits.then(|| text.repeat(copies))?)
            }
            ("selected_char_kind", [Text(name)]) => {
                Integer(if name.trim_ascii_end().eq_ignore_ascii_case(b"iso_10646") {
                    4
                } else {
                    1
                })
            }
            ("len", [Text(text)]) => Integer(text.len().try_into().ok()?),
            ("len_trim", [Text(text)]) => Integer(text.trim_ascii_end().len().try_into().ok()?),
            _ => return None,
        })
    }

    fn array_function(self, name: &str, arguments: &[Constant]) -> Option<Constant> {
        let fold = |operator, array: &Constant| {
            let Constant::Array(elements) = array else { return None };
            let (first, rest) = elements.split_first()?;
            rest.iter().try_fold(first.clone(), |so_far, next| self.binary(operator, &so_far, next))
        };
        let dot = |a, b| fold(Operator::Plus, &self.binary(Operator::Times, a, b)?);
        match (name, arguments) {
            ("sum", [array]) => fold(Operator::Plus, array),
            ("product", [array]) => fold(Operator::Times, array),
            ("dot_product", [a, b]) => dot(a, b),
            ("norm2", [array]) => self.numeric_function("sqrt", &[dot(array, array)?]),
            ("maxval", [Constant::Array(elements)]) => self.numeric_function("max", elements),
            ("minval", [Constant::Array(elements)]) => self.numeric_function("min", elements),
            ("reshape", [Constant::Array(elements), shape]) => {
                let size = self.as_integer(&fold(Operator::Times, shape)?)?;
                Some(Constant::Array(elements.get(..usize::try_from(size).ok()?)?.to_vec()))
            }
            _ => None,
        }
    }

    fn numeric_function(self, name: &str, arguments: &[Constant]) -> Option<Constant> {
        match (name, arguments) {
            ("unitless" | "radian", [value]) => return Some(value.clone()),
            ("cmplx" | "dcmplx", [x, rest @ ..]) => {
                return (x.is_zero() && rest.first().is_none_or(Constant::is_zero))
                    .then_some(Constant::ComplexZero);
            }
            ("real", [x, Constant::Kind(kind)]) => {
                return self.make_real(self.as_real(x)?.0, *kind);
            }
            ("merge", [a, b, Constant::Logical(pick)]) => {
                let is_array = |it| matches!(it, &Constant::Array(_));
                return (is_array(a) == is_array(b)).then(|| if *pick { a } else { b }.clone());
            }
            _ => {}
        }
        let integers: Option<Vec<i64>> = arguments.iter().map(|it| self.as_integer(it)).collect();
        if let Some(value) = integers.and_then(|all| integer_value(name, &all)) {
            return Some(Constant::Integer(value));
        }
        let reals = arguments.iter().map(|it| self.as_real(it)).collect::<Option<Vec<_>>>()?;
        let (reals, kinds): (Vec<Real>, Vec<Option<Kind>>) = reals.into_iter().unzip();
        match (name, reals.as_slice()) {
            ("int" | "ifix" | "idint", [x, ..]) => truncate(x),
            ("nint" | "idnint", [x, ..]) => whole(x, Function::Round),
            ("floor", [x, ..]) => whole(x, Function::Floor),
            ("ceiling", [x, ..]) => whole(x, Function::Ceiling),
            ("dble" | "dfloat", [x]) => self.make_real(x.clone(), Kind::Double),
            ("dprod", [x, y]) => self.make_real(x.checked_mul(y)?, Kind::Double),
            ("real" | "float" | "sngl", [x]) => self.make_real(x.clone(), Kind::Default),
            _ => {
                let kind = kinds.into_iter().flatten().reduce(|a, b| self.kinds().wider(a, b));
                self.make_real(real_value(name, &reals)?, kind.unwrap_or_default())
            }
        }
    }
}
