//! The Fortran front end: source forms, cpp, INCLUDE, statements, formats and annotations.
//!
//! Invariants: the parser never knows what a name means, and touches no disk. Any bytes give a
//! tree. Every [`TextSpan`] is a range of the *expanded text*, which maps back to the files read.

mod name;
mod options;
mod parsed;
pub mod tree;

pub use name::Name;
pub use options::{Form, IncludeKind, Includes, Macro, Options};
pub use parsed::{Expansion, Inclusion, Parsed, TextSpan, parse, parse_format};
