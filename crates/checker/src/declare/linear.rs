//! The right side of a UNIT definition: a product of units, scaled and shifted by constants.

use fpp_units_algebra::{Exponent, Measure, Real};
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{ExprId, ExprKind, Ident, Operator};

use super::unit_expressions::{self, DEEPEST, Fault, InScope, UnitNames, invalid, raise, too_deep};
use crate::constants::{Arithmetic, Evaluator};
use crate::symbols::{EntityKind, Flags};
use crate::units::Unit;

/// `scale*value + offset`
#[derive(Clone, Debug)]
struct Step {
    scale: Real,
    offset: Real,
}

/// Steps applied in turn to a value in `product`. Each offset keeps a step of its own, since it
/// names a point that is to convert exactly.
#[derive(Debug)]
pub(super) struct Line {
    pub product: Unit,
    steps: Vec<Step>,
}

enum Operand {
    Number(Real),
    Line(Line),
}

impl Line {
    /// Its factor, if it has no offset.
    pub(super) fn factor(&self) -> Option<Real> {
        self.steps.iter().try_fold(Real::from(1), |factor, step| {
            step.offset.is_zero().then(|| factor.checked_mul(&step.scale))?
        })
    }

    pub(super) fn is_identity(&self) -> bool {
        let whole =
            self.steps.iter().try_fold((Real::from(1), Real::from(0)), |(scale, offset), step| {
                Some((
                    scale.checked_mul(&step.scale)?,
                    offset.checked_mul(&step.scale)?.checked_add(&step.offset)?,
                ))
            });
        whole.is_some_and(|(scale, offset)| scale.is_one() && offset.is_zero())
    }

    pub(super) fn apply(&self, measure: Measure) -> Option<Measure> {
        self.steps.iter().try_fold(measure, |measure, step| measure.then(&step.scale, &step.offset))
    }

    fn scaled(mut self, factor: Real) -> Option<Line> {
        match self.steps.last_mut().filter(|step| step.offset.is_zero()) {
            Some(step) => step.scale = step.scale.checked_mul(&factor)?,
            None => self.steps.push(Step { scale: factor, offset: Real::from(0) }),
        }
        Some(self)
    }

    fn shifted(mut self, offset: Real) -> Option<Line> {
        match self.steps.last_mut() {
            Some(step) => step.offset = step.offset.checked_add(&offset)?,
            None => self.steps.push(Step { scale: Real::from(1), offset }),
        }
        Some(self)
    }

    /// This times `other` to the `power`, if neither has an offset.
    fn times(self, other: &Line, power: &Exponent) -> Option<Line> {
        let mut product = self.product.clone();
        product.multiply(&other.product, power);
        let line = Line { product, steps: Vec::new() };
        if self.steps.is_empty() && other.steps.is_empty() {
            return Some(line);
        }
        let (numerator, denominator) = power.to_pair()?;
        let power =
            Real::from(i128::from(numerator)).checked_div(&Real::from(i128::from(denominator)))?;
        line.scaled(self.factor()?.checked_mul(&other.factor()?.checked_pow(&power)?)?)
    }
}

const NOTHING: Line = Line { product: Unit::ONE, steps: Vec::new() };

pub(super) fn read(expr: ExprId, names: &mut InScope<'_, '_>) -> Result<Line, Fault> {
    let file = names.declarer.file;
    let span = file.tree[expr].span;
    match operand(expr, names, 0)? {
        Operand::Line(line) if line.steps.iter().any(|step| step.scale.is_zero()) => {
            Err(invalid(file, span, "the factor of a conversion may not be zero"))
        }
        Operand::Line(line) => Ok(line),
        Operand::Number(number) if number.is_one() && names.takes_implicit_units() => Ok(NOTHING),
        Operand::Number(_) => Err(invalid(file, span, "a unit must be defined from other units")),
    }
}

fn operand(expr: ExprId, names: &mut InScope<'_, '_>, depth: u32) -> Result<Operand, Fault> {
    let file = names.declarer.file;
    let span = file.tree[expr].span;
    if depth > DEEPEST {
        return Err(too_deep(file, span));
    }
    let inner = |expr, names: &mut InScope<'_, '_>| operand(expr, names, depth + 1);
    match file.tree[expr].kind {
        ExprKind::Name(name) if !is_coefficient(Ident { name, span }, names) => {
            Ok(Operand::Line(Line {
                product: names.unit(Ident { name, span })?,
                steps: Vec::new(),
            }))
        }
        ExprKind::Parenthesized(operand)
        | ExprKind::Unary { operator: Operator::Plus, operand, .. } => inner(operand, names),
        ExprKind::Unary { operator: Operator::Minus, operand, .. } => {
            combine(Operator::Times, Operand::Number(Real::from(-1)), inner(operand, names)?)
                .ok_or_else(|| not_linear(names, span))
        }
        ExprKind::Binary { operator: Operator::Power, left: base, .. } => {
            power(expr, inner(base, names)?, names)
        }
        ExprKind::Call { name, arguments } if name.name.as_str() == "rational_power" => {
            let Some(base) = file.tree[arguments].first() else { return number(expr, names) };
            power(expr, inner(base.value, names)?, names)
        }
        ExprKind::Binary { operator, left, right, .. } => {
            unit_expressions::note_juxtaposition(file, expr, names);
            match (operator, inner(left, names)?, inner(right, names)?) {
                (Operator::Divide, _, Operand::Number(divisor)) if divisor.is_zero() => {
                    Err(invalid(file, span, "this divides by zero"))
                }
                (_, left, right) => {
                    combine(operator, left, right).ok_or_else(|| not_linear(names, span))
                }
            }
        }
        _ => number(expr, names),
    }
}

