//! What an edit needs to know of a statement's surroundings: its scoping unit and its labels.

use std::collections::{HashMap, HashSet};

use fpp_units_parser::tree::{ExprKind, Label, Node, ScopingUnit, StatementKind, StmtId, Tree};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope<'a> {
    pub unit: &'a ScopingUnit,
    pub first: StmtId,
    pub is_interface_body: bool,
}

#[derive(Debug)]
pub(crate) struct Outline<'a> {
    scopes: Vec<Scope<'a>>,
    /// For each statement, an index into `scopes`.
    owners: Vec<u32>,
    /// The DO statements that name each labelled statement as their last.
    loops: HashMap<StmtId, Vec<StmtId>>,
    /// The labels that something other than a DO refers to, with their scope.
    branch_targets: HashSet<(u32, Label)>,
    labels: HashSet<Label>,
}

impl<'a> Outline<'a> {
    pub(super) fn new(tree: &'a Tree) -> Outline<'a> {
        let mut outline = Outline {
            scopes: Vec::new(),
            owners: vec![0; tree.statements.len()],
            loops: HashMap::new(),
            branch_targets: HashSet::new(),
            labels: tree.statements.iter().filter_map(|statement| statement.label).collect(),
        };
        for unit in &tree.program_units {
            outline.add_unit(tree, unit, false);
        }
        if !outline.labels.is_empty() {
            outline.find_label_uses(tree);
        }
        outline
    }

    /// The innermost program unit, subprogram or interface body around a statement.
    pub(crate) fn scope(&self, statement: StmtId) -> Scope<'a> {
        self.scopes[self.owners[statement.0 as usize] as usize]
    }

    pub(super) fn loops_ending_at(&self, statement: StmtId) -> &[StmtId] {
        self.loops.get(&statement).map_or(&[], Vec::as_slice)
    }

    pub(super) fn is_branch_target(&self, statement: StmtId, label: Label) -> bool {
        self.branch_targets.contains(&(self.owners[statement.0 as usize], label))
    }

    /// A label that the file does not have. Those of three digits come first, since they fit behind
    /// a fixed-form sentinel.
    pub(super) fn unused_label_after(&self, last: Option<Label>) -> Option<Label> {
        let (short, long) = match last {
            None => (1..1000, 1000..100_000),
            Some(Label(last @ ..1000)) => (1..last, 1000..100_000),
            Some(Label(last)) => (0..0, last + 1..100_000),
        };
        short.rev().chain(long).map(Label).find(|label| !self.labels.contains(label))
    }

    fn add_unit(&mut self, tree: &Tree, unit: &'a ScopingUnit, is_interface_body: bool) {
        let first_in_body = unit.body.first().and_then(|node| match node {
            Node::Statement(statement) => Some(*statement),
            Node::Construct(construct) => construct.arms.first().map(|arm| arm.opener),
            Node::InterfaceBody(body) => body.heading,
        });
        let Some(first) = unit.heading.or(first_in_body).or(unit.contains).or(unit.end) else {
            return;
        };
        let owner = self.scopes.len() as u32;
        self.scopes.push(Scope { unit, first, is_interface_body });
        for statement in [unit.heading, unit.contains, unit.end].into_iter().flatten() {
            self.owners[statement.0 as usize] = owner;
        }
        self.add_nodes(tree, &unit.body, owner);
        for subprogram in &unit.subprograms {
            self.add_unit(tree, subprogram, false);
        }
    }

    fn add_nodes(&mut self, tree: &Tree, nodes: &'a [Node], owner: u32) {
        for node in nodes {
            match node {
                Node::Statement(statement) => {
                    let actions =
                        std::iter::successors(Some(*statement), |&id| action_of(tree, id));
                    for id in actions {
                        self.owners[id.0 as usize] = owner;
                    }
                }
                Node::Construct(construct) => {
                    for arm in &construct.arms {
                        self.owners[arm.opener.0 as usize] = owner;
                        self.add_nodes(tree, &arm.body, owner);
                    }
                    if let Some(end) = construct.end {
                        self.owners[end.0 as usize] = owner;
                    }
                }
                Node::InterfaceBody(body) => self.add_unit(tree, body, true),
            }
        }
    }

    fn find_label_uses(&mut self, tree: &Tree) {
        let mut open_loops: Vec<(Label, StmtId)> = Vec::new();
        for (id, statement) in (0..).map(StmtId).zip(&tree.statements) {
            while let Some((_, opener)) =
                open_loops.pop_if(|(until, _)| Some(*until) == statement.label)
            {
                self.loops.entry(id).or_default().push(opener);
            }
            let targets: &[Label] = match &statement.kind {
                StatementKind::Do { until: Some(until), .. } => {
                    open_loops.push((*until, id));
                    &[]
                }
                StatementKind::GoTo(label) | StatementKind::Assign { label, .. } => {
                    std::slice::from_ref(label)
                }
                StatementKind::ArithmeticIf { targets, .. } => targets,
                StatementKind::ComputedGoTo { targets, .. }
                | StatementKind::AssignedGoTo { targets, .. } => targets,
                _ => &[],
            };
            let in_expressions =
                tree.expressions_of(id).filter_map(|expr| match &tree[expr].kind {
                    ExprKind::Label(label) => Some(label),
                    _ => None,
                });
            let owner = self.owners[id.0 as usize];
            self.branch_targets.extend(in_expressions.chain(targets).map(|&label| (owner, label)));
        }
    }
}

/// The statement that a one-line IF, WHERE or FORALL governs.
pub(crate) fn action_of(tree: &Tree, statement: StmtId) -> Option<StmtId> {
    match tree[statement].kind {
        StatementKind::If { action, .. }
        | StatementKind::Where { action, .. }
        | StatementKind::Forall { action, .. } => Some(action),
        _ => None,
    }
}

/// The one-line IF, WHERE or FORALL that governs a statement.
pub(crate) fn governor_of(tree: &Tree, statement: StmtId) -> Option<StmtId> {
    let previous = StmtId(statement.0.checked_sub(1)?);
    action_of(tree, previous).map(|_| previous)
}
