//! Comments that speak to fpp-units: CamFort's annotations, and `fpp-units: allow(...)`.

use super::expression::unit_expression;
use super::lookahead::word_length;
use super::state::{Notation, State};
use super::token::*;
use super::{Place, Workspace, has_double_colon, run};
use crate::TextSpan;
use crate::scan::Cooked;
use crate::tree::{Allowance, Anchor, Annotation, AnnotationKind, ExprId, ExprKind, Marker};

/// Adds what `comment` says to the tree, if it says anything. It starts at its comment character.
pub(crate) fn read_comment(work: &mut Workspace, source: &[u8], comment: TextSpan, anchor: Anchor) {
    let (marker, body) = match &source[comment.range()][1..] {
        [b'=', body @ ..] => (Some(Marker::Equals), body),
        [b'!' | b'<' | b'>', body @ ..] => (Some(Marker::Documentation), body),
        body => (None, body),
    };
    if let Some(codes) = allowed_codes(body) {
        work.tree.allowances.push(Allowance { codes, span: comment, anchor });
    } else if let Some(marker) = marker {
        let start = comment.end as usize - body.len();
        let body = body[..memchr::memchr(b'!', body).unwrap_or(body.len())].trim_ascii_end();
        let cooked = Cooked::of_comment(source, start..start + body.len());
        let span = TextSpan { start: comment.start, end: (start + body.len()) as u32 };
        if let Some(kind) = annotation_kind(work, &cooked, source, marker) {
            work.tree.annotations.push(Annotation { kind, marker, span, anchor });
        }
    }
}

/// The codes after `fpp-units: allow`. There are none if their list is malformed.
fn allowed_codes(body: &[u8]) -> Option<Vec<String>> {
    let body = String::from_utf8_lossy(body).to_ascii_lowercase();
    let request = body.trim_start().strip_prefix("fpp-units")?.trim_start().strip_prefix(':')?;
    let list = request.trim_start().strip_prefix("allow")?.trim_start().strip_prefix('(');
    let list = list.and_then(|list| list.split_once(')')).map_or("", |(list, _)| list);
    Some(
        list.split(',').map(str::trim).filter(|code| !code.is_empty()).map(str::to_owned).collect(),
    )
}

fn annotation_kind(
    work: &mut Workspace,
    cooked: &Cooked,
    source: &[u8],
    marker: Marker,
) -> Option<AnnotationKind> {
    let word = &cooked.text[..word_length(&cooked.text)];
    if word != b"unit" || marker == Marker::Documentation && !has_double_colon(&cooked.text) {
        return None;
    }
    let kind = run(annotation, &mut State::new(work, cooked, source, Place::Elsewhere));
    kind.or_else(|| {
        (marker == Marker::Equals).then(|| {
            let trace = work.trace(annotation, cooked, source, Place::Elsewhere);
            AnnotationKind::Invalid(trace.into_failure(cooked, source).reason)
        })
    })
}

fn annotation(input: &mut Input) -> Outcome<AnnotationKind> {
    let alias = rule(name).delimited_by(sym("::"), sym("=")).then(rule(unit));
    let entities = rule(unit).then(sym("::").ignore_then(rule(names)).or_not());
    let kind = choice((
        alias.map(|(name, unit)| AnnotationKind::Alias { name, unit }),
        entities.map(|(unit, names)| AnnotationKind::Entities {
            unit,
            names: names.unwrap_or_default(),
        }),
    ));
    input.parse(kind.delimited_by(kw("unit"), rule(at_end)))
}

/// A unit, without the parentheses that may stand round all of it.
fn unit(input: &mut Input) -> Outcome<ExprId> {
    let unit = unit_expression(input, Notation::Annotation)?;
    let state = input.state();
    let ExprKind::Parenthesized(inner) = state.expression(unit).kind else { return Ok(unit) };
    state.work.tree.expressions.pop();
    Ok(inner)
}
