//! The order in which inference takes procedures.

use petgraph::algo::TarjanScc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::program::Body;
use crate::symbols::{ScopeRef, View};

/// The scope that declares the dummies of the procedure that `body` is of.
pub(in crate::solve) fn defined_scope(view: View<'_>, body: &Body) -> ScopeRef {
    view.scope(body.scope).borrowed.unwrap_or(body.scope)
}

/// Groups of bodies that call each other: callees first, and otherwise in the order given.
pub(in crate::solve) fn callees_first<'a>(
    view: View<'_>,
    bodies: &[&'a Body],
) -> Vec<Vec<&'a Body>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(bodies.len(), 0);
    let nodes: FxHashMap<ScopeRef, NodeIndex> =
        bodies.iter().map(|body| (defined_scope(view, body), graph.add_node(()))).collect();
    for (index, body) in bodies.iter().enumerate() {
        let mut callees: Vec<NodeIndex> =
            body.callees.iter().filter_map(|callee| nodes.get(callee).copied()).collect();
        callees.sort_unstable();
        callees.dedup();
        // The edge that is added last is followed first.
        for callee in callees.into_iter().rev() {
            graph.add_edge(NodeIndex::new(index), callee, ());
        }
    }
    let mut groups = Vec::new();
    TarjanScc::new().run(&graph, |group| {
        let mut group = group.to_vec();
        group.sort_unstable();
        groups.push(group.into_iter().map(|node| bodies[node.index()]).collect());
    });
    groups
}
