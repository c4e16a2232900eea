//! Sums, comparisons and joins that hold only if a quantity that comes from outside is dimensionless.

use std::rc::Rc;

use fpp_units_algebra::Unknown;
use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::signatures::Instance;
use super::value::Value;
use super::{Checker, Reason};
use crate::faults::Faults;
use crate::program::NodeId;
use crate::symbols::{ScopeRef, Symbol};
use crate::units::Term;

/// Keeps the search for a source, and what a procedure passes to its callers, linear.
const MOST_CONSIDERED: usize = 256;

/// What may force a quantity to be dimensionless.
#[derive(Clone, Copy)]
pub(super) enum Forcing {
    Operator,
    /// A definition that joins another.
    Lives(NodeId),
}

struct Doubt {
    place: Reason,
    source: Symbol,
    /// The assignment, if `place` is where lives meet.
    assignment: Option<TextSpan>,
    /// The quantity, and what it is at each call. One that ends up unitless clears the doubt.
    evidence: Vec<Term>,
}

#[derive(Default)]
pub(super) struct Doubts {
    /// What is read, passed in or set to a literal.
    sources: FxHashMap<Unknown, Symbol>,
    /// The sources that the body at hand has mentioned.
    touched: IndexSet<Unknown, FxBuildHasher>,
    all: Vec<Doubt>,
    /// The evidence that the bodies at hand have added, by doubt.
    recent: Vec<(usize, Term)>,
    of_procedure: FxHashMap<ScopeRef, Rc<[(usize, Term)]>>,
}

impl Doubts {
    pub(super) fn start_body(&mut self) {
        self.touched.clear();
    }

    pub(super) fn attach_to(&mut self, procedure: ScopeRef) {
        if !self.recent.is_empty() {
            self.of_procedure
                .insert(procedure, self.recent.iter().take(MOST_CONSIDERED / 8).cloned().collect());
        }
    }

    pub(super) fn end_group(&mut self) {
        self.recent.clear();
    }

    pub(super) fn is_source(&self, unknown: Unknown) -> bool {
        self.sources.contains_key(&unknown)
    }
}

/// Whether one side is the other times factors of its own, as in `x + rate*x`.
fn is_plain_scaling(left: &Term, right: &Term) -> bool {
    let shared = || {
        left.unknown
            .powers()
            .iter()
            .filter_map(|(unknown, power)| Some((power, right.unknown.exponent(*unknown)?)))
    };
    let is_within = |a: &Term, b: &Term| {
        a.unknown.factors().all(|unknown| b.unknown.exponent(unknown).is_some())
    };
    let has_shared = shared().next().is_some() || !left.known.is_one() && left.known == right.known;
    has_shared
        && shared().all(|(ours, theirs)| ours == theirs)
        && (is_within(left, right) || is_within(right, left))
}

impl<'a> Checker<'a> {
    pub(super) fn add_source(&mut self, symbol: Symbol, unknown: Unknown) {
        if self.mode.lives && !self.is_integer(symbol) {
            self.doubts.sources.insert(unknown, symbol);
            self.doubts.touched.insert(unknown);
        }
    }

    pub(super) fn note_source(&mut self, variable: &Value<'a>) {
        if let (Some(symbol), Some(unknown)) = (variable.source, variable.term.unknown.single()) {
            self.add_source(symbol, unknown);
        }
    }

    pub(super) fn touch(&mut self, variable: &Term) {
        if let Some(unknown) =
            variable.unknown.single().filter(|&it| self.mode.lives && self.doubts.is_source(it))
        {
            self.doubts.touched.insert(unknown);
        }
    }

    /// As [`Checker::unify`], but an equation that would force a source is noted and dropped.
    pub(super) fn unify_unless_forced(
        &mut self,
        left: &Term,
        right: &Term,
        at: TextSpan,
        forcing: Option<Forcing>,
    ) -> bool {
        let Some(forcing) = forcing.filter(|_| self.mode.lives && !is_plain_scaling(left, right))
        else {
            return self.unify(left, right, at);
        };
        let written = left.over(right);
        let residual = self.solver.resolve(&written);
        let Some(unknown) = self.forced_source(&written, &residual) else {
            return self.assume(residual, &written, at);
        };
        let meeting = match forcing {
            Forcing::Operator => None,
            Forcing::Lives(definition) => self.meeting_place(definition),
        };
        let (place, source) = (
            Reason { file: self.file, span: meeting.unwrap_or(at) },
            self.doubts.sources[&unknown],
        );
        self.doubts.recent.push((self.doubts.all.len(), unknown.into()));
        self.doubts.all.push(Doubt {
            place,
            source,
            assignment: meeting.and(Some(at)),
            evidence: vec![unknown.into()],
        });
        true
    }

    /// A source that is dimensionless if `residual` is.
    fn forced_source(&mut self, written: &Term, residual: &Term) -> Option<Unknown> {
        if residual.is_known() {
            return None;
        }
        let Doubts { sources, touched, .. } = &self.doubts;
        let near = written
            .unknown
            .factors()
            .chain(residual.unknown.factors())
            .filter(|unknown| sources.contains_key(unknown));
        let mut candidates = near.chain(touched.iter().rev().take(MOST_CONSIDERED).copied());
        candidates.find(|&source| self.solver.resolve(&source.into()).is_power_of(residual))
    }

    /// What a caller passes may show that a quantity in doubt is dimensionless.
    pub(super) fn inherit_doubts(&mut self, procedure: Symbol, instance: &Instance) {
        let doubts = self
            .view
            .inner(procedure)
            .and_then(|scope| self.doubts.of_procedure.get(&scope))
            .cloned();
        for (doubt, term) in doubts.iter().flat_map(|doubts| doubts.iter()) {
            let general = self.solver.resolve(term);
            let particular = instance.term(&general);
            if particular != general {
                self.doubts.all[*doubt].evidence.push(particular.clone());
                self.doubts.recent.push((*doubt, particular));
            }
        }
    }

    pub(super) fn report_doubts(&mut self) {
        for doubt in std::mem::take(&mut self.doubts.all) {
            if doubt.evidence.iter().any(|term| self.solver.resolve(term).is_one()) {
                continue;
            }
            self.file = doubt.place.file;
            let (file, name) = (self.parsed(), self.view[doubt.source].name);
            let what = if doubt.assignment.is_some() {
                "the values that meet here agree"
            } else {
                "this holds"
            };
            let mut fault = file.warning(
                Code::ForcedDimensionless,
                doubt.place.span,
                format!("{what} only if {name} is dimensionless"),
            );
            if let Some(assignment) = doubt.assignment {
                fault = fault
                    .label(file.at(assignment), "one is assigned here")
                    .label(file.at(doubt.place.span), "and meets another here");
            }
            self.report(fault.help(format!("a factor may be missing on one side; if {name} is a pure number, say so: `!= unit 1 :: {name}`")));
        }
    }
}
