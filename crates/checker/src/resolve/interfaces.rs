//! Interface blocks, generic statements and bindings: which specifics move to an alias, and which
//! procedures must agree with each other.

use std::fmt::Write;

use fpp_units_diagnostics::Code;
use fpp_units_parser::tree::{
    Construct, Designation, DesignationKind, GenericStatement, Ident, Node, ScopingUnit,
    StatementKind, StmtId,
};
use fpp_units_parser::{Name, TextSpan};
use xxhash_rust::xxh64::xxh64;

use super::Resolver;
use super::operators::{is_intrinsic, is_intrinsic_assignment};
use super::typed::{Sense, Typed, type_of};
use crate::facts::{Alias, Kind, MovedSpecific, NumberType};
use crate::faults::Faults;
use crate::program::{Callee, Conformance, Op, Relation, Ty};
use crate::symbols::{
    ASSIGNMENT, EntityKind, Flags, ProcedureForm, Symbol, Type, View, generic_name,
};
use crate::units::{Definition, Unit, has_abstract};

/// The unit by which a dummy takes part in generic resolution.
pub(crate) fn resolving_unit<'a>(view: View<'a>, dummy: Symbol) -> Option<&'a Unit> {
    let entity = view.entity(dummy);
    entity
        .unit
        .as_deref()
        .filter(|_| entity.has_unit_attribute() && entity.is_data())
        .map(|unit| &unit.product)
}

/// The alias that a specific of `generic` moves to, if its dummies have units.
pub(super) fn alias(view: View<'_>, generic: Symbol, procedure: Symbol) -> Option<Alias> {
    let mut key = String::new();
    for (position, dummy) in view.dummies(procedure).enumerate() {
        for (base, power) in
            dummy.and_then(|dummy| resolving_unit(view, dummy)).map_or(&[][..], Unit::powers)
        {
            // Writing to a string cannot fail.
            let _ = match base.is_abstract {
                true => write!(key, "{position}:{}^{power} ", base.name),
                false => write!(key, "{position}:{}/{}^{power} ", base.owner, base.name),
            };
        }
    }
    // A generic that shares a unit's name goes with that name.
    let is_named_as_unit =
        || view.owning_type(generic).is_none() && shared_unit(view, generic).is_some();
    if key.is_empty() && !is_named_as_unit() {
        return None;
    }
    let (name, home) = (view[generic].name, view.home(generic));
    let path = view.table(home.table).path(home.scope);
    Some(Alias {
        generic: generic_word(name),
        hash: xxh64(format!("{path} {name} {key}").as_bytes(), 0),
    })
}

fn shared_unit(view: View<'_>, generic: Symbol) -> Option<&Definition> {
    view.entity(view.beside(generic, view[generic].name).filter(|&unit| !view.is_weak(unit))?)
        .definition()
}

fn generic_word(name: Name) -> String {
    match name.as_str().strip_prefix("operator(") {
        _ if name == *ASSIGNMENT => "assign".to_owned(),
        Some(operator) if operator.starts_with('.') => operator.trim_matches(['.', ')']).to_owned(),
        Some(_) => "operator".to_owned(),
        None => name.to_string(),
    }
}

fn required_dummies(view: View<'_>, procedure: Symbol) -> Vec<Symbol> {
    view.dummies(procedure).flatten().filter(|&it| !view[it].is(Flags::OPTIONAL)).collect()
}

impl<'a> Resolver<'a> {
    pub(super) fn interface_block(
        &mut self,
        construct: &'a Construct,
        generic: Option<Designation>,
    ) {
        let (opener, tree) = (construct.arms[0].opener, self.tree);
        let mut listed = Vec::new();
        for node in &construct.arms[0].body {
            match node {
                Node::InterfaceBody(unit) => listed.extend(self.interface_body(unit)),
                Node::Statement(id) => {
                    if let StatementKind::Procedure(declaration) = &tree[*id].kind {
                        listed.extend(
                            declaration.entities.iter().map(|specific| (*id, specific.name)),
                        );
                    }
                }
                Node::Construct(_) => {}
            }
        }
        if let Some(generic) = generic {
            self.generic(opener, generic, &listed);
        }
    }

    fn interface_body(&mut self, unit: &'a ScopingUnit) -> Option<(StmtId, Ident)> {
        let (id, scope) = (unit.heading?, self.scope_opened_by(unit.heading)?);
        let (StatementKind::Function(heading) | StatementKind::Subroutine(heading)) =
            &self.tree[id].kind
        else {
            return None;
        };
        self.in_scope(scope, |this| {
            this.statement(id);
            this.nodes(&unit.body);
        });
        let interface = self.table.id.symbol(self.table[scope].owner?);
        let entity = self.view.entity(interface);
        let is_external = entity.procedure()?.form == ProcedureForm::Interface
            && !entity.is(Flags::DUMMY | Flags::POINTER);
        if let Some(definition) = self
            .external_definition(heading.name.name)
            .filter(|_| is_external && heading.bind.is_none())
        {
            self.conform(interface, definition, Relation::Definition, heading.name.span);
        }
        Some((id, heading.name))
    }

