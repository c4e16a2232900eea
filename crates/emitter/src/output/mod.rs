//! Puts changed lines and unchanged text together.

mod cpp;
mod expanded;
mod markers;
mod sources;

pub(crate) use expanded::write_expanded;
pub use sources::Rewritten;
pub(crate) use sources::{as_written, written_line};

use crate::layout::{Layout, Writer, write_free_text};
use crate::patch::Patch;

/// The generated modules, and the USE statements of a main program that has no heading.
fn prelude(patch: &Patch, layout: Layout) -> Vec<u8> {
    let mut text = Vec::new();
    write_free_text(&mut text, layout, &patch.prelude);
    for statement in &patch.leading_uses {
        Writer::new(&mut text, layout).statement(statement.as_bytes());
    }
    text
}
