//! The expressions of specification statements.

use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{
    Arguments, Attribute, AttributeKind, Construct, Declarator, Heading, Implicit, Import,
    Initializer, ProcedureInterface, StatementKind, StmtId, TypeSpec,
};

use super::Resolver;
use super::typed::Typed;
use crate::declare::base_name;
use crate::facts::Context;
use crate::program::{Assignment, Callee, Conformance, Need, Op, Relation, Ty};
use crate::symbols::{EntityKind, Symbol};

impl<'a> Resolver<'a> {
    pub(super) fn specification_statement(&mut self, id: StmtId) {
        self.context = Context::Constant;
        match &self.tree[id].kind {
            StatementKind::Function(heading) | StatementKind::Subroutine(heading) => {
                self.heading(heading)
            }
            StatementKind::Use(statement) if self.traits.has_ts_intrinsics => {
                self.erase_from_use(statement)
            }
            StatementKind::Access { items, .. } if self.traits.has_ts_intrinsics => {
                self.erase_from_access(items)
            }
            StatementKind::Import(import) => {
                if let (Import::Names { names, .. }, true) =
                    (&**import, self.traits.has_ts_intrinsics)
                {
                    for &name in names {
                        self.erase_name(name);
                    }
                }
            }
            StatementKind::Implicit(implicit) => {
                if let Implicit::Rules(rules) = &**implicit {
                    for rule in rules {
                        self.type_parameters(&rule.type_spec);
                    }
                }
            }
            StatementKind::Declaration(declaration) => {
                self.type_parameters(&declaration.type_spec);
                self.declarators(&declaration.attributes, &declaration.entities);
            }
            StatementKind::Attribute(statement) => {
                self.declarators(std::slice::from_ref(&statement.attribute), &statement.entities);
            }
            StatementKind::Procedure(declaration) => {
                if let Some(ProcedureInterface::Type(spec)) = &declaration.interface {
                    self.type_parameters(spec);
                }
                self.declarators(&declaration.attributes, &declaration.entities);
                for entity in &declaration.entities {
                    self.check_override(entity.name);
                    self.check_external(entity.name);
                }
            }
            StatementKind::Parameter(entities) | StatementKind::Enumerator(entities) => {
                self.declarators(&[], entities)
            }
            StatementKind::Common(groups) => {
                for group in groups {
                    self.declarators(&[], &group.members);
                }
            }
            StatementKind::Namelist(groups) if self.traits.has_ts_intrinsics => {
                for member in groups.iter().flat_map(|group| &group.members) {
                    let named = self.lookup(member.name.name).entity;
                    if named.is_some_and(|it| self.view[it].definition().is_some()) {
                        self.unit_as_variable(member.name);
                    }
                }
            }
            StatementKind::CrayPointer(pairs) => {
                for (_, pointee) in pairs {
                    self.declarator(pointee);
                }
            }
            StatementKind::Equivalence(sets) => {
                for &set in sets {
                    self.equivalence(set);
                }
            }
            StatementKind::Data(sets) => {
                for set in sets {
                    self.data_set(set);
                }
            }
            StatementKind::UnitDefinitions(_) => self.hold_presumptions(self.tree[id].span),
            StatementKind::Generic(statement) => self.generic_statement(id, statement),
            StatementKind::Format(statement) => {
                self.check_format(&statement.format, self.tree[id].span)
            }
            _ => {}
        }
        self.context = Context::Executable;
    }

    /// Keeps inference from giving a unit to what the coefficients of a statement took as unitless.
    fn hold_presumptions(&mut self, statement: TextSpan) {
        let all = self.declared.presumed_unitless.iter();
        for &(constant, span) in all.filter(|(_, it)| statement.contains(*it)) {
            let value = self.data(constant, span);
            self.require(&value, Need::Coefficient(self.view[constant].name));
        }
    }

    fn heading(&mut self, heading: &Heading) {
        if let Some(spec) = &heading.type_spec {
            self.type_parameters(spec);
        }
        self.check_separate_body(heading.name);
    }

    pub(super) fn derived_type(&mut self, construct: &'a Construct) {
        let scope = self.scope_opened_by(Some(construct.arms[0].opener)).unwrap_or(self.scope);
        self.in_scope(scope, |this| {
            for arm in &construct.arms {
                this.nodes(&arm.body);
            }
        });
    }

    pub(super) fn type_parameters(&mut self, spec: &TypeSpec) {
        let outer = std::mem::replace(&mut self.context, Context::Constant);
        // A kind has no bearing on units, unless it holds a unit function.
        if let Some(kind) = spec.kind.filter(|_| self.traits.has_ts_intrinsics) {
            self.expr(kind);
        }
        if let Some(length) = spec.size {
            self.subscript(length);
        }
        self.subscripts(spec.parameters);
        self.context = outer;
    }

    fn declarators(&mut self, attributes: &[Attribute], entities: &[Declarator]) {
        for attribute in attributes {
            match attribute.kind {
                AttributeKind::Dimension(bounds) | AttributeKind::Codimension(bounds) => {
                    _ = self.subscripts(bounds)
                }
                AttributeKind::Intrinsic => {
                    for entity in entities {
                        self.erase_name(entity.name);
                    }
                }
                _ => {}
            }
        }
        for entity in entities {
            self.declarator(entity);
        }
    }

    fn declarator(&mut self, declarator: &Declarator) {
        for bounds in declarator.bounds.into_iter().chain(declarator.cobounds) {
            self.subscripts(bounds);
        }
        if let Some(length) = declarator.length {
            self.subscript(length);
        }
        let Some(initializer) = declarator.initializer else { return };
        let Some(symbol) = self.view.member(self.at(), declarator.name.name) else { return };
        let (values, how) = match initializer {
            _ if matches!(self.view[symbol].kind, EntityKind::Binding(_)) => return,
            Initializer::Value(value) => (vec![value], Assignment::Initial),
            Initializer::Target(value) => (vec![value], Assignment::Pointer),
            Initializer::Data(values) => {
                (self.tree[values].iter().map(|it| it.value).collect(), Assignment::Initial)
            }
        };
        for value in values {
            let value = self.expr(value);
            self.initialise(symbol, &value, how, declarator.name.span);
        }
    }

    /// Gives `value` to a variable, constant or component that is named at `span`.
    pub(super) fn initialise(
        &mut self,
        symbol: Symbol,
        value: &Typed,
        how: Assignment,
        span: TextSpan,
    ) {
        if self.view[symbol].is_procedure() {
            return self.point_procedure(Callee::Variable(symbol), value);
        }
        let target = self.data(symbol, span);
        self.assign(&target, value, how, value.span);
    }

    pub(super) fn point_procedure(&mut self, pointer: Callee, target: &Typed) {
        if let Callee::Variable(pointer) = pointer {
            self.compare_received(pointer, target.ty, target.span);
        }
        if let Ty::Procedure(found) = target.ty {
            let conformance =
                Conformance { expected: pointer, found, relation: Relation::PointerTarget };
            self.push(Op::Conform(Box::new(conformance)), target.span);
        }
    }

    fn equivalence(&mut self, set: Arguments) {
        let names = self.tree[set].iter().filter_map(|object| base_name(self.tree, object.value));
        let members: Box<[_]> = names
            .filter_map(|ident| Some((self.view.member(self.at(), ident.name)?, ident.span)))
            .collect();
        if members.iter().any(|(symbol, _)| self.view[*symbol].unit.is_some()) {
            self.push(Op::Equivalence(members), self.tree[self.statement].span);
        }
    }
}
