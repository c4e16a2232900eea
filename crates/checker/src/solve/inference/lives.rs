//! The lives of scalars: the assignments that can reach a common use have one unit.

use fpp_units_algebra::Unknown;
use fpp_units_parser::{Name, TextSpan};
use rustc_hash::{FxHashMap, FxHashSet};

use super::flow_graph::{BlockId, FlowGraph};
use super::webs::{Mention, reached, webs};
use crate::program::{Assignment, Body, NodeId, Op};
use crate::solve::{Checker, Input};
use crate::symbols::{EntityKind, Flags, OrderedMap, ScopeKind, Shape, Symbol};

/// The node of a definition on entry, or of a use on exit.
const UNWRITTEN: NodeId = NodeId(u32::MAX);

#[derive(Debug)]
pub(in crate::solve) struct Life {
    pub symbol: Symbol,
    pub unknown: Unknown,
    /// Its first mention.
    pub start: TextSpan,
    /// The definition that was solved last.
    assigned: Option<NodeId>,
}

#[derive(Default)]
pub(in crate::solve) struct Lives {
    /// Those of all bodies so far.
    pub all: Vec<Life>,
    /// The variables that a body other than their own mentions, or that get a second name.
    shared: FxHashSet<Symbol>,
    /// For the body at hand.
    of_node: FxHashMap<u32, usize>,
    mentions: OrderedMap<Symbol, Vec<Mention>>,
    graph: FlowGraph,
    /// How often the body at hand assigns each variable, once that has been asked.
    assignments: Option<FxHashMap<Symbol, u32>>,
}

fn mentioned(op: &Op) -> Option<(Symbol, bool)> {
    match *op {
        Op::Variable(symbol) => Some((symbol, false)),
        Op::Target(symbol) => Some((symbol, true)),
        _ => None,
    }
}

/// The variable that `op` gives an associate name, if it does.
fn selected(body: &Body, op: &Op) -> Option<Symbol> {
    let op_at = |node: NodeId| &body.nodes[node.0 as usize].op;
    let Op::Associate { selector, .. } = *op else { return None };
    let Op::Pass(operand) = *op_at(selector) else { return None };
    mentioned(op_at(operand)).map(|(symbol, _)| symbol)
}

impl Lives {
    pub(in crate::solve) fn note_shared(&mut self, input: Input<'_>, bodies: &[&Body]) {
        for body in bodies.iter().filter(|_| input.mode.lives) {
            let table = input.view.table(body.scope.table);
            let symbols =
                body.nodes.iter().filter_map(|node| mentioned(&node.op)).map(|(symbol, _)| symbol);
            self.shared.extend(symbols.filter(|it| {
                it.table == table.id
                    && table.scoping_unit(table[it.entity].scope) != body.scope.scope
            }));
            self.shared.extend(body.nodes.iter().filter_map(|node| selected(body, &node.op)));
        }
    }
}

