//! The smallest parsers, and the types of all.
//!
//! A rule is a plain function, and [`rule`] makes a chumsky parser of it. So the grammar takes no
//! time to build, needs no boxes, and each rule is compiled once.

use std::ops::Range;

use chumsky::input::InputRef;
pub(super) use chumsky::prelude::{EmptyErr, IterParser, Parser, any, choice, empty, group};
use chumsky::prelude::{custom, extra};
use fpp_units_diagnostics::Code;

use super::failure::{Expected, Failure};
use super::lookahead::{digit_count, name_length};
use super::state::State;
use crate::scan::is_word_byte;
use crate::tree::{Argument, Arguments, ExprId, ExprKind, Ident, Label};
use crate::{Name, TextSpan};

pub(super) type Extra<'s> = extra::Full<EmptyErr, State<'s>, ()>;
pub(super) type Input<'s, 'p> = InputRef<'s, 'p, &'s [u8], Extra<'s>>;
pub(super) type Outcome<T> = Result<T, EmptyErr>;
pub(super) type Rule<T> = for<'s, 'p> fn(&mut Input<'s, 'p>) -> Outcome<T>;

pub(super) trait Grammar<'s, T>: Parser<'s, &'s [u8], T, Extra<'s>> + Copy {}
impl<'s, T, P: Parser<'s, &'s [u8], T, Extra<'s>> + Copy> Grammar<'s, T> for P {}

#[inline]
pub(super) fn rule<'s, T>(rule: Rule<T>) -> impl Grammar<'s, T> {
    custom(rule)
}

#[inline]
pub(super) fn position(input: &Input) -> usize {
    *input.cursor().inner()
}

#[inline]
pub(super) fn rest<'s>(input: &mut Input<'s, '_>) -> &'s [u8] {
    input.slice_from(&input.cursor()..)
}

/// Passes a token of `length` bytes, and any blank after it.
#[inline]
pub(super) fn advance(input: &mut Input, length: usize) {
    for _ in 0..length {
        input.skip();
    }
    if input.peek() == Some(b' ') {
        input.skip();
    }
}

/// From the position `start` to here.
#[inline]
pub(super) fn span_from(input: &mut Input, start: usize) -> TextSpan {
    let end = position(input);
    input.state().span(start..end)
}

/// Adds an expression that runs from the position `start` to here.
#[inline]
pub(super) fn add_from(input: &mut Input, start: usize, kind: ExprKind) -> ExprId {
    let span = span_from(input, start);
    input.state().add(kind, span)
}

#[inline]
fn note(input: &mut Input, expected: Expected) {
    let at = position(input);
    if let Some(trace) = &mut input.state().trace {
        trace.expect(at, expected);
    }
}

/// Fails for want of `thing`.
#[inline]
pub(super) fn expected<T>(input: &mut Input, thing: &'static str) -> Outcome<T> {
    note(input, Expected::Thing(thing));
    Err(EmptyErr::default())
}

/// Fails for a reason that outranks whatever else was expected.
#[cold]
pub(super) fn refuse(input: &mut Input, code: Code, range: Range<usize>, reason: &str) -> EmptyErr {
    let state = input.state();
    let span = state.span(range);
    if let Some(trace) = &mut state.trace {
        trace.conclude(Failure { code, span, reason: reason.to_owned() });
    }
    EmptyErr::default()
}

/// Fails because of what was read from the position `start` on.
pub(super) fn reject<T>(input: &mut Input, start: usize, reason: &str) -> Outcome<T> {
    let end = position(input);
    Err(refuse(input, Code::Syntax, start..end, reason))
}

/// Passes `text` if it is next.
#[inline]
pub(super) fn eat(input: &mut Input, text: &'static str) -> bool {
    let rest = rest(input);
    let is_next = rest.len() >= text.len() && text.bytes().zip(rest).all(|(want, &is)| want == is);
    if is_next {
        advance(input, text.len());
    } else {
        note(input, Expected::Token(text));
    }
    is_next
}

#[inline]
pub(super) fn expect(input: &mut Input, text: &'static str) -> Outcome<()> {
    if eat(input, text) { Ok(()) } else { Err(EmptyErr::default()) }
}

/// Punctuation.
#[inline]
pub(super) fn sym<'s>(text: &'static str) -> impl Grammar<'s, ()> {
    custom(move |input| expect(input, text))
}

/// The length of `keyword` at the start of `text`. The blanks in a keyword are optional.
#[inline]
pub(super) fn keyword_length(text: &[u8], keyword: &str) -> Option<usize> {
    let mut length = 0;
    for letter in keyword.bytes() {
        if text.get(length) == Some(&letter) {
            length += 1;
        } else if letter != b' ' {
            return None;
        }
    }
    Some(length)
}

