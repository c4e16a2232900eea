//! The control flow of one body.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::program::{Body, Flow, NodeId, Op, Place};

/// Blocks are numbered in source order; the last is the exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::solve) struct BlockId(u32);

impl BlockId {
    pub(in crate::solve) const ENTRY: BlockId = BlockId(0);

    pub(in crate::solve) fn index(self) -> usize {
        self.0 as usize
    }
}

type Edges = Vec<SmallVec<[BlockId; 2]>>;

#[derive(Debug, Default)]
pub(in crate::solve) struct FlowGraph {
    /// The node that ends each block but the last two.
    ends: Vec<u32>,
    predecessors: Edges,
    successors: Edges,
}

impl FlowGraph {
    pub(in crate::solve) fn of(body: &Body) -> FlowGraph {
        let flows = (0..).zip(&body.nodes).filter_map(|(index, node)| match node.op {
            Op::Flow(flow) => Some((index, flow)),
            _ => None,
        });
        let (ends, flows): (Vec<u32>, Vec<Flow>) = flows.unzip();
        let edges = vec![SmallVec::new(); ends.len() + 2];
        let mut graph = FlowGraph { ends, predecessors: edges.clone(), successors: edges };
        let blocks = || (0..).map(BlockId).zip(&flows);
        let starts = blocks().filter_map(|(block, flow)| match flow {
            Flow::Place(place) => Some((*place, BlockId(block.0 + 1))),
            _ => None,
        });
        let labelled: Vec<BlockId> = starts
            .clone()
            .filter(|(place, _)| place.0 < Place::FIRST_UNLABELLED.0)
            .map(|(_, block)| block)
            .collect();
        let starts: FxHashMap<Place, BlockId> = starts.collect();
        for (block, flow) in blocks() {
            let next = BlockId(block.0 + 1);
            match flow {
                Flow::Place(_) => graph.connect(block, Some(next)),
                Flow::Jump(place) => graph.connect(block, starts.get(place).copied()),
                Flow::Branch(place) => {
                    graph.connect(block, starts.get(place).copied().into_iter().chain([next]))
                }
                Flow::AnyLabel => graph.connect(block, labelled.iter().copied()),
                Flow::Return => graph.connect(block, Some(graph.exit())),
                Flow::Stop => {}
            }
        }
        graph.connect(BlockId(flows.len() as u32), Some(graph.exit()));
        graph
    }

    fn connect(&mut self, from: BlockId, targets: impl IntoIterator<Item = BlockId>) {
        for to in targets {
            self.successors[from.index()].push(to);
            self.predecessors[to.index()].push(from);
        }
    }

    /// The number of blocks.
    pub(in crate::solve) fn len(&self) -> usize {
        self.successors.len()
    }

    pub(in crate::solve) fn exit(&self) -> BlockId {
        BlockId(self.ends.len() as u32 + 1)
    }

    pub(in crate::solve) fn block_of(&self, node: NodeId) -> BlockId {
        BlockId(self.ends.partition_point(|&end| end < node.0) as u32)
    }

    pub(in crate::solve) fn predecessors(&self, block: BlockId) -> &[BlockId] {
        &self.predecessors[block.index()]
    }

    pub(in crate::solve) fn successors(&self, block: BlockId) -> &[BlockId] {
        &self.successors[block.index()]
    }
}
