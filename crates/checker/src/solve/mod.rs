//! Gives every operation its unit, and reports where units disagree.
//!
//! Checking and inference are one algorithm. Without inference an entity that has no unit is
//! unitless, and the only unknowns are those of one literal or one reference.

mod deferred;
mod inference;
mod io;
mod limits;
mod messages;
mod operations;
mod procedures;
mod report;
mod storage;
mod unit_functions;
mod value;

use std::collections::BTreeMap;
use std::rc::Rc;

use fpp_units_algebra::{Conversion, Level, Preference, Solver, Unknown};
use fpp_units_diagnostics::Diagnostic;
use fpp_units_parser::{Parsed, TextSpan};
use rustc_hash::{FxHashMap, FxHashSet};

use self::deferred::Deferred;
use self::inference::{doubts, echoes, integers, lives, order, references, stored};
use self::io::input_names;
use self::procedures::signatures::Scheme;
pub(crate) use self::procedures::signatures::Signature;
use self::value::Value;
use crate::Purpose;
use crate::declare::Declared;
use crate::facts::Report;
use crate::options::Mode;
use crate::program::{Body, Node, NodeId, Op};
use crate::resolve::Findings;
use crate::summary::Inferred;
use crate::symbols::{
    EntityKind, FileIndex, Flags, OrderedMap, Origin, ScopeId, ScopeKind, ScopeRef, Symbol,
    TableId, Units, View,
};
use crate::units::{Base, Registry, Term, Unit, has_abstract};

/// What a report chooses to express other units in.
const CHOSEN: Level = Level(0);
/// What has one unit for the whole program.
const GLOBAL: Level = Level(1);
/// That of an outermost procedure, and the least for what one reference binds.
const LOCAL: Level = Level(2);

/// The place of an equation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Reason {
    file: FileIndex,
    span: TextSpan,
}

/// What a solver works on.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub view: View<'a>,
    pub mode: &'a Mode,
    pub files: &'a [Parsed],
    /// The program units of each file.
    pub declared: &'a [Vec<Declared>],
    /// Some unit is named somewhere in the run. Without one, nothing can disagree.
    pub has_units: bool,
}

#[derive(Default)]
pub(crate) struct Solved {
    pub findings: BTreeMap<FileIndex, Findings>,
    pub inferred: FxHashMap<TableId, Inferred>,
    pub report: Option<Report>,
}

struct Checker<'a> {
    input: Input<'a>,
    view: View<'a>,
    mode: &'a Mode,
    solver: Solver<Base, Reason>,
    out: Solved,

    /// The unknown of each entity that has no unit, in the order of first use.
    unknowns: OrderedMap<Symbol, Unknown>,
    /// The entity of each unknown, where messages may need it.
    owners: FxHashMap<Unknown, Symbol>,
    schemes: FxHashMap<Symbol, Rc<Scheme>>,
    variable_signatures: FxHashMap<Symbol, Signature>,
    /// The procedures whose bodies are yet to be finished, and so cannot be generalised.
    unsolved: FxHashSet<ScopeRef>,
    associates: FxHashMap<Symbol, Value<'a>>,
    deferred: Deferred<'a>,
    conversions: FxHashMap<(Unit, Unit), Option<Conversion>>,
    integers: integers::Integers,
    references: references::References,
    doubts: doubts::Doubts,
    names: input_names::Names,
    /// How many components the I/O statement at hand has been found to have.
    io_parts: usize,
    slots: stored::Slots,
    notes: report::Notes,

    file: FileIndex,
    level: Level,
    body: Option<&'a Body>,
    lives: lives::Lives,
    disputed: echoes::Disputed,
    /// Those of the nodes of the statement at hand, from `first_node` on.
    values: Vec<Value<'a>>,
    first_node: usize,
    /// The end of a fallback that turned out not to be meant.
    skipped_until: Option<NodeId>,
}

/// Checks the bodies of one file, in a run without inference.
pub(crate) fn check_file(input: Input<'_>, file: FileIndex, bodies: &[Body]) -> Solved {
    let mut checker = Checker::new(input);
    for body in bodies {
        checker.solve_group(&[body]);
    }
    checker.finish_file(file, bodies);
    checker.out
}

