//! `--memory`: keeps count of what the tables hold.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::PARTITIONS;

#[derive(Debug)]
pub(crate) struct Budget {
    limit: usize,
    threads: usize,
    groups: AtomicUsize,
    exact: AtomicUsize,
    peak_exact: AtomicUsize,
}

fn change(counter: &AtomicUsize, before: usize, after: usize) -> usize {
    let change = after.wrapping_sub(before);
    if change == 0 { counter.load(Relaxed) } else { counter.fetch_add(change, Relaxed).wrapping_add(change) }
}

impl Budget {
    pub(crate) fn new(limit: usize, threads: usize) -> Self {
        Self { limit, threads, groups: 0.into(), exact: 0.into(), peak_exact: 0.into() }
    }

    pub(crate) fn limit(&self) -> usize {
        self.limit
    }

    /// All the outboxes of one kind take at most an eighth of the budget.
    pub(super) fn parcel_bytes(&self) -> usize {
        (self.limit / 16 / self.threads / PARTITIONS).clamp(256, 15 << 10)
    }

    /// How much a worker's own groups may take before they go to the shared table.
    pub(crate) fn local_group_bytes(&self) -> usize {
        (self.limit / 4 / self.threads).min(64 << 20)
    }

    /// How much a partition of groups may let pile up.
    pub(crate) fn group_backlog_bytes(&self) -> usize {
        (self.limit / 8 / PARTITIONS).min(208 << 10)
    }

    /// How many exact values, in bytes, a worker may weed at once. That takes up to five times as much.
    pub(crate) fn pile_bytes(&self) -> usize {
        (self.limit.saturating_sub(self.groups.load(Relaxed)) / 8 / self.threads).clamp(64 << 10, 1 << 30)
    }

    /// Records that a group table changed size. Returns whether the groups still fit.
    pub(crate) fn resize_groups(&self, before: usize, after: usize) -> bool {
        change(&self.groups, before, after) <= self.limit
    }

    /// Records that a partition of exact values changed size. Returns whether it may stay in memory.
    pub(crate) fn resize_exact(&self, before: usize, after: usize) -> bool {
        let exact = change(&self.exact, before, after);
        if exact > self.peak_exact.load(Relaxed) {
            self.peak_exact.fetch_max(exact, Relaxed);
        }
        // The rest is for the outboxes and for what the allocator cannot reuse.
        let room = (self.limit / 4 * 3).saturating_sub(self.groups.load(Relaxed)).max(self.limit / 8);
        // Spilling a partition that is smaller than most would free nothing worth a write.
        exact <= room || after < room / PARTITIONS
    }

    pub(crate) fn peak_exact(&self) -> usize {
        self.peak_exact.load(Relaxed)
    }
}
