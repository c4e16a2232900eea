//! The fewest entities whose units settle all the others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fpp_units_algebra::{Exponent, Product, Unknown};
use rustc_hash::FxHashMap;

use super::Row;
use crate::facts::{FactorKind, Standing, Suggestion};
use crate::solve::{Checker, GLOBAL};
use crate::symbols::OrderedMap;

/// What all powers of `unknowns` have in common.
fn direction(unknowns: &Product<Unknown>) -> Product<Unknown> {
    let scale = unknowns.powers().first().and_then(|(_, power)| power.reciprocal());
    unknowns.pow(&scale.unwrap_or(Exponent::ONE))
}

impl Checker<'_> {
    /// Entities that settle each other form a group. One of each is taken, the largest first,
    /// unless those before it settle it already.
    pub(in crate::solve) fn suggest(&mut self, rows: &[Row]) -> Vec<Suggestion> {
        let free: Vec<usize> =
            (0..rows.len()).filter(|&at| rows[at].entity.standing == Standing::Free).collect();
        let mut groups: OrderedMap<Product<Unknown>, Vec<usize>> = OrderedMap::default();
        for &at in &free {
            groups
                .entry(direction(&self.solver.resolve(&rows[at].term).unknown))
                .or_default()
                .push(at);
        }
        let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
        groups.sort_by_key(|group| Reverse(group.len()));
        let mut picks: Vec<(Unknown, usize)> = Vec::new();
        for group in groups {
            let best = group
                .iter()
                .copied()
                .min_by_key(|&at| (!self.is_source_row(&rows[at]), self.level_of(rows[at].symbol)));
            picks.extend(
                best.and_then(|at| Some((self.choose_as_basis(&rows[at].term, GLOBAL)?, at))),
            );
        }
        let needs: Vec<Vec<Unknown>> = free
            .iter()
            .map(|&at| self.solver.resolve(&rows[at].term).unknown.factors().collect())
            .collect();
        let picks = most_useful_first(&picks, &needs);
        for &(unknown, Suggestion { entity: at, .. }) in picks.iter().filter(|_| self.mode.lives) {
            self.name_basis(
                unknown,
                format!("[{}]", rows[at].entity.name),
                FactorKind::BaseQuantity,
                Exponent::ONE,
            );
        }
        picks.into_iter().map(|(_, suggestion)| suggestion).collect()
    }

    fn is_source_row(&self, row: &Row) -> bool {
        row.term.unknown.single().is_some_and(|unknown| self.doubts.is_source(unknown))
    }

    /// Adds to the suggestions what procedures read for themselves, and expresses every unit in
    /// them.
    pub(in crate::solve) fn base_quantities(
        &mut self,
        rows: &mut [Row],
        suggestions: &[Suggestion],
    ) -> Vec<usize> {
        let mut bases: Vec<usize> =
            suggestions.iter().map(|suggestion| suggestion.entity).collect();
        let mut open: Vec<usize> = (0..rows.len())
            .filter(|&at| rows[at].entity.standing == Standing::Unconstrained)
            .collect();
        open.sort_by_key(|&at| !self.is_source_row(&rows[at]));
        for at in open {
            if let Some(unknown) = self.choose_as_basis(&rows[at].term, GLOBAL) {
                self.name_basis(
                    unknown,
                    format!("[{}]", rows[at].entity.name),
                    FactorKind::BaseQuantity,
                    Exponent::ONE,
                );
                bases.push(at);
            }
        }
        for row in rows {
            row.entity.unit = self.text(&row.term);
        }
        bases
    }
}

/// Takes each time the pick that settles most, given those before it. `needs` has the picks that
/// each entity depends on.
fn most_useful_first(
    picks: &[(Unknown, usize)],
    needs: &[Vec<Unknown>],
) -> Vec<(Unknown, Suggestion)> {
    let mut users: FxHashMap<Unknown, Vec<usize>> = FxHashMap::default();
    let mut gains: FxHashMap<Unknown, usize> = FxHashMap::default();
    for (entity, needed) in needs.iter().enumerate() {
        for &pick in needed {
            users.entry(pick).or_default().push(entity);
            *gains.entry(pick).or_default() += usize::from(needed.len() == 1);
        }
    }
    let mut left: FxHashMap<Unknown, usize> = picks.iter().copied().collect();
    let mut missing: Vec<usize> = needs.iter().map(Vec::len).collect();
    let mut queue: BinaryHeap<_> =
        gains.iter().map(|(&pick, &gain)| (gain, users[&pick].len(), Reverse(pick))).collect();
    let mut ordered = Vec::new();
    while let Some((settles, _, Reverse(pick))) = queue.pop() {
        let Some(entity) = left.remove(&pick) else { continue };
        ordered.push((pick, Suggestion { entity, settles }));
        for &user in &users[&pick] {
            missing[user] -= 1;
            if let (1, Some(&last)) =
                (missing[user], needs[user].iter().find(|it| left.contains_key(it)))
            {
                let gain = gains.entry(last).and_modify(|gain| *gain += 1).or_default();
                queue.push((*gain, users[&last].len(), Reverse(last)));
            }
        }
    }
    ordered
}
