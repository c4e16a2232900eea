//! Builds the table of one program unit from its declarations.
//!
//! Declarations are read once, in order, so a unit or a constant is known only below its own.

mod abstracts;
mod aliases;
mod annotations;
mod clashes;
mod definitions;
mod derivations;
mod direction;
mod entities;
mod execution;
mod implicit;
mod linear;
mod placement;
mod procedures;
mod types;
mod unit_attributes;
mod unit_expressions;
mod uses;

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::{
    Attribute, ExprId, Ident, Node, ScopingUnit, StatementKind, StmtId, Tree,
};
use fpp_units_parser::{Name, Parsed, TextSpan};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use aliases::{Aliases, FileAliases};
pub(crate) use annotations::{extent, is_read};
pub(crate) use entities::base_name;
pub(crate) use unit_expressions::two_meanings;

use self::implicit::ImplicitRules;
use crate::constants::{Arithmetic, Evaluator};
use crate::faults::Faults;
use crate::options::Mode;
use crate::symbols::{
    EntityId, Header, Origin, Scope, ScopeId, ScopeKind, ScopeRef, Symbol, Table, TableId, Units,
    View, World,
};

/// What declaring a program unit yields beside its table.
#[derive(Debug, Default)]
pub(crate) struct Declared {
    pub table: TableId,
    /// The scope that a heading, a construct or a statement function opens.
    pub scopes: FxHashMap<StmtId, ScopeId>,
    pub commons: Vec<CommonBlock>,
    /// Each interface of a separate module procedure, and the subprogram that repeats it.
    pub separate_bodies: Vec<(Symbol, Symbol)>,
    /// The named constants that a coefficient takes to be unitless, each with that coefficient.
    pub presumed_unitless: Vec<(Symbol, TextSpan)>,
    /// The most that any module it uses has.
    pub used_units: Units,
    /// It has units, or takes something with a unit from a module.
    pub involves_units: bool,
    /// The undefined names that it uses as units, and whether each stands in a comment.
    pub implicit_units: Vec<(Ident, bool)>,
    /// The units of `si_units` that it references where implicit typing would make them functions.
    pub doubtful_unit_functions: FxHashSet<Name>,
    /// Each module that it uses, and where it first does.
    pub used_at: Vec<(Name, Ident)>,
    pub missing_modules: Vec<Ident>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A COMMON block as one scope lists it.
#[derive(Debug)]
pub(crate) struct CommonBlock {
    pub scope: ScopeId,
    pub name: Option<Name>,
    pub members: Vec<(EntityId, Ident)>,
}

/// A program unit to declare.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub file: &'a Parsed,
    pub unit: &'a ScopingUnit,
    pub id: TableId,
    pub key: Name,
    pub origin: Origin,
}

struct Declarer<'a> {
    world: &'a World<'a>,
    mode: &'a Mode,
    aliases: &'a Aliases,
    file: &'a Parsed,
    tree: &'a Tree,
    table: Table,
    out: Declared,
    implicit_rules: FxHashMap<ScopeId, Box<ImplicitRules>>,
    stated_attributes: FxHashMap<ScopeId, FxHashMap<Name, Vec<&'a Attribute>>>,
    /// The units that each scope names without defining them, and where it first does.
    outer_units: FxHashMap<(ScopeId, Name), TextSpan>,
    /// The length of each character entity, where one is written.
    lengths: FxHashMap<EntityId, ExprId>,
    /// The summaries whose own modules have been looked for.
    verified: FxHashSet<Name>,
    has_statement_functions: bool,
    /// The statements that stand in each scope, outer scopes first.
    extents: Vec<(StmtId, StmtId, ScopeId)>,
}

/// Declares a program unit and publishes its table. The modules that it uses are published.
pub(crate) fn declare(
    world: &World<'_>,
    mode: &Mode,
    aliases: &Aliases,
    source: Source<'_>,
) -> Declared {
    let mut declarer = Declarer {
        world,
        mode,
        aliases,
        file: source.file,
        tree: &source.file.tree,
        table: Table::new(source.id, source.origin, Header::new(source.key)),
        out: Declared { table: source.id, ..Declared::default() },
        implicit_rules: FxHashMap::default(),
        stated_attributes: FxHashMap::default(),
        outer_units: FxHashMap::default(),
        lengths: FxHashMap::default(),
        verified: FxHashSet::default(),
        has_statement_functions: false,
        extents: Vec::new(),
    };
    declarer.program_unit(source.unit);
    declarer.apply_annotations(source.unit);
    declarer.check_unit_attributes();
    declarer.check_abstract_units();
    declarer.finish_header();
    declarer.table.entities.shrink_to_fit();
    world.publish(declarer.table);
    declarer.out
}

