//! A unit's name is a local identifier, so nothing else in its scope may have it.

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{Ident, ScopingUnit, StatementKind, StmtId};
use fpp_units_parser::{Name, TextSpan};

use super::Declarer;
use crate::faults::Faults;
use crate::symbols::{Entity, ScopeId, Symbol};

impl Declarer<'_> {
    /// Reports, at the later of the two, that `ident` is declared again and one of them is a unit.
    pub(super) fn clash(&mut self, ident: Ident, other: Symbol) {
        self.clash_at(&self.file.spelling(ident), ident.span, other);
    }

    fn clash_at(&mut self, name: &str, span: TextSpan, other: Symbol) {
        let (view, file) = (self.view(), self.file);
        let fault = if other.table == self.table.id {
            let (first, second) = (span.min(view[other].span), span.max(view[other].span));
            let message = format!("{name} cannot name both a unit and something else in one scope");
            file.error(Code::NameClash, second, message)
                .label(file.at(first), "first declared here")
                .label(file.at(second), "declared again here")
        } else {
            let what = if view[other].definition().is_some() { "a unit" } else { "something else" };
            let module = view.table(other.table).header.name;
            let message = format!("{name} is already the name of {what}, from module {module}");
            file.error(Code::NameClash, span, message)
        };
        let help = "a unit shares its scope with variables and procedures: rename one of the two";
        self.report(fault.help(help));
    }

    /// Checks the name of a new unit against what its scope has, uses or has taken from its host.
    pub(super) fn check_new_unit(&mut self, scope: ScopeId, ident: Ident) {
        match self.declared_or_used(scope, ident.name) {
            Some(other) => self.clash(ident, other),
            None => self.check_hiding(scope, ident),
        }
    }

    /// Checks the name of anything new but a unit against the units that come from elsewhere.
    pub(super) fn check_new_name(&mut self, scope: ScopeId, ident: Ident) {
        let view = self.view();
        let is_firm_unit = |it: &Symbol| view[*it].definition().is_some() && !view.is_weak(*it);
        if let Some(unit) = view.used(self.at(scope), ident.name).entity.filter(is_firm_unit) {
            self.clash(ident, unit);
        } else if self.outer_units.contains_key(&(scope, ident.name))
            && view.lookup_entity(self.at(scope), ident.name).as_ref().is_some_and(is_firm_unit)
        {
            self.check_hiding(scope, ident);
        }
    }

    fn declared_or_used(&self, scope: ScopeId, name: Name) -> Option<Symbol> {
        let (view, at) = (self.view(), self.at(scope));
        let used = || view.used(at, name).entity.filter(|&it| !view.is_weak(it));
        view.member(at, name).or_else(used)
    }

    /// C517: a declaration holds for all of its scope, even for the lines above it.
    fn check_hiding(&mut self, scope: ScopeId, ident: Ident) {
        let Some(&above) = self.outer_units.get(&(scope, ident.name)) else { return };
        let file = self.file;
        let message = format!("this hides the unit {}, which is used above", file.spelling(ident));
        let fault = file.error(Code::NameClash, ident.span, message);
        let help = "a name has one meaning in all of its scope: choose another";
        self.report(fault.label(file.at(above), "used here").help(help));
    }

    /// The first `count` members of a scope, its dummies and subprograms, precede its USEs.
    pub(super) fn check_announced_names(&mut self, scope: ScopeId, count: usize) {
        if !self.out.involves_units || !self.table[scope].has_uses() {
            return;
        }
        for index in 0..count {
            let Entity { name, span, .. } = self.table[self.table[scope].members[index]];
            self.check_new_name(scope, Ident { name, span });
        }
    }

    pub(super) fn check_heading_name(&mut self, scope: ScopeId, unit: &ScopingUnit) {
        let ident = match unit.heading.map(|heading| &self.tree[heading].kind) {
            Some(StatementKind::Function(heading) | StatementKind::Subroutine(heading)) => {
                heading.name
            }
            Some(
                StatementKind::Program(name)
                | StatementKind::Module(name)
                | StatementKind::BlockData(Some(name))
                | StatementKind::SeparateProcedure(name),
            ) => *name,
            _ => return,
        };
        let own = self.view().member(self.at(scope), ident.name);
        if let Some(unit) = own.filter(|&it| self.view()[it].definition().is_some()) {
            self.clash(ident, unit);
        }
    }

    pub(super) fn check_construct_name(&mut self, scope: ScopeId, opener: StmtId) {
        let (statement, view) = (&self.tree[opener], self.view());
        let Some(name) = statement.construct_name else { return };
        let other = self.declared_or_used(self.table.scoping_unit(scope), name);
        if let Some(unit) = other.filter(|&it| view[it].definition().is_some()) {
            self.clash_at(name.as_str(), statement.span, unit);
        }
    }
}
