//! What each factor of an atomic form is called, and what it converts from.

use std::fmt::Write;
use std::sync::{Arc, PoisonError, RwLock};

use fpp_units_algebra::{Conversion, Exponent, Measure};
use fpp_units_parser::Name;
use rustc_hash::FxHashMap;

use super::{Base, Definition, RADIAN, Reduction, Unit};
use crate::facts::{Factor, FactorKind, UnitText};
use crate::symbols::Table;

#[derive(Clone)]
struct Entry {
    spelling: Arc<str>,
    reduction: Option<Arc<Reduction>>,
}

#[derive(Default)]
pub(crate) struct Registry(RwLock<FxHashMap<Base, Entry>>);

impl Registry {
    fn get(&self, base: Base) -> Option<Entry> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).get(&base).cloned()
    }

    /// The spelling that `base` has from now on: an earlier one, or else this.
    fn insert(&self, base: Base, entry: Entry) -> Arc<str> {
        let mut entries = self.0.write().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(&entries.entry(base).or_insert(entry).spelling)
    }

    pub(crate) fn register(&self, definition: &Definition) {
        let spelling = Arc::clone(&definition.name.spelling);
        self.insert(
            definition.name.id,
            Entry { spelling, reduction: definition.reduction.clone() },
        );
    }

    /// Gives the first spelling of an implicit unit.
    pub(crate) fn register_implicit(&self, spelling: &str) -> Arc<str> {
        let entry = Entry { spelling: spelling.into(), reduction: None };
        self.insert(Base::implicit(Name::new(spelling)), entry)
    }

    pub(crate) fn register_table(&self, table: &Table) {
        for definition in table.entities.iter().filter_map(|entity| entity.definition()) {
            self.register(definition);
        }
    }

    pub(crate) fn spelling(&self, base: Base) -> Arc<str> {
        match self.get(base) {
            Some(entry) => entry.spelling,
            None if base == *RADIAN => "RADIAN".into(),
            None => base.name.as_str().into(),
        }
    }

    /// `kg*m/s**2`, or `1`.
    pub(crate) fn spell(&self, unit: &Unit) -> String {
        spell_product(unit.powers().iter().map(|(base, power)| (self.spelling(*base), power)))
    }

    pub(crate) fn factor(&self, base: Base) -> Factor {
        let kind = match () {
            () if base.is_polymorphic() => FactorKind::Polymorphic(base.owner),
            () if base.is_abstract => FactorKind::Abstract(base.owner),
            () if base.is_implicit() => FactorKind::Implicit,
            () if base == *RADIAN => FactorKind::Intrinsic,
            () => FactorKind::Defined(base.owner),
        };
        Factor { spelling: self.spelling(base).to_string(), kind }
    }

    pub(crate) fn text(&self, unit: &Unit) -> UnitText {
        UnitText(
            unit.powers().iter().map(|(base, power)| (self.factor(*base), power.clone())).collect(),
        )
    }

    /// As [`Registry::spell`], for a message.
    pub(crate) fn describe(&self, unit: &Unit) -> String {
        if unit.is_one() { "UNITLESS".to_owned() } else { self.spell(unit) }
    }

    /// The product of atomic units that names the family of `unit`.
    pub(crate) fn root(&self, unit: &Unit) -> Unit {
        let mut root = Unit::ONE;
        for (base, power) in unit.powers() {
            match self.get(*base).and_then(|entry| entry.reduction) {
                Some(reduction) => root.multiply(&reduction.root, power),
                None => root.multiply_factor(*base, power.clone()),
            }
        }
        root
    }

    /// `None` if its factor is too large to work with.
    pub(crate) fn measure(&self, unit: &Unit) -> Option<Measure> {
        let reduction = |base| self.get(base).and_then(|entry| entry.reduction);
        if let Some(base) = unit.single() {
            return Some(reduction(base).map(|found| found.measure.clone()).unwrap_or_default());
        }
        let factors: Vec<_> = unit
            .powers()
            .iter()
            .filter_map(|(base, power)| Some((reduction(*base)?, power.to_big())))
            .collect();
        Measure::product(factors.iter().map(|(found, power)| (&found.measure, power.clone())))
    }

    pub(crate) fn same_family(&self, a: &Unit, b: &Unit) -> bool {
        self.root(a) == self.root(b)
    }

    /// The conversion between two units of one family.
    pub(crate) fn conversion(&self, from: &Unit, to: &Unit) -> Option<Conversion> {
        Conversion::between(&self.measure(from)?, &self.measure(to)?)
    }
}

/// Writes a product so that it reads back: `kg/(m*s**2)`, `1/s`, `m**(1/2)`.
pub(crate) fn spell_product<'a, S: AsRef<str>>(
    powers: impl Iterator<Item = (S, &'a Exponent)>,
) -> String {
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for (name, power) in powers {
        let (side, power) = match power.is_negative() {
            true => (&mut below, -power),
            false => (&mut above, power.clone()),
        };
        side.push(match power {
            _ if power == Exponent::ONE => name.as_ref().to_owned(),
            _ if power.is_whole() => format!("{}**{power}", name.as_ref()),
            _ => format!("{}**({power})", name.as_ref()),
        });
    }
    let mut text = if above.is_empty() { "1".to_owned() } else { above.join("*") };
    // Writing to a string cannot fail.
    let _ = match below.as_slice() {
        [] => Ok(()),
        [only] => write!(text, "/{only}"),
        several => write!(text, "/({})", several.join("*")),
    };
    text
}
