//! Modules that are not among the inputs.

use std::collections::BTreeMap;

use fpp_units_parser::{Name, Parsed};

/// Finds modules for the checker, which asks at most once for each, and only when it must.
pub trait Library: Sync {
    /// A submodule is named `ancestor@submodule`.
    fn find(&self, module: Name) -> Found;
}

#[derive(Debug)]
pub enum Found {
    Summary(Box<Summary>),
    /// Only a compiler's module file, built without units.
    Compiled,
    Nothing,
    /// Why the module cannot be trusted, and what to do: its summary is lost, stale or unreadable.
    Broken {
        problem: String,
        help: String,
    },
}

/// What the clients of a module need, without its source.
#[derive(Debug)]
pub struct Summary {
    /// For each module that this one uses, a folder where its summary lay, relative to this one's.
    /// The checker only stores it.
    pub locations: BTreeMap<String, String>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SummaryError {
    #[error("it is damaged: {0}")]
    Damaged(String),
    #[error("it has format version {0}, from a later release of fpp-units")]
    Newer(u32),
}

impl Summary {
    pub fn decode(_bytes: &[u8]) -> Result<Summary, SummaryError> {
        todo!()
    }
    /// The same source and settings always give the same bytes.
    pub fn encode(&self) -> Vec<u8> {
        todo!()
    }
    pub fn module(&self) -> Name {
        todo!()
    }
    /// `None` for a module that has nothing to do with units.
    pub fn fingerprint(&self) -> Option<&crate::facts::Fingerprint> {
        todo!()
    }
    /// The modules that it uses directly.
    pub fn uses(&self) -> &[Name] {
        todo!()
    }
}

/// What a file defines and needs. A submodule is named `ancestor@submodule`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dependencies {
    pub provides: Vec<Name>,
    /// Without those that it provides, and those that it asks for as intrinsic.
    pub uses: Vec<Name>,
}

impl Dependencies {
    pub fn of(_file: &Parsed) -> Dependencies {
        todo!()
    }
}
