//! Derived types and enumerations.

use fpp_units_parser::Name;
use fpp_units_parser::tree::{
    AttributeKind, Construct, ExprId, ExprKind, Ident, Initializer, Node, ProcedureInterface,
    StatementKind, TypeHeading, TypeSpec,
};

use super::Declarer;
use crate::constants::Constant;
use crate::facts::Kind;
use crate::symbols::{EntityKind, Flags, ScopeId, ScopeKind, Type};

impl<'a> Declarer<'a> {
    pub(super) fn derived_type(
        &mut self,
        scope: ScopeId,
        heading: &'a TypeHeading,
        construct: &'a Construct,
    ) {
        let opener = construct.arms[0].opener;
        let nameless = || Name::new(&format!("structure({})", opener.0));
        let name = heading
            .name
            .unwrap_or_else(|| Ident { name: nameless(), span: self.tree[opener].span });
        // A DEC structure that is defined inside another belongs to the scope around both.
        let is_outside = |&scope: &ScopeId| self.table[scope].kind != ScopeKind::Type;
        let home = self.table.ancestors(scope).find(is_outside).unwrap_or(scope);
        let id = self.local(home, name);
        let parent = heading.attributes.iter().find_map(|attribute| match attribute.kind {
            AttributeKind::Extends(parent) => Some(parent.name),
            _ => None,
        });
        self.table[id].kind = EntityKind::Type { parent };
        for attribute in &heading.attributes {
            self.apply_attribute(id, attribute.kind);
        }
        let is_repeatable = self.is_repeatable(heading, &construct.arms[0].body);
        self.table[id].flags.set(Flags::REPEATABLE, is_repeatable);
        let inner = self.open_scope(ScopeKind::Type, Some(home), Some(id));
        self.out.scopes.insert(opener, inner);
        self.note_extent(construct, inner);
        for parameter in &heading.parameters {
            let id = self.local(inner, *parameter);
            self.table[id].kind = EntityKind::Constant(None);
        }
        self.specification(inner, &construct.arms[0].body);
        for arm in &construct.arms[1..] {
            self.bindings(inner, &arm.body);
        }
        for field in &heading.fields {
            let id = self.local(scope, field.name);
            self.table[id].ty = Some(Type::Derived(name.name));
            self.shape_and_value(id, field);
        }
    }

    fn is_repeatable(&self, heading: &TypeHeading, body: &[Node]) -> bool {
        let is_sequence = |node: &Node| match node {
            Node::Statement(id) => matches!(self.tree[*id].kind, StatementKind::Sequence),
            _ => false,
        };
        heading.attributes.iter().any(|it| matches!(it.kind, AttributeKind::Bind { .. }))
            || body.iter().any(is_sequence)
    }

    /// The type that `spec` declares. A kind that depends on a type parameter is not known.
    pub(super) fn component_type(&self, scope: ScopeId, spec: &TypeSpec) -> Type {
        let ty = self.evaluator(scope).type_from(spec);
        let is_parameter = |kind: ExprId| match self.tree[kind].kind {
            ExprKind::Name(name) => self.table.local(scope, name).is_some(),
            _ => false,
        };
        match ty {
            _ if self.table[scope].kind != ScopeKind::Type
                || !spec.kind.is_some_and(is_parameter) =>
            {
                ty
            }
            Type::Real(_) => Type::Real(Kind::Unknown),
            Type::Complex(_) => Type::Complex(Kind::Unknown),
            Type::Integer(_) => Type::Integer(Kind::Unknown),
            _ => ty,
        }
    }

    fn bindings(&mut self, scope: ScopeId, body: &'a [Node]) {
        for node in body {
            let Node::Statement(id) = node else { continue };
            let declaration = match &self.tree[*id].kind {
                StatementKind::Procedure(declaration) => declaration,
                StatementKind::Generic(statement) => {
                    self.generic_statement(scope, statement);
                    continue;
                }
                _ => continue,
            };
            for declarator in &declaration.entities {
                let target = match (&declaration.interface, declarator.initializer) {
                    (Some(ProcedureInterface::Name(interface)), _) => Some(*interface),
                    (_, Some(Initializer::Target(target))) => super::base_name(self.tree, target),
                    _ => None,
                };
                let id = self.local(scope, declarator.name);
                self.table[id].kind = EntityKind::Binding(target.unwrap_or(declarator.name).name);
                for attribute in &declaration.attributes {
                    self.apply_attribute(id, attribute.kind);
                }
            }
        }
    }

    pub(super) fn enumeration(&mut self, scope: ScopeId, construct: &'a Construct) {
        let mut next = Some(0);
        for node in &construct.arms[0].body {
            let Node::Statement(id) = node else { continue };
            let StatementKind::Enumerator(enumerators) = &self.tree[*id].kind else { continue };
            for enumerator in enumerators {
                if let Some(Initializer::Value(value)) = enumerator.initializer {
                    next = self.evaluator(scope).integer(value);
                }
                let id = self.local(scope, enumerator.name);
                self.table[id].ty = Some(Type::Integer(Kind::Number(4)));
                self.table[id].kind =
                    EntityKind::Constant(next.map(Constant::Integer).map(Box::new));
                next = next.and_then(|value| value.checked_add(1));
            }
        }
    }
}
