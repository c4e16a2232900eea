//! The process that runs inputs until it is killed, or one of them kills it.

use std::cell::RefCell;
use std::collections::HashSet;
use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::str::FromStr;
use std::sync::Once;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;
use std::{fmt, process, thread};

use anyhow::{Context, Result};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use rustix::time::{ClockId, clock_gettime};

use super::findings::Findings;
use super::generator::Generator;
use super::input::{Input, lines};
use super::pipeline;

/// Times are CPU times, so that a busy machine makes no findings.
const SLOW: Duration = Duration::from_secs(3);
const HUNG: Duration = Duration::from_secs(10);
const MEMORY: u64 = 2 << 30;

/// The line that a worker prints before each input.
pub(super) struct Progress {
    pub(super) number: u64,
    pub(super) cpu_time: Duration,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.number, self.cpu_time.as_millis())
    }
}

impl FromStr for Progress {
    type Err = anyhow::Error;

    fn from_str(line: &str) -> Result<Progress> {
        let (number, time) = line.split_once(' ').context("a worker printed a stray line")?;
        Ok(Progress { number: number.parse()?, cpu_time: Duration::from_millis(time.parse()?) })
    }
}

/// The CPU second in which the pipeline was last started.
static STARTED: AtomicU64 = AtomicU64::new(0);

pub(super) fn run(generator: &Generator, findings: &Findings, first: u64) -> Result<()> {
    setrlimit(Resource::Data, Rlimit { current: Some(MEMORY), ..getrlimit(Resource::Data) })?;
    thread::spawn(end_when_hung);
    pipeline::on_large_stack(|| {
        let mut seen = HashSet::new();
        for number in first.. {
            let start = cpu_time();
            writeln!(io::stdout(), "{}", Progress { number, cpu_time: start })?;
            let input = generator.input(number);
            let failure = failure_of(&input);
            let taken = cpu_time() - start;
            match failure {
                Some(failure) if seen.insert(failure.place.clone()) => {
                    let Failure { place, message } = failure;
                    let input = reduce(input, &place);
                    findings.save(number, &input, &format!("{place}: {message}"))?;
                }
                None if taken > SLOW => findings.save(number, &input, &format!("{taken:.1?}"))?,
                _ => {}
            }
        }
        Ok(())
    })?
}

fn cpu_time() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().unwrap_or_default()
}

fn end_when_hung() {
    while cpu_time() < Duration::from_secs(STARTED.load(Ordering::Relaxed)) + HUNG {
        thread::sleep(Duration::from_secs(1));
    }
    eprintln!("an input took more than {HUNG:?}");
    process::exit(1);
}

/// A panic. Those from one place in the code count as one finding.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Failure {
    place: String,
    message: String,
}

thread_local! {
    /// Where the next panic of this thread is recorded, if it is not to be printed.
    static CAUGHT: RefCell<Option<Failure>> = const { RefCell::new(None) };
}

pub(super) fn failure_of(input: &Input) -> Option<Failure> {
    static HOOK: Once = Once::new();
    HOOK.call_once(record_panics);
    STARTED.store(cpu_time().as_secs(), Ordering::Relaxed);
    CAUGHT.set(Some(Failure::default()));
    let ended = panic::catch_unwind(AssertUnwindSafe(|| pipeline::run(input)));
    CAUGHT.take().filter(|_| ended.is_err())
}

fn record_panics() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        CAUGHT.with_borrow_mut(|caught| {
            let Some(failure) = caught else { return print(panic) };
            let payload = panic.payload();
            let formatted = payload.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or_else(|| payload.downcast_ref::<&str>().copied());
            failure.message = message.unwrap_or_default().to_owned();
            failure.place = panic.location().map(ToString::to_string).unwrap_or_default();
        });
    }));
}

/// Drops ever shorter runs of lines, as long as the panic at `place` stays.
fn reduce(mut input: Input, place: &str) -> Input {
    let mut run = lines(&input.text).len().next_power_of_two();
    while run > 0 {
        for start in (0..lines(&input.text).len()).step_by(run).rev() {
            let mut kept = lines(&input.text);
            kept.drain(start..kept.len().min(start + run));
            let shorter = Input { text: kept.concat(), ..input.clone() };
            if failure_of(&shorter).is_some_and(|failure| failure.place == place) {
                input = shorter;
            }
        }
        run /= 2;
    }
    input
}
