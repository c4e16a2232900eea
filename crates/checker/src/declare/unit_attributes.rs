//! The UNIT attribute and statement.

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{Attribute, AttributeKind, AttributeStatement, ExprId, ExprKind};
use fpp_units_parser::{Name, TextSpan};

use super::Declarer;
use super::unit_expressions::{Fault, InScope, product};
use crate::facts::NumberType;
use crate::faults::Faults;
use crate::symbols::{
    Entity, EntityId, EntityKind, Flags, Meaning, ProcedureForm, ScopeId, ScopeKind,
};
use crate::units::{DeclaredUnit, Unit};

/// `None` is a unit with a fault, which has been reported.
pub(super) type Given = Option<DeclaredUnit>;

impl Declarer<'_> {
    /// The unit that `attribute` gives, if it is a UNIT attribute.
    pub(super) fn unit_attribute(
        &mut self,
        scope: ScopeId,
        attribute: &Attribute,
    ) -> Option<Given> {
        let AttributeKind::Unit(expr) = attribute.kind else { return None };
        self.out.involves_units = true;
        let is_one = |expr: ExprId| match self.tree[expr].kind {
            ExprKind::Integer { digits, .. } => &self.tree[digits] == b"1",
            _ => false,
        };
        let Some(expr) = expr.filter(|&expr| !is_one(expr)) else {
            let span = attribute.span;
            self.needs_implicit_units(span);
            return Some(Some(DeclaredUnit {
                product: Unit::ONE,
                name: None,
                from_comment: false,
                span,
            }));
        };
        Some(self.given_unit(scope, expr, false))
    }

    pub(super) fn given_unit(&mut self, scope: ScopeId, expr: ExprId, from_comment: bool) -> Given {
        self.read_unit(scope, expr, from_comment)
            .map_err(|fault| self.out.diagnostics.extend(fault.map(|it| *it)))
            .ok()
    }

    fn read_unit(
        &mut self,
        scope: ScopeId,
        expr: ExprId,
        from_comment: bool,
    ) -> Result<DeclaredUnit, Fault> {
        let (file, span) = (self.file, self.tree[expr].span);
        let mut names = InScope::new(self, scope, from_comment);
        let product = product(file, expr, &mut names, 0)?;
        let mut name = names.named.pop();
        if !matches!(self.tree[expr].kind, ExprKind::Name(_)) {
            name = None;
            if !from_comment {
                self.check_composite(&product, span)?;
            }
        }
        Ok(DeclaredUnit { product, name, from_comment, span })
    }

    pub(super) fn check_one_unit(&mut self, attributes: &[Attribute]) {
        if let Some(second) =
            attributes.iter().filter(|it| matches!(it.kind, AttributeKind::Unit(_))).nth(1)
        {
            self.fail(
                Code::MisplacedUnit,
                second.span,
                "a declaration may have only one UNIT attribute",
            );
        }
    }

    pub(super) fn unit_statement(&mut self, scope: ScopeId, statement: &AttributeStatement) {
        let Some(unit) = self.unit_attribute(scope, &statement.attribute) else { return };
        for declarator in &statement.entities {
            let ident = declarator.name;
            if let Some(problem) = self.foreign_name(scope, ident.name) {
                let message = format!("{} {problem}", self.file.spelling(ident));
                self.fail(Code::MisplacedUnit, ident.span, message);
                continue;
            }
            let id = self.local(scope, ident);
            self.give_unit(id, unit.clone());
        }
    }

    /// Why a UNIT statement of `scope` cannot declare a name, if it cannot.
    fn foreign_name(&self, scope: ScopeId, name: Name) -> Option<&'static str> {
        let view = self.view();
        let is_data_of_module = |used: Meaning| {
            used.unseen
                || used
                    .entity
                    .is_some_and(|it| view[it].named_unit().is_none() && !view.is_weak(it))
        };
        if self.table.local(scope, name).is_some() || self.table[scope].kind == ScopeKind::Type {
            None
        } else if self.table[scope].owner.is_some_and(|owner| self.table[owner].name == name) {
            Some("is the procedure itself: a function has the unit of its result variable")
        } else if is_data_of_module(view.used(self.at(scope), name)) {
            Some("belongs to a module, and only that can give it a unit")
        } else {
            None
        }
    }

    pub(super) fn give_unit(&mut self, id: EntityId, unit: Given) {
        let entity = &mut self.table[id];
        match (unit, &entity.unit) {
            (None, _) => entity.flags |= Flags::FAULTY,
            (Some(unit), None) => entity.unit = Some(Box::new(unit)),
            (Some(unit), Some(earlier)) if unit.from_comment && unit.product == earlier.product => {
            }
            (Some(unit), Some(earlier)) => {
                let (first, second) = (earlier.span.min(unit.span), earlier.span.max(unit.span));
                let fault = self.file.error(
                    Code::MisplacedUnit,
                    second,
                    format!("{} is given a unit twice", entity.name),
                );
                self.report(
                    fault
                        .label(self.file.at(first), "first here")
                        .label(self.file.at(second), "and again here"),
                );
            }
        }
    }

    /// C518 and C521, once every type is known.
    pub(super) fn check_unit_attributes(&mut self) {
        let mut reported: Option<TextSpan> = None;
        for index in 0..self.table.entities.len() {
            let entity = &self.table.entities[index];
            let Some(unit) = entity.unit.as_deref().filter(|_| !entity.is(Flags::FAULTY)) else {
                continue;
            };
            let span = unit.span;
            let Some((problem, help)) = self.misplacement(entity, unit) else { continue };
            let fault = self.file.error(
                Code::MisplacedUnit,
                span,
                format!("{} cannot have a unit: {problem}", entity.name),
            );
            if reported.replace(span) != Some(span) {
                self.report(help.into_iter().fold(fault, |fault, help| fault.help(help)));
            }
            self.table.entities[index].flags |= Flags::FAULTY;
        }
    }

    fn misplacement(
        &self,
        entity: &Entity,
        unit: &DeclaredUnit,
    ) -> Option<(&'static str, Option<&'static str>)> {
        let may_have_one = match &entity.kind {
            EntityKind::Procedure(heading) => heading.form == ProcedureForm::StatementFunction,
            kind => entity.is_data() || *kind == EntityKind::External(None),
        };
        match entity.number_type() {
            _ if !may_have_one => {
                Some(("it is not a variable, a named constant or an external function", None))
            }
            Some(NumberType::Real) => None,
            _ if unit.from_comment || self.mode.implicit_units && entity.ty.is_some() => None,
            Some(_) if self.mode.extended => None,
            Some(_) => Some((
                "it is not real",
                Some("--extended allows units on integer and complex entities"),
            )),
            None if entity.ty.is_none() => {
                Some(("it has no type in this scope", Some("declare it as REAL")))
            }
            None => Some(("it is not real", None)),
        }
    }
}
