//! UNIT definitions, and the statements that give them attributes.

use fpp_units_diagnostics::Code;
use fpp_units_parser::Name;
use fpp_units_parser::tree::{
    self, Attribute, AttributeKind, AttributeStatement, Ident, Node, StatementKind, StmtId, Tree,
    UnitDefinition, UnitDefinitions,
};
use rustc_hash::FxHashMap;

use super::Declarer;
use crate::Dialect;
use crate::faults::Faults;
use crate::symbols::{Entity, EntityKind, Flags, ScopeId};
use crate::units::{Base, Definition, Exclusion, Unit, UnitName};

/// The ABSTRACT and EXCLUDE statements of a specification part.
fn attribute_statements<'t>(
    tree: &'t Tree,
    body: &'t [Node],
) -> impl Iterator<Item = &'t AttributeStatement> {
    body.iter().filter_map(|node| match node {
        Node::Statement(id) => match &tree[*id].kind {
            StatementKind::Attribute(statement) if is_unit_attribute(&statement.attribute) => {
                Some(&**statement)
            }
            _ => None,
        },
        _ => None,
    })
}

fn is_unit_attribute(attribute: &Attribute) -> bool {
    matches!(attribute.kind, AttributeKind::Abstract | AttributeKind::Exclude(_))
}

