//! The checker's report, laid over the scoping units of the files.

use std::collections::HashMap;
use std::ops::Index;

use fpp_units_checker::Checked;
use fpp_units_checker::facts::{EntityUnit, Report, ScopeForm, ScopeUnits};
use fpp_units_parser::tree::{Ident, Node, ScopingUnit, StatementKind, StmtId};
use fpp_units_parser::{Name, Parsed, TextSpan};

use crate::syntax::statement_at;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct UnitId(usize);

/// A program unit, subprogram or interface body.
pub(crate) struct Unit<'a> {
    pub file: usize,
    pub syntax: &'a ScopingUnit,
    pub first: StmtId,
    pub host: Option<UnitId>,
    /// A position among the report's scopes.
    pub scope: usize,
}

/// A place that needs the name of a unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site {
    pub unit: UnitId,
    /// The unit's own scope, or that of a type or block within it.
    pub scope: usize,
    pub span: TextSpan,
}

pub(crate) struct Survey<'a> {
    pub files: &'a [Parsed],
    pub report: &'a Report,
    /// By file, each before those within it.
    units: Vec<Unit<'a>>,
    by_opener: HashMap<(usize, Option<StmtId>), usize>,
    by_path: HashMap<Name, usize>,
}

impl<'a> Index<UnitId> for Survey<'a> {
    type Output = Unit<'a>;
    fn index(&self, id: UnitId) -> &Unit<'a> {
        &self.units[id.0]
    }
}

pub(crate) fn first_statement(node: &Node) -> Option<StmtId> {
    match node {
        Node::Statement(statement) => Some(*statement),
        Node::Construct(construct) => construct.arms.first().map(|arm| arm.opener),
        Node::InterfaceBody(body) => body.heading,
    }
}

