//! `cargo xtask dist`: each way to install, tried away from the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::gfortran;
use crate::workspace::{Run, cargo, is_installed, root, target_folder};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const PACKAGES: [&str; 7] = [
    "fpp-units",
    "fpp-units-algebra",
    "fpp-units-checker",
    "fpp-units-diagnostics",
    "fpp-units-emitter",
    "fpp-units-parser",
    "fpp-units-rewriter",
];

/// Needs the built-in module and the support for I/O, which must both be inside the program.
const TRIAL: &str = "\
program trial
  use si_units
  real, unit(kilometre) :: distance = 1.5
  print '(f6.1u)', metre(distance)
end program trial
";
const TRIAL_OUTPUT: &str = "1500.0 metre";

type Install = fn(&Path) -> Result<()>;

pub(crate) fn run() -> Result<()> {
    gfortran::ensure()?;
    let ways: [(&str, Install); 3] = [
        ("cargo install --git", from_git),
        ("the packaged crates", from_crates),
        ("the wheel", from_wheel),
    ];
    for (name, install) in ways {
        let prefix = TempDir::new()?;
        install(prefix.path())
            .and_then(|()| try_out(prefix.path()))
            .with_context(|| format!("installing from {name}"))?;
        println!("ok: {name}");
    }
    let target = target_folder();
    println!("The crates are in {0}/package, and the wheel in {0}/wheels.", target.display());
    Ok(())
}

/// All three builds share their compiled dependencies.
fn cargo_install(prefix: &Path) -> Command {
    let mut command = cargo();
    command.current_dir(prefix).arg("install").arg("--root").arg(prefix);
    command.arg("--target-dir").arg(target_folder());
    command
}

/// Installs the last commit.
fn from_git(prefix: &Path) -> Result<()> {
    let commit = Command::new("git").args(["rev-parse", "HEAD"]).current_dir(root()).read()?;
    let url = format!("file://{}", root().display());
    // Cargo would take what it builds from the clone and from the checkout for each other.
    forget_own_crates()?;
    let installed = cargo_install(prefix)
        .args(["--locked", "--git", &url, "--rev", commit.trim(), "fpp-units"])
        .run();
    forget_own_crates().and(installed)
}

fn forget_own_crates() -> Result<()> {
    let mut clean = cargo();
    clean.args(["clean", "--quiet", "--release"]);
    for package in PACKAGES {
        clean.args(["--package", package]);
    }
    clean.run()
}

fn from_crates(prefix: &Path) -> Result<()> {
    cargo()
        .args(["package", "--workspace", "--exclude", "xtask", "--no-verify", "--allow-dirty"])
        .run()?;
    let mut install = cargo_install(prefix);
    for name in PACKAGES {
        let archive = target_folder().join(format!("package/{name}-{VERSION}.crate"));
        Command::new("tar").arg("-xmzf").arg(archive).current_dir(prefix).run()?;
        let folder = prefix.join(format!("{name}-{VERSION}"));
        for page in ["README.md", "LICENSE"] {
            let is_whole = fs::read(folder.join(page)).ok() == Some(fs::read(root().join(page))?);
            ensure!(is_whole, "the crate {name} lacks {page}");
        }
        if name == "fpp-units" {
            install.arg("--path").arg(folder);
        } else {
            // The libraries stand in for their published selves.
            install.arg("--config").arg(format!("patch.crates-io.{name}.path={folder:?}"));
        }
    }
    install.run()
}

fn from_wheel(prefix: &Path) -> Result<()> {
    Command::new("python3").args(["-m", "venv"]).arg(prefix).run()?;
    let pip = || Command::new(prefix.join("bin/pip"));
    let maturin = if is_installed("maturin") {
        PathBuf::from("maturin")
    } else {
        pip().args(["install", "--quiet", "maturin"]).run()?;
        prefix.join("bin/maturin")
    };
    let wheels = target_folder().join("wheels");
    if wheels.exists() {
        fs::remove_dir_all(&wheels)?;
    }
    Command::new(maturin)
        .args(["build", "--release", "--locked", "--out"])
        .arg(&wheels)
        .current_dir(root())
        .run()?;
    pip()
        .args(["install", "--quiet", "--no-index", "--find-links"])
        .arg(wheels)
        .arg("fpp-units")
        .run()
}

/// Runs a program with units through each of the two installed commands.
fn try_out(prefix: &Path) -> Result<()> {
    let work = TempDir::new()?;
    fs::write(work.path().join("trial.f90"), TRIAL)?;
    let read = |program: PathBuf, arguments: &[&str]| {
        Command::new(program).args(arguments).current_dir(&work).read()
    };
    let direct = read(prefix.join("bin/fpp-units"), &["run", "trial.f90"])?;
    read(prefix.join("bin/fpp-units-gfortran"), &["trial.f90", "-o", "trial"])?;
    for output in [direct, read(work.path().join("trial"), &[])?] {
        ensure!(
            output.trim() == TRIAL_OUTPUT,
            "the trial printed {output:?}, not {TRIAL_OUTPUT:?}"
        );
    }
    Ok(())
}
