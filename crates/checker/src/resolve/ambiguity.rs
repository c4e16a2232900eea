//! Specifics that no reference could choose. The compiler sees them only under separate aliases.

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{Designation, DesignationKind};

use super::Resolver;
use super::interfaces::{resolving_unit, shared_unit};
use super::operators::{is_intrinsic, is_intrinsic_assignment};
use super::typed::{Sense, Typed, type_of};
use crate::facts::NumberType;
use crate::faults::Faults;
use crate::program::Ty;
use crate::symbols::{Flags, Symbol, Type, View};
use crate::units::{Unit, has_abstract};

fn required_dummies(view: View<'_>, procedure: Symbol) -> Vec<Symbol> {
    view.dummies(procedure).flatten().filter(|&it| !view[it].is(Flags::OPTIONAL)).collect()
}

impl Resolver<'_> {
    /// Compares each of the specifics `own` with those before it, here or in what is extended.
    pub(super) fn check_distinguishable(
        &mut self,
        generic: Symbol,
        designation: Designation,
        own: &[Symbol],
    ) {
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
    pub(super) fn check_beside_unit_function(
        &mut self,
        generic: Symbol,
        procedure: Symbol,
        span: TextSpan,
    ) {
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
    pub(super) fn check_beside_intrinsic_operation(
        &mut self,
        procedure: Symbol,
        generic: Designation,
    ) {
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
            (s, t) if s.is_unseen() || t.is_unseen() => false,
            (Ty::Derived(s), Ty::Derived(t)) => s == t || takes(a, s, t) || takes(b, t, s),
            (s, t) => self.may_be_same_type(s, t),
        };
        let storage = |dummy| view[dummy].flags & (Flags::POINTER | Flags::ALLOCATABLE);
        same_type
            && view[a].shape.rank() == view[b].shape.rank()
            && storage(a) | storage(b) != Flags::POINTER | Flags::ALLOCATABLE
    }
}
