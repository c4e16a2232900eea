//! Host and use association.

use std::ops::Index;
use std::sync::{Arc, PoisonError};

use fpp_units_parser::Name;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{
    Entity, EntityKind, Scope, ScopeId, ScopeKind, ScopeRef, Symbol, Table, TableId, Unseen, World,
};
use crate::builtin;

/// Bounds the chains of parent types, interfaces and submodules, which faulty source can close.
pub(super) const LONGEST_CHAIN: usize = 1000;

/// All that a name stands for in a scope.
#[derive(Debug, Default)]
pub(crate) struct Meaning {
    pub entity: Option<Symbol>,
    /// Another entity that a second module brings under the same name.
    pub rival: Option<Symbol>,
    /// Innermost first.
    pub generics: SmallVec<[Symbol; 1]>,
    /// It is listed in a USE of a module that cannot be seen.
    pub unseen: bool,
    /// As the outermost rename spells it.
    pub spelling: Option<Arc<str>>,
}

/// A derived clone would copy `generics` through an iterator, on the checker's hottest path.
impl Clone for Meaning {
    fn clone(&self) -> Meaning {
        let generics = SmallVec::from_slice(&self.generics);
        Meaning { generics, spelling: self.spelling.clone(), ..*self }
    }
}

impl Meaning {
    pub(crate) fn is_empty(&self) -> bool {
        self.entity.is_none() && self.generics.is_empty() && !self.unseen
    }
}

/// The published tables, and the one that is being built.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub world: &'a World<'a>,
    pub own: Option<&'a Table>,
}

impl Index<Symbol> for View<'_> {
    type Output = Entity;
    fn index(&self, symbol: Symbol) -> &Entity {
        self.entity(symbol)
    }
}

