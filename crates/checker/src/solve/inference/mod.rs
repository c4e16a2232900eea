//! What only inference needs: the order of bodies, integers, lives and summaries.

pub(super) mod doubts;
pub(super) mod echoes;
pub(super) mod flow_graph;
pub(super) mod integers;
pub(super) mod lives;
pub(super) mod order;
pub(super) mod references;
pub(super) mod stored;
pub(super) mod webs;
