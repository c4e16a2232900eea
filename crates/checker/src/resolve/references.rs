//! What `name(...)` refers to: an array, a generic, a unit, an intrinsic, a type or a procedure.

use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::Name;
use fpp_units_parser::tree::{Arguments, ExprId, ExprKind, Ident, StatementKind};

use super::Resolver;
use super::arguments::Actual;
use super::calls::Site;
use super::typed::{Sense, Typed};
use crate::declare::two_meanings;
use crate::faults::Faults;
use crate::intrinsics::{self, Intrinsic, ResultType};
use crate::program::{Callee, NodeId, Op, Otherwise, Ty};
use crate::symbols::{EntityKind, Flags, Meaning, Symbol};
use crate::units::{Definition, RADIAN, is_ts_intrinsic};

impl<'a> Resolver<'a> {
    pub(super) fn call_statement(&mut self, callee: ExprId) {
        match self.tree[callee].kind {
            ExprKind::Name(name) => {
                self.reference(callee, Ident { name, span: self.tree[callee].span }, None)
            }
            ExprKind::Component { .. } => self.application(callee, callee, None),
            _ => self.expr(callee),
        };
    }

    pub(super) fn reference(
        &mut self,
        expr: ExprId,
        ident: Ident,
        arguments: Option<Arguments>,
    ) -> Typed {
        let (meaning, span) = (self.lookup(ident.name), self.tree[expr].span);
        if self.has_two_meanings(&meaning, ident) {
            self.actuals(arguments);
            return Typed::faulty(span);
        }
        if let (Some(symbol), Some(arguments)) = (meaning.entity, arguments)
            && (self.view[symbol].is_data() || self.view[symbol].kind == EntityKind::Associate)
        {
            let array = self.variable(symbol, ident.span);
            return self.subscripted(&array, Some(0), arguments, span);
        }
        let before = self.counts;
        let actuals = self.actuals(arguments);
        let site = Site { expr: Some(expr), name: ident.span, span };
        let is_repeatable = self.counts.procedures == before.procedures;
        // `second()` is gfortran's timer, even beside `si_units`.
        let is_timer = actuals.is_empty() && intrinsics::is_system_function(ident.name);
        let unit = self.unit_named(&meaning, ident, expr).filter(|_| !is_timer);
        if !meaning.generics.is_empty()
            && let Some(result) = self.generic_call(
                &meaning.generics,
                site,
                &actuals,
                unit.map(|unit| (unit, is_repeatable)),
            )
        {
            return self.with_fallback(result, &meaning, ident, site, &actuals);
        }
        match (unit, meaning.entity) {
            (_, Some(symbol)) if self.view[symbol].is(Flags::FAULTY) => Typed::faulty(span),
            (Some(_), Some(unit)) if self.may_be_external(unit, ident.name) => {
                let name = self.file.spelling(ident);
                let message = format!("{name} is both a unit of si_units and an external function");
                let help = "declare the function EXTERNAL, or list the unit in the USE statement";
                self.report(self.file.error(Code::NameClash, ident.span, message).help(help));
                Typed::faulty(span)
            }
            (Some(unit), _) => self.unit_function(unit, site, &actuals, is_repeatable),
            _ => self.specific_reference(&meaning, ident, site, &actuals, is_repeatable),
        }
    }

    /// Reports a name that two modules bring, if one is a unit and so is hidden from the compiler.
    pub(super) fn has_two_meanings(&mut self, meaning: &Meaning, ident: Ident) -> bool {
        let (Some(one), Some(other)) = (meaning.entity, meaning.rival) else { return false };
        let has_unit = [one, other].iter().any(|&it| self.view[it].definition().is_some());
        if has_unit {
            self.report(two_meanings(self.view, self.file, ident, one, other));
        }
        has_unit
    }

    /// Whether a function among the inputs may be meant by the name of a built-in unit.
    fn may_be_external(&self, unit: Symbol, name: Name) -> bool {
        self.declared.doubtful_unit_functions.contains(&name)
            && self.view.is_weak(unit)
            && self.external_definition(name).is_some_and(|it| self.view.result(it).is_some())
    }

    /// Whether `expr` is what a CALL statement calls.
    fn is_called(&self, expr: Option<ExprId>) -> bool {
        let statement = &self.tree[self.statement].kind;
        matches!(*statement, StatementKind::Call(callee) if Some(callee) == expr)
    }

    /// The intrinsic that a reference is to, if nothing else has its name.
    fn intrinsic(&self, name: Name, site: Site) -> Option<Intrinsic> {
        intrinsics::find(name)
            .filter(|it| (it.ty == ResultType::Subroutine) == self.is_called(site.expr))
    }

