//! What inference found, for reports and for writing units into the source.

use std::fmt;

use fpp_units_algebra::{Conversion, Exponent};
use fpp_units_parser::tree::{Ident, StmtId};
use fpp_units_parser::{Name, TextSpan};

use super::NumberType;
use crate::units::spell_product;

/// `file` is always a position among the inputs.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// Every numeric entity of the inputs, or each of its lives, in source order.
    pub entities: Vec<EntityUnit>,
    pub procedures: Vec<ProcedureUnits>,
    /// A smallest set of entities whose units settle all that is not generalised, most useful
    /// first.
    pub suggestions: Vec<Suggestion>,
    /// With lives, the entities in whose units all the others can be expressed.
    pub base_quantities: Vec<usize>,
    /// The nonzero literals that took a unit from their place.
    pub literals: Vec<LiteralUnit>,
    /// References to procedures whose dummies are known.
    pub calls: Vec<CallUnits>,
    pub scopes: Vec<ScopeUnits>,
    /// The undefined names that UNIT statements and attributes use as units, each with its file.
    pub implicit_units: Vec<(usize, Ident)>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct EntityUnit {
    pub file: usize,
    pub name: Name,
    /// Its name in its type declaration, or where it first appears; for a life, where that starts.
    pub span: TextSpan,
    /// A position in [`Report::scopes`].
    pub scope: usize,
    pub role: Role,
    pub number_type: NumberType,
    pub is_implicitly_typed: bool,
    pub is_life: bool,
    pub standing: Standing,
    /// `None` if it is free; with lives, it may be in base quantities.
    pub unit: Option<UnitText>,
    /// Its unit if all that is free is taken as unitless.
    pub assumed: UnitText,
    /// Where an attribute or a comment gives its unit.
    pub given: Option<TextSpan>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Dummy,
    OptionalDummy,
    Other,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct ScopeUnits {
    pub file: usize,
    /// Such as `module/procedure`.
    pub path: Name,
    /// Its heading or opener; `None` in a main program that has none.
    pub opener: Option<StmtId>,
    pub form: ScopeForm,
    /// Whether it has all the names of its host.
    pub sees_host: bool,
    /// Its units have to agree with those of an interface, or of a binding that it overrides.
    pub follows_interface: bool,
    /// The units that it can name, each in its local spelling.
    pub units: Vec<(String, UnitText)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeForm {
    ExternalProcedure,
    StatementFunction,
    /// Any other program unit, subprogram or interface body.
    ScopingUnit,
    Type,
    Construct,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Attribute,
    Comment,
    Solved,
    /// It follows from the arguments of its procedure.
    Generic,
    /// It is generalised, and follows from nothing.
    Unconstrained,
    /// An annotation could settle it.
    Free,
    /// It stands in an interface body, and has only the unit of a procedure that this describes.
    Described,
    /// An integer that nothing settles, and so is unitless.
    Count,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct ProcedureUnits {
    pub file: usize,
    pub name: Name,
    pub span: TextSpan,
    /// Positions in [`Report::entities`]; `None` for what is not a number.
    pub dummies: Vec<(Name, Option<usize>)>,
    pub result: Option<usize>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Suggestion {
    /// A position in [`Report::entities`].
    pub entity: usize,
    /// How many entities its unit settles, itself included, given those before it.
    pub settles: usize,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct LiteralUnit {
    pub file: usize,
    pub span: TextSpan,
    /// It is assigned, or initialises something, which needs no coercion.
    pub is_assigned: bool,
    /// With all that is free taken as unitless.
    pub unit: UnitText,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct CallUnits {
    pub file: usize,
    pub statement: StmtId,
    /// A position in [`Report::scopes`], if the procedure's heading is among the inputs.
    pub callee: Option<usize>,
    pub arguments: Vec<Passed>,
    pub result: Option<Passed>,
}

/// An actual argument, or the value of a function reference.
#[derive(Debug)]
#[non_exhaustive]
pub struct Passed {
    pub span: TextSpan,
    /// At this reference, with all that is free taken as unitless.
    pub unit: UnitText,
    /// The dummy or result, if it is in [`Report::entities`].
    pub entity: Option<usize>,
    /// Whether the procedure may change it.
    pub may_change: bool,
}

/// What a UNIT statement defines.
#[derive(Debug)]
#[non_exhaustive]
pub struct DefinedUnit {
    pub name: String,
    /// The path of the scope that defines it, such as `module/procedure`.
    pub scope: Name,
    /// Its file and its name there, if it is among the inputs.
    pub place: Option<(usize, TextSpan)>,
    pub is_abstract: bool,
    /// Its atomic form.
    pub product: UnitText,
    /// The product of atomic units that its family reduces to, and the conversion to that.
    pub root: UnitText,
    pub conversion: Option<Conversion>,
}

/// A product of powers of named things.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct UnitText(pub Vec<(Factor, Exponent)>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Factor {
    /// A polymorphic unit has its quote, and a base quantity its brackets.
    pub spelling: String,
    pub kind: FactorKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FactorKind {
    /// From a UNIT statement in the scope with this path, such as `module/procedure`.
    Defined(Name),
    Abstract(Name),
    /// RADIAN.
    Intrinsic,
    Implicit,
    /// Written in a comment, or found by inference, for the procedure with this path.
    Polymorphic(Name),
    BaseQuantity,
}

/// `kg*m/s**2`, or `1`.
impl fmt::Display for UnitText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spell_product(self.0.iter().map(|(factor, power)| (&factor.spelling, power))))
    }
}

impl FactorKind {
    /// Whether each reference to a procedure binds it afresh.
    pub fn is_generic(self) -> bool {
        matches!(self, FactorKind::Abstract(_) | FactorKind::Polymorphic(_))
    }
}
