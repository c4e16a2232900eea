//! The model in fixtures/builds, under each build system.

use std::fs;
use std::time::SystemTime;

use crate::support::{Sandbox, flang, is_installed, repository};

/// Only the program minds this change, and it sees `site` only through `descent`.
const CHANGE: [&str; 2] = ["unit(metre) :: release_height", "unit(foot) :: release_height"];
const PLACE_OF_FAULT: &str = "app/drop.f90:12:";

fn model() -> Sandbox {
    let (sandbox, root) = (Sandbox::new(), repository().join("fixtures/builds"));
    for entry in walkdir::WalkDir::new(&root)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file())
    {
        let name = entry.path().strip_prefix(&root).expect("a path within the model");
        sandbox.write(&name.to_string_lossy(), fs::read(entry.path()).expect("a readable file"));
    }
    sandbox
}

fn products(sandbox: &Sandbox) -> Vec<(String, SystemTime)> {
    let is_product = |name: &String| {
        [".o", ".mod", ".units", ".f90"].iter().any(|suffix| name.ends_with(suffix))
    };
    sandbox
        .files()
        .into_iter()
        .filter(is_product)
        .map(|name| (name.clone(), sandbox.modified(&name)))
        .collect()
}

/// Builds and runs; builds again to no effect; breaks one unit; and mends it.
fn exercise(tools: &[&str], configure: Option<&str>, build: &str, run: &str) {
    if !tools.iter().all(|tool| is_installed(tool)) {
        return;
    }
    let sandbox = model();
    if let Some(configure) = configure {
        sandbox.run(configure).exits(0);
    }
    sandbox.run(build).exits(0);
    sandbox.run(run).exits(0).says("landed after  6.7 minute");

    let before = products(&sandbox);
    sandbox.run(build).exits(0);
    assert_eq!(products(&sandbox), before);

    sandbox.edit("src/site.f90", CHANGE[0], CHANGE[1]);
    for _ in 0..2 {
        assert!(!sandbox.run(build).says(PLACE_OF_FAULT).says("unit-mismatch").status.success());
    }
    sandbox.edit("src/site.f90", CHANGE[1], CHANGE[0]);
    sandbox.run(build).exits(0);
    sandbox.assert_no_scratch();
}

#[test]
fn make_in_two_steps() {
    exercise(&["make"], None, "make -j2 -f two-step.mk", "./drop");
}

#[test]
fn make_with_the_wrapper() {
    exercise(&["make"], None, "make -j2 'FC=fpp-units gfortran'", "./drop");
}

#[test]
fn cmake_with_make() {
    let configure = "FC='fpp-units gfortran' cmake -B build -G 'Unix Makefiles'";
    exercise(&["cmake", "make"], Some(configure), "cmake --build build", "build/drop");
}

#[test]
fn cmake_with_ninja() {
    let configure = "FC=fpp-units-gfortran cmake -B build -G Ninja";
    exercise(&["cmake", "ninja"], Some(configure), "cmake --build build", "build/drop");
}

#[test]
fn cmake_with_a_launcher() {
    let configure =
        "FC=gfortran cmake -B build -G Ninja -DCMAKE_Fortran_COMPILER_LAUNCHER=fpp-units";
    exercise(&["cmake", "ninja"], Some(configure), "cmake --build build", "build/drop");
}

#[test]
fn cmake_with_flang() {
    let Some(flang) = flang() else { return };
    let configure =
        format!("FC={flang} cmake -B build -DCMAKE_Fortran_COMPILER_LAUNCHER=fpp-units");
    exercise(&["cmake", "make"], Some(&configure), "cmake --build build", "build/drop");
}

#[test]
fn meson_with_response_files() {
    let configure = "MESON_RSP_THRESHOLD=0 FC='fpp-units gfortran' meson setup build";
    exercise(&["meson", "ninja"], Some(configure), "ninja -C build", "build/drop");
}

#[test]
fn fpm() {
    let fpm = "FPM_FC=fpp-units-gfortran fpm";
    exercise(&["fpm"], None, &format!("{fpm} build"), &format!("{fpm} run"));
}
