//! Putting off an interrupt until scratch files are gone.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::{fs, process};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::{flag, low_level};

struct Handlers {
    interrupts: Vec<i32>,
    holds: Mutex<usize>,
    unheld: Arc<AtomicBool>,
    /// The last interrupt during a hold, or zero.
    pending: Arc<AtomicUsize>,
}

static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let (unheld, pending) = (Arc::new(AtomicBool::new(true)), Arc::default());
    // A handler would undo `nohup` for this process and its children.
    let ignored = ignored_signals();
    let heeded = |signal: &i32| ignored >> (signal - 1) & 1 == 0;
    let mut interrupts = vec![SIGHUP, SIGINT, SIGQUIT, SIGTERM];
    interrupts.retain(|&signal| {
        heeded(&signal)
            && flag::register_conditional_default(signal, Arc::clone(&unheld)).is_ok()
            && flag::register_usize(signal, Arc::clone(&pending), signal as usize).is_ok()
    });
    if heeded(&SIGXFSZ) {
        // Once this is handled, a limit on file size is a failed write like any other.
        let _ = flag::register(SIGXFSZ, Arc::default());
    }
    Handlers { interrupts, holds: Mutex::new(0), unheld, pending }
});

/// A bit for each signal that the parent left ignored, where the system tells.
fn ignored_signals() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0)
}

/// While one exists, an interrupt waits. It ends the process when the last is dropped.
#[derive(Debug)]
pub(crate) struct Hold(());

impl Hold {
    pub(crate) fn new() -> Hold {
        let mut holds = HANDLERS.holds.lock().unwrap_or_else(PoisonError::into_inner);
        *holds += 1;
        HANDLERS.unheld.store(false, SeqCst);
        Hold(())
    }

    pub(super) fn interrupts(&self) -> &'static [i32] {
        &HANDLERS.interrupts
    }

    /// Makes the caller answer for an interrupt that has come.
    pub(super) fn take_pending(&self) -> Option<i32> {
        Some(HANDLERS.pending.swap(0, SeqCst) as i32).filter(|&signal| signal != 0)
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        let mut holds = HANDLERS.holds.lock().unwrap_or_else(PoisonError::into_inner);
        *holds -= 1;
        if *holds == 0 {
            HANDLERS.unheld.store(true, SeqCst);
            if let Some(signal) = self.take_pending() {
                die_of(signal);
            }
        }
    }
}

/// Ends the process as `signal` would, so that Make and the shell can tell.
pub(crate) fn die_of(signal: i32) -> ! {
    let _ = low_level::emulate_default_handler(signal);
    process::exit(128 + signal)
}
