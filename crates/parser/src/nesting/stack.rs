//! The blocks that are open, and the nodes that they hold so far.

use super::role::Block;
use crate::tree::{Arm, Construct, DesignationKind, Ended, Node, ScopingUnit, StmtId};

pub(super) struct Frame {
    /// Its first statement.
    pub opener: StmtId,
    pub name: Option<DesignationKind>,
    pub open: Open,
    /// Where its current body starts among the pending nodes.
    first_node: usize,
}

pub(super) enum Open {
    /// `ending` is `None` where the heading was not parsed.
    Unit {
        unit: ScopingUnit,
        ending: Option<Ended>,
        in_subprograms: bool,
    },
    Construct {
        block: Block,
        arms: Vec<Arm>,
        arm_opener: StmtId,
        has_last_arm: bool,
    },
}

impl Frame {
    pub(super) fn block(&self) -> Option<Block> {
        match self.open {
            Open::Unit { .. } => None,
            Open::Construct { block, .. } => Some(block),
        }
    }

    pub(super) fn ending(&self) -> Option<Ended> {
        match self.open {
            Open::Unit { ending, .. } => ending,
            Open::Construct { block, .. } => Some(block.ending()),
        }
    }
}

#[derive(Default)]
pub(super) struct Stack {
    pub frames: Vec<Frame>,
    /// The bodies of all open frames, one after another, so that each can be stored at its size.
    nodes: Vec<Node>,
    pub program_units: Vec<ScopingUnit>,
}

impl Stack {
    pub(super) fn top(&self) -> Option<&Open> {
        self.frames.last().map(|frame| &frame.open)
    }

    pub(super) fn add(&mut self, statement: StmtId) {
        self.nodes.push(Node::Statement(statement));
    }

    pub(super) fn open_unit(
        &mut self,
        opener: StmtId,
        is_heading: bool,
        ending: Option<Ended>,
        name: Option<DesignationKind>,
    ) {
        let (heading, body, subprograms) = (is_heading.then_some(opener), Vec::new(), Vec::new());
        let unit = ScopingUnit { heading, body, contains: None, subprograms, end: None };
        let open = Open::Unit { unit, ending, in_subprograms: false };
        self.frames.push(Frame { opener, name, open, first_node: self.nodes.len() });
    }

    pub(super) fn open_construct(
        &mut self,
        opener: StmtId,
        block: Block,
        name: Option<DesignationKind>,
    ) {
        let open =
            Open::Construct { block, arms: Vec::new(), arm_opener: opener, has_last_arm: false };
        self.frames.push(Frame { opener, name, open, first_node: self.nodes.len() });
    }

    /// Starts another arm of the innermost frame, which is a construct.
    pub(super) fn branch(&mut self, opener: StmtId, is_last: bool) {
        if let Some(Frame {
            open: Open::Construct { arms, arm_opener, has_last_arm, .. },
            first_node,
            ..
        }) = self.frames.last_mut()
        {
            let body = self.nodes.drain(*first_node..).collect();
            arms.push(Arm { opener: std::mem::replace(arm_opener, opener), body });
            *has_last_arm |= is_last;
        }
    }

    /// Starts the subprograms of the innermost frame, which is a scoping unit.
    pub(super) fn start_subprograms(&mut self, contains: Option<StmtId>) {
        if let Some(Frame { open: Open::Unit { unit, in_subprograms, .. }, .. }) =
            self.frames.last_mut()
        {
            unit.contains = contains;
            *in_subprograms = true;
        }
    }

    /// Closes the innermost frame, and hands it to the one around it.
    pub(super) fn close(&mut self, end: Option<StmtId>) {
        let Some(frame) = self.frames.pop() else { return };
        let body = self.nodes.drain(frame.first_node..).collect();
        match frame.open {
            Open::Construct { mut arms, arm_opener, .. } => {
                arms.reserve_exact(1);
                arms.push(Arm { opener: arm_opener, body });
                self.nodes.push(Node::Construct(Box::new(Construct { arms, end })));
            }
            Open::Unit { unit, .. } => {
                let unit = ScopingUnit { body, end, ..unit };
                match self.frames.last_mut().map(|outer| &mut outer.open) {
                    None => self.program_units.push(unit),
                    Some(Open::Unit { unit: host, .. }) => host.subprograms.push(unit),
                    Some(_) => self.nodes.push(Node::InterfaceBody(Box::new(unit))),
                }
            }
        }
    }
}