/// Compares the COMMON blocks of all files, in a run without inference.
pub(crate) fn check_storage(input: Input<'_>) -> Solved {
    let mut checker = Checker::new(input);
    checker.share_common_blocks();
    checker.out
}

/// Solves a whole program, callees first. `files` has the bodies of each file, in dependency order.
pub(crate) fn infer(input: Input<'_>, files: &[(FileIndex, &[Body])]) -> Solved {
    let mut checker = Checker::new(input);
    checker.import_summaries();
    checker.share_common_blocks();
    let bodies: Vec<&Body> = files.iter().flat_map(|(_, bodies)| *bodies).collect();
    checker.unsolved = bodies.iter().map(|body| order::defined_scope(input.view, body)).collect();
    checker.lives.note_shared(input, &bodies);
    let mut waiting: FxHashMap<FileIndex, (usize, &[Body])> =
        files.iter().map(|&(file, bodies)| (file, (bodies.len(), bodies))).collect();
    for group in order::callees_first(input.view, &bodies) {
        checker.solve_group(&group);
        for body in group {
            if let Some((left, bodies)) = waiting.get_mut(&body.file) {
                *left -= 1;
                if *left == 0 {
                    checker.finish_file(body.file, bodies);
                }
            }
        }
    }
    let defaulted = checker.default_integers();
    checker.warn_of_integer_units();
    checker.report_doubts();
    if input.view.world.options.purpose == Purpose::Report {
        checker.out.report = Some(checker.make_report(&defaulted));
    }
    checker.out
}

impl<'a> Checker<'a> {
    fn new(input: Input<'a>) -> Self {
        Checker {
            input,
            view: input.view,
            mode: input.mode,
            solver: Solver::default(),
            out: Solved::default(),
            unknowns: OrderedMap::default(),
            owners: FxHashMap::default(),
            schemes: FxHashMap::default(),
            variable_signatures: FxHashMap::default(),
            unsolved: FxHashSet::default(),
            associates: FxHashMap::default(),
            deferred: Deferred::default(),
            conversions: FxHashMap::default(),
            integers: integers::Integers::default(),
            references: references::References::default(),
            doubts: doubts::Doubts::default(),
            names: input_names::Names::default(),
            io_parts: 0,
            slots: stored::Slots::default(),
            notes: report::Notes::default(),
            file: FileIndex(0),
            level: LOCAL,
            body: None,
            lives: lives::Lives::default(),
            disputed: echoes::Disputed::default(),
            values: Vec::new(),
            first_node: 0,
            skipped_until: None,
        }
    }

    /// Solves bodies that call each other, and generalises their procedures.
    fn solve_group(&mut self, group: &[&'a Body]) {
        for body in group {
            self.solve_body(body);
        }
        self.hold_back_deferred();
        if self.mode.infer {
            for body in group {
                self.default_local_integers(body);
                let scope = order::defined_scope(self.view, body);
                self.unsolved.remove(&scope);
                self.doubts.attach_to(scope);
            }
            self.doubts.end_group();
        }
    }

    fn solve_body(&mut self, body: &'a Body) {
        (self.file, self.body, self.level) =
            (body.file, Some(body), self.level_of_scope(body.scope).max(LOCAL));
        (self.first_node, self.values) = (0, Vec::new());
        self.find_lives(body);
        for (index, node) in body.nodes.iter().enumerate() {
            if matches!(node.op, Op::Statement) {
                self.values.clear();
                self.first_node = index + 1;
            } else {
                let value = self.evaluate(body, NodeId(index as u32), node);
                self.values.push(value);
            }
        }
        self.disputed.clear();
    }

    /// The nodes of the statement at hand that have a value by now.
    fn statement_so_far(&self) -> &'a [Node] {
        let nodes = self.first_node..self.first_node + self.values.len();
        self.body.and_then(|body| body.nodes.get(nodes)).unwrap_or_default()
    }

    fn finish_file(&mut self, file: FileIndex, bodies: &[Body]) {
        self.file = file;
        self.settle_deferred(bodies);
        if self.mode.infer && self.view.world.options.purpose == Purpose::Lower {
            self.export_summaries(file);
        }
    }

