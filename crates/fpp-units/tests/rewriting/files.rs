//! Where the result of a rewrite goes.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use crate::assert_has;
use crate::support::{Outcome, Sandbox, is_installed};

const BEFORE: &str = "!= unit m :: d\nreal :: d\nreal :: e\ne = d\nend";
const AFTER: &str = "!= unit m :: d\nreal :: d\n!= unit(m) :: e\nreal :: e\ne = d\nend";

#[test]
fn the_default_is_a_diff_that_patch_applies() {
    let sandbox = Sandbox::holding("src/a b.f90", BEFORE);
    let diff = sandbox.must("synth src").stdout;
    assert_eq!(sandbox.text("src/a b.f90"), BEFORE);
    if is_installed("patch") {
        assert!(Outcome::of(&mut sandbox.command(&["patch", "-p0"]), &diff).status.success());
        assert_eq!(sandbox.text("src/a b.f90"), AFTER);
    }
}

#[test]
fn in_place_keeps_modes_and_links() {
    let sandbox = Sandbox::holding("store/real.txt", BEFORE);
    sandbox.write("store/hard.f90", BEFORE);
    fs::set_permissions(sandbox.path("store/real.txt"), fs::Permissions::from_mode(0o750))
        .expect("a mode");
    symlink("store/real.txt", sandbox.path("soft.f90")).expect("a link");
    fs::hard_link(sandbox.path("store/hard.f90"), sandbox.path("hard.f90")).expect("a link");
    sandbox.must("synth --in-place soft.f90");
    sandbox.must("synth --in-place hard.f90");

    assert!(sandbox.path("soft.f90").is_symlink());
    assert_eq!([sandbox.text("store/real.txt"), sandbox.text("store/hard.f90")], [AFTER; 2]);
    let metadata = fs::metadata(sandbox.path("store/real.txt")).expect("a file");
    assert_eq!(metadata.permissions().mode() & 0o777, 0o750);
    assert_eq!(fs::read_dir(sandbox.path("store")).expect("a folder").count(), 2);
}

#[test]
fn an_output_folder_gets_the_whole_program() {
    let sandbox = Sandbox::holding("src/a.f90", BEFORE);
    sandbox.write("src/sub/b.f90", "subroutine b\ninclude 'b.inc'\nend\n");
    sandbox.write("src/sub/b.inc", "logical :: flag\n");
    sandbox.must("synth src --out-dir out");
    assert_eq!([sandbox.text("src/a.f90"), sandbox.text("out/a.f90")], [BEFORE, AFTER]);
    assert_eq!(sandbox.text("out/sub/b.inc"), "logical :: flag\n");
    assert_has(&sandbox.tool("synth src/a.f90 --out-dir src").stderr, &["is an input"]);
}

#[test]
fn an_include_of_someone_elses_is_not_edited() {
    let library = Sandbox::holding("library.h", "real :: g\n");
    let sandbox =
        Sandbox::holding("a.f90", "program p\ninclude 'library.h'\n!= unit m :: d\nd = g\nend\n");
    sandbox.rewrite(&format!("synth -I {}", library.path("").display()));
    assert_eq!(library.text("library.h"), "real :: g\n");
    assert_has(&sandbox.text("a.f90"), &["!= unit(m) :: g"]);
}

#[test]
fn a_denied_warning_stops_the_rewrite() {
    let sandbox = Sandbox::holding("a.f90", "!= unit s :: n\ninteger :: n\nend\n");
    let messages = sandbox.refusal("migrate --to ts --deny migration-needs", "a.f90");
    assert_has(&messages, &["needs --extended"]);
}
