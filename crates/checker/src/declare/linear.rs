//! The right side of a UNIT definition: a product of units, scaled and shifted by constants.

use fpp_units_algebra::{Exponent, Measure, Real};
use fpp_units_diagnostics::Code;
use fpp_units_parser::TextSpan;
use fpp_units_parser::tree::{ExprId, ExprKind, Ident, Operator};

use super::unit_expressions::{self, DEEPEST, Fault, InScope, UnitNames, invalid, raise, too_deep};
use crate::constants::{Arithmetic, rational_power_arguments};
use crate::faults::Faults;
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

/// A part of a definition, once it is known which parts name units.
enum Part {
    /// It names none, and is evaluated as a whole, since the units of its constants may cancel.
    Coefficient(ExprId),
    Line(Line),
}

enum Operand {
    Number(Real),
    Line(Line),
}

impl Line {
    /// Its factor, if it has no offset.
    fn factor(&self) -> Option<Real> {
        self.steps.iter().try_fold(Real::from(1), |factor, step| {
            step.offset.is_zero().then(|| factor.checked_mul(&step.scale))?
        })
    }

    /// The scale and the offset of all its steps together.
    pub(super) fn whole(&self) -> Option<(Real, Real)> {
        self.steps.iter().try_fold((Real::from(1), Real::from(0)), |(scale, offset), step| {
            let offset = offset.checked_mul(&step.scale)?.checked_add(&step.offset)?;
            Some((scale.checked_mul(&step.scale)?, offset))
        })
    }

