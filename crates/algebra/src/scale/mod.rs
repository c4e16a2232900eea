//! The numbers behind conversions.

mod decimal;
mod functions;
mod measure;
mod real;

pub use functions::Function;
pub use measure::{Conversion, Measure};
pub use real::Real;
