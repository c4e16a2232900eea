//! The time that the wrapper adds to -O2 builds of plain Fortran: BLAS with Make, and mctc-lib with
//! CMake, Meson and fpm.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Result;
use tempfile::TempDir;

use super::Options;
use super::measure::heading;
use crate::workspace::{Run, copy_tree, is_installed};

const MCTC: &str = "tblite/subprojects/mctc-lib";

struct Build {
    tool: &'static str,
    /// Copies the project from the corpus into an empty folder.
    prepare: fn(&Path, &Path) -> Result<()>,
    /// Not timed.
    configure: &'static [&'static str],
    build: &'static [&'static str],
}

const BUILDS: &[Build] = &[
    Build {
        tool: "make",
        prepare: copy_blas,
        configure: &[],
        // With -e, FC in the environment wins over make.inc.
        build: &["make", "-e", "-j2", "FFLAGS=-O2", "blaslib"],
    },
    Build {
        tool: "cmake",
        prepare: copy_mctc,
        configure: &[
            "cmake",
            "-B",
            "b",
            "-G",
            "Ninja",
            "-DCMAKE_BUILD_TYPE=RelWithDebInfo",
            "-DWITH_JSON=OFF",
            "-DWITH_OpenMP=OFF",
        ],
        build: &["ninja", "-C", "b", "-j2"],
    },
    Build {
        tool: "meson",
        prepare: copy_mctc,
        configure: &[
            "meson",
            "setup",
            "b",
            "--buildtype=debugoptimized",
            "--wrap-mode=nodownload",
            "-Djson=disabled",
        ],
        build: &["ninja", "-C", "b", "-j2"],
    },
    Build {
        tool: "fpm",
        prepare: copy_mctc,
        configure: &[],
        build: &["fpm", "build", "--tests", "--flag", "-O2 -DWITH_JSON=0"],
    },
];

pub(super) fn run(options: &Options, programs: &Path) -> Result<()> {
    let compilers = [Path::new("gfortran"), &programs.join("fpp-units-gfortran")];
    heading(&["Build", "gfortran", "fpp-units-gfortran", "Added"]);
    for build in BUILDS {
        if !is_installed(build.tool) {
            println!("| {} | not installed | | |", build.tool);
            continue;
        }
        // The two take turns and the best of each counts, so that other load affects both alike.
        let mut best = [Duration::MAX; 2];
        for _ in 0..options.runs {
            for (best, compiler) in best.iter_mut().zip(compilers) {
                *best = time(build, &options.corpus, compiler)?.min(*best);
            }
        }
        let [plain, wrapped] = best.map(|time| time.as_secs_f64());
        let added = 100.0 * (wrapped / plain - 1.0);
        println!("| {} | {plain:.2} s | {wrapped:.2} s | {added:+.1}% |", build.tool);
    }
    Ok(())
}

fn time(build: &Build, corpus: &Path, compiler: &Path) -> Result<Duration> {
    let folder = TempDir::new()?;
    (build.prepare)(corpus, folder.path())?;
    let step = |words: &[&str]| -> Result<()> {
        let Some((program, arguments)) = words.split_first() else { return Ok(()) };
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&folder).env("FC", compiler).env("FPM_FC", compiler);
        command.read().map(drop)
    };
    step(build.configure)?;
    let start = Instant::now();
    step(build.build)?;
    Ok(start.elapsed())
}

fn copy_blas(corpus: &Path, folder: &Path) -> Result<()> {
    let lapack = corpus.join("lapack");
    copy_tree(&lapack.join("BLAS"), &folder.join("BLAS"))?;
    fs::copy(lapack.join("Makefile"), folder.join("Makefile"))?;
    fs::copy(lapack.join("make.inc.example"), folder.join("make.inc"))?;
    Ok(())
}

/// Its dependencies serve JSON input only, and fpm would fetch them.
fn copy_mctc(corpus: &Path, folder: &Path) -> Result<()> {
    copy_tree(&corpus.join(MCTC), folder)?;
    let manifest = fs::read_to_string(folder.join("fpm.toml"))?;
    let is_local = |line: &&str| !line.starts_with("jonquil.") && !line.starts_with("toml-f.");
    let external = ["[build]", r#"external-modules = ["jonquil", "tomlf"]"#];
    let lines: Vec<&str> = manifest.lines().filter(is_local).chain(external).collect();
    Ok(fs::write(folder.join("fpm.toml"), lines.join("\n"))?)
}
