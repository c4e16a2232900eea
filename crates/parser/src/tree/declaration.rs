//! The parts of specification statements and of procedure headings.

use super::{Arguments, ExprId, Ident, Operator};
use crate::{Name, TextSpan};

#[derive(Debug)]
pub struct TypeSpec {
    pub base: BaseType,
    /// From `(8)` or `(KIND=8)`.
    pub kind: Option<ExprId>,
    /// From `*8`; for CHARACTER, the length however it is written.
    pub size: Option<ExprId>,
    /// The parameters of a derived type.
    pub parameters: Arguments,
    pub span: TextSpan,
}

/// `TYPE(REAL)` is [`BaseType::Real`].
#[derive(Clone, Copy, Debug)]
pub enum BaseType {
    Integer,
    Byte,
    Real,
    DoublePrecision,
    Complex,
    DoubleComplex,
    Logical,
    Character,
    /// `TYPE(name)`, `RECORD /name/`, or a bare name before `::` or in a type guard.
    Type(Ident),
    Class(Ident),
    /// `CLASS(*)` or `TYPE(*)`
    Unlimited,
    /// `TYPEOF(x)` or `CLASSOF(x)`
    Like(ExprId),
}

/// `type, attributes :: entities`, as a declaration or as components.
#[derive(Debug)]
pub struct Declaration {
    pub type_spec: TypeSpec,
    pub attributes: Vec<Attribute>,
    pub double_colon: Option<TextSpan>,
    pub entities: Vec<Declarator>,
}

#[derive(Debug)]
pub struct Attribute {
    pub kind: AttributeKind,
    /// In a list of attributes this starts at the comma before it.
    pub span: TextSpan,
}

#[derive(Clone, Copy, Debug)]
pub enum AttributeKind {
    Abstract,
    Access(Access),
    Allocatable,
    Asynchronous,
    Automatic,
    Bind {
        name: Option<ExprId>,
    },
    Codimension(Arguments),
    Contiguous,
    Deferred,
    /// Empty in a DIMENSION statement.
    Dimension(Arguments),
    Exclude(Exclusion),
    Extends(Ident),
    External,
    Intent(Intent),
    Intrinsic,
    Kind,
    Len,
    NoPass,
    NonOverridable,
    Optional,
    Parameter,
    Pass(Option<Ident>),
    Pointer,
    Protected,
    Rank(ExprId),
    Save,
    Static,
    Target,
    /// `UNIT(expression)`; `None` is `UNIT()`.
    Unit(Option<ExprId>),
    Value,
    Volatile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Public,
    Private,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exclusion {
    /// N1969's `EXCLUDE_ADD`.
    Add,
    Arithmetic,
}

/// `name(bounds)[cobounds]*length = initializer`
#[derive(Debug)]
pub struct Declarator {
    pub name: Ident,
    /// Each is an expression, a range, a star or an assumed rank.
    pub bounds: Option<Arguments>,
    pub cobounds: Option<Arguments>,
    pub length: Option<ExprId>,
    pub initializer: Option<Initializer>,
    pub span: TextSpan,
}

#[derive(Clone, Copy, Debug)]
pub enum Initializer {
    Value(ExprId),
    /// `=> target`
    Target(ExprId),
    /// `/values/`
    Data(Arguments),
}

/// An attribute given by a statement of its own: `SAVE a, /b/`, `DIMENSION x(3)`, `UNIT(m) x`,
/// and, for units, `ABSTRACT q` and `EXCLUDE ARITHMETIC q`.
#[derive(Debug)]
pub struct AttributeStatement {
    pub attribute: Attribute,
    pub entities: Vec<Declarator>,
    pub common_blocks: Vec<Ident>,
}

/// `UNIT, attributes :: name = expression, ...`
#[derive(Debug)]
pub struct UnitDefinitions {
    pub attributes: Vec<Attribute>,
    pub double_colon: Option<TextSpan>,
    pub definitions: Vec<UnitDefinition>,
}

#[derive(Clone, Copy, Debug)]
pub struct UnitDefinition {
    pub name: Ident,
    pub value: Option<ExprId>,
}

/// A name, or another generic specification.
#[derive(Clone, Copy, Debug)]
pub struct Designation {
    pub kind: DesignationKind,
    pub span: TextSpan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DesignationKind {
    Name(Name),
    Operator(Operator),
    Assignment,
    DefinedIo { write: bool, formatted: bool },
}

#[derive(Debug)]
pub struct Use {
    pub module: Ident,
    pub nature: Option<ModuleNature>,
    pub only: bool,
    pub items: Vec<UseItem>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModuleNature {
    Intrinsic,
    NonIntrinsic,
}

/// `local => remote`, or `remote` alone.
#[derive(Clone, Copy, Debug)]
pub struct UseItem {
    pub local: Option<Designation>,
    pub remote: Designation,
}

#[derive(Debug)]
pub enum Import {
    /// `IMPORT` alone, or `IMPORT, ALL`.
    All,
    None,
    Names {
        only: bool,
        names: Vec<Ident>,
    },
}

#[derive(Debug)]
pub enum Implicit {
    /// `types` is false only for `IMPLICIT NONE (EXTERNAL)`.
    None {
        types: bool,
    },
    Rules(Vec<ImplicitRule>),
}

#[derive(Debug)]
pub struct ImplicitRule {
    pub type_spec: TypeSpec,
    /// Inclusive ranges of lower-case letters.
    pub letters: Vec<(u8, u8)>,
}

/// `/name/ members` in COMMON or NAMELIST. Blank COMMON has no name.
#[derive(Debug)]
pub struct Group {
    pub name: Option<Ident>,
    pub members: Vec<Declarator>,
}

/// `objects /values/`
#[derive(Clone, Copy, Debug)]
pub struct DataSet {
    pub objects: Arguments,
    pub values: Arguments,
}

/// A FUNCTION, SUBROUTINE or ENTRY statement.
#[derive(Debug)]
pub struct Heading {
    pub name: Ident,
    pub prefixes: Vec<Prefix>,
    pub type_spec: Option<TypeSpec>,
    /// `None` is an alternate return.
    pub dummies: Vec<Option<Ident>>,
    pub result: Option<Ident>,
    pub bind: Option<Attribute>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    Elemental,
    Impure,
    Module,
    NonRecursive,
    Pure,
    Recursive,
    Simple,
}

/// Any PROCEDURE statement: a declaration, a component, a binding, or the specifics of a generic
/// (also as `MODULE PROCEDURE`). `=> name` is an [`Initializer::Target`].
#[derive(Debug)]
pub struct ProcedureDeclaration {
    pub interface: Option<ProcedureInterface>,
    pub attributes: Vec<Attribute>,
    pub entities: Vec<Declarator>,
}

#[derive(Debug)]
pub enum ProcedureInterface {
    Name(Ident),
    Type(TypeSpec),
}

/// `GENERIC, access :: designation => specifics`
#[derive(Debug)]
pub struct GenericStatement {
    pub access: Option<Access>,
    pub designation: Designation,
    pub specifics: Vec<Ident>,
}

/// `TYPE, attributes :: name(parameters)`, or DEC's `STRUCTURE /name/ fields`.
#[derive(Debug)]
pub struct TypeHeading {
    /// Only a nested STRUCTURE may have none.
    pub name: Option<Ident>,
    pub attributes: Vec<Attribute>,
    pub parameters: Vec<Ident>,
    /// The components that a nested STRUCTURE declares in its parent.
    pub fields: Vec<Declarator>,
}
