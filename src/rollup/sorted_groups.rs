//! Groups in an order, read from front to back.

use super::sort::{KeyOrder, Sorter};
use crate::base::sys::prefetch;
use crate::distinct::sketch::SketchView;
use crate::exec::{CountId, Groups, Location};

/// How many positions ahead a group is prefetched. Callers go from one position to the next, which
/// is all over memory.
pub(super) const LOOK_AHEAD: usize = 32;

/// Groups in an order. A group's *position* is its number in that order.
pub(crate) struct SortedGroups<'g> {
    pub(crate) groups: &'g Groups,
    pub(super) locations: Vec<Location>,
}

impl<'g> SortedGroups<'g> {
    /// All groups, by their keys.
    pub(crate) fn new(groups: &'g Groups, order: KeyOrder) -> Self {
        Self {
            groups,
            locations: Sorter::new(groups, order).sort_all(),
        }
    }

    /// Some of the groups, in the order that they have among all.
    pub(super) fn of_some(groups: &'g Groups, some: &[Location]) -> Self {
        Self {
            groups,
            locations: Sorter::new(groups, KeyOrder::Natural).sort_some(some, usize::MAX),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.locations.len()
    }

    /// For each group's index, its position. All groups must be among these.
    pub(super) fn positions_by_index(&self) -> Vec<u32> {
        let mut positions = vec![0; self.len()];
        for (&group, position) in self.locations.iter().zip(0..) {
            positions[self.groups.index_of(group)] = position;
        }
        positions
    }

    /// The group's key, as a tuple.
    #[inline(always)]
    pub(crate) fn key(&self, position: usize) -> &'g [u8] {
        self.prefetch_key_after(position);
        self.groups.key(self.locations[position])
    }

    /// Starts loading the key of a later group.
    #[inline(always)]
    pub(super) fn prefetch_key_after(&self, position: usize) {
        // Finding a key reads its bounds, so those are prefetched twice as far ahead.
        if let Some(&later) = self.locations.get(position + LOOK_AHEAD) {
            self.groups.prefetch_bounds(later);
            let sooner = self.locations[position + LOOK_AHEAD / 2];
            self.groups.prefetch_key(sooner);
        }
    }

    #[inline]
    pub(crate) fn sketch(&self, position: usize, column: usize) -> SketchView<'g> {
        let id_at = |position: usize| CountId {
            group: self.locations[position],
            column,
        };
        if position + LOOK_AHEAD < self.len() {
            self.groups.prefetch_sketch(id_at(position + LOOK_AHEAD));
            let sooner = self.groups.sketch(id_at(position + LOOK_AHEAD / 2));
            prefetch(sooner.held_hashes(), 0);
        }
        self.groups.sketch(id_at(position))
    }
}
