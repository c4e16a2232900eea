//! Format specifications. Blanks mean nothing in them, outside strings and Holleriths.
//!
//! This takes what gfortran takes with any options: commas, widths and numbers of digits may be
//! left out, and control descriptors may have a count.
//!
//! Each rule picks its alternative by the next letter, since trying them in turn through `choice`
//! takes half as long again.

use chumsky::input::InputRef;
use chumsky::prelude::*;
use fpp_units_diagnostics::Code;

use crate::limits;
use crate::tree::{Edit, Format, FormatError, FormatItem, FormatItemKind, Repeat, UnitDescriptor};

/// No rule here backtracks, so the first complaint is the reason.
#[derive(Default)]
struct Progress {
    depth: u32,
    complaint: Option<FormatError>,
}

type Extra = extra::State<extra::SimpleState<Progress>>;
type Input<'s, 'p> = InputRef<'s, 'p, &'s [u8], Extra>;
type Outcome<T> = Result<T, EmptyErr>;

/// Parses a format specification, from its opening parenthesis. Text after its end is ignored.
pub fn parse_format(text: &[u8]) -> Result<Format, FormatError> {
    parse_format_prefix(text).map(|(format, _)| format)
}

/// The format that starts `text`, and where it ends.
pub(super) fn parse_format_prefix(text: &[u8]) -> Result<(Format, usize), FormatError> {
    let mut progress = extra::SimpleState(Progress::default());
    let format = custom(group).map_with(|items, extra| {
        let span: SimpleSpan = extra.span();
        (Format { items }, span.end)
    });
    let parsed = format.lazy().parse_with_state(text, &mut progress).into_output();
    let unexplained =
        || FormatError { offset: 0, code: Code::Syntax, message: "this is not a format".into() };
    parsed.ok_or_else(|| progress.0.complaint.unwrap_or_else(unexplained))
}

fn position(input: &Input) -> usize {
    *input.cursor().inner()
}

/// The next byte that is not a blank, in lower case, and how many blanks precede it.
fn ahead(input: &mut Input) -> (Option<u8>, usize) {
    let rest = input.slice_from(&input.cursor()..);
    let blanks = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    (rest.get(blanks).map(u8::to_ascii_lowercase), blanks)
}

/// Where the next byte that is not a blank is.
fn next_position(input: &mut Input) -> usize {
    position(input) + ahead(input).1
}

/// Passes the next byte that is not a blank, if it is one of `wanted`.
fn take(input: &mut Input, wanted: &[u8]) -> Option<u8> {
    let (byte, blanks) = ahead(input);
    byte.filter(|byte| wanted.contains(byte)).inspect(|_| (0..=blanks).for_each(|_| input.skip()))
}

fn complain<T>(input: &mut Input, message: impl Into<String>) -> Outcome<T> {
    fail(input, Code::Syntax, message.into())
}

fn fail<T>(input: &mut Input, code: Code, message: String) -> Outcome<T> {
    let offset = next_position(input);
    input.state().complaint.get_or_insert(FormatError { offset, code, message });
    Err(EmptyErr::default())
}

fn lacks<T>(input: &mut Input, wanted: &str) -> Outcome<T> {
    let found = match input.slice_from(&input.cursor()..).trim_ascii_start() {
        [] => "before its end".to_owned(),
        [byte, ..] => format!("in place of `{}`", byte.escape_ascii()),
    };
    complain(input, format!("the format needs {wanted} {found}"))
}

fn number(input: &mut Input) -> Option<u32> {
    let digits = std::iter::from_fn(|| take(input, b"0123456789"));
    let digits = digits.map(|digit| u32::from(digit - b'0'));
    digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
}

fn required_number(input: &mut Input) -> Outcome<u32> {
    number(input).map_or_else(|| lacks(input, "a number"), Ok)
}

/// A number after `mark`, if that is next.
fn marked_number(input: &mut Input, mark: u8) -> Outcome<Option<u32>> {
    take(input, &[mark]).map(|_| required_number(input)).transpose()
}

fn group(input: &mut Input) -> Outcome<Vec<FormatItem>> {
    if take(input, b"(").is_none() {
        return lacks(input, "`(`");
    }
    input.state().depth += 1;
    if input.state().depth > limits::EXPRESSION_DEPTH {
        return fail(input, Code::LimitExceeded, "the groups of the format nest too deeply".into());
    }
    let mut items = Vec::new();
    while take(input, b")").is_none() {
        // gfortran passes over a comma before the closing parenthesis too.
        if !items.is_empty() && take(input, b",").is_some() && take(input, b")").is_some() {
            break;
        }
        items.push(item(input)?);
    }
    input.state().depth -= 1;
    Ok(items)
}

fn item(input: &mut Input) -> Outcome<FormatItem> {
    let start = next_position(input);
    let mut repeat = Repeat::Times(1);
    let kind = if take(input, b"*").is_some() {
        repeat = Repeat::Unlimited;
        FormatItemKind::Group(group(input)?)
    } else if take(input, b"+-").is_some() {
        required_number(input)?;
        take(input, b"p").map_or_else(|| lacks(input, "`P`"), |_| Ok(FormatItemKind::Control))?
    } else {
        let count = number(input);
        match (count, ahead(input).0) {
            (Some(_), Some(b'p')) | (None | Some(1..), Some(b'x')) => {
                take(input, b"px");
                FormatItemKind::Control
            }
            (Some(0), _) => return complain(input, "a count in a format cannot be zero"),
            (Some(count), Some(b'h')) => hollerith(input, count)?,
            _ => {
                repeat = Repeat::Times(count.unwrap_or(1));
                descriptor(input, count.is_some())?
            }
        }
    };
    Ok(FormatItem { repeat, kind, range: start..position(input) })
}

