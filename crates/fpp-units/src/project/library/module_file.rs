//! A compiler's module file, of which only our fingerprint is understood.

use std::cell::{OnceCell, RefCell};
use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use flate2::bufread::GzDecoder;
use fpp_units_checker::facts::Fingerprint;
use fpp_units_parser::Name;
use memchr::memmem;

use crate::system::files;

const GZIP_MAGIC: &[u8] = b"\x1F\x8B";
const FLANG_MAGIC: &[u8] = b"\xEF\xBB\xBF!mod$";
const GFORTRAN_MAGIC: &[u8] = b"GFORTRAN module";

const FIRST_PIECE: u64 = 384;

thread_local! {
    /// Setting one up takes longer than inflating a small module file.
    static INFLATER: RefCell<GzDecoder<Cursor<Vec<u8>>>> = GzDecoder::new(Cursor::default()).into();
}

pub(super) struct ModuleFile {
    pub(super) path: PathBuf,
    pub(super) modified: Option<SystemTime>,
    module: Name,
    mark: OnceCell<Mark>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Mark {
    /// The name of the fingerprint constant.
    Present(String),
    Absent,
    /// None was seen, but this kind of file might not show it.
    Unknown,
}

impl ModuleFile {
    pub(super) fn find(folder: &Path, module: Name) -> Option<ModuleFile> {
        let names = match module.as_str().split_once('@') {
            None => vec![format!("{module}.mod")],
            Some((ancestor, submodule)) => {
                vec![format!("{module}.smod"), format!("{ancestor}-{submodule}.mod")]
            }
        };
        names.into_iter().find_map(|name| {
            let path = folder.join(name);
            let modified = fs::metadata(&path).ok().filter(fs::Metadata::is_file)?.modified().ok();
            Some(ModuleFile { path, modified, module, mark: OnceCell::new() })
        })
    }

    pub(super) fn mark(&self) -> &Mark {
        self.mark.get_or_init(|| self.read_mark().unwrap_or(Mark::Unknown))
    }

    fn read_mark(&self) -> Option<Mark> {
        let (bytes, _) = files::read(&self.path).ok()?;
        if !bytes.starts_with(GZIP_MAGIC) {
            return Some(self.mark_in(&bytes));
        }
        INFLATER.with_borrow_mut(|inflater| {
            inflater.reset(Cursor::new(bytes));
            self.first_mark_in(inflater)
        })
    }

    /// Reads no further than it must, in ever larger pieces.
    fn first_mark_in(&self, reader: &mut impl Read) -> Option<Mark> {
        let mut text = Vec::new();
        loop {
            let wanted = FIRST_PIECE.max(3 * text.len() as u64);
            let piece = files::read_all(reader.take(wanted), wanted).ok()?;
            text.extend_from_slice(&piece);
            match self.mark_in(&text) {
                mark if (piece.len() as u64) < wanted => return Some(mark),
                Mark::Present(name) if name.len() >= Fingerprint::LENGTH => {
                    return Some(Mark::Present(name));
                }
                _ => {}
            }
        }
    }

    fn mark_in(&self, text: &[u8]) -> Mark {
        let prefix = Fingerprint::prefix_for(self.module);
        let understood = text.starts_with(GFORTRAN_MAGIC) || text.starts_with(FLANG_MAGIC);
        let in_upper_case = || memmem::find(text, prefix.to_ascii_uppercase().as_bytes());
        let start =
            memmem::find(text, prefix.as_bytes()).or_else(|| (!understood).then(in_upper_case)?);
        match start {
            Some(start) => {
                let name =
                    text[start..].iter().take_while(|&&b| b.is_ascii_alphanumeric() || b == b'_');
                Mark::Present(name.map(|byte| char::from(byte.to_ascii_lowercase())).collect())
            }
            None if understood && !self.module.as_str().contains('@') => Mark::Absent,
            None => Mark::Unknown,
        }
    }
}

impl Mark {
    pub(super) fn is(&self, fingerprint: Option<&Fingerprint>) -> bool {
        // In a binary file the name may seem to run on into what follows it.
        match (self, fingerprint) {
            (Mark::Present(name), Some(ours)) => name.starts_with(&ours.constant),
            _ => false,
        }
    }
}
