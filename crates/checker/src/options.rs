//! What a run asks of the checker.

use std::fmt;

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::{Name, Parsed, TextSpan};

use crate::facts::Kind;
use crate::faults::Faults;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    pub purpose: Purpose,
    pub extended: bool,
    pub implicit_units: bool,
    pub infer: bool,
    pub lives: bool,
    /// `None` is `Assign`, or `Mixed` under inference.
    pub literals: Option<Literals>,
    pub io_names: IoNames,
    pub dialect: Option<Dialect>,
    /// Modules that need no summary and no compiled file.
    pub external_modules: Vec<Name>,
    pub kinds: Kinds,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Diagnostics alone. A module that cannot be found is only noted.
    #[default]
    Check,
    /// Also the summaries.
    Lower,
    /// Also the report of every unit and entity.
    Report,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Literals {
    Unitless,
    #[default]
    Assign,
    Mixed,
    Polymorphic,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum IoNames {
    #[default]
    Required,
    Optional,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Ts,
    N1969,
}

/// The compiler's kinds. The default is gfortran's, with kind 10 only where this runs on x86.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Kinds {
    pub default_integer: u32,
    pub default_real: u32,
    pub double_precision: u32,
    /// By rising precision.
    pub reals: Vec<RealKind>,
}

/// A real kind, in the terms of Fortran's DIGITS, MINEXPONENT and MAXEXPONENT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RealKind {
    pub number: u32,
    pub digits: u32,
    pub min_exponent: i32,
    pub max_exponent: i32,
}

impl Default for Kinds {
    fn default() -> Self {
        let real = |number, digits, max_exponent: i32| RealKind {
            number,
            digits,
            min_exponent: 3 - max_exponent,
            max_exponent,
        };
        let mut reals =
            vec![real(4, 24, 128), real(8, 53, 1024), real(10, 64, 16384), real(16, 113, 16384)];
        reals.retain(|real| {
            real.number != 10 || cfg!(any(target_arch = "x86", target_arch = "x86_64"))
        });
        Kinds { default_integer: 4, default_real: 4, double_precision: 8, reals }
    }
}

impl Kinds {
    pub fn real(&self, kind: Kind) -> Option<RealKind> {
        let number = match kind {
            Kind::Default => self.default_real,
            Kind::Double => self.double_precision,
            Kind::Number(number) => number,
            Kind::Unknown => return None,
        };
        self.reals.iter().copied().find(|real| real.number == number)
    }

    /// The kind of an operation on reals of two kinds.
    pub(crate) fn wider(&self, a: Kind, b: Kind) -> Kind {
        if a == b {
            return a;
        }
        match (self.real(a), self.real(b)) {
            (Some(first), Some(second)) if first.digits >= second.digits => a,
            (Some(_), Some(_)) => b,
            _ => Kind::Unknown,
        }
    }
}

impl RealKind {
    /// Fortran's PRECISION.
    pub fn precision(self) -> i32 {
        (f64::from(self.digits.saturating_sub(1)) * std::f64::consts::LOG10_2) as i32
    }

    /// Fortran's RANGE.
    pub fn range(self) -> i32 {
        (f64::from(self.max_exponent.min(1 - self.min_exponent)) * std::f64::consts::LOG10_2) as i32
    }
}

/// The options of a run, with all that they and the annotations imply.
#[derive(Debug, Default)]
pub(crate) struct Mode {
    pub infer: bool,
    pub extended: bool,
    pub implicit_units: bool,
    pub lives: bool,
    pub literals: Literals,
    pub dialect: Option<Dialect>,
    /// Code with units, in this run or a later one, may use the modules that have none.
    pub serves_units: bool,
}

impl Mode {
    pub(crate) fn new(options: &Options, annotated: bool, has_units: bool) -> Mode {
        let infer = options.infer || options.lives || annotated;
        Mode {
            infer,
            extended: options.extended || infer,
            implicit_units: options.implicit_units,
            lives: options.lives,
            literals: options.literals.unwrap_or(if infer {
                Literals::Mixed
            } else {
                Literals::Assign
            }),
            dialect: options.dialect,
            serves_units: has_units || options.purpose == Purpose::Lower,
        }
    }

    /// The error for a spelling of `dialect`, if the other was asked for.
    pub(crate) fn refuse(
        &self,
        file: &Parsed,
        dialect: Dialect,
        span: TextSpan,
        what: &str,
        instead: &str,
    ) -> Option<Diagnostic> {
        let wanted = self.dialect.filter(|&wanted| wanted != dialect)?;
        let fault = file.error(
            Code::Dialect,
            span,
            format!("{what} is {dialect}'s spelling, not {wanted}'s"),
        );
        Some(fault.help(format!("write {instead}; `fpp-units migrate` rewrites a whole program")))
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Dialect::Ts => "the TS",
            Dialect::N1969 => "N1969",
        })
    }
}
