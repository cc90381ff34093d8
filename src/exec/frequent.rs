//! Counts the repeats of one worker's frequent values, so that each goes to the exact sets once, with
//! its weight.
//!
//! A value is a group to the table here, so all that finds and admits groups serves for values too.
//! If the query has keys, a value's series comes first in that group's key. If it has none, integers
//! that are too many for the table may go to [`DenseCounts`].

use bumpalo::Bump;

use super::admission::{Access, Admission};
use super::dense_counts::DenseCounts;
use super::group_finder::GroupFinder;
use super::outputs::CountedRows;
use super::repeats::GroupedValues;
use super::shared_groups::SharedGroups;
use super::table::GroupTable;
use crate::base::bytes::plain_integer;
use crate::base::error::{Error, Result};
use crate::base::tuple;
use crate::column::{Column, ScalarType, Scalars, Selection, Values, join_columns, take_each};
use crate::distinct::exact::{Inserter, Series, Value, Weighted};
use crate::distinct::{Counter, GroupIndexes, Tallies};

/// So many values leave the table at once.
const FLUSH_VALUES: usize = 1024;
/// Up to so many values, the table is as quick as dense counts.
const FEW_VALUES: usize = 1 << 13;

/// The values of a query's only count. They are all in the sets only after [`Self::flush`].
pub(super) struct FrequentValues<'a> {
    shared: &'a SharedGroups,
    table: GroupTable,
    finder: GroupFinder,
    admission: Admission,
    dense: Option<DenseCounts>,
    /// That of all values, if the query has no keys.
    only_series: Option<Series>,
}

impl<'a> FrequentValues<'a> {
    pub(super) fn new(shared: &'a SharedGroups) -> Self {
        let mut table = shared.new_table();
        table.tallies = Tallies::for_counts(1);
        Self {
            shared,
            table,
            finder: GroupFinder::new(),
            admission: Admission::default(),
            dense: None,
            only_series: None,
        }
    }

    /// The groups of `values` are their series.
    pub(super) fn add<'v>(
        &mut self,
        values: GroupedValues<'v>,
        is_grouped: bool,
        exact: &mut Inserter,
        arena: &'v Bump,
    ) -> Result<()> {
        if values.len == 0 {
            return Ok(());
        }
        self.only_series = (!is_grouped).then(|| values.groups.get(0));
        let values_in = |rows| {
            Value::of_each(
                join_columns(take_each(values.members, rows, arena), arena),
                arena,
            )
        };
        let all_rows = Selection::All(values.len);
        if let Some(dense) = &mut self.dense {
            let mut others = Vec::new();
            dense.add(values_in(all_rows), &mut others);
            exact.add_weighted(values.groups, &others)?;
            let has_moved_on = 2 * others.len() > values.len;
            if has_moved_on {
                self.flush_dense(exact)?;
            }
            return Ok(());
        }

        let had_few = self.table.len() < FEW_VALUES;
        let others = self.count_known(values, arena);
        self.admission
            .record(values.len, others.len(), self.table.len());
        if others.len() > 0 {
            exact.add(values.groups.take(others, arena), 0, values_in(others))?;
        }
        let max_bytes = self.shared.budget.local_group_bytes();
        let has_outgrown = had_few && self.table.len() >= FEW_VALUES;
        if has_outgrown && !is_grouped && self.admission.has_found_any() {
            self.dense = DenseCounts::around(values_in(all_rows), max_bytes);
        }
        if self.table.bytes() > max_bytes || self.admission.should_make_way() {
            self.flush(exact)?;
        }
        Ok(())
    }

    /// Counts the values that the table has or takes. Returns the others.
    fn count_known<'v>(&mut self, values: GroupedValues<'v>, arena: &'v Bump) -> Selection<'v> {
        let access = self.admission.access();
        if access == Access::Bypass {
            return Selection::All(values.len);
        }
        let mut keys = values.members.to_vec();
        if self.only_series.is_none() {
            keys.insert(0, series_column(values.groups, values.len, arena));
        }
        let rows = CountedRows {
            rows: values.len,
            keys,
            counts: Vec::new(),
            arena,
        };
        let routes = self.finder.find(&rows, &mut self.table, access);
        self.table
            .tallies
            .add_values(routes.groups, 0, routes.local.len());
        routes.overflow.rows
    }

    fn flush_dense(&mut self, exact: &mut Inserter) -> Result<()> {
        match (self.dense.take(), self.only_series) {
            (Some(dense), Some(series)) => {
                dense.drain(|values| exact.add_weighted(GroupIndexes::One(series), values))
            }
            _ => Ok(()),
        }
    }

    /// Moves all that it has counted to the sets.
    pub(super) fn flush(&mut self, exact: &mut Inserter) -> Result<()> {
        self.flush_dense(exact)?;
        let Self {
            table, only_series, ..
        } = std::mem::replace(self, Self::new(self.shared));
        for first in (0..table.len()).step_by(FLUSH_VALUES) {
            let mut all_series = Vec::with_capacity(FLUSH_VALUES);
            let mut values = Vec::with_capacity(FLUSH_VALUES);
            for group in first..table.len().min(first + FLUSH_VALUES) {
                let key = table.keys().key(group as u32);
                let (series, text) = match only_series {
                    Some(series) => (series, key),
                    None => split_series(key)?,
                };
                all_series.push(series);
                values.push(Weighted {
                    weight: table.tallies.get(group as u32, 0).values,
                    entry: Value::of(text),
                });
            }
            exact.add_weighted(GroupIndexes::Each(&all_series), &values)?;
        }
        Ok(())
    }
}

/// The series and the value of a key whose first member is from [`series_column`].
fn split_series(key: &[u8]) -> Result<(Series, &[u8])> {
    let Some(series) = plain_integer(tuple::member(key, 2, 0)) else {
        return Err(Error::internal("a value lacks its series"));
    };
    Ok((series as Series, tuple::member(key, 2, 1)))
}

fn series_column<'v>(series: GroupIndexes, rows: usize, arena: &'v Bump) -> Column<'v> {
    Column::Flat(Values::Scalars(Scalars {
        scalar_type: ScalarType::Integer,
        words: arena.alloc_slice_fill_with(rows, |row| series.get(row).into()),
        validity: None,
    }))
}
