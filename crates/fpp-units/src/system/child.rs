//! Other programs.

use std::os::unix::process::CommandExt;
use std::process::{Command, ExitStatus};

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::SIGCHLD;
use signal_hook::iterator::Signals;

use super::signals::Hold;
use crate::{Error, Result};

/// Runs a program to its end. Interrupts go on to it, and it decides what they mean.
pub(crate) fn run(command: &mut Command) -> Result<ExitStatus> {
    let hold = Hold::new();
    let mut supervise = || {
        let mut signals = Signals::new(hold.interrupts().iter().chain(&[SIGCHLD]))?;
        let mut child = command.spawn()?;
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status);
            }
            if let Some(signal) = hold.take_pending().and_then(Signal::from_named_raw) {
                // The child may just have ended, which the next round will see.
                let _ = kill_process(Pid::from_child(&child), signal);
            }
            signals.wait().for_each(drop);
        }
    };
    supervise().map_err(|cause| Error::Spawn { program: command.get_program().into(), cause })
}

/// Turns this process into another program. It returns only if that cannot be started.
pub(crate) fn become_program(command: &mut Command) -> Error {
    Error::Spawn { cause: command.exec(), program: command.get_program().into() }
}
