//! Units as the checker knows them: their identity, definitions and spelling.

mod catalog;
mod registry;
pub(crate) mod well_known;

use std::cmp::Ordering;
use std::sync::{Arc, LazyLock};

use fpp_units_algebra::{Measure, Product};
use fpp_units_parser::{Name, TextSpan};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use crate::summary::is_default;
pub(crate) use catalog::Catalog;
pub(crate) use registry::{Registry, spell_product};

/// A unit in its atomic form.
pub(crate) type Unit = Product<Base>;
pub(crate) type Term = fpp_units_algebra::Term<Base>;

/// The most bits in an exponent. Only functions that apply each other over and over come near it.
pub(crate) const EXPONENT_BITS: u64 = 4096;

/// The identity of a unit definition. Atomic, conversion and abstract ones are the factors of
/// atomic forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Base {
    pub name: Name,
    /// The path of the scope that defines it.
    pub owner: Name,
    #[serde(default, rename = "abstract", skip_serializing_if = "is_default")]
    pub is_abstract: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub exclusion: Exclusion,
}

impl Ord for Base {
    fn cmp(&self, other: &Base) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let key = |base: &Base| (base.name, base.owner, base.is_abstract, base.exclusion);
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Base {
    fn partial_cmp(&self, other: &Base) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

static IMPLICIT: LazyLock<Name> = LazyLock::new(|| Name::new("(implicit)"));
static INTRINSIC: LazyLock<Name> = LazyLock::new(|| Name::new("(intrinsic)"));
pub(crate) static RADIAN: LazyLock<Base> =
    LazyLock::new(|| Base::concrete(Name::new("radian"), *INTRINSIC));

impl Base {
    fn concrete(name: Name, owner: Name) -> Base {
        Base { name, owner, is_abstract: false, exclusion: Exclusion::None }
    }

    /// The program-wide unit that an undefined name stands for.
    pub(crate) fn implicit(name: Name) -> Base {
        Base::concrete(name, *IMPLICIT)
    }

    pub(crate) fn is_implicit(self) -> bool {
        self.owner == *IMPLICIT
    }

    /// Whether it is a comment's `'a`.
    pub(crate) fn is_polymorphic(self) -> bool {
        self.name.as_str().starts_with('\'')
    }

    /// Where it is defined, for a message.
    pub(crate) fn home(self) -> String {
        let innermost = self.owner.as_str().rsplit('/').find(|part| part.parse::<u32>().is_err());
        match innermost.and_then(|part| part.split('#').next()) {
            _ if self.is_implicit() => "no definition".to_owned(),
            _ if self.owner == *INTRINSIC => "the language".to_owned(),
            None | Some("") => "the main program".to_owned(),
            Some(name) => name.to_owned(),
        }
    }
}

pub(crate) fn has_abstract(unit: &Unit) -> bool {
    unit.factors().any(|base| base.is_abstract)
}

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Exclusion {
    #[default]
    None,
    Add,
    Arithmetic,
}

impl Exclusion {
    /// What the factors of a unit forbid, whatever it is called.
    pub(crate) fn of(unit: &Unit) -> Exclusion {
        let passed_on = |base: Base| match base.exclusion {
            Exclusion::Add if unit.single().is_none() => Exclusion::None,
            exclusion => exclusion,
        };
        unit.factors().map(passed_on).max().unwrap_or_default()
    }
}

/// A name for a unit, and the definition that it stands for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct UnitName {
    #[serde(deserialize_with = "name_alone")]
    pub spelling: Arc<str>,
    pub id: Base,
}

/// A spelling goes into generated Fortran, so a stored one must be nothing but a name.
fn name_alone<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<str>, D::Error> {
    let spelling = Arc::<str>::deserialize(deserializer)?;
    let is_letter = |it: char| !it.is_ascii() || it.is_alphanumeric() || matches!(it, '_' | '$');
    let name = spelling.strip_prefix('\'').unwrap_or(&spelling);
    match name.starts_with(|it: char| !it.is_ascii_digit()) && name.chars().all(is_letter) {
        true => Ok(spelling),
        false => Err(D::Error::custom("a unit's name is not a name")),
    }
}

/// What a UNIT statement defines.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Definition {
    pub name: UnitName,
    pub product: Unit,
    /// Only a conversion unit has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reduction: Option<Arc<Reduction>>,
}

/// A unit in terms of atomic units alone. Units with the same `root` are one family.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Reduction {
    pub root: Unit,
    pub measure: Measure,
}

static INTRINSIC_UNITS: LazyLock<[Definition; 2]> = LazyLock::new(|| {
    let define = |spelling: &str, product| {
        let id = Base::concrete(Name::new(spelling), *INTRINSIC);
        Definition { name: UnitName { spelling: spelling.into(), id }, product, reduction: None }
    };
    [define("RADIAN", Unit::of(*RADIAN)), define("UNITLESS", Unit::ONE)]
});

impl Definition {
    /// RADIAN or UNITLESS.
    pub(crate) fn intrinsic(name: Name) -> Option<&'static Definition> {
        INTRINSIC_UNITS.iter().find(|unit| unit.name.id.name == name)
    }
}

/// Whether the TS adds an intrinsic of this name.
pub(crate) fn is_ts_intrinsic(name: Name) -> bool {
    matches!(name.as_str(), "radian" | "unitless" | "rational_power")
}

/// The unit that an attribute, a statement or a comment gives an entity.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DeclaredUnit {
    pub product: Unit,
    /// `None` if it is written as an expression.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<UnitName>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub from_comment: bool,
    #[serde(skip)]
    pub span: TextSpan,
}