impl<'a> Declarer<'a> {
    /// The attributes that statements give a unit, which its definition needs at once.
    fn stated_attributes(
        &mut self,
        scope: ScopeId,
        body: &'a [Node],
        name: Name,
    ) -> Vec<&'a Attribute> {
        let tree = self.tree;
        let stated = self.stated_attributes.entry(scope).or_insert_with(|| {
            let mut by_name = FxHashMap::<Name, Vec<&Attribute>>::default();
            for statement in attribute_statements(tree, body) {
                for entity in &statement.entities {
                    by_name.entry(entity.name.name).or_default().push(&statement.attribute);
                }
            }
            by_name
        });
        stated.get(&name).cloned().unwrap_or_default()
    }

    pub(super) fn unit_definitions(
        &mut self,
        scope: ScopeId,
        id: StmtId,
        statement: &'a UnitDefinitions,
        siblings: &'a [Node],
    ) {
        self.out.involves_units = true;
        if statement.double_colon.is_none()
            && statement.definitions.iter().any(|it| it.value.is_some())
        {
            let fault = self.file.error(
                Code::InvalidDefinition,
                self.tree[id].span,
                "a UNIT definition with `=` needs `::`",
            );
            self.report(fault.help("write `UNIT :: name = ...`"));
        }
        for attribute in &statement.attributes {
            self.check_exclusion_spelling(attribute);
        }
        let owner = Name::new(&self.table.path(scope));
        for (index, definition) in statement.definitions.iter().enumerate() {
            let mut attributes: Vec<&Attribute> = statement.attributes.iter().collect();
            attributes.extend(self.stated_attributes(scope, siblings, definition.name.name));
            self.check_repeats(
                &attributes,
                if index == 0 { 0 } else { statement.attributes.len() },
            );
            let name = definition.name.name;
            let mut base = Base { name, owner, is_abstract: false, exclusion: Exclusion::None };
            for attribute in &attributes {
                self.apply_unit_attribute(scope, &mut base, attribute.kind);
            }
            self.define(scope, definition, base);
        }
    }

    fn apply_unit_attribute(&mut self, scope: ScopeId, unit: &mut Base, attribute: AttributeKind) {
        match attribute {
            AttributeKind::Abstract => unit.is_abstract = true,
            AttributeKind::Exclude(tree::Exclusion::Add) => {
                unit.exclusion = unit.exclusion.max(Exclusion::Add);
            }
            AttributeKind::Exclude(tree::Exclusion::Arithmetic) => {
                unit.exclusion = Exclusion::Arithmetic;
            }
            AttributeKind::Access(access) => {
                self.table[scope].access.insert(unit.name, access == tree::Access::Public);
            }
            _ => {}
        }
    }

    /// C502, for the attributes from `first` on.
    fn check_repeats(&mut self, attributes: &[&Attribute], first: usize) {
        for (index, attribute) in attributes.iter().enumerate().skip(first) {
            let is_same = |earlier: &&Attribute| {
                std::mem::discriminant(&earlier.kind) == std::mem::discriminant(&attribute.kind)
            };
            if attributes[..index].iter().any(is_same) {
                return self.fail(
                    Code::InvalidDefinition,
                    attribute.span,
                    "a unit may have an attribute of this kind only once",
                );
            }
        }
    }

    fn check_exclusion_spelling(&mut self, attribute: &Attribute) {
        match attribute.kind {
            AttributeKind::Exclude(tree::Exclusion::Add) => {
                self.only_in(Dialect::N1969, attribute.span, "EXCLUDE_ADD", "EXCLUDE_ARITHMETIC");
            }
            AttributeKind::Exclude(tree::Exclusion::Arithmetic) => {
                self.only_in(Dialect::Ts, attribute.span, "EXCLUDE_ARITHMETIC", "EXCLUDE_ADD");
            }
            _ => {}
        }
    }

    /// C514 and C515.
    pub(super) fn check_unit_statements(&mut self, scope: ScopeId, body: &'a [Node]) {
        for statement in attribute_statements(self.tree, body) {
            self.check_exclusion_spelling(&statement.attribute);
            for Ident { name, span } in statement.entities.iter().map(|entity| entity.name) {
                let entity = self.table.local(scope, name).map(|id| &self.table[id]);
                if !entity
                    .is_some_and(|entity| entity.definition().is_some() || entity.is(Flags::FAULTY))
                {
                    let message = format!(
                        "{} is not a unit that this scope defines",
                        self.file.spelling(Ident { name, span })
                    );
                    self.fail(Code::UnknownUnit, span, message);
                }
            }
        }
    }

    fn define(&mut self, scope: ScopeId, written: &UnitDefinition, id: Base) {
        let name = UnitName { spelling: self.file.spelling(written.name).into(), id };
        let mut definition = Definition { name, product: Unit::of(id), reduction: None };
        let outcome = written
            .value
            .map_or(Ok(()), |value| self.derive(scope, written.name, value, &mut definition));
        self.check_new_unit(scope, written.name);
        if let Some(other) = self.table.local(scope, id.name) {
            let is_unit = self.table[other].definition().is_some();
            return self.table[other].flags.set(Flags::FAULTY, !is_unit);
        }
        self.world.registry.register(&definition);
        let mut entity =
            Entity::new(id.name, EntityKind::Unit(Box::new(definition)), scope, written.name.span);
        entity.flags.set(Flags::FAULTY, outcome.is_err());
        self.table.add(entity);
        self.out.diagnostics.extend(outcome.err().flatten().map(|fault| *fault));
    }

    /// The unit `'a` of the procedure around `scope`, or of a host that has it already.
    pub(super) fn polymorphic_unit(&mut self, scope: ScopeId, ident: Ident) -> Base {
        let known =
            self.table.ancestors(scope).find_map(|scope| self.table.local(scope, ident.name));
        if let Some(definition) = known.and_then(|id| self.table[id].definition()) {
            return definition.name.id;
        }
        let mut home = self.table.scoping_unit(scope);
        while self.table[home].owner.is_some_and(|owner| self.table[owner].is(Flags::DUMMY)) {
            home = self.table[home].parent.unwrap_or(ScopeId::ROOT);
        }
        let owner = Name::new(&self.table.path(home));
        let id = Base { name: ident.name, owner, is_abstract: true, exclusion: Exclusion::None };
        let name = UnitName { spelling: ident.name.as_str().into(), id };
        let definition = Definition { name, product: Unit::of(id), reduction: None };
        self.table.add(Entity::new(
            ident.name,
            EntityKind::Unit(Box::new(definition)),
            home,
            ident.span,
        ));
        id
    }
}
