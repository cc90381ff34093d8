//! Finds the largest counts, and sorts only the groups that may have one.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::sort::{KeyOrder, Sorter};
use crate::exec::{CountId, Groups, Location};

/// The `limit` largest of the `counts` that `is_shown` accepts, largest first. Equal ones
/// are in the order of their keys and then of their columns.
pub(super) fn largest(
    groups: &Groups,
    counts: &[u64],
    limit: usize,
    is_shown: impl Fn(CountId) -> bool + Sync,
) -> Vec<CountId> {
    let ids_of = |group| (0..groups.columns()).map(move |column| CountId { group, column });
    let count_of = |id| counts[groups.index_of_count(id)];
    let shown = groups
        .locations()
        .flat_map(ids_of)
        .filter(|&id| is_shown(id));
    let Some(threshold) = lowest_of_largest(shown.map(count_of), limit) else {
        return Vec::new();
    };
    let groups_where = |test: &(dyn Fn(&u64) -> bool + Sync)| -> Vec<Location> {
        let all = groups.par_locations();
        all.filter(|&group| ids_of(group).any(|id| test(&count_of(id)) && is_shown(id)))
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
        ids.extend(ids_of(group).filter(|&id| is_shown(id)));
    }
    // The sort is stable.
    ids.sort_by_cached_key(|&id| Reverse(count_of(id)));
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
