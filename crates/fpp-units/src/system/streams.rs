//! The standard streams. `print!` is never used, since it panics on a closed pipe.

use std::io::{self, Write};
use std::path::Path;

use crate::{Error, Result};

pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush());
    written.map_err(Error::writing(Path::new("the standard output")))
}

/// One write, so that the messages of a parallel build do not mingle.
pub(crate) fn print_error(text: &str) {
    // There is nowhere left to report a failure, and the exit status still tells.
    let _ = io::stderr().write_all(text.as_bytes());
}