fn not_linear(names: &InScope<'_, '_>, span: TextSpan) -> Fault {
    let fault = invalid(
        names.declarer.file,
        span,
        "this is neither a product of units nor of the form a*UNIT + b",
    );
    fault.map(|fault| Box::new(fault.note("a and b are finite constants, and a is not zero")))
}

fn power(expr: ExprId, base: Operand, names: &mut InScope<'_, '_>) -> Result<Operand, Fault> {
    let Operand::Line(base) = base else { return number(expr, names) };
    let file = names.declarer.file;
    let span = file.tree[expr].span;
    let (_, power) = unit_expressions::power(file, expr, names)?.ok_or(None)?;
    raise(file, &base.product, &power, span)?;
    NOTHING.times(&base, &power).map(Operand::Line).ok_or_else(|| not_linear(names, span))
}

fn combine(operator: Operator, left: Operand, right: Operand) -> Option<Operand> {
    use Operand::{Line, Number};
    use Operator::{Divide, Juxtapose, Minus, Plus, Times};
    Some(match (operator, left, right) {
        (Plus, Number(a), Number(b)) => Number(a.checked_add(&b)?),
        (Minus, Number(a), Number(b)) => Number(a.checked_sub(&b)?),
        (Times, Number(a), Number(b)) => Number(a.checked_mul(&b)?),
        (Divide, Number(a), Number(b)) => Number(a.checked_div(&b)?),
        (Plus, Line(line), Number(b)) | (Plus, Number(b), Line(line)) => Line(line.shifted(b)?),
        (Minus, Line(line), Number(b)) => Line(line.shifted(b.negated())?),
        (Minus, Number(b), Line(line)) => Line(line.scaled(Real::from(-1))?.shifted(b)?),
        (Times | Juxtapose, Line(line), Number(a)) | (Times | Juxtapose, Number(a), Line(line)) => {
            Line(line.scaled(a)?)
        }
        (Divide, Line(line), Number(a)) => Line(line.scaled(Real::from(1).checked_div(&a)?)?),
        (Divide, Number(a), Line(line)) => {
            Line(NOTHING.times(&line, &Exponent::MINUS_ONE)?.scaled(a)?)
        }
        (Times | Juxtapose, Line(a), Line(b)) => Line(a.times(&b, &Exponent::ONE)?),
        (Divide, Line(a), Line(b)) => Line(a.times(&b, &Exponent::MINUS_ONE)?),
        _ => return None,
    })
}

/// Whether a name is meant as a number rather than as a unit.
fn is_coefficient(ident: Ident, names: &InScope<'_, '_>) -> bool {
    let view = names.declarer.view();
    let meaning = view.lookup(names.declarer.at(names.scope), ident.name);
    match meaning.entity.map(|symbol| view.entity(symbol)) {
        Some(entity) if entity.is(Flags::FAULTY) => false,
        Some(entity) if entity.kind == EntityKind::Variable => !names.takes_implicit_units(),
        Some(entity) => entity.is_data(),
        None => meaning.unseen,
    }
}

/// C504.
fn number(expr: ExprId, names: &InScope<'_, '_>) -> Result<Operand, Fault> {
    let declarer = &*names.declarer;
    let (file, at) = (declarer.file, declarer.at(names.scope));
    let span = file.tree[expr].span;
    if has_unit(expr, names) {
        let fault = invalid(file, span, "the coefficients of a conversion must be unitless");
        return Err(
            fault.map(|fault| Box::new(fault.help("UNITLESS(...) takes the unit off a constant")))
        );
    }
    let value = Evaluator::new(declarer.view(), &file.tree, at, Arithmetic::Exact).real(expr);
    value.map(Operand::Number).ok_or_else(|| {
        let fault = invalid(file, span, "the coefficients of a conversion must be constants whose values fpp-units can work out");
        fault.map(|it| Box::new(it.note("a constant from a module that was built without fpp-units has no known value")))
    })
}

fn has_unit(expr: ExprId, names: &InScope<'_, '_>) -> bool {
    let declarer = &*names.declarer;
    let (view, tree) = (declarer.view(), declarer.tree);
    let brings_unit = |name| {
        let entity =
            view.lookup_entity(declarer.at(names.scope), name).map(|symbol| view.entity(symbol));
        entity.is_some_and(|entity| entity.has_unit_attribute() || entity.definition().is_some())
    };
    let mut waiting = vec![expr];
    while let Some(expr) = waiting.pop() {
        match tree[expr].kind {
            ExprKind::Name(name) | ExprKind::Call { name: Ident { name, .. }, .. }
                if brings_unit(name) =>
            {
                return true;
            }
            ExprKind::Call { name, arguments }
                if !matches!(name.name.as_str(), "unitless" | "kind") =>
            {
                waiting.extend(tree[arguments].iter().map(|argument| argument.value));
            }
            ExprKind::Parenthesized(operand) | ExprKind::Unary { operand, .. } => {
                waiting.push(operand)
            }
            ExprKind::Binary { left, right, .. } => waiting.extend([left, right]),
            _ => {}
        }
    }
    false
}
