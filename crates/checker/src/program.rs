//! What the resolver hands the solver: for each scoping unit, the operations that bear on units.
//!
//! Whatever is plainly unitless has been folded away, so code without units leaves next to nothing.

use fpp_units_algebra::Exponent;
use fpp_units_parser::tree::{Direction, ExprId, Format, StmtId};
use fpp_units_parser::{Name, TextSpan};

use crate::facts::{Alias, AliasHome, Context, File, Kind, NumberType, Operand, Passing};
use crate::symbols::{FileIndex, ScopeRef, Symbol, View};
use crate::units::Definition;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(pub u32);

/// The statements of one scoping unit. Operands come before their operations, within a statement.
#[derive(Debug)]
pub(crate) struct Body {
    pub file: FileIndex,
    pub scope: ScopeRef,
    pub nodes: Vec<Node>,
    pub unit_functions: Vec<UnitFunctionSite>,
    /// The scopes of the procedures that must be solved first.
    pub callees: Vec<ScopeRef>,
}

#[derive(Debug)]
pub(crate) struct Node {
    pub op: Op,
    pub span: TextSpan,
}

#[derive(Debug)]
pub(crate) enum Op {
    /// No node from here on has an operand before here.
    Statement,
    Literal(Literal),
    Unitless,
    /// It takes whichever unit its place needs.
    Flexible,
    /// It has a fault that has been reported.
    Faulty,
    Variable(Symbol),
    /// A whole variable that gets a new value.
    Target(Symbol),
    Associate {
        name: Symbol,
        selector: NodeId,
    },
    /// The unit of the operand, under the same name.
    Pass(NodeId),
    Join {
        left: NodeId,
        right: NodeId,
        at: TextSpan,
        how: Join,
    },
    Product {
        left: NodeId,
        right: NodeId,
        at: TextSpan,
        divides: bool,
    },
    Power {
        base: NodeId,
        power: Box<Power>,
    },
    /// SUM.
    Total(NodeId),
    Remainder {
        dividend: NodeId,
        divisor: NodeId,
    },
    Assign {
        target: NodeId,
        value: NodeId,
        at: TextSpan,
        how: Assignment,
    },
    Require {
        operand: NodeId,
        need: Need,
    },
    /// An index into [`Body::unit_functions`].
    UnitFunction(usize),
    Call(Box<Call>),
    /// The value of a call or, if no candidate fitted, of what follows it.
    Either {
        call: NodeId,
        fallback: NodeId,
    },
    Conform(Box<Conformance>),
    /// One component in two definitions of a type.
    Twins {
        expected: Symbol,
        found: Symbol,
    },
    Equivalence(Box<[(Symbol, TextSpan)]>),
    /// The operand is read from a file.
    Input(NodeId),
    Transfer(Box<TransferSite>),
    Flow(Flow),
}

/// What an expression is that is made only of literals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Literal {
    Zero,
    Number,
    /// It comes from a function such as ACOS, so inference takes it for a pure number.
    Pure,
}

/// An operation whose operands must have one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Join {
    Add,
    Subtract,
    Compare,
    Constructor,
    Branches,
    Intrinsic(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Assignment {
    Value,
    Initial,
    Pointer,
    LoopBound,
}

#[derive(Debug)]
pub(crate) enum Power {
    Exact(Exponent),
    /// An integer division lost a fraction, as in `x**(1/2)`.
    Truncated(Exponent),
    /// A real constant that is plainly this rational.
    Real(Exponent),
    Unknown,
}

/// Why something must be unitless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Subscript,
    Exponent,
    /// A conversion was worked out from this named constant, as a pure number.
    Coefficient(Name),
    /// It becomes an integer or a complex number.
    NotReal,
    Argument(Name),
    /// The argument of this function, which may also be in RADIAN.
    Angle(Name),
}

#[derive(Debug)]
pub(crate) struct UnitFunctionSite {
    pub statement: StmtId,
    pub call: ExprId,
    pub argument: Operand,
    pub value: NodeId,
    pub context: Context,
    pub unit: Definition,
    pub passing: Passing,
}

#[derive(Debug)]
pub(crate) struct Call {
    /// The name or operator.
    pub name: TextSpan,
    /// Several only where units must choose.
    pub candidates: Vec<Candidate>,
    pub statement: StmtId,
    /// `None` for a defined assignment.
    pub expr: Option<ExprId>,
    pub otherwise: Option<Otherwise>,
}

