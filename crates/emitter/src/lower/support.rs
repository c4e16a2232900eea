//! The generated module of unit functions.
//!
//! Each procedure that calls one names it in a USE statement of its own, so that no module passes
//! these names on to its clients.

use std::fmt::Write;

use fpp_units_algebra::Conversion;
use fpp_units_checker::Kinds;
use fpp_units_checker::facts::{Kind, NumberType};
use fpp_units_parser::tree::StmtId;
use indexmap::{IndexMap, IndexSet};

use super::conversion::{Formula, narrowing_function};
use crate::Emitter;
use crate::names::{short_hash, shortened};
use crate::number::likely_kinds;

/// What a generic function does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Purpose<'a> {
    Coerce(&'a str),
    Confirm(&'a str),
    Convert { unit: &'a str, from: &'a str, conversion: &'a Conversion },
    RationalPower,
}

/// The types of the arguments of one specific function.
#[derive(Clone, Copy, Debug)]
pub(super) struct Specific {
    pub number_type: NumberType,
    pub kind: Kind,
    /// The kinds of a power's numerator and denominator.
    pub integers: [Kind; 2],
}

impl Specific {
    /// Those that take an argument of this type; none if its kind is not one that is known to
    /// exist.
    pub(super) fn covering(number_type: NumberType, kind: Kind, kinds: &Kinds) -> Vec<Specific> {
        let specific = |kind| Specific { number_type, kind, integers: [Kind::Default; 2] };
        match (number_type, kind) {
            (NumberType::Integer, Kind::Unknown) => Vec::new(),
            (NumberType::Integer, _) => vec![specific(kind)],
            (_, Kind::Unknown) => {
                likely_kinds(kinds).map(|real| specific(Kind::Number(real.number))).collect()
            }
            _ => kinds.real(kind).map(|_| specific(kind)).into_iter().collect(),
        }
    }

    /// What tells it from the others for the compiler, to which default real may be kind 4.
    fn signature(self, kinds: &Kinds) -> Signature {
        let integer =
            |kind| if let Kind::Number(number) = kind { number } else { kinds.default_integer };
        let real = kinds.real(self.kind).filter(|_| self.number_type != NumberType::Integer);
        (
            self.number_type,
            real.map_or(integer(self.kind), |real| real.digits),
            self.integers.map(integer),
        )
    }
}

type Signature = (NumberType, u32, [u32; 2]);

#[derive(Debug)]
struct Generic {
    name: String,
    specifics: IndexMap<Signature, Specific>,
}

#[derive(Debug, Default)]
pub(super) struct Support<'a> {
    generics: IndexMap<Purpose<'a>, Generic>,
    generic_uses: Uses,
    intrinsics: IndexSet<&'static str>,
    intrinsic_uses: Uses,
}

/// The items of the USE statement of each scope, by its first statement.
#[derive(Debug, Default)]
struct Uses(IndexMap<StmtId, IndexSet<String>>);

impl Uses {
    fn add(&mut self, emitter: &Emitter, statement: StmtId, item: &str) {
        let items = self.0.entry(emitter.patch.outline().scope(statement).first).or_default();
        if !items.contains(item) {
            items.insert(item.to_owned());
        }
    }

    fn write(self, emitter: &mut Emitter, module: &str) {
        for (scope, items) in self.0 {
            emitter.patch.add_use(
                scope,
                format!("use {module}, only: {}", Vec::from_iter(items).join(", ")),
            );
        }
    }
}

impl<'a> Support<'a> {
    /// The name of a generic function with these specifics, which `statement` can call.
    pub(super) fn function(
        &mut self,
        emitter: &mut Emitter,
        statement: StmtId,
        purpose: Purpose<'a>,
        specifics: &[Specific],
    ) -> String {
        let generic = self.generics.entry(purpose).or_insert_with(|| Generic {
            name: emitter.names.fresh(&purpose.stem()),
            specifics: IndexMap::new(),
        });
        for &specific in specifics {
            generic.specifics.entry(specific.signature(&emitter.options.kinds)).or_insert(specific);
        }
        let name = generic.name.clone();
        self.generic_uses.add(emitter, statement, &name);
        name
    }

    /// Another name for an intrinsic function, which constant expressions can use too.
    pub(super) fn intrinsic(
        &mut self,
        emitter: &Emitter,
        statement: StmtId,
        intrinsic: &'static str,
    ) -> String {
        // A module passes this name on, so it differs from one scope to the next.
        let first = emitter.patch.outline().scope(statement).first;
        let heading = emitter.file.code(first, emitter.file.tree[first].span);
        let name = shortened(&format!("fpp_{intrinsic}"), &format!("_{}", short_hash(&[&heading])));
        self.intrinsics.insert(intrinsic);
        self.intrinsic_uses.add(emitter, statement, &format!("{name} => {intrinsic}"));
        name
    }

    pub(super) fn finish(self, emitter: &mut Emitter) {
        if !self.generics.is_empty() {
            let body = self.module_body(emitter);
            let module = emitter.patch.add_module("units", body);
            self.generic_uses.write(emitter, &module);
        }
        // gfortran does not export an intrinsic from a module whose own procedures call it.
        if !self.intrinsics.is_empty() {
            let body = format!("  intrinsic :: {}", Vec::from_iter(self.intrinsics).join(", "));
            let module = emitter.patch.add_module("intrinsics", body);
            self.intrinsic_uses.write(emitter, &module);
        }
    }

    fn module_body(&self, emitter: &mut Emitter) -> String {
        let mut head = "  implicit none\n".to_owned();
        let mut functions = String::new();
        for (purpose, generic) in &self.generics {
            _ = writeln!(head, "\n  ! {}\n  interface {}", purpose.description(), generic.name);
            for (&(number_type, number, _), &specific) in &generic.specifics {
                let letter = &type_spec(number_type, Kind::Default)[..1];
                let name =
                    emitter.names.fresh(&shortened(&generic.name, &format!("_{letter}{number}")));
                _ = writeln!(head, "    module procedure {name}");
                functions += &purpose.function(&name, specific, &emitter.options.kinds);
            }
            head += "  end interface\n";
        }
        format!("{head}\ncontains\n{functions}")
    }
}

impl Purpose<'_> {
    fn stem(self) -> String {
        match self {
            Purpose::Coerce(unit) => format!("as_{}", words(unit)),
            Purpose::Confirm(unit) => format!("confirm_{}", words(unit)),
            Purpose::Convert { unit, from, .. } => format!("{}_from_{}", words(unit), words(from)),
            Purpose::RationalPower => "power_by_fraction".to_owned(),
        }
    }

    fn description(self) -> String {
        match self {
            Purpose::Coerce(unit) => format!("Marks a plain number as being in {unit}."),
            Purpose::Confirm(unit) => format!("Marks a value that is already in {unit}."),
            Purpose::Convert { unit, from, .. } => format!("Converts from {from} to {unit}."),
            Purpose::RationalPower => "Raises x to the power n/d.".to_owned(),
        }
    }

    fn function(self, name: &str, specific: Specific, kinds: &Kinds) -> String {
        let (dummies, body) = match self {
            Purpose::Coerce(_) | Purpose::Confirm(_) => ("x", "    y = x\n".to_owned()),
            Purpose::Convert { conversion, .. } => {
                ("x", conversion_body(conversion, specific, kinds))
            }
            Purpose::RationalPower => {
                let [n, d] = specific.integers.map(|kind| type_spec(NumberType::Integer, kind));
                let body = include_str!("rational_power.inc");
                ("x, n, d", format!("    {n}, intent(in) :: n\n    {d}, intent(in) :: d\n{body}"))
            }
        };
        let type_spec = type_spec(specific.number_type, specific.kind);
        format!(
            "
  pure elemental function {name}({dummies}) result(y)
    {type_spec}, intent(in) :: x
    {type_spec} :: y
{body}  end function {name}
"
        )
    }
}

fn conversion_body(conversion: &Conversion, specific: Specific, kinds: &Kinds) -> String {
    let lines = Formula::new(conversion, specific.kind, kinds).into_iter().map(|formula| {
        let Formula { before, after, .. } = if formula.is_widened {
            formula.narrowed(narrowing_function(specific.number_type), "kind(y)")
        } else {
            formula
        };
        format!("    y = {before}x{after}\n")
    });
    lines.collect()
}

fn type_spec(number_type: NumberType, kind: Kind) -> String {
    let base = match number_type {
        NumberType::Integer => "integer",
        NumberType::Real => "real",
        NumberType::Complex => "complex",
    };
    match (number_type, kind) {
        (_, Kind::Number(number)) => format!("{base}({number})"),
        (NumberType::Real, Kind::Double) => "double precision".to_owned(),
        (_, Kind::Double) => format!("{base}(kind(1d0))"),
        _ => base.to_owned(),
    }
}

/// `MILE/HOUR**2` as `mile_per_hour_2`.
fn words(unit: &str) -> String {
    let spoken = unit.strip_prefix('1').unwrap_or(unit).to_ascii_lowercase().replace('/', " per ");
    let words = spoken
        .split(|letter: char| !letter.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    Vec::from_iter(words).join("_")
}