fn hollerith(input: &mut Input, count: u32) -> Outcome<FormatItemKind> {
    take(input, b"h");
    match input.check(any().repeated().exactly(count as usize)) {
        Ok(()) => Ok(FormatItemKind::Text),
        Err(_) => complain(input, "a Hollerith constant has fewer characters than its count"),
    }
}

fn string(input: &mut Input) -> Outcome<()> {
    let Some(quote) = take(input, b"'\"") else { return Ok(()) };
    let character = none_of(quote).ignored().or(just([quote, quote]).ignored());
    input
        .check(character.repeated().then(just(quote)))
        .or_else(|_| complain(input, "a string in the format has no closing quote"))
}

fn descriptor(input: &mut Input, is_repeated: bool) -> Outcome<FormatItemKind> {
    let start = next_position(input);
    match ahead(input).0 {
        Some(b'(') => return group(input).map(FormatItemKind::Group),
        Some(b'\'' | b'"') if !is_repeated => return string(input).map(|()| FormatItemKind::Text),
        Some(b'u') => return unit(input).map(FormatItemKind::Unit),
        _ => {}
    }
    let Some(letter) = take(input, b"/abdefgiloz:$\\trsq") else {
        return lacks(input, if is_repeated { "a descriptor" } else { "a descriptor or `)`" });
    };
    if letter == b'/' {
        return Ok(FormatItemKind::Slash);
    } else if letter == b':' {
        return Ok(FormatItemKind::Colon);
    } else if control(input, letter)? {
        return Ok(FormatItemKind::Control);
    }
    let edit = data(input, letter)?;
    let range = start..position(input);
    let unit = (ahead(input).0 == Some(b'u')).then(|| unit(input)).transpose()?;
    Ok(FormatItemKind::Data { edit, range, unit })
}

/// Reads the rest of a control descriptor, if `letter` starts one.
fn control(input: &mut Input, letter: u8) -> Outcome<bool> {
    Ok(match letter {
        b'$' | b'\\' | b'q' => true,
        b't' => {
            take(input, b"lr");
            required_number(input)?;
            true
        }
        b's' => {
            take(input, b"ps");
            true
        }
        b'r' => {
            take(input, b"udzncp").map_or_else(|| lacks(input, "a rounding mode"), |_| Ok(true))?
        }
        b'b' => take(input, b"nz").is_some(),
        b'd' => take(input, b"cp").is_some(),
        b'l' if take(input, b"z").is_some() => {
            take(input, b"ps");
            true
        }
        _ => false,
    })
}

/// Reads the rest of the data edit descriptor that starts with `letter`.
fn data(input: &mut Input, letter: u8) -> Outcome<Edit> {
    if letter == b'd' && take(input, b"t").is_some() {
        return derived(input).map(|()| Edit::Derived);
    }
    match letter {
        b'e' => take(input, b"nsx"),
        b'a' => take(input, b"t"),
        _ => None,
    };
    let width = width(input);
    let edit = match letter {
        b'a' => return Ok(Edit::Character),
        b'l' => return Ok(Edit::Logical),
        b'd' | b'e' | b'f' => Edit::Real,
        b'g' => Edit::General,
        _ => Edit::Integer,
    };
    let Some(width) = width else { return Ok(edit) };
    let digits = marked_number(input, b'.')?;
    // Only old code leaves the digits out, and that has no U.
    let needs_digits = edit == Edit::Real || edit == Edit::General && width > 0;
    if digits.is_none() && needs_digits && ahead(input).0 == Some(b'u') {
        return lacks(input, "`.` and a number of digits");
    }
    if digits.is_some() && matches!(letter, b'e' | b'g') {
        exponent_width(input);
    }
    Ok(edit)
}

/// A number, unless it is the count of a Hollerith constant, as in `A2HAB`.
fn width(input: &mut Input) -> Option<u32> {
    let before = input.save();
    let width = number(input).filter(|_| ahead(input).0 != Some(b'h'));
    if width.is_none() {
        input.rewind(before);
    }
    width
}

/// Passes `Ee`, unless the `E` starts another descriptor.
fn exponent_width(input: &mut Input) {
    let before = input.save();
    if take(input, b"e").and_then(|_| number(input)).is_none() || ahead(input).0 == Some(b'.') {
        input.rewind(before);
    }
}

/// `['type'] [(integers)]`, after DT.
fn derived(input: &mut Input) -> Outcome<()> {
    string(input)?;
    let mut mark = take(input, b"(");
    while mark.is_some_and(|mark| mark != b')') {
        take(input, b"+-");
        required_number(input)?;
        mark = Some(take(input, b",)").map_or_else(|| lacks(input, "`,` or `)`"), Ok)?);
    }
    Ok(())
}

fn unit(input: &mut Input) -> Outcome<UnitDescriptor> {
    let start = next_position(input);
    take(input, b"u");
    let width = number(input);
    let spaces = marked_number(input, b'.')?;
    Ok(UnitDescriptor { width, spaces, range: start..position(input) })
}
