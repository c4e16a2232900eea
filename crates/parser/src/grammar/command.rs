//! Statements that are a keyword and a list of objects or specifiers.

use super::declaration::variable_item;
use super::expression::expression;
use super::lookahead::{digit_count, has_keyword, name_length};
use super::primary::{designator, item, star_or_expression, with_keyword};
use super::token::*;
use super::transfer::check_literal_format;
use super::types::leading_type;
use crate::Name;
use crate::tree::{Argument, Arguments, Command, ExprId, ExprKind, StatementKind};

/// What the list in a statement's parentheses may hold.
pub(super) struct Specifiers {
    /// The rules for the items that have no keyword, which come first. The last one repeats.
    pub leading: &'static [Rule<ExprId>],
    pub least: usize,
    pub most: usize,
    /// Separated by blanks.
    pub keywords: &'static str,
    /// DEC's keywords that take no value.
    pub flags: &'static [&'static str],
}

impl Specifiers {
    pub(super) const fn new(least: usize, most: usize, keywords: &'static str) -> Specifiers {
        Specifiers { leading: &[expression], least, most, keywords, flags: &[] }
    }

    pub(super) fn has(&self, keyword: Name) -> bool {
        let keyword = keyword.as_str().as_bytes();
        self.keywords.as_bytes().split(|&byte| byte == b' ').any(|known| known == keyword)
    }
}

pub(super) const STATUS: Specifiers = Specifiers::new(0, 0, "stat errmsg");
const EVENT: Specifiers = Specifiers::new(1, 1, "stat errmsg");
const WAIT_FOR_EVENT: Specifiers = Specifiers::new(1, 1, "stat errmsg until_count");
const LOCK: Specifiers = Specifiers::new(1, 1, "stat errmsg acquired_lock");
const IMAGES: Specifiers = Specifiers { leading: &[star_or_expression], ..EVENT };
const FORM_TEAM: Specifiers = Specifiers::new(2, 2, "stat errmsg new_index");
const NULLIFY: Specifiers =
    Specifiers { leading: &[designator], ..Specifiers::new(1, usize::MAX, "") };
const DEALLOCATE: Specifiers = Specifiers { keywords: STATUS.keywords, ..NULLIFY };
const ALLOCATE: Specifiers = Specifiers { keywords: "stat errmsg source mold", ..NULLIFY };
const POSITION: Specifiers = Specifiers::new(0, 1, "unit iostat iomsg err");
const WAIT: Specifiers = Specifiers::new(0, 1, "unit iostat iomsg err end eor id");
const CLOSE: Specifiers = Specifiers::new(0, 1, "unit iostat iomsg err status");
const OPEN: Specifiers = Specifiers {
    flags: &["readonly", "shared", "noshared"],
    ..Specifiers::new(0, 1, OPEN_KEYWORDS)
};
const OPEN_KEYWORDS: &str = "unit file status form iostat iomsg err access action asynchronous \
    blank decimal delim encoding leading_zero newunit pad position recl round sign convert \
    carriagecontrol share";
const INQUIRE: Specifiers = Specifiers::new(
    0,
    1,
    "unit file exist opened iostat iomsg err access action asynchronous blank decimal delim direct \
     encoding form formatted id iolength leading_zero name named nextrec number pad pending pos \
     position read readwrite recl round sequential sign size stream unformatted write convert \
     carriagecontrol share",
);

const COMMANDS: &[(&str, (Command, Rule<Arguments>))] = &[
    ("deallocate", (Command::Deallocate, |input| specifiers(input, &DEALLOCATE))),
    ("nullify", (Command::Nullify, |input| specifiers(input, &NULLIFY))),
    ("backspace", (Command::Backspace, file_position)),
    ("close", (Command::Close, |input| specifiers(input, &CLOSE))),
    ("end file", (Command::EndFile, file_position)),
    ("error stop", (Command::ErrorStop, stop_code)),
    ("event post", (Command::EventPost, |input| specifiers(input, &EVENT))),
    ("event wait", (Command::EventWait, |input| specifiers(input, &WAIT_FOR_EVENT))),
    ("fail image", (Command::FailImage, |_| Ok(Arguments::default()))),
    ("flush", (Command::Flush, file_position)),
    ("form team", (Command::FormTeam, |input| specifiers(input, &FORM_TEAM))),
    ("inquire", (Command::Inquire, inquiry)),
    ("lock", (Command::Lock, |input| specifiers(input, &LOCK))),
    ("notify wait", (Command::NotifyWait, |input| specifiers(input, &WAIT_FOR_EVENT))),
    ("open", (Command::Open, |input| specifiers(input, &OPEN))),
    ("pause", (Command::Pause, stop_code)),
    ("rewind", (Command::Rewind, file_position)),
    ("stop", (Command::Stop, stop_code)),
    ("sync all", (Command::SyncAll, |input| optional_specifiers(input, &STATUS))),
    ("sync images", (Command::SyncImages, |input| specifiers(input, &IMAGES))),
    ("sync memory", (Command::SyncMemory, |input| optional_specifiers(input, &STATUS))),
    ("sync team", (Command::SyncTeam, |input| specifiers(input, &EVENT))),
    ("unlock", (Command::Unlock, |input| specifiers(input, &EVENT))),
    ("wait", (Command::Wait, |input| specifiers(input, &WAIT))),
];