impl Checker<'_> {
    pub(in crate::solve) fn may_have_lives(&self, symbol: Symbol, body: &Body) -> bool {
        let (entity, table) = (self.view.entity(symbol), self.view.table(body.scope.table));
        let is_visible_elsewhere =
            Flags::SAVED | Flags::COMMON | Flags::ALIASED | Flags::POINTER | Flags::NAMELISTED;
        symbol.table == table.id
            && entity.kind == EntityKind::Variable
            && entity.shape == Shape::Scalar
            && entity.unit.is_none()
            && !entity.is(is_visible_elsewhere)
            && (!entity.is(Flags::DUMMY) || entity.is(Flags::VALUE))
            && table.scoping_unit(entity.scope) == body.scope.scope
            && table[body.scope.scope].kind != ScopeKind::Module
            && !self.lives.shared.contains(&symbol)
    }

    pub(in crate::solve) fn find_lives(&mut self, body: &Body) {
        self.lives.assignments = None;
        if !self.mode.lives {
            return;
        }
        self.doubts.start_body();
        let graph = FlowGraph::of(body);
        let mut mentions: OrderedMap<Symbol, Vec<Mention>> = OrderedMap::default();
        let initialised: FxHashSet<u32> = body
            .nodes
            .iter()
            .filter_map(|node| match node.op {
                Op::Assign { target, how: Assignment::Initial, .. } => Some(target.0),
                _ => None,
            })
            .collect();
        for (node, op) in (0..).map(NodeId).zip(body.nodes.iter().map(|node| &node.op)) {
            if let Some((symbol, defines)) =
                mentioned(op).filter(|&(symbol, _)| self.may_have_lives(symbol, body))
                && !(initialised.contains(&node.0) && self.view[symbol].is(Flags::INITIALISED))
            {
                mentions.entry(symbol).or_default().push(Mention {
                    node,
                    block: graph.block_of(node),
                    defines,
                });
            }
        }
        self.lives.of_node.clear();
        for (&symbol, mentions) in &mut mentions {
            self.split(body, &graph, symbol, mentions);
        }
        (self.lives.graph, self.lives.mentions) = (graph, mentions);
    }

    fn split(
        &mut self,
        body: &Body,
        graph: &FlowGraph,
        symbol: Symbol,
        mentions: &mut Vec<Mention>,
    ) {
        let outer = self.outer_webs(body, graph, symbol, mentions);
        let mut lives: FxHashMap<Option<usize>, usize> = FxHashMap::default();
        for (mention, web) in
            mentions.iter().zip(outer).filter(|(mention, _)| mention.node != UNWRITTEN)
        {
            let life = *lives.entry(web).or_insert_with(|| {
                let own = web.is_none().then(|| self.term_of(symbol).unknown.single()).flatten();
                let unknown = own.unwrap_or_else(|| self.fresh_life(symbol));
                self.lives.all.push(Life {
                    symbol,
                    unknown,
                    start: body.nodes[mention.node.0 as usize].span,
                    assigned: None,
                });
                self.lives.all.len() - 1
            });
            self.lives.of_node.insert(mention.node.0, life);
        }
    }

    fn fresh_life(&mut self, symbol: Symbol) -> Unknown {
        let unknown = self.fresh_for(symbol);
        self.note_unknown(symbol, unknown);
        unknown
    }

    /// The web of each mention, or `None` for that of the value which comes in or goes out.
    fn outer_webs(
        &self,
        body: &Body,
        graph: &FlowGraph,
        symbol: Symbol,
        mentions: &mut Vec<Mention>,
    ) -> Vec<Option<usize>> {
        let entity = self.view.entity(symbol);
        let comes_in = entity.is(Flags::DUMMY | Flags::INITIALISED);
        if comes_in {
            mentions.insert(0, Mention { node: UNWRITTEN, block: BlockId::ENTRY, defines: true });
        }
        let mut webs = webs(graph, mentions);
        let is_in_procedure = self.view.scope(body.scope).kind == ScopeKind::Procedure;
        let is_kept = entity.is(Flags::INITIALISED)
            && is_in_procedure
            && webs[1..mentions.len()].contains(&webs[0]);
        let goes_out = entity.is(Flags::RESULT) || is_kept;
        if goes_out {
            mentions.push(Mention { node: UNWRITTEN, block: graph.exit(), defines: false });
            webs = self::webs(graph, mentions);
        }
        let (first, last) = (webs[0], webs[mentions.len() - 1]);
        webs.into_iter()
            .map(|web| Some(web).filter(|_| !(comes_in && web == first || goes_out && web == last)))
            .collect()
    }

    pub(in crate::solve) fn life_at(&self, node: NodeId) -> Option<Unknown> {
        self.mode.lives.then(|| Some(self.lives.all[*self.lives.of_node.get(&node.0)?].unknown))?
    }

    /// Notes a definition, and tells whether it joins another in the same life.
    pub(in crate::solve) fn assign_life(&mut self, target: NodeId) -> bool {
        let Some(&life) = self.lives.of_node.get(&target.0) else { return false };
        self.lives.all[life].assigned.replace(target).is_some_and(|earlier| earlier != target)
    }

    /// Where the definition at `span` of the statement at hand meets another, if it is one that
    /// does.
    pub(in crate::solve) fn meeting_of(&self, span: TextSpan) -> Option<TextSpan> {
        let mut nodes = (self.first_node..).zip(self.statement_so_far());
        let (index, _) =
            nodes.find(|(_, node)| node.span == span && matches!(node.op, Op::Target(_)))?;
        self.meeting_place(NodeId(index as u32))
    }

    /// The first use that both `definition` and another of its life reach.
    pub(in crate::solve) fn meeting_place(&self, definition: NodeId) -> Option<TextSpan> {
        let (lives, body) = (&self.lives, self.body?);
        let life = *lives.of_node.get(&definition.0)?;
        let mentions = lives.mentions.get(&lives.all[life].symbol)?;
        let is_other = |it: &Mention| {
            it.defines && it.node != definition && lives.of_node.get(&it.node.0) == Some(&life)
        };
        let ours = reached(&lives.graph, mentions, |it| it.node == definition);
        let theirs = reached(&lives.graph, mentions, is_other);
        let first = ours.intersection(&theirs).map(|&index| mentions[index].node.0).min()?;
        Some(body.nodes.get(first as usize)?.span)
    }

    /// A scalar of the statement at hand that the body assigns more than once, without lives.
    pub(in crate::solve) fn reused_scalar(&mut self) -> Option<Name> {
        let body = self.body.filter(|_| self.mode.infer && !self.mode.lives)?;
        let statement = self.statement_so_far();
        let symbols =
            statement.iter().filter_map(|node| mentioned(&node.op)).map(|(symbol, _)| symbol);
        let scalars: Vec<Symbol> =
            symbols.filter(|&symbol| self.may_have_lives(symbol, body)).collect();
        let assignments = self.lives.assignments.get_or_insert_with(|| {
            let mut counts = FxHashMap::default();
            for (it, defines) in body.nodes.iter().filter_map(|node| mentioned(&node.op)) {
                *counts.entry(it).or_default() += u32::from(defines);
            }
            counts
        });
        let reused = scalars
            .into_iter()
            .find(|symbol| assignments.get(symbol).is_some_and(|&count| count > 1))?;
        Some(self.view[reused].name)
    }
}
