//! READ, WRITE, PRINT and FORMAT statements.

use super::command::{Specifiers, format_specifier, specifiers};
use super::declaration::variable_item;
use super::format::parse_format_prefix;
use super::primary::{item, star_or_expression};
use super::token::*;
use crate::tree::{
    Argument, Arguments, Direction, ExprId, ExprKind, FormatError, FormatStatement, StatementKind,
    Transfer,
};

const KEYWORDS: &str = "fmt unit iostat advance iomsg err end eor nml rec pos size id asynchronous \
    blank decimal delim leading_zero pad round sign";
const CONTROL: Specifiers = Specifiers {
    leading: &[star_or_expression, format_specifier],
    ..Specifiers::new(0, 2, KEYWORDS)
};

pub(super) fn read(input: &mut Input) -> Outcome<StatementKind> {
    let full = rule(|input| controlled(input, Direction::Read)).then_ignore(rule(at_end));
    let short = rule(|input| short(input, Direction::Read));
    input.parse(kw("read").ignore_then(full.or(short)))
}

pub(super) fn write(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "write")?;
    controlled(input, Direction::Write)
}

pub(super) fn print(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "print")?;
    short(input, Direction::Write)
}

/// DEC's TYPE statement, which is PRINT.
pub(super) fn dec_type(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "type")?;
    match input.peek() {
        Some(b'*' | b'0'..=b'9' | b'\'' | b'"') => short(input, Direction::Write),
        _ => Err(EmptyErr::default()),
    }
}

/// `format [, items]`
fn short(input: &mut Input, direction: Direction) -> Outcome<StatementKind> {
    let format = Some(format_specifier(input)?);
    let items = if eat(input, ",") { items(input, direction)? } else { Arguments::default() };
    let transfer =
        Transfer { direction, unit: None, format, specifiers: Arguments::default(), items };
    Ok(StatementKind::Transfer(Box::new(transfer)))
}

/// `(control list) [items]`
fn controlled(input: &mut Input, direction: Direction) -> Outcome<StatementKind> {
    let start = position(input);
    let control = specifiers(input, &CONTROL)?;
    let (mut unit, mut format, mut others) = (None, None, Vec::new());
    let mut is_doubled = false;
    for (index, &argument) in input.state().work.tree[control].iter().enumerate() {
        let Argument { keyword, value } = argument;
        match (keyword.map(|keyword| keyword.as_str()), index) {
            (None, 0) | (Some("unit"), _) => is_doubled |= unit.replace(value).is_some(),
            (None | Some("fmt" | "nml"), _) => is_doubled |= format.replace(value).is_some(),
            _ => others.push(argument),
        }
    }
    if unit.is_none() || is_doubled {
        return reject(input, start, "a control list needs one unit, and can have one format");
    }
    let specifiers = input.state().add_arguments(&others);
    let has_items = eat(input, ",") || input.peek().is_some();
    let items = if has_items { items(input, direction)? } else { Arguments::default() };
    Ok(StatementKind::Transfer(Box::new(Transfer { direction, unit, format, specifiers, items })))
}

fn items(input: &mut Input, direction: Direction) -> Outcome<Arguments> {
    values(input, if direction == Direction::Read { variable_item } else { item })
}

/// A format that is one character literal must parse, as compilers demand.
pub(super) fn check_literal_format(input: &mut Input, start: usize, format: ExprId) -> Outcome<()> {
    let state = input.state();
    let ExprKind::Character(text, _) = state.expression(format).kind else { return Ok(()) };
    match parse_format_prefix(&state.work.tree[text]) {
        Ok((format, _)) => {
            state.has_unit_format |= format.has_unit_descriptor();
            Ok(())
        }
        Err(error) => refuse_format(input, start, &error),
    }
}

pub(super) fn format_statement(input: &mut Input) -> Outcome<StatementKind> {
    keyword(input, "format")?;
    let (start, length) = (position(input), rest(input).len());
    if input.peek() != Some(b'(') {
        return expected(input, "`(`");
    }
    advance(input, length);
    let state = input.state();
    let text = state.cooked.written(state.source, start..start + length, &[]);
    match parse_format_prefix(&text) {
        Ok((format, end)) if end == text.len() => {
            state.has_unit_format = format.has_unit_descriptor();
            Ok(StatementKind::Format(Box::new(FormatStatement { text, format })))
        }
        Ok(_) => reject(input, start, "text follows the format's last parenthesis"),
        Err(error) => refuse_format(input, start, &error),
    }
}

fn refuse_format<T>(input: &mut Input, start: usize, error: &FormatError) -> Outcome<T> {
    let end = position(input);
    Err(refuse(input, error.code, start..end, &error.message))
}
