use fpp_units_parser::tree::{AttributeKind, ExprKind, Label, StatementKind, StmtId};

use crate::support::*;

/// Each line is a kind of statement, and a statement of that kind.
pub(crate) fn samples() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("valid.txt").lines().filter_map(|line| line.split_once(' '))
}

#[test]
fn every_kind_of_statement_parses() {
    for (kind, text) in samples() {
        let parsed = free(text);
        assert_eq!(kinds(&parsed)[0], kind, "{text}: {:?}", messages(&parsed));
    }
}

#[test]
fn fixed_form_gives_the_same_statements_and_reads_back_as_free_form() {
    for (kind, text) in samples().filter(|(_, text)| !text.contains('\'')) {
        let letters = text.to_uppercase().replace(' ', "");
        let pieces: Vec<_> = letters.as_bytes().chunks(3).map(String::from_utf8_lossy).collect();
        let parsed = fixed(format!("      {}", pieces.join("\nC remark\n     + ")));
        assert_eq!(kinds(&parsed)[0], kind, "{text}: {:?}", messages(&parsed));
        let line = &lines(&parsed)[0];
        assert_eq!(kinds(&free(line)), kinds(&parsed), "{line}");
    }
}

#[test]
fn what_gfortran_takes_from_old_code_parses() {
    clean(free("use m,\nreal _a\n_a = 1.5d*2e\nr.x = r.y(1).z\nwrite (*, *) 3h'(!, 1h,\nend"));
    clean(fixed("    0 X = 1\n      END"));
    // Where no derived type can be in sight, it is more likely a slip.
    assert_eq!(fault_lines(&fixed("      L = A.LT B\n      END")), [1]);
}

#[test]
fn a_bad_statement_is_one_fault_and_parsing_goes_on() {
    let bad = "x = (1 +; x = a b; x = a < b < c; x = 1.5ex; x = []; x = (a + 1, 2); x = z'fg'; \
        a + b = c; callf(x); real :: ; real, save x; real x = 1; real, nopass :: x; \
        real, intent(up) :: x; \
        real a(:2); character(len=1, len=2) c; dimension a; implicit real (z-a); use m, a; \
        open (1, fiel='a'); open (1, err=1, err=2); close (1, 2); write (fmt=*) a; read *, a + 1; \
        read *, ((i), i = 1, 2); read *, ((a(i), 1, i = 1, 2), j = 1, 2); \
        print *,; write (*, '(f8.)') x; format (i1); 1 format (i1) x; 0 continue; 10; if (a); \
        if (a) else; where (a) call f; name: x = 1; do i = 1; allocate (); data a /1; \
        unit, save :: m; real, unit(m) function f(); x = [((i, i = 1, 2))]; x = 'open";
    for text in bad.split("; ") {
        let parsed = free(format!("y = 1\n{text}\ny = 2\nend"));
        assert_eq!(kinds(&parsed), ["Assignment", "NotParsed", "Assignment", "End"], "{text}");
        assert_eq!(fault_lines(&parsed), [2], "{text}");
    }
}

#[test]
fn a_fault_says_what_was_expected() {
    for (text, reason) in [
        ("x = f(a b)", "expected `,` or `)`, found `b`"),
        ("x = 1 +", "expected an expression before the end"),
        ("a(1 = 2", "expected `,` or `)`, found `=`"),
        ("real, unit(m^2) :: x", "a power is written `**`, not `^`"),
        ("x = a \u{2212} b", "expected nothing more, found `\u{2212}` (U+2212, not ASCII)"),
        ("use a\ruse b", "a line must end in LF or CRLF, not in CR alone"),
        ("Frobnicate x", "no statement starts like this"),
        ("open (1, Fiel=f)", "there is no specifier `fiel` here"),
    ] {
        assert_eq!(messages(&free(text)), [format!("cannot parse this statement: {reason}")]);
    }
}

#[test]
fn unit_syntax_is_noticed_even_where_it_does_not_parse() {
    let with = [
        "unit m",
        "real, unit(m) :: x",
        "abstract q",
        "1 format (f8.2u6)",
        "1 format (f8.2,u6)",
        "print '(f8.2u)', x",
        "unit :: 3",
        "real, unit(m :: x",
    ];
    let without = [
        "unit = 6",
        "unit(1) = 0",
        "real unit(3)",
        "abstract interface",
        "x = meter(y)",
        "1 format ('u')",
        "unit_test(a)",
        "!= unit m :: x",
    ];
    with.iter().for_each(|text| assert!(free(text).has_unit_syntax, "{text}"));
    without.iter().for_each(|text| assert!(!free(text).has_unit_syntax, "{text}"));
}

#[test]
fn an_action_is_the_next_statement() {
    let parsed = clean(free("10 if (a) b = c\nend"));
    let tree = &parsed.tree;
    assert!(matches!(tree[StmtId(0)].kind, StatementKind::If { action: StmtId(1), .. }));
    assert_eq!(lines(&parsed), ["if (a) b = c", "b = c", "end"]);
    assert_eq!((tree[StmtId(0)].label, tree[StmtId(1)].label), (Some(Label(10)), None));
    assert_eq!(tree.expressions_of(StmtId(0)).count(), 1);
    assert_eq!(outline(tree), "{ 0 2 }");
}

#[test]
fn an_attribute_spans_from_its_comma() {
    let parsed = clean(free("real , unit(m / s) , save :: Speed(2) = 0\nend"));
    let StatementKind::Declaration(declaration) = &parsed.tree.statements[0].kind else { panic!() };
    assert!(matches!(declaration.attributes[0].kind, AttributeKind::Unit(Some(_))));
    assert_eq!(text_at(&parsed, declaration.attributes[0].span), ", unit(m / s)");
    assert_eq!(text_at(&parsed, declaration.entities[0].span), "Speed(2) = 0");
    assert_eq!(parsed.spelling(declaration.entities[0].name), "Speed");
}

#[test]
fn a_transfer_keeps_its_unit_and_format_apart() {
    let parsed = clean(free("read (err=20, fmt=10, unit=u) a\nend"));
    let tree = &parsed.tree;
    let StatementKind::Transfer(transfer) = &tree.statements[0].kind else { panic!() };
    assert_eq!(show(tree, transfer.unit.unwrap()), "u");
    assert!(matches!(tree[transfer.format.unwrap()].kind, ExprKind::Label(Label(10))));
    let [specifier] = tree[transfer.specifiers] else { panic!() };
    assert_eq!(specifier.keyword.unwrap().as_str(), "err");
    assert!(matches!(tree[specifier.value].kind, ExprKind::Label(Label(20))));
}
