//! The Fortran front end: source forms, cpp, INCLUDE, statements, formats and annotations.
//!
//! Invariants: the parser never knows what a name means, and touches no disk. Any bytes give a
//! tree. Every [`TextSpan`] is a range of the *expanded text*, which maps back to the files read.
//!
//! A file passes through four stages: `expansion` applies cpp and INCLUDE, `scan` joins lines into
//! statements, `grammar` parses one statement at a time, and `nesting` builds the blocks. `reader`
//! drives the last three.

mod expansion;
mod grammar;
mod limits;
mod name;
mod nesting;
mod options;
mod parsed;
mod reader;
mod scan;
mod span;
pub mod tree;

pub use expansion::{Expansion, Inclusion};
pub use grammar::parse_format;
pub use name::Name;
pub use options::{Form, IncludeKind, Includes, Macro, NoIncludes, Options};
pub use parsed::{Parsed, parse};
pub use span::TextSpan;
