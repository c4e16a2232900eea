//! Rules for GNU Make, in which a file's name stays a name.

use std::path::{Path, PathBuf};

use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Target,
    Prerequisite,
}

pub(crate) fn rule(
    text: &mut Vec<u8>,
    target: &Path,
    prerequisites: impl IntoIterator<Item = PathBuf>,
) -> Result<()> {
    name(text, target, Side::Target)?;
    text.push(b':');
    for prerequisite in prerequisites {
        text.push(b' ');
        name(text, &prerequisite, Side::Prerequisite)?;
    }
    text.push(b'\n');
    Ok(())
}

fn name(text: &mut Vec<u8>, path: &Path, side: Side) -> Result<()> {
    let path = path.strip_prefix(".").unwrap_or(path);
    let bytes = path.as_os_str().as_encoded_bytes();
    if bytes.iter().any(|byte| byte.is_ascii_control() || b"\\;".contains(byte))
        || bytes.ends_with(b")")
    {
        return Err(Error::Usage(format!("Make has no way to name the file {path:?}")));
    }
    for &byte in bytes {
        // Wildcards stay bare, since Make keeps their backslashes in the name of a missing file.
        match byte {
            b'$' => text.extend(b"$$"),
            // Unlike `\=`, this does not start an assignment on either side of the colon.
            b'=' => text.extend(b"$(strip =)"),
            b' ' | b'#' | b':' => text.extend([b'\\', byte]),
            b'%' if side == Side::Target => text.extend(b"\\%"),
            b'|' if side == Side::Prerequisite => text.extend(b"\\|"),
            _ => text.push(byte),
        }
    }
    Ok(())
}
