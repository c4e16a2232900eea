//! When something goes wrong, nothing is lost and nothing stale is left.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Stdio;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::Sandbox;
use crate::{BAD, GOOD, PLAIN, STATE};

/// Far more than a pipe holds, and quick to check.
fn large() -> String {
    format!("! {}\n", "filler ".repeat(15)).repeat(20_000) + PLAIN
}

#[test]
fn errors_remove_the_output_and_the_summary_of_an_earlier_run() {
    let sandbox = Sandbox::with(&[("state.f90", STATE)]);
    sandbox.run("fpp-units state.f90 -o out.f90").exits(0);
    sandbox.edit("state.f90", "unit(m)", "unit(unknown)");
    sandbox.run("fpp-units state.f90 -o out.f90").exits(1);
    assert_eq!(sandbox.files(), ["state.f90"]);
}

#[test]
fn an_input_is_never_an_output() {
    let sandbox = Sandbox::with(&[
        ("bad.f90", BAD),
        ("good.f90", GOOD),
        ("user.f90", "include 'good.f90'\n"),
    ]);
    symlink("good.f90", sandbox.path("soft.f90")).unwrap();
    fs::hard_link(sandbox.path("good.f90"), sandbox.path("hard.f90")).unwrap();
    for arguments in [
        "bad.f90 -o ./bad.f90",
        "good.f90 -o soft.f90",
        "good.f90 -o hard.f90",
        "user.f90 -o good.f90",
        "good.f90 --out-dir .",
        "deps good.f90 -o good.f90",
        "gfortran -c good.f90 -o good.f90",
    ] {
        sandbox.run(&format!("fpp-units {arguments}")).exits(2).says("is an input");
    }
    sandbox.run("sh -c 'fpp-units - -o good.f90 < good.f90'").exits(2);
    sandbox.run("fpp-units gfortran -c bad.f90 -o bad.f90").exits(1);
    sandbox.run("fpp-units swapped.f90 -o good.f90").exits(2);
    assert_eq!([sandbox.read("bad.f90"), sandbox.read("good.f90")], [BAD, GOOD]);
}

#[test]
fn a_full_disk_leaves_the_old_output_whole() {
    let sandbox = Sandbox::with(&[("a.f90", &large()), ("out.f90", "old")]);
    sandbox
        .run("sh -c 'ulimit -f 8; fpp-units a.f90 -o out.f90'")
        .exits(2)
        .says("cannot write out.f90");
    assert_eq!(sandbox.read("out.f90"), "old");
    assert_eq!(sandbox.files(), ["a.f90", "out.f90"]);
    if cfg!(target_os = "linux") {
        sandbox.run("sh -c 'fpp-units a.f90 > /dev/full'").exits(2).says("No space left");
    }
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let sandbox = Sandbox::with(&[("state.f90", STATE), ("file", "")]);
    sandbox.run("fpp-units state.f90 -J file/mods -o out.f90").exits(2).says("file/mods");
    sandbox.run("fpp-units state.f90 -o lost/out.f90").exits(2).says("lost/out.f90");
    sandbox.run("fpp-units state.f90 --out-dir file/out").exits(2).says("file/out");
    sandbox.run("TMPDIR=file fpp-units gfortran -c state.f90").exits(2).says("cannot write");
    assert!(!sandbox.has("out.f90"));
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let sandbox = Sandbox::with(&[("a.f90", &large())]);
    let mut command = sandbox.command(&["fpp-units", "a.f90"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(2), &b""[..]));
}

#[test]
fn an_output_keeps_its_link_its_mode_and_its_nature() {
    let sandbox = Sandbox::with(&[("a.f90", PLAIN), ("bad.f90", BAD), ("real.f90", "old")]);
    fs::set_permissions(sandbox.path("real.f90"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.f90", sandbox.path("link.f90")).unwrap();
    sandbox.run("fpp-units a.f90 -o link.f90").exits(0);
    assert_eq!(sandbox.read("real.f90"), PLAIN);
    assert_eq!(fs::metadata(sandbox.path("real.f90")).unwrap().permissions().mode() & 0o777, 0o640);

    sandbox.run("mkfifo pipe").exits(0);
    sandbox.run("sh -c 'fpp-units a.f90 -o pipe & cat pipe'").says(PLAIN);
    sandbox.run("fpp-units bad.f90 -o pipe").exits(1);
    assert!(sandbox.has("pipe"));
}

#[test]
fn a_signal_in_mid_write_leaves_the_old_output_or_the_new() {
    let text = large();
    for signal in [Signal::TERM, Signal::KILL] {
        let sandbox = Sandbox::with(&[("a.f90", &text), ("out/a.f90", "old")]);
        let mut child =
            sandbox.command(&["fpp-units", "a.f90", "-o", "out/a.f90"]).spawn().unwrap();
        let is_writing = || fs::read_dir(sandbox.path("out")).unwrap().count() > 1;
        while child.try_wait().unwrap().is_none() {
            if is_writing() {
                kill_process(Pid::from_child(&child), signal).unwrap();
            }
        }
        assert!(["old", &text].contains(&sandbox.read("out/a.f90").as_str()));
        assert!(signal == Signal::KILL || !is_writing());
    }
}
