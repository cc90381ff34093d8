//! Rules out rows without reading them: a file by the constant columns of its path, and a part of
//! one by its least and greatest value.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Mutex;

use bumpalo::Bump;

use super::bound::{Plan, Supply};
use super::clause::{Clause, Scope};
use super::columns::{ColumnSource, find_added_name};
use super::condition::{Condition, Operator};
use super::filter::Filter;
use super::fold::{Cleaning, Folding};
use super::number::{DecimalMark, Number};
use super::part::Part;
use super::predicate::{Comparison, Predicate, Verdict};
use super::query::Query;
use super::resolve::ResolvedQuery;
use crate::base::sys::lock;
use crate::catalog::PathColumn;
use crate::column::{Scalars, Values};
use crate::format::{Field, FieldKind, Header, Naming, Opened};
use crate::time::{DAY, Moment, TimeReader};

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
            is_in_path(filter, &resolved.header) && is_for_query(resolved.query, &filter.condition)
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
        let is_for_all = |condition: &&Condition| is_for_query(query, condition);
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
        let mut failed = Vec::new();
        for (number, filter) in &self.filters {
            let name = find_added_name(&names, &filter.column.asked);
            if let Some(column) = columns.iter().find(|column| Some(&column.name) == name)
                && self.fails(*number, filter, column)
            {
                failed.push(self.query.sides.clause_of(&filter.condition));
            }
        }
        let clauses = self
            .query
            .conditions
            .iter()
            .map(|condition| condition.clause);
        Clause::rule_out(&failed, Clause::count_alternatives(clauses))
    }

    /// A value of the wrong kind does not just fail: its file is read, so that there is a warning.
    fn fails(&self, number: usize, filter: &Filter, column: &PathColumn) -> bool {
        let query = self.query;
        let mut predicate = Cow::Borrowed(&filter.predicate);
        let part = filter.column.part;
        let mut cleaning = Cleaning::new(query.folding, &query.nulls);
        let mut decimal_mark = query.decimal_mark;
        match column.kind {
            FieldKind::Numbers => {
                cleaning = cleaning.for_numbers();
                decimal_mark = Some(DecimalMark::Dot);
                if part.is_none() {
                    predicate.to_mut().respell_numbers();
                }
            }
            // The format is not meant for it, and might misread its text.
            FieldKind::Times if query.time.format.is_some() => return false,
            FieldKind::Times | FieldKind::Text => {}
        }
        if predicate.reads_times() || part.is_some_and(Part::is_of_time) {
            cleaning = cleaning.for_times();
        }
        let arena = Bump::new();
        let mut times = TimeReader::new(&query.time);
        let mut cell = cleaning.apply(&column.value, &arena);
        if let Some(part) = part {
            let Some(text) = part.of_cell(cell, &mut times) else {
                return false;
            };
            cell = arena.alloc_slice_copy(&text);
        }
        lock(&self.tested).insert((number, cell.to_vec()));
        predicate.test_cell(cell, &mut times, decimal_mark, &arena) == Verdict::Fail
    }

    pub(crate) fn tested_values(&self) -> Vec<TestedValue> {
        lock(&self.tested).iter().cloned().collect()
    }
}

fn is_for_query(query: &Query, condition: &Condition) -> bool {
    query.sides.clause_of(condition).scope == Scope::Query
}

fn is_in_path(filter: &Filter, header: &Header) -> bool {
    match &filter.column.source {
        ColumnSource::Added(name) => header.added_names.contains(name),
        ColumnSource::Field(field) => header.partitions.contains(&header.name_of(field)),
        ColumnSource::Within(..) => false,
    }
}

impl Plan {
    /// Has the input leave out the parts in which no row can pass. Returns how many rows they have.
    pub(crate) fn skip_parts(&self, opened: &mut dyn Opened) -> u64 {
        self.skip(|field, may_pass| opened.skip_parts(field, may_pass))
    }

    /// Like [`Self::skip_parts`], before anything is read of the input.
    pub(crate) fn skip_unread(&self, opened: &mut dyn Opened) -> u64 {
        self.skip(|field, may_pass| opened.skip_unread(field, may_pass))
    }

    /// Calls `skip` for each filter that bounds can decide, with its field and its test of those.
    fn skip(&self, mut skip: impl FnMut(&Field, &mut dyn FnMut(Values) -> bool) -> u64) -> u64 {
        let mut skipped_rows = 0;
        for filter in self
            .filters
            .iter()
            .filter(|filter| filter.clause.is_required())
        {
            let slot = &self.slots[filter.slot];
            let (Supply::Field(field), [], []) = (&slot.supply, &slot.cutters[..], &slot.lists[..])
            else {
                continue;
            };
            let mut times = TimeReader::new(&self.time);
            let predicate = &filter.predicate;
            let mut may_pass = |bounds: Values| {
                let orders = match slot.part {
                    None => self.compare(predicate, bounds, &mut times),
                    Some(part) => compare_buckets(part, predicate, bounds, &mut times),
                };
                orders.is_none_or(|orders| may_pass(predicate, orders))
            };
            skipped_rows += skip(&self.fields[*field], &mut may_pass);
        }
        skipped_rows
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
                let moments = earliest_and_latest(scalars, times)?;
                Some(moments.map(|bound| times.compare(bound, limit.start)))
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

/// Whether a missing value may pass, or one between bounds that have these orders against the operand.
fn may_pass(predicate: &Predicate, [least, greatest]: [Ordering; 2]) -> bool {
    match predicate.operator {
        _ if predicate.operand.is_empty() => true,
        Operator::Equal => least.is_le() && greatest.is_ge(),
        Operator::Less | Operator::AtMost => predicate.operator.passes(least),
        Operator::Greater | Operator::AtLeast => predicate.operator.passes(greatest),
        _ => true,
    }
}

/// How the buckets of both bounds compare with the operand, if `part` is one and the bounds are times.
fn compare_buckets(
    part: Part,
    predicate: &Predicate,
    bounds: Values,
    times: &mut TimeReader,
) -> Option<[Ordering; 2]> {
    let unit = part.unit()?;
    let (Comparison::Text | Comparison::Bytes, Values::Scalars(bounds)) =
        (&predicate.comparison, bounds)
    else {
        return None;
    };
    let [least, greatest] =
        earliest_and_latest(bounds, times)?.map(|bound| unit.label(times.localize(bound)));
    Some([least?, greatest?].map(|label| label.as_bytes().cmp(&predicate.operand)))
}

/// Moments whose local times enclose those of all times within `bounds`.
fn earliest_and_latest(bounds: Scalars, times: &mut TimeReader) -> Option<[Moment; 2]> {
    let arena = Bump::new();
    let bounds = bounds.to_times(times, &arena).unwrap_or(bounds);
    let scale = bounds.scalar_type.time_scale()?;
    let [mut least, mut greatest] = bounds.words.first_chunk()?.map(|word| scale.moment(word));
    // A zone's clocks can go back, but never by more than a day.
    if least.is_absolute && (!times.is_zone_utc() || times.has_input_zone()) {
        least.seconds -= DAY;
        greatest.seconds += DAY;
    }
    Some([least, greatest])
}
