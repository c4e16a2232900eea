//! Interface blocks and generic statements: which specifics move to an alias.

use std::fmt::Write;

use fpp_units_parser::Name;
use fpp_units_parser::tree::{
    Construct, Designation, GenericStatement, Ident, Node, ScopingUnit, StatementKind, StmtId,
};
use xxhash_rust::xxh64::xxh64;

use super::Resolver;
use crate::facts::{Alias, MovedSpecific};
use crate::program::Relation;
use crate::symbols::{ASSIGNMENT, Flags, ProcedureForm, Symbol, View, generic_name};
use crate::units::{Definition, Unit};

/// The unit by which a dummy takes part in generic resolution.
pub(crate) fn resolving_unit<'a>(view: View<'a>, dummy: Symbol) -> Option<&'a Unit> {
    let entity = view.entity(dummy);
    entity
        .unit
        .as_deref()
        .filter(|_| entity.has_unit_attribute() && entity.is_data())
        .map(|unit| &unit.product)
}

/// The alias that a specific of `generic` moves to, if its dummies have units.
pub(super) fn alias(view: View<'_>, generic: Symbol, procedure: Symbol) -> Option<Alias> {
    let mut key = String::new();
    for (position, dummy) in view.dummies(procedure).enumerate() {
        for (base, power) in
            dummy.and_then(|dummy| resolving_unit(view, dummy)).map_or(&[][..], Unit::powers)
        {
            // Writing to a string cannot fail.
            let _ = match base.is_abstract {
                true => write!(key, "{position}:{}^{power} ", base.name),
                false => write!(key, "{position}:{}/{}^{power} ", base.owner, base.name),
            };
        }
    }
    // A generic that shares a unit's name goes with that name.
    let is_named_as_unit =
        || view.owning_type(generic).is_none() && shared_unit(view, generic).is_some();
    if key.is_empty() && !is_named_as_unit() {
        return None;
    }
    let (name, home) = (view[generic].name, view.home(generic));
    let path = view.table(home.table).path(home.scope);
    Some(Alias {
        generic: generic_word(name),
        hash: xxh64(format!("{path} {name} {key}").as_bytes(), 0),
    })
}

pub(super) fn has_moved_specific(view: View<'_>, generic: Symbol) -> bool {
    view.specifics(generic)
        .filter_map(|it| view.interface(it))
        .any(|procedure| alias(view, generic, procedure).is_some())
}

pub(super) fn shared_unit(view: View<'_>, generic: Symbol) -> Option<&Definition> {
    view.entity(view.beside(generic, view[generic].name).filter(|&unit| !view.is_weak(unit))?)
        .definition()
}

fn generic_word(name: Name) -> String {
    match name.as_str().strip_prefix("operator(") {
        _ if name == *ASSIGNMENT => "assign".to_owned(),
        Some(operator) if operator.starts_with('.') => operator.trim_matches(['.', ')']).to_owned(),
        Some(_) => "operator".to_owned(),
        None => name.to_string(),
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn interface_block(
        &mut self,
        construct: &'a Construct,
        generic: Option<Designation>,
    ) {
        let (opener, tree) = (construct.arms[0].opener, self.tree);
        let mut listed = Vec::new();
        for node in &construct.arms[0].body {
            match node {
                Node::InterfaceBody(unit) => listed.extend(self.interface_body(unit)),
                Node::Statement(id) => {
                    if let StatementKind::Procedure(declaration) = &tree[*id].kind {
                        listed.extend(
                            declaration.entities.iter().map(|specific| (*id, specific.name)),
                        );
                    }
                }
                Node::Construct(_) => {}
            }
        }
        if let Some(generic) = generic {
            self.generic(opener, generic, &listed);
        }
    }

    fn interface_body(&mut self, unit: &'a ScopingUnit) -> Option<(StmtId, Ident)> {
        let (id, scope) = (unit.heading?, self.scope_opened_by(unit.heading)?);
        let (StatementKind::Function(heading) | StatementKind::Subroutine(heading)) =
            &self.tree[id].kind
        else {
            return None;
        };
        self.in_scope(scope, |this| {
            this.statement(id);
            this.nodes(&unit.body);
        });
        let interface = self.table.id.symbol(self.table[scope].owner?);
        let entity = self.view.entity(interface);
        let is_external = entity.procedure()?.form == ProcedureForm::Interface
            && !entity.is(Flags::DUMMY | Flags::POINTER);
        if let Some(definition) = self
            .external_definition(heading.name.name)
            .filter(|_| is_external && heading.bind.is_none())
        {
            self.conform(interface, definition, Relation::Definition, heading.name.span);
        }
        Some((id, heading.name))
    }

    pub(super) fn generic_statement(&mut self, id: StmtId, statement: &GenericStatement) {
        let listed: Vec<_> = statement.specifics.iter().map(|&specific| (id, specific)).collect();
        self.generic(id, statement.designation, &listed);
    }

    fn generic(&mut self, opener: StmtId, designation: Designation, listed: &[(StmtId, Ident)]) {
        let (view, name) = (self.view, generic_name(designation.kind));
        let Some(&id) =
            self.table[self.scope].generics.get(&name).filter(|_| self.traits.has_ts_intrinsics)
        else {
            return;
        };
        let generic = self.table.id.symbol(id);
        let mut own = Vec::new();
        for &(statement, specific) in listed {
            let Some(procedure) =
                view.specific(generic, specific.name).and_then(|it| view.interface(it))
            else {
                continue;
            };
            own.push(procedure);
            self.check_beside_unit_function(generic, procedure, designation.span);
            if let Some(alias) = alias(view, generic, procedure) {
                self.check_beside_intrinsic_operation(procedure, designation);
                self.out.lowering.moved_specifics.push(MovedSpecific {
                    generic: opener,
                    statement,
                    name: specific.span,
                    alias,
                });
            }
        }
        self.check_distinguishable(generic, designation, &own);
    }
}
