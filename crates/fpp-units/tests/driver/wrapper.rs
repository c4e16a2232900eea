//! `fpp-units COMPILER`

use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Sandbox, flang};
use crate::{BAD, CLIENT, GOOD, PLAIN, STATE};

/// Notes each call in `calls`, and then is gfortran.
const SPY: &str = r#"echo "$*" >> calls; exec gfortran "$@""#;

#[test]
fn a_plain_file_reaches_the_compiler_in_one_untouched_call() {
    let module = "module m\n#ifdef A\nreal :: x\n#endif\nend module\n";
    let sandbox = Sandbox::with(&[("m.F90", module), ("plain.f90", PLAIN), ("options", "-O1 -g")]);
    sandbox.script("gfortran-spy", SPY);
    let calls = ["-c m.F90 -DA @options", "-c plain.f90", "plain.o m.o -o plain", "--version"];
    for call in calls {
        sandbox.run(&format!("fpp-units ./gfortran-spy {call}")).exits(0);
    }
    assert_eq!(sandbox.read("calls"), calls.join("\n") + "\n");
    assert!(sandbox.has("m.units"));
}

#[test]
fn every_way_to_name_the_compiler_works() {
    let sandbox = Sandbox::with(&[("good.f90", GOOD), ("bad.f90", BAD)]);
    sandbox.script("mpif90", SPY);
    symlink(env!("CARGO_BIN_EXE_fpp-units"), sandbox.path("fpp-units-gfortran")).unwrap();
    for compiler in [
        "fpp-units gfortran",
        "fpp-units-gfortran",
        "./fpp-units-gfortran",
        "fpp-units ./mpif90",
        "fpp-units --message-format short gfortran",
        "fpp-units env gfortran",
        "env fpp-units gfortran",
        "fpp-units fpp-units-gfortran",
    ] {
        sandbox.run(&format!("{compiler} -c bad.f90")).exits(1).says("bad.f90:5:");
        sandbox.run(&format!("{compiler} -c good.f90")).exits(0);
    }
    sandbox.run("fpp-units gfortran-99 -c good.f90").exits(2).says("cannot run gfortran-99");
    sandbox.assert_no_scratch();
}

