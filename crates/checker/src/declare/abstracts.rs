//! Where an abstract unit may stand: only where each reference to a procedure determines it.

use fpp_units_algebra::{Level, Preference, Solver, Unknown};
use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{ExprKind, Ident, ScopingUnit, StmtId};
use rustc_hash::FxHashMap;

use super::{Declarer, extent};
use crate::facts::NumberType;
use crate::faults::Faults;
use crate::symbols::{
    Entity, EntityKind, Flags, ProcedureForm, ScopeId, ScopeKind, ScopeRef, Symbol, View,
};
use crate::units::{Base, Term, Unit, has_abstract};

/// The abstract units that some given units determine between them.
#[derive(Default)]
struct Determined {
    solver: Solver<Base, ()>,
    unknowns: FxHashMap<Base, Unknown>,
}

impl Determined {
    fn open_part(&mut self, unit: &Unit) -> Term {
        let mut term = Term::ONE;
        for (base, power) in unit.powers().iter().filter(|(base, _)| base.is_abstract) {
            let fresh = || self.solver.fresh(Level(0), Preference::Neutral);
            term.unknown
                .multiply_factor(*self.unknowns.entry(*base).or_insert_with(fresh), power.clone());
        }
        self.solver.resolve(&term)
    }

    fn covers(&mut self, unit: &Unit) -> bool {
        unit.factors().all(|base| self.open_part(&Unit::of(base)).is_known())
    }

    fn add_dummies(&mut self, view: View<'_>, of: ScopeRef) {
        let is_required = |&it: &Symbol| view[it].is(Flags::DUMMY) && !view[it].is(Flags::OPTIONAL);
        for dummy in view.members(of).filter(is_required) {
            self.add(view, dummy, 0);
        }
    }

    /// Adds the unit of a dummy or, for a dummy procedure, those of its interface.
    fn add(&mut self, view: View<'_>, dummy: Symbol, depth: u8) {
        if let Some(unit) = &view[dummy].unit {
            let open = self.open_part(&unit.product);
            self.solver.assume(open, None);
        }
        if let Some(interface) = view.interface(dummy).filter(|_| depth < 4) {
            for part in view.characteristics(interface) {
                self.add(view, part, depth + 1);
            }
        }
    }
}

impl Declarer<'_> {
    /// C519 and C520.
    pub(super) fn check_abstract_units(&mut self) {
        let mut determined: FxHashMap<ScopeId, Determined> = FxHashMap::default();
        for index in 0..self.table.entities.len() {
            let entity = &self.table.entities[index];
            let Some(unit) = entity.unit.as_deref().filter(|unit| has_abstract(&unit.product))
            else {
                continue;
            };
            let Some((problem, help)) =
                self.abstract_problem(entity, &unit.product, &mut determined)
            else {
                continue;
            };
            let spelt = self.world.registry.spell(&unit.product);
            let message =
                format!("{} cannot have the abstract unit {spelt}: {problem}", entity.name);
            let fault = self.file.error(Code::UndeterminedAbstract, unit.span, message).help(help);
            if self.out.diagnostics.last().is_none_or(|last| last.span != fault.span) {
                self.report(fault);
            }
            self.table.entities[index].flags |= Flags::FAULTY;
        }
    }

    /// Why `entity` cannot have an abstract unit, and what to do about it.
    fn abstract_problem(
        &self,
        entity: &Entity,
        unit: &Unit,
        determined: &mut FxHashMap<ScopeId, Determined>,
    ) -> Option<(&'static str, &'static str)> {
        let scope = self.table.scoping_unit(entity.scope);
        let mut is_determined =
            || determined.entry(scope).or_insert_with(|| self.determined_in(scope)).covers(unit);
        if !self.has_dummies(scope) || entity.is(Flags::COMMON) {
            Some((
                "no call binds it",
                "only the dummy arguments, result and locals of a procedure can have \
                 abstract units",
            ))
        } else if entity.kind == EntityKind::Variable && entity.is(Flags::LASTING) {
            Some((
                "it keeps its value for the next call, which may bind another unit",
                "SAVE and an initial value both save a variable: assign to it instead, \
                 or make it an argument",
            ))
        } else if !self.is_exempt(entity, unit, scope) && !is_determined() {
            Some((
                "that does not follow from the arguments",
                "each of its factors must follow from the units of dummy arguments that \
                 are not optional",
            ))
        } else {
            None
        }
    }

    fn has_dummies(&self, scope: ScopeId) -> bool {
        matches!(self.table[scope].kind, ScopeKind::Procedure | ScopeKind::InterfaceBody)
    }

    fn is_exempt(&self, entity: &Entity, unit: &Unit, scope: ScopeId) -> bool {
        let heading = self.table[scope].owner.and_then(|owner| self.table[owner].procedure());
        // Inference may give the unit to a dummy, and an abstract interface may be that of one.
        self.mode.infer
            || entity.is(Flags::DUMMY) && unit.single().is_some()
            || heading.is_some_and(|heading| heading.form == ProcedureForm::AbstractInterface)
    }

    fn determined_in(&self, scope: ScopeId) -> Determined {
        let (view, mut determined) = (self.view(), Determined::default());
        for scope in self.table.ancestors(scope).filter(|&scope| self.has_dummies(scope)) {
            let at = self.table[scope].borrowed.unwrap_or(self.at(scope));
            determined.add_dummies(view, at);
            let owner = self.table[scope].owner.map(|owner| &self.table[owner]);
            if self.table[scope].kind == ScopeKind::InterfaceBody
                && !owner.is_some_and(|owner| owner.is(Flags::DUMMY))
            {
                break;
            }
        }
        determined
    }

    /// Whether each reference to an internal procedure can bind its abstract units afresh: its own
    /// dummies determine them, and it names nothing of its host's that may be in one.
    pub(super) fn is_self_contained(&self, procedure: Symbol, unit: &ScopingUnit) -> bool {
        let view = self.view();
        let (Some(inner), Some((first, last))) = (view.inner(procedure), extent(unit)) else {
            return false;
        };
        let mut determined = Determined::default();
        determined.add_dummies(view, inner);
        let mut units =
            view.characteristics(procedure).filter_map(|it| view.entity(it).unit.as_ref());
        if determined.unknowns.is_empty() || !units.all(|unit| determined.covers(&unit.product)) {
            return false;
        }
        let expressions = (first.0..=last.0).flat_map(|id| self.tree.expressions_of(StmtId(id)));
        let mut named = expressions.filter_map(|expr| match self.tree[expr].kind {
            ExprKind::Name(name) | ExprKind::Call { name: Ident { name, .. }, .. } => {
                view.lookup_entity(inner, name)
            }
            _ => None,
        });
        let is_of_host = |symbol: Symbol| {
            let home = view.home(symbol);
            symbol != procedure && home != inner && view.scope(home).kind != ScopeKind::Module
        };
        !named.any(|symbol| is_of_host(symbol) && self.may_be_abstract(symbol))
    }

    fn may_be_abstract(&self, symbol: Symbol) -> bool {
        let view = self.view();
        let interface = view.interface(symbol);
        let parts = interface.into_iter().flat_map(|it| view.characteristics(it));
        parts.chain([symbol]).any(|part| match &view[part].unit {
            Some(unit) => has_abstract(&unit.product),
            None => self.mode.infer && view[part].number_type() == Some(NumberType::Real),
        })
    }
}
