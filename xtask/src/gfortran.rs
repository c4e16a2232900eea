//! Seeing to it that there is a Fortran compiler.

use std::io::{self, IsTerminal};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::workspace::{Run, is_installed};

struct Installer {
    program: &'static str,
    /// Fetches the package lists, which a fresh machine lacks.
    refresh: Option<&'static str>,
    install: &'static str,
}

const INSTALLERS: &[Installer] = &[
    Installer { program: "apt-get", refresh: Some("update"), install: "install -y gfortran make" },
    Installer { program: "dnf", refresh: None, install: "install -y gcc-gfortran make" },
    Installer { program: "zypper", refresh: None, install: "install -y gcc-fortran make" },
    Installer { program: "pacman", refresh: None, install: "-S --noconfirm gcc-fortran make" },
    Installer { program: "apk", refresh: None, install: "add gfortran musl-dev make" },
    Installer { program: "brew", refresh: None, install: "install gcc" },
];

/// Installs a missing gfortran as root, asks first as anyone else, and otherwise says how to.
pub(crate) fn ensure() -> Result<()> {
    if is_installed("gfortran") {
        return Ok(());
    }
    let Some(installer) = INSTALLERS.iter().find(|installer| is_installed(installer.program))
    else {
        bail!("gfortran is missing; install it with your system's package manager");
    };
    let is_root = Command::new("id").arg("-u").read().is_ok_and(|id| id.trim() == "0");
    let sudo = (!is_root && installer.program != "brew").then_some("sudo");
    let words = |arguments: &'static str| -> Vec<&str> {
        sudo.into_iter().chain([installer.program]).chain(arguments.split(' ')).collect()
    };
    let shown = words(installer.install).join(" ");
    if is_root {
        eprintln!("gfortran is missing; running `{shown}`");
    } else if !agrees_to(&shown)? {
        bail!("gfortran is missing; install it with\n\n    {shown}");
    }
    for words in installer.refresh.into_iter().chain([installer.install]).map(words) {
        Command::new(words[0]).args(&words[1..]).env("DEBIAN_FRONTEND", "noninteractive").run()?;
    }
    ensure!(is_installed("gfortran"), "gfortran is still not on PATH");
    Ok(())
}

fn agrees_to(command: &str) -> Result<bool> {
    if !io::stdin().is_terminal() {
        return Ok(false);
    }
    eprint!("gfortran is missing. Run `{command}`? [y/N] ");
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}