    pub(super) fn generic_statement(&mut self, id: StmtId, statement: &GenericStatement) {
        let listed: Vec<_> = statement.specifics.iter().map(|&specific| (id, specific)).collect();
        self.generic(id, statement.designation, &listed);
    }

    fn generic(&mut self, opener: StmtId, designation: Designation, listed: &[(StmtId, Ident)]) {
        let (view, name) = (self.view, generic_name(designation.kind));
        let Some(&id) =
            self.table[self.scope].generics.get(&name).filter(|_| self.traits.has_ts_intrinsics)
        else {
            return;
        };
        let generic = self.table.id.symbol(id);
        let mut own = Vec::new();
        for &(statement, specific) in listed {
            let Some(procedure) =
                view.specific(generic, specific.name).and_then(|it| view.interface(it))
            else {
                continue;
            };
            own.push(procedure);
            self.check_beside_unit_function(generic, procedure, designation.span);
            if let Some(alias) = alias(view, generic, procedure) {
                self.check_beside_intrinsic_operation(procedure, designation);
                self.out.lowering.moved_specifics.push(MovedSpecific {
                    generic: opener,
                    statement,
                    name: specific.span,
                    alias,
                });
            }
        }
        self.check_distinguishable(generic, designation, &own);
    }

    /// Compares each of the specifics `own` with those before it, here or in what is extended.
    fn check_distinguishable(&mut self, generic: Symbol, designation: Designation, own: &[Symbol]) {
        let (view, name) = (self.view, self.view[generic].name);
        let extended: Vec<Symbol> = match view.owning_type(generic) {
            Some(ty) => view.bound_generics(ty, name).collect(),
            None => self.lookup(name).generics.to_vec(),
        };
        let specifics = extended.iter().rev().flat_map(|&it| view.specifics(it));
        let all: Vec<Symbol> = specifics.filter_map(|it| view.interface(it)).collect();
        let confused = own.iter().find_map(|&later| {
            let mut earlier = all.iter().take_while(|&&it| it != later);
            earlier.find_map(|&it| Some((it, later, self.confusion(it, later, designation)?)))
        });
        if let Some((a, b, why)) = confused {
            let (a, b) = (view[a].name, view[b].name);
            let message = format!("{a} and {b} cannot be told apart in this generic");
            self.report(
                self.file.error(Code::AmbiguousGeneric, designation.span, message).note(why),
            );
        }
    }

    /// C1215a: a generic that extends a unit's name leaves the unit function its own arguments.
    fn check_beside_unit_function(&mut self, generic: Symbol, procedure: Symbol, span: TextSpan) {
        let view = self.view;
        let unit = shared_unit(view, generic).filter(|_| view.result(procedure).is_some());
        let dummies = required_dummies(view, procedure);
        let (Some(unit), &[dummy]) = (unit, dummies.as_slice()) else { return };
        let is_taken = |own: &Unit| view.world.registry.same_family(own, &unit.product);
        if view[dummy].number_type() == Some(NumberType::Real)
            && resolving_unit(view, dummy).is_none_or(is_taken)
        {
            let message = format!(
                "{} takes an argument that the unit function {} takes already",
                view[procedure].name, unit.name.spelling
            );
            self.report(
                self.file
                    .error(Code::AmbiguousGeneric, span, message)
                    .help("give this generic another name"),
            );
        }
    }

    /// An operation on numbers is always the intrinsic one, so such a specific is never called.
    fn check_beside_intrinsic_operation(&mut self, procedure: Symbol, generic: Designation) {
        let (view, span) = (self.view, generic.span);
        let operand = |dummy: Option<Symbol>| {
            let ty = dummy.map(|it| type_of(view, it)).filter(|ty| matches!(ty, Ty::Number(..)))?;
            Some(Typed::new(ty, Some(view[dummy?].shape.rank()?), Sense::Unitless, span))
        };
        let operands: Option<Vec<Typed>> = view.dummies(procedure).map(operand).collect();
        let is_taken = match (generic.kind, operands.as_deref()) {
            (DesignationKind::Assignment, Some([to, from])) => is_intrinsic_assignment(to, from),
            (DesignationKind::Operator(operator), Some([a, b])) => is_intrinsic(operator, a, b),
            (DesignationKind::Operator(operator), Some([a])) => is_intrinsic(operator, a, a),
            _ => false,
        };
        if is_taken {
            let name = view[procedure].name;
            let message = format!("{name} would redefine an intrinsic operation on numbers");
            let fault = self.file.error(Code::AmbiguousGeneric, span, message);
            let help = "units do not change that: use a generic name, or an operator like `.plus.`";
            self.report(fault.help(help));
        }
    }

