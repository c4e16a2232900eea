//! Sharing work out among the threads of the current rayon pool.

use std::cmp::Reverse;

use rayon::prelude::*;

/// Gives the results in the order of `items`. The largest start first, so that no thread is left
/// with one at the end.
pub fn map_largest_first<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    size: impl Fn(&I) -> usize,
    work: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    let mut queue: Vec<(usize, I)> = items.into_iter().enumerate().collect();
    if queue.len() < 2 {
        return queue.into_iter().map(|(_, item)| work(item)).collect();
    }
    queue.sort_by_cached_key(|(_, item)| Reverse(size(item)));
    let results = queue.into_iter().par_bridge().map(|(index, item)| (index, work(item)));
    let mut results: Vec<(usize, T)> = results.collect();
    results.sort_by_cached_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
