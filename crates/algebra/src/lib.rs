//! Units as sparse vectors of exact exponents, conversions between them, and the linear solver.
//!
//! Invariants: this crate knows no Fortran. Exponents are exact and never overflow.

mod scale;

pub use scale::*;