    /// Why no reference could choose between two specifics with units, if none could.
    fn confusion(&self, a: Symbol, b: Symbol, generic: Designation) -> Option<&'static str> {
        let view = self.view;
        let (ours, theirs) = (required_dummies(view, a), required_dummies(view, b));
        let has_units = view
            .dummies(a)
            .chain(view.dummies(b))
            .flatten()
            .any(|dummy| resolving_unit(view, dummy).is_some());
        let is_elemental = |procedure| view[procedure].is(Flags::ELEMENTAL);
        if !has_units || ours.len() != theirs.len() || is_elemental(a) != is_elemental(b) {
            return None;
        }
        let namesake =
            |&dummy: &Symbol| theirs.iter().copied().find(|&it| view[it].name == view[dummy].name);
        let by_keyword =
            || self.confusion_of(&ours, &ours.iter().map(namesake).collect::<Option<Vec<_>>>()?);
        let takes_keywords = matches!(generic.kind, DesignationKind::Name(_));
        self.confusion_of(&ours, &theirs).or_else(|| takes_keywords.then(by_keyword)?)
    }

    fn confusion_of(&self, ours: &[Symbol], theirs: &[Symbol]) -> Option<&'static str> {
        let view = self.view;
        if !ours.iter().zip(theirs).all(|(&a, &b)| self.are_alike(a, b)) {
            return None;
        }
        let units = || {
            ours.iter()
                .zip(theirs)
                .map(|(&a, &b)| (resolving_unit(view, a), resolving_unit(view, b)))
        };
        let is_abstract = |unit: Option<&Unit>| unit.is_some_and(has_abstract);
        if units().any(|(a, b)| a != b && !is_abstract(a) && !is_abstract(b)) {
            return None;
        }
        match (units().any(|(a, _)| is_abstract(a)), units().any(|(_, b)| is_abstract(b))) {
            (true, true) => Some(
                "their arguments have the same types, kinds and ranks, and both have \
 abstract units",
            ),
            (false, false) => Some("their arguments have the same types, kinds, ranks and units"),
            _ => None,
        }
    }

    /// Whether type, kind and rank are known not to tell two dummies apart.
    fn are_alike(&self, a: Symbol, b: Symbol) -> bool {
        let view = self.view;
        let takes = |dummy: Symbol, own: Symbol, other: Symbol| {
            matches!(view[dummy].ty, Some(Type::Class(_)))
                && view.lineage(other).any(|it| it == own)
        };
        let same_type = match (type_of(view, a), type_of(view, b)) {
            (Ty::Number(_, Kind::Unknown) | Ty::Unknown, _) | (_, Ty::Number(_, Kind::Unknown)) => {
                false
            }
            (Ty::Number(s, j), Ty::Number(t, k)) => s == t && self.may_be_same_kind(s, j, k),
            (Ty::Derived(s), Ty::Derived(t)) => s == t || takes(a, s, t) || takes(b, t, s),
            (s, t) => s == t,
        };
        let storage = |dummy| view[dummy].flags & (Flags::POINTER | Flags::ALLOCATABLE);
        same_type
            && view[a].shape.rank() == view[b].shape.rank()
            && storage(a) | storage(b) != Flags::POINTER | Flags::ALLOCATABLE
    }

    /// A binding has the units of the one that it overrides.
    pub(super) fn check_override(&mut self, name: Ident) {
        let view = self.view;
        let procedures = || {
            let binding = view
                .member(self.at(), name.name)
                .filter(|&it| matches!(view[it].kind, EntityKind::Binding(_)))?;
            let overridden = view.overridden(binding).next()?;
            view.interface(overridden).zip(view.interface(binding))
        };
        if let Some((overridden, own)) = procedures() {
            self.conform(overridden, own, Relation::Override, name.span);
        }
    }

    /// An external procedure has the units of the interface that a PROCEDURE statement gives it.
    pub(super) fn check_external(&mut self, name: Ident) {
        let view = self.view;
        let is_external = |&it: &Symbol| {
            // BIND, which ALIASED stands for here, may name another procedure.
            matches!(view[it].kind, EntityKind::External(_))
                && !view[it].is(Flags::DUMMY | Flags::POINTER | Flags::ALIASED)
        };
        let declared = view.member(self.at(), name.name).filter(is_external);
        if let Some(interface) = declared.and_then(|it| view.interface(it))
            && let Some(definition) = self.external_definition(name.name)
        {
            self.conform(interface, definition, Relation::Definition, name.span);
        }
    }

    /// A separate module procedure has the units of its interface.
    pub(super) fn check_separate_body(&mut self, name: Ident) {
        let owner = self.table[self.scope].owner.map(|owner| self.table.id.symbol(owner));
        if let Some(&(interface, body)) =
            self.declared.separate_bodies.iter().find(|(_, body)| Some(*body) == owner)
        {
            self.conform(interface, body, Relation::Definition, name.span);
        }
    }

    /// Compares two procedures by what they declare, which needs neither body solved.
    fn conform(&mut self, expected: Symbol, found: Symbol, relation: Relation, span: TextSpan) {
        let view = self.view;
        let mut parts = view.characteristics(expected).chain(view.characteristics(found));
        // A report tells which procedures must agree once they have units.
        if view.world.options.purpose == crate::Purpose::Report
            || parts.any(|part| view[part].unit.is_some())
        {
            let (expected, found) = (Callee::Procedure(expected), Callee::Procedure(found));
            self.push(Op::Conform(Box::new(Conformance { expected, found, relation })), span);
        }
    }
}
