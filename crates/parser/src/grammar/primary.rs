//! Operands: designators, calls, constructors and whatever stands in parentheses.

use super::expression::{expression, expression_after, nested, operator, reach};
use super::literal::{boz, character, number};
use super::lookahead::{has_keyword, name_length};
use super::state::Notation;
use super::token::*;
use super::types::leading_type;
use crate::tree::{Argument, Arguments, ExprId, ExprKind, Ident, ImpliedDo, LoopControl, Operator};

#[inline]
pub(super) fn primary(input: &mut Input) -> Outcome<ExprId> {
    match rest(input) {
        [b'b' | b'o' | b'z' | b'x', b'\'' | b'"', ..] if is_fortran(input) => boz(input),
        [b'a'..=b'z' | b'_', ..] => designator(input),
        [b'0'..=b'9' | b'.', ..] => number(input),
        [b'(', b'/', ..] => array(input, "(/", "/)"),
        [b'(', ..] => parenthesized(input),
        [b'[', ..] => array(input, "[", "]"),
        [b'\'', ..] if input.state().notation == Notation::Annotation => polymorphic(input),
        [b'\'' | b'"', ..] => string_or_substring(input, 0),
        [b'%', ..] => passed(input),
        _ => expected(input, "an expression"),
    }
}

/// `%VAL(x)` and its like.
fn passed(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    let how = rule(name).map(|how| how.name);
    let how = how.filter(|how| matches!(how.as_str(), "val" | "ref" | "descr" | "loc"));
    let (how, value) = input.parse(sym("%").ignore_then(how).then(parens(rule(expression))))?;
    Ok(add_from(input, start, ExprKind::Passed { how, value }))
}

pub(super) fn is_fortran(input: &mut Input) -> bool {
    input.state().notation == Notation::Fortran
}

fn polymorphic(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    input.skip();
    let Ident { name, .. } = name(input)?;
    Ok(add_from(input, start, ExprKind::Polymorphic(name)))
}

fn string_or_substring(input: &mut Input, prefix: usize) -> Outcome<ExprId> {
    let start = position(input);
    let base = character(input, prefix)?;
    if input.peek() != Some(b'(') {
        return Ok(base);
    }
    let arguments = arguments(input)?;
    Ok(add_from(input, start, ExprKind::Apply { base, arguments }))
}

/// A name with its subscripts, components and cosubscripts.
pub(super) fn designator(input: &mut Input) -> Outcome<ExprId> {
    let (start, text, before) = (position(input), rest(input), input.save());
    let name = name(input)?;
    match input.peek() {
        Some(b'(' | b'%' | b'[' | b'.') => {}
        Some(b'\'' | b'"') if text[..position(input) - start].ends_with(b"_") => {
            input.rewind(before);
            return string_or_substring(input, name_length(text));
        }
        _ => return Ok(input.state().add(ExprKind::Name(name.name), name.span)),
    }
    // Each selector puts all that precedes it one level further down in the tree.
    let state = input.state();
    let outer = std::mem::replace(&mut state.deepest, state.depth);
    let mut base = if input.peek() == Some(b'(') && is_call(input, name) {
        let arguments = arguments(input)?;
        add_from(input, start, ExprKind::Call { name, arguments })
    } else {
        input.state().add(ExprKind::Name(name.name), name.span)
    };
    while let Some(kind) = selector(input, base)? {
        base = add_from(input, start, kind);
        let deepest = input.state().deepest;
        reach(input, deepest + 1)?;
    }
    reach(input, outer)?;
    Ok(base)
}

/// In a unit, `kg (m/s)` is a product.
fn is_call(input: &mut Input, name: Ident) -> bool {
    let at = position(input);
    let state = input.state();
    matches!(state.notation, Notation::Fortran | Notation::Definition)
        || state.span(at..at + 1).start == name.span.end
        || name.name.as_str() == "rational_power"
}

