//! Tells from a file's path that none of its rows passes, so that it need not be opened.

use bumpalo::Bump;

use super::columns::find_path_name;
use super::condition::Condition;
use super::filter::Filter;
use super::number::Number;
use super::predicate::Verdict;
use super::request::Query;
use super::resolve::ResolvedQuery;
use crate::format::PathColumn;
use crate::format::{Field, Header, Naming};
use crate::time::TimeReader;

/// The filters that test columns of the path.
pub(crate) struct PathFilters<'q> {
    query: &'q Query,
    filters: Vec<Filter>,
}

impl<'q> PathFilters<'q> {
    /// Those that test such a column in the file that settled the query.
    pub(crate) fn settled(resolved: &ResolvedQuery<'q>) -> Self {
        let tests_path = |filter: &&Filter| {
            is_in_path(filter, &resolved.header)
                && resolved.query.sides.of_filter(&filter.condition).is_none()
        };
        Self {
            query: resolved.query,
            filters: resolved
                .filters
                .iter()
                .filter(tests_path)
                .cloned()
                .collect(),
        }
    }

    /// Those that would test one of `columns` in a file that has no such column of its own.
    pub(crate) fn presumed(query: &'q Query, columns: &[PathColumn]) -> Self {
        let mut header = Header::new(Naming::Named, Vec::new());
        header.path_names = columns.iter().map(|column| column.name.clone()).collect();
        // A name that --extract gives does not mean the path.
        for extraction in &query.extractions {
            let taken = find_path_name(&header.path_names, &extraction.name).cloned();
            header
                .path_names
                .retain(|name| Some(name) != taken.as_ref());
        }
        let resolve = |condition| {
            Filter::resolve(
                condition,
                &header,
                |_| query.folding,
                &query.time,
                &query.nulls,
            )
        };
        let is_for_all = |condition: &&Condition| query.sides.of_filter(condition).is_none();
        Self {
            query,
            filters: query
                .conditions
                .iter()
                .filter(is_for_all)
                .flat_map(resolve)
                .collect(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.filters.is_empty()
    }

    /// Whether every row of a file with these columns fails.
    pub(crate) fn rule_out(&self, columns: &[PathColumn]) -> bool {
        let names: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
        // Every filter is tested, so that each learns whether some value matches it.
        let mut is_ruled_out = false;
        for filter in &self.filters {
            let name = find_path_name(&names, &filter.column.asked);
            if let Some(column) = columns.iter().find(|column| Some(&column.name) == name) {
                is_ruled_out |= self.fails(filter, &column.value);
            }
        }
        is_ruled_out
    }

    /// A value of the wrong kind does not just fail: its file is read, so that there is a warning.
    fn fails(&self, filter: &Filter, value: &[u8]) -> bool {
        let query = self.query;
        let predicate = &filter.predicate;
        let arena = Bump::new();
        let folded = query.folding.apply(value, &arena);
        let is_null = |null: &String| query.folding.apply(null.as_bytes(), &arena) == folded;
        let cell = if query.nulls.iter().any(is_null) {
            &[]
        } else if predicate.reads_times() {
            value
        } else {
            folded
        };
        // Engines take `month=09` for the number 9.
        if let Some((operand, _)) = predicate.as_equality()
            && let Some((cell_number, wanted)) = Number::parse(cell).zip(Number::parse(operand))
            && cell != operand
            && cell_number.compare(&wanted).is_eq()
        {
            predicate.lint.record_other_form(cell);
        }
        let mut times = TimeReader::new(&query.time);
        predicate.test_cell(cell, &mut times, query.decimal_mark, &arena) == Verdict::Fail
    }
}

fn is_in_path(filter: &Filter, header: &Header) -> bool {
    matches!(&filter.column.field, Field::Outside(name) if header.path_names.contains(name))
}