pub(super) fn command(input: &mut Input) -> Outcome<StatementKind> {
    let (command, operands) = keyword_in(input, COMMANDS)?;
    Ok(StatementKind::Command { command, arguments: operands(input)? })
}

pub(super) fn allocate(input: &mut Input) -> Outcome<StatementKind> {
    input.parse(kw("allocate").then(sym("(")))?;
    let type_spec = leading_type(input)?.map(Box::new);
    let arguments = specifier_list(input, &ALLOCATE)?;
    expect(input, ")")?;
    Ok(StatementKind::Allocate { type_spec, arguments })
}

pub(super) fn specifiers(input: &mut Input, allowed: &Specifiers) -> Outcome<Arguments> {
    expect(input, "(")?;
    let arguments = specifier_list(input, allowed)?;
    expect(input, ")")?;
    Ok(arguments)
}

/// `[([specifiers])]`
pub(super) fn optional_specifiers(input: &mut Input, allowed: &Specifiers) -> Outcome<Arguments> {
    if input.peek() != Some(b'(') || eat(input, "()") {
        return Ok(Arguments::default());
    }
    specifiers(input, allowed)
}

fn specifier_list(input: &mut Input, allowed: &Specifiers) -> Outcome<Arguments> {
    let mut leading = 0;
    let mut given: Vec<Name> = Vec::new();
    let arguments = list(input, |input| {
        let start = position(input);
        if has_keyword(rest(input)) {
            let keyword = name(input)?.name;
            if !allowed.has(keyword) {
                return reject(input, start, &format!("there is no specifier `{keyword}` here"));
            } else if given.contains(&keyword) {
                return reject(input, start, &format!("`{keyword}` is given twice"));
            }
            given.push(keyword);
            advance(input, 1);
            return Ok(Argument {
                keyword: Some(keyword),
                value: specifier_value(input, keyword)?,
            });
        }
        if !given.is_empty() || leading == allowed.most {
            return flag(input, allowed);
        }
        let value = allowed.leading[leading.min(allowed.leading.len() - 1)];
        leading += 1;
        value(input).map(positional)
    })?;
    if leading < allowed.least { expected(input, "an item with no keyword") } else { Ok(arguments) }
}

fn flag(input: &mut Input, allowed: &Specifiers) -> Outcome<Argument> {
    let (start, text) = (position(input), rest(input));
    if !allowed.flags.iter().any(|flag| flag.as_bytes() == &text[..name_length(text)]) {
        return expected(input, "a specifier with its keyword");
    }
    let keyword = Some(name(input)?.name);
    Ok(Argument { keyword, value: add_from(input, start, ExprKind::Logical(true, None)) })
}

fn specifier_value(input: &mut Input, keyword: Name) -> Outcome<ExprId> {
    match keyword.as_str() {
        "fmt" => format_specifier(input),
        "err" | "end" | "eor" => label_reference(input),
        "unit" => star_or_expression(input),
        "stat" | "errmsg" | "iostat" | "iomsg" => designator(input),
        _ => expression(input),
    }
}

/// A star, a label or an expression.
pub(super) fn format_specifier(input: &mut Input) -> Outcome<ExprId> {
    let (start, text) = (position(input), rest(input));
    let digits = digit_count(text);
    if digits > 0 && matches!(text[digits..], [] | [b',' | b')', ..]) {
        return label_reference(input);
    }
    let format = star_or_expression(input)?;
    check_literal_format(input, start, format)?;
    Ok(format)
}

fn label_reference(input: &mut Input) -> Outcome<ExprId> {
    let start = position(input);
    let label = label(input)?;
    Ok(add_from(input, start, ExprKind::Label(label)))
}

/// Specifiers, or a unit number alone.
fn file_position(input: &mut Input) -> Outcome<Arguments> {
    let listed = rule(|input| specifiers(input, &POSITION)).then_ignore(rule(at_end));
    let alone = rule(|input| {
        let unit = expression(input)?;
        Ok(input.state().add_arguments(&[positional(unit)]))
    });
    input.parse(listed.or(alone))
}

/// `[code] [, QUIET = flag]`
fn stop_code(input: &mut Input) -> Outcome<Arguments> {
    let quiet = rule(|input| with_keyword(input, expression));
    let quiet = quiet.filter(|it| it.keyword.is_some_and(|keyword| keyword.as_str() == "quiet"));
    let code = rule(expression).map(positional);
    let (code, quiet) = input.parse(code.or_not().then(sym(",").ignore_then(quiet).or_not()))?;
    let arguments: Vec<Argument> = code.into_iter().chain(quiet).collect();
    Ok(input.state().add_arguments(&arguments))
}

fn inquiry(input: &mut Input) -> Outcome<Arguments> {
    if !rest(input).starts_with(b"(iolength=") {
        return specifiers(input, &INQUIRE);
    }
    let length = input.parse(parens(rule(|input| with_keyword(input, variable_item))))?;
    let items = input.parse(commas(item))?;
    let arguments: Vec<_> = [length].into_iter().chain(items.into_iter().map(positional)).collect();
    Ok(input.state().add_arguments(&arguments))
}
