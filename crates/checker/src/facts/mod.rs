//! What the checker found out, for those who write source.

mod lowering;
mod report;
mod transfer;

pub use lowering::*;
pub use report::*;
pub use transfer::*;
