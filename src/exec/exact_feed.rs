//! Takes values into the exact sets, which know a count only by the number of its *series*.

use std::time::{Duration, Instant};

use super::location::{CountId, Location};
use crate::base::error::{Error, Result};
use crate::base::partition::PARTITIONS;
use crate::distinct::exact::{ExactSets, Inserter, MAX_SERIES, Series};

/// Numbers the counts of a query. The tables fill evenly, so few numbers go unused.
#[derive(Clone, Copy)]
pub(crate) struct SeriesNumbers {
    /// How many the query counts.
    pub(crate) columns: usize,
}

impl SeriesNumbers {
    /// The series of a group's first column. Those of the others follow it.
    #[inline(always)]
    pub(super) fn first_of(self, group: Location) -> Result<Series> {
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

/// Adds one worker's values to the exact sets. They are all there only after
/// [`ExactFeed::finish`].
pub(super) struct ExactFeed<'a> {
    inserter: Inserter<'a>,
    /// The time that it has taken, if that is measured.
    elapsed: Option<Duration>,
}

impl<'a> ExactFeed<'a> {
    pub(super) fn new(sets: &'a ExactSets) -> Self {
        Self {
            inserter: Inserter::new(sets),
            elapsed: None,
        }
    }

    pub(super) fn start_timing(&mut self) {
        self.elapsed = Some(Duration::ZERO);
    }

    #[inline]
    pub(super) fn add<'v>(
        &mut self,
        values: impl Iterator<Item = (Series, &'v [u8])>,
    ) -> Result<()> {
        timed(&mut self.elapsed, || self.inserter.insert(values))
    }

    /// Returns the time that it took in all, or zero if that was not measured.
    pub(super) fn finish(mut self) -> Result<Duration> {
        timed(&mut self.elapsed, || self.inserter.finish())?;
        Ok(self.elapsed.unwrap_or_default())
    }
}

/// Does `work`, and adds its time to `total` if there is one.
#[inline]
pub(super) fn timed<T>(total: &mut Option<Duration>, work: impl FnOnce() -> T) -> T {
    let started = total.is_some().then(Instant::now);
    let outcome = work();
    if let (Some(total), Some(started)) = (total, started) {
        *total += started.elapsed();
    }
    outcome
}
