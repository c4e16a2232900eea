//! What `name(...)` and `object%name(...)` refer to, and references to specific procedures.

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{Arguments, ExprId, ExprKind, Ident, StatementKind};
use fpp_units_parser::{Name, TextSpan};

use super::Resolver;
use super::arguments::{Actual, Pair, Pairs};
use super::typed::{Sense, Shape, Typed, elemental_rank};
use crate::declare::two_meanings;
use crate::faults::Faults;
use crate::intrinsics::{self, Intrinsic, ResultType};
use crate::program::{self, Assignment, Call, Callee, Candidate, Join, NodeId, Op, Otherwise, Ty};
use crate::symbols::{EntityKind, Flags, Meaning, ProcedureForm, Symbol, Type};
use crate::units::{Definition, RADIAN, is_ts_intrinsic};

/// Keeps a type with very many extensions from making each call costly.
const MOST_OVERRIDES: usize = 32;

/// Where a procedure is referenced.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub expr: Option<ExprId>,
    pub name: TextSpan,
    pub span: TextSpan,
}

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
        let unit = self.unit_named(&meaning, ident, expr);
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
        match (unit, meaning.entity, meaning.rival) {
            (_, Some(symbol), _) if self.view[symbol].is(Flags::FAULTY) => Typed::faulty(span),
            (Some(_), Some(one), Some(other)) => {
                self.report(two_meanings(self.view, self.file, ident, one, other));
                Typed::faulty(span)
            }
            (Some(unit), ..) => self.unit_function(unit, site, &actuals, is_repeatable),
            _ => self.specific_reference(&meaning, ident, site, &actuals, is_repeatable),
        }
    }

    /// Whether `expr` is what a CALL statement calls.
    fn is_called(&self, expr: Option<ExprId>) -> bool {
        matches!(self.tree[self.statement].kind, StatementKind::Call(callee) if Some(callee) == expr)
    }

    /// The intrinsic that a reference is to, if nothing else has its name.
    fn intrinsic(&self, name: Name, site: Site) -> Option<Intrinsic> {
        intrinsics::find(name)
            .filter(|it| (it.ty == ResultType::Subroutine) == self.is_called(site.expr))
    }

    /// Adds what a reference to a generic means if its units fit no specific: the constructor or the
    /// intrinsic of that name.
    fn with_fallback(
        &mut self,
        generic: Typed,
        meaning: &Meaning,
        ident: Ident,
        site: Site,
        actuals: &[Actual],
    ) -> Typed {
        let call = NodeId((self.body.nodes.len() as u32).saturating_sub(1));
        let is_by_units = |op: &Op| matches!(op, Op::Call(call) if call.expr == site.expr && call.otherwise.is_none() && call.candidates.iter().all(|it| it.alias.is_some()));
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
            Some(entity) if entity.kind == EntityKind::Intrinsic => {
                Definition::intrinsic(entity.name)
            }
            Some(entity) => entity.definition(),
            None if self.is_ts_intrinsic(meaning, ident) => Definition::intrinsic(ident.name),
            None => None,
        }
    }

    /// Whether an undeclared name is an intrinsic of the TS. Where nothing else has units, RADIAN
    /// never is, and the others are unless the program may have procedures of its own by their names.
    fn is_ts_intrinsic(&self, meaning: &Meaning, ident: Ident) -> bool {
        let may_be_own = || {
            ident.name == RADIAN.name
                || self.externals.by_name.contains_key(&ident.name)
                || self.view.is_open(self.at())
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
            None => {
                let is_external = !is_declared && !meaning.unseen && !self.view.is_open(self.at());
                // Implicit typing would have declared it, so this function can only be a mistake.
                let is_undeclared = is_external && entity.is_none() && !self.is_called(site.expr);
                if let Some(advice) =
                    (is_undeclared && actuals.len() == 1 && self.traits.has_ts_intrinsics)
                        .then(|| self.advice(name))
                        .flatten()
                {
                    let message = format!(
                        "no unit or function named {} is accessible here",
                        self.file.spelling(ident)
                    );
                    self.report(
                        self.file.error(Code::UnknownUnit, ident.span, message).help(advice),
                    );
                    return Typed::faulty(site.span);
                }
                let callee =
                    if is_external { self.external(ident, None) } else { Callee::Unseen(None) };
                self.call(callee, None, site, actuals, None)
            }
        }
    }

    /// `base(...)`, where `base` is no plain name; or a CALL of `base` with no arguments.
    pub(super) fn application(
        &mut self,
        expr: ExprId,
        base: ExprId,
        arguments: Option<Arguments>,
    ) -> Typed {
        let span = self.tree[expr].span;
        let ExprKind::Component { base: object, name } = self.tree[base].kind else {
            if let Some(ty) = self.parameterised_type(base) {
                let actuals = self.actuals(arguments);
                return self.constructor(ty, &actuals, span);
            }
            let base = self.expr(base);
            return arguments
                .map_or(base, |arguments| self.subscripted(&base, base.rank, arguments, span));
        };
        let object = self.expr(object);
        let site = Site { expr: Some(expr), name: name.span, span };
        let Ty::Derived(ty) = object.ty else {
            return self.unseen_part(&object, name, site, arguments);
        };
        let component = self.view.component(ty, name.name);
        if let (Some(component), Some(arguments)) = (component, arguments)
            && self.view[component].is_data()
        {
            let array = self.component(&object, name, span);
            return self.subscripted(&array, object.rank, arguments, span);
        }
        let generics: Vec<Symbol> = self.view.bound_generics(ty, name.name).collect();
        match component {
            Some(binding) => {
                let actuals = self.actuals(arguments);
                self.bound_call(binding, object, site, &actuals)
            }
            None if generics.is_empty() => self.unseen_part(&object, name, site, arguments),
            None => {
                let actuals = self.actuals(arguments);
                self.bound_generic_call(&generics, (ty, object), site, &actuals)
                    .unwrap_or_else(|| self.no_specific(&generics, site, &actuals))
            }
        }
    }

    /// Under inference nothing declares what the procedures that override a binding have in common,
    /// so a reference through a polymorphic object must suit each of them.
    fn bound_call(
        &mut self,
        binding: Symbol,
        object: Typed,
        site: Site,
        actuals: &[Actual],
    ) -> Typed {
        let (view, externals) = (self.view, self.externals);
        let is_polymorphic = matches!(object.shape, Shape::Variable { last, .. } if !matches!(view[last].ty, Some(Type::Derived(_))));
        let extends = |&it: &Symbol| {
            view.owning_type(it)
                .is_some_and(|ty| view.lineage(ty).any(|ty| Ty::Derived(ty) == object.ty))
        };
        let overriding = externals
            .overriding
            .get(&binding)
            .filter(|_| is_polymorphic)
            .into_iter()
            .flatten()
            .copied()
            .filter(extends);
        let call = |binding: Symbol, this: &mut Self| {
            let callee = this.callee(binding, Ident { name: view[binding].name, span: site.name });
            this.call(
                callee,
                Some(binding),
                site,
                actuals,
                view.passed_position(binding).map(|position| (position, object)),
            )
        };
        let mut result = call(binding, self);
        for other in overriding.take(MOST_OVERRIDES) {
            let other = call(other, self);
            result.sense = self.join(&result, &other, Join::Branches, site.name);
        }
        result
    }

    /// The type that `name(parameters)` names, if it is one.
    fn parameterised_type(&mut self, expr: ExprId) -> Option<Symbol> {
        let ExprKind::Call { name, .. } = self.tree[expr].kind else { return None };
        self.lookup(name.name).entity.filter(|&it| self.view.is_type(it))
    }

    /// An array or a procedure within something whose type cannot be seen.
    fn unseen_part(
        &mut self,
        object: &Typed,
        name: Ident,
        site: Site,
        arguments: Option<Arguments>,
    ) -> Typed {
        if let (Ty::Number(..), Some(arguments)) = (object.ty, arguments) {
            let part = self.component(object, name, site.span);
            return self.subscripted(&part, object.rank, arguments, site.span);
        }
        let actuals = self.actuals(arguments);
        self.call(Callee::Unseen(None), None, site, &actuals, None)
    }

    /// What a reference to a procedure, binding or procedure pointer is checked against.
    pub(super) fn callee(&mut self, symbol: Symbol, ident: Ident) -> Callee {
        let entity = self.view.entity(symbol);
        let callee = match self.view.interface(symbol) {
            _ if entity.is(Flags::DUMMY | Flags::POINTER) => return Callee::Variable(symbol),
            Some(interface) => Callee::Procedure(self.definition_of(symbol, interface)),
            None if matches!(entity.kind, EntityKind::Binding(_)) => Callee::Unseen(None),
            None => {
                return self.external(
                    Ident { name: entity.name, ..ident },
                    entity.unit.is_some().then_some(symbol),
                );
            }
        };
        self.depend_on(callee);
        callee
    }

    /// Under inference, the subprogram behind an interface that says nothing of units.
    fn definition_of(&self, symbol: Symbol, interface: Symbol) -> Symbol {
        let view = self.view;
        let is_external = match &view.entity(symbol).kind {
            EntityKind::Procedure(heading) => heading.form == ProcedureForm::Interface,
            kind => matches!(kind, EntityKind::External(_)),
        };
        let has_units = || view.characteristics(interface).any(|part| view[part].unit.is_some());
        let definition = || match is_external {
            true => self.external_definition(view[symbol].name),
            false => self.externals.separate.get(&interface).copied(),
        };
        (self.mode.infer && !has_units()).then(definition).flatten().unwrap_or(interface)
    }

    fn depend_on(&mut self, callee: Callee) {
        if let (Callee::Procedure(procedure) | Callee::External(procedure), true) =
            (callee, self.mode.infer)
        {
            self.body.callees.extend(self.view.inner(procedure));
        }
    }

    /// The definition among the inputs: the only one, or the one in this file.
    pub(super) fn external_definition(&self, name: Name) -> Option<Symbol> {
        match self.externals.by_name.get(&name)?.as_slice() {
            [only] => Some(*only),
            several => several
                .iter()
                .copied()
                .find(|it| self.view.table(it.table).origin == self.table.origin),
        }
    }

    /// An external procedure with no interface. `declared` is its name here, if that has a unit.
    fn external(&mut self, ident: Ident, declared: Option<Symbol>) -> Callee {
        let view = self.view;
        let Some(definition) = self.external_definition(ident.name) else {
            return Callee::Unseen(declared);
        };
        if let Some(part) =
            view.characteristics(definition).find(|&part| view[part].has_unit_attribute())
        {
            let message =
                format!("{} has units, so it needs an explicit interface here", ident.name);
            let fault = self
                .file
                .error(Code::MissingInterface, ident.span, message)
                .note(format!(
                    "its {} has the UNIT attribute",
                    if view[part].is(Flags::RESULT) {
                        "result".to_owned()
                    } else {
                        format!("argument {}", view[part].name)
                    }
                ))
                .help("move it into a module, or write an interface block for it");
            self.report(fault);
            return Callee::Faulty;
        }
        self.depend_on(Callee::External(definition));
        Callee::External(definition)
    }

    /// A reference to one specific procedure, which has the name `declared` here.
    pub(super) fn call(
        &mut self,
        callee: Callee,
        declared: Option<Symbol>,
        site: Site,
        actuals: &[Actual],
        object: Option<(usize, Typed)>,
    ) -> Typed {
        let heading = callee.heading(self.view);
        let pairs: Pairs = match heading {
            Some(procedure) => self.pair(procedure, actuals, object),
            None => actuals
                .iter()
                .enumerate()
                .map(|(position, it)| Pair { position, dummy: None, value: it.value })
                .collect(),
        };
        self.note_reference(callee, &pairs);
        let mut result = match heading {
            Some(procedure) => self.result_of(procedure, &pairs, site.span),
            None => Typed::new(
                declared.map_or(Ty::Unknown, |it| self.type_of(it)),
                declared.and(Some(0)),
                Sense::Flexible,
                site.span,
            ),
        };
        let sense = match callee {
            Callee::Faulty => Sense::Faulty,
            _ => self.call_specific(callee, site, &pairs),
        };
        if result.is_number() {
            result.sense = sense;
        }
        result
    }

    pub(super) fn note_reference(&mut self, callee: Callee, pairs: &[Pair]) {
        let heading = callee.heading(self.view);
        let is_pure = |procedure: Symbol| {
            let entity = self.view.entity(procedure);
            entity.is(Flags::PURE)
                || entity.procedure().is_some_and(|it| it.form == ProcedureForm::StatementFunction)
        };
        self.counts.procedures += 1;
        self.counts.impure_procedures += u32::from(!heading.is_some_and(is_pure));
        match callee {
            // What a definition in another file says of intent must not change the output.
            Callee::External(_) => self.pass_arguments(None, pairs),
            _ => self.pass_arguments(heading, pairs),
        }
    }

    /// The unit of a reference in which nothing has one, and which the solver can be spared.
    fn without_units(&mut self, callee: Callee, pairs: &[Pair], site: Site) -> Option<Sense> {
        let view = self.view;
        let has_units = |procedure: Symbol| {
            view.characteristics(procedure)
                .any(|it| view[it].unit.is_some() || view[it].is(Flags::FAULTY))
        };
        let passes_units =
            |pair: &Pair| !pair.value.sense.is_plain() || matches!(pair.value.ty, Ty::Procedure(_));
        if pairs.iter().any(passes_units) {
            return None;
        }
        match (callee, callee.heading(self.view)) {
            (Callee::Unseen(None), _) => {
                self.note_gap(site.name, || {
                    "this procedure cannot be seen, so the reference is not checked".to_owned()
                });
                Some(Sense::Flexible)
            }
            (_, Some(procedure)) if !self.mode.infer && !has_units(procedure) => {
                Some(Sense::Unitless)
            }
            _ => None,
        }
    }

    pub(super) fn result_of(&mut self, procedure: Symbol, pairs: &[Pair], span: TextSpan) -> Typed {
        let Some(result) = self.view.result(procedure) else { return Typed::nothing(span) };
        let rank = match self.view[procedure].is(Flags::ELEMENTAL) {
            true => pairs.iter().map(|pair| pair.value.rank).fold(Some(0), elemental_rank),
            false => self.view[result].shape.rank(),
        };
        let ty = if self.view[result].is_data() {
            self.type_of(result)
        } else {
            Ty::Procedure(Callee::Unseen(None))
        };
        Typed::new(ty, rank, Sense::Flexible, span)
    }

    pub(super) fn candidate(&mut self, callee: Callee, pairs: &[Pair]) -> Candidate {
        let arguments = pairs.iter().filter_map(|pair| match pair.value.ty {
            Ty::Procedure(procedure) => {
                Some((pair.position, program::Actual::Procedure(procedure, pair.value.span)))
            }
            _ if pair.value.is_number() => {
                Some((pair.position, program::Actual::Data(self.node(&pair.value))))
            }
            _ => None,
        });
        Candidate { callee, arguments: arguments.collect(), alias: None, is_elemental: false }
    }

    pub(super) fn push_call(
        &mut self,
        site: Site,
        candidates: Vec<Candidate>,
        otherwise: Option<usize>,
    ) -> Sense {
        let call = Call {
            name: site.name,
            candidates,
            statement: self.statement,
            expr: site.expr,
            otherwise: otherwise.map(Otherwise::UnitFunction),
        };
        self.sense(Op::Call(Box::new(call)), site.span)
    }

    /// A reference to the one specific that type, kind and rank leave.
    pub(super) fn call_specific(&mut self, callee: Callee, site: Site, pairs: &[Pair]) -> Sense {
        self.without_units(callee, pairs, site).unwrap_or_else(|| {
            let candidates = vec![self.candidate(callee, pairs)];
            self.push_call(site, candidates, None)
        })
    }

    fn constructor(&mut self, ty: Symbol, actuals: &[Actual], span: TextSpan) -> Typed {
        let components = self.view.components(ty);
        for (index, actual) in actuals.iter().enumerate() {
            let component = match actual.keyword {
                Some(keyword) => self.view.component(ty, keyword),
                None => components.get(index).copied(),
            };
            self.keep_as_value(&actual.value);
            if let Some(component) = component {
                self.initialise(component, &actual.value, Assignment::Initial, actual.value.span);
            }
        }
        Typed::scalar(Ty::Derived(ty), span)
    }
}
