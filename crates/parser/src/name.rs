//! Interned names.
//!
//! Each thread remembers the names that it has met, so the shared table is locked once for each
//! distinct name and thread. Reading a name's text takes no lock.

use std::borrow::Cow;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroU32;
use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

type Table = FxHashMap<&'static [u8], Name>;
type Shelf = Box<[OnceLock<&'static str>]>;

static SHARED: Mutex<Table> = Mutex::new(Table::with_hasher(FxBuildHasher));
/// Shelf `n` holds the texts of the names from `2^n` up to `2^(n+1)`, so that none ever moves.
static SHELVES: [OnceLock<Shelf>; 32] = [const { OnceLock::new() }; 32];

thread_local! {
    static MET: RefCell<Met> = const {
        RefCell::new(Met {
            short: FxHashMap::with_hasher(FxBuildHasher),
            long: Table::with_hasher(FxBuildHasher),
        })
    };
}

/// The names that one thread has met.
struct Met {
    /// Most names fit in their key, which spares following a pointer to compare them.
    short: FxHashMap<ShortKey, Name>,
    long: Table,
}

/// The first and the last bytes of a text, which may overlap, and its length.
type ShortKey = (u64, u64, u8);

fn short_key(text: &[u8]) -> Option<ShortKey> {
    let word = |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes));
    let (first, last) = match text.len() {
        0..4 => (text.iter().fold(0, |key, &byte| key << 8 | u64::from(byte)), 0),
        4..8 => (word(text.first_chunk()?), word(text.last_chunk()?)),
        8..=16 => {
            (u64::from_le_bytes(*text.first_chunk()?), u64::from_le_bytes(*text.last_chunk()?))
        }
        _ => return None,
    };
    Some((first, last, text.len() as u8))
}

/// A name in lower case. Equality and hashing are integer operations, across all files; the order
/// is that of the text.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(NonZeroU32);

impl Name {
    /// Interns `text`, folded to ASCII lower case.
    pub fn new(text: &str) -> Name {
        if text.bytes().any(|byte| byte.is_ascii_uppercase()) {
            Name::from_lower_case(text.to_ascii_lowercase().as_bytes())
        } else {
            Name::from_lower_case(text.as_bytes())
        }
    }

    pub(crate) fn from_lower_case(text: &[u8]) -> Name {
        MET.with_borrow_mut(|met| match short_key(text) {
            Some(key) => *met.short.entry(key).or_insert_with(|| Name::share(text)),
            None => met.long.get(text).copied().unwrap_or_else(|| {
                let name = Name::share(text);
                met.long.insert(name.as_str().as_bytes(), name);
                name
            }),
        })
    }

    #[cold]
    fn share(text: &[u8]) -> Name {
        let text = String::from_utf8_lossy(text);
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&name) = shared.get(text.as_bytes()) {
            return name;
        }
        let name = Name(NonZeroU32::MIN.saturating_add(shared.len() as u32));
        let text = name.slot().get_or_init(|| Box::leak(text.into()));
        shared.insert(text.as_bytes(), name);
        name
    }

    #[inline]
    fn slot(self) -> &'static OnceLock<&'static str> {
        let number = self.0.ilog2() as usize;
        let size = 1 << number;
        let shelf = SHELVES[number].get_or_init(|| vec![OnceLock::new(); size].into());
        &shelf[self.0.get() as usize - size]
    }

    #[inline]
    pub fn as_str(self) -> &'static str {
        self.slot().get().copied().unwrap_or_default()
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Name, D::Error> {
        #[derive(Deserialize)]
        #[serde(transparent)]
        struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

        Text::deserialize(deserializer).map(|text| Name::new(&text.0))
    }
}
