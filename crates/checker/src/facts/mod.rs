//! What the checker found out, for those who write source.

mod lowering;
mod transfer;

pub use lowering::*;
pub use transfer::*;
