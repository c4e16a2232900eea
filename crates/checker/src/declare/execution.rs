//! What the execution part declares: statement functions, the scopes of constructs, and whatever
//! is known only from its use.

use fpp_units_parser::tree::{
    Argument, Arguments, Association, AttributeKind, Concurrent, Construct, DoControl, ExprId,
    ExprKind, Ident, Node, StatementKind, StmtId,
};

use super::{Declarer, base_name};
use crate::intrinsics;
use crate::symbols::{
    Entity, EntityId, EntityKind, Flags, Procedure, ProcedureForm, ScopeId, ScopeKind, Shape, Type,
};

impl<'a> Declarer<'a> {
    pub(super) fn execution_part(&mut self, scope: ScopeId, body: &'a [Node]) {
        let mut may_define_functions = self.table[scope].kind != ScopeKind::Construct;
        let mut saves_all = false;
        for node in body {
            if let Node::Statement(id) = node {
                match &self.tree[*id].kind {
                    StatementKind::Assignment { target, .. } if may_define_functions => {
                        may_define_functions = self.statement_function(scope, *id, *target);
                        if may_define_functions {
                            continue;
                        }
                    }
                    StatementKind::Attribute(statement) => {
                        saves_all |= matches!(statement.attribute.kind, AttributeKind::Save)
                            && statement.entities.is_empty()
                            && statement.common_blocks.is_empty();
                    }
                    _ => {}
                }
            }
            self.executable(scope, node);
        }
        if saves_all {
            self.save_all(scope);
        }
    }

    /// A SAVE statement with no list, which leaves out what cannot be saved.
    fn save_all(&mut self, scope: ScopeId) {
        for id in self.table[scope].members.clone() {
            let entity = &mut self.table[id];
            let is_automatic = matches!(entity.shape, Shape::Rank(_))
                && !entity.is(Flags::ALLOCATABLE | Flags::POINTER);
            if !is_automatic && !entity.is(Flags::DUMMY | Flags::RESULT) {
                entity.flags |= Flags::SAVED;
            }
        }
    }

    fn executable(&mut self, scope: ScopeId, node: &'a Node) {
        match node {
            Node::Statement(id) => self.names_in(scope, *id),
            Node::Construct(construct) => self.construct(scope, construct),
            Node::InterfaceBody(_) => {}
        }
    }

    fn construct(&mut self, scope: ScopeId, construct: &'a Construct) {
        let opener = construct.arms[0].opener;
        if self.out.involves_units {
            self.check_construct_name(scope, opener);
        }
        let inner = match &self.tree[opener].kind {
            StatementKind::Interface { .. } | StatementKind::Type(_) | StatementKind::Enum(_) => {
                return;
            }
            StatementKind::Block => return self.block(scope, construct),
            StatementKind::Associate(associations)
            | StatementKind::ChangeTeam { associations, .. } => {
                self.associate(scope, opener, associations)
            }
            StatementKind::SelectType(association) | StatementKind::SelectRank(association) => {
                self.associate(scope, opener, std::slice::from_ref(association))
            }
            _ => self.statement_scope(scope, opener),
        };
        for (index, arm) in construct.arms.iter().enumerate() {
            if index > 0 {
                self.names_in(inner, arm.opener);
            }
            for node in &arm.body {
                self.executable(inner, node);
            }
        }
    }

    fn block(&mut self, host: ScopeId, construct: &'a Construct) {
        let scope = self.construct_scope(host, construct.arms[0].opener);
        self.note_extent(construct, scope);
        self.specification(scope, &construct.arms[0].body);
        self.finish_specification(scope, &construct.arms[0].body);
    }

    fn construct_scope(&mut self, host: ScopeId, opener: StmtId) -> ScopeId {
        let scope = self.open_scope(ScopeKind::Construct, Some(host), None);
        self.out.scopes.insert(opener, scope);
        scope
    }

