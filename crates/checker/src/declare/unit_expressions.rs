//! Products of units, as attributes, definitions and comments write them.

use fpp_units_algebra::Exponent;
use fpp_units_diagnostics::{Code, Diagnostic};
use fpp_units_parser::tree::{ExprId, ExprKind, Ident, Operator};
use fpp_units_parser::{Name, Parsed, TextSpan};

use super::Declarer;
use crate::Dialect;
use crate::constants::rational_power_arguments;
use crate::faults::Faults;
use crate::symbols::{Flags, ScopeId, ScopeKind, Symbol, View};
use crate::units::{Base, Catalog, Definition, EXPONENT_BITS, Unit, UnitName};

/// The most operators on one path through a unit expression.
pub(super) const DEEPEST: u32 = 2000;

/// A search for a likely unit looks at them all, so only so many faults get one.
const MOST_ADVISED: usize = 100;

/// `None` stands for a fault that has been reported elsewhere.
pub(super) type Fault = Option<Box<Diagnostic>>;

/// What the names of a unit expression mean.
pub(super) trait UnitNames {
    fn unit(&mut self, name: Ident) -> Result<Unit, Fault>;
    fn polymorphic(&mut self, name: Ident) -> Result<Unit, Fault>;
    /// A constant exponent that is not a literal.
    fn integer(&self, expr: ExprId) -> Option<i64>;
    /// Hears of a spelling that not every dialect has.
    fn spelling(&mut self, spelling: Spelling, span: TextSpan);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    Fraction,
    RationalPower,
    Juxtaposition,
    /// `kg/m s`
    JuxtaposedDivisor,
}

pub(super) fn invalid(file: &Parsed, span: TextSpan, message: impl Into<String>) -> Fault {
    Some(Box::new(file.error(Code::InvalidDefinition, span, message)))
}

pub(super) fn invalid_with_help(
    file: &Parsed,
    span: TextSpan,
    message: impl Into<String>,
    help: &str,
) -> Fault {
    Some(Box::new(file.error(Code::InvalidDefinition, span, message).help(help)))
}

pub(super) fn too_deep(file: &Parsed, span: TextSpan) -> Fault {
    let message = format!("a unit expression may have at most {DEEPEST} operators");
    Some(Box::new(file.error(Code::LimitExceeded, span, message)))
}

pub(super) fn bad_rational_power(file: &Parsed, span: TextSpan) -> Fault {
    invalid(file, span, "RATIONAL_POWER takes a unit, a numerator and a denominator")
}

pub(super) fn product(
    file: &Parsed,
    expr: ExprId,
    names: &mut impl UnitNames,
    depth: u32,
) -> Result<Unit, Fault> {
    let (tree, span) = (&file.tree, file.tree[expr].span);
    if depth > DEEPEST {
        return Err(too_deep(file, span));
    }
    if let Some((base, power)) = power(file, expr, names)? {
        return raise(file, &product(file, base, names, depth + 1)?, &power, span);
    }
    match tree[expr].kind {
        ExprKind::Name(name) => names.unit(Ident { name, span }),
        ExprKind::Polymorphic(name) => names.polymorphic(Ident { name, span }),
        ExprKind::Integer { digits, kind: None } if &tree[digits] == b"1" => Ok(Unit::ONE),
        ExprKind::Parenthesized(inner) => product(file, inner, names, depth + 1),
        ExprKind::Binary {
            operator: operator @ (Operator::Times | Operator::Juxtapose | Operator::Divide),
            left,
            right,
            ..
        } => {
            note_juxtaposition(file, expr, names);
            let mut unit = product(file, left, names, depth + 1)?;
            let power =
                if operator == Operator::Divide { Exponent::MINUS_ONE } else { Exponent::ONE };
            unit.multiply(&product(file, right, names, depth + 1)?, &power);
            Ok(unit)
        }
        _ => Err(invalid_with_help(
            file,
            span,
            "only units may be multiplied, divided and raised to powers here",
            "give a scaled unit a name of its own: `UNIT :: CM = 100*METER`",
        )),
    }
}

pub(super) fn note_juxtaposition(file: &Parsed, expr: ExprId, names: &mut impl UnitNames) {
    if let ExprKind::Binary { operator: Operator::Juxtapose, left, .. } = file.tree[expr].kind {
        names.spelling(Spelling::Juxtaposition, file.tree[expr].span);
        if matches!(file.tree[left].kind, ExprKind::Binary { operator: Operator::Divide, .. }) {
            names.spelling(Spelling::JuxtaposedDivisor, file.tree[expr].span);
        }
    }
}

pub(super) fn raise(
    file: &Parsed,
    unit: &Unit,
    power: &Exponent,
    span: TextSpan,
) -> Result<Unit, Fault> {
    let raised = unit.pow(power);
    if raised.powers().iter().any(|(_, exponent)| exponent.bits() > EXPONENT_BITS) {
        let message = format!("an exponent may have at most {EXPONENT_BITS} bits");
        return Err(Some(Box::new(file.error(Code::LimitExceeded, span, message))));
    }
    Ok(raised)
}