    pub(super) fn is_identity(&self) -> bool {
        self.whole().is_some_and(|(scale, offset)| scale.is_one() && offset.is_zero())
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
    match evaluated(part(expr, names, 0)?, names)? {
        Operand::Line(line) if line.steps.iter().any(|step| step.scale.is_zero()) => {
            Err(invalid(file, span, "the factor of a conversion may not be zero"))
        }
        Operand::Line(line) => Ok(line),
        Operand::Number(number) if number.is_one() && names.takes_implicit_units() => Ok(NOTHING),
        Operand::Number(_) => Err(invalid(file, span, "a unit must be defined from other units")),
    }
}

fn part(expr: ExprId, names: &mut InScope<'_, '_>, depth: u32) -> Result<Part, Fault> {
    let file = names.declarer.file;
    let span = file.tree[expr].span;
    if depth > DEEPEST {
        return Err(too_deep(file, span));
    }
    let inner = |expr, names: &mut InScope<'_, '_>| part(expr, names, depth + 1);
    let (operator, left, right) = match file.tree[expr].kind {
        ExprKind::Name(name) if !is_coefficient(Ident { name, span }, names) => {
            return Ok(Part::Line(Line { product: names.unit(Ident { name, span })?, ..NOTHING }));
        }
        ExprKind::Parenthesized(operand)
        | ExprKind::Unary { operator: Operator::Plus, operand, .. } => {
            return inner(operand, names);
        }
        ExprKind::Unary { operator: Operator::Minus, operand, .. } => {
            match inner(operand, names)? {
                Part::Line(line) => {
                    (Operator::Times, Operand::Number(Real::from(-1)), Operand::Line(line))
                }
                Part::Coefficient(_) => return Ok(Part::Coefficient(expr)),
            }
        }
        ExprKind::Binary { operator: Operator::Power, left: base, .. } => {
            return power(expr, inner(base, names)?, names);
        }
        ExprKind::Call { name, arguments } if name.name.as_str() == "rational_power" => {
            return match rational_power_arguments(&file.tree[arguments]) {
                Some([base, ..]) => power(expr, inner(base, names)?, names),
                None => Err(unit_expressions::bad_rational_power(file, span)),
            };
        }
        ExprKind::Binary { operator, left, right, .. } => {
            unit_expressions::note_juxtaposition(file, expr, names);
            match (inner(left, names)?, inner(right, names)?) {
                (Part::Coefficient(_), Part::Coefficient(_)) => return Ok(Part::Coefficient(expr)),
                (left, right) => (operator, evaluated(left, names)?, evaluated(right, names)?),
            }
        }
        _ => return Ok(Part::Coefficient(expr)),
    };
    if operator == Operator::Divide && matches!(&right, Operand::Number(it) if it.is_zero()) {
        return Err(invalid(file, span, "this divides by zero"));
    }
    combine(operator, left, right).map(Part::Line).ok_or_else(|| not_linear(names, span))
}

fn not_linear(names: &InScope<'_, '_>, span: TextSpan) -> Fault {
    let fault = invalid(
        names.declarer.file,
        span,
        "this is neither a product of units nor of the form a*UNIT + b",
    );
    fault.map(|fault| Box::new(fault.note("a and b are finite constants, and a is not zero")))
}

fn power(expr: ExprId, base: Part, names: &mut InScope<'_, '_>) -> Result<Part, Fault> {
    let Part::Line(base) = base else { return Ok(Part::Coefficient(expr)) };
    let file = names.declarer.file;
    let span = file.tree[expr].span;
    let (_, power) = unit_expressions::power(file, expr, names)?.ok_or(None)?;
    raise(file, &base.product, &power, span)?;
    NOTHING.times(&base, &power).map(Part::Line).ok_or_else(|| not_linear(names, span))
}

fn combine(operator: Operator, left: Operand, right: Operand) -> Option<Line> {
    use Operand::{Line, Number};
    use Operator::{Divide, Juxtapose, Minus, Plus, Times};
    match (operator, left, right) {
        (Plus, Line(line), Number(b)) | (Plus, Number(b), Line(line)) => line.shifted(b),
        (Minus, Line(line), Number(b)) => line.shifted(b.negated()),
        (Minus, Number(b), Line(line)) => line.scaled(Real::from(-1))?.shifted(b),
        (Times | Juxtapose, Line(line), Number(a)) | (Times | Juxtapose, Number(a), Line(line)) => {
            line.scaled(a)
        }
        (Divide, Line(line), Number(a)) => line.scaled(Real::from(1).checked_div(&a)?),
        (Divide, Number(a), Line(line)) => NOTHING.times(&line, &Exponent::MINUS_ONE)?.scaled(a),
        (Times | Juxtapose, Line(a), Line(b)) => a.times(&b, &Exponent::ONE),
        (Divide, Line(a), Line(b)) => a.times(&b, &Exponent::MINUS_ONE),
        _ => None,
    }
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

/// The value that a coefficient has without inference, with a note of what that depends on.
fn presumed(expr: ExprId, names: &mut InScope<'_, '_>) -> Option<Real> {
    // Only inference can tell whether the presumption holds.
    if !names.declarer.mode.infer {
        return None;
    }
    let evaluator = names.declarer.evaluator(names.scope).with(Arithmetic::Exact);
    let (value, constants) = (evaluator.presuming().real(expr)?, evaluator.presumptions(expr)?);
    let span = names.declarer.tree[expr].span;
    names.declarer.out.presumed_unitless.extend(constants.into_iter().map(|it| (it, span)));
    Some(value)
}

/// C504.
fn evaluated(part: Part, names: &mut InScope<'_, '_>) -> Result<Operand, Fault> {
    let expr = match part {
        Part::Coefficient(expr) => expr,
        Part::Line(line) => return Ok(Operand::Line(line)),
    };
    let file = names.declarer.file;
    let evaluator = names.declarer.evaluator(names.scope).with(Arithmetic::Exact);
    let refusal = |message| file.error(Code::InvalidDefinition, file.tree[expr].span, message);
    let (unit, value) = (evaluator.unit(expr), evaluator.real(expr));
    match (unit, value.or_else(|| presumed(expr, names))) {
        (Some(unit), Some(value)) if unit.is_one() => Ok(Operand::Number(value)),
        (unit, None) if unit.as_ref().is_none_or(Unit::is_one) => {
            let message = "the coefficients of a conversion must be constants whose values \
                fpp-units can work out";
            let note =
                "a constant from a module that was built without fpp-units has no known value";
            Err(Some(Box::new(refusal(message).note(note))))
        }
        _ => {
            let fault = refusal("the coefficients of a conversion must be unitless");
            Err(Some(Box::new(fault.help("UNITLESS(...) takes the unit off a constant"))))
        }
    }
}
