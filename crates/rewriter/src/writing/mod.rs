//! The edits that put units into a source, and take them out.

pub(crate) mod annotations;
pub(crate) mod attributes;
pub(crate) mod placement;
pub(crate) mod specification;
