//! Subprograms, interfaces and generics.

use fpp_units_parser::Name;
use fpp_units_parser::tree::{
    Construct, Designation, GenericStatement, Heading, Ident, Node, Prefix, ProcedureDeclaration,
    ProcedureInterface, ScopingUnit, StatementKind, Tree,
};

use super::Declarer;
use crate::symbols::{
    Entity, EntityId, EntityKind, Flags, Procedure, ProcedureForm, ScopeId, ScopeKind, Symbol,
    generic_name,
};

/// The heading of a function or subroutine, and whether it is a function.
fn heading_of<'t>(tree: &'t Tree, unit: &ScopingUnit) -> Option<(&'t Heading, bool)> {
    match &tree[unit.heading?].kind {
        StatementKind::Function(heading) => Some((heading, true)),
        StatementKind::Subroutine(heading) => Some((heading, false)),
        _ => None,
    }
}

fn entries<'t>(tree: &'t Tree, unit: &'t ScopingUnit) -> impl Iterator<Item = &'t Heading> {
    unit.body.iter().filter_map(|node| match node {
        Node::Statement(id) => match &tree[*id].kind {
            StatementKind::Entry(heading) => Some(&**heading),
            _ => None,
        },
        _ => None,
    })
}

fn describe(entity: &mut Entity, heading: &Heading, is_function: bool, form: ProcedureForm) {
    let dummies = heading.dummies.iter().map(|dummy| dummy.map(|ident| ident.name)).collect();
    let result = is_function.then(|| heading.result.unwrap_or(heading.name).name);
    entity.kind = EntityKind::Procedure(Box::new(Procedure { form, dummies, result }));
    let has = |prefix| heading.prefixes.contains(&prefix);
    entity.flags.set(Flags::ELEMENTAL, has(Prefix::Elemental));
    let is_pure = has(Prefix::Pure) || has(Prefix::Simple) || has(Prefix::Elemental);
    entity.flags.set(Flags::PURE, is_pure && !has(Prefix::Impure));
}

impl<'a> Declarer<'a> {
    /// Declares the names of a subprogram and its entries, which the whole host can see.
    pub(super) fn announce_subprogram(&mut self, host: ScopeId, unit: &'a ScopingUnit) {
        let Some((heading, is_function)) = heading_of(self.tree, unit) else { return };
        if heading.prefixes.contains(&Prefix::Module) {
            return;
        }
        for heading in std::iter::once(heading).chain(entries(self.tree, unit)) {
            let id = self.local(host, heading.name);
            describe(&mut self.table[id], heading, is_function, ProcedureForm::Subprogram);
        }
    }

    pub(super) fn subprogram(&mut self, host: ScopeId, unit: &'a ScopingUnit) {
        let Some((heading, is_function)) = heading_of(self.tree, unit) else {
            return self.borrowing_subprogram(host, unit);
        };
        // A twin under another cpp branch, or an interface, may have described the entity.
        let announced = self
            .table
            .local(host, heading.name.name)
            .filter(|&id| self.table[id].inner.is_none() && self.table[id].procedure().is_some());
        let id = announced.unwrap_or_else(|| self.unannounced(host, heading));
        describe(&mut self.table[id], heading, is_function, ProcedureForm::Subprogram);
        let scope = self.open_scope(ScopeKind::Procedure, Some(host), Some(id));
        for entry in entries(self.tree, unit) {
            if let Some(id) = self.table.local(host, entry.name.name) {
                self.table[id].inner.get_or_insert(scope);
            }
        }
        self.dummies_and_result(scope, heading, is_function);
        self.scoping_unit(scope, unit);
        if self.file.has_unit_syntax && self.table[host].kind == ScopeKind::Procedure {
            let is_self_contained = self.is_self_contained(self.table.id.symbol(id), unit);
            self.table[id].flags.set(Flags::SELF_CONTAINED, is_self_contained);
        }
    }

    fn unannounced(&mut self, host: ScopeId, heading: &Heading) -> EntityId {
        let Ident { name, span } = heading.name;
        let interface = self.separate_interface(host, name);
        let id = self.table.add_nameless(Entity::new(name, EntityKind::Variable, host, span));
        self.out
            .separate_bodies
            .extend(interface.map(|interface| (interface, self.table.id.symbol(id))));
        id
    }

    fn separate_interface(&self, host: ScopeId, name: Name) -> Option<Symbol> {
        let view = self.view();
        let is_separate = |&it: &_| {
            view.entity(it).procedure().is_some_and(|it| it.form == ProcedureForm::Separate)
        };
        view.lookup_entity(self.at(host), name).filter(is_separate)
    }

