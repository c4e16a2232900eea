//! How statements nest. Every statement is in exactly one place, also after a syntax error.

use super::StmtId;

/// A program unit, subprogram or interface body.
#[derive(Debug)]
pub struct ScopingUnit {
    /// `None` in a main program that has no PROGRAM statement.
    pub heading: Option<StmtId>,
    pub body: Vec<Node>,
    pub contains: Option<StmtId>,
    pub subprograms: Vec<ScopingUnit>,
    pub end: Option<StmtId>,
}

#[derive(Debug)]
pub enum Node {
    Statement(StmtId),
    Construct(Box<Construct>),
    /// Only within an interface block.
    InterfaceBody(Box<ScopingUnit>),
}

/// An executable construct, or an interface block, type, STRUCTURE, UNION, MAP or ENUM.
#[derive(Debug)]
pub struct Construct {
    /// Never empty. ELSE, CASE, a guard, ELSEWHERE and a type's CONTAINS each start another.
    pub arms: Vec<Arm>,
    /// `None` for a DO that ends with the last statement of its body, and after a syntax error.
    pub end: Option<StmtId>,
}

#[derive(Debug)]
pub struct Arm {
    pub opener: StmtId,
    pub body: Vec<Node>,
}
