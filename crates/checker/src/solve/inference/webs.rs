//! Which mentions of one variable the flow of control connects.

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::flow_graph::{BlockId, FlowGraph};
use crate::program::NodeId;

/// A place where a variable is used or defined. Lists of them are in the order of their blocks.
#[derive(Clone, Copy, Debug)]
pub(in crate::solve) struct Mention {
    pub node: NodeId,
    pub block: BlockId,
    pub defines: bool,
}

/// Gives each mention a number, which is the same for those of one life. A use passes its life on,
/// since an argument of unknown intent may define it.
pub(in crate::solve) fn webs(graph: &FlowGraph, mentions: &[Mention]) -> Vec<usize> {
    let mut sets = UnionFind::new(mentions.len());
    for (index, pair) in mentions.windows(2).enumerate() {
        if pair[0].block == pair[1].block && !pair[1].defines {
            sets.union(index, index + 1);
        }
    }
    if mentions.len() > 1 {
        join_across_blocks(graph, mentions, &mut sets);
    }
    sets.into_labeling()
}

/// Only what some mention reaches joins anything: paths on which it is undefined do not.
fn join_across_blocks(graph: &FlowGraph, mentions: &[Mention], sets: &mut UnionFind<usize>) {
    let live = live_on_entry(graph, mentions);
    // For each block, a mention that is known to be of the life that enters it.
    let mut entering: Vec<Option<u32>> = vec![None; graph.len()];
    // It starts with the last mention of each block.
    let mut waiting = Vec::new();
    for (index, mention) in (0..).zip(mentions) {
        entering[mention.block.index()].get_or_insert(index);
        waiting.pop_if(|(_, block)| *block == mention.block);
        waiting.push((index, mention.block));
    }
    while let Some((from, block)) = waiting.pop() {
        for &next in graph.successors(block).iter().filter(|next| live[next.index()]) {
            match entering[next.index()] {
                Some(other) if other == from => {}
                Some(other) => _ = sets.union(from as usize, other as usize),
                None => {
                    entering[next.index()] = Some(from);
                    waiting.push((from, next));
                }
            }
        }
    }
}

/// The blocks from whose start a use can be reached before any definition.
fn live_on_entry(graph: &FlowGraph, mentions: &[Mention]) -> FixedBitSet {
    let mut live = FixedBitSet::with_capacity(graph.len());
    let mut settled = live.clone();
    let firsts = mentions.iter().filter(|it| !settled.put(it.block.index()));
    let mut waiting: Vec<BlockId> = firsts.filter(|it| !it.defines).map(|it| it.block).collect();
    while let Some(block) = waiting.pop() {
        live.insert(block.index());
        waiting.extend(graph.predecessors(block).iter().filter(|it| !settled.put(it.index())));
    }
    live
}

/// The uses among `mentions` that the chosen definitions reach.
pub(in crate::solve) fn reached(
    graph: &FlowGraph,
    mentions: &[Mention],
    is_chosen: impl Fn(&Mention) -> bool,
) -> FxHashSet<usize> {
    let (mut uses, mut entered) = (FxHashSet::default(), FxHashSet::default());
    let chosen = mentions.iter().enumerate().filter(|(_, it)| is_chosen(it));
    let mut waiting: Vec<(BlockId, usize)> =
        chosen.map(|(index, it)| (it.block, index + 1)).collect();
    while let Some((block, from)) = waiting.pop() {
        let rest = mentions[from..].iter().take_while(|it| it.block == block);
        let used = rest.clone().take_while(|it| !it.defines).count();
        uses.extend(from..from + used);
        if used == rest.count() {
            let fresh = graph.successors(block).iter().filter(|&&next| entered.insert(next));
            waiting
                .extend(fresh.map(|&next| (next, mentions.partition_point(|it| it.block < next))));
        }
    }
    uses
}
