//! Which polymorphic units become abstract ones. The others are taken as unitless.

use std::collections::{HashMap, HashSet};

use fpp_units_checker::facts::{CallUnits, Factor, FactorKind, Role, ScopeForm, UnitText};

use crate::naming::only_factor;
use crate::survey::Survey;

pub(super) struct Generics<'a> {
    kept: HashSet<&'a Factor>,
}

/// How the entities of a procedure use a polymorphic unit.
#[derive(Default)]
struct Usage {
    in_required_dummy: bool,
    /// Anywhere but as the whole unit of a dummy.
    must_be_determined: bool,
}

impl<'a> Generics<'a> {
    pub(super) fn of(survey: &Survey<'a>) -> Generics<'a> {
        let mut usages: HashMap<&Factor, HashMap<usize, Usage>> = HashMap::new();
        for entity in &survey.report.entities {
            for (factor, _) in &entity.assumed.0 {
                let FactorKind::Polymorphic(owner) = factor.kind else { continue };
                let holder = survey.site_of(entity).and_then(|it| survey.holder(it.unit, owner));
                let holder = match survey.scope_named(owner).map(|it| survey.scope(it).form) {
                    Some(ScopeForm::StatementFunction) | None => continue,
                    Some(_) => holder.map_or(entity.scope, |unit| survey[unit].scope),
                };
                let usage = usages.entry(factor).or_default().entry(holder).or_default();
                usage.in_required_dummy |= entity.role == Role::Dummy && entity.scope == holder;
                usage.must_be_determined |=
                    entity.role == Role::Other || only_factor(&entity.assumed).is_none();
            }
        }
        let mut generics = Generics { kept: HashSet::new() };
        // An abstract unit costs an external procedure an interface, so it gets one only on demand.
        let mut on_demand: HashMap<usize, Vec<&Factor>> = HashMap::new();
        for (factor, holders) in usages {
            let is_expressible = holders.iter().all(|(&holder, usage)| {
                !survey.scope(holder).follows_interface
                    && (usage.in_required_dummy || !usage.must_be_determined)
            });
            let is_external = |it: &usize| survey.scope(*it).form == ScopeForm::ExternalProcedure;
            match (is_expressible, holders.keys().all(is_external)) {
                (false, _) => {}
                (true, false) => drop(generics.kept.insert(factor)),
                (true, true) => {
                    holders.keys().for_each(|&it| on_demand.entry(it).or_default().push(factor))
                }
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
