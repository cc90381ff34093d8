//! Finds the largest counts, and sorts only the groups that may have one.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::sort::{KeyOrder, Sorter};
use crate::exec::{CountId, Groups, Location};

/// The `limit` largest of `counts` in the groups that `is_shown` accepts, largest first. Equal ones
/// are in the order of their keys and then of their columns.
pub(super) fn largest(
    groups: &Groups,
    counts: &[u64],
    limit: usize,
    is_shown: impl Fn(Location) -> bool + Sync,
) -> Vec<CountId> {
    let counts_of =
        |group| &counts[groups.index_of(group) * groups.columns()..][..groups.columns()];
    let shown = groups.locations().filter(|&group| is_shown(group));
    let Some(threshold) = lowest_of_largest(shown.flat_map(counts_of).copied(), limit) else {
        return Vec::new();
    };
    let groups_where = |test: &(dyn Fn(&u64) -> bool + Sync)| -> Vec<Location> {
        let all = groups.par_locations();
        all.filter(|&group| counts_of(group).iter().any(test) && is_shown(group))
            .collect()
    };

    // Any number of groups may have just the threshold. Only the first of them are wanted.
    let sorter = Sorter::new(groups, KeyOrder::Natural);
    let mut candidates = sorter.sort_some(&groups_where(&|&count| count == threshold), limit);
    candidates.extend(groups_where(&|&count| count > threshold));
    candidates.sort_unstable();
    candidates.dedup();

    let mut ids = Vec::new();
    for group in sorter.sort_some(&candidates, usize::MAX) {
        ids.extend((0..groups.columns()).map(|column| CountId { group, column }));
    }
    // The sort is stable.
    ids.sort_by_cached_key(|&id| Reverse(counts[groups.index_of_count(id)]));
    ids.truncate(limit);
    ids
}

/// The lowest among the `limit` largest counts. `None` if there are none.
fn lowest_of_largest(counts: impl Iterator<Item = u64>, limit: usize) -> Option<u64> {
    let last = limit.checked_sub(1)?;
    let mut largest: Vec<u64> = Vec::new();
    let mut lowest = None;
    // Whenever there are twice as many as are wanted, the lower half goes.
    for count in counts {
        if Some(count) > lowest {
            largest.push(count);
        }
        if largest.len() > 2 * (last + 1) {
            lowest = Some(keep_largest(&mut largest, last));
        }
    }
    let last = last.min(largest.len().checked_sub(1)?);
    Some(keep_largest(&mut largest, last))
}

/// Keeps the `last + 1` largest counts, and returns the lowest of them.
fn keep_largest(counts: &mut Vec<u64>, last: usize) -> u64 {
    counts.select_nth_unstable_by_key(last, |&count| Reverse(count));
    counts.truncate(last + 1);
    counts[last]
}
