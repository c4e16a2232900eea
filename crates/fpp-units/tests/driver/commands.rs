//! Preprocessing, `check` and `run`.

use crate::support::Sandbox;
use crate::{BAD, CLIENT, GOOD, PLAIN, STATE};

#[test]
fn one_file_goes_to_a_file_or_to_the_standard_output() {
    let sandbox = Sandbox::with(&[("good.f90", GOOD)]);
    sandbox.run("fpp-units good.f90 -o plain.f90").exits(0);
    assert_eq!(sandbox.run("fpp-units good.f90").exits(0).stdout, sandbox.read("plain.f90"));
    assert_eq!(sandbox.feed("fpp-units - -o -", GOOD).exits(0).stdout, sandbox.read("plain.f90"));
    sandbox.run("gfortran plain.f90").exits(0);
    sandbox.run("./a.out").says("2000.0");
    sandbox.run("fpp-units --line-markers good.f90").says("# 1 \"good.f90\"");
}

#[test]
fn an_output_folder_keeps_the_layout_and_is_not_searched() {
    let sandbox =
        Sandbox::with(&[("a/client.f90", CLIENT), ("z/state.f90", STATE), (".git/x.f90", BAD)]);
    for _ in 0..2 {
        sandbox.run("fpp-units . --out-dir out -J out").exits(0);
    }
    let written: Vec<_> =
        sandbox.files().into_iter().filter(|name| name.starts_with("out")).collect();
    assert_eq!(written, ["out/a/client.f90", "out/state.units", "out/z/state.f90"]);
    sandbox.run("gfortran out/z/state.f90 out/a/client.f90").exits(0);
}

#[test]
fn two_inputs_cannot_share_an_output() {
    let sandbox = Sandbox::with(&[("a/x.f90", PLAIN), ("b/x.f90", GOOD)]);
    sandbox.run("fpp-units a/x.f90 b/x.f90 --out-dir out").exits(2).says("both be written");
    sandbox.run("fpp-units a/x.f90 b/x.f90").exits(2).says("--out-dir");
    assert!(!sandbox.has("out"));
}

#[test]
fn check_writes_nothing_and_ends_with_its_totals() {
    let odd = "subroutine odd\n  this is not fortran\nend\n";
    let sandbox = Sandbox::with(&[("bad.f90", BAD), ("odd.f90", odd), ("state.f90", STATE)]);
    let outcome = sandbox.run("fpp-units check . bad.f90").exits(1).never_says("odd.f90");
    let totals = "3 files, 1 errors, 0 warnings, 1 statements not parsed, 0 places not checked";
    assert_eq!(outcome.stderr.lines().last(), Some(totals));
    assert_eq!(sandbox.files(), ["bad.f90", "odd.f90", "state.f90"]);
    sandbox.run("fpp-units --verbose check odd.f90").exits(0).says("odd.f90:2:");
    sandbox.run("fpp-units check --deny syntax odd.f90").exits(1).says("odd.f90:2:");
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let sandbox = Sandbox::new();
    for index in 0..30 {
        sandbox.write(&format!("{}/bad{index}.f90", index % 4), BAD);
    }
    let [one, many] =
        [1, 7].map(|jobs| sandbox.run(&format!("fpp-units check . --jobs {jobs}")).exits(1));
    assert_eq!(one.says("30 errors").stderr, many.stderr);
    if cfg!(target_os = "linux") {
        let cramped = sandbox.run("sh -c 'ulimit -v 2000000; fpp-units check . --jobs 30'");
        assert_eq!(cramped.exits(1).stderr, many.stderr);
    }
}

#[test]
fn check_of_a_folder_sees_through_misleading_suffixes_and_finds_includes() {
    let sandbox = Sandbox::with(&[
        ("src/free.F", "MODULE free\n#include \"lib/defs.h\"\nREAL(KIND) :: x\nEND MODULE\n"),
        (
            "src/cpp.f90",
            "subroutine s\n#ifdef NEVER\nnot fortran\n#endif\ninclude 'part.f90'\nend\n",
        ),
        ("src/part.f90", "integer :: i\n"),
        ("src/old.f", "Comment in the old style\nC     and more &\n      END\n"),
        ("include/lib/defs.h", "#define KIND 8\n#ifndef _OPENMP\n'needs OpenMP'\n#endif\n"),
    ]);
    sandbox
        .run("fpp-units check .")
        .exits(0)
        .says("4 files, 0 errors, 0 warnings, 0 statements not parsed");
    sandbox.run("fpp-units check src/free.F").never_says(" 0 statements not parsed");
}

