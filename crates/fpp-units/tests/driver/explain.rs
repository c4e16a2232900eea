//! `explain`, and the examples on its pages.

use fpp_units_diagnostics::Code;

use crate::support::{Outcome, Sandbox};

/// Runs a fenced block: a script as it stands, and Fortran through the compiler.
fn try_example(block: &str) -> Outcome {
    let sandbox = Sandbox::new();
    let script = match block.split_once('\n') {
        Some(("sh", script)) => script.to_owned(),
        Some(("fortran", source)) => {
            sandbox.write("example.f90", source);
            let flags = source.lines().find_map(|line| line.strip_prefix("!flags:"));
            format!("fpp-units {} gfortran -fsyntax-only example.f90", flags.unwrap_or_default())
        }
        _ => panic!("an example in an unknown language: {block}"),
    };
    let mut command = sandbox.command(&["sh", "-ec", &script]);
    Outcome::of(command.env("FPP_UNITS_FLAGS", "--message-format short"), "")
}

fn codes_in(outcome: &Outcome) -> Vec<Code> {
    let code = |line: &str| Code::from_name(line.strip_suffix(']')?.rsplit_once('[')?.1);
    outcome.stderr.lines().filter_map(code).collect()
}

fn fault_of_page(code: Code) -> Option<String> {
    let examples: Vec<&str> = code.explanation().split("```").skip(1).step_by(2).collect();
    let [failing, fixed] = examples[..] else {
        return Some(format!("{code} needs a page with two examples"));
    };
    let (failing, fixed) = (try_example(failing), try_example(fixed));
    if !codes_in(&failing).contains(&code) {
        return Some(format!("the example of {code} does not draw it:\n{}", failing.stderr));
    }
    let is_clean = fixed.status.success() && codes_in(&fixed).is_empty();
    (!is_clean).then(|| format!("the fix of {code} is not clean:\n{}", fixed.stderr))
}

#[test]
fn each_example_draws_its_code_and_each_fix_draws_none() {
    let faults: Vec<String> = Code::ALL.iter().copied().filter_map(fault_of_page).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_page_indents_its_examples_and_says_whether_the_code_can_be_allowed() {
    let sandbox = Sandbox::new();
    let page = sandbox.run("fpp-units explain [Unit-Mismatch]").exits(0);
    page.says("\n    program climb\n").says("allow(unit-mismatch)").never_says("```");
    sandbox.run("fpp-units explain bad-summary").exits(0).never_says("--allow");
}

#[test]
fn without_a_code_all_are_listed() {
    let list = Sandbox::new().run("fpp-units explain").exits(0).stdout;
    for code in Code::ALL {
        let row = list.lines().find(|row| row.starts_with(code.name()));
        assert!(row.is_some_and(|row| row.ends_with('.')), "{code} in {list}");
    }
}

#[test]
fn a_misspelt_code_gets_a_suggestion() {
    Sandbox::new().run("fpp-units explain unit-mismach").exits(2).says("`unit-mismatch`?");
}
