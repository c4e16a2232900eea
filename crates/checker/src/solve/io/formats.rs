//! Matches items to edit descriptors, as far as that can be done before the program runs.

use std::collections::BTreeSet;
use std::sync::Arc;

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::{Direction, Format, FormatItem, FormatItemKind, Repeat};
use fpp_units_parser::{Name, TextSpan};

use crate::faults::Faults;
use crate::solve::Checker;

/// Bounds the descriptors that are unrolled and the items that are followed.
const EFFORT: usize = 20_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::solve) enum LeafUnit {
    None,
    Named(String),
    Abstract(String),
    Unnamed { unit: String, equivalent: Option<Arc<str>> },
}

/// What one data edit descriptor takes.
#[derive(Debug)]
pub(in crate::solve) struct Leaf {
    pub span: TextSpan,
    /// The component or namelist object that it is, unless it is the item itself.
    pub member: Option<Name>,
    pub is_real: Option<bool>,
    pub unit: LeafUnit,
}

#[derive(Debug)]
pub(in crate::solve) enum Step {
    Leaf(Leaf),
    /// So many times, if that is known.
    Loop(Vec<Step>, Option<u64>),
}

impl Step {
    pub(in crate::solve) fn leaves(steps: &[Step]) -> Vec<&Leaf> {
        let leaves = steps.iter().flat_map(|step| match step {
            Step::Leaf(leaf) => vec![leaf],
            Step::Loop(inner, _) => Step::leaves(inner),
        });
        leaves.collect()
    }
}

/// A data edit descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Slot {
    Plain,
    WithUnit { width: Option<u32> },
}

fn unroll(items: &[FormatItem], slots: &mut Vec<Slot>) -> Option<()> {
    for item in items {
        let start = slots.len();
        match &item.kind {
            FormatItemKind::Group(inner) => unroll(inner, slots)?,
            FormatItemKind::Data { unit, .. } => slots
                .push(unit.as_ref().map_or(Slot::Plain, |it| Slot::WithUnit { width: it.width })),
            FormatItemKind::Unit(unit) => {
                if let Some(last) = slots.last_mut() {
                    *last = Slot::WithUnit { width: unit.width };
                }
            }
            _ => {}
        }
        if let Repeat::Times(times @ 2..) = item.repeat {
            let once = slots[start..].to_vec();
            (once.len() * times as usize + start <= EFFORT)
                .then(|| slots.extend(once.repeat(times as usize - 1)))?;
        }
    }
    Some(())
}

/// The descriptors that the items so far may have brought a format to.
type Positions = BTreeSet<usize>;

struct Walk<'s> {
    slots: Vec<Slot>,
    reversion: usize,
    effort: usize,
    /// The items that are sure to meet a descriptor of this kind.
    met: Vec<(&'s Leaf, Slot)>,
}

impl<'s> Walk<'s> {
    fn new(format: &Format) -> Option<Walk<'s>> {
        let last_group =
            format.items.iter().rposition(|item| matches!(item.kind, FormatItemKind::Group(_)));
        let (before, rest) = format.items.split_at(last_group.unwrap_or(0));
        let mut slots = Vec::new();
        unroll(before, &mut slots)?;
        let reversion = slots.len();
        unroll(rest, &mut slots)?;
        Some(Walk { slots, reversion, effort: EFFORT, met: Vec::new() })
    }

    fn steps(&mut self, steps: &'s [Step], at: Positions, is_sure: bool) -> Option<Positions> {
        steps.iter().try_fold(at, |at, step| match step {
            Step::Leaf(leaf) => self.leaf(leaf, &at, is_sure),
            Step::Loop(inner, Some(times)) if *times < 2 * self.slots.len() as u64 + 2 => {
                (0..*times).try_fold(at, |at, _| self.steps(inner, at, is_sure))
            }
            Step::Loop(inner, times) => self.any_number(inner, at, is_sure, times.is_some()),
        })
    }

    /// A loop is taken to run once at least; if it `is_long`, until the format repeats.
    fn any_number(
        &mut self,
        steps: &'s [Step],
        start: Positions,
        is_sure: bool,
        is_long: bool,
    ) -> Option<Positions> {
        let mut at = self.steps(steps, start.clone(), is_sure)?;
        let mut all = start;
        while !at.is_subset(&all) {
            all.extend(&at);
            at = self.steps(steps, at, is_sure && is_long)?;
        }
        Some(all)
    }

    fn leaf(&mut self, leaf: &'s Leaf, at: &Positions, is_sure: bool) -> Option<Positions> {
        self.effort = self.effort.checked_sub(at.len())?;
        let first = *self.slots.get(*at.first()?)?;
        if is_sure && at.iter().all(|&position| self.slots.get(position) == Some(&first)) {
            self.met.push((leaf, first));
        }
        let next = |&it: &usize| if it + 1 < self.slots.len() { it + 1 } else { self.reversion };
        Some(at.iter().map(next).collect())
    }
}

