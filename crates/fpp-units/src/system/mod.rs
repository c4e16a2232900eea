//! Files, streams, signals and child processes, used so that a failure loses nothing.

pub(crate) mod child;
pub(crate) mod files;
pub(crate) mod make;
pub(crate) mod scratch;
pub(crate) mod signals;
pub(crate) mod streams;
