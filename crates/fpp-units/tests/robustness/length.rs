//! Long chains, which have no limit of their own and so must never be walked by recursion.

use crate::{PLAIN, assert_accepted, assert_lowered, assert_untouched, numbered, preprocess};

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
fn a_unit_has_a_limited_number_of_unknown_factors() {
    let product = |count| format!("x = a{}", numbered(count, |n| format!("*b{n}")));
    let chain = |count| numbered(count, |n| format!("y{} = y{n}*b{n}\n", n + 1));
    for (long, too_long) in [(product(400), product(50_000)), (chain(400), chain(600))] {
        assert_untouched(&long, &["--infer"]);
        let (outcome, _) = preprocess(PLAIN, &too_long, &["--infer"]);
        assert_eq!(outcome.stderr.matches("[limit-exceeded]").count(), 1, "{}", outcome.stderr);
    }
}

#[test]
fn a_long_chain_of_constants_is_evaluated() {
    let chain = numbered(5_000, |n| format!("integer, parameter :: p{} = p{n} + 1\n", n + 1));
    assert_accepted(&format!("integer, parameter :: p0 = 1\n{chain}x = a**(p5000 - 5000)"));
}