/// What is meant if no candidate fits.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Otherwise {
    /// An index into [`Body::unit_functions`].
    UnitFunction(usize),
    /// The nodes that follow, up to an [`Op::Either`]. They are skipped if a candidate fits.
    Nodes { end: NodeId },
}

#[derive(Debug)]
pub(crate) struct Candidate {
    pub callee: Callee,
    /// Each with the position of its dummy.
    pub arguments: Vec<(usize, Actual)>,
    pub alias: Option<(Alias, AliasHome)>,
    pub is_elemental: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    /// A procedure with a heading.
    Procedure(Symbol),
    /// An external procedure among the inputs that is reached without its interface.
    External(Symbol),
    /// A dummy procedure or a procedure pointer.
    Variable(Symbol),
    /// With the external function's declaration, if that gives it a unit.
    Unseen(Option<Symbol>),
    /// An intrinsic function as an actual argument or a pointer's target.
    Intrinsic(Name),
    /// A fault in the reference has been reported.
    Faulty,
}

impl Callee {
    /// The procedure whose heading describes it.
    pub(crate) fn heading(self, view: View<'_>) -> Option<Symbol> {
        match self {
            Callee::Procedure(procedure) | Callee::External(procedure) => Some(procedure),
            Callee::Variable(variable) => view.interface(variable),
            Callee::Intrinsic(_) | Callee::Unseen(_) | Callee::Faulty => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Actual {
    Data(NodeId),
    Procedure(Callee, TextSpan),
}

/// Two procedures that must have the same units.
#[derive(Debug)]
pub(crate) struct Conformance {
    pub expected: Callee,
    pub found: Callee,
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Argument,
    PointerTarget,
    Override,
    Definition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place(pub u32);

/// Control flow, which only lives need.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flow {
    Place(Place),
    Jump(Place),
    /// Control may go there, or on.
    Branch(Place),
    /// Control may go to any statement label.
    AnyLabel,
    Return,
    Stop,
}

impl Place {
    /// Statement labels are their own places; those that constructs need follow them.
    pub(crate) const FIRST_UNLABELLED: Place = Place(100_000);
}

/// The type of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ty {
    Number(NumberType, Kind),
    Logical(Kind),
    Character(Kind),
    Derived(Symbol),
    Unlimited,
    Procedure(Callee),
    Unknown,
}

impl Ty {
    pub(crate) fn kind(self) -> Option<Kind> {
        match self {
            Ty::Number(_, kind) | Ty::Logical(kind) | Ty::Character(kind) => Some(kind),
            Ty::Derived(_) | Ty::Unlimited | Ty::Procedure(_) | Ty::Unknown => None,
        }
    }

    /// Whether its type or kind cannot be seen.
    pub(crate) fn is_unseen(self) -> bool {
        self == Ty::Unknown || self.kind() == Some(Kind::Unknown)
    }

    /// Whether it is text of another kind than the default, which I/O takes as of an unknown type.
    pub(crate) fn is_wide_text(self) -> bool {
        matches!(self, Ty::Character(Kind::Number(2..)))
    }
}

#[derive(Debug)]
pub(crate) struct TransferSite {
    pub statement: StmtId,
    pub direction: Direction,
    pub scope: ScopeRef,
    pub file: File,
    pub format: FormatSite,
    pub items: Vec<ItemSite>,
    pub is_pure: bool,
    pub is_child: bool,
}

#[derive(Debug)]
pub(crate) enum FormatSite {
    ListDirected,
    Namelist(Symbol, TextSpan),
    Constant(Vec<u8>, Format),
    RunTime { rank: u8 },
}

#[derive(Debug)]
pub(crate) enum ItemSite {
    Value(ValueSite),
    ImpliedDo { expr: ExprId, items: Vec<ItemSite>, trips: Option<u64>, is_repeatable: bool },
}

#[derive(Debug)]
pub(crate) struct ValueSite {
    pub expr: ExprId,
    pub span: TextSpan,
    pub ty: Ty,
    pub rank: Option<u8>,
    pub bounds: Option<Vec<(i64, i64)>>,
    pub node: Option<NodeId>,
    pub is_repeatable: bool,
    pub is_variable: bool,
    pub has_vector_subscript: bool,
}
