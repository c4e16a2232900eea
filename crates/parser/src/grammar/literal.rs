//! Literal constants.

use super::lookahead::{digit_count, dotted_word, name_length, word_length};
use super::primary::is_fortran;
use super::token::*;
use crate::Name;
use crate::tree::{ExprId, ExprKind, Text};

/// A literal that starts with a digit or a point.
pub(super) fn number(input: &mut Input) -> Outcome<ExprId> {
    let (start, text) = (position(input), rest(input));
    let whole = digit_count(text);
    match text[whole..] {
        [b'H', ..] => {
            advance(input, whole + 1);
            let value = string(input)?;
            return Ok(add_from(input, start, ExprKind::Hollerith(value)));
        }
        [b'_', b'\'' | b'"', ..] => return character(input, whole + 1),
        _ => {}
    }
    let mut length = whole;
    // In `1.eq.2` the point belongs to the operator.
    if text.get(whole) == Some(&b'.') && dotted_word(&text[whole..]).is_none() {
        length += 1 + digit_count(&text[whole + 1..]);
    }
    if whole == 0 && length <= 1 {
        return logical(input);
    }
    let exponent = exponent_length(&text[length..]);
    length += exponent;
    let mut digits = input.state().add_text(&text[..length]);
    // DEC's `1.5D` is `1.5D0`.
    if let [letter @ (b'e' | b'd' | b'q'), ..] = text[length..]
        && exponent == 0
        && word_length(&text[length..]) == 1
        && is_fortran(input)
    {
        length += 1;
        digits.end = input.state().add_text(&[letter, b'0']).end;
    }
    let kind = kind_suffix(input, length);
    let literal = match length == whole {
        true => ExprKind::Integer { digits, kind },
        false => ExprKind::Real { digits, kind },
    };
    Ok(add_from(input, start, literal))
}

fn exponent_length(text: &[u8]) -> usize {
    let marks = match text {
        [b'e' | b'd' | b'q', b'+' | b'-', ..] => 2,
        [b'e' | b'd' | b'q', ..] => 1,
        _ => return 0,
    };
    match digit_count(&text[marks..]) {
        0 => 0,
        digits => marks + digits,
    }
}

/// Passes a literal of `length` bytes and any `_kind` after it.
fn kind_suffix(input: &mut Input, length: usize) -> Option<Name> {
    let suffix = rest(input)[length..].strip_prefix(b"_").unwrap_or_default();
    let kind = &suffix[..name_length(suffix).max(digit_count(suffix))];
    advance(input, if kind.is_empty() { length } else { length + 1 + kind.len() });
    (!kind.is_empty()).then(|| Name::from_lower_case(kind))
}

fn logical(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    let word = dotted_word(rest(input)).unwrap_or_default();
    if !matches!(word, b"true" | b"false" | b"nil") {
        return expected(input, "an expression");
    }
    let kind = kind_suffix(input, word.len() + 2);
    let literal = match word {
        b"nil" => ExprKind::Nil,
        _ => ExprKind::Logical(word == b"true", kind),
    };
    Ok(add_from(input, start, literal))
}

/// Digits alone, as in `REAL*8`, where no exponent or kind may follow.
pub(super) fn digits(input: &mut Input) -> Outcome<ExprId> {
    let (start, text) = (position(input), rest(input));
    let length = digit_count(text);
    if length == 0 {
        return expected(input, "a number");
    }
    let digits = input.state().add_text(&text[..length]);
    advance_word(input, length);
    Ok(add_from(input, start, ExprKind::Integer { digits, kind: None }))
}

/// A character literal after a kind of `prefix` bytes, or a BOZ literal with its letter last.
pub(super) fn character(input: &mut Input, prefix: usize) -> Outcome<ExprId> {
    let start = position(input);
    let kind = rest(input)[..prefix].strip_suffix(b"_").map(Name::from_lower_case);
    advance(input, prefix);
    let value = string(input)?;
    let after = rest(input);
    let is_boz = matches!(after[..name_length(after)], [b'b' | b'o' | b'z' | b'x'])
        && input.state().work.tree[value].iter().all(u8::is_ascii_hexdigit);
    if is_boz {
        advance(input, 1);
    }
    Ok(add_from(
        input,
        start,
        if is_boz { ExprKind::Boz } else { ExprKind::Character(value, kind) },
    ))
}

/// A BOZ literal with its letter first.
pub(super) fn boz(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    let radix = match input.next() {
        Some(b'b') => 2,
        Some(b'o') => 8,
        _ => 16,
    };
    let value = string(input)?;
    let digits = &input.state().work.tree[value];
    if digits.is_empty() || !digits.iter().all(|&digit| char::from(digit).is_digit(radix)) {
        return reject(input, start, &format!("this is not a number in base {radix}"));
    }
    Ok(add_from(input, start, ExprKind::Boz))
}

/// Reads from an opening quote on, and stores the value.
fn string(input: &mut Input) -> Outcome<Text> {
    let text = rest(input);
    let Some(&quote) = text.first() else { return expected(input, "a string") };
    let mut value = input.state().add_text(b"");
    let mut at = 1;
    loop {
        let Some(length) = memchr::memchr(quote, &text[at..]) else {
            return expected(input, "a closing quote");
        };
        let is_doubled = text.get(at + length + 1) == Some(&quote);
        let part = &text[at..at + length + usize::from(is_doubled)];
        let state = input.state();
        value.end = match state.cooked.backslash {
            true => state.add_text(&unescaped(part)).end,
            false => state.add_text(part).end,
        };
        at += part.len() + 1;
        if !is_doubled {
            advance(input, at);
            return Ok(value);
        }
    }
}

fn unescaped(text: &[u8]) -> Vec<u8> {
    const ESCAPES: &[u8] = b"abfnrtv0\\";
    const MEANINGS: &[u8] = b"\x07\x08\x0C\n\r\t\x0B\0\\";
    let mut value = Vec::with_capacity(text.len());
    let mut bytes = text.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        let escape = bytes.next_if(|next| byte == b'\\' && ESCAPES.contains(next));
        let meaning = escape.and_then(|escape| memchr::memchr(escape, ESCAPES));
        value.push(meaning.map_or(byte, |index| MEANINGS[index]));
    }
    value
}
