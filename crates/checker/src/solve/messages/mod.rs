//! The wording of messages about units that disagree.

pub(super) mod advice;
pub(super) mod captions;
pub(super) mod mismatch;
