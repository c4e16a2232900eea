//! What the clients of a module need, as stored data.
//!
//! A summary is one line, `fpp-units summary VERSION CHECKSUM`, and then JSON. Every later release
//! must read it: a field may be added with a default, and any other change needs a new version
//! and a migration.

mod nesting;
mod tree;

use std::collections::BTreeMap;
use std::sync::OnceLock;

use fpp_units_algebra::Exponent;
use fpp_units_parser::Name;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh64::Xxh64;

use self::tree::StoredScope;
use crate::facts::Fingerprint;
use crate::solve::Signature;
use crate::symbols::{Header, Origin, Table, TableId, Units};
use crate::units::Unit;

const MAGIC: &str = "fpp-units summary ";
const VERSION: u32 = 1;

pub(crate) fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// What the clients of a module need, without its source.
#[derive(Debug, Deserialize)]
pub struct Summary {
    #[serde(default)]
    locations: BTreeMap<Name, String>,
    module: Header,
    scope: StoredScope,
    /// `scope` is most of the text, and both the fingerprint and the file need it.
    #[serde(skip)]
    scope_json: OnceLock<Vec<u8>>,
}

/// The fields that come before `scope`.
#[derive(Serialize)]
struct Head<'a> {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    locations: &'a BTreeMap<Name, String>,
    module: &'a Header,
}

/// What inference found in a module's file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Inferred {
    /// The units of variables and components of any module, by their paths.
    pub settled: Vec<(String, StoredTerm)>,
    pub procedures: Vec<(Name, Signature<StoredTerm>)>,
}

/// A unit whose unknowns have names.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredTerm {
    #[serde(default, skip_serializing_if = "is_default")]
    pub known: Unit,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unknown: Vec<(String, Exponent)>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SummaryError {
    #[error("it is damaged: {0}")]
    Damaged(String),
    #[error("it has format version {0}, from a later release of fpp-units")]
    Newer(u32),
}

fn damaged(why: impl ToString) -> SummaryError {
    SummaryError::Damaged(why.to_string())
}

fn to_json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("every map in a summary has text for keys")
}

fn hash_of(pieces: &[&[u8]]) -> u64 {
    let mut hasher = Xxh64::new(0);
    pieces.iter().for_each(|piece| hasher.update(piece));
    hasher.digest()
}

impl Summary {
    pub(crate) fn of(table: &Table, module: Header) -> Summary {
        let mut summary = Summary {
            locations: BTreeMap::new(),
            module,
            scope: StoredScope::of(table),
            scope_json: OnceLock::new(),
        };
        let Header { name, host, units, .. } = summary.module;
        if units != Units::None && host.is_none() {
            let hash = summary.with_json(hash_of) >> 16;
            let constant = format!("{}{hash:012x}", Fingerprint::prefix_for(name));
            summary.module.fingerprint =
                Some(Fingerprint { constant, required: units == Units::Declared });
        }
        summary
    }

    pub(crate) fn into_table(self, id: TableId) -> Table {
        let mut table = Table::new(id, Origin::Summary, self.module);
        self.scope.add_to(&mut table, None, None);
        table
    }

    pub fn decode(bytes: &[u8]) -> Result<Summary, SummaryError> {
        let line_end = bytes.iter().position(|&byte| byte == b'\n').unwrap_or(bytes.len());
        let line =
            std::str::from_utf8(&bytes[..line_end]).ok().and_then(|line| line.strip_prefix(MAGIC));
        let mut fields =
            line.ok_or_else(|| damaged("it does not start as a summary does"))?.split_whitespace();
        match fields.next().and_then(|version| version.parse().ok()) {
            Some(VERSION) => {}
            Some(later) if later > VERSION => return Err(SummaryError::Newer(later)),
            _ => return Err(damaged("it has no format version")),
        }
        let json = bytes[line_end..].trim_ascii();
        if fields.next().and_then(|sum| u64::from_str_radix(sum, 16).ok()) != Some(hash_of(&[json]))
        {
            return Err(damaged("its checksum does not match"));
        }
        nesting::read(json).map_err(damaged)
    }

    /// The same source and settings always give the same bytes.
    pub fn encode(&self) -> Vec<u8> {
        self.with_json(|json| {
            let first_line = format!("{MAGIC}{VERSION} {:016x}\n", hash_of(json));
            [&[first_line.as_bytes()], json, &[b"\n"]].concat().concat()
        })
    }

    /// Lends the JSON in pieces, so that its long part is written once and never copied.
    fn with_json<T>(&self, take: impl FnOnce(&[&[u8]]) -> T) -> T {
        let head = to_json(&Head { locations: &self.locations, module: &self.module });
        let (open_head, brace) = head.split_at(head.len() - 1);
        let scope = self.scope_json.get_or_init(|| to_json(&self.scope));
        take(&[open_head, br#","scope":"#, scope, brace])
    }

    /// The folder in which the summary of a module that it uses lay, relative to its own.
    pub fn location(&self, used: Name) -> Option<&str> {
        self.locations.get(&used).map(String::as_str)
    }

    /// Stores what [`Summary::location`] is to say of each module that it uses.
    pub fn locate_uses(&mut self, mut location: impl FnMut(Name) -> Option<String>) {
        let located = self.module.uses.iter().filter_map(|&used| Some((used, location(used)?)));
        self.locations = located.collect();
    }

    pub fn module(&self) -> Name {
        self.module.name
    }

    /// `None` for a submodule, and for a module that has nothing to do with units.
    pub fn fingerprint(&self) -> Option<&Fingerprint> {
        self.module.fingerprint.as_ref()
    }

    /// The modules that it uses directly.
    pub fn uses(&self) -> &[Name] {
        &self.module.uses
    }
}
