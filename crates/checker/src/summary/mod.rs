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
use serde_json::value::{RawValue, to_raw_value};
use xxhash_rust::xxh64::xxh64;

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
    /// For each module that this one uses, a folder where its summary lay, relative to this one's.
    /// The checker only stores it.
    #[serde(default)]
    pub locations: BTreeMap<String, String>,
    module: Header,
    scope: StoredScope,
    /// `scope` is most of the text, and both the fingerprint and the file need it.
    #[serde(skip)]
    scope_json: OnceLock<Box<RawValue>>,
}

#[derive(Serialize)]
struct Written<'a> {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    locations: &'a BTreeMap<String, String>,
    module: &'a Header,
    scope: &'a RawValue,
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
            let content = summary.json();
            let constant =
                format!("{}{:012x}", Fingerprint::prefix_for(name), xxh64(&content, 0) >> 16);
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
        if fields.next().and_then(|sum| u64::from_str_radix(sum, 16).ok()) != Some(xxh64(json, 0)) {
            return Err(damaged("its checksum does not match"));
        }
        nesting::read(json).map_err(damaged)
    }

    /// The same source and settings always give the same bytes.
    pub fn encode(&self) -> Vec<u8> {
        let json = self.json();
        [format!("{MAGIC}{VERSION} {:016x}\n", xxh64(&json, 0)).as_bytes(), &json, b"\n"].concat()
    }

    fn json(&self) -> Vec<u8> {
        const INFALLIBLE: &str = "every map in a summary has text for keys";
        let scope = self.scope_json.get_or_init(|| to_raw_value(&self.scope).expect(INFALLIBLE));
        let written = Written { locations: &self.locations, module: &self.module, scope };
        serde_json::to_vec(&written).expect(INFALLIBLE)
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
