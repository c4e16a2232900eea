//! Finds a name for a unit at a place, and defines or imports it where the program has none.

mod homes;
mod words;

use std::collections::HashMap;

use fpp_units_algebra::Exponent;
use fpp_units_checker::facts::{Factor, FactorKind, UnitText};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::Name;

use crate::messages::refusal;
use crate::survey::{Site, Survey, UnitId};
use crate::writing::specification::Part;
pub(crate) use homes::NewFile;
use homes::{Composite, Homes};
use words::Words;

/// What becomes of a unit that the program names and never defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undefined {
    Stays,
    GetsDefined,
}

pub(crate) struct Namer<'s, 'a> {
    survey: &'s Survey<'a>,
    undefined: Undefined,
    words: Words,
    /// A unit has one generated name, wherever it is defined.
    names: HashMap<UnitText, String>,
    homes: Homes<'s, 'a>,
}

pub(crate) fn single(factor: &Factor) -> UnitText {
    UnitText(vec![(factor.clone(), Exponent::ONE)])
}

pub(crate) fn only_factor(unit: &UnitText) -> Option<&Factor> {
    match unit.0.as_slice() {
        [(factor, power)] if *power == Exponent::ONE => Some(factor),
        _ => None,
    }
}

/// The unit with other spellings for its factors.
pub(crate) fn respelt<E>(
    unit: &UnitText,
    mut spell: impl FnMut(&Factor) -> Result<String, E>,
) -> Result<String, E> {
    let powers = unit.0.iter().map(|(factor, power)| {
        Ok((Factor { spelling: spell(factor)?, kind: factor.kind }, power.clone()))
    });
    Ok(UnitText(powers.collect::<Result<_, E>>()?).to_string())
}

/// The name that a scope has for a unit: that of its definition rather than a synonym.
pub(crate) fn existing<'a>(survey: &Survey<'a>, scope: usize, unit: &UnitText) -> Option<&'a str> {
    let names = survey.scope(scope).units.iter().filter(|(_, product)| product == unit);
    let is_synonym = |name: &&String| only_factor(unit).is_some_and(|it| it.spelling != **name);
    names.map(|(name, _)| name).min_by_key(is_synonym).map(String::as_str)
}

pub(crate) fn out_of_reach(survey: &Survey, site: Site, factor: &Factor) -> Box<Diagnostic> {
    let message = format!("the unit {} is needed here, but cannot be named", factor.spelling);
    let error = refusal(survey.file_of(site.unit), site.span, message);
    Box::new(error.help("make it public in a module that this scope uses"))
}

impl<'s, 'a> Namer<'s, 'a> {
    pub(crate) fn new(survey: &'s Survey<'a>, undefined: Undefined) -> Self {
        let (words, homes) = (Words::of(survey), Homes::new(survey));
        Namer { survey, undefined, words, names: HashMap::new(), homes }
    }

    /// Names a unit after `stem` if it comes to need a name, and has none yet.
    pub(crate) fn prefer(&mut self, unit: &UnitText, stem: &str) {
        let words = &mut self.words;
        self.names.entry(unit.clone()).or_insert_with(|| words.fresh(stem));
    }

    /// One name for the whole unit.
    pub(crate) fn name(&mut self, site: Site, unit: &UnitText) -> Result<String, Box<Diagnostic>> {
        if unit.0.is_empty() {
            return Ok("unitless".to_owned());
        }
        if let Some(name) = existing(self.survey, site.scope, unit) {
            return Ok(name.to_owned());
        }
        if let Some(factor) = only_factor(unit) {
            return self.factor(site, factor);
        }
        let kinds = || unit.0.iter().map(|(factor, _)| factor.kind);
        let name = self.generated(unit);
        let is_program_wide =
            kinds().all(|kind| matches!(kind, FactorKind::Implicit | FactorKind::Intrinsic));
        if is_program_wide && self.undefined == Undefined::GetsDefined {
            let definition = respelt(unit, |factor| Ok::<_, Box<_>>(self.program_wide(factor)))?;
            self.homes.share(&name, Some(definition));
            self.homes.want_shared(site.unit, &name);
            return Ok(name);
        }
        let definition =
            self.product(Site { scope: self.survey[site.unit].scope, ..site }, unit)?;
        let is_abstract = kinds().any(FactorKind::is_generic);
        let follows_own = kinds().any(|kind| match kind {
            FactorKind::Defined(path) | FactorKind::Abstract(path) => {
                self.survey.unit_named(path) == Some(site.unit)
            }
            _ => false,
        });
        let after = if follows_own { Part::UnitDefinitions } else { Part::Preamble };
        self.homes.define(site.unit, &name, Composite { after, is_abstract, value: definition });
        Ok(name)
    }