#[test]
fn the_options_of_gfortran_are_understood_in_their_order() {
    let guarded =
        BAD.replace("  d = d + t\n", "#if defined(WRONG) || _OPENMP > 0\n  d = d + t\n#endif\n");
    let sandbox = Sandbox::with(&[("a.f", &guarded)]);
    let check = |options| sandbox.run(&format!("fpp-units check -cpp -ffree-form a.f {options}"));
    check("-U_OPENMP -DWRONG -UWRONG").exits(0);
    check("-U_OPENMP -U WRONG -D WRONG=2").exits(1).says("unit-mismatch");
    check("-fopenmp").exits(1).says("unit-mismatch");

    let wide = format!(
        "      UNIT :: M, S\n      REAL, UNIT(M) :: D\n      D = D{:70}* D\n      END\n",
        ""
    );
    sandbox.write("wide.f", wide);
    sandbox.run("fpp-units check wide.f").exits(0);
    sandbox.run("fpp-units check -ffixed-line-length-132 wide.f").exits(1);
    sandbox.run("fpp-units check --fixed-line-length none wide.f").exits(1);
}

#[test]
fn a_compiler_settles_the_macros_that_it_predefines() {
    let text = GOOD.replace("  print", "#ifdef __GFORTRAN__\n  d = 3\n#endif\n  print");
    let sandbox = Sandbox::with(&[("a.F90", &text)]);
    sandbox.run("fpp-units a.F90").exits(1).says("unsettled-macro");
    sandbox.run("fpp-units a.F90 --compiler gfortran").exits(0).says("d = 3");
    sandbox.run("fpp-units a.F90 --compiler no-such-compiler").exits(2).says("no-such-compiler");
    sandbox.run("fpp-units run a.F90").exits(0).says("3000.0");
}

#[test]
fn run_builds_in_order_and_leaves_nothing() {
    let sandbox = Sandbox::with(&[("a.f90", CLIENT), ("z.f90", STATE), ("state.mod", "stale")]);
    sandbox.run("fpp-units run .").exits(0).says("2.0");
    assert_eq!(sandbox.files(), ["a.f90", "state.mod", "z.f90"]);
    sandbox.assert_no_scratch();
}

#[test]
fn run_passes_on_arguments_input_options_and_status() {
    let echo = "character(9) :: word\ncall get_command_argument(1, word)\nread *, n\n\
        print '(a,i2,i2)', trim(word), n, kind(1.0)\nstop 7\nend\n";
    let sandbox =
        Sandbox::with(&[("echo.f90", echo), ("bad.f90", BAD), ("broken.f90", "call lost\nend\n")]);
    sandbox
        .feed("FC='gfortran -fdefault-real-8' fpp-units run echo.f90 -- -cpp", "5\n")
        .exits(7)
        .says("-cpp 5 8");
    sandbox.run("fpp-units run bad.f90").exits(1).says("bad.f90:5:");
    sandbox.run("fpp-units run broken.f90").exits(1).says("lost_");
    sandbox.assert_no_scratch();
}

#[test]
fn a_wrong_call_exits_with_two() {
    let sandbox = Sandbox::with(&[("notes/readme.txt", "")]);
    sandbox.run("fpp-units").exits(2).says("Examples:");
    sandbox.run("fpp-units chek a.f90").exits(2).says("did you mean `check`?");
    sandbox.run("fpp-units lost.f90").exits(2).says("cannot read lost.f90");
    sandbox.run("fpp-units check notes").exits(2).says("no Fortran source in notes");
    sandbox.run("fpp-units check --infre a.f90").exits(2).says("--infer");
    sandbox.run("fpp-units check --jobs 0 a.f90").exits(2);
    sandbox.run("fpp-units -print-sysroot").exits(2);
    sandbox.run("fpp-units run a.f90 -O2").exits(2).says("FC=\"gfortran -O2\"");
}

#[test]
fn bash_completes_commands_options_and_codes() {
    let sandbox = Sandbox::new();
    sandbox.write("script", sandbox.run("fpp-units completions bash").exits(0).stdout);
    for (words, expected) in [
        ("ch", "check"),
        ("migrate --t", "--to"),
        ("migrate --to p", "plain"),
        ("check --allow unit-m", "unit-mismatch"),
        ("explain bad", "bad-summary"),
    ] {
        let session = format!(
            "source ./script; read -a entry < <(complete -p fpp-units)
             COMP_WORDS=(fpp-units {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
             ${{entry[-2]}} fpp-units ${{COMP_WORDS[-1]}} ${{COMP_WORDS[-2]}}
             echo ${{COMPREPLY[*]}}"
        );
        assert_eq!(sandbox.feed("bash", &session).exits(0).stdout.trim(), expected, "{words}");
    }
}

#[test]
fn zsh_expects_a_command_before_any_path() {
    let script = Sandbox::new().run("fpp-units completions zsh").exits(0).stdout;
    assert!(script.find("_fpp-units_commands").unwrap() < script.find(":paths").unwrap());
}

#[test]
fn the_manual_page_holds_every_command() {
    let page = Sandbox::new().run("fpp-units man").exits(0).says(".TH fpp-units 1");
    page.says("COMPILER").says("in\\-place").says("message\\-format").never_says("(1)");
}
