//! Keeps count of what the tables hold, and shares out the rest of `--memory`.
//!
//! Only the shared groups decide whether a job fits. Their size never falls, and ends the same
//! however the rows were divided, so the verdict does not depend on the threads. All else shrinks
//! as they grow: the workers' own tables and the backlogs are flushed sooner, and exact sets spill.
//! Pages of the input take their share first, and readers wait for each other if they are large.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex};

use super::limit::MemoryLimit;
use super::partitions::PARTITIONS;
use crate::base::sys::lock;

/// A write buffer holds a few records however small the budget is.
const MIN_WRITE_BUFFER_BYTES: usize = 256;
/// A few hundred records, which is enough to make the cost of a lock negligible.
const MAX_WRITE_BUFFER_BYTES: usize = 15 << 10;
/// A worker may always keep this much in groups of its own, like its other buffers.
const MIN_LOCAL_GROUP_BYTES: usize = 256 << 10;
/// This keeps the backlogs of all partitions together to 48 MiB.
const MAX_BACKLOG_BYTES: usize = 192 << 10;
/// A list of exact values may hold about one spilled buffer however small the budget is.
const MIN_DEDUP_BYTES: usize = 64 << 10;
/// This keeps the number of records in a list well within the 32 bits of an id.
const MAX_DEDUP_BYTES: usize = 1 << 30;

/// The memory of one run: its limit, and how much of that is in use.
#[derive(Debug)]
pub(crate) struct Budget {
    limit: MemoryLimit,
    threads: usize,
    group_bytes: AtomicUsize,
    exact_bytes: AtomicUsize,
    peak_exact_bytes: AtomicUsize,
    /// It changes only under `page_lock`.
    page_bytes: AtomicUsize,
    page_lock: Mutex<()>,
    pages_freed: Condvar,
}

/// Memory for one reader's pages, until it is dropped.
pub(crate) struct PageReservation<'b> {
    budget: &'b Budget,
    bytes: usize,
}

impl Drop for PageReservation<'_> {
    fn drop(&mut self) {
        let _lock = lock(&self.budget.page_lock);
        self.budget.page_bytes.fetch_sub(self.bytes, Relaxed);
        self.budget.pages_freed.notify_all();
    }
}

/// Records that one part of `total` went from `before` to `after`. Returns the new total.
fn update_total(total: &AtomicUsize, before: usize, after: usize) -> usize {
    // A write would take the cache line away from the other threads.
    if before == after {
        return total.load(Relaxed);
    }
    // With wrapping, the one addition serves for shrinking too.
    let change = after.wrapping_sub(before);
    total.fetch_add(change, Relaxed).wrapping_add(change)
}

impl Budget {
    pub(crate) fn new(limit: MemoryLimit, threads: usize) -> Self {
        Self {
            limit,
            threads,
            group_bytes: AtomicUsize::new(0),
            exact_bytes: AtomicUsize::new(0),
            peak_exact_bytes: AtomicUsize::new(0),
            page_bytes: AtomicUsize::new(0),
            page_lock: Mutex::new(()),
            pages_freed: Condvar::new(),
        }
    }

    pub(crate) fn limit(&self) -> MemoryLimit {
        self.limit
    }

