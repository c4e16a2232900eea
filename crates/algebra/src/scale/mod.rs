//! The numbers behind conversions.

mod decimal;
mod functions;
mod measure;
mod real;
mod special;

pub use functions::Function;
pub use measure::{Conversion, Measure};
pub use real::Real;
