//! Incremental elimination over the exponents of unknown units.
//!
//! Each equation binds one unknown. Bindings are resolved when they are read, and shortened on the
//! way, as in union-find.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::{Exponent, Product};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Unknown(u32);

/// How deeply the owner of an unknown is nested. What stays free at a level can be generalised.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(pub u16);

/// Which unknown of one level an equation binds: the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Preference {
    StayFree,
    Neutral,
    BeBound,
}

/// A unit: a product of known units `B` and of unknowns.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term<B> {
    pub known: Product<B>,
    pub unknown: Product<Unknown>,
}

impl<B> Default for Term<B> {
    fn default() -> Self {
        Term::ONE
    }
}

impl<B> From<Product<B>> for Term<B> {
    fn from(known: Product<B>) -> Self {
        Term { known, unknown: Product::ONE }
    }
}

impl<B> From<Unknown> for Term<B> {
    fn from(unknown: Unknown) -> Self {
        Term { known: Product::ONE, unknown: Product::of(unknown) }
    }
}

impl<B> Term<B> {
    pub const ONE: Term<B> = Term { known: Product::ONE, unknown: Product::ONE };

    pub fn is_one(&self) -> bool {
        self.known.is_one() && self.unknown.is_one()
    }

    pub fn is_known(&self) -> bool {
        self.unknown.is_one()
    }

    /// The size of its largest exponent.
    pub fn bits(&self) -> u64 {
        let known = self.known.powers().iter().map(|(_, exponent)| exponent.bits());
        let unknown = self.unknown.powers().iter().map(|(_, exponent)| exponent.bits());
        known.chain(unknown).max().unwrap_or(0)
    }
}

impl<B: Ord + Copy> Term<B> {
    /// Multiplies by `other` to the `power`.
    pub fn multiply(&mut self, other: &Term<B>, power: &Exponent) {
        self.known.multiply(&other.known, power);
        self.unknown.multiply(&other.unknown, power);
    }

    #[must_use]
    pub fn pow(&self, power: &Exponent) -> Term<B> {
        Term { known: self.known.pow(power), unknown: self.unknown.pow(power) }
    }

    #[must_use]
    pub fn over(&self, divisor: &Term<B>) -> Term<B> {
        Term {
            known: self.known.over(&divisor.known),
            unknown: self.unknown.over(&divisor.unknown),
        }
    }

    /// Whether this is a power of `other`, which holds an unknown.
    pub fn is_power_of(&self, other: &Term<B>) -> bool {
        let Some((first, theirs)) = other.unknown.powers().first() else { return false };
        let ratio = self.unknown.exponent(*first).zip(theirs.reciprocal());
        ratio.is_some_and(|(ours, inverse)| *self == other.pow(&(ours * &inverse)))
    }
}

#[derive(Debug)]
enum State<B> {
    Free(Level, Preference),
    One,
    Same(Unknown),
    Bound(Box<Term<B>>),
}

/// The equation that bound an unknown, with the unknowns that it had as written.
#[derive(Debug)]
struct Cause<R> {
    reason: R,
    written: SmallVec<[Unknown; 4]>,
}

/// Equations between units over known units `B`, each given for a reason `R`.
#[derive(Debug)]
pub struct Solver<B, R> {
    states: Vec<State<B>>,
    causes: Vec<Option<Box<Cause<R>>>>,
}

impl<B, R> Default for Solver<B, R> {
    fn default() -> Self {
        Solver { states: Vec::new(), causes: Vec::new() }
    }
}

impl<B: Ord + Copy, R: Copy + PartialEq> Solver<B, R> {
    pub fn fresh(&mut self, level: Level, preference: Preference) -> Unknown {
        self.states.push(State::Free(level, preference));
        self.causes.push(None);
        Unknown(self.states.len() as u32 - 1)
    }

    fn state(&self, unknown: Unknown) -> &State<B> {
        &self.states[unknown.0 as usize]
    }

    /// `None` once it is bound.
    pub fn level(&self, unknown: Unknown) -> Option<Level> {
        match self.state(unknown) {
            State::Free(level, _) => Some(*level),
            _ => None,
        }
    }

    /// Moves a free unknown out to `level`, so that it is not generalised at a deeper one.
    pub fn lower(&mut self, unknown: Unknown, level: Level) {
        if let State::Free(own, _) = &mut self.states[unknown.0 as usize] {
            *own = level.min(*own);
        }
    }

    /// `term` in known units and free unknowns.
    pub fn resolve(&mut self, term: &Term<B>) -> Term<B> {
        for unknown in term.unknown.factors() {
            self.shorten(unknown);
        }
        self.substitute(term)
    }

    fn substitute(&self, term: &Term<B>) -> Term<B> {
        let mut result = Term::from(term.known.clone());
        for (unknown, exponent) in term.unknown.powers() {
            match self.state(*unknown) {
                State::Free(..) => result.unknown.multiply_factor(*unknown, exponent.clone()),
                State::One => {}
                State::Same(other) => result.unknown.multiply_factor(*other, exponent.clone()),
                State::Bound(bound) => result.multiply(bound, exponent),
            }
        }
        result
    }

