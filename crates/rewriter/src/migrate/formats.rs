//! U as the TS writes it, `F8.2U6`, and as N1969 does, `F8.2,1X,U6`.

use std::collections::HashSet;
use std::ops::Range;

use fpp_units_checker::Dialect;
use fpp_units_diagnostics::Diagnostic;
use fpp_units_emitter::Patch;
use fpp_units_parser::tree::{
    ExprId, ExprKind, FormatItem, FormatItemKind, FormatStatement, Initializer, Repeat,
    StatementKind, UnitDescriptor,
};
use fpp_units_parser::{Parsed, TextSpan, parse_format};

use crate::messages::{omission, refusal};
use crate::syntax::{keyword, statements};

/// A separate U that no suffix can stand for.
struct Detached;

/// Replacements in the text of a format.
type Splices = Vec<(Range<usize>, String)>;

/// Gives the errors.
pub(super) fn respell(
    file: &Parsed,
    patch: &mut Patch,
    dialect: Dialect,
    notes: &mut Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let (tree, mut errors) = (&file.tree, Vec::new());
    for (id, statement) in statements(file) {
        let span = statement.span;
        if let StatementKind::Format(format) = &statement.kind {
            match translated(&format.text, dialect) {
                Ok(None) => {}
                Ok(Some(text)) => {
                    patch.replace(id, span, [lead(file, span, format), text].concat())
                }
                Err(Detached) => errors.push(detached(file, span)),
            }
        }
        let formats = constant_formats(file, &statement.kind);
        for expr in tree.expressions_of(id) {
            let (ExprKind::Character(text, _), span) = (&tree[expr].kind, tree[expr].span) else {
                continue;
            };
            match (translated(&tree[*text], dialect), formats.contains(&expr)) {
                (Ok(None), _) => {}
                (Ok(Some(text)), true) => patch.replace(id, span, quoted(file, span, &text)),
                (Err(Detached), true) => errors.push(detached(file, span)),
                (_, false) => notes.push(left_alone(file, span)),
            }
        }
    }
    errors
}

fn detached(file: &Parsed, span: TextSpan) -> Diagnostic {
    refusal(file, span, "the TS can put only blanks between a value and the name of its unit")
        .help("put U directly after its value, or after `nX`, or write the name as text")
}

fn left_alone(file: &Parsed, span: TextSpan) -> Diagnostic {
    omission(file, span, "this text looks like a format of the other dialect, and stays as it is")
        .note("it may be more than a format, or fill a variable; at run time both spellings work")
}

/// The keyword of a FORMAT statement, as it is written if the rest is too.
fn lead(file: &Parsed, statement: TextSpan, format: &FormatStatement) -> Vec<u8> {
    let written = file.expansion.text()[statement.range()].strip_suffix(format.text.as_slice());
    written.map_or_else(|| keyword(file, "format ").into_bytes(), <[u8]>::to_vec)
}

/// The format of an input or output statement, or the values of named constants of any length.
fn constant_formats(file: &Parsed, kind: &StatementKind) -> HashSet<ExprId> {
    match kind {
        StatementKind::Transfer(transfer) => transfer.format.into_iter().collect(),
        StatementKind::Declaration(declaration) => {
            let values = declaration.entities.iter().filter_map(|entity| {
                let length = entity.length.or(declaration.type_spec.size)?;
                match (&file.tree[length].kind, entity.initializer?) {
                    (ExprKind::Star, Initializer::Value(value)) => Some(value),
                    _ => None,
                }
            });
            values.collect()
        }
        _ => HashSet::new(),
    }
}

fn quoted(file: &Parsed, literal: TextSpan, text: &[u8]) -> Vec<u8> {
    let quote = file.expansion.text()[literal.end as usize - 1];
    let doubled =
        text.iter().flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(byte == quote)));
    [quote].into_iter().chain(doubled).chain([quote]).collect()
}

/// `None` if `text` is no format, or needs no change.
fn translated(text: &[u8], dialect: Dialect) -> Result<Option<Vec<u8>>, Detached> {
    let Ok(format) = parse_format(text) else { return Ok(None) };
    let mut splices = Splices::new();
    match dialect {
        Dialect::Ts => join(text, &format.items, &mut splices)?,
        Dialect::N1969 => {
            keep_reversion(&format.items, &mut splices);
            separate(text, &format.items, &mut splices);
        }
    }
    splices.sort_by_key(|(range, _)| (range.start, range.end));
    let (mut result, mut done) = (Vec::new(), 0);
    for (range, new) in &splices {
        result.extend([&text[done..range.start], new.as_bytes()].concat());
        done = range.end;
    }
    result.extend(&text[done..]);
    Ok((!splices.is_empty()).then_some(result))
}

