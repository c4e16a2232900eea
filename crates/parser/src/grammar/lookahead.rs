//! Quick looks at cooked text, which choose a rule so that no expression is parsed twice.

use crate::scan::{Cooked, is_word_byte};

#[inline]
pub(super) fn word_length(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| is_word_byte(byte)).count()
}

#[inline]
pub(super) fn digit_count(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// The length of the name that starts `text`, or zero. It may start with `_`, as gfortran
/// allows, and as `__DATE__` does, which is left for the compiler's own cpp.
#[inline]
pub(super) fn name_length(text: &[u8]) -> usize {
    if matches!(text, [b'a'..=b'z', ..] | [b'_', b'_' | b'a'..=b'z', ..]) {
        word_length(text)
    } else {
        0
    }
}

/// The letters of the `.word.` that starts `text`.
#[inline]
pub(super) fn dotted_word(text: &[u8]) -> Option<&[u8]> {
    let text = text.strip_prefix(b".")?;
    let length = text.iter().take_while(|byte| byte.is_ascii_lowercase()).count();
    (length > 0 && text.get(length) == Some(&b'.')).then(|| &text[..length])
}

/// Whether `text` starts with `name =`.
#[inline]
pub(super) fn has_keyword(text: &[u8]) -> bool {
    let length = name_length(text);
    length > 0
        && text.get(length) == Some(&b'=')
        && !matches!(text.get(length + 1), Some(b'=' | b'>'))
}

/// What follows the quote or bracket that closes the one which starts `text`.
fn after_group(text: &[u8]) -> &[u8] {
    let mut depth = 0_usize;
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            b'\'' | b'"' => at += memchr::memchr(byte, &text[at + 1..]).map_or(0, |end| end + 1),
            _ => {}
        }
        at += 1;
        if depth == 0 {
            break;
        }
    }
    &text[at..]
}

/// The rest of `text` from each byte on that is outside all brackets and strings.
pub(super) fn top_level(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let here = text;
        text = match text {
            [] => return None,
            [b'(' | b'[' | b'\'' | b'"', ..] => after_group(text),
            [_, rest @ ..] => rest,
        };
        Some(here)
    })
}

/// Whether a statement is a variable, then `=` or `=>`. In fixed form, `DO10I=1,5` is not.
pub(super) fn is_assignment(text: &[u8]) -> bool {
    let mut rest = &text[name_length(text)..];
    loop {
        rest = match rest {
            [b'(' | b'[', ..] => after_group(rest),
            [b'%' | b'.', rest @ ..] => &rest[word_length(rest)..],
            [b'=', ..] => {
                return !(text.starts_with(b"do") && top_level(rest).any(|rest| rest[0] == b','));
            }
            _ => return false,
        };
    }
}

/// The positions of the opening parentheses whose closing ones stand before `::`, in order.
pub(super) fn groups_before_double_colon(text: &[u8]) -> Vec<usize> {
    let (mut open, mut found) = (Vec::new(), Vec::new());
    let mut rest = text;
    while let [byte, after @ ..] = rest {
        match byte {
            b'(' => open.push(text.len() - rest.len()),
            b')' => found.extend(open.pop().filter(|_| after.starts_with(b"::"))),
            _ => {}
        }
        rest = if matches!(byte, b'\'' | b'"') { after_group(rest) } else { after };
    }
    found.sort_unstable();
    found
}

fn without_label(text: &[u8]) -> &[u8] {
    text[digit_count(text)..].trim_ascii_start()
}

/// Whether a statement that does not parse was meant to have unit syntax.
pub(crate) fn resembles_unit_syntax(cooked: &Cooked) -> bool {
    let text = without_label(&cooked.text);
    if let Some(format) = text.strip_prefix(b"format(") {
        let mut unquoted = format.split(|byte| matches!(byte, b'\'' | b'"')).step_by(2);
        return unquoted.any(|part| part.contains(&b'u'));
    }
    let starts = |word: &str| {
        text.starts_with(word.as_bytes())
            && (!cooked.is_free_form || word_length(text) == word.len())
    };
    let is_abstract = starts("abstract") && !text[8..].trim_ascii_start().starts_with(b"int");
    let has_keyword =
        ["unit", "exclude", "exclude_add", "exclude_arithmetic"].into_iter().any(starts);
    let is_declaration = starts("real") || has_double_colon(text);
    (has_keyword || is_abstract) && !is_assignment(text)
        || is_declaration && top_level(text).any(|rest| rest.starts_with(b",unit("))
}

pub(crate) fn has_double_colon(text: &[u8]) -> bool {
    memchr::memmem::find(text, b"::").is_some()
}

/// Whether a statement that does not parse was meant to start a program unit or a subprogram.
pub(crate) fn resembles_heading(text: &[u8]) -> bool {
    let text = without_label(text);
    let starts =
        |text: &[u8], words: &[&str]| words.iter().any(|it| text.starts_with(it.as_bytes()));
    !text.starts_with(b"end")
        && (starts(text, &["program", "module", "submodule"])
            || top_level(text).any(|rest| starts(rest, &["function", "subroutine"])))
}
