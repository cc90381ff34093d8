//! The names of a group and of a count, once all groups are in the shared tables.

use crate::base::partition::PARTITIONS;

/// Where a group is: the table of a partition, and an id in that table.
///
/// Locations sort in the order of memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Location(u32);

impl Location {
    /// The most groups that one table may have.
    pub(super) const MAX_GROUPS: usize = 1 << (u32::BITS - PARTITIONS.ilog2());

    #[inline(always)]
    pub(super) fn new(table: usize, group: u32) -> Self {
        Self((table * Self::MAX_GROUPS) as u32 + group)
    }

    #[inline(always)]
    pub(super) fn table(self) -> usize {
        self.0 as usize / Self::MAX_GROUPS
    }

    #[inline(always)]
    pub(super) fn group(self) -> u32 {
        self.0 % Self::MAX_GROUPS as u32
    }

    #[inline(always)]
    pub(crate) fn to_bits(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub(crate) fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

/// Which count: that of one group in one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CountId {
    pub(crate) group: Location,
    pub(crate) column: usize,
}
