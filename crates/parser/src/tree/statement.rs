//! Statements.

use std::ops::Range;

use super::{
    Access, Arguments, Attribute, AttributeStatement, DataSet, Declaration, Declarator,
    Designation, ExprId, Format, GenericStatement, Group, Heading, Ident, Implicit, Import, Label,
    LoopControl, ProcedureDeclaration, StmtId, TypeHeading, TypeSpec, UnitDefinitions, Use,
};
use crate::{Name, TextSpan};

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    /// From its first token after the label to its last.
    pub span: TextSpan,
    pub label: Option<Label>,
    /// The `name:` that starts a construct.
    pub construct_name: Option<Name>,
    /// It stands behind an OpenMP `!$` sentinel.
    pub conditional: bool,
    pub(crate) expressions: Range<u32>,
}

#[derive(Debug)]
pub enum StatementKind {
    NotParsed,

    Program(Ident),
    Module(Ident),
    Submodule(Box<Submodule>),
    BlockData(Option<Ident>),
    Function(Box<Heading>),
    Subroutine(Box<Heading>),
    /// `MODULE PROCEDURE name`, where it starts a body.
    SeparateProcedure(Ident),
    Entry(Box<Heading>),
    Contains,
    /// `END TEAM` alone has specifiers.
    End {
        what: Ended,
        specifiers: Arguments,
    },

    Use(Box<Use>),
    Import(Box<Import>),
    Implicit(Box<Implicit>),
    Declaration(Box<Declaration>),
    Attribute(Box<AttributeStatement>),
    /// With no items it sets the default.
    Access {
        access: Access,
        items: Box<[Designation]>,
    },
    /// Each declarator has an initial value.
    Parameter(Box<[Declarator]>),
    Common(Box<[Group]>),
    Namelist(Box<[Group]>),
    Equivalence(Box<[Arguments]>),
    Data(Box<[DataSet]>),
    /// `POINTER (pointer, pointee), ...`
    CrayPointer(Box<[(Ident, Declarator)]>),
    UnitDefinitions(Box<UnitDefinitions>),
    Interface {
        is_abstract: bool,
        generic: Option<Designation>,
    },
    Procedure(Box<ProcedureDeclaration>),
    Generic(Box<GenericStatement>),
    Type(Box<TypeHeading>),
    Sequence,
    Final(Box<[Ident]>),
    Union,
    Map,
    /// `ENUM, BIND(C)` or `ENUMERATION TYPE`, with its type name if it has one.
    Enum(Option<Ident>),
    Enumerator(Box<[Declarator]>),
    Format(Box<FormatStatement>),

    /// Also a statement function, which only the checker can tell.
    Assignment {
        target: ExprId,
        value: ExprId,
        operator_span: TextSpan,
    },
    PointerAssignment {
        target: ExprId,
        value: ExprId,
        operator_span: TextSpan,
    },
    /// A name, call, component or application.
    Call(ExprId),
    /// A logical IF. Its action is the next statement, and is in no [`Node`](super::Node).
    If {
        condition: ExprId,
        action: StmtId,
    },
    /// A WHERE statement; `action` as for [`StatementKind::If`].
    Where {
        mask: ExprId,
        action: StmtId,
    },
    /// A FORALL statement; `action` as for [`StatementKind::If`].
    Forall {
        header: Box<Concurrent>,
        action: StmtId,
    },
    ArithmeticIf {
        value: ExprId,
        targets: [Label; 3],
    },
    GoTo(Label),
    ComputedGoTo {
        selector: ExprId,
        targets: Box<[Label]>,
    },
    AssignedGoTo {
        variable: ExprId,
        targets: Box<[Label]>,
    },
    Assign {
        label: Label,
        variable: ExprId,
    },
    Continue,
    Cycle(Option<Ident>),
    Exit(Option<Ident>),
    Return(Option<ExprId>),
    Allocate {
        type_spec: Option<Box<TypeSpec>>,
        arguments: Arguments,
    },
    Transfer(Box<Transfer>),
    /// A statement that is a keyword and a list of specifiers or objects.
    Command {
        command: Command,
        arguments: Arguments,
    },

    IfThen(ExprId),
    ElseIf(ExprId),
    Else,
    Do {
        until: Option<Label>,
        control: Option<Box<DoControl>>,
    },
    SelectCase(ExprId),
    /// `None` is `CASE DEFAULT`.
    Case(Option<Arguments>),
    SelectType(Association),
    /// `None` is `CLASS DEFAULT`.
    TypeGuard(Option<Box<TypeSpec>>),
    SelectRank(Association),
    /// `None` is `RANK DEFAULT`.
    RankGuard(Option<ExprId>),
    Associate(Box<[Association]>),
    Block,
    Critical(Arguments),
    ChangeTeam {
        arguments: Arguments,
        associations: Box<[Association]>,
    },
    WhereConstruct(ExprId),
    ElseWhere(Option<ExprId>),
    ForallConstruct(Box<Concurrent>),
}

impl StatementKind {
    /// The attributes that a statement gives.
    #[inline]
    pub fn attributes(&self) -> &[Attribute] {
        match self {
            StatementKind::Declaration(it) => &it.attributes,
            StatementKind::Procedure(it) => &it.attributes,
            StatementKind::Attribute(it) => std::slice::from_ref(&it.attribute),
            StatementKind::UnitDefinitions(it) => &it.attributes,
            _ => &[],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Submodule {
    pub ancestor: Ident,
    pub parent: Option<Ident>,
    pub name: Ident,
}

/// The keyword after END.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ended {
    Unnamed,
    Associate,
    Block,
    BlockData,
    Critical,
    Do,
    Enum,
    Forall,
    Function,
    If,
    Interface,
    Map,
    Module,
    Procedure,
    Program,
    Select,
    Structure,
    Submodule,
    Subroutine,
    Team,
    Type,
    Union,
    Where,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Backspace,
    Close,
    Deallocate,
    EndFile,
    ErrorStop,
    EventPost,
    EventWait,
    FailImage,
    Flush,
    FormTeam,
    /// The items of `INQUIRE (IOLENGTH=n) items` follow the specifier.
    Inquire,
    Lock,
    NotifyWait,
    Nullify,
    Open,
    Pause,
    Rewind,
    Stop,
    SyncAll,
    SyncImages,
    SyncMemory,
    SyncTeam,
    Unlock,
    Wait,
}

#[derive(Debug)]
pub enum DoControl {
    Counted(LoopControl),
    While(ExprId),
    Concurrent(Concurrent),
}

/// The header of FORALL or DO CONCURRENT. Locality changes no unit, and is not kept.
#[derive(Debug)]
pub struct Concurrent {
    pub type_spec: Option<TypeSpec>,
    pub controls: Vec<LoopControl>,
    pub mask: Option<ExprId>,
}

/// `name => selector`
#[derive(Clone, Copy, Debug)]
pub struct Association {
    pub name: Option<Ident>,
    pub selector: ExprId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Read,
    Write,
}

/// READ, WRITE or PRINT.
#[derive(Debug)]
pub struct Transfer {
    pub direction: Direction,
    /// `None` in PRINT and in `READ format, items`.
    pub unit: Option<ExprId>,
    /// A star, a label or an expression; also a namelist group, with or without `NML=`.
    pub format: Option<ExprId>,
    /// The other specifiers; each has a keyword.
    pub specifiers: Arguments,
    pub items: Arguments,
}

#[derive(Debug)]
pub struct FormatStatement {
    /// From the opening parenthesis to the closing one, as a run-time format would hold it.
    pub text: Vec<u8>,
    pub format: Format,
}
