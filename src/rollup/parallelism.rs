//! Shares work out among the threads.

/// Fewer items are sorted on one thread.
pub(super) const MIN_PARALLEL_ITEMS: usize = 1 << 15;

/// An unstable sort on all threads.
pub(crate) fn sort_by_key<T: Send, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K + Copy + Sync) {
    if items.len() < MIN_PARALLEL_ITEMS {
        items.sort_unstable_by_key(key);
    } else if !items.is_sorted_by_key(key) {
        sort_on_threads(items, key, rayon::current_num_threads());
    }
}

/// The standard library's sort is twice as fast as rayon's, so each thread gets a part for it.
fn sort_on_threads<T: Send, K: Ord>(
    items: &mut [T],
    key: impl Fn(&T) -> K + Copy + Sync,
    threads: usize,
) {
    if threads == 1 || items.len() < MIN_PARALLEL_ITEMS {
        return items.sort_unstable_by_key(key);
    }
    let low_threads = threads / 2;
    let middle = items.len() / threads * low_threads;
    let (low, _, high) = items.select_nth_unstable_by_key(middle, key);
    rayon::join(
        || sort_on_threads(low, key, low_threads),
        || sort_on_threads(high, key, threads - low_threads),
    );
}

/// The fewest of `tasks` to give one thread, so that those that run at once fit in memory. Each
/// takes `task_bytes`. The first has been paid for, and `spare_bytes` are free for the others.
pub(super) fn min_tasks_per_thread(tasks: usize, task_bytes: usize, spare_bytes: usize) -> usize {
    let at_once = (spare_bytes / task_bytes.max(1)).saturating_add(1);
    if at_once >= rayon::current_num_threads() {
        1
    } else {
        tasks.div_ceil(at_once)
    }
}
