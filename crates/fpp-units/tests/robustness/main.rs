//! Hostile input through the whole program: past a limit it is refused, and within one it works.

mod depth;
mod length;
mod runaways;
#[path = "../support/mod.rs"]
#[expect(dead_code, reason = "no compiler is needed here")]
mod support;

use support::{Outcome, Sandbox};

const WITH_UNITS: &str = "unit :: m\nunit :: km = m/1000\nreal, unit(m) :: x, a, v(3)\n";
const PLAIN: &str = "real :: x, a, v(3)\n";

/// The declarations and options with which a body is tried.
const SETTINGS: [(&str, &[&str]); 4] =
    [(PLAIN, &[]), (PLAIN, &["--lives"]), (WITH_UNITS, &[]), (WITH_UNITS, &["--infer"])];

fn nest(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// Preprocesses a main program, and returns what was said with the source.
fn preprocess(declarations: &str, body: &str, options: &[&str]) -> (Outcome, String) {
    let (sandbox, source) = (Sandbox::new(), format!("{declarations}{body}\nend\n"));
    sandbox.write("main.F90", &source);
    let outcome = Outcome::of(sandbox.command(&["fpp-units", "main.F90"]).args(options), "");
    (outcome, source)
}

fn start_of(body: &str) -> &str {
    &body[..body.len().min(40)]
}

fn assert_lowered(body: &str, options: &[&str]) {
    let (outcome, _) = preprocess(WITH_UNITS, body, options);
    assert!(outcome.status.success(), "{} {options:?}: {}", start_of(body), outcome.stderr);
    assert!(outcome.stdout.contains(":: x, a, v(3)") && !outcome.stdout.contains("unit(m) :: x"));
}

fn assert_untouched(body: &str, options: &[&str]) {
    let (outcome, source) = preprocess(PLAIN, body, options);
    assert!(outcome.status.success(), "{} {options:?}: {}", start_of(body), outcome.stderr);
    assert!(outcome.stdout == source, "{} {options:?} has changed", start_of(body));
}

fn assert_accepted(body: &str) {
    for (declarations, options) in SETTINGS {
        if declarations == PLAIN {
            assert_untouched(body, options)
        } else {
            assert_lowered(body, options)
        }
    }
}

/// A short error and no output.
fn assert_refused(body: &str) {
    for (declarations, options) in SETTINGS {
        let (Outcome { status, stdout, stderr }, _) = preprocess(declarations, body, options);
        assert_eq!((status.code(), stdout.len()), (Some(1), 0), "{}: {stderr}", start_of(body));
        assert!(stderr.contains("[limit-exceeded]") && stderr.len() < 5_000, "{stderr}");
    }
}
