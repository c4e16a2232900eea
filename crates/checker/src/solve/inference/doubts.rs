//! Sums, comparisons and joins that hold only if a quantity from outside is dimensionless.

use std::rc::Rc;

use fpp_units_algebra::Unknown;
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::TextSpan;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::faults::{Faults, line_of};
use crate::program::NodeId;
use crate::solve::procedures::signatures::Instance;
use crate::solve::value::Value;
use crate::solve::{Checker, Reason};
use crate::symbols::{ScopeRef, Symbol};
use crate::units::{Term, spell_product};

/// Keeps the search for a source, and what a procedure passes to its callers, linear.
const MOST_CONSIDERED: usize = 256;

/// What may force a quantity to be dimensionless.
#[derive(Clone, Copy)]
pub(in crate::solve) enum Forcing {
    Operator,
    /// An argument that the procedure relates to another.
    Argument,
    /// A definition that joins another.
    Lives(NodeId),
}

/// Where a source gets its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::solve) enum Source {
    /// It is read or passed in.
    Outside,
    Literal,
}

struct Doubt {
    /// The two sides, with their units in the entities that are still free.
    sides: [(TextSpan, String); 2],
    place: Reason,
    source: Symbol,
    /// The assignment, if `place` is where lives meet.
    assignment: Option<TextSpan>,
    /// The quantity, and what it is at each call. One that ends up unitless clears the doubt.
    evidence: Vec<Term>,
}

#[derive(Default)]
pub(in crate::solve) struct Doubts {
    sources: FxHashMap<Unknown, (Symbol, Source)>,
    /// The sources that the body at hand has mentioned.
    touched: IndexSet<Unknown, FxBuildHasher>,
    all: Vec<Doubt>,
    /// The evidence that the bodies at hand have added, by doubt.
    recent: Vec<(usize, Term)>,
    of_procedure: FxHashMap<ScopeRef, Rc<[(usize, Term)]>>,
}

impl Doubts {
    pub(in crate::solve) fn start_body(&mut self) {
        self.touched.clear();
    }

    pub(in crate::solve) fn attach_to(&mut self, procedure: ScopeRef) {
        if !self.recent.is_empty() {
            self.of_procedure
                .insert(procedure, self.recent.iter().take(MOST_CONSIDERED / 8).cloned().collect());
        }
    }

    pub(in crate::solve) fn end_group(&mut self) {
        self.recent.clear();
    }

    pub(in crate::solve) fn is_read(&self, unknown: Unknown) -> bool {
        self.sources.get(&unknown).is_some_and(|(_, source)| *source == Source::Outside)
    }