/// Passes `keyword` if it is next. Only in fixed form may it run into a name.
#[inline]
pub(super) fn eat_keyword(input: &mut Input, keyword: &'static str) -> bool {
    let rest = rest(input);
    if let Some(length) = keyword_length(rest, keyword)
        && !(matches!(rest.get(length), Some(b'a'..=b'z' | b'_'))
            && input.state().cooked.is_free_form)
    {
        let start = position(input);
        advance_word(input, length);
        if let (Some(trace), Some(blank)) =
            (&mut input.state().trace, keyword.bytes().position(|letter| letter == b' '))
        {
            trace.add_break(start + blank);
        }
        return true;
    }
    note(input, Expected::Token(keyword));
    false
}

/// Passes a keyword or a label.
pub(super) fn advance_word(input: &mut Input, length: usize) {
    let (start, rest) = (position(input), rest(input));
    if let Some(trace) = &mut input.state().trace {
        trace.start_word(start);
        if rest.get(length).is_some_and(|&next| is_word_byte(next)) {
            trace.add_break(start + length);
        }
    }
    advance(input, length);
}

#[inline]
pub(super) fn keyword(input: &mut Input, keyword: &'static str) -> Outcome<()> {
    if eat_keyword(input, keyword) { Ok(()) } else { Err(EmptyErr::default()) }
}

#[inline]
pub(super) fn kw<'s>(word: &'static str) -> impl Grammar<'s, ()> {
    custom(move |input| keyword(input, word))
}

/// The value of the first keyword in `table` that is next.
pub(super) fn keyword_in<T: Copy>(input: &mut Input, table: &[(&'static str, T)]) -> Outcome<T> {
    let first = input.peek();
    let is_explaining = input.state().trace.is_some();
    for &(word, value) in table {
        if (word.bytes().next() == first || is_explaining) && eat_keyword(input, word) {
            return Ok(value);
        }
    }
    Err(EmptyErr::default())
}

#[inline]
pub(super) fn name(input: &mut Input) -> Outcome<Ident> {
    let (start, rest) = (position(input), rest(input));
    let length = name_length(rest);
    if length == 0 {
        return expected(input, "a name");
    }
    advance(input, length);
    let state = input.state();
    if let Some(trace) = &mut state.trace {
        trace.start_word(start);
    }
    Ok(Ident {
        name: Name::from_lower_case(&rest[..length]),
        span: state.span(start..start + length),
    })
}

pub(super) fn names(input: &mut Input) -> Outcome<Vec<Ident>> {
    input.parse(commas(name))
}

pub(super) fn label(input: &mut Input) -> Outcome<Label> {
    let (start, rest) = (position(input), rest(input));
    let digits = &rest[..digit_count(rest)];
    if digits.is_empty() {
        return expected(input, "a label");
    }
    advance_word(input, digits.len());
    let number =
        digits.iter().take(5).fold(0, |number, digit| number * 10 + u32::from(digit - b'0'));
    if number == 0 || digits.len() > 5 {
        return reject(input, start, "a label is a number from 1 to 99999");
    }
    Ok(Label(number))
}

#[inline]
pub(super) fn at_end(input: &mut Input) -> Outcome<()> {
    if input.peek().is_none() { Ok(()) } else { expected(input, "nothing more") }
}

/// Passes a `::` if there is one, and gives its place.
pub(super) fn double_colon(input: &mut Input) -> Option<TextSpan> {
    let start = position(input);
    eat(input, "::").then(|| span_from(input, start))
}

#[inline]
pub(super) fn parens<'s, T>(inside: impl Grammar<'s, T>) -> impl Grammar<'s, T> {
    inside.delimited_by(sym("("), sym(")"))
}

/// One or more items with commas between them.
pub(super) fn commas<'s, T>(item: Rule<T>) -> impl Grammar<'s, Vec<T>> {
    custom(move |input| {
        let mut items = vec![item(input)?];
        while eat(input, ",") {
            items.push(item(input)?);
        }
        // The trees of a whole project are held at once.
        items.shrink_to_fit();
        Ok(items)
    })
}

/// As [`commas`], for items that go into the tree's arena of arguments.
#[inline]
pub(super) fn list<'s, 'p>(
    input: &mut Input<'s, 'p>,
    mut item: impl FnMut(&mut Input<'s, 'p>) -> Outcome<Argument>,
) -> Outcome<Arguments> {
    let first = input.state().work.pending.len();
    loop {
        let item = item(input).inspect_err(|_| input.state().work.pending.truncate(first))?;
        input.state().work.pending.push(item);
        if !eat(input, ",") {
            return Ok(input.state().close_list(first));
        }
    }
}

/// A [`list`] of items that have no keywords.
pub(super) fn values(input: &mut Input, value: Rule<ExprId>) -> Outcome<Arguments> {
    list(input, |input| value(input).map(positional))
}

pub(super) fn positional(value: ExprId) -> Argument {
    Argument { keyword: None, value }
}
