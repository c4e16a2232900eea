//! The names that generated code cannot have or call, because the user has taken them.

use fpp_units_parser::Name;
use rustc_hash::FxHashSet;

use crate::declare::Declared;
use crate::symbols::{EntityKind, ScopeId, Table, View};

/// Those that generated code may want to call in the user's scopes.
const WANTED: &str = "abs cmplx iand int kind lbound len logical merge mod real reshape shape sign \
                      size sqrt storage_size trim ubound";

/// The wanted names that mean something else anywhere in these program units.
pub(super) fn hidden_intrinsics(view: View<'_>, units: &[Declared]) -> Vec<Name> {
    let wanted: Vec<Name> = WANTED.split(' ').map(Name::new).collect();
    let mut hidden = Vec::new();
    for table in units.iter().map(|unit| view.table(unit.table)) {
        let own_name = table.header.name.as_str().split('#').next();
        hidden.extend(wanted.iter().filter(|name| own_name == Some(name.as_str())));
        for (scope, name) in suspects(table, &wanted) {
            let meaning = view.lookup(table.id.scope(scope), name);
            let is_itself =
                |it| view.entity(it).kind == EntityKind::Intrinsic && view[it].name == name;
            if !meaning.is_empty() && !meaning.entity.is_some_and(is_itself) {
                hidden.push(name);
            }
        }
    }
    hidden.sort_unstable();
    hidden.dedup();
    hidden
}

/// Whether a name has the shape of those that generated functions get.
fn is_like_generated(name: &Name) -> bool {
    let name = name.as_str();
    name.contains("_from_")
        || ["as_", "confirm_", "power_by_"].iter().any(|it| name.starts_with(it))
}

/// The names like generated ones that modules may bring into these program units unlisted.
pub(super) fn unlisted_names(view: View<'_>, units: &[Declared]) -> Vec<Name> {
    let mut waiting = Vec::new();
    for table in units.iter().map(|unit| view.table(unit.table)) {
        waiting.extend(table.scopes.iter().flat_map(|scope| &scope.whole_modules));
        waiting.extend(&table.header.host);
    }
    let (mut seen, mut names) = (FxHashSet::default(), Vec::new());
    while let Some(&module) = waiting.pop() {
        let Some(table) = view.world.table_of(module).filter(|_| seen.insert(module)) else {
            continue;
        };
        let root = table.root();
        let all = root.names.keys().chain(root.generics.keys()).chain(root.imports.keys());
        names.extend(all.copied().filter(is_like_generated));
        waiting.extend(root.whole_modules.iter().chain(&table.header.host));
    }
    names.sort_unstable();
    names
}

/// The scopes in which each name may get a meaning that it does not have in their hosts.
fn suspects<'a>(table: &'a Table, wanted: &'a [Name]) -> impl Iterator<Item = (ScopeId, Name)> {
    let declared = table.entities.iter().map(|entity| (entity.scope, entity.name));
    let takes_names = (0..).map(ScopeId).zip(&table.scopes).filter(|(id, scope)| {
        let has_uses = !scope.imports.is_empty() || !scope.whole_modules.is_empty();
        *id == ScopeId::ROOT || has_uses || scope.borrowed.is_some()
    });
    let taken = takes_names.flat_map(|(id, _)| wanted.iter().map(move |&name| (id, name)));
    declared.filter(|(_, name)| wanted.contains(name)).chain(taken)
}
