//! Constructs and jumps, and the control flow that they make.

use fpp_units_parser::Name;
use fpp_units_parser::tree::{
    Arm, Association, Concurrent, Construct, DoControl, ExprId, ExprKind, Ident, Label, Node,
    StatementKind, StmtId,
};

use super::Resolver;
use super::typed::{Sense, Shape, Typed};
use crate::declare::base_name;
use crate::facts::Context;
use crate::program::{Flow, Join, Op, Place};
use crate::symbols::{ScopeId, Symbol};

/// A construct that the statement at hand stands in.
pub(super) struct Enclosing {
    name: Option<Name>,
    /// Where CYCLE goes, in a loop.
    next: Option<Place>,
    exit: Place,
    pub is_concurrent: bool,
}

impl<'a> Resolver<'a> {
    pub(super) fn flow(&mut self, flow: Flow) {
        if self.mode.lives {
            self.push(Op::Flow(flow), self.tree[self.statement].span);
        }
    }

    pub(super) fn branch_to(&mut self, label: Label) {
        self.flow(Flow::Branch(Place(label.0)));
    }

    fn new_place(&mut self) -> Place {
        self.next_place.0 += 1;
        self.next_place
    }

    /// Resolves what may be skipped.
    pub(super) fn optionally(&mut self, work: impl FnOnce(&mut Self)) {
        let after = self.new_place();
        self.flow(Flow::Branch(after));
        work(self);
        self.flow(Flow::Place(after));
    }

    pub(super) fn nodes(&mut self, nodes: &'a [Node]) {
        for node in nodes {
            match node {
                Node::Statement(id) => self.statement(*id),
                Node::Construct(construct) => self.construct(construct),
                Node::InterfaceBody(_) => {}
            }
        }
    }

    fn construct(&mut self, construct: &'a Construct) {
        let opener = construct.arms[0].opener;
        self.begin(opener);
        let statement = &self.tree[opener];
        match &statement.kind {
            StatementKind::Interface { generic, .. } => {
                return self.interface_block(construct, *generic);
            }
            StatementKind::Type(_) => return self.derived_type(construct),
            _ => {}
        }
        let (exit, scope) =
            (self.new_place(), self.scope_opened_by(Some(opener)).unwrap_or(self.scope));
        self.enclosing.push(Enclosing {
            name: statement.construct_name,
            next: None,
            exit,
            is_concurrent: false,
        });
        match &statement.kind {
            StatementKind::Do { control, .. } => {
                self.in_scope(scope, |this| this.do_loop(construct, control.as_deref(), exit))
            }
            StatementKind::SelectCase(selector) => self.select_case(construct, *selector, exit),
            StatementKind::SelectType(association) | StatementKind::SelectRank(association) => {
                let name = self.associate(scope, std::slice::from_ref(association));
                self.in_scope(scope, |this| {
                    this.alternatives(&construct.arms[1..], exit, |this, guard| {
                        this.guard(name, guard)
                    })
                });
            }
            StatementKind::IfThen(_) | StatementKind::WhereConstruct(_) => {
                self.alternatives(&construct.arms, exit, Self::condition)
            }
            opener => self.sequence(construct, opener, scope),
        }
        self.enclosing.pop();
        if let Some(end) =
            construct.end.filter(|_| !matches!(statement.kind, StatementKind::Do { .. }))
        {
            self.statement(end);
        }
        self.flow(Flow::Place(exit));
    }

    /// A construct whose statements simply follow each other.
    fn sequence(&mut self, construct: &'a Construct, opener: &StatementKind, scope: ScopeId) {
        match opener {
            StatementKind::Associate(associations) => _ = self.associate(scope, associations),
            StatementKind::ChangeTeam { arguments, associations } => {
                self.specifiers(*arguments);
                self.associate(scope, associations);
            }
            StatementKind::ForallConstruct(header) => {
                self.in_scope(scope, |this| this.concurrent(header))
            }
            _ => {}
        }
        self.in_scope(scope, |this| {
            for arm in &construct.arms {
                this.nodes(&arm.body);
            }
        });
    }

    /// Arms of which at most one runs. `test` resolves an opener, and tells if it is the default.
    fn alternatives(
        &mut self,
        arms: &'a [Arm],
        exit: Place,
        mut test: impl FnMut(&mut Self, StmtId) -> bool,
    ) {
        let mut has_default = false;
        for arm in arms {
            if self.statement != arm.opener {
                self.begin(arm.opener);
            }
            has_default |= test(self, arm.opener);
            self.optionally(|this| {
                this.nodes(&arm.body);
                this.flow(Flow::Jump(exit));
            });
        }
        if has_default {
            self.flow(Flow::Stop);
        }
    }

    fn condition(&mut self, opener: StmtId) -> bool {
        match self.tree[opener].kind {
            StatementKind::IfThen(test)
            | StatementKind::ElseIf(test)
            | StatementKind::WhereConstruct(test)
            | StatementKind::ElseWhere(Some(test)) => {
                self.expr(test);
                false
            }
            _ => true,
        }
    }

