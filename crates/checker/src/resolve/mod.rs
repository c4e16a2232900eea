//! Works out what each statement refers to, with types, kinds and ranks, and reduces it to the
//! operations that bear on units.
//!
//! Every table is complete by now. A type, kind or rank that cannot be seen is unknown, never
//! guessed, and faults that have nothing to do with units are left to the compiler.

mod ambiguity;
mod arguments;
mod bindings;
mod callees;
mod calls;
mod conformance;
mod constructors;
mod constructs;
mod data;
mod designators;
mod directives;
mod erasures;
mod generics;
mod interfaces;
mod intrinsic_calls;
mod operators;
mod references;
mod specification;
mod statements;
mod transfers;
mod twins;
mod typed;
mod unit_functions;

use std::rc::Rc;

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::{Ident, Label, ScopingUnit, StmtId, Tree};
use fpp_units_parser::{Name, Parsed, TextSpan};
use rustc_hash::FxHashMap;

pub(crate) use interfaces::resolving_unit;
pub(crate) use typed::type_of;

use self::constructs::Enclosing;
use self::typed::{Sense, Typed};
use crate::constants::Evaluator;
use crate::declare::Declared;
use crate::facts::{Context, Lowering};
use crate::faults::Faults;
use crate::options::Mode;
use crate::program::{Body, Node, NodeId, Op, Place};
use crate::symbols::{
    EntityKind, FileIndex, Meaning, ScopeId, ScopeKind, ScopeRef, Symbol, Table, View,
};
use crate::units::Catalog;

/// The subprograms among the inputs that are defined apart from where they are declared.
#[derive(Default)]
pub(crate) struct Externals {
    /// In the order of the inputs.
    pub by_name: FxHashMap<Name, Vec<Symbol>>,
    /// The separate module subprograms, by their interfaces.
    pub separate: FxHashMap<Symbol, Symbol>,
    /// Under inference, the bindings that override each binding, directly or not.
    pub overriding: FxHashMap<Symbol, Vec<Symbol>>,
}

/// What every file of a run is resolved against.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a> {
    pub view: View<'a>,
    pub mode: &'a Mode,
    pub externals: &'a Externals,
}

/// What holds for all of one file.
#[derive(Clone, Copy)]
pub(crate) struct FileTraits {
    pub index: FileIndex,
    /// It has unit syntax or uses a module that has, so that the intrinsics of the TS exist.
    pub has_ts_intrinsics: bool,
    /// What cannot be checked in it is worth a note.
    pub notes_gaps: bool,
}

/// What the checking of one file has found so far.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub not_checked: Vec<Diagnostic>,
    pub lowering: Lowering,
}

impl Findings {
    /// Adds what the solver found.
    pub(crate) fn absorb(&mut self, mut more: Findings) {
        self.diagnostics.append(&mut more.diagnostics);
        self.not_checked.append(&mut more.not_checked);
        self.lowering.unit_functions.append(&mut more.lowering.unit_functions);
        self.lowering.generic_references.append(&mut more.lowering.generic_references);
        self.lowering.transfers.append(&mut more.lowering.transfers);
    }
}

/// The references of each kind so far. A change tells what an expression holds.
#[derive(Clone, Copy, Default)]
struct Counts {
    procedures: u32,
    impure_procedures: u32,
    vector_subscripts: u32,
}

struct Resolver<'a> {
    view: View<'a>,
    mode: &'a Mode,
    externals: &'a Externals,
    traits: FileTraits,
    file: &'a Parsed,
    tree: &'a Tree,
    table: &'a Table,
    declared: &'a Declared,
    out: &'a mut Findings,
    bodies: &'a mut Vec<Body>,

    body: Body,
    unit: &'a ScopingUnit,
    scope: ScopeId,
    statement: StmtId,
    context: Context,
    enclosing: Vec<Enclosing>,
    next_place: Place,
    counts: Counts,
    associates: FxHashMap<Symbol, Typed>,
    formats: Option<FxHashMap<Label, StmtId>>,
    catalog: Option<Catalog>,
    meanings: FxHashMap<(ScopeId, Name), Meaning>,
    derived_types: FxHashMap<Symbol, Option<Symbol>>,
    /// Whether one type is, or extends, another.
    extensions: FxHashMap<(Symbol, Symbol), bool>,
    specifics: FxHashMap<Symbol, Rc<[generics::Specific]>>,
}

