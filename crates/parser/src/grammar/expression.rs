//! Operators and their precedence.
//!
//! This climbs precedences itself, where chumsky's Pratt parser would try each operator in turn:
//! expressions are most of the work, and how far a sign reaches depends on what precedes it.

use fpp_units_diagnostics::Code;

use super::lookahead::dotted_word;
use super::primary::primary;
use super::state::Notation;
use super::token::*;
use crate::tree::{ExprId, ExprKind, Operator};
use crate::{Name, limits};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    DefinedBinary,
    Equivalence,
    Or,
    And,
    Not,
    Relation,
    Concatenation,
    Sum,
    Product,
    Power,
    DefinedUnary,
}

/// The precedence of a binary operator, and the least that its right operand may have.
#[inline]
fn binding(operator: Operator) -> (Precedence, Precedence) {
    use {Operator as O, Precedence as P};
    match operator {
        O::Defined(_) => (P::DefinedBinary, P::Equivalence),
        O::Equivalent | O::NotEquivalent => (P::Equivalence, P::Or),
        O::Or => (P::Or, P::And),
        O::And | O::Not => (P::And, P::Not),
        O::Equal | O::NotEqual | O::Less | O::LessOrEqual | O::Greater | O::GreaterOrEqual => {
            (P::Relation, P::Concatenation)
        }
        O::Concatenate => (P::Concatenation, P::Sum),
        O::Plus | O::Minus => (P::Sum, P::Product),
        O::Times | O::Divide | O::Juxtapose => (P::Product, P::Power),
        O::Power => (P::Power, P::Power),
    }
}

/// The operator that starts `text`, and its length.
#[inline]
pub(super) fn operator(text: &[u8]) -> Option<(Operator, usize)> {
    Some(match text {
        [b'+', ..] => (Operator::Plus, 1),
        [b'-', ..] => (Operator::Minus, 1),
        [b'*', b'*', ..] => (Operator::Power, 2),
        [b'*', ..] => (Operator::Times, 1),
        [b'/', b'/', ..] => (Operator::Concatenate, 2),
        [b'/', b'=', ..] => (Operator::NotEqual, 2),
        [b'/', ..] => (Operator::Divide, 1),
        [b'=', b'=', ..] => (Operator::Equal, 2),
        [b'<', b'=', ..] => (Operator::LessOrEqual, 2),
        [b'<', ..] => (Operator::Less, 1),
        [b'>', b'=', ..] => (Operator::GreaterOrEqual, 2),
        [b'>', ..] => (Operator::Greater, 1),
        [b'.', ..] => {
            let word = dotted_word(text)?;
            (dotted_operator(word)?, word.len() + 2)
        }
        _ => return None,
    })
}

fn dotted_operator(word: &[u8]) -> Option<Operator> {
    Some(match word {
        b"eq" => Operator::Equal,
        b"ne" => Operator::NotEqual,
        b"lt" => Operator::Less,
        b"le" => Operator::LessOrEqual,
        b"gt" => Operator::Greater,
        b"ge" => Operator::GreaterOrEqual,
        b"not" => Operator::Not,
        b"and" => Operator::And,
        b"or" => Operator::Or,
        b"eqv" => Operator::Equivalent,
        b"neqv" | b"xor" => Operator::NotEquivalent,
        b"true" | b"false" | b"nil" => return None,
        _ => Operator::Defined(Name::from_lower_case(word)),
    })
}

pub(super) fn expression(input: &mut Input) -> Outcome<ExprId> {
    at_least(input, Precedence::DefinedBinary)
}

pub(super) fn parenthesized_expression(input: &mut Input) -> Outcome<ExprId> {
    input.parse(parens(rule(expression)))
}

/// An expression in which factors may be juxtaposed.
pub(super) fn unit_expression(input: &mut Input, notation: Notation) -> Outcome<ExprId> {
    input.state().notation = notation;
    let unit = expression(input);
    input.state().notation = Notation::Fortran;
    unit
}

/// The rest of an expression whose first operand has been read.
pub(super) fn expression_after(input: &mut Input, first: ExprId) -> Outcome<ExprId> {
    operations(input, first, Precedence::DefinedBinary)
}

/// Runs `inner` one level further down, within the limit.
#[inline]
pub(super) fn nested<'s, 'p, T>(
    input: &mut Input<'s, 'p>,
    inner: impl FnOnce(&mut Input<'s, 'p>) -> Outcome<T>,
) -> Outcome<T> {
    let depth = input.state().depth + 1;
    reach(input, depth)?;
    input.state().depth = depth;
    let outcome = inner(input);
    input.state().depth = depth - 1;
    outcome
}

/// Notes that the tree reaches down to `depth`.
#[inline]
pub(super) fn reach(input: &mut Input, depth: u32) -> Outcome<()> {
    if depth > limits::EXPRESSION_DEPTH {
        return too_deep(input);
    }
    let state = input.state();
    state.deepest = state.deepest.max(depth);
    Ok(())
}

#[cold]
fn too_deep(input: &mut Input) -> Outcome<()> {
    let at = position(input);
    let reason = format!("an expression nests more than {} deep", limits::EXPRESSION_DEPTH);
    Err(refuse(input, Code::LimitExceeded, at.saturating_sub(1)..at, &reason))
}

fn at_least(input: &mut Input, least: Precedence) -> Outcome<ExprId> {
    nested(input, |input| {
        let first = match input.peek() {
            Some(b'+' | b'-' | b'.') => unary(input, least)?,
            _ => primary(input)?,
        };
        operations(input, first, least)
    })
}

fn unary(input: &mut Input, least: Precedence) -> Outcome<ExprId> {
    let start = position(input);
    let Some((operator, length)) = operator(rest(input)) else { return primary(input) };
    let reach = match operator {
        // gfortran's grouping: `a**-b*c` is `(a**(-b))*c`.
        Operator::Plus | Operator::Minus if least < Precedence::DefinedUnary => {
            least.max(Precedence::Product)
        }
        Operator::Not if least <= Precedence::Not => Precedence::Not,
        Operator::Defined(_) => Precedence::DefinedUnary,
        _ => return expected(input, "an expression"),
    };
    advance(input, length);
    let operator_span = span_from(input, start);
    let operand = at_least(input, reach)?;
    Ok(add_from(input, start, ExprKind::Unary { operator, operator_span, operand }))
}

#[inline]
fn operations(input: &mut Input, mut left: ExprId, least: Precedence) -> Outcome<ExprId> {
    let mut previous = None;
    while let Some((operator, length)) = binary_operator(input) {
        let (precedence, right_least) = binding(operator);
        if precedence < least {
            break;
        }
        let start = position(input);
        advance(input, length);
        if precedence == Precedence::Relation && previous == Some(precedence) {
            return reject(input, start, "comparisons cannot be chained");
        }
        let operator_span = span_from(input, start);
        let right = at_least(input, right_least)?;
        let state = input.state();
        let span = state.expression(left).span.to(state.expression(right).span);
        left = state.add(ExprKind::Binary { operator, operator_span, left, right }, span);
        previous = Some(precedence);
    }
    Ok(left)
}

#[inline]
fn binary_operator(input: &mut Input) -> Option<(Operator, usize)> {
    match rest(input) {
        [] | [b',' | b')', ..] | [b'/', b')', ..] => None,
        [b'a'..=b'z' | b'0'..=b'9' | b'(' | b'\'', ..] => {
            (input.state().notation != Notation::Fortran).then_some((Operator::Juxtapose, 0))
        }
        text => operator(text).filter(|(operator, _)| *operator != Operator::Not),
    }
}
