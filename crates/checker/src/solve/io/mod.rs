//! Unit names in input and output statements.

pub(super) mod formats;
pub(super) mod input_names;
pub(super) mod transfers;
