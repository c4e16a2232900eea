//! Units as sparse vectors of exact exponents, conversions between them, and the linear solver.
//!
//! Invariants: this crate knows no Fortran. Exponents are exact and never overflow. The solver
//! never expresses an unknown through one of a deeper level.

mod exponent;
mod product;
mod scale;
mod solver;

pub use exponent::Exponent;
pub use product::Product;
pub use scale::*;
pub use solver::{Level, Preference, Solver, Term, Unknown};
