//! Which polymorphic units become abstract ones. The others are taken as unitless.

use std::collections::{HashMap, HashSet};

use fpp_units_checker::facts::{CallUnits, Factor, FactorKind, Role, ScopeForm, UnitText};

use crate::survey::Survey;

pub(super) struct Generics<'a> {
    kept: HashSet<&'a Factor>,
}

/// Which generic procedures get abstract units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// All but external ones that are passed no unit, since those would need interfaces.
    Wide,
    /// Only those that are passed a unit.
    Narrow,
}

/// For each polymorphic unit, the procedures that have it, and whether a required dummy does.
fn holders<'a>(survey: &Survey<'a>) -> HashMap<&'a Factor, HashMap<usize, bool>> {
    let mut holders: HashMap<&Factor, HashMap<usize, bool>> = HashMap::new();
    for entity in &survey.report.entities {
        for (factor, _) in &entity.assumed.0 {
            let FactorKind::Polymorphic(owner) = factor.kind else { continue };
            let holder = survey.site_of(entity).and_then(|it| survey.holder(it.unit, owner));
            let holder = match survey.scope_named(owner).map(|it| survey.scope(it).form) {
                Some(ScopeForm::StatementFunction) | None => continue,
                Some(_) => holder.map_or(entity.scope, |unit| survey[unit].scope),
            };
            *holders.entry(factor).or_default().entry(holder).or_default() |=
                entity.role == Role::Dummy && entity.scope == holder;
        }
    }
    holders
}

impl<'a> Generics<'a> {
    pub(super) fn of(survey: &Survey<'a>, reach: Reach) -> Generics<'a> {
        let mut generics = Generics { kept: HashSet::new() };
        let mut on_demand: HashMap<usize, Vec<&Factor>> = HashMap::new();
        for (factor, holders) in holders(survey) {
            if !holders
                .iter()
                .all(|(&it, &is_bound)| is_bound && !survey.scope(it).follows_interface)
            {
                continue;
            }
            let is_external = |it: &usize| survey.scope(*it).form == ScopeForm::ExternalProcedure;
            if reach == Reach::Narrow || holders.keys().all(is_external) {
                holders.keys().for_each(|&it| on_demand.entry(it).or_default().push(factor));
            } else {
                generics.kept.insert(factor);
            }
        }
        loop {
            let calls = survey.report.calls.iter();
            let calls = calls.filter(|it| it.callee.is_some_and(|it| on_demand.contains_key(&it)));
            let demanded = calls.filter(|call| generics.changes(survey, call));
            let demanded: Vec<usize> = demanded.filter_map(|call| call.callee).collect();
            if demanded.is_empty() {
                return generics;
            }
            generics.kept.extend(demanded.iter().filter_map(|it| on_demand.remove(it)).flatten());
        }
    }

    /// The unit as the migrated program has it.
    pub(super) fn written(&self, unit: &UnitText) -> UnitText {
        let is_kept = |factor: &Factor| {
            !matches!(factor.kind, FactorKind::Polymorphic(_)) || self.kept.contains(factor)
        };
        UnitText(unit.0.iter().filter(|(factor, _)| is_kept(factor)).cloned().collect())
    }

    /// Whether a reference passes a unit that its procedure would no longer take.
    fn changes(&self, survey: &Survey, call: &CallUnits) -> bool {
        call.arguments.iter().any(|it| {
            self.fixed_unit(survey, it.entity).is_some_and(|unit| unit != self.written(&it.unit))
        })
    }

    /// The unit of a dummy or result, unless that still depends on the reference.
    pub(super) fn fixed_unit(&self, survey: &Survey, entity: Option<usize>) -> Option<UnitText> {
        let unit = self.written(&survey.report.entities[entity?].assumed);
        (!unit.0.iter().any(|(factor, _)| factor.kind.is_generic())).then_some(unit)
    }
}