    /// Adds what a reference to a generic means if its units fit no specific: the constructor or
    /// the intrinsic of that name.
    fn with_fallback(
        &mut self,
        generic: Typed,
        meaning: &Meaning,
        ident: Ident,
        site: Site,
        actuals: &[Actual],
    ) -> Typed {
        let call = NodeId((self.body.nodes.len() as u32).saturating_sub(1));
        let is_by_units = |op: &Op| {
            let Op::Call(call) = op else { return false };
            call.expr == site.expr
                && call.otherwise.is_none()
                && call.candidates.iter().all(|it| it.alias.is_some())
        };
        if !self.body.nodes.last().is_some_and(|node| is_by_units(&node.op)) {
            return generic;
        }
        let fallback = match (
            meaning.entity.filter(|&it| self.view.is_type(it)),
            self.intrinsic(ident.name, site),
        ) {
            (Some(ty), _) if self.view.components(ty).len() >= actuals.len() => {
                self.constructor(ty, actuals, site.span)
            }
            (None, Some(intrinsic)) => {
                self.intrinsic_call(ident.name, intrinsic, actuals, site.span)
            }
            _ => return generic,
        };
        let value = self.node(&fallback);
        let end = self.push(Op::Either { call, fallback: value }, site.span);
        if let Op::Call(call) = &mut self.body.nodes[call.0 as usize].op {
            call.otherwise = Some(Otherwise::Nodes { end });
        }
        let ty = if generic.ty == fallback.ty { generic.ty } else { Ty::Unknown };
        Typed::new(
            ty,
            generic.rank.filter(|_| generic.rank == fallback.rank),
            Sense::Node(end),
            site.span,
        )
    }

    /// The unit whose function a reference may be to.
    fn unit_named(&self, meaning: &Meaning, ident: Ident, expr: ExprId) -> Option<&'a Definition> {
        if self.is_called(Some(expr)) {
            return None;
        }
        match meaning.entity.map(|symbol| self.view.entity(symbol)) {
            Some(entity) => entity.named_unit(),
            None if self.is_ts_intrinsic(meaning, ident) => Definition::intrinsic(ident.name),
            None => None,
        }
    }

    /// Whether an undeclared name is an intrinsic of the TS. Where nothing else has units, RADIAN
    /// never is, and the others are unless the program may have procedures of these names.
    pub(super) fn is_ts_intrinsic(&self, meaning: &Meaning, ident: Ident) -> bool {
        let may_be_own = || {
            ident.name == RADIAN.name
                || self.externals.by_name.contains_key(&ident.name)
                || self.view.may_be_unseen(self.at(), ident.name)
        };
        meaning.is_empty()
            && is_ts_intrinsic(ident.name)
            && (self.traits.has_ts_intrinsics || !may_be_own())
    }

    fn specific_reference(
        &mut self,
        meaning: &Meaning,
        ident: Ident,
        site: Site,
        actuals: &[Actual],
        is_repeatable: bool,
    ) -> Typed {
        let entity = meaning.entity.map(|symbol| (symbol, self.view.entity(symbol)));
        let name = match entity {
            Some((_, entity)) if entity.kind == EntityKind::Intrinsic => entity.name,
            Some((symbol, entity)) if entity.is_procedure() => {
                let callee = self.callee(symbol, ident);
                return self.call(callee, Some(symbol), site, actuals, None);
            }
            Some((symbol, _)) if self.view.is_type(symbol) => {
                return self.constructor(symbol, actuals, site.span);
            }
            Some((symbol, entity))
                if entity.definition().is_some()
                    && !self.view.is_weak(symbol)
                    && meaning.generics.is_empty() =>
            {
                let message =
                    format!("{} is a unit here, not a subroutine", self.file.spelling(ident));
                return self.fail(Code::NameClash, ident.span, message);
            }
            _ => ident.name,
        };
        let is_declared = entity.is_some_and(|(_, entity)| entity.kind == EntityKind::Intrinsic);
        if name.as_str() == "rational_power"
            && (is_declared || self.is_ts_intrinsic(meaning, ident))
        {
            return self.rational_power(site, actuals, is_repeatable);
        }
        match self.intrinsic(name, site).filter(|_| !meaning.unseen) {
            Some(intrinsic) => self.intrinsic_call(name, intrinsic, actuals, site.span),
            None if !meaning.generics.is_empty() => {
                self.no_specific(&meaning.generics, site, actuals)
            }
            None if is_declared || meaning.unseen => {
                self.call(Callee::Unseen(None), None, site, actuals, None)
            }
            None => {
                let may_be_unit = entity.is_none() && actuals.len() == 1;
                if may_be_unit && let Some(fault) = self.unknown_unit_function(ident, site) {
                    self.report(fault);
                    return Typed::faulty(site.span);
                }
                let callee = self.external(ident, None);
                self.call(callee, None, site, actuals, None)
            }
        }
    }

    /// Implicit typing would have declared a function, so one that looks like a unit is a mistake.
    fn unknown_unit_function(&mut self, ident: Ident, site: Site) -> Option<Diagnostic> {
        let is_mistake = self.traits.has_ts_intrinsics
            && !self.is_called(site.expr)
            && !intrinsics::is_system_function(ident.name)
            && !self.view.may_be_unseen(self.at(), ident.name);
        let advice = is_mistake.then(|| self.advice(ident))??;
        let name = self.file.spelling(ident);
        let message = format!("no unit or function named {name} is accessible here");
        Some(self.file.error(Code::UnknownUnit, ident.span, message).help(advice))
    }
}
