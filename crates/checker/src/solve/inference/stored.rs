//! What inference passes from one compilation to the next, through summaries.

use std::rc::Rc;

use fpp_units_algebra::{Preference, Unknown};
use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Purpose;
use crate::faults::Faults;
use crate::solve::{Checker, GLOBAL, LOCAL};
use crate::summary::{Inferred, StoredTerm};
use crate::symbols::{
    FileIndex, OrderedMap, Origin, ProcedureForm, ScopeId, ScopeKind, Symbol, Table,
};
use crate::units::Term;

/// Marks the name of an unknown that each reference to a procedure binds afresh.
const GENERIC: char = '\'';

/// Names for the unknowns that outlive a compilation.
#[derive(Default)]
pub(in crate::solve) struct Slots {
    are_used: bool,
    by_name: FxHashMap<String, Unknown>,
    names: FxHashMap<Unknown, String>,
    /// Those that no summary binds yet.
    open: Vec<Unknown>,
}

impl Checker<'_> {
    fn slot(&mut self, name: &str) -> Unknown {
        if let Some(&unknown) = self.slots.by_name.get(name) {
            return unknown;
        }
        let unknown = self.solver.fresh(GLOBAL, Preference::StayFree);
        self.name_slot(unknown, name.to_owned());
        unknown
    }

    fn name_slot(&mut self, unknown: Unknown, name: String) {
        self.slots.by_name.insert(name.clone(), unknown);
        self.slots.names.insert(unknown, name);
        self.slots.open.push(unknown);
    }

    /// The unknown of a module's variable or component, where summaries are read or written.
    pub(in crate::solve) fn stored_unknown(&mut self, symbol: Symbol) -> Option<Unknown> {
        let (table, entity) = (self.view.table(symbol.table), self.view.entity(symbol));
        let is_shared = table
            .ancestors(entity.scope)
            .all(|scope| matches!(table[scope].kind, ScopeKind::Module | ScopeKind::Type));
        (self.slots.are_used && is_shared)
            .then(|| self.slot(&format!("{}/{}", table.path(entity.scope), entity.name)))
    }

    pub(in crate::solve) fn import_summaries(&mut self) {
        let world = self.view.world;
        self.slots.are_used = world.options.purpose == Purpose::Lower;
        let mut imported = FxHashSet::default();
        for (file, units) in self.input.declared.iter().enumerate() {
            for &(module, written) in units.iter().flat_map(|unit| &unit.used_at) {
                let is_new = |table: &Table| {
                    table.origin == Origin::Summary && !imported.contains(&table.id)
                };
                let behind = world.closure(&[module], |table| {
                    if is_new(table) { table.header.unit_sources.clone() } else { Vec::new() }
                });
                for table in behind
                    .into_iter()
                    .rev()
                    .filter(|table| table.origin == Origin::Summary && imported.insert(table.id))
                {
                    self.file = FileIndex(file);
                    self.import(table, written.span);
                }
            }
        }
        let solver = &self.solver;
        self.slots.open.retain(|&unknown| solver.level(unknown).is_some());
    }

    fn import(&mut self, table: &Table, used_at: TextSpan) {
        let Some(inferred) = &table.header.inferred else { return };
        self.slots.are_used = true;
        for (name, stored) in &inferred.settled {
            let (slot, term) = (self.slot(name), self.load(stored, &mut FxHashMap::default()));
            if !self.unify(&slot.into(), &term, used_at) {
                let (earlier, later) = (self.known(&slot.into()), self.known(&term));
                let (earlier, later) = self.distinct_spellings(&earlier, &later);
                let message = format!(
                    "module {} takes {} to be in {later}, and another module takes it to be in \
                     {earlier}",
                    table.header.name,
                    name.rsplit('/').next().unwrap_or(name)
                );
                let fault = self.parsed().error(Code::UnitMismatch, used_at, message);
                self.report(
                    fault
                        .help("run `fpp-units check` on all the sources together to see the lines"),
                );
            }
        }
        for (name, stored) in &inferred.procedures {
            let Some(procedure) = table.local(ScopeId::ROOT, *name) else { continue };
            let mut generic = FxHashMap::default();
            let signature = stored.map(&mut |term| self.load(term, &mut generic));
            self.schemes.insert(
                table.id.symbol(procedure),
                Rc::new(self.generalised(signature, Some(LOCAL))),
            );
        }
    }

    fn load(&mut self, stored: &StoredTerm, generic: &mut FxHashMap<String, Unknown>) -> Term {
        let unknown = stored.unknown.iter().map(|(name, power)| {
            let unknown = match name.starts_with(GENERIC) {
                true => *generic
                    .entry(name.clone())
                    .or_insert_with(|| self.solver.fresh(LOCAL, Preference::Neutral)),
                false => self.slot(name),
            };
            (unknown, power.clone())
        });
        Term { known: stored.known.clone(), unknown: unknown.collect() }
    }

    /// Gives each module of a file what solving the file has settled, and its signatures.
    pub(in crate::solve) fn export_summaries(&mut self, file: FileIndex) {
        let view = self.view;
        let tables = self.input.declared[file.0].iter().map(|unit| view.table(unit.table));
        let modules: Vec<&Table> =
            tables.filter(|table| table.root().kind == ScopeKind::Module).collect();
        let Some(first) = modules.first() else { return };
        let mut namer =
            Namer { module: first.header.name.as_str(), count: 0, generic: OrderedMap::default() };
        let open = std::mem::take(&mut self.slots.open);
        let (free, bound): (Vec<Unknown>, Vec<Unknown>) =
            open.into_iter().partition(|&it| self.solver.level(it).is_some());
        self.slots.open = free;
        let settled = bound
            .into_iter()
            .map(|it| (self.slots.names[&it].clone(), self.store(&it.into(), &mut namer)));
        let settled: Vec<_> = settled.collect();
        for table in modules {
            let has_body = |&member: &Symbol| {
                view[member].procedure().is_some_and(|it| it.form == ProcedureForm::Subprogram)
            };
            let procedures =
                view.members(table.id.scope(ScopeId::ROOT)).filter(has_body).map(|procedure| {
                    namer.generic.clear();
                    (
                        view[procedure].name,
                        self.scheme(procedure)
                            .signature
                            .map(&mut |term| self.store(term, &mut namer)),
                    )
                });
            let inferred = Inferred { procedures: procedures.collect(), settled: settled.clone() };
            self.out.inferred.insert(table.id, inferred);
        }
    }

    fn store(&mut self, term: &Term, namer: &mut Namer) -> StoredTerm {
        let term = self.solver.resolve(term);
        let unknown = term.unknown.powers().iter().map(|(unknown, power)| {
            if self.solver.level(*unknown) > Some(GLOBAL) {
                return (
                    format!("{GENERIC}{}", namer.generic.insert_full(*unknown, ()).0),
                    power.clone(),
                );
            }
            if !self.slots.names.contains_key(unknown) {
                namer.count += 1;
                self.name_slot(
                    *unknown,
                    format!("{}/a literal or saved local ({})", namer.module, namer.count),
                );
            }
            (self.slots.names[unknown].clone(), power.clone())
        });
        StoredTerm { unknown: unknown.collect(), known: term.known.clone() }
    }
}

/// Names the unknowns that belong to no module variable.
struct Namer {
    module: &'static str,
    count: usize,
    generic: OrderedMap<Unknown, ()>,
}
