//! A private folder that is removed however the run ends.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

use tempfile::{Builder, TempDir};

use super::signals::Hold;
use crate::{Error, Result};

pub(crate) struct Scratch {
    // Dropped in this order, so that an interrupt acts once the folder is gone.
    folder: TempDir,
    _hold: Hold,
}

impl Scratch {
    /// The same call gets the same folder if that is free, since some compilers write the path of
    /// their input into the object file.
    pub(crate) fn new() -> Result<Scratch> {
        let hold = Hold::new();
        let mut call = DefaultHasher::new();
        (env::current_dir().ok(), env::args_os().skip(1).collect::<Vec<_>>()).hash(&mut call);
        let name = format!("fpp-units-{:016x}", call.finish());
        let mut builder = Builder::new();
        builder.prefix(&name).permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.rand_bytes(0).tempdir().or_else(|_| builder.rand_bytes(6).tempdir());
        Ok(Scratch { folder: folder.map_err(Error::writing(&env::temp_dir()))?, _hold: hold })
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Writes a file, and the folders on the way to it.
    pub(crate) fn write(&self, name: impl AsRef<Path>, bytes: &[u8]) -> Result<PathBuf> {
        let path = self.path().join(name);
        let folder = path.parent().unwrap_or(self.path());
        let written = fs::create_dir_all(folder).and_then(|()| fs::write(&path, bytes));
        written.map_err(Error::writing(&path))?;
        Ok(path)
    }
}
