//! Reading and writing whole files.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use super::signals::Hold;
use crate::{Error, Result};

/// Spans are 32 bits wide, and an endless device must not use up the memory.
const LARGEST_FILE: u64 = 512 << 20;

/// Tells a file from every other, under whatever name it is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity(u64, u64);

impl Identity {
    pub(crate) fn of(metadata: &Metadata) -> Identity {
        Identity(metadata.dev(), metadata.ino())
    }

    pub(crate) fn at(path: &Path) -> Option<Identity> {
        fs::metadata(path).ok().as_ref().map(Identity::of)
    }
}

/// The folder that holds `path`, which is `.` for a bare name.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))
}

pub(crate) fn read(path: &Path) -> io::Result<(Vec<u8>, Metadata)> {
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() || metadata.len() > LARGEST_FILE {
        return Ok((read_all(file, metadata.len())?, metadata));
    }
    // Room for one byte more shows, in a single call, that the file ends where it claims to.
    let mut bytes = vec![0; metadata.len() as usize + 1];
    let length = file.read(&mut bytes).unwrap_or(0);
    bytes.truncate(length);
    if length == 0 || length as u64 != metadata.len() {
        bytes = read_all(bytes.as_slice().chain(file), metadata.len())?;
    }
    Ok((bytes, metadata))
}

pub(crate) fn read_all(reader: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is larger than {} MiB", LARGEST_FILE >> 20));
    if expected > LARGEST_FILE {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    reader.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > LARGEST_FILE { Err(too_large()) } else { Ok(bytes) }
}

/// Replaces a file whole or not at all, through any symbolic link and keeping its permissions.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = match fs::metadata(path) {
        Ok(old) if is_stream(path, &old) => {
            File::options().append(true).open(path).and_then(|mut stream| stream.write_all(bytes))
        }
        Ok(old) => fs::canonicalize(path)
            .and_then(|target| replace(&target, bytes, Some(old.permissions()))),
        Err(_) => replace(path, bytes, None),
    };
    written.map_err(Error::writing(path))
}

/// Leaves the file and its time alone if it holds these bytes already.
pub(crate) fn write_if_changed(path: &Path, bytes: &[u8]) -> Result<()> {
    let is_same =
        File::open(path).is_ok_and(|old| holds(BufReader::with_capacity(1 << 16, old), bytes));
    if is_same { Ok(()) } else { write(path, bytes) }
}

fn holds(mut file: impl BufRead, mut bytes: &[u8]) -> bool {
    while let Ok(piece) = file.fill_buf() {
        let length = piece.len();
        match bytes.strip_prefix(piece) {
            Some(rest) if length > 0 => bytes = rest,
            _ => return length == 0 && bytes.is_empty(),
        }
        file.consume(length);
    }
    false
}

pub(crate) fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(Error::writing(path))
}

/// Removes the output of an earlier run, if there is one.
pub(crate) fn remove_stale(path: &Path) -> Result<()> {
    match fs::metadata(path) {
        Ok(old) if !is_stream(path, &old) => fs::remove_file(path).map_err(Error::writing(path)),
        _ => Ok(()),
    }
}

/// A device, a pipe or a name for an open descriptor, which must stay in its place.
fn is_stream(path: &Path, metadata: &Metadata) -> bool {
    let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];
    !metadata.is_file() || descriptors.iter().any(|name| path.starts_with(name))
}

/// A file that can be renamed to `path`, and that goes when it is dropped.
pub(crate) fn temporary_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    tempfile::Builder::new()
        .prefix(".fpp-units-")
        .make_in(folder_of(path), |name| File::options().write(true).create_new(true).open(name))
}

fn replace(path: &Path, bytes: &[u8], permissions: Option<Permissions>) -> io::Result<()> {
    let _hold = Hold::new();
    let mut file = temporary_beside(path)?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(Permissions::from_mode(permissions.mode() & 0o777))?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}
