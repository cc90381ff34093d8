//! The names of a group and of a count, once all groups are in the shared tables.

use crate::base::error::{Error, Result};
use crate::base::partition::PARTITIONS;
use crate::distinct::exact::{MAX_SERIES, Series};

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

/// Numbers the counts of a query for the exact sets, which call each a *series*.
/// The tables fill evenly, so few numbers go unused.
#[derive(Clone, Copy)]
pub(crate) struct SeriesNumbers {
    /// How many the query counts.
    pub(crate) columns: usize,
}

impl SeriesNumbers {
    /// The series of a group's first column. Those of the others follow it.
    #[inline(always)]
    pub(crate) fn first_of(self, group: Location) -> Result<Series> {
        let number = u64::from(group.group()) * PARTITIONS as u64 + group.table() as u64;
        let first = number * self.columns as u64;
        if first + self.columns as u64 > u64::from(MAX_SERIES) {
            return Err(too_many_series());
        }
        Ok(first as Series)
    }

    #[inline(always)]
    pub(crate) fn count_of(self, series: Series) -> CountId {
        let number = series / self.columns as Series;
        CountId {
            group: Location::new(number as usize % PARTITIONS, number / PARTITIONS as u32),
            column: (series % self.columns as Series) as usize,
        }
    }
}

#[cold]
fn too_many_series() -> Error {
    Error::input("--exact can make two billion counts at most; try fewer groups or columns")
}
