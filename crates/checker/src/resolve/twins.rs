//! SEQUENCE and BIND(C) types that are defined twice. Fortran takes the two for one type, so a value
//! crosses unchanged, and their components must have the same units.

use fpp_units_parser::TextSpan;

use super::Resolver;
use crate::program::{Op, Ty};
use crate::symbols::{Flags, Symbol, View};

/// The components of two types side by side, if these are two definitions of one type.
fn twin_components(view: View<'_>, one: Symbol, other: Symbol) -> Option<Vec<(Symbol, Symbol)>> {
    let are_namesakes = |a: Symbol, b: Symbol| view[a].name == view[b].name;
    let is_repeatable = view[one].is(Flags::REPEATABLE) || view[other].is(Flags::REPEATABLE);
    if one == other || !is_repeatable || !are_namesakes(one, other) {
        return None;
    }
    let (ours, theirs) = (view.components(one), view.components(other));
    let is_alike =
        ours.len() == theirs.len() && ours.iter().zip(&theirs).all(|(&a, &b)| are_namesakes(a, b));
    is_alike.then(|| ours.into_iter().zip(theirs).collect())
}

impl Resolver<'_> {
    /// Checks a value of type `found` that stands for one of type `expected`.
    pub(super) fn compare_twins(&mut self, expected: Ty, found: Ty, span: TextSpan) {
        let (Ty::Derived(expected), Ty::Derived(found)) = (expected, found) else { return };
        if expected == found {
            return;
        }
        let view = self.view;
        // A pointer component may lead back to a pair that is listed already.
        let (mut types, mut done) = (vec![(expected, found)], 0);
        while let Some(&(expected, found)) = types.get(done) {
            done += 1;
            for (expected, found) in twin_components(view, expected, found).unwrap_or_default() {
                let nested = view.derived_type(expected).zip(view.derived_type(found));
                types.extend(nested.filter(|pair| !types.contains(pair)));
                if self.may_differ_in_unit([expected, found]) {
                    self.push(Op::Twins { expected, found }, span);
                }
            }
        }
    }

    fn may_differ_in_unit(&self, components: [Symbol; 2]) -> bool {
        let entities = components.map(|it| self.view.entity(it));
        entities.iter().all(|it| it.number_type().is_some() && !it.is(Flags::FAULTY))
            && (self.mode.infer || entities.iter().any(|it| it.unit.is_some()))
    }

    /// Checks the types of the dummies and results of two procedures that stand for each other.
    pub(super) fn compare_twins_in(&mut self, expected: Symbol, found: Symbol, span: TextSpan) {
        let view = self.view;
        for (expected, found) in view.characteristics(expected).zip(view.characteristics(found)) {
            let (expected, found) = (self.type_of(expected), self.type_of(found));
            self.compare_twins(expected, found, span);
        }
    }

    /// Checks what is passed to, or becomes the target of, the variable or procedure `receiver`.
    pub(super) fn compare_received(&mut self, receiver: Symbol, found: Ty, span: TextSpan) {
        match found {
            Ty::Derived(_) => {
                let expected = self.type_of(receiver);
                self.compare_twins(expected, found, span);
            }
            Ty::Procedure(found) => {
                let headings = self.view.interface(receiver).zip(found.heading(self.view));
                if let Some((expected, found)) = headings {
                    self.compare_twins_in(expected, found, span);
                }
            }
            _ => {}
        }
    }
}