/// The base and the exponent of `expr`, if it is a power.
pub(super) fn power(
    file: &Parsed,
    expr: ExprId,
    names: &mut impl UnitNames,
) -> Result<Option<(ExprId, Exponent)>, Fault> {
    let (tree, span) = (&file.tree, file.tree[expr].span);
    let (base, power) = match tree[expr].kind {
        ExprKind::Binary { operator: Operator::Power, left, right, .. } => {
            (left, exponent(file, right, names, 0))
        }
        ExprKind::Call { name, arguments } if name.name.as_str() == "rational_power" => {
            let [base, above, below] = rational_power_arguments(&tree[arguments])
                .ok_or_else(|| bad_rational_power(file, span))?;
            names.spelling(Spelling::RationalPower, span);
            (base, fraction(file, above, below, names, 0))
        }
        _ => return Ok(None),
    };
    match power {
        Some(power) if !power.is_zero() => Ok(Some((base, power))),
        Some(_) => Err(invalid(file, span, "the exponent of a unit may not be zero")),
        None => Err(invalid(
            file,
            span,
            "the exponent of a unit must be an integer, or a ratio of two that are not zero",
        )),
    }
}

fn fraction(
    file: &Parsed,
    above: ExprId,
    below: ExprId,
    names: &mut impl UnitNames,
    depth: u32,
) -> Option<Exponent> {
    Some(
        &exponent(file, above, names, depth)?
            * &exponent(file, below, names, depth)?.reciprocal()?,
    )
}

fn exponent(
    file: &Parsed,
    expr: ExprId,
    names: &mut impl UnitNames,
    depth: u32,
) -> Option<Exponent> {
    let (tree, depth) = (&file.tree, (depth < DEEPEST).then_some(depth + 1)?);
    match tree[expr].kind {
        ExprKind::Integer { digits, .. } => {
            let digits =
                Some(&tree[digits]).filter(|digits| digits.len() as u64 <= EXPONENT_BITS)?;
            std::str::from_utf8(digits).ok()?.parse().ok()
        }
        ExprKind::Parenthesized(inner)
        | ExprKind::Unary { operator: Operator::Plus, operand: inner, .. } => {
            exponent(file, inner, names, depth)
        }
        ExprKind::Unary { operator: Operator::Minus, operand, .. } => {
            Some(-&exponent(file, operand, names, depth)?)
        }
        ExprKind::Binary { operator: Operator::Divide, left, right, .. } => {
            names.spelling(Spelling::Fraction, tree[expr].span);
            fraction(file, left, right, names, depth)
        }
        // Fortran's integer arithmetic would truncate a fraction within these.
        ExprKind::Binary {
            operator: operator @ (Operator::Plus | Operator::Minus | Operator::Times),
            left,
            right,
            ..
        } => {
            let (a, b) =
                (exponent(file, left, names, depth)?, exponent(file, right, names, depth)?);
            let result = match operator {
                Operator::Plus => &a + &b,
                Operator::Minus => &a + &-&b,
                _ => &a * &b,
            };
            (result.bits() <= EXPONENT_BITS).then_some(result)
        }
        _ => names.integer(expr).map(Exponent::from),
    }
}

pub(super) fn ambiguous_unit(file: &Parsed, span: TextSpan) -> Diagnostic {
    file.warning(
        Code::AmbiguousUnit,
        span,
        "this unit is read from left to right, so its last factor multiplies",
    )
    .help("say which is meant with parentheses: `kg/(m s)` or `(kg/m) s`")
}

/// The names of a scope, for one unit expression.
pub(super) struct InScope<'d, 'a> {
    pub declarer: &'d mut Declarer<'a>,
    pub scope: ScopeId,
    pub in_comment: bool,
    /// The definitions that the expression has named so far.
    pub named: Vec<UnitName>,
}

impl<'d, 'a> InScope<'d, 'a> {
    pub(super) fn new(declarer: &'d mut Declarer<'a>, scope: ScopeId, in_comment: bool) -> Self {
        InScope { declarer, scope, in_comment, named: Vec::new() }
    }

    pub(super) fn takes_implicit_units(&self) -> bool {
        self.in_comment || self.declarer.mode.implicit_units
    }

    /// The definition that a name stands for, with the spelling that it has here.
    fn definition(&self, ident: Ident) -> Result<Option<Definition>, Fault> {
        let (view, file) = (self.declarer.view(), self.declarer.file);
        let meaning = view.lookup(self.declarer.at(self.scope), ident.name);
        let Some(symbol) = meaning.entity else {
            return Ok(Definition::intrinsic(ident.name).cloned());
        };
        let entity = view.entity(symbol);
        let definition = match (entity.named_unit(), meaning.rival) {
            _ if entity.is(Flags::FAULTY) => return Err(None),
            (None, _) => return Ok(None),
            (Some(_), Some(rival)) if entity.definition().is_some() => {
                return Err(Some(Box::new(two_meanings(view, file, ident, symbol, rival))));
            }
            (Some(definition), _) => definition,
        };
        let mut definition = definition.clone();
        definition.name.spelling = meaning.spelling.unwrap_or(definition.name.spelling);
        Ok(Some(definition))
    }

