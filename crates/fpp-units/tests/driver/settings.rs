//! Settings files and `FPP_UNITS_FLAGS`.

use crate::support::{Sandbox, repository};
use crate::{BAD, DOUBTFUL, GOOD};

#[test]
fn the_command_line_wins_over_the_variable_and_that_over_the_file() {
    let sandbox = Sandbox::with(&[
        ("fpp-units.toml", "deny = ['integer-exponent']"),
        ("src/a.f90", DOUBTFUL),
    ]);
    sandbox.run("fpp-units check src/a.f90").exits(1);
    let allowed = "FPP_UNITS_FLAGS='--allow integer-exponent' fpp-units check src/a.f90";
    sandbox.run(allowed).exits(0);
    sandbox.run(&format!("{allowed} --deny integer-exponent")).exits(1);
}

#[test]
fn a_switch_can_be_turned_off_again() {
    let implicit = "real, unit(m) :: d\nd = 1\nend\n";
    let sandbox =
        Sandbox::with(&[("fpp-units.toml", "implicit-units = true"), ("a.f90", implicit)]);
    sandbox.run("fpp-units check a.f90").exits(0);
    sandbox.run("fpp-units check a.f90 --no-implicit-units").exits(1);
}

#[test]
fn the_file_nearest_to_the_source_counts_and_its_paths_start_there() {
    let sandbox = Sandbox::with(&[
        ("fpp-units.toml", "allow = ['unit-mismatch']"),
        ("model/fpm.toml", "name = 'model'\n[extra.fpp-units]\ninclude = ['inc']"),
        ("model/inc/bad.inc", BAD),
        ("model/src/fpm.toml", "not for us ["),
        ("model/src/a.f90", "include 'bad.inc'\n"),
    ]);
    sandbox.run("fpp-units check model/src/a.f90").exits(1).says("bad.inc:5:");
}

#[test]
fn a_faulty_setting_is_an_error_that_says_where() {
    let sandbox = Sandbox::with(&[("a.f90", GOOD)]);
    for (text, complaint) in [
        ("io-name = 'off'", "unknown key `io-name`; did you mean `io-names`?"),
        ("io_names = 'off'", "did you mean `io-names`?"),
        ("io-names = 'of'", "off"),
        ("infer = 1.5", "`infer` cannot be a float"),
        ("infer = ", "line 1"),
        ("version = 2\nnew-key = 1", "only `version = 1`"),
    ] {
        sandbox.write("fpp-units.toml", text);
        sandbox.run("fpp-units check a.f90").exits(2).says("fpp-units.toml: ").says(complaint);
    }
    sandbox.write("fpp-units.toml", "");
    sandbox
        .run("FPP_UNITS_FLAGS=--infre fpp-units check a.f90")
        .exits(2)
        .says("FPP_UNITS_FLAGS")
        .says("--infer");
}

/// Never change this text: it is what users of the first release have stored.
#[test]
fn every_key_of_the_first_release_is_still_read() {
    let sandbox =
        Sandbox::with(&[("a.f90", GOOD), ("fpp-units.toml", include_str!("version-1.toml"))]);
    sandbox.run("fpp-units check a.f90").exits(0);
}

#[test]
fn the_manual_names_every_option() {
    let manual = std::fs::read_to_string(repository().join("docs/command-line.md")).unwrap();
    let help = Sandbox::new().run("fpp-units check --help").exits(0).stdout;
    let words = help.split(|next: char| !next.is_ascii_alphanumeric() && next != '-');
    for option in words.filter(|word| word.starts_with("--")) {
        assert!(manual.contains(option), "{option}");
    }
}