    fn associate(
        &mut self,
        host: ScopeId,
        opener: StmtId,
        associations: &[Association],
    ) -> ScopeId {
        self.names_in(host, opener);
        let scope = self.construct_scope(host, opener);
        for association in associations {
            if let Some(ident) =
                association.name.or_else(|| base_name(self.tree, association.selector))
            {
                self.table.add(Entity::new(ident.name, EntityKind::Associate, scope, ident.span));
            }
        }
        scope
    }

    /// Deals with the names in a statement, and gives the scope of what it controls.
    fn statement_scope(&mut self, host: ScopeId, id: StmtId) -> ScopeId {
        let header: Option<&Concurrent> = match &self.tree[id].kind {
            StatementKind::Forall { header, .. } | StatementKind::ForallConstruct(header) => {
                Some(header)
            }
            StatementKind::Do { control: Some(control), .. } => match &**control {
                DoControl::Concurrent(header) => Some(header),
                _ => None,
            },
            _ => None,
        };
        let mut scope = host;
        if let Some(Concurrent { type_spec: Some(spec), controls, .. }) = header {
            let ty = self.evaluator(host).type_from(spec);
            scope = self.construct_scope(host, id);
            for ident in
                controls.iter().filter_map(|control| base_name(self.tree, control.variable))
            {
                let index = self.local(scope, ident);
                self.table[index].ty = Some(ty);
            }
        }
        self.expressions_in(scope, id, None);
        scope
    }

    fn names_in(&mut self, scope: ScopeId, id: StmtId) {
        let tree = self.tree;
        match &tree[id].kind {
            StatementKind::Namelist(groups) => {
                for member in groups.iter().flat_map(|group| &group.members) {
                    self.mark_variable(scope, member.name, Flags::NAMELISTED);
                }
            }
            StatementKind::Data(sets) => {
                self.expressions_in(scope, id, None);
                for set in sets {
                    self.mark_initialised(scope, set.objects);
                }
            }
            StatementKind::Call(callee) => self.expressions_in(scope, id, Some(*callee)),
            StatementKind::If { action, .. }
            | StatementKind::Where { action, .. }
            | StatementKind::Forall { action, .. } => {
                let inner = self.statement_scope(scope, id);
                self.names_in(inner, *action);
            }
            StatementKind::Declaration(_)
            | StatementKind::Attribute(_)
            | StatementKind::Parameter(_)
            | StatementKind::Procedure(_)
            | StatementKind::Implicit(_)
            | StatementKind::UnitDefinitions(_) => {}
            _ => self.expressions_in(scope, id, None),
        }
    }

    fn mark_initialised(&mut self, scope: ScopeId, objects: Arguments) {
        let tree = self.tree;
        for object in &tree[objects] {
            match &tree[object.value].kind {
                ExprKind::ImpliedDo(implied) => self.mark_initialised(scope, implied.items),
                _ => {
                    if let Some(it) = base_name(tree, object.value) {
                        self.mark_variable(scope, it, Flags::INITIALISED);
                    }
                }
            }
        }
    }

    fn mark_variable(&mut self, scope: ScopeId, ident: Ident, flags: Flags) {
        self.declare_implicitly(scope, ident, EntityKind::Variable);
        if let Some(id) = self.own_entity(scope, ident) {
            self.table[id].flags |= flags;
        }
    }

    /// What a name means in `scope`, if this program unit declares it.
    fn own_entity(&self, scope: ScopeId, ident: Ident) -> Option<EntityId> {
        let found = self.view().lookup_entity(self.at(scope), ident.name)?;
        (found.table == self.table.id).then_some(found.entity)
    }

