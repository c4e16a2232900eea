//! Long chains, which have no limit of their own and so must never be walked by recursion.

use crate::{assert_accepted, assert_lowered, numbered};

#[test]
fn a_sum_of_half_a_million_terms_is_checked() {
    assert_lowered(&format!("x = a{}", " + a".repeat(500_000)), &["--infer"]);
}

#[test]
fn long_products_and_lists_are_checked() {
    assert_accepted(&format!("x = a{}", "*a/a".repeat(10_000)));
    assert_accepted(&format!("x = max(a{})", ", a".repeat(10_000)));
}

#[test]
fn a_long_chain_of_constants_is_evaluated() {
    let chain = numbered(5_000, |n| format!("integer, parameter :: p{} = p{n} + 1\n", n + 1));
    assert_accepted(&format!("integer, parameter :: p0 = 1\n{chain}x = a**(p5000 - 5000)"));
}