fn written(text: &[u8], range: Range<usize>) -> String {
    String::from_utf8_lossy(&text[range]).into_owned()
}

/// `U` and its width, in the letter case that it has.
fn letter_and_width(text: &[u8], unit: &UnitDescriptor) -> String {
    let letter = written(text, unit.range.clone()).trim_start().chars().take(1).collect::<String>();
    letter + &unit.width.map(|width| width.to_string()).unwrap_or_default()
}

fn is_repeated(item: &FormatItem) -> bool {
    item.repeat != Repeat::Times(1)
}

fn separate(text: &[u8], items: &[FormatItem], splices: &mut Splices) {
    for item in items {
        match &item.kind {
            FormatItemKind::Group(inner) => separate(text, inner, splices),
            FormatItemKind::Data { range, unit: Some(unit), .. } => {
                let name = letter_and_width(text, unit);
                let skip = if name.starts_with('u') { 'x' } else { 'X' };
                let mut tail = match unit.spaces.unwrap_or(1) {
                    0 => format!(",{name}"),
                    spaces => format!(",{spaces}{skip},{name}"),
                };
                if is_repeated(item) {
                    // A scale factor may run into a descriptor, but not into a group.
                    if matches!(text[..item.range.start].trim_ascii_end(), [.., b'p' | b'P']) {
                        splices.push((item.range.start..item.range.start, ",".to_owned()));
                    }
                    splices.push((range.start..range.start, "(".to_owned()));
                    tail.push(')');
                }
                splices.push((unit.range.clone(), tail));
            }
            _ => {}
        }
    }
}

/// A format reverts to its last group, so a new one has to lie within what reverted before.
fn keep_reversion(items: &[FormatItem], splices: &mut Splices) {
    let last_group = items.iter().rposition(|it| matches!(it.kind, FormatItemKind::Group(_)));
    let reverting = &items[last_group.unwrap_or(0)..];
    let gains_group = reverting.iter().any(|item| {
        is_repeated(item) && matches!(item.kind, FormatItemKind::Data { unit: Some(_), .. })
    });
    if let ([first, .., last], true) = (reverting, gains_group) {
        splices.push((first.range.start..first.range.start, "(".to_owned()));
        splices.push((last.range.end..last.range.end, ")".to_owned()));
    }
}

fn join(text: &[u8], items: &[FormatItem], splices: &mut Splices) -> Result<(), Detached> {
    for (at, item) in items.iter().enumerate() {
        match &item.kind {
            FormatItemKind::Group(inner) => join(text, inner, splices)?,
            FormatItemKind::Unit(unit) => {
                let gap: Vec<u32> =
                    items[..at].iter().rev().map_while(|it| blanks(text, it)).collect();
                let value = items[..at - gap.len()].last().filter(|_| !is_repeated(item));
                let Some(FormatItem {
                    kind: FormatItemKind::Data { range, unit: None, .. },
                    repeat,
                    range: whole,
                }) = value
                else {
                    return Err(Detached);
                };
                // The U of `3F8.2,U` names only the last of the three.
                if let Repeat::Times(count @ 2..) = repeat {
                    let others = format!("{}{},", count - 1, written(text, range.clone()));
                    splices.push((whole.start..range.start, others));
                }
                let spaces = match gap.iter().fold(0, |sum: u32, it| sum.saturating_add(*it)) {
                    1 => String::new(),
                    spaces => format!(".{spaces}"),
                };
                splices.push((range.end..item.range.end, letter_and_width(text, unit) + &spaces));
            }
            _ => {}
        }
    }
    Ok(())
}

/// How many blanks an item stands for, if it is `nX` or a string of them.
fn blanks(text: &[u8], item: &FormatItem) -> Option<u32> {
    match (&item.kind, text[item.range.clone()].trim_ascii()) {
        (FormatItemKind::Control, [b'x' | b'X']) => Some(1),
        (FormatItemKind::Control, [count @ .., b'x' | b'X']) => {
            str::from_utf8(count).ok()?.trim().parse().ok()
        }
        (FormatItemKind::Text, [b'\'' | b'"', inner @ .., _]) => {
            inner.iter().all(|&byte| byte == b' ').then_some(inner.len() as u32)
        }
        _ => None,
    }
}
