//! The references to generic procedures, which show what a generic unit has turned out to be.

use std::collections::VecDeque;

use fpp_units_algebra::Unknown;
use fpp_units_parser::TextSpan;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::solve::procedures::signatures::Instance;
use crate::solve::{Checker, Reason};
use crate::units::Term;

/// The most copies of one unit that are followed, since paths of calls can multiply.
const MOST_COPIES: usize = 10_000;

#[derive(Default)]
pub(in crate::solve) struct References {
    all: Vec<(Instance, Reason)>,
    /// The positions in `all` of those that bind each generic unknown.
    of_unknown: FxHashMap<Unknown, Vec<usize>>,
}

impl Checker<'_> {
    pub(in crate::solve) fn note_reference(&mut self, instance: &Instance, span: TextSpan) {
        let is_needed = self.input.has_units || self.is_reporting();
        if !is_needed || instance.generics().next().is_none() {
            return;
        }
        let references = &mut self.references;
        for unknown in instance.generics() {
            references.of_unknown.entry(unknown).or_default().push(references.all.len());
        }
        references.all.push((instance.clone(), Reason { file: self.file, span }));
    }

    /// What a solved unit is at each reference to the procedure that is generic in it.
    fn direct_copies(&self, term: &Term) -> Vec<(Term, Reason)> {
        let Some(pivot) = self.solver.pivot(term) else { return Vec::new() };
        let level = self.solver.level(pivot);
        let binds_all = |instance: &Instance| {
            term.unknown.factors().all(|it| self.solver.level(it) < level || instance.binds(it))
        };
        let positions = self.references.of_unknown.get(&pivot).into_iter().flatten();
        positions
            .map(|&position| &self.references.all[position])
            .filter(|(instance, _)| binds_all(instance))
            .map(|(instance, place)| (instance.term(term), *place))
            .collect()
    }

    /// The distinct units that a solved one stands for at references, also through generic callers.
    pub(in crate::solve) fn copies(&mut self, term: &Term) -> Vec<(Term, Reason)> {
        let (mut copies, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = VecDeque::from(self.direct_copies(term));
        while let Some((copy, place)) = waiting.pop_front().filter(|_| copies.len() < MOST_COPIES) {
            let copy = self.solver.resolve(&copy);
            if seen.insert(copy.clone()) {
                waiting.extend(self.direct_copies(&copy));
                copies.push((copy, place));
            }
        }
        copies
    }
}
