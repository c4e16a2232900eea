//! Replaces people's sources. Every new text is on the disk before any old one goes.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::PathBuf;

use fpp_units_rewriter::Change;
use tempfile::TempPath;

use crate::system::files::{self, Identity};
use crate::system::signals::Hold;
use crate::{Error, Result};

/// A new text that waits beside its file.
struct Staged {
    text: TempPath,
    /// At the end of any symbolic links.
    target: PathBuf,
    /// The file has other names, which a rename would leave with the old text.
    is_hard_linked: bool,
}

pub(super) fn replace(changes: &[Change]) -> Result<()> {
    let _hold = Hold::new();
    let mut texts: HashMap<Identity, &[u8]> = HashMap::new();
    let mut staged = Vec::new();
    for change in changes {
        match Identity::at(&change.path).and_then(|file| texts.insert(file, change.new.bytes())) {
            None => staged.push(stage(change).map_err(Error::writing(&change.path))?),
            Some(earlier) if earlier == change.new.bytes() => {}
            Some(_) => {
                let cause =
                    io::Error::other("it is read under two names, and would change in two ways");
                return Err(Error::writing(&change.path)(cause));
            }
        }
    }
    staged.into_iter().try_for_each(|file| {
        let target = file.target.clone();
        commit(file).map_err(Error::writing(&target))
    })
}

fn stage(change: &Change) -> io::Result<Staged> {
    let (target, metadata) = match &change.old {
        None => (change.path.clone(), None),
        Some(old) => {
            if !change.path.is_file() {
                return Err(io::Error::other("it is not a regular file"));
            }
            let (bytes, metadata) = files::read(&change.path)?;
            if bytes != old.bytes() {
                return Err(io::Error::other("it has changed since it was read"));
            }
            (fs::canonicalize(&change.path)?, Some(metadata))
        }
    };
    let mut text = files::temporary_beside(&target)?;
    let is_hard_linked = metadata.as_ref().is_some_and(|it| it.nlink() > 1);
    if let Some(metadata) = metadata {
        // Only the superuser may give a file away, but its group can often be kept.
        let keep = |owner| fchown(text.as_file(), owner, Some(metadata.gid()));
        let _ = keep(Some(metadata.uid())).or_else(|_| keep(None));
        text.as_file().set_permissions(metadata.permissions())?;
    }
    if is_hard_linked {
        // Find out now whether it can be written.
        File::options().write(true).open(&target)?;
    }
    text.write_all(change.new.bytes())?;
    text.as_file().sync_all()?;
    Ok(Staged { text: text.into_temp_path(), target, is_hard_linked })
}

fn commit(Staged { text, target, is_hard_linked }: Staged) -> io::Result<()> {
    if !is_hard_linked {
        return Ok(text.persist(target)?);
    }
    let copied = File::options().write(true).open(target).and_then(|mut file| {
        let length = io::copy(&mut File::open(&text)?, &mut file)?;
        file.set_len(length)
    });
    match copied {
        Ok(()) => Ok(()),
        Err(cause) => {
            Err(io::Error::other(format!("{cause}; its new text is in {}", text.keep()?.display())))
        }
    }
}
