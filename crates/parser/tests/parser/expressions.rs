use fpp_units_parser::tree::{StatementKind, StmtId};

use crate::support::*;

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(assigned(&clean(free(format!("x = {text}\nend"))), 0), *expected, "{text}");
    }
}

#[test]
fn operators_group_as_in_gfortran() {
    check(&[
        ("a - b - c", "(Minus (Minus a b) c)"),
        ("a**b**c", "(Power a (Power b c))"),
        ("-a**b*c + d", "(Plus (Minus (Times (Power a b) c)) d)"),
        ("a**-b*c", "(Times (Power a (Minus b)) c)"),
        ("a*-b**c*d", "(Times (Times a (Minus (Power b c))) d)"),
        ("a + -b*c", "(Plus a (Minus (Times b c)))"),
        ("a // b == c", "(Equal (Concatenate a b) c)"),
        (".not. a < b .and. c", "(And (Not (Less a b)) c)"),
        ("a .or. b .and. c .xor. d", "(NotEquivalent (Or a (And b c)) d)"),
        (".inv. a**2 .dot. b + c", "(Defined(dot) (Power (Defined(inv) a) 2) (Plus b c))"),
    ]);
}

#[test]
fn points_go_to_the_number_or_the_operator() {
    check(&[
        ("1.eq.2", "(Equal 1 2)"),
        ("1.e.2", "(Defined(e) 1 2)"),
        ("1.E+2_DP", "1.e+2_dp"),
        ("1..eq..5d0", "(Equal 1. .5d0)"),
        (".true._4.or..false.", "(Or Logical Logical)"),
    ]);
}

#[test]
fn operands_of_every_kind() {
    check(&[
        ("'it''s' // ascii_\"A\"(1:1)", "(Concatenate <it's> (Apply <A> (Range 1 1)))"),
        ("a(1)%b(::2)[3]", "(Coindex (Apply (%b (a 1)) (Range 2)) 3)"),
        ("(1., -pi)", "(Complex 1. (Minus pi))"),
        ("(/1/=2, 4/2/)", "(Array (NotEqual 1 2) (Divide 4 2))"),
        ("[real(8) :: (i, (j), i = 1, 2)]", "(Array (ImpliedDo i (Parenthesized j) i 1 2))"),
        ("[(i, integer :: i = 1, 2)]", "(Array (ImpliedDo i i 1 2))"),
        ("[real(n), (1, 2)*2]", "(Array (real n) (Times (Complex 1 2) 2))"),
        ("(a ? 1 : b ? 2 : 3)", "(Conditional a 1 (Conditional b 2 3))"),
        ("f(z'ff', '17'o, %val(a), k=@v)", "(f Boz Boz (Passed a) (Multiple v))"),
        ("%loc(a) + 1", "(Plus (Passed a) 1)"),
        ("f(4h'!;), 1)", "(f <'!;)> 1)"),
    ]);
}

#[test]
fn a_point_selects_a_field_once_there_are_records() {
    let parsed = clean(free("record /t/ r\nx = r.a.b.gt.r.c\nend"));
    assert_eq!(assigned(&parsed, 1), "(Greater (%b (%a r)) (%c r))");
}

#[test]
fn factors_of_a_unit_can_be_juxtaposed() {
    let parsed = clean(free("unit :: n = kg m s**-2/a\nend"));
    let StatementKind::UnitDefinitions(statement) = &parsed.tree.statements[0].kind else {
        panic!()
    };
    assert_eq!(
        show(&parsed.tree, statement.definitions[0].value.unwrap()),
        "(Divide (Juxtapose (Juxtapose kg m) (Power s (Minus 2))) a)"
    );
}

#[test]
fn failed_alternatives_leave_no_expressions() {
    for (text, count) in
        [("implicit real (a-h)", 0), ("read (u)//'b', x", 5), ("rewind (n) + 1", 4)]
    {
        let parsed = clean(free(format!("{text}\nend")));
        assert_eq!(parsed.tree.expressions_of(StmtId(0)).count(), count, "{text}");
    }
}
