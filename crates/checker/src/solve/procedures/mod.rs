//! References to procedures, and the units of their dummies and results.

pub(super) mod calls;
pub(super) mod conformance;
pub(super) mod generics;
pub(super) mod passed_intrinsics;
pub(super) mod signatures;
mod unseen;