    /// The bound unknowns in the binding of `unknown`.
    fn stale_parts(&self, unknown: Unknown) -> impl Iterator<Item = Unknown> + '_ {
        let (same, bound) = match self.state(unknown) {
            State::Same(other) => (Some(*other), None),
            State::Bound(term) => (None, Some(term.unknown.factors())),
            State::Free(..) | State::One => (None, None),
        };
        let parts = same.into_iter().chain(bound.into_iter().flatten());
        parts.filter(|&part| self.level(part).is_none())
    }

    fn is_stale(&self, unknown: Unknown) -> bool {
        self.stale_parts(unknown).next().is_some()
    }

    /// Rewrites the binding of `root` in free unknowns. Chains may be as long as the program, so
    /// this does not recurse.
    fn shorten(&mut self, root: Unknown) {
        if !self.is_stale(root) {
            return;
        }
        let mut stack: SmallVec<[Unknown; 16]> = SmallVec::from_elem(root, 1);
        while let Some(&unknown) = stack.last() {
            let waiting = stack.len();
            stack.extend(self.stale_parts(unknown).filter(|&part| self.is_stale(part)));
            if stack.len() > waiting {
                continue;
            }
            stack.pop();
            let shortened = match self.state(unknown) {
                State::Same(other) => self.substitute(&Term::from(*other)),
                State::Bound(term) => self.substitute(term),
                State::Free(..) | State::One => continue,
            };
            self.set(unknown, shortened);
        }
    }

    fn set(&mut self, unknown: Unknown, term: Term<B>) {
        self.states[unknown.0 as usize] = match term.unknown.single() {
            Some(other) if term.known.is_one() => State::Same(other),
            _ if term.is_one() => State::One,
            _ => State::Bound(Box::new(term)),
        };
    }

    /// The unknown that [`Solver::assume`] would bind to make the resolved `residual` one.
    pub fn pivot(&self, residual: &Term<B>) -> Option<Unknown> {
        let rank = |(unknown, exponent): &(Unknown, Exponent)| {
            let State::Free(level, preference) = self.state(*unknown) else { return None };
            let keeps_whole = *exponent == Exponent::ONE || *exponent == Exponent::MINUS_ONE;
            Some((*level, *preference, keeps_whole, *unknown))
        };
        residual.unknown.powers().iter().filter_map(rank).max().map(|(.., unknown)| unknown)
    }

    /// Makes the resolved `residual` one, and tells whether that was possible. `cause` is a reason
    /// and the equation as it was written, for [`Solver::explain`].
    pub fn assume(&mut self, mut residual: Term<B>, cause: Option<(R, &Term<B>)>) -> bool {
        let Some(pivot) = self.pivot(&residual) else { return residual.is_one() };
        let exponent = residual.unknown.remove(pivot).and_then(|exponent| exponent.reciprocal());
        let Some(exponent) = exponent else { return false };
        self.set(pivot, residual.pow(&-&exponent));
        self.causes[pivot.0 as usize] = cause.map(|(reason, written)| {
            Box::new(Cause { reason, written: written.unknown.factors().collect() })
        });
        true
    }

    /// The reasons that gave `term` its unit, nearest first, each with the unknown that it bound.
    pub fn explain(&self, term: &Term<B>, at_most: usize) -> Vec<(Unknown, R)> {
        let mut reasons: Vec<(Unknown, R)> = Vec::new();
        let mut seen: Vec<Unknown> = term.unknown.factors().take(at_most * 4).collect();
        let mut queue: VecDeque<Unknown> = seen.iter().copied().collect();
        while let Some(unknown) = queue.pop_front().filter(|_| reasons.len() < at_most) {
            let Some(cause) = &self.causes[unknown.0 as usize] else { continue };
            if reasons.iter().all(|(_, reason)| *reason != cause.reason) {
                reasons.push((unknown, cause.reason));
            }
            for &part in cause.written.iter().take(at_most * 4) {
                if !seen.contains(&part) {
                    seen.push(part);
                    queue.push_back(part);
                }
            }
        }
        reasons
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Lines = Solver<char, u32>;

    fn fresh(solver: &mut Lines, level: u16) -> Term<char> {
        solver.fresh(Level(level), Preference::Neutral).into()
    }

    fn equate(solver: &mut Lines, left: &Term<char>, right: &Term<char>, line: u32) -> bool {
        let written = left.over(right);
        let residual = solver.resolve(&written);
        solver.assume(residual, Some((line, &written)))
    }

    #[test]
    fn solves_finds_conflicts_and_explains() {
        let mut solver = Lines::default();
        let (side, area) = (fresh(&mut solver, 1), fresh(&mut solver, 1));
        let meter = Term::from(Product::of('m'));
        assert!(equate(&mut solver, &area, &side.pow(&2.into()), 1));
        assert!(equate(&mut solver, &area, &meter, 2));
        assert_eq!(solver.resolve(&side), meter.pow(&Exponent::HALF));
        assert!(!equate(&mut solver, &side, &meter, 3));
        assert!(solver.explain(&side, 4).iter().map(|(_, line)| *line).eq([2, 1]));
    }

    #[test]
    fn an_outer_unknown_is_never_bound_to_an_inner_one() {
        let mut solver = Lines::default();
        let (inner, outer) = (fresh(&mut solver, 2), fresh(&mut solver, 1));
        equate(&mut solver, &inner.pow(&2.into()), &outer, 1);
        assert_eq!(solver.resolve(&outer), outer);
        assert_eq!(solver.resolve(&inner), outer.pow(&Exponent::HALF));
    }

    #[test]
    fn a_long_chain_needs_no_stack() {
        let mut solver = Lines::default();
        let chain: Vec<_> = (0..200_000).map(|_| fresh(&mut solver, 1)).collect();
        for pair in chain.windows(2).rev() {
            equate(&mut solver, &pair[0], &pair[1], 0);
        }
        assert_eq!(solver.resolve(&chain[199_999]), chain[0]);
    }
}
