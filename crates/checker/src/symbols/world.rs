//! Every table of a run. Threads share it, and a table never changes once it is published.

use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use fpp_units_parser::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Meaning, Reach, Scope, ScopeKind, Table, TableId, Units, Unseen};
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
    /// What each name has been found to mean for its clients.
    exports: RwLock<FxHashMap<Name, Meaning>>,
}

pub(crate) struct World<'a> {
    pub options: &'a Options,
    pub registry: Registry,
    library: &'a dyn Library,
    slots: boxcar::Vec<Slot>,
    modules: RwLock<FxHashMap<Name, Arc<OnceLock<Module>>>>,
    /// For each name, the modules that do more with it than pass it on.
    mentions: RwLock<FxHashMap<Name, SmallVec<[TableId; 2]>>>,
}

impl<'a> World<'a> {
    pub(crate) fn new(library: &'a dyn Library, options: &'a Options) -> Self {
        World {
            options,
            registry: Registry::default(),
            library,
            slots: boxcar::Vec::new(),
            modules: RwLock::default(),
            mentions: RwLock::default(),
        }
    }

    /// Gives up all that takes long to free.
    pub(crate) fn into_tables(self) -> impl Send + use<> {
        (self.slots, self.mentions)
    }

    pub(crate) fn reserve(&self) -> TableId {
        TableId(self.slots.push(Slot::default()) as u32)
    }

    fn slot(&self, id: TableId) -> &Slot {
        &self.slots[id.0 as usize]
    }

    pub(crate) fn publish(&self, table: Table) {
        if table.root().kind == ScopeKind::Module {
            let mut mentions = self.mentions.write().unwrap_or_else(PoisonError::into_inner);
            for name in table.root().mentioned_names() {
                let modules = mentions.entry(name).or_default();
                if modules.last() != Some(&table.id) {
                    modules.push(table.id);
                }
            }
        }
        self.slot(table.id).table.get_or_init(|| table);
    }

    pub(crate) fn published(&self, id: TableId) -> Option<&Table> {
        self.slot(id).table.get()
    }

    /// Up to two of the modules within `reach` that mention a name.
    pub(super) fn mentioning(&self, name: Name, reach: &Reach) -> SmallVec<[TableId; 2]> {
        let mentions = self.mentions.read().unwrap_or_else(PoisonError::into_inner);
        let modules = mentions.get(&name).into_iter().flatten().copied();
        modules.filter(|module| reach.modules.contains(module.0 as usize)).take(2).collect()
    }

    /// The modules whose names can come to `scope` without being listed.
    pub(super) fn reach<'s>(&self, scope: &'s Scope) -> &'s Reach {
        scope.reach.get().unwrap_or_else(|| self.find_reach(scope, &mut FxHashSet::default()))
    }

    /// `entered` ends the circles that summaries from different builds can make.
    fn find_reach<'s>(&self, scope: &'s Scope, entered: &mut FxHashSet<TableId>) -> &'s Reach {
        let mut reach = Reach::default();
        for &module in &scope.whole_modules {
            let Some(table) = self.table_of(module) else {
                let is_library = builtin::is_library_module(module);
                let unseen = if is_library { Unseen::Libraries } else { Unseen::Anything };
                reach.unseen = reach.unseen.max(unseen);
                continue;
            };
            let root = table.root();
            reach.modules.grow_and_insert(table.id.0 as usize);
            if !root.default_private
                && let Some(behind) = root
                    .reach
                    .get()
                    .or_else(|| entered.insert(table.id).then(|| self.find_reach(root, entered)))
            {
                reach.modules.union_with(&behind.modules);
                reach.unseen = reach.unseen.max(behind.unseen);
            }
        }
        scope.reach.get_or_init(|| reach)
    }

    pub(super) fn exports(&self, id: TableId) -> &RwLock<FxHashMap<Name, Meaning>> {
        &self.slot(id).exports
    }

    /// Tells the library of modules that are about to be needed.
    pub(crate) fn expect(&self, modules: &[Name]) {
        self.library.expect(modules);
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
            Found::Summary(summary) if summary.module() != name => Module::Broken {
                problem: format!("the summary of module {name} describes another module"),
                help: format!("build {name} again"),
            },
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

    pub(crate) fn table_of(&self, name: Name) -> Option<&Table> {
        match self.module(name) {
            Module::Table(id) => self.published(id),
            _ => None,
        }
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