#[inline]
fn selector(input: &mut Input, base: ExprId) -> Outcome<Option<ExprKind>> {
    Ok(Some(match input.peek() {
        Some(b'(') if is_fortran(input) => ExprKind::Apply { base, arguments: arguments(input)? },
        Some(b'[') => {
            let cosubscripts = rule(parameter_list).delimited_by(sym("["), sym("]"));
            ExprKind::Coindex { base, arguments: input.parse(cosubscripts)? }
        }
        Some(mark @ (b'%' | b'.')) if mark == b'%' || is_record_field(input) => {
            advance(input, 1);
            ExprKind::Component { base, name: name(input)? }
        }
        _ => return Ok(None),
    }))
}

/// Whether the point that is next selects a field of one of DEC's records.
fn is_record_field(input: &mut Input) -> bool {
    let text = rest(input);
    let work = &input.state().work;
    work.has_records
        && name_length(&text[1..]) > 0
        && match operator(text) {
            Some((Operator::Defined(name), _)) => !work.defined_operators.contains(&name),
            other => other.is_none(),
        }
}

/// `(...)` after a name.
fn arguments(input: &mut Input) -> Outcome<Arguments> {
    expect(input, "(")?;
    if eat(input, ")") {
        return Ok(Arguments::default());
    }
    let arguments = list(input, |input| with_keyword(input, argument))?;
    expect(input, ")")?;
    Ok(arguments)
}

/// `[keyword =] value`
#[inline]
pub(super) fn with_keyword(input: &mut Input, value: Rule<ExprId>) -> Outcome<Argument> {
    let mut keyword = None;
    if has_keyword(rest(input)) {
        keyword = Some(name(input)?.name);
        advance(input, 1);
    }
    Ok(Argument { keyword, value: value(input)? })
}

#[inline]
fn argument(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    let kind = match input.peek() {
        Some(b'*') => ExprKind::Label(input.parse(sym("*").ignore_then(rule(label)))?),
        Some(b'@') => ExprKind::Multiple(input.parse(sym("@").ignore_then(rule(subscript)))?),
        _ => return subscript(input),
    };
    Ok(add_from(input, start, kind))
}

/// An expression, or `lower:upper:stride`.
#[inline]
pub(super) fn subscript(input: &mut Input) -> Outcome<ExprId> {
    range_of(input, expression)
}

/// As [`subscript`], but with `*` for a value.
pub(super) fn bound(input: &mut Input) -> Outcome<ExprId> {
    range_of(input, star_or_expression)
}

#[inline]
fn range_of(input: &mut Input, part: Rule<ExprId>) -> Outcome<ExprId> {
    let start = position(input);
    let mut lower = None;
    if input.peek() != Some(b':') {
        let value = part(input)?;
        if input.peek() != Some(b':') {
            return Ok(value);
        }
        lower = Some(value);
    }
    advance(input, 1);
    let has_upper = !matches!(input.peek(), Some(b':' | b',' | b')' | b']'));
    let upper = has_upper.then(|| part(input)).transpose()?;
    let stride = eat(input, ":").then(|| expression(input)).transpose()?;
    Ok(add_from(input, start, ExprKind::Range { lower, upper, stride }))
}

pub(super) fn star_or_expression(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    if eat(input, "*") { Ok(add_from(input, start, ExprKind::Star)) } else { expression(input) }
}

/// Type parameters or cosubscripts, without their brackets.
pub(super) fn parameter_list(input: &mut Input) -> Outcome<Arguments> {
    list(input, |input| with_keyword(input, bound))
}

fn array(input: &mut Input, open: &'static str, close: &'static str) -> Outcome<ExprId> {
    let start = position(input);
    expect(input, open)?;
    let type_spec = leading_type(input)?.map(Box::new);
    let is_empty = type_spec.is_some() && rest(input).starts_with(close.as_bytes());
    let values = if is_empty { Arguments::default() } else { values(input, item)? };
    expect(input, close)?;
    Ok(add_from(input, start, ExprKind::Array { type_spec, values }))
}

