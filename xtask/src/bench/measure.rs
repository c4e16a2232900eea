//! Timing a command, and printing the figures.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fmt, fs};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::Options;
use crate::workspace::is_installed;

/// A scratch folder in which commands are timed, so that no summary or setting is found by chance.
pub(super) struct Bench<'a> {
    options: &'a Options,
    program: PathBuf,
    pub(super) folder: TempDir,
}

/// A command, and the status with which it has to end if it did its work.
pub(super) struct Job {
    pub(super) command: Command,
    pub(super) statuses: &'static [i32],
}

impl<'a> Bench<'a> {
    pub(super) fn new(options: &'a Options, programs: &Path) -> Result<Bench<'a>> {
        Ok(Bench { options, program: programs.join("fpp-units"), folder: TempDir::new()? })
    }

    pub(super) fn project(&self, name: &str) -> Result<PathBuf> {
        let folder = self.options.corpus.join(name);
        folder.canonicalize().with_context(|| format!("cannot find {}", folder.display()))
    }

    pub(super) fn write(&self, name: &str, text: &str) -> Result<()> {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        Ok(fs::write(path, text)?)
    }

    /// `words` are split at blanks; `path` follows them.
    pub(super) fn job(
        &self,
        program: impl AsRef<Path>,
        words: &str,
        path: impl AsRef<Path>,
    ) -> Job {
        let mut command = Command::new(program.as_ref());
        command.args(words.split_whitespace()).arg(path.as_ref());
        command.current_dir(&self.folder).env_remove("FPP_UNITS_FLAGS");
        Job { command, statuses: &[0] }
    }

    pub(super) fn fpp_units(&self, words: &str, path: impl AsRef<Path>) -> Job {
        self.job(&self.program, words, path)
    }

    /// The best time of each job. They take turns, so that other load affects them alike, and
    /// quick ones are repeated until a second has passed.
    pub(super) fn best<const N: usize>(&self, mut jobs: [Job; N]) -> Result<[Time; N]> {
        let mut best = [Duration::MAX; N];
        let start = Instant::now();
        let mut rounds = 0;
        while rounds < self.options.runs || start.elapsed() < Duration::from_secs(1) {
            for (best, job) in best.iter_mut().zip(&mut jobs) {
                *best = job.time()?.0.min(*best);
            }
            rounds += 1;
        }
        Ok(best.map(Time))
    }

    /// The peak resident memory in megabytes, as GNU time reports it.
    pub(super) fn peak_memory(&self, job: Job) -> Result<f64> {
        ensure!(is_installed("time"), "measuring memory needs GNU time, Debian's package `time`");
        let mut timed =
            self.job("time", "--quiet --format %M --output memory", job.command.get_program());
        timed.command.args(job.command.get_args());
        Job { statuses: job.statuses, ..timed }.time()?;
        let kibibytes: f64 =
            fs::read_to_string(self.folder.path().join("memory"))?.trim().parse()?;
        Ok(kibibytes * 1024.0 / 1e6)
    }
}

impl Job {
    pub(super) fn ending_with(self, statuses: &'static [i32]) -> Job {
        Job { statuses, ..self }
    }

    pub(super) fn time(&mut self) -> Result<Time> {
        let command = self.command.stdout(Stdio::null()).stderr(Stdio::null());
        let start = Instant::now();
        let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
        let time = start.elapsed();
        let is_expected = status.code().is_some_and(|code| self.statuses.contains(&code));
        ensure!(is_expected, "{command:?} ended with {status}");
        Ok(Time(time))
    }
}

/// From start to exit, by the clock on the wall.
#[derive(Clone, Copy)]
pub(super) struct Time(pub(super) Duration);

impl Time {
    pub(super) fn over(self, other: Time) -> f64 {
        self.0.div_duration_f64(other.0)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.as_secs_f64() {
            seconds @ 1.0.. => write!(f, "{seconds:.2} s"),
            seconds @ 0.1.. => write!(f, "{:.0} ms", seconds * 1e3),
            seconds => write!(f, "{:.1} ms", seconds * 1e3),
        }
    }
}

/// Starts a Markdown table.
pub(super) fn heading(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}
