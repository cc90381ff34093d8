//! Rules out rows without reading them: a file by the constant columns of its path, and a part of
//! one by its least and greatest value.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Mutex;

use bumpalo::Bump;

use super::bound::{Plan, Supply};
use super::columns::{ColumnSource, find_added_name};
use super::condition::{Condition, Operator};
use super::filter::Filter;
use super::fold::{Cleaning, Folding};
use super::number::Number;
use super::predicate::{Comparison, Predicate, Verdict};
use super::query::Query;
use super::resolve::ResolvedQuery;
use crate::base::sys::lock;
use crate::catalog::PathColumn;
use crate::column::Values;
use crate::format::{Header, Naming, Opened};
use crate::time::{DAY, TimeReader};

/// The filters that test columns of the path.
pub(crate) struct PathFilters<'q> {
    query: &'q Query,
    /// Each with its number among the query's.
    filters: Vec<(usize, Filter)>,
    /// The values that have been tested, which no row may ever show.
    tested: Mutex<BTreeSet<TestedValue>>,
}

/// A value of a path, after the number of the filter that it was put to.
pub(crate) type TestedValue = (usize, Vec<u8>);

impl<'q> PathFilters<'q> {
    /// Those that test such a column in the file that the query was resolved against.
    pub(crate) fn resolved(resolved: &ResolvedQuery<'q>) -> Self {
        let tests_path = |(_, filter): &(usize, Filter)| {
            is_in_path(filter, &resolved.header)
                && resolved.query.sides.of_filter(&filter.condition).is_none()
        };
        Self {
            query: resolved.query,
            filters: resolved
                .filters
                .iter()
                .cloned()
                .enumerate()
                .filter(tests_path)
                .collect(),
            tested: Mutex::default(),
        }
    }

    /// Those that would test one of `columns` in a file that has no such column of its own.
    pub(crate) fn presumed(query: &'q Query, columns: &[PathColumn]) -> Self {
        let mut header = Header::new(Naming::Named, Vec::new());
        header.added_names = columns.iter().map(|column| column.name.clone()).collect();
        // A name that --extract gives does not mean the path.
        for extraction in &query.extractions {
            let taken = find_added_name(&header.added_names, &extraction.name).cloned();
            header
                .added_names
                .retain(|name| Some(name) != taken.as_ref());
        }
        let resolve =
            |condition| Filter::resolve(condition, &header, |_| Ok(query.folding), &query.time);
        let is_for_all = |condition: &&Condition| query.sides.of_filter(condition).is_none();
        Self {
            query,
            filters: query
                .conditions
                .iter()
                .filter(is_for_all)
                .flat_map(resolve)
                .enumerate()
                .collect(),
            tested: Mutex::default(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.filters.is_empty()
    }

    /// Whether every row of a file with these columns fails.
    pub(crate) fn rule_out(&self, columns: &[PathColumn]) -> bool {
        let names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
        // Every filter is tested, so that advice can tell whether some value matches it.
        let mut is_ruled_out = false;
        for (number, filter) in &self.filters {
            let name = find_added_name(&names, &filter.column.asked);
            if let Some(column) = columns.iter().find(|column| Some(&column.name) == name) {
                is_ruled_out |= self.fails(*number, &filter.predicate, &column.value);
            }
        }
        is_ruled_out
    }

    /// A value of the wrong kind does not just fail: its file is read, so that there is a warning.
    fn fails(&self, number: usize, predicate: &Predicate, value: &[u8]) -> bool {
        let query = self.query;
        let mut cleaning = Cleaning::new(query.folding, &query.nulls);
        if predicate.reads_times() {
            cleaning = cleaning.for_times();
        }
        let arena = Bump::new();
        let cell = cleaning.apply(value, &arena);
        lock(&self.tested).insert((number, cell.to_vec()));
        let mut times = TimeReader::new(&query.time);
        predicate.test_cell(cell, &mut times, query.decimal_mark, &arena) == Verdict::Fail
    }

    pub(crate) fn tested_values(&self) -> Vec<TestedValue> {
        lock(&self.tested).iter().cloned().collect()
    }
}

fn is_in_path(filter: &Filter, header: &Header) -> bool {
    matches!(&filter.column.source, ColumnSource::Added(name) if header.added_names.contains(name))
}

impl Plan {
    /// Has the input leave out the parts in which no row can pass. Returns how many rows they have.
    pub(crate) fn skip_parts(&self, opened: &mut dyn Opened) -> u64 {
        let mut skipped_rows = 0;
        for filter in self.filters.iter().filter(|filter| filter.side.is_none()) {
            let slot = &self.slots[filter.slot];
            let (Supply::Field(field), []) = (&slot.supply, &slot.cutters[..]) else {
                continue;
            };
            let mut times = TimeReader::new(&self.time);
            let mut may_pass =
                |bounds: Values| self.may_pass(&filter.predicate, bounds, &mut times);
            skipped_rows += opened.skip_parts(&self.fields[*field], &mut may_pass);
        }
        skipped_rows
    }

    /// Whether a missing value, or one within `bounds`, may pass.
    fn may_pass(&self, predicate: &Predicate, bounds: Values, times: &mut TimeReader) -> bool {
        let orders = self.compare(predicate, bounds, times);
        let Some([least, greatest]) = orders.filter(|_| !predicate.operand.is_empty()) else {
            return true;
        };
        match predicate.operator {
            Operator::Equal => least.is_le() && greatest.is_ge(),
            Operator::Less | Operator::AtMost => predicate.operator.passes(least),
            Operator::Greater | Operator::AtLeast => predicate.operator.passes(greatest),
            _ => true,
        }
    }

    /// How both bounds compare with the operand, if the values compare with it in their order.
    fn compare(
        &self,
        predicate: &Predicate,
        bounds: Values,
        times: &mut TimeReader,
    ) -> Option<[Ordering; 2]> {
        let arena = Bump::new();
        let operand = &predicate.operand[..];
        let &[least, greatest] = bounds.to_text(&arena).cells.first_chunk()?;
        match (&predicate.comparison, bounds) {
            (Comparison::Number | Comparison::Text, Values::Scalars(scalars))
                if scalars.scalar_type.is_number() =>
            {
                let operand = Number::parse_extended(operand)?;
                let compare = |bound| Some(Number::parse_extended(bound)?.compare(&operand));
                Some([compare(least)?, compare(greatest)?])
            }
            (Comparison::Time(limit), Values::Scalars(scalars)) => {
                let scalars = scalars.to_times(times, &arena).unwrap_or(scalars);
                let scale = scalars.scalar_type.time_scale()?;
                let [mut least, mut greatest] =
                    scalars.words.first_chunk()?.map(|word| scale.moment(word));
                // A zone's clocks can go back, but never by more than a day.
                if least.is_absolute && (!times.is_zone_utc() || times.has_input_zone()) {
                    least.seconds -= DAY;
                    greatest.seconds += DAY;
                }
                Some([least, greatest].map(|bound| times.compare(bound, limit.start)))
            }
            (Comparison::Text | Comparison::Bytes, Values::Text(_))
                if self.folding == Folding::default() =>
            {
                // The greatest may have been cut short, and then longer texts lie beyond it.
                if operand.starts_with(greatest) {
                    return Some([least.cmp(operand), Ordering::Greater]);
                }
                Some([least.cmp(operand), greatest.cmp(operand)])
            }
            _ => None,
        }
    }
}
