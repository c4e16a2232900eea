//! The integer arithmetic of `#if`.

use chumsky::input::InputRef;
use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::Fault;
use super::cursor::split_name;
use crate::limits;

/// `None` is the result of a division by zero, which is a fault only where it is needed.
type Value = Option<i64>;
type Operation = fn(Value, Value) -> Value;
type Input<'s, 'p> = InputRef<'s, 'p, &'s [u8], extra::Default>;

/// Each operator with its precedence, before any that is a prefix of it.
const OPERATORS: [(&str, u16, Operation); 18] = [
    ("||", 1, |a, b| Some(i64::from(a? != 0 || b? != 0))),
    ("&&", 2, |a, b| Some(i64::from(a? != 0 && b? != 0))),
    ("|", 3, |a, b| Some(a? | b?)),
    ("^", 4, |a, b| Some(a? ^ b?)),
    ("&", 5, |a, b| Some(a? & b?)),
    ("==", 6, |a, b| Some(i64::from(a? == b?))),
    ("!=", 6, |a, b| Some(i64::from(a? != b?))),
    ("<<", 8, |a, b| Some(a?.wrapping_shl(b? as u32))),
    (">>", 8, |a, b| Some(a?.wrapping_shr(b? as u32))),
    ("<=", 7, |a, b| Some(i64::from(a? <= b?))),
    (">=", 7, |a, b| Some(i64::from(a? >= b?))),
    ("<", 7, |a, b| Some(i64::from(a? < b?))),
    (">", 7, |a, b| Some(i64::from(a? > b?))),
    ("+", 9, |a, b| Some(a?.wrapping_add(b?))),
    ("-", 9, |a, b| Some(a?.wrapping_sub(b?))),
    ("*", 10, |a, b| Some(a?.wrapping_mul(b?))),
    ("/", 10, |a, b| a?.checked_div(b?)),
    ("%", 10, |a, b| a?.checked_rem(b?)),
];
const UNARY_PRECEDENCE: u16 = 11;

/// Evaluates a condition whose macros have been expanded.
pub(super) fn holds(condition: &[u8]) -> Result<bool, Fault> {
    // Each of these can add a level of recursion.
    let nesting = condition.iter().filter(|byte| b"(!~+-?".contains(byte)).count();
    if nesting > limits::EXPRESSION_DEPTH as usize {
        let limit = limits::EXPRESSION_DEPTH;
        return Err(Fault::Limit(format!("this condition has over {limit} parentheses and signs")));
    }
    let value = custom(conditional).parse(condition.trim_ascii()).into_output();
    let value = value.ok_or("this condition is not an integer expression of C")?;
    Ok(value.ok_or("this condition divides by zero")? != 0)
}

fn conditional(input: &mut Input) -> Result<Value, EmptyErr> {
    let branch = |mark| symbol(mark).ignore_then(custom(conditional));
    let branches = branch("?").then(branch(":"));
    Ok(match input.parse(custom(binary).then(branches.or_not()))? {
        (Some(0), Some((_, otherwise))) => otherwise,
        (Some(_), Some((then, _))) => then,
        (value, _) => value,
    })
}

fn binary(input: &mut Input) -> Result<Value, EmptyErr> {
    let level = |level| {
        let operator = custom(move |input| binary_operator(input, level));
        infix(left(level), operator, |a, operation: Operation, b, _| operation(a, b))
    };
    let unary = prefix(UNARY_PRECEDENCE, one_of(b"+-!~").padded(), |sign, value: Value, _| {
        value.map(|value| match sign {
            b'-' => value.wrapping_neg(),
            b'!' => i64::from(value == 0),
            b'~' => !value,
            _ => value,
        })
    });
    let levels: Vec<_> = (1..UNARY_PRECEDENCE).map(level).collect();
    input.parse(custom(operand).padded().pratt((unary, levels)))
}

fn binary_operator(input: &mut Input, level: u16) -> Result<Operation, EmptyErr> {
    let rest = input.slice_from(&input.cursor()..);
    match OPERATORS.iter().find(|(text, ..)| rest.starts_with(text.as_bytes())) {
        Some(&(text, own, operation)) if own == level => input.parse(symbol(text).to(operation)),
        _ => Err(EmptyErr::default()),
    }
}

fn operand(input: &mut Input) -> Result<Value, EmptyErr> {
    let word = any().filter(|byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_');
    let word = word.repeated().at_least(1).to_slice();
    input.parse(choice((
        custom(conditional).delimited_by(symbol("("), symbol(")")),
        any().delimited_by(just(b'\''), just(b'\'')).map(|byte: u8| Some(i64::from(byte))),
        word.map(word_value).filter(Option::is_some),
    )))
}

/// A name that is left after expansion counts as zero.
fn word_value(word: &[u8]) -> Option<i64> {
    if !split_name(word).0.is_empty() {
        return Some(0);
    }
    let number = str::from_utf8(word).ok()?.trim_end_matches(['u', 'U', 'l', 'L']);
    let (digits, radix) = match number.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&number[2..], 16),
        [b'0', b'b' | b'B', ..] => (&number[2..], 2),
        [b'0', ..] => (number, 8),
        _ => (number, 10),
    };
    u64::from_str_radix(digits, radix).ok().map(|value| value as i64)
}

fn symbol<'s>(text: &'static str) -> impl Parser<'s, &'s [u8], ()> + Copy {
    just(text.as_bytes()).padded().ignored()
}