#[test]
fn what_an_mpi_wrapper_adds_by_itself_is_found_out() {
    let text =
        GOOD.replace("  print", "  include 'mpif.h'\n  include 'omp_lib.h'\n  d = SIZE\n  print");
    let text = text.replace("  unit :: m", "  use hidden\n  unit :: m");
    let hidden = "module hidden\nend module\n";
    let sandbox = Sandbox::with(&[
        ("a.F90", &text),
        ("mpi/mpif.h", "integer rank\n"),
        ("mpi/hidden.f90", hidden),
    ]);
    sandbox.run("gfortran -fsyntax-only mpi/hidden.f90 -Jmpi").exits(0);
    sandbox.script("mpif90", r#"exec gfortran -Impi -DSIZE=4 "$@""#);
    sandbox.run("fpp-units ./mpif90 a.F90").exits(0);
    sandbox.run("./a.out").says("4000.0");
}

#[test]
fn a_wrapper_within_a_program_that_is_no_compiler_still_checks() {
    let sandbox = Sandbox::with(&[("bad.f90", BAD)]);
    sandbox.script("build", "fpp-units gfortran -c bad.f90");
    sandbox.run("fpp-units ./build").exits(1).says("unit-mismatch");
}

#[test]
fn neither_an_executable_source_nor_the_wrapper_itself_is_run() {
    let sandbox = Sandbox::with(&[("part.inc", PLAIN)]);
    sandbox.run("chmod +x part.inc").exits(0);
    assert_eq!(sandbox.run("fpp-units ./part.inc").exits(0).stdout, PLAIN);
    symlink(env!("CARGO_BIN_EXE_fpp-units-gfortran"), sandbox.path("gfortran")).unwrap();
    sandbox.run("./gfortran --version").exits(2).says("would run itself");
}

#[test]
fn errors_remove_the_old_object() {
    let sandbox = Sandbox::with(&[("bad.f90", BAD), ("bad.o", "old"), ("named.o", "old")]);
    sandbox.run("fpp-units gfortran -c bad.f90").exits(1);
    sandbox.run("fpp-units gfortran -c bad.f90 -onamed.o").exits(1);
    assert_eq!(sandbox.files(), ["bad.f90"]);
}

#[test]
fn several_sources_are_compiled_and_linked_in_one_call() {
    let helper = "subroutine helper\n  print *, WORD\nend\n";
    let sandbox =
        Sandbox::with(&[("state.F90", STATE), ("client.f90", CLIENT), ("helper.F90", helper)]);
    sandbox.run("fpp-units gfortran -DWORD=1 state.F90 helper.F90 client.f90 -o client").exits(0);
    sandbox.run("./client").says("2.0");
}

#[test]
fn macros_are_expanded_once_and_with_those_of_the_compiler() {
    let text = GOOD.replace(
        "  print",
        "#undef d\n#if defined(__GFORTRAN__) && defined(_OPENMP)\n  d = 3\n#endif\n  print",
    );
    let text = "#undef d\n".to_owned() + &text;
    let sandbox = Sandbox::with(&[("a.F90", &text)]);
    for (options, printed) in [("", "2000.0"), ("-fopenmp -MD", "3000.0")] {
        sandbox.run(&format!("fpp-units gfortran -Dd=9 a.F90 {options}")).exits(0);
        sandbox.run("./a.out").says(printed);
    }
}

#[test]
fn the_language_can_be_forced_and_the_source_piped() {
    let sandbox = Sandbox::with(&[("good.txt", GOOD)]);
    sandbox.run("fpp-units gfortran -x f95 -ffree-form good.txt -o named").exits(0);
    sandbox.run("./named").says("2000.0");
    for (source, printed) in [(GOOD, "2000.0"), (PLAIN, "plain")] {
        sandbox.feed("fpp-units gfortran -xf95 -ffree-form - -o piped", source).exits(0);
        sandbox.run("./piped").says(printed);
    }
}

#[test]
fn a_response_file_may_hold_the_whole_command() {
    let sandbox = Sandbox::with(&[
        ("it's \"a\".f90", GOOD),
        ("outer", "@inner -o 'a b'\n"),
        ("inner", r#""it's \"a\".f90""#),
    ]);
    sandbox.run("fpp-units gfortran @outer").exits(0);
    sandbox.run("'./a b'").says("2000.0");
}

#[test]
fn preprocessing_keeps_the_units_for_the_compile_that_follows() {
    let sandbox =
        Sandbox::with(&[("src/bad.f90", BAD), ("src/good.f90", GOOD), ("build/.keep", "")]);
    let two_steps = |name: &str| {
        sandbox.run(&format!("fpp-units gfortran -cpp -E src/{name}.f90 -o build/pp.f90")).exits(0);
        sandbox.run("fpp-units gfortran -fpreprocessed -c build/pp.f90")
    };
    two_steps("good").exits(0);
    two_steps("bad").exits(1).says("src/bad.f90:5:");
    sandbox.write("src/fpp-units.toml", "allow = ['unit-mismatch']");
    two_steps("bad").exits(0);
}

#[test]
fn messages_run_time_errors_and_debug_information_name_the_source() {
    let name = "my \"src\"/é's.f90";
    let text = GOOD
        .replace("  print", "  integer :: unused, a(1)\n  include 'part.inc'\n  a(i) = 0\n  print");
    let sandbox = Sandbox::with(&[(name, &text), ("my \"src\"/part.inc", "i = 2\n")]);
    let compile =
        format!("fpp-units gfortran -g -Wall -fcheck=bounds {}", shlex::try_quote(name).unwrap());
    sandbox.run(&compile).exits(0).says(&format!("{name}:5:")).never_says("fpp-units-");
    sandbox.run("./a.out").says(&format!("At line 7 of file {name}"));
    assert!(!sandbox.read("a.out").contains("fpp-units-"));
}

#[test]
fn builds_are_reproducible() {
    let build = || {
        let sandbox = Sandbox::with(&[("src/state.f90", STATE)]);
        let root = sandbox.path("").canonicalize().unwrap().display().to_string();
        let options = format!("-g -ffile-prefix-map={root}=. -gno-record-gcc-switches");
        sandbox.run(&format!("fpp-units gfortran {options} -c {root}/src/state.f90")).exits(0);
        ["state.o", "state.mod", "state.units"].map(|name| sandbox.bytes(name))
    };
    assert!(build() == build());
}

#[test]
fn rules_for_make_name_the_source_and_what_it_includes() {
    let sandbox =
        Sandbox::with(&[("my src/state.F90", "#include \"body.h\"\n"), ("my src/body.h", STATE)]);
    let names = r"my\ src/state.F90 my\ src/body.h";
    for (options, file) in
        [("-MD -c", "state.d"), ("-MMD -c -o x.o", "x.d"), ("-MD -MP -MF rules -c", "rules")]
    {
        sandbox.run(&format!("fpp-units gfortran {options} 'my src/state.F90'")).exits(0);
        let rules = sandbox.read(file);
        assert!(
            rules.contains(names) && rules.contains("state.mod") && !rules.contains("fpp-units-"),
            "{rules}"
        );
    }
    assert!(sandbox.read("rules").contains("\nmy\\ src/body.h:\n"));
    sandbox.run("fpp-units gfortran -M 'my src/state.F90'").exits(0).says(names);
}

#[test]
fn the_options_of_other_compilers_are_read() {
    let sandbox = Sandbox::with(&[("state.f", STATE)]);
    for (compiler, options) in [
        ("ifx", "-free -xHost -module ifx.d"),
        ("nvfortran", "-Mfree -module nvfortran.d"),
        ("nagfor", "-free -u -mdir nagfor.d"),
    ] {
        sandbox.script(compiler, "for last; do :; done; cat \"$last\" > seen");
        sandbox.run(&format!("fpp-units ./{compiler} {options} -c state.f")).exits(0);
        let seen = sandbox.read("seen");
        assert!(
            seen.contains("module state") && !seen.contains("unit(m)") && !seen.contains('#'),
            "{seen}"
        );
        assert!(sandbox.has(&format!("{compiler}.d/state.units")));
    }
}

#[test]
fn flang_is_wrapped_too() {
    let Some(flang) = flang() else { return };
    let client = CLIENT.replace("  print", "#ifdef __flang__\n  x = 3\n#endif\n  print");
    let sandbox =
        Sandbox::with(&[("state.f90", STATE), ("client.F90", &client), ("mods/.keep", "")]);
    sandbox.run(&format!("fpp-units {flang} -c state.f90 -module-dir mods")).exits(0);
    sandbox.run(&format!("fpp-units {flang} -Imods client.F90 state.o")).exits(0);
    sandbox.run("./a.out").says("3.0");
    std::fs::remove_file(sandbox.path("mods/state.units")).unwrap();
    sandbox.run(&format!("fpp-units {flang} -Imods -c client.F90")).exits(1).says("bad-summary");
}

#[test]
fn the_compiler_s_status_and_signal_pass_through() {
    let sandbox = Sandbox::with(&[("good.f90", GOOD)]);
    sandbox.script("gfortran-fails", "exit 42");
    sandbox.script("gfortran-dies", "kill -USR1 $$");
    sandbox.run("fpp-units ./gfortran-fails -c good.f90").exits(42);
    let status = sandbox.run("fpp-units ./gfortran-dies -c good.f90").status;
    assert_eq!(status.signal(), Some(Signal::USR1.as_raw()));
    sandbox.assert_no_scratch();
}

#[test]
fn an_interrupt_reaches_the_compiler_and_leaves_no_scratch_file() {
    let sandbox = Sandbox::with(&[("good.f90", GOOD)]);
    sandbox.script("gfortran-slow", "echo started; exec sleep 60");
    let mut command = sandbox.command(&["fpp-units", "./gfortran-slow", "-c", "good.f90"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    sandbox.assert_no_scratch();
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_signal_stays_ignored() {
    let sandbox = Sandbox::with(&[("good.f90", GOOD)]);
    sandbox.script("gfortran-hup", "kill -HUP $PPID $$; echo survived");
    sandbox.run("nohup fpp-units ./gfortran-hup -c good.f90").exits(0).says("survived");
}
