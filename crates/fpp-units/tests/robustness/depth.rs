//! The deepest nesting that the limits allow, and far more.

use crate::{assert_accepted, assert_lowered, assert_refused, nest};

#[test]
fn the_deepest_expressions_are_checked() {
    for (open, close) in [("(", ")"), ("abs(", ")"), ("max(a, ", ")"), ("[", "]")] {
        assert_accepted(&format!("v = {}", nest(open, "v", close, 998)));
    }
    assert_accepted(&format!("x = a{}", "**1".repeat(998)));
}

#[test]
fn the_deepest_constructs_are_checked() {
    for (open, close) in [
        ("if (x > a) then\n", "end if\n"),
        ("do\nx = a\n", "end do\n"),
        ("block\n", "end block\n"),
        ("associate (a => a)\n", "end associate\n"),
    ] {
        assert_accepted(&nest(open, "x = a\n", close, 1_998));
    }
}

#[test]
fn the_deepest_conversions_and_transfers_are_lowered() {
    for body in [
        format!("x = {}", nest("m(km(", "a", "))", 499)),
        format!("x = {}", nest("rational_power(", "a", ", 1, 1)", 998)),
        format!("print *, {}", nest("(", "a", ", i = 1, 2)", 495)),
        format!("read *, {}", nest("(", "a", ", i = 1, 2)", 495)),
        format!("print '{}', x", nest("(", "f8.2u", ")", 1_000)),
    ] {
        assert_lowered(&body, &[]);
        assert_lowered(&body, &["--infer", "--unit-functions", "call"]);
    }
}

#[test]
fn deeper_nesting_is_refused() {
    assert_refused(&format!("x = {}", nest("(", "a", ")", 200_000)));
    assert_refused(&format!("print '{}', x", nest("(", "f8.2", ")", 200_000)));
    assert_refused(&nest("do\n", "", "end do\n", 5_000));
}
