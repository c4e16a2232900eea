//! Input and output with unit names beside native I/O, and what the support adds to a compile.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use tempfile::TempDir;

use super::Options;
use super::measure::heading;
use crate::workspace::Run;

const TRANSFERS: &str = include_str!("io.f90");
const VALUES: u32 = 1_000_000;

const COMPILED: [(&str, &str); 7] = [
    ("List-directed output", "write (u, *) x"),
    ("List-directed input", "read (u, *) x"),
    ("Output under a run-time format", "write (u, f) x"),
    ("Input with U", "read (u, '(ES24.16U)') x"),
    ("Namelist output", "write (u, g)"),
    ("Namelist input", "read (u, g)"),
    (
        "All of these",
        "write (u, *) x; read (u, *) x; write (u, f) x; read (u, f) x; write (u, g); read (u, g)",
    ),
];

#[derive(Clone, Copy)]
enum Names {
    Without,
    With,
}

struct Bench<'a> {
    programs: &'a Path,
    folder: TempDir,
    runs: u32,
}

pub(super) fn run(options: &Options, programs: &Path) -> Result<()> {
    let bench = Bench { programs, folder: TempDir::new()?, runs: options.runs };
    bench.transfers("-O2")?;
    bench.transfers("-O0")?;
    bench.compiles()
}

impl Bench<'_> {
    fn transfers(&self, level: &str) -> Result<()> {
        self.lower(TRANSFERS, Names::Without)?;
        self.gfortran(&[level, "-o", "native"])?;
        self.lower(TRANSFERS, Names::With)?;
        self.gfortran(&[level, "-o", "named"])?;
        let [mut native, mut named, mut quarter] = [const { Vec::new() }; 3];
        // They take turns, so that other load affects them alike.
        for _ in 0..self.runs {
            self.improve(&mut native, "native", VALUES)?;
            self.improve(&mut named, "named", VALUES)?;
            self.improve(&mut quarter, "named", VALUES / 4)?;
        }
        let title = format!("A million doubles, {level}");
        heading(&[&title, "Native", "With names", "Ratio", "Against a quarter of them"]);
        for (((what, native), (_, named)), (_, quarter)) in native.iter().zip(named).zip(quarter) {
            let (ratio, growth) = (named / native, named / quarter);
            println!("| {what} | {native:.2} s | {named:.2} s | {ratio:.1} | {growth:.1} |");
        }
        Ok(())
    }

    /// Runs a program once, and keeps the least processor time of each transfer.
    fn improve(&self, best: &mut Vec<(String, f64)>, program: &str, values: u32) -> Result<()> {
        let printed =
            Command::new(self.folder.path().join(program)).arg(values.to_string()).read()?;
        for (at, line) in printed.lines().enumerate() {
            let (seconds, what) = line.split_once(' ').context("a time and its label")?;
            let seconds: f64 = seconds.parse()?;
            match best.get_mut(at) {
                Some((_, least)) => *least = least.min(seconds),
                None => best.push((what.to_owned(), seconds)),
            }
        }
        Ok(())
    }

    fn compiles(&self) -> Result<()> {
        let mut best = [[f64::INFINITY; 2]; COMPILED.len()];
        for _ in 0..self.runs {
            for ((_, statements), [native, named]) in COMPILED.iter().zip(&mut best) {
                *native = self.compile_time(statements, Names::Without)?.min(*native);
                *named = self.compile_time(statements, Names::With)?.min(*named);
            }
        }
        heading(&["Support for", "Added to a compile at -O0"]);
        for ((what, _), [native, named]) in COMPILED.iter().zip(best) {
            println!("| {what} | {:.2} s |", named - native);
        }
        Ok(())
    }

    fn compile_time(&self, statements: &str, names: Names) -> Result<f64> {
        let source = format!(
            "subroutine transfer(u, f, x)\nunit :: meter, km = meter/1000\ninteger :: u\n\
             character(*) :: f\nreal, unit(meter) :: x(9)\nnamelist /g/ x\n{statements}\nend\n"
        );
        self.lower(&source, names)?;
        let start = Instant::now();
        self.gfortran(&["-O0", "-c"])?;
        Ok(start.elapsed().as_secs_f64())
    }

    fn lower(&self, source: &str, names: Names) -> Result<()> {
        let source = match names {
            Names::With => source.to_owned(),
            Names::Without => without_names(source),
        };
        fs::write(self.folder.path().join("units.f90"), source)?;
        let mut command = Command::new(self.programs.join("fpp-units"));
        command.args(["units.f90", "-o", "plain.f90"]);
        command.current_dir(&self.folder).read().map(drop)
    }

    fn gfortran(&self, arguments: &[&str]) -> Result<()> {
        let mut command = Command::new("gfortran");
        command.arg("plain.f90").args(arguments).current_dir(&self.folder).read().map(drop)
    }
}

fn without_names(source: &str) -> String {
    source.replace("16U", "16").replace(", unit(meter)", "").replace(", unit(km)", "")
}
