//! `explain`, and the examples on its pages.

use fpp_units_diagnostics::Code;

use crate::support::{Outcome, Sandbox};

/// Runs a fenced block: a script as it stands, and Fortran through the compiler.
fn try_example(block: &str, options: &str) -> Outcome {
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
    Outcome::of(command.env("FPP_UNITS_FLAGS", format!("--message-format short {options}")), "")
}

fn codes_in(outcome: &Outcome) -> Vec<Code> {
    let code = |line: &str| Code::from_name(line.strip_suffix(']')?.rsplit_once('[')?.1);
    outcome.stderr.lines().filter_map(code).collect()
}

fn examples(code: Code) -> Vec<&'static str> {
    code.explanation().split("```").skip(1).step_by(2).collect()
}

fn fault_of_page(code: Code) -> Option<String> {
    let [failing, fixed] = examples(code)[..] else {
        return Some(format!("{code} needs a page with two examples"));
    };
    let (failing, fixed) = (try_example(failing, ""), try_example(fixed, ""));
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
fn each_code_can_be_denied_and_each_warning_allowed() {
    for &code in Code::ALL {
        let (example, tag) = (examples(code)[0], format!("[{code}]"));
        try_example(example, &format!("--deny {code}")).exits(1).says(&tag);

        let allowed = try_example(example, &format!("--allow {code}"));
        if allowed.stderr.contains("cannot be allowed") {
            try_example(example, "").exits(1);
        } else if code == Code::CannotRewrite {
            allowed.exits(1).says(&tag);
        } else {
            allowed.exits(0).never_says(&tag);
        }
    }
}

#[test]
fn a_comment_allows_whatever_the_option_does() {
    for &code in Code::ALL {
        let example = examples(code)[0];
        let page = Sandbox::new().run(&format!("fpp-units explain {code}")).stdout;
        if !page.contains("--allow") || !example.starts_with("fortran") {
            continue;
        }
        let with_comment = |line: &str| match line.contains("!~") {
            true => format!("! fpp-units: allow({code})\n{line}\n"),
            false => format!("{line}\n"),
        };
        let example: String = example.lines().map(with_comment).collect();
        try_example(&example, "").exits(0).never_says(&format!("[{code}]"));
    }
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
    assert!(Code::ALL.is_sorted_by_key(|code| code.name()));
    for code in Code::ALL {
        let row = list.lines().find(|row| row.starts_with(code.name()));
        assert!(row.is_some_and(|row| row.ends_with('.')), "{code} in {list}");
    }
}

#[test]
fn a_misspelt_code_gets_a_suggestion() {
    Sandbox::new().run("fpp-units explain unit-mismach").exits(2).says("`unit-mismatch`?");
}