impl<'a> Survey<'a> {
    /// `None` if the program was checked without a report.
    pub(crate) fn of(files: &'a [Parsed], checked: &'a Checked) -> Option<Survey<'a>> {
        let report = checked.report.as_ref()?;
        // Backwards, so that the first of several scopes with one key wins.
        let scopes = || report.scopes.iter().enumerate().rev();
        let mut survey = Survey {
            files,
            report,
            units: Vec::new(),
            by_opener: scopes().map(|(at, scope)| ((scope.file, scope.opener), at)).collect(),
            by_path: scopes().map(|(at, scope)| (scope.path, at)).collect(),
        };
        for (index, file) in files.iter().enumerate() {
            file.tree.program_units.iter().for_each(|unit| survey.add(index, unit, None));
        }
        Some(survey)
    }

    fn add(&mut self, file: usize, syntax: &'a ScopingUnit, host: Option<UnitId>) {
        let in_body = syntax.body.first().and_then(first_statement);
        let first = syntax.heading.or(in_body).or(syntax.contains).or(syntax.end);
        let (Some(first), Some(&scope)) = (first, self.by_opener.get(&(file, syntax.heading)))
        else {
            return;
        };
        let id = UnitId(self.units.len());
        self.units.push(Unit { file, syntax, first, host, scope });
        self.add_interface_bodies(&syntax.body, id);
        syntax.subprograms.iter().for_each(|inner| self.add(file, inner, Some(id)));
    }

    fn add_interface_bodies(&mut self, nodes: &'a [Node], host: UnitId) {
        for node in nodes {
            match node {
                Node::Statement(_) => {}
                Node::Construct(construct) => {
                    construct.arms.iter().for_each(|arm| self.add_interface_bodies(&arm.body, host))
                }
                Node::InterfaceBody(body) => self.add(self[host].file, body, Some(host)),
            }
        }
    }

    pub(crate) fn file_of(&self, unit: UnitId) -> &'a Parsed {
        &self.files[self[unit].file]
    }

    pub(crate) fn scope(&self, scope: usize) -> &'a ScopeUnits {
        &self.report.scopes[scope]
    }

    pub(crate) fn scope_named(&self, path: Name) -> Option<usize> {
        self.by_path.get(&path).copied()
    }

    /// The scoping unit that is, or holds, the scope with this path.
    pub(crate) fn unit_named(&self, path: Name) -> Option<UnitId> {
        let scope = self.scope_named(path)?;
        let ScopeUnits { file, opener, .. } = *self.scope(scope);
        match opener {
            Some(opener) => self.unit_around(file, opener),
            None => self.units.iter().position(|unit| unit.scope == scope).map(UnitId),
        }
    }

    /// The procedure that has to define, for `unit`, a polymorphic unit of the one named `owner`.
    /// Procedures that call each other share those, and each needs a definition of its own.
    pub(crate) fn holder(&self, unit: UnitId, owner: Name) -> Option<UnitId> {
        let owner = self.unit_named(owner)?;
        let is_apart = |&it: &UnitId| self.lineage(owner).all(|around| around != it);
        // The body of a separate module procedure has the names of its interface.
        let has_own_names = |&it: &UnitId| {
            matches!(
                self.heading(it),
                Some(StatementKind::Function(_) | StatementKind::Subroutine(_))
            )
        };
        let is_within = self.lineage(unit).any(|it| it == owner);
        let apart = self.lineage(unit).take_while(is_apart).filter(has_own_names).last();
        Some(apart.filter(|_| !is_within).unwrap_or(owner))
    }

    /// `unit` and then its hosts.
    pub(crate) fn lineage(&self, unit: UnitId) -> impl Iterator<Item = UnitId> {
        std::iter::successors(Some(unit), |&unit| self[unit].host)
    }

    /// `unit` and then the hosts whose names it has.
    pub(crate) fn visible(&self, unit: UnitId) -> impl Iterator<Item = UnitId> {
        let host = |&it: &UnitId| self[it].host.filter(|_| self.scope(self[it].scope).sees_host);
        std::iter::successors(Some(unit), host)
    }

    fn unit_around(&self, file: usize, statement: StmtId) -> Option<UnitId> {
        let after = self.units.partition_point(|it| (it.file, it.first) <= (file, statement));
        let holds = |&it: &UnitId| {
            self[it].file == file && self[it].syntax.end.is_none_or(|end| statement <= end)
        };
        self.lineage(UnitId(after.checked_sub(1)?)).find(holds)
    }

    pub(crate) fn site(&self, file: usize, span: TextSpan) -> Option<Site> {
        let unit = self.unit_around(file, statement_at(&self.files[file], span))?;
        Some(Site { unit, scope: self[unit].scope, span })
    }

    pub(crate) fn site_of(&self, entity: &EntityUnit) -> Option<Site> {
        // An implicitly typed name may first appear in a subprogram of the scope that has it.
        let opener = self.scope(entity.scope).opener;
        let unit = match opener {
            Some(opener) => self.unit_around(entity.file, opener)?,
            None => self.lineage(self.site(entity.file, entity.span)?.unit).last()?,
        };
        Some(Site { unit, scope: entity.scope, span: entity.span })
    }

    fn heading(&self, unit: UnitId) -> Option<&'a StatementKind> {
        Some(&self.file_of(unit).tree[self[unit].syntax.heading?].kind)
    }

    /// The name that the heading of a program unit gives it.
    pub(crate) fn name_of(&self, unit: UnitId) -> Option<Ident> {
        match self.heading(unit)? {
            StatementKind::Program(name) | StatementKind::Module(name) => Some(*name),
            StatementKind::Function(it) | StatementKind::Subroutine(it) => Some(it.name),
            _ => None,
        }
    }

    pub(crate) fn is_statement_function(&self, file: usize, statement: StmtId) -> bool {
        let scope = self.by_opener.get(&(file, Some(statement)));
        scope.is_some_and(|&it| self.scope(it).form == ScopeForm::StatementFunction)
    }

    pub(crate) fn is_module(&self, unit: UnitId) -> bool {
        matches!(self.heading(unit), Some(StatementKind::Module(_)))
    }

    /// In the letter case of the source.
    pub(crate) fn spelling(&self, entity: &EntityUnit) -> String {
        self.files[entity.file].spelling(Ident { name: entity.name, span: entity.span })
    }
}