    /// A component's name hides nothing, and a comment is no part of the program.
    fn note_outer_unit(&mut self, ident: Ident) {
        let scope = &self.declarer.table[self.scope];
        if !self.in_comment
            && scope.kind != ScopeKind::Type
            && !scope.names.contains_key(&ident.name)
        {
            self.declarer.outer_units.entry((self.scope, ident.name)).or_insert(ident.span);
        }
    }

    fn implicit(&mut self, ident: Ident) -> Unit {
        let Some(alias) = self.declarer.aliases.get(ident.name) else {
            self.declarer.out.implicit_units.push((ident, self.in_comment));
            let id = Base::implicit(ident.name);
            self.named.push(UnitName { spelling: self.declarer.file.spelling(ident).into(), id });
            return Unit::of(id);
        };
        let mut unit = Unit::ONE;
        for (base, power) in alias.powers() {
            let defined = self.definition(Ident { name: base.name, ..ident }).ok().flatten();
            unit.multiply(&defined.map_or_else(|| Unit::of(*base), |it| it.product), power);
        }
        unit
    }

    fn unknown(&self, ident: Ident) -> Diagnostic {
        let (view, file, at) =
            (self.declarer.view(), self.declarer.file, self.declarer.at(self.scope));
        let spelling = file.spelling(ident);
        if view.lookup_entity(at, ident.name).is_some() {
            return file.error(
                Code::UnknownUnit,
                ident.span,
                format!("{spelling} is not a unit here"),
            );
        }
        let advice = (self.declarer.out.diagnostics.len() < MOST_ADVISED)
            .then(|| Catalog::of(view, &[&self.declarer.table]).advice(view, at, &spelling));
        let define = || {
            format!(
                "define it before this line, with `UNIT :: {spelling}`, or USE a module that does"
            )
        };
        let message = format!("no unit named {spelling} is defined before this point");
        file.error(Code::UnknownUnit, ident.span, message)
            .help(advice.flatten().unwrap_or_else(define))
    }
}

pub(crate) fn two_meanings(
    view: View<'_>,
    file: &Parsed,
    ident: Ident,
    one: Symbol,
    other: Symbol,
) -> Diagnostic {
    let module = |symbol: Symbol| view.table(symbol.table).header.name;
    let message = format!(
        "{} comes both from module {} and from module {}",
        file.spelling(ident),
        module(one),
        module(other)
    );
    file.error(Code::NameClash, ident.span, message).help("rename one of them in its USE statement")
}

impl UnitNames for InScope<'_, '_> {
    fn unit(&mut self, ident: Ident) -> Result<Unit, Fault> {
        match self.definition(ident)? {
            Some(definition) => {
                self.note_outer_unit(ident);
                self.named.push(definition.name);
                Ok(definition.product)
            }
            None if self.takes_implicit_units() => Ok(self.implicit(ident)),
            None => Err(Some(Box::new(self.unknown(ident)))),
        }
    }

    fn polymorphic(&mut self, ident: Ident) -> Result<Unit, Fault> {
        if !self.takes_implicit_units() {
            self.spelling(Spelling::Juxtaposition, ident.span);
        }
        let name = Name::new(&format!("'{}", ident.name));
        Ok(Unit::of(self.declarer.polymorphic_unit(self.scope, Ident { name, ..ident })))
    }

    fn integer(&self, expr: ExprId) -> Option<i64> {
        self.declarer.evaluator(self.scope).integer(expr)
    }

    fn spelling(&mut self, spelling: Spelling, span: TextSpan) {
        match spelling {
            Spelling::JuxtaposedDivisor => {
                self.declarer.report(ambiguous_unit(self.declarer.file, span))
            }
            _ if self.in_comment => {}
            Spelling::Fraction => self.declarer.only_in(
                Dialect::N1969,
                span,
                "a fraction as an exponent",
                "`RATIONAL_POWER(A, 1, 2)`",
            ),
            Spelling::RationalPower => {
                self.declarer.only_in(Dialect::Ts, span, "RATIONAL_POWER in a unit", "`A**(1/2)`")
            }
            Spelling::Juxtaposition => self.declarer.needs_implicit_units(span),
        }
    }
}

impl Declarer<'_> {
    /// Refuses a spelling of `dialect` if the other was asked for.
    pub(super) fn only_in(&mut self, dialect: Dialect, span: TextSpan, what: &str, instead: &str) {
        self.out.diagnostics.extend(self.mode.refuse(self.file, dialect, span, what, instead));
    }

    pub(super) fn needs_implicit_units(&mut self, span: TextSpan) {
        let fault =
            self.file.error(Code::Dialect, span, "this is CamFort's inline spelling of a unit");
        let help = "write `*` between units, and UNITLESS for no unit";
        match (self.mode.dialect, self.mode.implicit_units) {
            (None, true) => {}
            (None, false) => self.report(fault.help(format!("{help}; or give --implicit-units"))),
            (Some(_), _) => self.report(fault.help(help)),
        }
    }
}
