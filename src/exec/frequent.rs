//! Counts the repeats of one worker's frequent values, so that each goes to the exact sets once, with
//! its weight.
//!
//! A value is a group to the table here, so all that finds and admits groups serves for values too.
//! If the query has keys, a value's series comes first in that group's key.

use bumpalo::Bump;

use super::admission::{Access, Admission};
use super::group_finder::GroupFinder;
use super::outputs::CountedRows;
use super::repeats::GroupedValues;
use super::shared_groups::SharedGroups;
use super::table::GroupTable;
use crate::base::bytes::plain_integer;
use crate::base::error::Result;
use crate::base::tuple;
use crate::column::{Column, ScalarType, Scalars, Selection, Values, join_columns, take_each};
use crate::distinct::exact::{Entry, Inserter, Series, Value};
use crate::distinct::{Counter, GroupIndexes, Tallies};

/// So many values leave the table at once.
const FLUSH_VALUES: usize = 1024;

/// The values of a query's only count. They are all in the sets only after [`Self::flush`].
pub(super) struct FrequentValues<'a> {
    shared: &'a SharedGroups,
    table: GroupTable,
    finder: GroupFinder,
    admission: Admission,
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
        let others = self.count_known(values, arena);
        self.admission
            .record(values.len, others.len(), self.table.len());
        if others.len() > 0 {
            let column = join_columns(take_each(values.members, others, arena), arena);
            exact.add(
                values.groups.take(others, arena),
                0,
                Value::of_each(column, arena),
            )?;
        }
        let is_too_large = self.table.bytes() > self.shared.budget.local_group_bytes();
        if is_too_large || self.admission.should_make_way() {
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

    /// Moves all that it has counted to the sets.
    pub(super) fn flush(&mut self, exact: &mut Inserter) -> Result<()> {
        let Self {
            table, only_series, ..
        } = std::mem::replace(self, Self::new(self.shared));
        let entry_of = |&group: &u32| {
            let key = table.keys().key(group);
            let (series, value) = match only_series {
                Some(series) => (series, key),
                None => {
                    let series = plain_integer(tuple::member(key, 2, 0)).unwrap_or_default();
                    (series as Series, tuple::member(key, 2, 1))
                }
            };
            Entry {
                series,
                value: Value::of(value),
            }
        };
        let weight_of = |&group: &u32| table.tallies.get(group, 0).values;
        for groups in Vec::from_iter(0..table.len() as u32).chunks(FLUSH_VALUES) {
            let entries: Vec<_> = groups.iter().map(entry_of).collect();
            let weights: Vec<_> = groups.iter().map(weight_of).collect();
            exact.add_weighted(&entries, &weights)?;
        }
        Ok(())
    }
}

fn series_column<'v>(series: GroupIndexes, rows: usize, arena: &'v Bump) -> Column<'v> {
    Column::Flat(Values::Scalars(Scalars {
        scalar_type: ScalarType::Integer,
        words: arena.alloc_slice_fill_with(rows, |row| series.get(row).into()),
        validity: None,
    }))
}
