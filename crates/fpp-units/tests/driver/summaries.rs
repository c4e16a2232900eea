//! Separate compilation: finding summaries, and noticing that one cannot be trusted.

use std::fs;

use crate::support::Sandbox;
use crate::{CLIENT, STATE};

fn compiled() -> Sandbox {
    let sandbox = Sandbox::with(&[("state.f90", STATE), ("client.f90", CLIENT)]);
    sandbox.run("fpp-units gfortran -c state.f90").exits(0);
    sandbox
}

#[test]
fn a_summary_is_written_only_when_it_changes() {
    let sandbox = Sandbox::with(&[("state.f90", STATE), ("client.f90", CLIENT)]);
    sandbox.run("fpp-units state.f90 -J mods").exits(0);
    sandbox.make_older("mods/state.units");
    let before = sandbox.modified("mods/state.units");
    sandbox.run("fpp-units state.f90 -Jmods").exits(0);
    assert_eq!(sandbox.modified("mods/state.units"), before);
    sandbox.run("fpp-units client.f90 -I mods").exits(0);

    sandbox.edit("state.f90", "unit(m)", "unit(s)");
    sandbox.run("fpp-units state.f90 -J mods").exits(0);
    sandbox.run("fpp-units client.f90 -J mods").exits(1).says("client.f90:3:");
}

#[test]
fn a_lost_or_damaged_summary_is_an_error() {
    let sandbox = compiled();
    sandbox.write("reader.f90", "use state\nx = x + 1\nend\n");
    let summary = sandbox.bytes("state.units");
    sandbox.write("state.units", &summary[..summary.len() / 2]);
    sandbox.run("fpp-units reader.f90").exits(1).says("bad-summary").says("state.units");
    fs::remove_file(sandbox.path("state.units")).unwrap();
    sandbox.run("fpp-units reader.f90").exits(1).says("bad-summary");
    sandbox.run("fpp-units gfortran -c reader.f90").exits(1).says("bad-summary");
}

#[test]
fn a_summary_may_be_ahead_of_the_module_file_only_until_the_compiler_runs() {
    let sandbox = compiled();
    sandbox.edit("state.f90", "real,", "real, unit(s) :: t\n  real,");
    sandbox.run("fpp-units state.f90").exits(0);
    sandbox.run("fpp-units client.f90").exits(0);
    sandbox.run("fpp-units gfortran -c client.f90").exits(1).says("does not match");
    sandbox.make_older("state.units");
    sandbox.run("fpp-units client.f90").exits(1).says("does not match");
}

#[test]
fn a_summary_with_units_is_stale_beside_a_module_without() {
    let sandbox = compiled();
    sandbox.write("state.f90", "module state\n  real :: x\nend module\n");
    sandbox.run("gfortran -c state.f90").exits(0);
    sandbox.run("fpp-units gfortran -c client.f90").exits(1).says("compiled without");

    // The same two files in the other order are a library and its stub.
    sandbox.write("stub.f90", STATE.replace("x = 1", "x, y"));
    sandbox.run("fpp-units stub.f90").exits(0);
    sandbox.run("fpp-units gfortran -c client.f90").exits(0);
}

#[test]
fn a_stub_gives_units_to_a_library_in_another_folder() {
    let library = "module state\n  real :: x\nend module\n";
    let sandbox =
        Sandbox::with(&[("stub.f90", STATE), ("lib/state.f90", library), ("client.f90", CLIENT)]);
    sandbox.run("fpp-units stub.f90 -J stubs").exits(0);
    sandbox.run("gfortran -c lib/state.f90 -J lib").exits(0);
    sandbox.run("fpp-units gfortran -Ilib -Istubs client.f90 state.o").exits(0);
    sandbox.run("./a.out").says("2.0");
}

#[test]
fn a_module_that_is_used_indirectly_need_not_be_on_the_search_path() {
    let middle = "module middle\n  use state\nend module\n";
    let sandbox = Sandbox::with(&[
        ("state.f90", STATE),
        ("middle.f90", middle),
        ("client.f90", &CLIENT.replace("state", "middle").replace("m(2", "s(2")),
    ]);
    sandbox.run("fpp-units state.f90 -J tree/a").exits(0);
    sandbox.run("fpp-units middle.f90 -I tree/a -J tree/b").exits(0);
    fs::rename(sandbox.path("tree"), sandbox.path("moved")).unwrap();
    sandbox
        .run("fpp-units client.f90 -I moved/b")
        .exits(1)
        .says("unit-mismatch")
        .never_says("summary");
}

#[test]
fn a_failed_compile_leaves_summaries_for_just_the_modules_that_it_wrote() {
    let broken = "module broken\n  unit :: m\n  real(kind=77) :: y\nend module\n";
    let sandbox = Sandbox::with(&[("state.f90", STATE), ("broken.f90", broken)]);
    sandbox.run("fpp-units gfortran -c state.f90 broken.f90").exits(1).says("Kind 77");
    assert!(sandbox.has("state.units") && !sandbox.has("broken.units"));
}

#[test]
fn many_modules_are_judged_alike_on_any_number_of_threads() {
    // gfortran lists these variables before the fingerprint.
    let variables: String = (0..100).map(|n| format!("real, unit(m) :: a{n}\n")).collect();
    let module = |n| format!("module part{n}\nunit :: m\n{variables}end module\n");
    let uses: String = (0..40).map(|n| format!("use part{n}, only: x{n} => a0\n")).collect();
    let sandbox = Sandbox::with(&[
        ("parts.f90", &(0..40).map(module).collect::<String>()),
        ("changed.f90", &module(17).replace("a99", "b99")),
        ("client.f90", &format!("{uses}x3 = x39\nend\n")),
    ]);
    sandbox.run("fpp-units gfortran -c parts.f90").exits(0);
    sandbox.run("fpp-units changed.f90").exits(0);
    sandbox.make_older("part17.units");
    fs::remove_file(sandbox.path("part30.units")).unwrap();
    for jobs in [1, 4] {
        sandbox
            .run(&format!("fpp-units check client.f90 --jobs {jobs}"))
            .exits(1)
            .says("part17.units does not match")
            .says("part30.units is not on the search path")
            .says("unit-mismatch")
            .says("3 errors");
    }
}