    pub(in crate::solve) fn is_source(&self, unknown: Unknown) -> bool {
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
    pub(in crate::solve) fn add_source(
        &mut self,
        symbol: Symbol,
        unknown: Unknown,
        source: Source,
    ) {
        if self.mode.lives && !self.is_integer(symbol) {
            self.doubts.sources.insert(unknown, (symbol, source));
            self.doubts.touched.insert(unknown);
        }
    }

    pub(in crate::solve) fn note_source(&mut self, variable: &Value<'a>, source: Source) {
        if let (Some(symbol), Some(unknown)) = (variable.source, variable.term.unknown.single()) {
            self.add_source(symbol, unknown, source);
        }
    }

    pub(in crate::solve) fn touch(&mut self, variable: &Term) {
        if let Some(unknown) =
            variable.unknown.single().filter(|&it| self.mode.lives && self.doubts.is_source(it))
        {
            self.doubts.touched.insert(unknown);
        }
    }

    /// As [`Checker::unify`], but an equation that would force a source is noted and dropped.
    pub(in crate::solve) fn unify_unless_forced(
        &mut self,
        left: &Value<'a>,
        right: &Value<'a>,
        at: TextSpan,
        forcing: Option<Forcing>,
    ) -> bool {
        let Some(forcing) =
            forcing.filter(|_| self.mode.lives && !is_plain_scaling(&left.term, &right.term))
        else {
            return self.unify(&left.term, &right.term, at);
        };
        let written = left.term.over(&right.term);
        let residual = self.solver.resolve(&written);
        let forced = self
            .forced_source(&written, &residual)
            .filter(|&it| !self.is_excused(it, [left, right], forcing));
        let Some(unknown) = forced else { return self.assume(residual, &written, at) };
        let meeting = match forcing {
            Forcing::Operator | Forcing::Argument => None,
            Forcing::Lives(definition) => self.meeting_place(definition),
        };
        let (place, source) = (
            Reason { file: self.file, span: meeting.unwrap_or(at) },
            self.doubts.sources[&unknown].0,
        );
        let sides = [left, right].map(|side| (side.span, self.in_free_entities(&side.term)));
        self.doubts.recent.push((self.doubts.all.len(), unknown.into()));
        self.doubts.all.push(Doubt {
            sides,
            place,
            source,
            assignment: meeting.and(Some(at)),
            evidence: vec![unknown.into()],
        });
        true
    }

    /// Whether the statement itself shows that `source` is a pure number: it is a constant that
    /// meets one, or scales a variable that both sides have, as in `a + w*(b - a)`.
    fn is_excused(&mut self, source: Unknown, sides: [&Value<'a>; 2], forcing: Forcing) -> bool {
        let (symbol, origin) = self.doubts.sources[&source];
        if origin == Source::Literal
            && sides.iter().any(|side| self.solver.resolve(&side.term).is_one())
        {
            return true;
        }
        let [left, right] = sides.map(|side| {
            let within = self.values.iter().filter(|value| side.span.contains(value.span));
            within.filter_map(|value| value.source).collect::<FxHashSet<Symbol>>()
        });
        let is_factor = sides.iter().any(|side| side.term.unknown.exponent(source).is_some());
        matches!(forcing, Forcing::Operator)
            && is_factor
            && left.contains(&symbol) != right.contains(&symbol)
            && !left.is_disjoint(&right)
    }

    /// A unit as a product of the units of entities, such as `[side]**3`.
    fn in_free_entities(&mut self, term: &Term) -> String {
        let term = self.solver.resolve(term);
        let known = term
            .known
            .powers()
            .iter()
            .map(|(base, power)| (self.registry().spelling(*base).to_string(), power));
        let name =
            |unknown| self.owners.get(unknown).map_or("a literal".to_owned(), |&it| self.spelt(it));
        spell_product(
            term.unknown
                .powers()
                .iter()
                .map(|(unknown, power)| (format!("[{}]", name(unknown)), power))
                .chain(known),
        )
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
    pub(in crate::solve) fn inherit_doubts(&mut self, procedure: Symbol, instance: &Instance) {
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

    pub(in crate::solve) fn report_doubts(&mut self) {
        let mut reported = FxHashSet::default();
        for doubt in std::mem::take(&mut self.doubts.all) {
            self.file = doubt.place.file;
            let line = line_of(self.parsed(), doubt.place.span);
            if !doubt.evidence.iter().any(|term| self.solver.resolve(term).is_one())
                && reported.insert((doubt.source, line))
            {
                self.report(self.forced_dimensionless(doubt));
            }
        }
    }

    fn forced_dimensionless(
        &self,
        Doubt { sides, place, source, assignment, .. }: Doubt,
    ) -> Diagnostic {
        let (file, name) = (self.parsed(), self.spelt(source));
        let what =
            if assignment.is_some() { "the values that meet here agree" } else { "this holds" };
        let mut fault = file.warning(
            Code::ForcedDimensionless,
            place.span,
            format!("{what} only if {name} is dimensionless"),
        );
        let [(left, left_unit), (right, right_unit)] = sides;
        fault = match assignment {
            Some(_) => fault
                .label(file.at(right), right_unit)
                .label(file.at(place.span), format!("that meets {left_unit} here")),
            None if left == right => fault.label(
                file.at(right),
                format!("{right_unit}, where the procedure needs {left_unit}"),
            ),
            None => fault.label(file.at(left), left_unit).label(file.at(right), right_unit),
        };
        let declared = self.place_in(source, self.view[source].span);
        fault.note(format!("{name} is declared {declared}")).help(format!(
            "a factor may be missing on one side; if {name} is a pure number, put \
             `!= unit 1 :: {name}` beside its declaration"
        ))
    }
}
