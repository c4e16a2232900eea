//! Lowers coercions, confirmations, conversions and UNITLESS.

use fpp_units_algebra::Conversion;
use fpp_units_checker::facts::{Action, Context, Kind, Passing, UnitFunction};

use super::conversion::{Formula, narrowing_function};
use super::expressions::{Expressions, parentheses};
use super::positions::Position;
use super::support::{Purpose, Specific};
use crate::UnitFunctions;
use crate::number::literal;

impl<'a> Expressions<'_, 'a> {
    pub(super) fn unit_function(&mut self, function: &'a UnitFunction) {
        match &function.action {
            Action::Convert { from, conversion } if !conversion.is_identity() => {
                let purpose = Purpose::Convert { unit: &function.unit, from, conversion };
                if !(self.needs_function(function, conversion) && self.call(function, purpose)) {
                    self.convert(function, conversion);
                }
            }
            Action::Strip => self.pass_through(function),
            action => {
                let purpose = if matches!(action, Action::Coerce) {
                    Purpose::Coerce(&function.unit)
                } else {
                    Purpose::Confirm(&function.unit)
                };
                let wants_call = self.emitter.options.unit_functions == UnitFunctions::Call
                    && function.passing != Passing::Variable;
                if !(wants_call && self.call(function, purpose)) {
                    self.pass_through(function);
                }
            }
        }
    }

    /// Inline code for an unknown or a wider kind needs intrinsics, and may repeat the argument.
    fn needs_function(&mut self, function: &UnitFunction, conversion: &'a Conversion) -> bool {
        let kind = function.argument.kind;
        self.emitter.options.unit_functions == UnitFunctions::Call
            || kind == Kind::Unknown
            || (self.hides_any(&["real", "cmplx", "kind"])
                && self.formula(conversion, kind).is_some_and(|formula| formula.is_widened))
    }

    /// Calls a generated function, if one can stand there.
    fn call(&mut self, function: &UnitFunction, purpose: Purpose<'a>) -> bool {
        let argument = function.argument;
        let Some(number_type) =
            argument.number_type.filter(|_| function.context == Context::Executable)
        else {
            return false;
        };
        let specifics = Specific::covering(number_type, argument.kind, &self.emitter.options.kinds);
        let is_possible = match purpose {
            Purpose::Convert { conversion, .. } => {
                specifics.iter().all(|specific| self.formula(conversion, specific.kind).is_some())
            }
            _ => true,
        };
        if specifics.is_empty() || !is_possible {
            return false;
        }
        let name = self.support.function(self.emitter, function.statement, purpose, &specifics);
        self.surround(function.statement, function.call, argument.expr, &format!("{name}("), ")");
        true
    }

    fn pass_through(&mut self, function: &UnitFunction) {
        let argument = function.argument.expr;
        let position = self.positions.of(function.call);
        let needs_copy = function.passing == Passing::Copy
            && self.may_be_variable(argument)
            && position != Some(Position::DataValue);
        let is_array = function.argument.rank != Some(0);
        let (open, close) = match (position, self.is_primary(argument)) {
            // From version 14, gfortran associates a name with the very array in `(array)`.
            (Some(Position::Selector), true) if is_array => ("(+", ")"),
            (_, is_primary) => {
                parentheses(needs_copy || (self.is_operand(function.call) && !is_primary))
            }
        };
        self.surround(function.statement, function.call, argument, open, close);
    }

    fn convert(&mut self, function: &UnitFunction, conversion: &'a Conversion) {
        let span = self.tree[function.call].span;
        let Some(formula) = self.inline_formula(function, conversion) else {
            let message = format!(
                "the conversion to `{}` is out of the range of its kind, and no wider kind can \
                 be used",
                function.unit
            );
            return self.emitter.patch.refuse(
                span,
                message,
                "convert in two steps, through a unit in between",
            );
        };
        let (open, close) = parentheses(self.is_operand(function.call));
        let (inner_open, inner_close) = parentheses(!self.is_primary(function.argument.expr));
        let before = [open, &formula.before, inner_open].concat();
        let after = [inner_close, &formula.after, close].concat();
        self.surround(function.statement, function.call, function.argument.expr, &before, &after);
    }

    fn inline_formula(
        &mut self,
        function: &UnitFunction,
        conversion: &'a Conversion,
    ) -> Option<Formula> {
        let (statement, argument) = (function.statement, function.argument);
        let kinds = &self.emitter.options.kinds;
        let (formula, witness) = if kinds.real(argument.kind).is_some() {
            (self.formula(conversion, argument.kind)?, None)
        } else {
            let witness = self.copy(statement, argument.expr);
            let (real, kind) =
                (self.intrinsic(statement, "real"), self.intrinsic(statement, "kind"));
            let narrow = |literal| format!("{real}({literal}, {kind}({witness}))");
            (Formula::in_any_kind(conversion, kinds, narrow)?, Some(witness))
        };
        if !formula.is_widened {
            return Some(formula);
        }
        let witness = witness.unwrap_or_else(|| literal(&0.into(), argument.kind, kinds));
        let narrow = self.intrinsic(statement, narrowing_function(argument.number_type?));
        Some(
            formula.narrowed(&narrow, &format!("{}({witness})", self.intrinsic(statement, "kind"))),
        )
    }

    fn formula(&mut self, conversion: &'a Conversion, kind: Kind) -> Option<Formula> {
        let kinds = &self.emitter.options.kinds;
        self.formulas
            .entry((conversion, kind))
            .or_insert_with(|| Formula::new(conversion, kind, kinds))
            .clone()
    }
}
