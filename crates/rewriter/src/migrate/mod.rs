//! `migrate`: one file for each target, and the steps towards the TS and N1969.

mod coercions;
pub(crate) mod comments;
mod formats;
mod generics;
pub(crate) mod plain;
mod spellings;
pub(crate) mod standard;