    /// Waits until all readers' pages take at most half of what the groups leave. One reader may
    /// always go on, since a page cannot be read in parts.
    #[cfg_attr(not(feature = "parquet"), allow(dead_code))]
    pub(crate) fn reserve_pages(&self, bytes: usize) -> PageReservation<'_> {
        let must_wait = |(): &mut ()| {
            let reserved = self.page_bytes.load(Relaxed);
            reserved > 0 && reserved + bytes > self.left_by_groups() / 2
        };
        let _lock = self
            .pages_freed
            .wait_while(lock(&self.page_lock), must_wait);
        self.page_bytes.fetch_add(bytes, Relaxed);
        PageReservation {
            budget: self,
            bytes,
        }
    }

    /// What the shared groups leave.
    fn left_by_groups(&self) -> usize {
        let groups = self.group_bytes.load(Relaxed);
        self.limit.working_bytes().saturating_sub(groups)
    }

    /// What the shared groups, the exact sets and the pages leave.
    pub(crate) fn unused(&self) -> usize {
        let used = self.exact_bytes.load(Relaxed) + self.page_bytes.load(Relaxed);
        self.left_by_groups().saturating_sub(used)
    }

    /// The size of one write buffer. All those for one table take at most a sixteenth of the
    /// budget, unless that is tiny.
    pub(crate) fn write_buffer_bytes(&self) -> usize {
        let share = self.limit.working_bytes() / 16 / self.threads / PARTITIONS;
        share.clamp(MIN_WRITE_BUFFER_BYTES, MAX_WRITE_BUFFER_BYTES)
    }

    /// How much a worker's own groups may take before they are flushed to the shared table.
    pub(crate) fn local_group_bytes(&self) -> usize {
        (self.unused() / 4 / self.threads).max(MIN_LOCAL_GROUP_BYTES)
    }

    /// How many bytes of records a partition of groups may queue before it adds them to its table.
    pub(crate) fn group_backlog_bytes(&self) -> usize {
        (self.unused() / 8 / PARTITIONS).min(MAX_BACKLOG_BYTES)
    }

    /// How many bytes of exact values a worker may deduplicate at once. Doing so takes up to five
    /// times as much.
    pub(crate) fn dedup_bytes(&self) -> usize {
        (self.left_by_groups() / 8 / self.threads).clamp(MIN_DEDUP_BYTES, MAX_DEDUP_BYTES)
    }

    /// Records that the shared groups grew. Returns whether they still fit.
    pub(crate) fn grow_groups(&self, bytes: usize) -> bool {
        update_total(&self.group_bytes, 0, bytes) <= self.limit.bytes()
    }

    /// Takes the lists of `--where` out of what the groups may have. Returns whether they fit.
    pub(crate) fn reserve_lists(&self, bytes: usize) -> bool {
        self.grow_groups(bytes)
    }

    /// Records that a partition of exact values changed size. Returns whether it may stay in
    /// memory.
    pub(crate) fn resize_exact(&self, before: usize, after: usize) -> bool {
        let total = update_total(&self.exact_bytes, before, after);
        if total > self.peak_exact_bytes.load(Relaxed) {
            self.peak_exact_bytes.fetch_max(total, Relaxed);
        }
        let allowance = self.exact_allowance();
        // Spilling a partition that is within its even share would free too little for a write.
        total <= allowance || after < allowance / PARTITIONS
    }

    /// How much all exact sets may hold: what groups and pages leave of three quarters of the budget,
    /// and at least an eighth. The last quarter is for the write buffers and for what the
    /// allocator cannot reuse.
    fn exact_allowance(&self) -> usize {
        let limit = self.limit.working_bytes();
        let used = self.group_bytes.load(Relaxed) + self.page_bytes.load(Relaxed);
        (limit / 4 * 3).saturating_sub(used).max(limit / 8)
    }

    /// The most bytes that the exact sets have held at once.
    pub(crate) fn peak_exact_bytes(&self) -> usize {
        self.peak_exact_bytes.load(Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: usize = 1 << 20;

    /// A budget of 100 MiB.
    fn budget(threads: usize) -> Budget {
        Budget::new(MemoryLimit::of(100 * MIB), threads)
    }

    #[test]
    fn groups_fit_up_to_the_limit_whatever_else_is_held() {
        for threads in [1, 64] {
            let budget = budget(threads);
            budget.resize_exact(0, 70 * MIB);
            assert!(budget.grow_groups(100 * MIB));
            assert!(!budget.grow_groups(1));
        }
    }

    #[test]
    fn buffers_keep_to_what_the_groups_leave() {
        let budget = budget(4);
        budget.grow_groups(90 * MIB);
        let local_groups = 4 * budget.local_group_bytes();
        let backlogs = PARTITIONS * budget.group_backlog_bytes();
        assert!(local_groups + backlogs <= 10 * MIB);
    }

    #[test]
    fn write_buffers_take_at_most_a_sixteenth() {
        for threads in [1, 8, 64] {
            let all_buffers = threads * PARTITIONS * budget(threads).write_buffer_bytes();
            assert!(all_buffers <= 100 * MIB / 16, "{threads} threads");
        }
    }

    #[test]
    fn workers_can_go_on_when_the_groups_take_everything() {
        let budget = budget(4);
        budget.grow_groups(100 * MIB);
        assert_eq!(budget.local_group_bytes(), MIN_LOCAL_GROUP_BYTES);
        assert_eq!(budget.dedup_bytes(), MIN_DEDUP_BYTES);
        assert!(budget.resize_exact(0, 10 * MIB));
    }

    #[test]
    fn exact_sets_give_way_to_groups() {
        let budget = budget(1);
        assert!(budget.resize_exact(0, 50 * MIB));
        budget.grow_groups(40 * MIB);
        assert!(!budget.resize_exact(50 * MIB, 50 * MIB));
        assert!(budget.resize_exact(50 * MIB, 30 * MIB));
    }

    #[test]
    fn exact_sets_give_way_to_pages() {
        let budget = budget(1);
        let pages = budget.reserve_pages(40 * MIB);
        assert!(!budget.resize_exact(0, 50 * MIB));
        drop(pages);
        assert!(budget.resize_exact(50 * MIB, 50 * MIB));
    }

    #[test]
    fn readers_of_pages_that_are_too_large_take_turns() {
        let budget = budget(4);
        let read = || {
            for _ in 0..100 {
                let _pages = budget.reserve_pages(200 * MIB);
                std::thread::yield_now();
                assert_eq!(budget.page_bytes.load(Relaxed), 200 * MIB);
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(read);
            }
        });
    }

    #[test]
    fn the_peak_of_the_exact_sets_outlasts_their_shrinking() {
        let budget = budget(1);
        budget.resize_exact(0, 50 * MIB);
        budget.resize_exact(50 * MIB, 30 * MIB);
        assert_eq!(budget.peak_exact_bytes(), 50 * MIB);
    }

    #[test]
    fn a_small_partition_is_not_spilled_for_the_sake_of_large_ones() {
        let budget = budget(1);
        assert!(!budget.resize_exact(0, 90 * MIB));
        assert!(budget.resize_exact(0, 1000));
    }
}