/// The items that are sure to meet a descriptor of some kind.
fn sure_meetings<'s>(format: &Format, steps: &'s [Step]) -> Vec<(&'s Leaf, Slot)> {
    if !format.has_unit_descriptor() {
        return Step::leaves(steps).into_iter().map(|leaf| (leaf, Slot::Plain)).collect();
    }
    let Some(mut walk) = Walk::new(format) else { return Vec::new() };
    walk.steps(steps, Positions::from([0]), true);
    walk.met
}

impl Checker<'_> {
    /// Reports the first thing of each kind that is sure to be wrong.
    pub(in crate::solve) fn match_format(
        &mut self,
        format: &Format,
        steps: &[Step],
        direction: Direction,
    ) {
        let met = sure_meetings(format, steps);
        let with_unit =
            || met.iter().filter(|(_, slot)| *slot != Slot::Plain).map(|(leaf, _)| *leaf);
        if let Some(leaf) = with_unit().find(|leaf| leaf.is_real == Some(false)) {
            let message = "this item meets a descriptor with U, and only a real one may";
            let fault = self.parsed().error(Code::InvalidFormat, leaf.span, message);
            self.report(fault.help("take the U off that descriptor"));
        }
        if let Some(leaf) = with_unit()
            .find(|leaf| matches!(leaf.unit, LeafUnit::Abstract(_) | LeafUnit::Unnamed { .. }))
        {
            self.report_nameless(leaf, direction);
        }
        let warning = met.iter().find_map(|&(leaf, slot)| match (direction, slot) {
            (Direction::Read, Slot::Plain) => self.unchecked_input(leaf),
            (Direction::Write, Slot::WithUnit { width: Some(width @ 1..) }) => {
                self.cut_name(leaf, width)
            }
            _ => None,
        });
        if let Some(warning) = warning {
            self.report(warning);
        }
    }

    fn unchecked_input(&self, leaf: &Leaf) -> Option<Diagnostic> {
        let message =
            "this item has a unit, and its descriptor has no U, so the input is taken on trust";
        let help = "add U to the descriptor, as in `F8.2U`, and put the unit's name in the data";
        (leaf.unit != LeafUnit::None)
            .then(|| self.parsed().warning(Code::UncheckedInput, leaf.span, message).help(help))
    }

    fn cut_name(&self, leaf: &Leaf, width: u32) -> Option<Diagnostic> {
        let name = match &leaf.unit {
            LeafUnit::Named(name) => name,
            LeafUnit::None if leaf.is_real == Some(true) => "UNITLESS",
            _ => return None,
        };
        (name.len() > width as usize).then(|| {
            let message = format!("U{width} cuts the name {name}");
            let help = format!("write U{}, or U with no width", name.len());
            self.parsed().warning(Code::CutUnitName, leaf.span, message).help(help)
        })
    }
}
