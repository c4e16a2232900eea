//! Expressions. Only the left operands of binary operators nest without limit.

use super::{Arguments, ExprId, Ident, Label, Text, TypeSpec};
use crate::{Name, TextSpan};

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: TextSpan,
}

#[derive(Debug)]
pub enum ExprKind {
    /// Digits alone. `kind` is what follows the underscore: a name, or digits.
    Integer {
        digits: Text,
        kind: Option<Name>,
    },
    /// In lower case, without blanks and kind: `1.5d-3`.
    Real {
        digits: Text,
        kind: Option<Name>,
    },
    /// The value and the kind.
    Logical(bool, Option<Name>),
    /// The value, without quotes, and the kind.
    Character(Text, Option<Name>),
    Hollerith(Text),
    Boz,
    /// `(re, im)`
    Complex(ExprId, ExprId),
    Name(Name),
    /// `name(...)`: an element, section, substring, function, constructor or unit function.
    Call {
        name: Ident,
        arguments: Arguments,
    },
    /// `(...)` after anything but a plain name.
    Apply {
        base: ExprId,
        arguments: Arguments,
    },
    /// `base%name`, or DEC's `base.name`.
    Component {
        base: ExprId,
        name: Ident,
    },
    /// `base[...]`
    Coindex {
        base: ExprId,
        arguments: Arguments,
    },
    Parenthesized(ExprId),
    Unary {
        operator: Operator,
        operator_span: TextSpan,
        operand: ExprId,
    },
    Binary {
        operator: Operator,
        operator_span: TextSpan,
        left: ExprId,
        right: ExprId,
    },
    /// `[type :: values]`
    Array {
        type_spec: Option<Box<TypeSpec>>,
        values: Arguments,
    },
    ImpliedDo(Box<ImpliedDo>),
    /// `(condition ? then : otherwise)`; a chain nests in `otherwise`.
    Conditional {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    /// `lower:upper:stride`, in subscripts, bounds and CASE selectors.
    Range {
        lower: Option<ExprId>,
        upper: Option<ExprId>,
        stride: Option<ExprId>,
    },
    /// `@vector`, a multiple subscript.
    Multiple(ExprId),
    /// `count*value` in DATA and in `/.../` initialisers.
    Repeat {
        count: ExprId,
        value: ExprId,
    },
    /// `%VAL(x)`, `%REF(x)`, `%DESCR(x)` or `%LOC(x)`.
    Passed {
        how: Name,
        value: ExprId,
    },
    /// `*` as a unit, format, bound or length.
    Star,
    /// `..` as a rank.
    AssumedRank,
    /// `.NIL.`
    Nil,
    /// An alternate return, or the label after `FMT=`, `ERR=`, `END=` or `EOR=`.
    Label(Label),
    /// `'a` in a comment annotation; the name has no quote.
    Polymorphic(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    /// `kg m`, in unit expressions only.
    Juxtapose,
    Concatenate,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Not,
    And,
    Or,
    Equivalent,
    /// `.NEQV.` or `.XOR.`
    NotEquivalent,
    /// The name has no dots.
    Defined(Name),
}

/// An item of any list of expressions.
#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub keyword: Option<Name>,
    pub value: ExprId,
}

/// `(items, variable = first, last, step)`
#[derive(Debug)]
pub struct ImpliedDo {
    pub items: Arguments,
    pub control: LoopControl,
}

#[derive(Clone, Copy, Debug)]
pub struct LoopControl {
    /// An [`ExprKind::Name`].
    pub variable: ExprId,
    pub first: ExprId,
    pub last: ExprId,
    pub step: Option<ExprId>,
}
