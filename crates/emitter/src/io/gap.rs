//! How soon a character or logical item can follow a value.
//!
//! A word after a value that needs no name is an error unless such an item takes it. That has to be
//! known before the value is stored, or the item would get a number in the wrong unit.

use fpp_units_checker::facts::Element;

use super::block::Block;
use super::items::{self, Leaf, Loop, Step};

/// The least number of values that come first. `None` in its place means that no such item follows.
#[derive(Clone, Debug, Default)]
pub(super) struct Gap {
    values: u64,
    /// The passes that enclosing loops have still to make, each of which reads a value.
    passes: Vec<String>,
}

impl Gap {
    /// The gap before `steps`, given the one after them.
    pub(super) fn before(steps: &[Step], after: &Option<Gap>) -> Option<Gap> {
        steps.iter().rev().fold(after.clone(), |after, step| match step {
            Step::Leaf(leaf) if is_text(leaf) => Some(Gap::default()),
            Step::Leaf(leaf) => after.map(|gap| Gap {
                values: gap.values.saturating_add(leaf.data.size().unwrap_or(0)),
                ..gap
            }),
            Step::Associate { body, .. } => Gap::before(body, &after),
            Step::Loop(_, body) => Gap::least(Gap::before(body, &None), after),
        })
    }

    /// The gap at the end of one pass of a loop, given the one after the loop.
    pub(super) fn after_pass(control: &Loop, body: &[Step], after: Option<Gap>) -> Option<Gap> {
        let leaves = items::leaves(body);
        if leaves.iter().any(|leaf| is_text(leaf)) {
            return Gap::least(Gap::before(body, &None), after);
        }
        let mut gap = after?;
        let may_read_bound =
            leaves.iter().any(|leaf| matches!(leaf.data.element, Element::Integer { .. }));
        let reads_value =
            body.iter().any(|it| matches!(it, Step::Leaf(leaf) if leaf.data.size() > Some(0)));
        if control.is_repeatable && reads_value && !may_read_bound {
            let step = control.step.as_deref().unwrap_or("1");
            gap.passes.push(format!("(({}) - {})/({step})", control.last, control.variable));
        }
        Some(gap)
    }

    fn least(one: Option<Gap>, other: Option<Gap>) -> Option<Gap> {
        match (one, other) {
            (Some(a), Some(b)) => Some(Gap { values: a.values.min(b.values), passes: Vec::new() }),
            (one, other) => one.or(other),
        }
    }

    pub(super) fn expression(gap: Option<Gap>, block: &mut Block) -> String {
        const FAR: u64 = 1 << 24;
        let Some(gap) = gap else { return block.part("no_text") };
        let values = gap.values.min(FAR).to_string();
        gap.passes.iter().fold(values, |sum, it| format!("{sum} + {}", block.default_integer(it)))
    }
}

fn is_text(leaf: &Leaf) -> bool {
    matches!(leaf.data.element, Element::Character | Element::Logical)
}
