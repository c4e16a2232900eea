//! Unit functions and RATIONAL_POWER.

use fpp_units_algebra::Exponent;
use fpp_units_diagnostics::Code;

use super::Resolver;
use super::arguments::Actual;
use super::calls::Site;
use super::typed::{Shape, Typed, elemental_rank};
use crate::facts::{Kind, NumberType, Operand, Passing, RationalPower};
use crate::faults::Faults;
use crate::program::{Need, Op, Power, Ty, UnitFunctionSite};
use crate::units::Definition;

fn operand(actual: &Actual, is_repeatable: bool) -> Option<Operand> {
    let (number_type, kind) = match actual.value.ty {
        Ty::Number(number_type, kind) => (Some(number_type), kind),
        Ty::Unknown if actual.value.is_number() => (None, Kind::Unknown),
        _ => return None,
    };
    Some(Operand { expr: actual.expr?, number_type, kind, rank: actual.value.rank, is_repeatable })
}

impl Resolver<'_> {
    /// Notes a reference to the function of `unit`, if its arguments suit one.
    pub(super) fn unit_function_site(
        &mut self,
        unit: &Definition,
        site: Site,
        actuals: &[Actual],
        is_repeatable: bool,
    ) -> Option<usize> {
        let [actual] = actuals else { return None };
        // The TS names only the dummy of UNITLESS, so either usual name will do.
        if actual.keyword.is_some_and(|keyword| !matches!(keyword.as_str(), "a" | "x")) {
            return None;
        }
        let argument = operand(actual, is_repeatable)?;
        if argument.number_type.is_some_and(|ty| ty != NumberType::Real) && !self.mode.extended {
            return None;
        }
        let (statement, context, value) = (self.statement, self.context, self.node(&actual.value));
        let site = UnitFunctionSite {
            statement,
            call: site.expr?,
            argument,
            value,
            context,
            unit: unit.clone(),
            passing: Passing::Either,
        };
        self.body.unit_functions.push(site);
        Some(self.body.unit_functions.len() - 1)
    }

    pub(super) fn unit_function(
        &mut self,
        unit: &Definition,
        site: Site,
        actuals: &[Actual],
        is_repeatable: bool,
    ) -> Typed {
        let Some(index) = self.unit_function_site(unit, site, actuals, is_repeatable) else {
            let name = &unit.name.spelling;
            let fault = self.file.error(
                Code::InvalidConversion,
                site.span,
                format!("the unit function {name} takes one real argument"),
            );
            self.report(match actuals.first().map(|actual| actual.value.ty) {
                Some(Ty::Number(NumberType::Integer, _)) if actuals.len() == 1 => fault
                    .help(format!("make it real first, as in `{name}(1.0)` or `{name}(real(n))`")),
                _ if matches!(actuals, [Actual { keyword: Some(_), .. }]) => {
                    fault.help("leave out the keyword")
                }
                _ => fault,
            });
            return Typed::faulty(site.span);
        };
        let argument = actuals[0].value;
        let is_variable =
            self.is_variable(&argument) || matches!(argument.shape, Shape::Pointed(_));
        let shape = Shape::UnitFunction {
            site: index,
            base: argument.base(),
            passes_variable: is_variable && unit.product.is_one(),
        };
        Typed {
            shape,
            span: site.span,
            sense: self.sense(Op::UnitFunction(index), site.span),
            ..argument
        }
    }

    pub(super) fn rational_power(
        &mut self,
        site: Site,
        actuals: &[Actual],
        is_repeatable: bool,
    ) -> Typed {
        let find = |position: usize, keyword: &str| {
            let named = actuals
                .iter()
                .find(|actual| actual.keyword.is_some_and(|name| name.as_str() == keyword));
            let actual =
                named.or(actuals.get(position).filter(|actual| actual.keyword.is_none()))?;
            Some((actual.value, operand(actual, is_repeatable)?))
        };
        let integer = |position, keyword| {
            find(position, keyword)
                .filter(|(_, it)| it.number_type.is_none_or(|ty| ty == NumberType::Integer))
        };
        let (Some((x, base)), Some((n, numerator)), Some((d, denominator)), Some(call), 3) =
            (find(0, "x"), integer(1, "n"), integer(2, "d"), site.expr, actuals.len())
        else {
            return self.fail(
                Code::InvalidPower,
                site.span,
                "RATIONAL_POWER takes a number X and two integers, N and D",
            );
        };
        let (above, below) =
            (self.evaluator().integer(numerator.expr), self.evaluator().integer(denominator.expr));
        if below == Some(0) {
            return self.fail(
                Code::InvalidPower,
                d.span,
                "the denominator of RATIONAL_POWER is zero",
            );
        }
        for part in &[n, d] {
            self.require(part, Need::Exponent);
        }
        let power = above.zip(below).and_then(|(above, below)| Exponent::ratio(above, below));
        let exponent = power.as_ref().and_then(Exponent::to_pair);
        let (statement, context) = (self.statement, self.context);
        self.out.lowering.rational_powers.push(RationalPower {
            statement,
            call,
            base,
            numerator,
            denominator,
            context,
            exponent,
        });
        let ty = match x.ty {
            Ty::Number(NumberType::Integer, _) => Ty::Number(NumberType::Real, Kind::Default),
            other => other,
        };
        let is_literal = [x, n, d].iter().all(|part| part.sense.is_literal());
        let sense = if is_literal {
            x.sense
        } else {
            self.power(&x, |_| power.map_or(Power::Unknown, Power::Exact), site.span)
        };
        Typed::new(ty, elemental_rank(x.rank, elemental_rank(n.rank, d.rank)), sense, site.span)
    }
}