    fn select_case(&mut self, construct: &'a Construct, selector: ExprId, exit: Place) {
        let (tree, selector) = (self.tree, self.expr(selector));
        for arm in &construct.arms[1..] {
            let StatementKind::Case(Some(cases)) = tree[arm.opener].kind else { continue };
            let (outer, context) = (self.statement, self.context);
            (self.statement, self.context) = (arm.opener, Context::Constant);
            let values = tree[cases].iter().flat_map(|case| match tree[case.value].kind {
                ExprKind::Range { lower, upper, .. } => [lower, upper],
                _ => [Some(case.value), None],
            });
            for value in values.flatten() {
                let value = self.expr(value);
                self.join(&selector, &value, Join::Compare, value.span);
            }
            (self.statement, self.context) = (outer, context);
        }
        self.alternatives(&construct.arms[1..], exit, |_, opener| {
            matches!(tree[opener].kind, StatementKind::Case(None))
        });
    }

    /// Gives associate names their selectors, and returns the last with what it selects.
    fn associate(
        &mut self,
        scope: ScopeId,
        associations: &[Association],
    ) -> Option<(Symbol, Typed)> {
        let mut last = None;
        for association in associations {
            let selector = self.expr(association.selector);
            self.keep_as_value(&selector);
            let ident = association.name.or_else(|| base_name(self.tree, association.selector));
            let Some(name) =
                ident.and_then(|ident| self.view.member(self.table.id.scope(scope), ident.name))
            else {
                continue;
            };
            let selector = Typed {
                sense: self.pass(&selector, selector.span),
                shape: Shape::Value,
                ..selector
            };
            if let Sense::Node(selector) = selector.sense {
                self.push(Op::Associate { name, selector }, self.view[name].span);
            }
            self.associates.insert(name, selector);
            last = Some((name, selector));
        }
        last
    }

    fn guard(&mut self, associate: Option<(Symbol, Typed)>, guard: StmtId) -> bool {
        let Some((name, mut selector)) = associate else { return false };
        let is_default = match &self.tree[guard].kind {
            StatementKind::TypeGuard(Some(spec)) => {
                // An unlimited polymorphic has no unit, and inference cannot follow one through it.
                let sense = if self.mode.infer { Sense::Flexible } else { Sense::Unitless };
                selector = Typed::new(self.type_named(spec), selector.rank, sense, selector.span);
                false
            }
            StatementKind::RankGuard(Some(rank)) => {
                selector.rank =
                    self.evaluator().integer(*rank).map_or(Some(1), |rank| rank.try_into().ok());
                false
            }
            _ => true,
        };
        self.associates.insert(name, selector);
        is_default
    }

    pub(super) fn concurrent(&mut self, header: &Concurrent) {
        for control in &header.controls {
            self.loop_control(control);
        }
        if let Some(mask) = header.mask {
            self.expr(mask);
        }
    }

    fn do_loop(&mut self, construct: &'a Construct, control: Option<&DoControl>, exit: Place) {
        let (top, next) = (self.new_place(), self.new_place());
        if let Some(enclosing) = self.enclosing.last_mut() {
            (enclosing.next, enclosing.is_concurrent) =
                (Some(next), matches!(control, Some(DoControl::Concurrent(_))));
        }
        match control {
            Some(DoControl::Counted(control)) => self.loop_control(control),
            Some(DoControl::Concurrent(header)) => self.concurrent(header),
            Some(DoControl::While(_)) | None => {}
        }
        self.flow(Flow::Place(top));
        if let Some(DoControl::While(condition)) = control {
            self.expr(*condition);
        }
        if control.is_some() {
            self.flow(Flow::Branch(exit));
        }
        self.nodes(&construct.arms[0].body);
        if let Some(end) = construct.end {
            self.statement(end);
        }
        self.flow(Flow::Place(next));
        self.flow(Flow::Jump(top));
    }

    pub(super) fn jump(&mut self, id: StmtId) {
        let enclosing = |name: &Option<Ident>| {
            self.enclosing
                .iter()
                .rev()
                .find(|it| name.map_or(it.next.is_some(), |name| it.name == Some(name.name)))
        };
        let (value, targets, then): (_, &[Label], _) = match &self.tree[id].kind {
            StatementKind::GoTo(label) => (None, &[], Some(Flow::Jump(Place(label.0)))),
            StatementKind::ArithmeticIf { value, targets } => {
                (Some(*value), targets, Some(Flow::Stop))
            }
            StatementKind::ComputedGoTo { selector, targets } => (Some(*selector), targets, None),
            StatementKind::AssignedGoTo { targets, .. } => {
                (None, targets, Some(if targets.is_empty() { Flow::AnyLabel } else { Flow::Stop }))
            }
            StatementKind::Cycle(name) => {
                (None, &[], enclosing(name).and_then(|it| it.next).map(Flow::Jump))
            }
            StatementKind::Exit(name) => (None, &[], enclosing(name).map(|it| Flow::Jump(it.exit))),
            StatementKind::Return(alternate) => (*alternate, &[], Some(Flow::Return)),
            _ => return,
        };
        if let Some(value) = value {
            self.expr(value);
        }
        for &label in targets {
            self.branch_to(label);
        }
        if let Some(flow) = then {
            self.flow(flow);
        }
    }
}
