//! Makes an alias accessible where a reference goes to it.

use std::collections::{HashMap, HashSet};

use fpp_units_checker::facts::{AliasHome, GenericReference};
use fpp_units_parser::Name;
use fpp_units_parser::tree::{ExprKind, Import, StatementKind, StmtId};

use super::scopes::{declared_names, heading_names, heading_of, statements};
use crate::Emitter;

#[derive(Debug, Default)]
pub(super) struct Access {
    /// The aliases that each scope has been given, by its first statement.
    granted: HashSet<(StmtId, String)>,
    /// The module that passes each alias on.
    bridges: HashMap<String, String>,
}

impl Access {
    pub(super) fn grant(
        &mut self,
        emitter: &mut Emitter,
        reference: &GenericReference,
        alias: &str,
    ) {
        let tree = &emitter.file.tree;
        let scope = emitter.patch.outline().scope(reference.statement);
        if !self.granted.insert((scope.first, alias.to_owned())) {
            return;
        }
        match reference.home {
            AliasHome::Module(module) => self.add_use(emitter, scope.first, module, alias),
            // An interface body that imports a generic by name has to import its alias.
            AliasHome::InScope if scope.is_interface_body => {
                let by_name = |id: &StmtId| match &tree[*id].kind {
                    StatementKind::Import(import) => matches!(**import, Import::Names { .. }),
                    _ => false,
                };
                if let Some(last) = statements(&scope.unit.body).rfind(by_name) {
                    emitter.patch.insert_after(last, format!("import :: {alias}"));
                }
            }
            AliasHome::InScope | AliasHome::Type { .. } => {}
        }
    }

    /// A scope that does not use a module itself is free to give the module's name to a variable.
    fn add_use(&mut self, emitter: &mut Emitter, scope: StmtId, module: Name, alias: &str) {
        let statement = format!("use {module}, only: {alias}");
        if !has_own_meaning(emitter, scope, module) {
            return emitter.patch.add_use(scope, statement);
        }
        let bridge = self
            .bridges
            .entry(alias.to_owned())
            .or_insert_with(|| add_bridge(emitter, module, &statement));
        emitter.patch.add_use(scope, format!("use {bridge}, only: {alias}"));
    }
}

/// Whether a scope, or a subprogram of it, declares or refers to something called `name`.
fn has_own_meaning(emitter: &Emitter, first: StmtId, name: Name) -> bool {
    let (tree, unit) = (&emitter.file.tree, emitter.patch.outline().scope(first).unit);
    let all = || (first.0..unit.end.unwrap_or(first).0).map(StmtId);
    let headings = all().filter_map(|id| heading_of(tree, id)).flat_map(heading_names);
    headings.chain(declared_names(tree, &unit.body)).any(|declared| declared.name == name)
        || all().flat_map(|id| tree.expressions_of(id)).any(|expr| match tree[expr].kind {
            ExprKind::Name(found) => found == name,
            ExprKind::Call { name: found, .. } => found.name == name,
            _ => false,
        })
}

/// Adds a module of one USE statement, after the module that it names if that is in this file.
fn add_bridge(emitter: &mut Emitter, module: Name, statement: &str) -> String {
    let (tree, body) = (&emitter.file.tree, format!("  {statement}"));
    let is_home = |heading: StmtId| match tree[heading].kind {
        StatementKind::Module(found) => found.name == module,
        _ => false,
    };
    let home = tree.program_units.iter().find(|unit| unit.heading.is_some_and(is_home));
    let Some(end) = home.and_then(|unit| unit.end) else {
        return emitter.patch.add_module("alias", body);
    };
    let name = emitter.patch.module_name("alias", body.as_bytes());
    for line in [format!("module {name}"), body, format!("end module {name}")] {
        emitter.patch.insert_after(end, line);
    }
    name
}
