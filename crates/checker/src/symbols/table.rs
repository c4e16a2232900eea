//! The scopes and entities of one program unit.

use std::ops::{Index, IndexMut};
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use fpp_units_parser::Name;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use super::{Entity, EntityKind};
use crate::facts::Fingerprint;
use crate::summary::{Inferred, is_default};
use crate::units::Unit;

pub(crate) type OrderedMap<K, V> = IndexMap<K, V, FxBuildHasher>;

/// Ids depend on thread timing, so no output may be ordered by them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct TableId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ScopeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct EntityId(pub u32);

/// The position of a file among the inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileIndex(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol {
    pub table: TableId,
    pub entity: EntityId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ScopeRef {
    pub table: TableId,
    pub scope: ScopeId,
}

impl ScopeId {
    pub(crate) const ROOT: ScopeId = ScopeId(0);
}

impl TableId {
    pub(crate) fn symbol(self, entity: EntityId) -> Symbol {
        Symbol { table: self, entity }
    }

    pub(crate) fn scope(self, scope: ScopeId) -> ScopeRef {
        ScopeRef { table: self, scope }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ScopeKind {
    #[default]
    Module,
    /// A main program or a block data.
    Program,
    /// What holds an external subprogram and its entries.
    Global,
    Procedure,
    InterfaceBody,
    Type,
    Construct,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Scope {
    pub kind: ScopeKind,
    /// Names that a USE lists, by their local name.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub imports: OrderedMap<Name, Vec<Import>>,
    /// Modules that are used without ONLY.
    #[serde(default, skip_serializing_if = "is_default")]
    pub whole_modules: Vec<Name>,
    /// Each module and name that a rename takes away.
    #[serde(default, skip_serializing_if = "is_default")]
    pub renamed: Vec<(Name, Name)>,
    /// The only names of the host that can be seen, if not all can.
    #[serde(default, skip_serializing_if = "is_default")]
    pub host_names: Option<Vec<Name>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub default_private: bool,
    /// Whether each name that is listed is public.
    #[serde(default, skip_serializing_if = "IndexMap::is_empty")]
    pub access: OrderedMap<Name, bool>,
    /// The dummy of each binding that takes the passed object, where that is not the first.
    #[serde(default, skip_serializing_if = "is_default")]
    pub passed: Vec<(Name, Name)>,
    /// What `whole_modules` lead to, once that has been asked.
    #[serde(skip)]
    pub reach: OnceLock<Reach>,
    /// The interface whose declarations a MODULE PROCEDURE body takes.
    #[serde(skip)]
    pub borrowed: Option<ScopeRef>,
    #[serde(skip)]
    pub parent: Option<ScopeId>,
    /// The procedure or type that this is the inside of.
    #[serde(skip)]
    pub owner: Option<EntityId>,
    #[serde(skip)]
    pub members: Vec<EntityId>,
    #[serde(skip)]
    pub names: FxHashMap<Name, EntityId>,
    /// Apart from `names`, since a generic may share its name with a type, a specific or a unit.
    #[serde(skip)]
    pub generics: FxHashMap<Name, EntityId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Import {
    pub module: Name,
    pub name: Name,
    /// The local name as a rename spells it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub spelling: Option<Arc<str>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reach {
    /// By table id.
    pub modules: FixedBitSet,
    pub unseen: Unseen,
}

/// What the modules that cannot be seen may bring into a scope.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unseen {
    #[default]
    Nothing,
    /// The names of MPI, netCDF and their like.
    Libraries,
    Anything,
}

impl Scope {
    pub(crate) fn use_whole(&mut self, module: Name) {
        if !self.whole_modules.contains(&module) {
            self.whole_modules.push(module);
            self.reach.take();
        }
    }

    pub(crate) fn has_uses(&self) -> bool {
        !self.whole_modules.is_empty() || !self.imports.is_empty()
    }

    /// The names that a module exports, or keeps from passing on, by naming them.
    pub(super) fn mentioned_names(&self) -> impl Iterator<Item = Name> {
        let declared = self.names.keys().chain(self.generics.keys()).chain(self.imports.keys());
        let named =
            declared.chain(self.access.keys()).chain(self.renamed.iter().map(|(_, name)| name));
        named.copied().filter(|&name| !self.default_private || self.is_public(name))
    }

    pub(crate) fn is_public(&self, name: Name) -> bool {
        self.access.get(&name).copied().unwrap_or(!self.default_private)
    }
}

/// What holds for a program unit as a whole.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    /// A module's name, `ancestor@submodule`, or a key that no other program unit has.
    pub name: Name,
    /// The parent of a submodule.
    #[serde(default, skip_serializing_if = "is_default")]
    pub host: Option<Name>,
    /// Every module that any of its scopes uses, and its parent.
    #[serde(default, skip_serializing_if = "is_default")]
    pub uses: Vec<Name>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub units: Units,
    /// Those of `uses` that have units.
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit_sources: Vec<Name>,
    /// The fingerprints that those had when it was summarised.
    #[serde(default, skip_serializing_if = "is_default")]
    pub built_against: Vec<String>,
    /// It has comment annotations, or uses a module that has.
    #[serde(default, skip_serializing_if = "is_default")]
    pub annotated: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub fingerprint: Option<Fingerprint>,
    /// The comment aliases of its file.
    #[serde(default, skip_serializing_if = "is_default")]
    pub aliases: Vec<(Name, Unit)>,
    /// The implicit units that it mentions, as first spelt.
    #[serde(default, skip_serializing_if = "is_default")]
    pub implicit_units: Vec<String>,
    /// What inference found, in a summary that was made with it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inferred: Option<Inferred>,
}

impl Header {
    pub(crate) fn new(name: Name) -> Header {
        Header {
            name,
            host: None,
            uses: Vec::new(),
            units: Units::None,
            unit_sources: Vec::new(),
            built_against: Vec::new(),
            annotated: false,
            fingerprint: None,
            aliases: Vec::new(),
            implicit_units: Vec::new(),
            inferred: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Input(FileIndex),
    Summary,
    BuiltIn,
}

/// The units that a program unit has or passes on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Units {
    #[default]
    None,
    /// Only comments or inference give any.
    Implied,
    Declared,
}

#[derive(Debug)]
pub(crate) struct Table {
    pub id: TableId,
    pub origin: Origin,
    pub header: Header,
    pub scopes: Vec<Scope>,
    pub entities: Vec<Entity>,
}

impl Table {
    pub(crate) fn new(id: TableId, origin: Origin, header: Header) -> Table {
        Table { id, origin, header, scopes: Vec::new(), entities: Vec::new() }
    }

    pub(crate) fn root(&self) -> &Scope {
        &self[ScopeId::ROOT]
    }

    pub(crate) fn file(&self) -> Option<FileIndex> {
        match self.origin {
            Origin::Input(file) => Some(file),
            Origin::Summary | Origin::BuiltIn => None,
        }
    }

    pub(crate) fn add_scope(&mut self, scope: Scope) -> ScopeId {
        self.scopes.push(scope);
        ScopeId(self.scopes.len() as u32 - 1)
    }

    /// Adds an entity to its scope, where it takes over its name.
    pub(crate) fn add(&mut self, entity: Entity) -> EntityId {
        let (name, scope) = (entity.name, entity.scope);
        let is_generic = matches!(entity.kind, EntityKind::Generic(_));
        let id = self.add_nameless(entity);
        let scope = &mut self[scope];
        scope.members.push(id);
        if is_generic { &mut scope.generics } else { &mut scope.names }.insert(name, id);
        id
    }

    /// Adds an entity that no lookup finds.
    pub(crate) fn add_nameless(&mut self, entity: Entity) -> EntityId {
        self.entities.push(entity);
        EntityId(self.entities.len() as u32 - 1)
    }

    pub(crate) fn local(&self, scope: ScopeId, name: Name) -> Option<EntityId> {
        self[scope].names.get(&name).copied()
    }

    pub(crate) fn entities(&self) -> impl Iterator<Item = (Symbol, &Entity)> {
        (0..).zip(&self.entities).map(|(id, entity)| (self.id.symbol(EntityId(id)), entity))
    }

    /// `scope` and the scopes around it, innermost first.
    pub(crate) fn ancestors(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> + '_ {
        std::iter::successors(Some(scope), |&scope| self[scope].parent)
    }

    /// The innermost scope around `scope` that is not a construct.
    pub(crate) fn scoping_unit(&self, scope: ScopeId) -> ScopeId {
        let found = self.ancestors(scope).find(|&scope| self[scope].kind != ScopeKind::Construct);
        found.unwrap_or(ScopeId::ROOT)
    }

    /// A name for `scope` that is the same in every run.
    pub(crate) fn path(&self, scope: ScopeId) -> String {
        let Some(parent) = self[scope].parent else { return self.header.name.to_string() };
        match self[scope].owner {
            Some(owner) => format!("{}/{}", self.path(parent), self[owner].name),
            None => format!("{}/{}", self.path(parent), scope.0),
        }
    }
}

impl Index<ScopeId> for Table {
    type Output = Scope;
    fn index(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.0 as usize]
    }
}

impl IndexMut<ScopeId> for Table {
    fn index_mut(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.scopes[id.0 as usize]
    }
}

impl Index<EntityId> for Table {
    type Output = Entity;
    fn index(&self, id: EntityId) -> &Entity {
        &self.entities[id.0 as usize]
    }
}

impl IndexMut<EntityId> for Table {
    fn index_mut(&mut self, id: EntityId) -> &mut Entity {
        &mut self.entities[id.0 as usize]
    }
}
