//! A table as nested scopes, without what only the bodies of procedures need.

use serde::{Deserialize, Serialize};

use crate::symbols::{
    Entity, EntityId, EntityKind, Flags, ProcedureForm, Scope, ScopeId, ScopeKind, Table,
};

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct StoredScope {
    scope: Scope,
    members: Vec<Entity>,
    /// The scopes of procedures and types, each with the position of its member.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    inner: Vec<(usize, StoredScope)>,
}

/// Whether a client can depend on something that a procedure declares.
fn is_characteristic(entity: &Entity) -> bool {
    entity.is(Flags::DUMMY | Flags::RESULT)
        || match &entity.kind {
            EntityKind::Type { .. } | EntityKind::Unit(_) => true,
            EntityKind::Procedure(heading) => {
                matches!(heading.form, ProcedureForm::Interface | ProcedureForm::AbstractInterface)
            }
            _ => false,
        }
}

impl StoredScope {
    pub(super) fn of(table: &Table) -> StoredScope {
        StoredScope::from_scope(table, ScopeId::ROOT)
    }

    fn from_scope(table: &Table, id: ScopeId) -> StoredScope {
        let keeps_all = matches!(table[id].kind, ScopeKind::Module | ScopeKind::Type);
        let members = table[id].members.iter().map(|&member| &table[member]);
        let members: Vec<Entity> =
            members.filter(|entity| keeps_all || is_characteristic(entity)).cloned().collect();
        let inner = members.iter().enumerate().filter_map(|(position, entity)| {
            Some((position, StoredScope::from_scope(table, entity.inner?)))
        });
        let scope = Scope {
            members: Vec::new(),
            names: Default::default(),
            generics: Default::default(),
            borrowed: None,
            reach: Default::default(),
            ..table[id].clone()
        };
        StoredScope { scope, inner: inner.collect(), members }
    }

    pub(super) fn add_to(
        self,
        table: &mut Table,
        parent: Option<ScopeId>,
        owner: Option<EntityId>,
    ) {
        let scope = table.add_scope(Scope { parent, owner, ..self.scope });
        if let Some(owner) = owner {
            table[owner].inner = Some(scope);
        }
        let ids: Vec<EntityId> = self
            .members
            .into_iter()
            .map(|entity| table.add(Entity { scope, inner: None, ..entity }))
            .collect();
        for (position, inner) in self.inner {
            if let Some(&owner) = ids.get(position) {
                inner.add_to(table, Some(scope), Some(owner));
            }
        }
    }
}