impl<'a> View<'a> {
    pub(crate) fn table(self, id: TableId) -> &'a Table {
        match self.own {
            Some(own) if own.id == id => own,
            _ => self.world.published(id).expect("ids come only from published tables"),
        }
    }

    pub(crate) fn entity(self, symbol: Symbol) -> &'a Entity {
        &self.table(symbol.table)[symbol.entity]
    }

    pub(crate) fn scope(self, at: ScopeRef) -> &'a Scope {
        &self.table(at.table)[at.scope]
    }

    /// The scope that declares `symbol`.
    pub(crate) fn home(self, symbol: Symbol) -> ScopeRef {
        symbol.table.scope(self[symbol].scope)
    }

    pub(crate) fn inner(self, symbol: Symbol) -> Option<ScopeRef> {
        Some(symbol.table.scope(self[symbol].inner?))
    }

    pub(crate) fn member(self, of: ScopeRef, name: Name) -> Option<Symbol> {
        Some(of.table.symbol(self.table(of.table).local(of.scope, name)?))
    }

    pub(crate) fn members(self, of: ScopeRef) -> impl Iterator<Item = Symbol> + 'a {
        self.scope(of).members.iter().map(move |&id| of.table.symbol(id))
    }

    /// A name from `si_units`, which any name of the user's hides.
    pub(crate) fn is_weak(self, symbol: Symbol) -> bool {
        builtin::is_si_units(self.table(symbol.table))
    }

    /// The scope whose names `at` sees by host association.
    pub(crate) fn host(self, at: ScopeRef) -> Option<ScopeRef> {
        let table = self.table(at.table);
        match table[at.scope].parent {
            Some(parent) => Some(at.table.scope(parent)),
            None => Some(self.world.table_of(table.header.host?)?.id.scope(ScopeId::ROOT)),
        }
    }

    /// `at` and its hosts, innermost first.
    pub(crate) fn hosts(self, at: ScopeRef) -> impl Iterator<Item = ScopeRef> + 'a {
        std::iter::successors(Some(at), move |&at| self.host(at)).take(8 * LONGEST_CHAIN)
    }

    pub(crate) fn lookup(self, at: ScopeRef, name: Name) -> Meaning {
        let mut found = Meaning::default();
        for at in self.hosts(at) {
            let scope = self.scope(at);
            if scope.kind == ScopeKind::Type {
                continue;
            }
            let mut here = self.within(at, name, &mut FxHashSet::default());
            let is_firm = |entity| !self.is_weak(entity);
            // A generic extends those of its hosts, and the unit or type of its name.
            let is_asked_for = here.unseen || scope.imports.contains_key(&name);
            let ends =
                here.generics.is_empty() && (is_asked_for || here.entity.is_some_and(is_firm));
            let shares = here.entity.is_none_or(|entity| self.can_share_generic_name(entity));
            if found.entity.is_some_and(is_firm) || !found.generics.is_empty() && !shares {
                here.entity = None;
            }
            self.merge(&mut found, here);
            if ends || scope.host_names.as_ref().is_some_and(|names| !names.contains(&name)) {
                break;
            }
        }
        if found.unseen {
            found.entity.take_if(|entity| self.is_weak(*entity));
        }
        found
    }

    fn can_share_generic_name(self, symbol: Symbol) -> bool {
        matches!(self[symbol].kind, EntityKind::Type { .. } | EntityKind::Unit(_))
    }

    pub(crate) fn lookup_entity(self, at: ScopeRef, name: Name) -> Option<Symbol> {
        self.lookup(at, name).entity
    }

    /// What the USE statements of `at` alone make of a name.
    pub(crate) fn used(self, at: ScopeRef, name: Name) -> Meaning {
        let mut found = Meaning::default();
        self.add_used(self.scope(at), name, &mut found, &mut FxHashSet::default());
        found
    }

    fn within(
        self,
        at: ScopeRef,
        name: Name,
        searching: &mut FxHashSet<(TableId, Name)>,
    ) -> Meaning {
        let scope = self.scope(at);
        let entity = scope.names.get(&name).map(|&id| at.table.symbol(id));
        let mut found = Meaning { entity, ..Meaning::default() };
        if let Some(&generic) = scope.generics.get(&name) {
            found.generics.push(at.table.symbol(generic));
        }
        if entity
            .is_none_or(|entity| !found.generics.is_empty() || self.can_share_generic_name(entity))
        {
            self.add_used(scope, name, &mut found, searching);
            if entity.is_some() {
                (found.entity, found.rival, found.spelling) = (entity, None, None);
            }
        }
        match scope.borrowed {
            Some(interface) if found.is_empty() => self.within(interface, name, searching),
            _ => found,
        }
    }

    fn add_used(
        self,
        scope: &Scope,
        name: Name,
        found: &mut Meaning,
        searching: &mut FxHashSet<(TableId, Name)>,
    ) {
        for import in scope.imports.get(&name).into_iter().flatten() {
            let mut meaning = self.export(import.module, import.name, searching);
            meaning.unseen |= meaning.is_empty();
            meaning.spelling = import.spelling.clone().or(meaning.spelling);
            self.merge(found, meaning);
        }
        if scope.whole_modules.is_empty() {
            return;
        }
        // Where one module alone mentions the name, nothing on the way to it can interfere.
        match self.world.mentioning(name, self.world.reach(scope)).as_slice() {
            [] => {}
            &[only] if scope.renamed.iter().all(|(_, renamed)| *renamed != name) => {
                self.merge(found, self.export_from(self.table(only), name, searching));
            }
            _ => {
                for &module in
                    scope.whole_modules.iter().filter(|&&it| !scope.renamed.contains(&(it, name)))
                {
                    self.merge(found, self.export(module, name, searching));
                }
            }
        }
    }

    /// What `module` gives its clients under `name`.
    pub(crate) fn exported(self, module: Name, name: Name) -> Meaning {
        self.export(module, name, &mut FxHashSet::default())
    }

    fn export(
        self,
        module: Name,
        name: Name,
        searching: &mut FxHashSet<(TableId, Name)>,
    ) -> Meaning {
        self.world
            .table_of(module)
            .map(|table| self.export_from(table, name, searching))
            .unwrap_or_default()
    }

    fn export_from(
        self,
        table: &Table,
        name: Name,
        searching: &mut FxHashSet<(TableId, Name)>,
    ) -> Meaning {
        let root = table.root();
        if !root.is_public(name) {
            return Meaning::default();
        }
        let at = table.id.scope(ScopeId::ROOT);
        if root.whole_modules.is_empty() && !root.imports.contains_key(&name) {
            return self.within(at, name, searching);
        }
        let exports = self.world.exports(table.id);
        if let Some(known) = exports.read().unwrap_or_else(PoisonError::into_inner).get(&name) {
            return known.clone();
        }
        // Summaries from different builds can use each other in a circle.
        if !searching.insert((table.id, name)) {
            return Meaning::default();
        }
        let mut found = self.within(at, name, searching);
        found.unseen |=
            found.is_empty() && root.access.contains_key(&name) && self.may_use_unseen(root, name);
        exports.write().unwrap_or_else(PoisonError::into_inner).insert(name, found.clone());
        found
    }

    fn merge(self, found: &mut Meaning, other: Meaning) {
        match (found.entity, other.entity) {
            (_, None) => {}
            (Some(ours), Some(theirs)) if ours == theirs || self.is_weak(theirs) => {}
            (Some(ours), Some(theirs)) if !self.is_weak(ours) => found.rival = Some(theirs),
            _ => {
                (found.entity, found.rival, found.spelling) =
                    (other.entity, other.rival, other.spelling)
            }
        }
        for generic in other.generics {
            if !found.generics.contains(&generic) {
                found.generics.push(generic);
            }
        }
        found.unseen |= other.unseen;
    }

    /// Whether a module that cannot be seen may give `at` something of this name.
    pub(crate) fn may_be_unseen(self, at: ScopeRef, name: Name) -> bool {
        let host = self.table(at.table).header.host;
        host.is_some_and(|host| self.world.table_of(host).is_none())
            || self.hosts(at).any(|at| self.may_use_unseen(self.scope(at), name))
    }

    /// As [`View::may_be_unseen`], by the USE statements of `scope` alone.
    pub(crate) fn may_use_unseen(self, scope: &Scope, name: Name) -> bool {
        !scope.whole_modules.is_empty()
            && match self.world.reach(scope).unseen {
                Unseen::Nothing => false,
                Unseen::Libraries => builtin::may_be_library_name(name),
                Unseen::Anything => true,
            }
    }
}