/// An expression or an implied DO.
pub(super) fn item(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    if !matches!(rest(input), [b'(', next, ..] if *next != b'/') {
        return expression(input);
    }
    nested(input, |input| {
        advance(input, 1);
        let first = item(input)?;
        let is_loop = matches!(input.state().expression(first).kind, ExprKind::ImpliedDo(_));
        if is_loop || input.peek() == Some(b',') {
            return implied_do_or_complex(input, start, first);
        }
        let operand = close_parenthesis(input, start, first)?;
        expression_after(input, operand)
    })
}

/// What follows the first item in a parenthesis. Both forms start alike, and trying one after the
/// other would take exponential time.
fn implied_do_or_complex(input: &mut Input, start: usize, first: ExprId) -> Outcome<ExprId> {
    let mut items = vec![positional(first)];
    loop {
        expect(input, ",")?;
        // A type there can only be INTEGER, so it is not kept.
        if leading_type(input)?.is_some() || has_keyword(rest(input)) {
            break;
        }
        let next = item(input)?;
        if items.len() == 1 && input.peek() == Some(b')') {
            let operand = close_complex(input, start, first, next)?;
            return expression_after(input, operand);
        }
        items.push(positional(next));
    }
    let control = input.parse(rule(loop_control).then_ignore(sym(")")))?;
    let items = input.state().add_arguments(&items);
    Ok(add_from(input, start, ExprKind::ImpliedDo(Box::new(ImpliedDo { items, control }))))
}

fn parenthesized(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    advance(input, 1);
    let first = expression(input)?;
    if input.peek() != Some(b',') {
        return close_parenthesis(input, start, first);
    }
    advance(input, 1);
    let second = expression(input)?;
    close_complex(input, start, first, second)
}

fn close_parenthesis(input: &mut Input, start: usize, first: ExprId) -> Outcome<ExprId> {
    let kind = match input.peek() {
        Some(b'?') => alternatives(input, first)?,
        _ => ExprKind::Parenthesized(first),
    };
    expect(input, ")")?;
    Ok(add_from(input, start, kind))
}

/// `? then : otherwise`
fn alternatives(input: &mut Input, condition: ExprId) -> Outcome<ExprKind> {
    let then = input.parse(rule(expression).delimited_by(sym("?"), sym(":")))?;
    let start = position(input);
    let mut otherwise = expression(input)?;
    if input.peek() == Some(b'?') {
        let chain = nested(input, |input| alternatives(input, otherwise))?;
        otherwise = add_from(input, start, chain);
    }
    Ok(ExprKind::Conditional { condition, then, otherwise })
}

fn close_complex(input: &mut Input, start: usize, re: ExprId, im: ExprId) -> Outcome<ExprId> {
    expect(input, ")")?;
    let tree = &input.state().work.tree;
    let is_constant = |part: ExprId| {
        let unsigned = match tree[part].kind {
            ExprKind::Unary { operand, .. } => operand,
            _ => part,
        };
        matches!(
            tree[unsigned].kind,
            ExprKind::Integer { .. } | ExprKind::Real { .. } | ExprKind::Name(_)
        )
    };
    if !(is_constant(re) && is_constant(im)) {
        return reject(input, start, "the parts of a complex constant must be numbers or names");
    }
    Ok(add_from(input, start, ExprKind::Complex(re, im)))
}

/// A name alone, as an expression.
pub(super) fn variable_name(input: &mut Input) -> Outcome<ExprId> {
    let Ident { name, span } = name(input)?;
    Ok(input.state().add(ExprKind::Name(name), span))
}

/// `variable = first, last [, step]`
pub(super) fn loop_control(input: &mut Input) -> Outcome<LoopControl> {
    separated_control(input, ",")
}

pub(super) fn separated_control(
    input: &mut Input,
    separator: &'static str,
) -> Outcome<LoopControl> {
    let after = |mark| sym(mark).ignore_then(rule(expression));
    let parts = (rule(variable_name), after("="), after(separator), after(separator).or_not());
    let (variable, first, last, step) = input.parse(group(parts))?;
    Ok(LoopControl { variable, first, last, step })
}