    /// A name that the scope has for the whole unit, or else a product of names.
    pub(crate) fn product(
        &mut self,
        site: Site,
        unit: &UnitText,
    ) -> Result<String, Box<Diagnostic>> {
        match existing(self.survey, site.scope, unit) {
            Some(name) => Ok(name.to_owned()),
            None => respelt(unit, |factor| self.factor(site, factor)),
        }
    }

    fn factor(&mut self, site: Site, factor: &Factor) -> Result<String, Box<Diagnostic>> {
        if let Some(name) = existing(self.survey, site.scope, &single(factor)) {
            return Ok(name.to_owned());
        }
        let name = match factor.kind {
            FactorKind::Implicit if self.undefined == Undefined::GetsDefined => {
                let name = self.program_wide(factor);
                self.homes.want_shared(site.unit, &name);
                Some(name)
            }
            FactorKind::Implicit | FactorKind::Intrinsic => Some(factor.spelling.clone()),
            FactorKind::Polymorphic(owner) => self.polymorphic(site.unit, factor, owner),
            FactorKind::Defined(owner) | FactorKind::Abstract(owner) => {
                self.imported(site.unit, factor).or_else(|| self.used(site.unit, factor, owner))
            }
            FactorKind::BaseQuantity => None,
        };
        name.ok_or_else(|| out_of_reach(self.survey, site, factor))
    }

    fn program_wide(&mut self, factor: &Factor) -> String {
        if factor.kind == FactorKind::Intrinsic {
            return factor.spelling.clone();
        }
        let name = self.generated(&single(factor));
        self.homes.share(&name, None);
        name
    }

    fn polymorphic(&mut self, unit: UnitId, factor: &Factor, owner: Name) -> Option<String> {
        let name = self.generated(&single(factor));
        let owner = self.survey.holder(unit, owner)?;
        self.homes.define_abstract(owner, &name);
        self.homes.import(unit, owner, &name);
        Some(name)
    }

    /// From the host of an interface body.
    fn imported(&mut self, unit: UnitId, factor: &Factor) -> Option<String> {
        let survey = self.survey;
        let has =
            |host: UnitId| Some((host, existing(survey, survey[host].scope, &single(factor))?));
        let (host, name) = survey.lineage(unit).find_map(has)?;
        self.homes.import(unit, host, name).then(|| name.to_owned())
    }

    /// From the module that defines it, under a name that is free.
    fn used(&mut self, unit: UnitId, factor: &Factor, module: Name) -> Option<String> {
        let is_usable = match self.survey.unit_named(module) {
            Some(home) => {
                self.survey.is_module(home) && self.survey.lineage(unit).all(|it| it != home)
            }
            None => !module.as_str().contains('/'),
        };
        let name = is_usable.then(|| self.generated(&single(factor)))?;
        self.homes.use_from(unit, module, format!("{name} => {}", factor.spelling));
        Some(name)
    }

    fn generated(&mut self, unit: &UnitText) -> String {
        // Each procedure may have an `any_a` of its own.
        let mut key = unit.clone();
        for (factor, _) in &mut key.0 {
            if let FactorKind::Polymorphic(owner) = &mut factor.kind {
                *owner = Name::new("");
            }
        }
        self.prefer(&key, &words::stem(unit));
        self.names[&key].clone()
    }
}