impl<'a> Declarer<'a> {
    fn view(&self) -> View<'_> {
        View { world: self.world, own: Some(&self.table) }
    }

    fn at(&self, scope: ScopeId) -> ScopeRef {
        self.table.id.scope(scope)
    }

    fn evaluator(&self, scope: ScopeId) -> Evaluator<'_> {
        let reals_matter = self.file.has_unit_syntax
            || self.mode.infer
            || self.out.used_units != Units::None
            || self.mode.serves_units && self.table[scope].kind == ScopeKind::Module;
        let arithmetic = if reals_matter { Arithmetic::Fortran } else { Arithmetic::NoReals };
        Evaluator::new(self.view(), self.mode, self.tree, self.at(scope)).with(arithmetic)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.out.diagnostics.push(diagnostic);
    }

    fn fail(&mut self, code: Code, span: TextSpan, message: impl Into<String>) {
        self.report(self.file.error(code, span, message));
    }

    fn open_scope(
        &mut self,
        kind: ScopeKind,
        parent: Option<ScopeId>,
        owner: Option<EntityId>,
    ) -> ScopeId {
        let scope = self.table.add_scope(Scope { kind, parent, owner, ..Scope::default() });
        if let Some(owner) = owner {
            self.table[owner].inner = Some(scope);
        }
        scope
    }

    fn program_unit(&mut self, unit: &'a ScopingUnit) {
        let heading = unit.heading.map(|heading| &self.tree[heading].kind);
        let kind = match heading {
            Some(StatementKind::Module(_) | StatementKind::Submodule(_)) => ScopeKind::Module,
            Some(StatementKind::Function(_) | StatementKind::Subroutine(_)) => ScopeKind::Global,
            _ => ScopeKind::Program,
        };
        let root = self.open_scope(kind, None, None);
        if let Some(StatementKind::Submodule(submodule)) = heading {
            self.submodule(submodule);
        }
        if kind == ScopeKind::Global {
            self.announce_subprogram(root, unit);
            self.subprogram(root, unit);
        } else {
            self.scoping_unit(root, unit);
        }
    }

    /// Declares all of a scope whose heading has been dealt with.
    fn scoping_unit(&mut self, scope: ScopeId, unit: &'a ScopingUnit) {
        if let Some(heading) = unit.heading {
            self.out.scopes.insert(heading, scope);
        }
        if !self.tree.annotations.is_empty()
            && let Some((first, last)) = annotations::extent(unit)
        {
            self.extents.push((first, last, scope));
        }
        for subprogram in &unit.subprograms {
            self.announce_subprogram(scope, subprogram);
        }
        let announced = self.table[scope].members.len();
        self.specification(scope, &unit.body);
        self.check_announced_names(scope, announced);
        self.check_heading_name(scope, unit);
        self.type_function_result(scope, unit);
        self.finish_specification(scope, &unit.body);
        for subprogram in &unit.subprograms {
            self.subprogram(scope, subprogram);
        }
    }

    fn specification(&mut self, scope: ScopeId, body: &'a [Node]) {
        for node in body {
            match node {
                Node::Statement(id) => self.specification_statement(scope, *id, body),
                Node::Construct(construct) => match &self.tree[construct.arms[0].opener].kind {
                    StatementKind::Interface { is_abstract, generic } => {
                        self.interface_block(scope, construct, *is_abstract, *generic);
                    }
                    StatementKind::Type(heading) => self.derived_type(scope, heading, construct),
                    StatementKind::Enum(_) => self.enumeration(scope, construct),
                    StatementKind::Union | StatementKind::Map => {
                        self.specification(scope, &construct.arms[0].body);
                    }
                    _ => {}
                },
                Node::InterfaceBody(_) => {}
            }
        }
    }

    fn specification_statement(&mut self, scope: ScopeId, id: StmtId, siblings: &'a [Node]) {
        match &self.tree[id].kind {
            StatementKind::Use(statement) => self.use_statement(scope, statement),
            StatementKind::Import(statement) => self.import(scope, statement),
            StatementKind::Implicit(statement) => self.implicit(scope, statement),
            StatementKind::Access { access, items } => self.access(scope, *access, items),
            StatementKind::Declaration(declaration) => self.declaration(scope, declaration),
            StatementKind::Attribute(statement) => self.attribute_statement(scope, statement),
            StatementKind::Parameter(constants) => self.parameters(scope, constants),
            StatementKind::Common(groups) => self.common(scope, groups),
            StatementKind::Namelist(groups) => self.namelist(scope, groups),
            StatementKind::Equivalence(sets) => self.equivalence(scope, sets),
            StatementKind::CrayPointer(pairs) => self.cray_pointers(scope, pairs),
            StatementKind::UnitDefinitions(units) => {
                self.unit_definitions(scope, id, units, siblings)
            }
            StatementKind::Procedure(declaration) => self.procedure_declaration(scope, declaration),
            StatementKind::Generic(statement) => self.generic_statement(scope, statement),
            StatementKind::Entry(heading) => {
                self.dummies_and_result(scope, heading, self.is_function(scope))
            }
            _ => {}
        }
    }

    fn finish_specification(&mut self, scope: ScopeId, body: &'a [Node]) {
        self.type_implicitly(scope);
        self.execution_part(scope, body);
        if self.file.has_unit_syntax {
            self.check_unit_statements(scope, body);
            self.check_placement(body);
        }
    }
}
