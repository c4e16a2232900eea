use fpp_units_parser::parse_format;
use fpp_units_parser::tree::{Edit, FormatItemKind, Repeat, StatementKind, UnitDescriptor};

use crate::support::*;

#[test]
fn u_is_a_suffix_or_a_descriptor() {
    let text = b" (3ES12.4E3U6.2, 1x, u) ignored";
    let format = parse_format(text).unwrap();
    let [data, _, separate] = &format.items[..] else { panic!() };
    let unit = Some(UnitDescriptor { width: Some(6), spaces: Some(2), range: 11..15 });
    assert_eq!(data.kind, FormatItemKind::Data { edit: Edit::Real, range: 3..11, unit });
    assert_eq!((data.repeat, data.range.clone()), (Repeat::Times(3), 2..15));
    assert!(matches!(separate.kind, FormatItemKind::Unit(UnitDescriptor { width: None, .. })));
}

#[test]
fn every_descriptor_parses() {
    for text in [
        "()",
        "(i5.2, b8, o4, z0, l1, a, at, g0, d9.2, ex0.0, dt'x'(1,-2))",
        "(-1pe12.4, 2/, :, $)",
        "(2t5, tl1, tr2, sp, ss, s, bn, bz, ru, dc, lzp, x)",
        "(f8, e12, g12, a2h)u, d12.4e2)",
        "(*(f 1 0 . 2))",
        "('it''s'i3/3hu)u2(a))",
    ] {
        assert!(!parse_format(text.as_bytes()).expect(text).has_unit_descriptor(), "{text}");
    }
}

#[test]
fn an_error_has_its_offset() {
    for (text, offset) in [
        ("i5", 0),
        ("(i5", 3),
        ("(f8u)", 3),
        ("(i5,,a)", 4),
        ("(0i5)", 2),
        ("(y)", 1),
        ("(f8.2u6.)", 8),
    ] {
        assert_eq!(parse_format(text.as_bytes()).expect_err(text).offset, offset, "{text}");
    }
}

#[test]
fn a_format_statement_holds_its_text() {
    let parsed = clean(fixed("   10 FORMAT (1X3H!' , 'A b',\n     +  F8.2 U)\n      END"));
    let StatementKind::Format(statement) = &parsed.tree.statements[0].kind else { panic!() };
    assert_eq!(String::from_utf8_lossy(&statement.text), "(1X3H!' ,'A b',F8.2U)");
    assert!(statement.format.has_unit_descriptor());
}
