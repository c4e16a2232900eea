//! Whether a unit function coerces, confirms or converts.

use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;

use super::Checker;
use super::value::{Form, Named, Value};
use crate::facts::{Action, NumberType, UnitFunction};
use crate::faults::{Faults, excerpt};
use crate::program::UnitFunctionSite;
use crate::units::{Unit, has_abstract};

impl<'a> Checker<'a> {
    pub(super) fn unit_function(
        &mut self,
        site: &'a UnitFunctionSite,
        argument: Value<'a>,
        span: TextSpan,
    ) -> Value<'a> {
        let named = Named { name: &site.unit.name, product: &site.unit.product };
        let is_difference = argument.is_difference && argument.term.known == site.unit.product;
        if site.unit.product.is_one() || self.solver.resolve(&argument.term).is_known() {
            if !self.settle_unit_function(site, &argument) {
                return Value::of(Form::Faulty, span);
            }
        } else {
            self.defer_unit_function(site, argument);
        }
        let value = Value::new(site.unit.product.clone().into(), Form::Firm, span);
        Value {
            named: Some(named),
            is_declared: !site.unit.product.is_one(),
            is_difference,
            ..value
        }
    }

    /// Decides what a unit function does, once the unit of its argument is known, and tells whether
    /// it can.
    pub(super) fn settle_unit_function(
        &mut self,
        site: &UnitFunctionSite,
        argument: &Value<'a>,
    ) -> bool {
        let (from, to) = (self.known(&argument.term), &site.unit.product);
        let action = if to.is_one() {
            Some(Action::Strip)
        } else if from.is_one() {
            Some(Action::Coerce)
        } else if from == *to {
            Some(Action::Confirm)
        } else {
            self.converting(site, argument, &from)
        };
        let (is_sound, action) =
            (action.is_some() || argument.is_loose(), action.unwrap_or(Action::Confirm));
        let UnitFunctionSite { statement, call, context, passing, .. } = *site;
        let unit = site.unit.name.spelling.to_string();
        let fact = UnitFunction {
            statement,
            call,
            argument: site.argument,
            context,
            unit,
            action,
            passing,
        };
        self.findings().lowering.unit_functions.push(fact);
        is_sound
    }

    fn converting(
        &mut self,
        site: &UnitFunctionSite,
        argument: &Value<'a>,
        from: &Unit,
    ) -> Option<Action> {
        let conversion = self
            .conversion(from, &site.unit.product)
            .filter(|_| site.argument.number_type != Some(NumberType::Integer));
        let Some(conversion) = conversion else {
            if !argument.is_loose() {
                self.cannot_convert(site, argument, from);
            }
            return None;
        };
        let from = argument
            .name_for(from)
            .map_or_else(|| self.registry().spell(from), |name| name.spelling.to_string());
        if argument.is_difference && conversion.has_offset() {
            let to = &site.unit.name.spelling;
            let message = format!(
                "this looks like a difference in {from}, but converting it to {to} adds an offset"
            );
            let fault = self.parsed().warning(Code::OffsetDifference, argument.span, message);
            self.report(fault.help(format!("convert each value to {to} before you subtract")));
        }
        Some(Action::Convert { from, conversion: Box::new(conversion) })
    }

    fn cannot_convert(&mut self, site: &UnitFunctionSite, argument: &Value<'a>, from: &Unit) {
        let (file, registry, to) = (self.parsed(), self.registry(), &site.unit.product);
        let (found, wanted) = self.distinct_spellings(from, to);
        let name = &site.unit.name.spelling;
        let relabel = format!(
            "to relabel the number on purpose, write `{name}(UNITLESS({}))`",
            excerpt(file, argument.span).unwrap_or("...")
        );
        let (why, help) = if has_abstract(from) || has_abstract(to) {
            ("an abstract unit has no conversions".to_owned(), relabel)
        } else if !registry.same_family(from, to) {
            let roots = [from, to].map(|unit| registry.describe(&registry.root(unit)));
            (
                format!(
                    "they are of different families, which reduce to {} and to {}",
                    roots[0], roots[1]
                ),
                relabel,
            )
        } else if site.argument.number_type == Some(NumberType::Integer) {
            ("integers do not convert".to_owned(), "make it real first".to_owned())
        } else {
            ("the factor is too large to work with".to_owned(), relabel)
        };
        let fault = file.error(
            Code::InvalidConversion,
            file.tree[site.call].span,
            format!("cannot convert {found} to {wanted}"),
        );
        let fault =
            fault.label(file.at(argument.span), self.caption(argument)).note(why).help(help);
        let fault = self.explained(fault, &[argument], argument.span);
        self.report(fault);
    }
}
