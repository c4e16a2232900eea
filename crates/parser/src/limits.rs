//! Bounds on input, far above real code. `docs/source-files.md` lists them.

const MEGABYTE: usize = 1 << 20;

/// With what includes and macros may add, offsets still fit in 32 bits.
pub(crate) const FILE_BYTES: usize = 2048 * MEGABYTE;
pub(crate) const STATEMENT_BYTES: usize = 16 * MEGABYTE;

/// Of expressions, format groups and `#if` conditions.
pub(crate) const EXPRESSION_DEPTH: u32 = 1_000;
pub(crate) const BLOCK_DEPTH: usize = 2_000;

pub(crate) const INCLUDE_DEPTH: usize = 200;
pub(crate) const INCLUSIONS: usize = 100_000;
pub(crate) const INCLUDED_BYTES: usize = 64 * MEGABYTE;

pub(crate) const MACRO_DEPTH: usize = 200;
/// The text that one use of a macro may read and produce, at all levels.
pub(crate) const MACRO_USE_BYTES: usize = 4 * MEGABYTE;
/// The same for all uses in a file.
pub(crate) const MACRO_FILE_BYTES: usize = 32 * MEGABYTE;

/// Past this many faults, the rest of a file is not read.
pub(crate) const FAULTS: usize = 100_000;

pub(crate) const LABELS: std::ops::RangeInclusive<u32> = 1..=99_999;