/// Resolves one program unit, and adds a body for it and for each of its subprograms.
pub(crate) fn resolve(
    around: Surroundings<'_>,
    traits: FileTraits,
    (file, unit, declared): (&Parsed, &ScopingUnit, &Declared),
    out: &mut Findings,
    bodies: &mut Vec<Body>,
) {
    let table = around.view.table(declared.table);
    let mut resolver = Resolver {
        view: around.view,
        mode: around.mode,
        externals: around.externals,
        traits,
        file,
        tree: &file.tree,
        table,
        declared,
        out,
        bodies,
        body: empty_body(traits.index, table.id.scope(ScopeId::ROOT)),
        unit,
        scope: ScopeId::ROOT,
        statement: StmtId(0),
        context: Context::Executable,
        enclosing: Vec::new(),
        next_place: Place::FIRST_UNLABELLED,
        counts: Counts::default(),
        associates: FxHashMap::default(),
        formats: None,
        catalog: None,
        meanings: FxHashMap::default(),
        extensions: FxHashMap::default(),
        specifics: FxHashMap::default(),
        derived_types: FxHashMap::default(),
    };
    resolver.scoping_unit(unit);
}

fn empty_body(file: FileIndex, scope: ScopeRef) -> Body {
    Body { file, scope, nodes: Vec::new(), unit_functions: Vec::new(), callees: Vec::new() }
}

impl<'a> Resolver<'a> {
    fn scope_opened_by(&self, statement: Option<StmtId>) -> Option<ScopeId> {
        self.declared.scopes.get(&statement?).copied()
    }

    fn scoping_unit(&mut self, unit: &'a ScopingUnit) {
        let scope = self.scope_opened_by(unit.heading).unwrap_or(self.scope);
        (self.unit, self.formats) = (unit, None);
        let position = self.in_own_body(scope, |this| {
            if let Some(heading) = unit.heading {
                this.statement(heading);
            }
            this.nodes(&unit.body);
            if let Some(end) = unit.end {
                this.statement(end);
            }
        });
        let is_procedure = self.table[scope].kind == ScopeKind::Procedure;
        for subprogram in &unit.subprograms {
            // An internal procedure may constrain its host's variables even if nothing calls it.
            if let Some(inner) = self.scope_opened_by(subprogram.heading).filter(|_| is_procedure) {
                self.bodies[position].callees.push(self.table.id.scope(inner));
            }
            self.scoping_unit(subprogram);
        }
    }

    /// Collects what `fill` resolves in a body for `scope`, and gives that body's position.
    fn in_own_body(&mut self, scope: ScopeId, fill: impl FnOnce(&mut Self)) -> usize {
        let outer = std::mem::replace(
            &mut self.body,
            empty_body(self.traits.index, self.table.id.scope(scope)),
        );
        self.in_scope(scope, fill);
        let mut body = std::mem::replace(&mut self.body, outer);
        body.nodes.shrink_to_fit();
        self.bodies.push(body);
        self.bodies.len() - 1
    }

    fn in_scope<T>(&mut self, scope: ScopeId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = work(self);
        self.scope = outer;
        result
    }

    fn at(&self) -> ScopeRef {
        self.table.id.scope(self.scope)
    }

    fn evaluator(&self) -> Evaluator<'a> {
        Evaluator::new(self.view, self.mode, self.tree, self.at())
    }

    fn lookup(&mut self, name: Name) -> Meaning {
        // Within a type its parameters can be named, but not its components.
        if let Some(id) = self.table.local(self.scope, name)
            && self.table[id].is_data()
            && (self.table[self.scope].kind != ScopeKind::Type
                || self.table[id].kind != EntityKind::Variable)
        {
            return Meaning { entity: Some(self.table.id.symbol(id)), ..Meaning::default() };
        }
        let (view, at) = (self.view, self.at());
        self.meanings.entry((self.scope, name)).or_insert_with(|| view.lookup(at, name)).clone()
    }

    fn push(&mut self, op: Op, span: TextSpan) -> NodeId {
        self.body.nodes.push(Node { op, span });
        NodeId(self.body.nodes.len() as u32 - 1)
    }

    fn sense(&mut self, op: Op, span: TextSpan) -> Sense {
        Sense::Node(self.push(op, span))
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.out.diagnostics.push(diagnostic);
    }

    /// Reports an error, and gives a value that draws no more.
    fn fail(&mut self, code: Code, span: TextSpan, message: impl Into<String>) -> Typed {
        self.report(self.file.error(code, span, message));
        Typed::faulty(span)
    }

    /// What to do about an unknown name that may be meant as a unit.
    fn advice(&mut self, ident: Ident) -> Option<String> {
        let (view, at) = (self.view, self.at());
        let catalog = self.catalog.get_or_insert_with(|| Catalog::of(view, &[self.table]));
        catalog.advice(view, at, &self.file.spelling(ident))
    }

    fn note_gap(&mut self, span: TextSpan, message: impl FnOnce() -> String) {
        if self.traits.notes_gaps {
            self.out.not_checked.push(self.file.not_checked(span, message()));
        }
    }
}
