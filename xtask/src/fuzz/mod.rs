//! `cargo xtask fuzz`: damaged input must never cause a panic, a crash or a long wait.
//!
//! `seeds` collects sound inputs, `generator` damages them, and `pipeline` takes each result
//! through the parser, checker and emitter. An input depends only on the seed and its number, so
//! this module can make it again after it has killed a `worker` process.

mod findings;
mod generator;
mod input;
mod json;
mod pipeline;
mod seeds;
mod text;
mod worker;

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use anyhow::{Context, Result, anyhow, ensure};
use clap::{Args, ValueEnum};

use crate::workspace::{self, Profile};
use findings::Findings;
use generator::Generator;
use worker::Progress;

#[derive(Args)]
pub(crate) struct Options {
    /// What the damage is aimed at; all of them, side by side, by default
    targets: Vec<Target>,
    /// How long each target runs
    #[arg(long, value_name = "N", default_value_t = 1)]
    minutes: u32,
    /// A folder of more Fortran to damage, besides fixtures/; may be repeated
    #[arg(long, value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// The same seed and sources give the same inputs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Be the worker for one target, starting at the input of this number
    #[arg(long, hide = true)]
    work_from: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Target {
    /// Source forms, continuations, sentinels, strings and encodings
    Prescanner,
    /// Directives, macros and included files
    Cpp,
    /// Statements, expressions, units and annotations
    Parser,
    /// Formats, as literals, constants and FORMAT statements
    Format,
    /// Module summaries, and the clients that read them
    Summary,
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Options {
    fn generator(&self, target: Target) -> Result<Generator> {
        Generator::new(target, &self.corpus, self.seed)
    }

    fn findings(&self, target: Target) -> Findings {
        Findings::at(workspace::target_folder().join(format!("fuzz/{target}-{}", self.seed)))
    }
}

pub(crate) fn run(options: &Options) -> Result<()> {
    if let (Some(first), &[target]) = (options.work_from, options.targets.as_slice()) {
        return worker::run(&options.generator(target)?, &options.findings(target), first);
    }
    let targets =
        if options.targets.is_empty() { Target::value_variants() } else { &options.targets };
    let program = &workspace::build("xtask", Profile::Checked)?.join("xtask");
    println!("| Target | Inputs | CPU time | Findings |\n|---|---|---|---|");
    let found = thread::scope(|scope| {
        let start = |&target| scope.spawn(move || supervise(program, options, target));
        let threads: Vec<_> = targets.iter().map(start).collect();
        let ends = threads.into_iter().map(|thread| thread.join());
        ends.map(|end| end.map_err(|_| anyhow!("a supervisor panicked"))?).sum::<Result<usize>>()
    })?;
    ensure!(found == 0, "see {}", workspace::target_folder().join("fuzz").display());
    Ok(())
}

/// Keeps a worker running until the time is up, and returns the number of findings.
fn supervise(program: &Path, options: &Options, target: Target) -> Result<usize> {
    let findings = options.findings(target);
    findings.clear()?;
    let deadline = Instant::now() + Duration::from_secs(60) * options.minutes;
    let (mut inputs, mut cpu_time) = (0, Duration::ZERO);
    while Instant::now() < deadline {
        let mut worker = worker_command(program, options, target, inputs).spawn()?;
        let mut last = None;
        for line in BufReader::new(worker.stdout.take().context("no pipe")?).lines() {
            last = Some(line?.parse::<Progress>()?);
            if Instant::now() >= deadline {
                worker.kill()?;
                break;
            }
        }
        let status = worker.wait()?;
        let last = last.with_context(|| format!("the worker for {target} did not start"))?;
        if Instant::now() < deadline {
            let input = options.generator(target)?.input(last.number);
            findings.save(last.number, &input, &format!("the worker ended with {status}"))?;
        }
        inputs = last.number + 1;
        cpu_time += last.cpu_time;
    }
    let found = findings.count();
    println!("| {target} | {inputs} | {} s | {found} |", cpu_time.as_secs());
    Ok(found)
}

fn worker_command(program: &Path, options: &Options, target: Target, first: u64) -> Command {
    let mut command = Command::new(program);
    command.args(["fuzz", &target.to_string(), "--seed", &options.seed.to_string()]);
    command.args(["--work-from", &first.to_string()]).stdout(Stdio::piped());
    for folder in &options.corpus {
        command.arg("--corpus").arg(folder);
    }
    command
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survives(target: Target) {
        let generator = Generator::new(target, &[], 0).expect("the fixtures are readable");
        let work = || {
            for number in 0..300 {
                let failure = worker::failure_of(&generator.input(number));
                assert_eq!(failure, None, "input {number} of `cargo xtask fuzz {target}`");
            }
        };
        pipeline::on_large_stack(work).expect("a thread starts");
    }

    #[test]
    fn prescanner() {
        survives(Target::Prescanner);
    }

    #[test]
    fn cpp() {
        survives(Target::Cpp);
    }

    #[test]
    fn parser() {
        survives(Target::Parser);
    }

    #[test]
    fn format() {
        survives(Target::Format);
    }

    #[test]
    fn summary() {
        survives(Target::Summary);
    }
}
