//! What has to change for a file to become plain Fortran.

use fpp_units_algebra::Conversion;
use fpp_units_parser::tree::{ExprId, StmtId};
use fpp_units_parser::{Name, TextSpan};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh64::xxh64;

use super::Transfer;

/// Each list is in source order. UNIT definitions, UNIT attributes and statements, ABSTRACT and
/// EXCLUDE statements and FORMAT statements with U are not listed: the tree shows them.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Lowering {
    pub erased_names: Vec<ErasedName>,
    /// USE statements of the built-in `si_units`, which has no compiled module.
    pub erased_uses: Vec<StmtId>,
    pub unit_functions: Vec<UnitFunction>,
    pub rational_powers: Vec<RationalPower>,
    pub moved_specifics: Vec<MovedSpecific>,
    pub generic_references: Vec<GenericReference>,
    pub transfers: Vec<Transfer>,
    pub modules: Vec<ModuleMark>,
    /// Intrinsic procedures whose names mean something else somewhere in the file. Filled only
    /// if the file involves units.
    pub hidden_intrinsics: Vec<Name>,
    /// Names that modules may bring into the file unlisted, and that a generated function might
    /// get. Filled likewise.
    pub unlisted_names: Vec<Name>,
}

/// An item of a USE, PUBLIC, PRIVATE, IMPORT or INTRINSIC statement that names nothing in plain
/// Fortran: a unit, an intrinsic of the TS, or a generic whose specifics have all moved.
#[derive(Clone, Copy, Debug)]
pub struct ErasedName {
    pub statement: StmtId,
    /// The item, with both sides of a rename.
    pub span: TextSpan,
}

/// The kind of a number. Default and double precision stay symbolic, since compiler flags move
/// them.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    Default,
    Double,
    Number(u32),
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NumberType {
    Integer,
    Real,
    Complex,
}

/// An argument of a unit function or of RATIONAL_POWER.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    pub expr: ExprId,
    /// `None` if it comes from a module that cannot be seen.
    pub number_type: Option<NumberType>,
    pub kind: Kind,
    pub rank: Option<u8>,
    /// Evaluating it calls no procedure but intrinsic ones.
    pub is_repeatable: bool,
}

/// Where an expression stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    /// A constant expression is, or may be, required.
    Constant,
    Executable,
}

/// `METER(x)`, `UNITLESS(x)` or the like.
#[derive(Debug)]
pub struct UnitFunction {
    pub statement: StmtId,
    pub call: ExprId,
    pub argument: Operand,
    pub context: Context,
    /// The unit, as its definition spells it.
    pub unit: String,
    pub action: Action,
    pub passing: Passing,
}

#[derive(Debug)]
pub enum Action {
    Coerce,
    Confirm,
    /// `UNITLESS(x)`
    Strip,
    /// `from` is a name, or a product such as `MILE/HOUR`.
    Convert {
        from: String,
        conversion: Box<Conversion>,
    },
}

/// What may stand for a unit function that leaves the value alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// The argument or a copy: nobody can tell them apart.
    Either,
    /// The argument must not stay a variable: its bounds, or a change to it, would show.
    Copy,
    /// The variable itself, since the callee may write to it.
    Variable,
}

#[derive(Debug)]
pub struct RationalPower {
    pub statement: StmtId,
    pub call: ExprId,
    pub base: Operand,
    pub numerator: Operand,
    pub denominator: Operand,
    pub context: Context,
    /// In lowest terms with a positive denominator, if both are constant.
    pub exponent: Option<(i64, i64)>,
}

/// The generic under which the specifics with certain units can be reached.
///
/// Any two generics may be merged by a later USE, so every specific whose dummies have the UNIT
/// attribute leaves its generic. Those with the same units share an alias, which leaves type,
/// kind and rank to the compiler.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Alias {
    /// The generic's name, or a word for its operator or for assignment.
    pub generic: String,
    /// Tells it from every other alias of a program.
    pub hash: u64,
}

/// A specific that leaves its generic for a public alias in the same scope or type.
#[derive(Debug)]
pub struct MovedSpecific {
    /// The INTERFACE or GENERIC statement.
    pub generic: StmtId,
    /// The statement that lists the specific, or the heading of its interface body.
    pub statement: StmtId,
    pub name: TextSpan,
    pub alias: Alias,
}

/// A reference to a generic that must go to an alias.
#[derive(Debug)]
pub struct GenericReference {
    pub statement: StmtId,
    /// The call or operation; `None` is the statement's defined assignment.
    pub expr: Option<ExprId>,
    pub alias: Alias,
    pub home: AliasHome,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AliasHome {
    /// The scope of the reference, or a host of it.
    InScope,
    Module(Name),
    /// A type-bound generic. `passed` is the position of the passed object among the operands.
    Type {
        passed: usize,
    },
}

/// A module that is to carry a fingerprint.
#[derive(Debug)]
pub struct ModuleMark {
    pub heading: StmtId,
    pub fingerprint: Fingerprint,
}

/// A hash of a module's units and of the fingerprints of the modules that it uses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    /// The name of the public constant: [`Fingerprint::PREFIX`], then a hash of the module's name,
    /// `_` and the hash of its units, so that it can be found in any compiler's module file.
    pub constant: String,
    /// False if the units come only from comments or inference, so that the module may also be
    /// compiled as it stands.
    pub required: bool,
}

impl Fingerprint {
    pub const PREFIX: &str = "fpp_units_";
    /// That of the constant's name: all that Fortran 90 allows.
    pub const LENGTH: usize = 31;

    /// How the constant of `module` starts, whatever its units.
    pub fn prefix_for(module: Name) -> String {
        format!("{}{:08x}_", Fingerprint::PREFIX, xxh64(module.as_str().as_bytes(), 0) >> 32)
    }
}
