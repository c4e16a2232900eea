//! How many threads a run gets.

use std::num::NonZeroUsize;
use std::thread;

use fpp_units_checker::STACK_SIZE;
use rustix::process::{Resource, getrlimit};

use crate::{Error, Result};

/// `jobs` is what the user asked for.
pub(super) fn thread_count(jobs: Option<NonZeroUsize>) -> usize {
    let wanted = jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    // Login nodes have many cores and a limit on address space, which the stacks must not fill.
    let address_space = getrlimit(Resource::As).current.unwrap_or(u64::MAX);
    let room = usize::try_from(address_space / 4).unwrap_or(usize::MAX) / STACK_SIZE;
    wanted.min(room).max(1)
}

/// Makes this thread the first of rayon's pool, so that one file starts no other.
pub(super) fn start(jobs: Option<NonZeroUsize>, files: usize) -> Result<()> {
    let threads = if files > 1 { thread_count(jobs).min(files) } else { 1 };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE);
    pool.use_current_thread().build_global().map_err(|cause| Error::Threads(cause.to_string()))
}