    fn parsed(&self) -> &'a Parsed {
        &self.input.files[self.file.0]
    }

    fn registry(&self) -> &'a Registry {
        &self.view.world.registry
    }

    fn findings(&mut self) -> &mut Findings {
        self.out.findings.entry(self.file).or_default()
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.findings().diagnostics.push(diagnostic);
    }

    fn value(&self, node: NodeId) -> Value<'a> {
        self.values[node.0 as usize - self.first_node].clone()
    }

    fn level_of_scope(&self, at: ScopeRef) -> Level {
        let table = self.view.table(at.table);
        let is_procedure = |&scope: &ScopeId| {
            matches!(table[scope].kind, ScopeKind::Procedure | ScopeKind::InterfaceBody)
        };
        Level(
            GLOBAL.0.saturating_add(table.ancestors(at.scope).filter(is_procedure).count() as u16),
        )
    }

    fn level_of(&self, symbol: Symbol) -> Level {
        let (entity, home) = (self.view.entity(symbol), self.view.home(symbol));
        let lasts = entity.is(Flags::LASTING) || matches!(entity.kind, EntityKind::Constant(_));
        if lasts || self.view.scope(home).kind == ScopeKind::Type {
            GLOBAL
        } else {
            self.level_of_scope(home)
        }
    }

    /// Whether an entity that declares no unit has an unknown one, rather than none.
    fn is_inferred(&self, symbol: Symbol) -> bool {
        let table = self.view.table(symbol.table);
        self.mode.infer
            && match table.origin {
                Origin::Input(_) => true,
                Origin::Summary => {
                    table.header.inferred.is_some() || table.header.units == Units::None
                }
                Origin::BuiltIn => false,
            }
    }

    /// The unit of a numeric entity.
    fn term_of(&mut self, symbol: Symbol) -> Term {
        if let Some(unit) = &self.view[symbol].unit {
            return unit.product.clone().into();
        }
        if !self.is_inferred(symbol) {
            return Term::ONE;
        }
        if let Some(&unknown) = self.unknowns.get(&symbol) {
            return unknown.into();
        }
        let unknown = self.stored_unknown(symbol).unwrap_or_else(|| self.fresh_for(symbol));
        self.unknowns.insert(symbol, unknown);
        self.note_unknown(symbol, unknown);
        unknown.into()
    }

    fn fresh_for(&mut self, symbol: Symbol) -> Unknown {
        let stays_free = self.view[symbol].is(Flags::DUMMY) || self.is_integer(symbol);
        let preference = if stays_free { Preference::StayFree } else { Preference::Neutral };
        self.solver.fresh(self.level_of(symbol), preference)
    }

    /// Makes two units equal, and tells whether they can be.
    fn unify(&mut self, left: &Term, right: &Term, span: TextSpan) -> bool {
        if left == right || left.is_known() && right.is_known() {
            return left == right;
        }
        let written = left.over(right);
        let residual = self.solver.resolve(&written);
        self.assume(residual, &written, span)
    }

    fn assume(&mut self, residual: Term, written: &Term, span: TextSpan) -> bool {
        if self.has_too_many_factors(&residual, span) {
            return true;
        }
        // What holds for the whole program cannot be in a unit that each call binds afresh.
        let escapes = has_abstract(&residual.known)
            && self.solver.pivot(&residual).and_then(|pivot| self.solver.level(pivot))
                <= Some(GLOBAL);
        let cause = (self.input.has_units || self.mode.lives)
            .then_some((Reason { file: self.file, span }, written));
        !escapes && self.solver.assume(residual, cause)
    }

    /// The known part of a unit, as far as it has been solved.
    fn known(&mut self, term: &Term) -> Unit {
        self.solver.resolve(term).known
    }

    fn conversion(&mut self, from: &Unit, to: &Unit) -> Option<Conversion> {
        let registry = self.registry();
        let convert = || registry.same_family(from, to).then(|| registry.conversion(from, to))?;
        self.conversions.entry((from.clone(), to.clone())).or_insert_with(convert).clone()
    }
}
