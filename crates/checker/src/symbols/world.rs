//! Every table of a run. Threads share it, and a table never changes once it is published.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use fpp_units_parser::Name;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Meaning, Table, TableId, Units};
use crate::units::Registry;
use crate::{Found, Library, Options, builtin};

#[derive(Clone, Debug)]
pub(crate) enum Module {
    Table(TableId),
    /// It exists, but what it declares cannot be seen.
    Unseen,
    Missing,
    Broken {
        problem: String,
        help: String,
    },
}

#[derive(Default)]
struct Slot {
    table: OnceLock<Table>,
    /// The modules whose names it passes on have been loaded.
    opened: AtomicBool,
    exports: RwLock<FxHashMap<Name, Meaning>>,
}

/// A superset of the names that any module exports, so that most misses need no search.
struct NameFilter(Box<[AtomicU64]>);

impl NameFilter {
    fn new(inputs: usize) -> NameFilter {
        NameFilter((0..inputs.clamp(4, 256) * 256).map(|_| AtomicU64::new(0)).collect())
    }

    fn place(&self, name: Name) -> (&AtomicU64, u64) {
        let hash = FxBuildHasher.hash_one(name);
        (&self.0[(hash >> 6) as usize % self.0.len()], 1 << (hash & 63))
    }
}

pub(crate) struct World<'a> {
    pub options: &'a Options,
    pub registry: Registry,
    library: &'a dyn Library,
    slots: boxcar::Vec<Slot>,
    modules: RwLock<FxHashMap<Name, Arc<OnceLock<Module>>>>,
    exported: NameFilter,
}

impl<'a> World<'a> {
    pub(crate) fn new(library: &'a dyn Library, options: &'a Options, inputs: usize) -> Self {
        World {
            options,
            registry: Registry::default(),
            library,
            slots: boxcar::Vec::new(),
            modules: RwLock::default(),
            exported: NameFilter::new(inputs),
        }
    }

    pub(crate) fn reserve(&self) -> TableId {
        TableId(self.slots.push(Slot::default()) as u32)
    }

    fn slot(&self, id: TableId) -> &Slot {
        &self.slots[id.0 as usize]
    }

    pub(crate) fn publish(&self, table: Table) {
        let root = table.root();
        for &name in root.names.keys().chain(root.generics.keys()).chain(root.imports.keys()) {
            let (word, bit) = self.exported.place(name);
            word.fetch_or(bit, Ordering::Relaxed);
        }
        let slot = self.slot(table.id);
        slot.opened.store(table.file().is_some(), Ordering::Release);
        slot.table.get_or_init(|| table);
    }

    pub(crate) fn published(&self, id: TableId) -> Option<&Table> {
        self.slot(id).table.get()
    }

    pub(super) fn may_export(&self, name: Name) -> bool {
        let (word, bit) = self.exported.place(name);
        word.load(Ordering::Relaxed) & bit != 0
    }

    pub(super) fn exports(&self, id: TableId) -> &RwLock<FxHashMap<Name, Meaning>> {
        &self.slot(id).exports
    }

    /// Says what a module is, ahead of any search for it.
    pub(crate) fn provide(&self, name: Name, module: Module) {
        let mut modules = self.modules.write().unwrap_or_else(PoisonError::into_inner);
        modules.insert(name, Arc::new(OnceLock::from(module)));
    }

    pub(crate) fn module(&self, name: Name) -> Module {
        let known = self.modules.read().unwrap_or_else(PoisonError::into_inner).get(&name).cloned();
        let cell = known.unwrap_or_else(|| {
            let mut modules = self.modules.write().unwrap_or_else(PoisonError::into_inner);
            Arc::clone(modules.entry(name).or_default())
        });
        cell.get_or_init(|| self.load(name)).clone()
    }

    fn load(&self, name: Name) -> Module {
        if let Some(id) = builtin::intrinsic_module(self, name) {
            return Module::Table(id);
        }
        match self.library.find(name) {
            Found::Summary(summary) => {
                let id = self.reserve();
                let table = summary.into_table(id);
                self.registry.register_table(&table);
                self.publish(table);
                Module::Table(id)
            }
            Found::Compiled => Module::Unseen,
            Found::Broken { problem, help } => Module::Broken { problem, help },
            Found::Nothing if self.options.external_modules.contains(&name) => Module::Unseen,
            Found::Nothing => builtin::fallback_module(self, name),
        }
    }

    /// The table of a module, without a look at the modules that it uses.
    pub(crate) fn table_of(&self, name: Name) -> Option<&Table> {
        match self.module(name) {
            Module::Table(id) => self.published(id),
            _ => None,
        }
    }

    /// The table of a module, ready for lookups.
    pub(crate) fn open(&self, name: Name) -> Option<&Table> {
        let table = self.table_of(name)?;
        let is_open = |table: &Table| self.slot(table.id).opened.load(Ordering::Acquire);
        if !is_open(table) {
            let passed_on = |table: &Table| match table.header.units {
                _ if is_open(table) => Vec::new(),
                Units::None => table.root().whole_modules.clone(),
                Units::Implied | Units::Declared => table.header.uses.clone(),
            };
            for reached in self.closure(&[name], passed_on) {
                self.slot(reached.id).opened.store(true, Ordering::Release);
            }
        }
        Some(table)
    }

    /// The tables of `roots` and of all that `next` leads to from them, in a fixed order.
    pub(crate) fn closure(
        &self,
        roots: &[Name],
        next: impl Fn(&Table) -> Vec<Name>,
    ) -> Vec<&Table> {
        let mut seen = FxHashSet::default();
        let mut waiting: Vec<Name> = roots.iter().rev().copied().collect();
        let mut tables = Vec::new();
        while let Some(name) = waiting.pop() {
            if seen.insert(name)
                && let Some(table) = self.table_of(name)
            {
                waiting.extend(next(table).into_iter().rev());
                tables.push(table);
            }
        }
        tables
    }

    /// The modules with units among `roots` and behind them.
    pub(crate) fn modules_with_units(&self, roots: &[Name]) -> Vec<&Table> {
        let mut tables = self.closure(roots, |table| match table.header.units {
            Units::None => Vec::new(),
            Units::Implied | Units::Declared => table.header.uses.clone(),
        });
        tables.retain(|table| table.header.units != Units::None);
        tables
    }
}
