//! The unit of an expression, and what messages and I/O need to know about it.

use fpp_units_algebra::Preference;
use fpp_units_parser::TextSpan;

use super::{Checker, GLOBAL};
use crate::Literals;
use crate::symbols::Symbol;
use crate::units::{Exclusion, Term, Unit, UnitName};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Firm,
    /// Nonzero, and made only of literals. Its place decides what unit it may take.
    Literal,
    /// It agrees with any unit. Its term is what it has where nothing asks for one.
    Flexible,
    Faulty,
}

/// A name, which holds as long as the value is in `product`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Named<'a> {
    pub name: &'a UnitName,
    pub product: &'a Unit,
}

#[derive(Clone, Debug)]
pub(super) struct Value<'a> {
    pub term: Term,
    pub form: Form,
    pub span: TextSpan,
    pub named: Option<Named<'a>>,
    /// The entity that it is, or is a part of.
    pub source: Option<Symbol>,
    /// Part of its unit comes from the UNIT attribute or a unit function.
    pub is_declared: bool,
    /// Part of its unit comes from a comment or from inference.
    pub is_implied: bool,
    /// It is a difference of two values, to which an offset should not apply.
    pub is_difference: bool,
    /// It is a literal that takes a unit only where one is declared.
    pub is_pure_number: bool,
}

/// The place of a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Assigned,
    Factor,
    Other,
}

impl<'a> Value<'a> {
    pub(super) fn new(term: Term, form: Form, span: TextSpan) -> Self {
        Value {
            term,
            form,
            span,
            named: None,
            source: None,
            is_declared: false,
            is_implied: false,
            is_difference: false,
            is_pure_number: false,
        }
    }

    pub(super) fn of(form: Form, span: TextSpan) -> Self {
        Value::new(Term::ONE, form, span)
    }

    /// Whether it agrees with anything, or should draw no message.
    pub(super) fn is_loose(&self) -> bool {
        matches!(self.form, Form::Flexible | Form::Faulty)
    }

    /// The name, if `unit` is what it names.
    pub(super) fn name_for(&self, unit: &Unit) -> Option<&'a UnitName> {
        self.named.filter(|named| named.product == unit).map(|named| named.name)
    }

    /// This value, as a part of an expression that `other` is in too.
    pub(super) fn with(mut self, other: &Value<'a>, span: TextSpan) -> Self {
        self.is_declared |= other.is_declared;
        self.is_implied |= other.is_implied;
        (self.span, self.source) = (span, None);
        self
    }
}

impl<'a> Checker<'a> {
    /// The value of an entity whose unit is `term`.
    pub(super) fn entity_value(&self, symbol: Symbol, term: Term, span: TextSpan) -> Value<'a> {
        let entity = self.view.entity(symbol);
        let unit = entity.unit.as_deref();
        let is_declared = entity.has_unit_attribute();
        let named =
            unit.and_then(|unit| Some(Named { name: unit.name.as_ref()?, product: &unit.product }));
        let is_implied = !is_declared && !term.is_one();
        Value {
            named,
            source: Some(symbol),
            is_declared,
            is_implied,
            ..Value::new(term, Form::Firm, span)
        }
    }

    /// Settles what unit a literal has in `place`. Any other value stays as it is.
    pub(super) fn placed(&mut self, mut value: Value<'a>, place: Place) -> Value<'a> {
        if value.form != Form::Literal {
            return value;
        }
        value.form = Form::Firm;
        if self.literal_adapts(place) && !value.is_pure_number {
            value.term = self.solver.fresh(GLOBAL, Preference::BeBound).into();
            self.note_literal(&value, place);
        }
        value
    }

    /// As [`Checker::placed`], for a value that has to agree with `other`.
    pub(super) fn placed_against(
        &mut self,
        value: Value<'a>,
        other: &Term,
        place: Place,
    ) -> Value<'a> {
        self.placed(
            Value { is_pure_number: value.is_pure_number && !other.is_known(), ..value },
            place,
        )
    }

    pub(super) fn literal_adapts(&self, place: Place) -> bool {
        match self.mode.literals {
            Literals::Unitless => false,
            Literals::Assign => place == Place::Assigned,
            Literals::Mixed => place != Place::Factor,
            Literals::Polymorphic => true,
        }
    }

    pub(super) fn exclusion(&mut self, value: &Value<'a>) -> Exclusion {
        if !self.input.has_units {
            return Exclusion::None;
        }
        let resolved;
        let unit = if value.term.is_known() {
            &value.term.known
        } else {
            resolved = self.known(&value.term);
            &resolved
        };
        Exclusion::of(unit)
            .max(value.name_for(unit).map_or(Exclusion::None, |name| name.id.exclusion))
    }
}
