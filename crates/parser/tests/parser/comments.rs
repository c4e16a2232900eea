use fpp_units_parser::Parsed;
use fpp_units_parser::tree::{Anchor, AnnotationKind, Marker, StmtId};

use crate::support::*;

fn annotations(parsed: &Parsed) -> Vec<String> {
    let shown = parsed.tree.annotations.iter().map(|annotation| match &annotation.kind {
        AnnotationKind::Alias { name, unit } => {
            format!("{} = {}", name.name, show(&parsed.tree, *unit))
        }
        AnnotationKind::Entities { unit, names } => {
            let names: Vec<_> = names.iter().map(|name| parsed.spelling(*name)).collect();
            format!("{} :: {}", show(&parsed.tree, *unit), names.join(","))
        }
        AnnotationKind::Invalid(_) => "invalid".to_owned(),
    });
    shown.collect()
}

#[test]
fn annotations_parse() {
    for (text, expected) in [
        ("!= unit :: speed = m/s", "speed = (Divide m s)"),
        ("!= UNIT(m/s) :: V0, v1 ! remark", "(Divide m s) :: V0,v1"),
        (
            "!=unit kg (m/s)**-2",
            "(Juxtapose kg (Power (Parenthesized (Divide m s)) (Minus 2))) :: ",
        ),
        ("!> unit 'a**2 'b :: x", "(Juxtapose (Power 'a 2) 'b) :: x"),
        ("!= unit 1 :: r", "1 :: r"),
        ("!= unit m ::", "invalid"),
        ("!= unit", "invalid"),
    ] {
        assert_eq!(annotations(&clean(free(text))), [expected]);
    }
}

#[test]
fn other_comments_are_ordinary() {
    let text = "! unit m :: x\n!=====\n!= units m :: x\n!> unit vector\n!! unit (see) :: a b\n\
        s = '!= unit m'\nend";
    assert_eq!(annotations(&clean(free(text))), [""; 0]);
}

#[test]
fn blanks_count_in_fixed_form_comments() {
    let parsed = clean(fixed("C= unit m s :: x ! remark\n      END"));
    assert_eq!(annotations(&parsed), ["(Juxtapose m s) :: x"]);
    assert_eq!(parsed.tree.annotations[0].marker, Marker::Equals);
    assert_eq!(text_at(&parsed, parsed.tree.annotations[0].span), "C= unit m s :: x");
}

#[test]
fn a_comment_is_anchored_to_its_statement() {
    let text = "!= unit a\nreal x, &\n!= unit b\ny; if (p) q = 1 != unit c\nend\n!= unit d";
    let anchors: Vec<_> = clean(free(text)).tree.annotations.iter().map(|it| it.anchor).collect();
    let trailing = |id| Anchor::Trailing(StmtId(id));
    assert_eq!(anchors, [Anchor::Before(StmtId(0)), trailing(0), trailing(1), Anchor::EndOfFile]);
}

#[test]
fn allowances_list_their_codes() {
    let parsed =
        clean(free("x = 1 ! fpp-units: allow(mod-units, unit-case) why\n! fpp-units: allow\nend"));
    let [listed, malformed] = &parsed.tree.allowances[..] else { panic!() };
    assert_eq!(listed.codes, ["mod-units", "unit-case"]);
    assert_eq!(listed.anchor, Anchor::Trailing(StmtId(0)));
    assert!(malformed.codes.is_empty());
}
