//! A progress bar, for long runs on a terminal.

use std::io::{self, IsTerminal};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// A run that is over sooner shows nothing.
const DELAY: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

pub(super) struct Progress(Option<ProgressBar>);

impl Progress {
    pub(super) fn start(files: usize) -> Progress {
        if files < 2 || !io::stderr().is_terminal() {
            return Progress(None);
        }
        let bar = ProgressBar::with_draw_target(Some(files as u64), ProgressDrawTarget::hidden());
        bar.set_style(style("Reading {wide_bar} {pos}/{len} files"));
        let shown = bar.clone();
        // Without the thread there is just no bar.
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(DELAY);
            shown.set_draw_target(ProgressDrawTarget::stderr());
            while !shown.is_finished() {
                shown.tick();
                thread::sleep(TICK);
            }
        });
        Progress(Some(bar))
    }

    pub(super) fn advance(&self) {
        self.0.iter().for_each(|bar| bar.inc(1));
    }

    pub(super) fn begin_checking(&self) {
        self.0
            .iter()
            .for_each(|bar| bar.set_style(style("Checking {len} files {spinner} {elapsed}")));
    }

    pub(super) fn finish(&self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.finish();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}
