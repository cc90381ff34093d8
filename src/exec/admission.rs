//! Decides whether a worker's own table takes further groups, and when it is emptied.
//!
//! A row whose group is in that table costs about a quarter of one that overflows. But making a group
//! there costs several such rows, so it pays only for groups that come again.

/// With so many groups, a worker's table and what finds them take about 20 MB.
const MAX_GROUPS: usize = 1 << 17;
/// So many groups show whether there are far more.
const GROUPS_TO_JUDGE: usize = 1 << 14;
/// Among more groups than this, a full table would miss two in three rows.
const MAX_GROUPS_IN_INPUT: usize = 3 * MAX_GROUPS;
/// So many rows that overflow show whether the table is worth a look. Keys that come round in a cycle
/// have come round by then, if the table could hold them.
const OVERFLOWS_TO_JUDGE: usize = 2 * MAX_GROUPS;
/// A table that has taken so many rows for each group has repaid a flush.
const MIN_ROWS_PER_GROUP: usize = 8;
/// One that few rows are found in is still emptied after so many, in case the order of the input has
/// changed.
const RETRY_ROWS: usize = 128 * MAX_GROUPS;

/// What has become of the rows since the table was last empty.
#[derive(Default)]
pub(super) struct Admission {
    groups: usize,
    rows: usize,
    /// Those that came while the table took no further groups.
    rows_while_closed: usize,
    overflows: usize,
    /// Nearly all rows of the last batch overflowed.
    is_missing_rows: bool,
}

/// What to do with the next batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    /// Its groups are made if they are new.
    Open,
    /// Rows of new groups overflow.
    Closed,
    /// All rows overflow, since the table is not worth a look.
    Bypass,
}

impl Admission {
    pub(super) fn access(&self) -> Access {
        // Among `n` groups drawn at random, a row finds its group once in `n / groups` times.
        let found_rows = self.rows - self.overflows - self.groups;
        let finds_enough = found_rows * (MAX_GROUPS_IN_INPUT / self.groups.max(1)) >= self.rows;
        if self.groups < GROUPS_TO_JUDGE || (self.groups < MAX_GROUPS && finds_enough) {
            Access::Open
        } else if self.overflows > OVERFLOWS_TO_JUDGE.max(self.rows_while_closed / 3 * 2) {
            Access::Bypass
        } else {
            Access::Closed
        }
    }

    /// Notes a batch of so many `rows`, after which the table has so many `groups`.
    pub(super) fn record(&mut self, rows: usize, overflows: usize, groups: usize) {
        if self.access() != Access::Open {
            self.rows_while_closed += rows;
        }
        self.groups = groups;
        self.rows += rows;
        self.overflows += overflows;
        self.is_missing_rows = overflows > rows / 8 * 7;
    }

    /// Whether some row has found its group in the table.
    pub(super) fn has_found_any(&self) -> bool {
        self.rows > self.overflows + self.groups
    }

    /// Whether the rows have moved on to other groups, as they do in sorted input.
    pub(super) fn should_make_way(&self) -> bool {
        let has_paid = self.rows - self.overflows >= MIN_ROWS_PER_GROUP * self.groups;
        self.is_missing_rows && (has_paid || self.rows >= RETRY_ROWS)
    }
}

#[cfg(test)]
mod tests {
    use ahash::AHashSet;

    use super::*;

    /// The share of rows that overflow, and the size of the last table.
    fn simulate(rows: usize, mut key_of: impl FnMut(usize) -> usize) -> (f64, usize) {
        let mut admission = Admission::default();
        let mut table = AHashSet::new();
        let mut all_overflows = 0;
        for first in (0..rows).step_by(1000) {
            let keys = (first..first + 1000).map(&mut key_of);
            let overflows = match admission.access() {
                Access::Open => {
                    table.extend(keys);
                    0
                }
                Access::Closed => keys.filter(|key| !table.contains(key)).count(),
                Access::Bypass => 1000,
            };
            admission.record(1000, overflows, table.len());
            all_overflows += overflows;
            if admission.should_make_way() {
                admission = Admission::default();
                table.clear();
            }
        }
        (all_overflows as f64 / rows as f64, table.len())
    }

    #[test]
    fn groups_that_fit_are_all_taken_in_any_order() {
        let mut rng = fastrand::Rng::with_seed(1);
        assert_eq!(simulate(500_000, |_| rng.usize(..100_000)).0, 0.0);
        assert_eq!(simulate(500_000, |row| row % 100_000).1, 100_000);
    }

    #[test]
    fn of_far_too_many_groups_few_are_taken() {
        let mut rng = fastrand::Rng::with_seed(2);
        assert!(simulate(500_000, |_| rng.usize(..2_000_000)).1 < 2 * GROUPS_TO_JUDGE);
    }

    #[test]
    fn the_groups_of_sorted_input_make_way_for_later_ones() {
        assert!(simulate(1_500_000, |row| row / 10).0 < 0.01);
    }
}
