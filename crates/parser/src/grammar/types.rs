//! Type specifications.

use super::expression::expression;
use super::literal::digits;
use super::lookahead::{name_length, word_length};
use super::primary::{bound, designator, parameter_list, with_keyword};
use super::token::*;
use crate::TextSpan;
use crate::scan::is_word_byte;
use crate::tree::{Arguments, BaseType, ExprId, TypeSpec};

const INTRINSIC_TYPES: &[(&str, BaseType)] = &[
    ("integer", BaseType::Integer),
    ("real", BaseType::Real),
    ("double precision", BaseType::DoublePrecision),
    ("character", BaseType::Character),
    ("logical", BaseType::Logical),
    ("complex", BaseType::Complex),
    ("double complex", BaseType::DoubleComplex),
];

fn plain(base: BaseType) -> TypeSpec {
    let (parameters, span) = (Arguments::default(), TextSpan::default());
    TypeSpec { base, kind: None, size: None, parameters, span }
}

fn spanned<'s>(input: &mut Input<'s, '_>, spec: impl Grammar<'s, TypeSpec>) -> Outcome<TypeSpec> {
    let start = position(input);
    let spec = input.parse(spec)?;
    Ok(TypeSpec { span: span_from(input, start), ..spec })
}

/// The type of a declaration or a function.
pub(super) fn declared_type(input: &mut Input) -> Outcome<TypeSpec> {
    let record = kw("record").ignore_then(rule(name).delimited_by(sym("/"), sym("/")));
    let other = choice((
        kw("byte").to(BaseType::Byte),
        record.map(BaseType::Type),
        kw("typeof").or(kw("classof")).ignore_then(parens(rule(designator))).map(BaseType::Like),
    ));
    spanned(input, choice((rule(intrinsic_type), rule(type_or_class), other.map(plain))))
}

/// An intrinsic type with no kind or length, as in `IMPLICIT REAL (A-H)`.
pub(super) fn type_keyword(input: &mut Input) -> Outcome<TypeSpec> {
    spanned(input, rule(|input| keyword_in(input, INTRINSIC_TYPES).map(plain)))
}

/// Any `type ::`, in a constructor, an implied DO, an ALLOCATE statement or a concurrent header.
pub(super) fn leading_type(input: &mut Input) -> Outcome<Option<TypeSpec>> {
    let (start, text) = (position(input), rest(input));
    let is_part = |byte: &&u8| is_word_byte(**byte) || matches!(byte, b' ' | b'*');
    let length = text.iter().take_while(is_part).count();
    let is_type = name_length(text) > 0
        && match text[length..] {
            [b'(', ..] => input.state().precedes_double_colon(start + length),
            [b':', b':', ..] => true,
            _ => false,
        };
    is_type.then(|| input.parse(rule(bare_type).then_ignore(sym("::")))).transpose()
}

/// A type before `::` or `)`, where a derived one is its name alone.
pub(super) fn bare_type(input: &mut Input) -> Outcome<TypeSpec> {
    let text = rest(input);
    // In fixed form `REALM` is a name.
    let is_intrinsic = INTRINSIC_TYPES.iter().any(|(keyword, _)| {
        keyword_length(text, keyword).is_some_and(|length| word_length(&text[length..]) == 0)
    });
    spanned(input, rule(if is_intrinsic { intrinsic_type } else { derived_type }))
}

pub(super) fn derived_type(input: &mut Input) -> Outcome<TypeSpec> {
    let (name, parameters) = input.parse(rule(name).then(parens(rule(parameter_list)).or_not()))?;
    let (parameters, span) = (parameters.unwrap_or_default(), name.span);
    Ok(TypeSpec { parameters, span, ..plain(BaseType::Type(name)) })
}

fn type_or_class(input: &mut Input) -> Outcome<TypeSpec> {
    let is_class = keyword_in(input, &[("type", false), ("class", true)])?;
    let unlimited = sym("*").map(|()| plain(BaseType::Unlimited));
    let inside = if is_class { derived_type } else { bare_type };
    let mut spec = input.parse(parens(unlimited.or(rule(inside))))?;
    if let (true, BaseType::Type(name)) = (is_class, spec.base) {
        spec.base = BaseType::Class(name);
    }
    Ok(spec)
}

fn intrinsic_type(input: &mut Input) -> Outcome<TypeSpec> {
    let mut spec = plain(keyword_in(input, INTRINSIC_TYPES)?);
    match (spec.base, input.peek()) {
        (BaseType::DoublePrecision | BaseType::DoubleComplex, _) => {}
        (BaseType::Character, Some(b'*')) => spec.size = Some(star_length(input)?),
        (BaseType::Character, Some(b'(')) => character_parameters(input, &mut spec)?,
        (_, Some(b'*')) => spec.size = Some(input.parse(sym("*").ignore_then(rule(digits)))?),
        (_, Some(b'(')) => {
            let keyword = kw("kind").then(sym("=")).or_not();
            spec.kind = Some(input.parse(parens(keyword.ignore_then(rule(expression))))?);
        }
        _ => {}
    }
    Ok(spec)
}

/// `*8` or `*(length)`
pub(super) fn star_length(input: &mut Input) -> Outcome<ExprId> {
    input.parse(sym("*").ignore_then(rule(digits).or(parens(rule(bound)))))
}

fn character_parameters(input: &mut Input, spec: &mut TypeSpec) -> Outcome<()> {
    expect(input, "(")?;
    for place in ["len", "kind"] {
        let start = position(input);
        let parameter = with_keyword(input, bound)?;
        let slot = match parameter.keyword.map_or(place, |keyword| keyword.as_str()) {
            "len" if spec.size.is_none() => &mut spec.size,
            "kind" if spec.kind.is_none() => &mut spec.kind,
            _ => return reject(input, start, "CHARACTER takes one LEN and one KIND"),
        };
        *slot = Some(parameter.value);
        if place == "kind" || !eat(input, ",") {
            break;
        }
    }
    expect(input, ")")
}