    fn expressions_in(&mut self, scope: ScopeId, id: StmtId, callee: Option<ExprId>) {
        let types_implicitly = self.rules(scope).iter().any(Option::is_some);
        for expr in self.tree.expressions_of(id) {
            let span = self.tree[expr].span;
            match self.tree[expr].kind {
                ExprKind::Name(name) if Some(expr) == callee => {
                    self.note_reference(scope, Ident { name, span }, None)
                }
                ExprKind::Name(name) if types_implicitly => {
                    self.declare_implicitly(scope, Ident { name, span }, EntityKind::Variable);
                }
                ExprKind::Call { name, arguments } => {
                    self.note_reference(scope, name, Some(arguments));
                    if types_implicitly && Some(expr) != callee {
                        self.declare_implicitly(scope, name, EntityKind::External(None));
                    }
                }
                _ => {}
            }
        }
    }

    /// A scalar that is called, or has arguments that are no substring range, is a procedure.
    fn note_reference(&mut self, scope: ScopeId, ident: Ident, arguments: Option<Arguments>) {
        let declared =
            self.table.ancestors(scope).find_map(|scope| self.table.local(scope, ident.name));
        let Some(id) = declared else { return };
        let entity = &self.table[id];
        let is_range = |it: &Argument| matches!(self.tree[it.value].kind, ExprKind::Range { .. });
        if entity.kind != EntityKind::Variable
            || entity.shape != Shape::Scalar
            || entity.is(Flags::RESULT | Flags::LASTING)
            || arguments.is_some_and(|arguments| self.tree[arguments].iter().any(is_range))
            || self.table[entity.scope].kind == ScopeKind::Module
            || self.own_entity(scope, ident) != Some(id)
        {
            return;
        }
        let is_intrinsic = !entity.is(Flags::DUMMY) && intrinsics::find(ident.name).is_some();
        self.table[id].kind =
            if is_intrinsic { EntityKind::Intrinsic } else { EntityKind::External(None) };
    }

    /// Declares the statement function that an assignment may be, and tells whether it is one.
    fn statement_function(&mut self, host: ScopeId, statement: StmtId, target: ExprId) -> bool {
        let tree = self.tree;
        let ExprKind::Call { name, arguments } = tree[target].kind else { return false };
        let dummies = tree[arguments].iter().map(|argument| match tree[argument.value].kind {
            ExprKind::Name(name) => Some(Ident { name, span: tree[argument.value].span }),
            _ => None,
        });
        let Some(dummies) = dummies.collect::<Option<Vec<_>>>() else { return false };
        let is_function = match self.table.local(host, name.name).map(|id| &self.table[id]) {
            Some(entity) => entity.kind == EntityKind::Variable && entity.shape == Shape::Scalar,
            None => self.is_free(host, name.name),
        };
        if !is_function {
            return false;
        }
        let id = self.local(host, name);
        let scope = self.open_scope(ScopeKind::Procedure, Some(host), Some(id));
        self.out.scopes.insert(statement, scope);
        self.has_statement_functions = true;
        for dummy in &dummies {
            self.borrow_declaration(scope, *dummy, Flags::DUMMY | Flags::VALUE);
        }
        self.borrow_declaration(scope, name, Flags::RESULT);
        let dummies = dummies.iter().map(|dummy| Some(dummy.name)).collect();
        let heading =
            Procedure { form: ProcedureForm::StatementFunction, dummies, result: Some(name.name) };
        self.table[id].kind = EntityKind::Procedure(Box::new(heading));
        self.expressions_in(scope, statement, None);
        true
    }

    /// Declares a name of a statement function with the type and unit that it has in the host.
    fn borrow_declaration(&mut self, scope: ScopeId, ident: Ident, flags: Flags) {
        let view = self.view();
        let outer =
            view.lookup_entity(self.at(scope), ident.name).map(|symbol| view.entity(symbol));
        let mut entity = Entity::new(ident.name, EntityKind::Variable, scope, ident.span);
        let ty = outer.and_then(|outer| outer.ty).or_else(|| self.implicit_type(scope, ident.name));
        (entity.ty, entity.flags) = (ty.or(Some(Type::Unknown)), flags);
        entity.unit = outer.and_then(|outer| outer.unit.clone());
        self.table.add(entity);
    }
}
