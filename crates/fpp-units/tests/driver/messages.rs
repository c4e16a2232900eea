//! Formats, colour, `--allow` and `--deny`.

use crate::support::Sandbox;
use crate::{BAD, DOUBTFUL};

#[test]
fn formats_for_programs_are_the_product_of_check_alone() {
    let sandbox = Sandbox::with(&[("bad.f90", BAD)]);
    let short = sandbox.run("fpp-units check --message-format short bad.f90").exits(1).stderr;
    assert!(short.starts_with("bad.f90:5:") && short.contains(" [unit-mismatch]\n"), "{short}");
    let sarif = sandbox.run("fpp-units check --message-format sarif bad.f90").exits(1).stdout;
    let log: serde_json::Value = serde_json::from_str(&sarif).unwrap();
    assert_eq!(log["runs"][0]["results"][0]["ruleId"], "unit-mismatch");
    let github = sandbox.run("fpp-units --message-format github bad.f90").exits(1);
    assert!(github.stdout.is_empty() && github.stderr.starts_with("::error file=bad.f90,line=5"));
}

#[test]
fn a_pipe_gets_colour_only_on_request() {
    let sandbox = Sandbox::with(&[("bad.f90", BAD)]);
    sandbox
        .run("fpp-units check bad.f90")
        .says("error[unit-mismatch]")
        .says("fpp-units explain unit-mismatch")
        .never_says("\x1B[");
    sandbox.run("NO_COLOR=1 fpp-units check --color always bad.f90").says("\x1B[");
}

#[test]
fn warnings_can_be_allowed_or_denied() {
    let sandbox = Sandbox::with(&[("a.f90", DOUBTFUL)]);
    sandbox.run("fpp-units check a.f90").exits(0).says("0 errors, 1 warnings");
    sandbox.run("fpp-units check a.f90 --allow integer-exponent").says("0 errors, 0 warnings");
    sandbox
        .run("fpp-units check a.f90 --deny integer-exponent")
        .exits(1)
        .says("1 errors, 0 warnings");
    sandbox.run("fpp-units check a.f90 --deny warnings --allow integer-exponent").exits(0);
    sandbox.run("fpp-units a.f90 --deny warnings -o out.f90").exits(1);
    assert!(!sandbox.has("out.f90"));
}

#[test]
fn only_harmless_errors_can_be_allowed() {
    let sandbox = Sandbox::with(&[("bad.f90", BAD)]);
    sandbox.run("fpp-units run bad.f90 --allow unit-mismatch").exits(0);
    sandbox.run("fpp-units check bad.f90 --allow bad-summary").exits(2).says("cannot be allowed");
    sandbox.run("fpp-units check bad.f90 --allow unit-mismach").exits(2).says("`unit-mismatch`?");
}

#[test]
fn a_comment_allows_one_statement() {
    let statements = "\
  d = d + t ! fpp-units: allow(unit-mismatch)
  ! fpp-units: allow(needs-unitless, unit-mismatch)
  d = d &
    + t
  d = d + t
  d = d + t ! fpp-units: allow(unit-mismach)
";
    let sandbox = Sandbox::with(&[("a.f90", &BAD.replace("  d = d + t\n", statements))]);
    let outcome = sandbox.run("fpp-units check --message-format short a.f90").exits(1);
    outcome.says("a.f90:9:").says("a.f90:10:").says("[invalid-allow]").says("2 errors, 1 warnings");
}

#[test]
fn a_fault_in_an_included_file_is_told_once() {
    let user = "subroutine NAME\ninclude 'part.inc'\nend\n";
    let part = "unit :: m\nreal, unit(m) :: d\nd = d*d\n";
    let sandbox = Sandbox::with(&[
        ("a.f90", &user.replace("NAME", "a")),
        ("b.f90", &user.replace("NAME", "b")),
        ("inc/part.inc", part),
    ]);
    sandbox
        .run("fpp-units check -Iinc a.f90 b.f90")
        .exits(1)
        .says("inc/part.inc:3:")
        .says("1 errors");
}