    /// A MODULE PROCEDURE body, or one whose heading was not parsed.
    fn borrowing_subprogram(&mut self, host: ScopeId, unit: &'a ScopingUnit) {
        let interface = match unit.heading.map(|heading| &self.tree[heading].kind) {
            Some(StatementKind::SeparateProcedure(name)) => {
                self.separate_interface(host, name.name)
            }
            _ => None,
        };
        let borrowed = interface.and_then(|interface| self.view().inner(interface));
        let scope = self.open_scope(ScopeKind::Procedure, Some(host), None);
        self.table[scope].borrowed = borrowed;
        self.scoping_unit(scope, unit);
    }

    pub(super) fn is_function(&self, scope: ScopeId) -> bool {
        let heading = self.table[scope].owner.and_then(|owner| self.table[owner].procedure());
        heading.is_some_and(|heading| heading.result.is_some())
    }

    pub(super) fn dummies_and_result(
        &mut self,
        scope: ScopeId,
        heading: &Heading,
        is_function: bool,
    ) {
        for dummy in heading.dummies.iter().flatten() {
            let id = self.local(scope, *dummy);
            self.table[id].flags |= Flags::DUMMY;
        }
        if is_function {
            let id = self.local(scope, heading.result.unwrap_or(heading.name));
            self.table[id].flags |= Flags::RESULT;
        }
    }

    /// The type before FUNCTION can name what the function itself uses, so it is read last.
    pub(super) fn type_function_result(&mut self, scope: ScopeId, unit: &ScopingUnit) {
        if let Some((heading, true)) = heading_of(self.tree, unit)
            && let Some(spec) = &heading.type_spec
            && let Some(id) = self.table.local(scope, heading.result.unwrap_or(heading.name).name)
        {
            self.table[id].ty = Some(self.evaluator(scope).type_from(spec));
            self.table[id].other_kind = self.evaluator(scope).other_kind(spec);
        }
    }

    pub(super) fn interface_block(
        &mut self,
        scope: ScopeId,
        construct: &'a Construct,
        is_abstract: bool,
        generic: Option<Designation>,
    ) {
        let mut specifics = Vec::new();
        for node in &construct.arms[0].body {
            match node {
                Node::InterfaceBody(unit) => {
                    specifics.extend(self.interface_body(scope, unit, is_abstract))
                }
                Node::Statement(id) => {
                    if let StatementKind::Procedure(listed) = &self.tree[*id].kind {
                        specifics.extend(listed.entities.iter().map(|specific| specific.name.name));
                    }
                }
                Node::Construct(_) => {}
            }
        }
        if let Some(generic) = generic {
            self.add_specifics(scope, generic, specifics);
        }
    }

    fn interface_body(
        &mut self,
        host: ScopeId,
        unit: &'a ScopingUnit,
        is_abstract: bool,
    ) -> Option<Name> {
        let (heading, is_function) = heading_of(self.tree, unit)?;
        let form = if is_abstract {
            ProcedureForm::AbstractInterface
        } else if heading.prefixes.contains(&Prefix::Module) {
            ProcedureForm::Separate
        } else {
            ProcedureForm::Interface
        };
        let id = self.local(host, heading.name);
        describe(&mut self.table[id], heading, is_function, form);
        let scope = self.open_scope(ScopeKind::InterfaceBody, Some(host), Some(id));
        self.table[scope].host_names = (form != ProcedureForm::Separate).then(Vec::new);
        self.dummies_and_result(scope, heading, is_function);
        self.scoping_unit(scope, unit);
        Some(heading.name.name)
    }

    pub(super) fn generic_statement(&mut self, scope: ScopeId, statement: &GenericStatement) {
        let specifics = statement.specifics.iter().map(|specific| specific.name).collect();
        self.add_specifics(scope, statement.designation, specifics);
        if let Some(access) = statement.access {
            self.access(scope, access, &[statement.designation]);
        }
    }

    fn add_specifics(&mut self, scope: ScopeId, generic: Designation, mut specifics: Vec<Name>) {
        let name = generic_name(generic.kind);
        match self.table[scope].generics.get(&name).copied() {
            Some(id) => {
                if let EntityKind::Generic(earlier) = &mut self.table[id].kind {
                    earlier.append(&mut specifics);
                }
            }
            None => {
                self.table.add(Entity::new(
                    name,
                    EntityKind::Generic(specifics),
                    scope,
                    generic.span,
                ));
            }
        }
    }

    pub(super) fn procedure_declaration(
        &mut self,
        scope: ScopeId,
        declaration: &ProcedureDeclaration,
    ) {
        let (interface, ty) = match &declaration.interface {
            Some(ProcedureInterface::Name(interface)) => (Some(interface.name), None),
            Some(ProcedureInterface::Type(spec)) => {
                (None, Some(self.evaluator(scope).type_from(spec)))
            }
            None => (None, None),
        };
        for declarator in &declaration.entities {
            let id = self.local(scope, declarator.name);
            let entity = &mut self.table[id];
            (entity.kind, entity.ty) = (EntityKind::External(interface), ty.or(entity.ty));
            for attribute in &declaration.attributes {
                self.apply_attribute(id, attribute.kind);
            }
        }
    }
}
