//! Variables and named constants: their types, shapes and attributes.

use fpp_units_parser::tree::{
    Access, Arguments, AttributeKind, AttributeStatement, Declaration, Declarator, ExprId,
    ExprKind, Group, Ident, Initializer, Intent, Tree,
};

use super::{CommonBlock, Declarer};
use crate::constants::Constant;
use crate::facts::Kind;
use crate::symbols::{Entity, EntityId, EntityKind, Flags, ScopeId, ScopeKind, Shape, Type};

/// The name that a designator starts with.
pub(crate) fn base_name(tree: &Tree, mut expr: ExprId) -> Option<Ident> {
    loop {
        match tree[expr].kind {
            ExprKind::Name(name) => return Some(Ident { name, span: tree[expr].span }),
            ExprKind::Call { name, .. } => return Some(name),
            ExprKind::Apply { base, .. }
            | ExprKind::Component { base, .. }
            | ExprKind::Coindex { base, .. } => expr = base,
            _ => return None,
        }
    }
}

impl Declarer<'_> {
    /// The entity that a declaration in `scope` speaks of, which is a new variable at first.
    pub(super) fn local(&mut self, scope: ScopeId, ident: Ident) -> EntityId {
        let existing = self.table.local(scope, ident.name);
        match existing {
            Some(id) if self.table[id].definition().is_none() => return id,
            Some(id) => self.clash(ident, self.table.id.symbol(id)),
            None if self.out.involves_units => self.check_new_name(scope, ident),
            None => {}
        }
        let mut entity = Entity::new(ident.name, EntityKind::Variable, scope, ident.span);
        entity.flags.set(Flags::FAULTY, existing.is_some());
        self.table.add(entity)
    }

    pub(super) fn declaration(&mut self, scope: ScopeId, declaration: &Declaration) {
        let ty = self.component_type(scope, &declaration.type_spec);
        let other_kind = self.evaluator(scope).other_kind(&declaration.type_spec);
        let attributes = || declaration.attributes.iter();
        let unit = attributes().find_map(|attribute| self.unit_attribute(scope, attribute));
        self.check_one_unit(&declaration.attributes);
        for declarator in &declaration.entities {
            let id = self.local(scope, declarator.name);
            let ty = self.with_length(scope, ty, declarator.length);
            (self.table[id].ty, self.table[id].span) = (Some(ty), declarator.name.span);
            self.table[id].other_kind = match declarator.length {
                // `LOGICAL FLAG*1`
                Some(bytes) if ty == Type::Logical => Some(self.evaluator(scope).kind(bytes)),
                _ => other_kind,
            };
            if ty == Type::Character
                && let Some(length) = declarator.length.or(declaration.type_spec.size)
            {
                self.lengths.insert(id, length);
            }
            for attribute in attributes() {
                self.apply_attribute(id, attribute.kind);
            }
            if let Some(unit) = &unit {
                self.give_unit(id, unit.clone());
            }
            self.shape_and_value(id, declarator);
        }
    }

    /// `REAL X*8`
    fn with_length(&self, scope: ScopeId, ty: Type, length: Option<ExprId>) -> Type {
        let Some(length) = length.filter(|_| ty.number().is_some()) else { return ty };
        let bytes =
            self.evaluator(scope).integer(length).and_then(|bytes| u32::try_from(bytes).ok());
        let kind = |parts| bytes.map_or(Kind::Unknown, |bytes: u32| Kind::Number(bytes / parts));
        match ty {
            Type::Integer(_) => Type::Integer(kind(1)),
            Type::Real(_) => Type::Real(kind(1)),
            _ => Type::Complex(kind(2)),
        }
    }

    pub(super) fn shape_and_value(&mut self, id: EntityId, declarator: &Declarator) {
        let scope = self.table[id].scope;
        if let Some(bounds) = declarator.bounds {
            self.table[id].shape = self.shape(scope, bounds);
        }
        if declarator.cobounds.is_some() {
            self.table[id].flags |= Flags::ALIASED;
        }
        match (declarator.initializer, &self.table[id].kind) {
            (Some(Initializer::Value(value)), EntityKind::Constant(_)) => {
                self.constant(id, value);
                self.imply_shape(id, declarator);
            }
            (Some(Initializer::Value(value)), _) if self.table[scope].kind == ScopeKind::Type => {
                let entity = &self.table[id];
                let ty =
                    entity.ty.filter(|ty| ty.number().is_some() && entity.shape == Shape::Scalar);
                let value = ty.and_then(|ty| self.evaluator(scope).initial_value(value, ty));
                self.table[id].default = value.map(Box::new);
                self.table[id].flags |= Flags::INITIALISED;
            }
            (Some(_), _) => self.table[id].flags |= Flags::INITIALISED,
            (None, _) => {}
        }
    }

    fn constant(&mut self, id: EntityId, expr: ExprId) {
        let Entity { scope, name, ty, .. } = self.table[id];
        let (evaluator, ty) =
            (self.evaluator(scope), ty.or_else(|| self.implicit_type(scope, name)));
        let value = ty.and_then(|ty| evaluator.initial_value(expr, ty));
        let is_open = |ty: &Type| self.mode.infer && value.is_none() && ty.number().is_some();
        let presumed = ty.filter(is_open).and_then(|ty| evaluator.presumed(expr, ty));
        let value = match self.table[id].ty {
            Some(Type::Character) => {
                value.and_then(|text| evaluator.fitted(text, self.lengths.get(&id).copied()))
            }
            _ => value.filter(|_| ty != Some(Type::Character)),
        };
        let entity = &mut self.table[id];
        (entity.ty, entity.kind) = (ty, EntityKind::Constant(value.map(Box::new)));
        entity.presumed = presumed.map(Box::new);
    }

    /// `NAME(*) = [...]`
    fn imply_shape(&mut self, id: EntityId, declarator: &Declarator) {
        if let Some([only]) = declarator.bounds.map(|bounds| &self.tree[bounds])
            && matches!(self.tree[only.value].kind, ExprKind::Star)
            && let EntityKind::Constant(Some(value)) = &self.table[id].kind
            && let Constant::Array(elements) = &**value
        {
            self.table[id].shape = Shape::Bounds([(1, elements.len() as i64)].into());
        }
    }

    fn shape(&self, scope: ScopeId, bounds: Arguments) -> Shape {
        let dimensions = &self.tree[bounds];
        let evaluator = self.evaluator(scope);
        let constant = |dimension: ExprId| match self.tree[dimension].kind {
            ExprKind::Range { lower, upper, .. } => {
                Some((evaluator.integer(lower?)?, evaluator.integer(upper?)?))
            }
            _ => Some((1, evaluator.integer(dimension)?)),
        };
        if dimensions.iter().any(|it| matches!(self.tree[it.value].kind, ExprKind::AssumedRank)) {
            return Shape::Any;
        }
        match dimensions.iter().map(|dimension| constant(dimension.value)).collect() {
            Some(bounds) => Shape::Bounds(bounds),
            None => u8::try_from(dimensions.len()).map_or(Shape::Any, Shape::Rank),
        }
    }

    pub(super) fn apply_attribute(&mut self, id: EntityId, attribute: AttributeKind) {
        let (scope, name) = (self.table[id].scope, self.table[id].name);
        let is_variable = self.table[id].kind == EntityKind::Variable;
        match attribute {
            AttributeKind::Access(access) => {
                self.table[scope].access.insert(name, access == Access::Public);
            }
            AttributeKind::Dimension(bounds) if !self.tree[bounds].is_empty() => {
                self.table[id].shape = self.shape(scope, bounds);
            }
            AttributeKind::Rank(rank) => {
                let rank =
                    self.evaluator(scope).integer(rank).and_then(|rank| u8::try_from(rank).ok());
                self.table[id].shape = rank.map_or(Shape::Any, Shape::Rank);
            }
            AttributeKind::External if is_variable => {
                self.table[id].kind = EntityKind::External(None)
            }
            AttributeKind::Intrinsic => self.table[id].kind = EntityKind::Intrinsic,
            AttributeKind::Parameter | AttributeKind::Kind | AttributeKind::Len => {
                self.table[id].kind = EntityKind::Constant(None);
            }
            AttributeKind::Pass(Some(dummy)) => self.table[scope].passed.push((name, dummy.name)),
            other => self.table[id].flags |= flags_of(other),
        }
    }

    pub(super) fn attribute_statement(&mut self, scope: ScopeId, statement: &AttributeStatement) {
        let attribute = statement.attribute.kind;
        match attribute {
            AttributeKind::Unit(_) => return self.unit_statement(scope, statement),
            // Definitions look ahead for these, and the end of the specification checks them.
            AttributeKind::Abstract | AttributeKind::Exclude(_) => return,
            _ => {}
        }
        for declarator in &statement.entities {
            let is_elsewhere =
                matches!(attribute, AttributeKind::Volatile | AttributeKind::Asynchronous)
                    && self.table.local(scope, declarator.name.name).is_none()
                    && !self.view().lookup(self.at(scope), declarator.name.name).is_empty();
            if !is_elsewhere {
                let id = self.local(scope, declarator.name);
                self.apply_attribute(id, attribute);
                self.shape_and_value(id, declarator);
            }
        }
    }

    pub(super) fn parameters(&mut self, scope: ScopeId, constants: &[Declarator]) {
        for declarator in constants {
            let id = self.local(scope, declarator.name);
            let is_untyped = self.table[id].ty.is_none();
            self.table[id].kind = EntityKind::Constant(None);
            self.table[id].flags.set(Flags::IMPLICIT, is_untyped);
            self.shape_and_value(id, declarator);
        }
    }

    pub(super) fn common(&mut self, scope: ScopeId, groups: &[Group]) {
        for group in groups {
            let name = group.name.map(|ident| ident.name);
            let mut members = Vec::new();
            for declarator in &group.members {
                let id = self.local(scope, declarator.name);
                self.table[id].flags |= Flags::COMMON;
                self.shape_and_value(id, declarator);
                members.push((id, declarator.name));
            }
            let in_scope =
                self.out.commons.iter_mut().rev().take_while(|block| block.scope >= scope);
            match in_scope.into_iter().find(|block| block.scope == scope && block.name == name) {
                Some(block) => block.members.append(&mut members),
                None => self.out.commons.push(CommonBlock { scope, name, members }),
            }
        }
    }

    pub(super) fn namelist(&mut self, scope: ScopeId, groups: &[Group]) {
        for group in groups {
            let Some(name) = group.name else { continue };
            let id = self.local(scope, name);
            let members = group.members.iter().map(|member| member.name.name);
            match &mut self.table[id].kind {
                EntityKind::Namelist(earlier) => earlier.extend(members),
                kind => *kind = EntityKind::Namelist(members.collect()),
            }
        }
    }

    pub(super) fn equivalence(&mut self, scope: ScopeId, sets: &[Arguments]) {
        let tree = self.tree;
        for object in sets.iter().flat_map(|&set| &tree[set]) {
            if let Some(ident) = base_name(tree, object.value) {
                let id = self.local(scope, ident);
                self.table[id].flags |= Flags::ALIASED;
            }
        }
    }

    pub(super) fn cray_pointers(&mut self, scope: ScopeId, pairs: &[(Ident, Declarator)]) {
        for (pointer, pointee) in pairs {
            let pointer = self.local(scope, *pointer);
            self.table[pointer].ty.get_or_insert(Type::Integer(Kind::Unknown));
            let id = self.local(scope, pointee.name);
            self.table[id].flags |= Flags::ALIASED;
            self.shape_and_value(id, pointee);
        }
    }
}

fn flags_of(attribute: AttributeKind) -> Flags {
    match attribute {
        AttributeKind::Allocatable => Flags::ALLOCATABLE,
        AttributeKind::Asynchronous
        | AttributeKind::Bind { .. }
        | AttributeKind::Codimension(_)
        | AttributeKind::Target
        | AttributeKind::Volatile => Flags::ALIASED,
        AttributeKind::Intent(Intent::In) => Flags::IN,
        AttributeKind::Intent(Intent::Out) => Flags::OUT,
        AttributeKind::Intent(Intent::InOut) => Flags::IN | Flags::OUT,
        AttributeKind::NoPass => Flags::NOPASS,
        AttributeKind::Optional => Flags::OPTIONAL,
        AttributeKind::Pointer => Flags::POINTER,
        AttributeKind::Save | AttributeKind::Static => Flags::SAVED,
        AttributeKind::Value => Flags::VALUE,
        _ => Flags::empty(),
    }
}
