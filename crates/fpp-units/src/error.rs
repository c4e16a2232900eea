//! How a run ends.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{self, ExitStatus};

use crate::system::{signals, streams};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// A wrong call, or a failure of the system. Faults in a source are diagnostics instead.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Arguments(#[from] clap::Error),
    #[error("{origin}: {problem}")]
    Settings { origin: String, problem: String },
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("cannot run {}: {cause}", program.display())]
    Spawn { program: PathBuf, cause: io::Error },
    #[error("cannot start a thread: {0}; try fewer with --jobs")]
    Threads(String),
}

impl Error {
    pub(crate) fn reading(path: &Path) -> impl FnOnce(io::Error) -> Error {
        |cause| Error::Read { path: path.to_owned(), cause }
    }

    pub(crate) fn writing(path: &Path) -> impl FnOnce(io::Error) -> Error {
        |cause| Error::Write { path: path.to_owned(), cause }
    }

    pub(crate) fn report(self) -> Exit {
        match self {
            Error::Arguments(error) => error.exit(),
            // Whoever closed the pipe has seen enough.
            Error::Write { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe => {}
            error => streams::print_error(&format!("fpp-units: error: {error}\n")),
        }
        Exit::Failure
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Exit {
    Success,
    SourceErrors,
    Failure,
    /// As the compiler or the user's program ended.
    Child(ExitStatus),
}

impl Exit {
    pub(crate) fn leave(self) -> ! {
        process::exit(match self {
            Exit::Success => 0,
            Exit::SourceErrors => 1,
            Exit::Failure => 2,
            Exit::Child(status) => match status.signal() {
                Some(signal) => signals::die_of(signal),
                None => status.code().unwrap_or(1),
            },
        })
    }
}
