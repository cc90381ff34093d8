//! What all rows of the sample say about the odd ones among them.
//!
//! A pass over the sample costs about as much as counting it, so each is made only if the first
//! rows give cause.

use bumpalo::Bump;

use super::comments::{HashLines, has_comment_prefix};
use super::padding::{self, RowShape};
use super::record::{IndexedSample, Record};
use crate::format::text::index::{Backend, Dialect};
use crate::format::text::lines::is_blank;
use crate::storage::TextSample;

/// All rows of a sample, as one dialect reads them.
pub(super) struct Survey<'a>(IndexedSample<'a>);

/// Whether a row of data may consist of the header's names, as under the header `0,1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NamesInRows {
    Unlikely,
    /// The names are numbers, or each is a value somewhere in the sample.
    Possible,
    /// Each name is a value of its own column in the sample.
    Usual,
}

impl<'a> Survey<'a> {
    pub(super) fn new(rows: TextSample<'a>, dialect: &Dialect, backend: Backend) -> Self {
        Self(IndexedSample::new(rows, dialect, backend))
    }

    /// The records that are neither blank nor comments by `--comment`.
    fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.0.records().filter(is_filled)
    }

    /// The percentage of rows that have this many fields.
    pub(super) fn percent_of_width(&self, fields: usize) -> usize {
        let agreeing = self.records().filter(|record| record.fields() == fields);
        agreeing.count() * 100 / self.records().count().max(1)
    }

    /// How many fields a row may have without standing out, if the table has `width` columns.
    /// Comments and repeats of `header_line` are left out, as they are not padded like rows.
    pub(super) fn padded_width(&self, width: usize, header_line: &[u8]) -> usize {
        let mut shapes = Vec::new();
        for record in self.records() {
            let is_row = record.line != header_line && !has_comment_prefix(record.line);
            if is_row && record.fields() >= width {
                shapes.push(RowShape {
                    fields: record.fields(),
                    fills_last_column: !record.is_blank_field(width - 1),
                });
            }
        }
        padding::usual_width(&shapes, width)
    }

    /// A row fits the table if it has from `width` to `padded_width` fields.
    pub(super) fn hash_lines(&self, width: usize, padded_width: usize) -> HashLines {
        let mut found = HashLines::default();
        let mut rows = 0;
        let mut hash_rows = 0;
        let mut has_ragged_hash_line = false;
        for record in self.records() {
            let fits = (width..=padded_width).contains(&record.fields());
            rows += usize::from(fits);
            if has_comment_prefix(record.line) {
                found.may_have_comments |= fits;
                found.has_comments |= !fits;
            } else if record.starts_with_hash() {
                hash_rows += usize::from(fits);
                has_ragged_hash_line |= !fits;
            }
        }
        // Among rows that start with `#`, one of another width is a ragged row like any other.
        found.has_comments |= has_ragged_hash_line && hash_rows == 0;
        found.has_rows = hash_rows > 0;
        found.are_usual = hash_rows > 0 && 2 * hash_rows >= rows;
        found
    }

    /// Where `names` occur as values, in rows that are not the header again in some order.
    pub(super) fn names_in_rows(&self, names: &[String]) -> NamesInRows {
        let mut sorted_names: Vec<_> = names.iter().map(String::as_bytes).collect();
        sorted_names.sort_unstable();
        let mut is_in_own_column = vec![false; names.len()];
        let mut is_anywhere = vec![false; names.len()];
        let arena = Bump::new();
        for record in self.records() {
            let cells: Vec<_> = (0..names.len())
                .map(|position| record.decoded(position, &arena))
                .collect();
            let mut sorted_cells = cells.clone();
            sorted_cells.sort_unstable();
            if sorted_cells == sorted_names {
                continue;
            }
            for (position, name) in names.iter().enumerate() {
                is_in_own_column[position] |= cells[position] == name.as_bytes();
                is_anywhere[position] |= sorted_cells.binary_search(&name.as_bytes()).is_ok();
            }
        }
        if !is_in_own_column.contains(&false) {
            NamesInRows::Usual
        } else if !is_anywhere.contains(&false) || are_numbers(names) {
            NamesInRows::Possible
        } else {
            NamesInRows::Unlikely
        }
    }
}

fn is_filled(record: &Record) -> bool {
    let is_data = |byte: &u8| !is_blank(&[*byte]) && !record.dialect.delimiter.contains(byte);
    !record.is_declared_comment() && record.line.iter().any(is_data)
}

pub(super) fn are_numbers(names: &[String]) -> bool {
    names.iter().all(|name| is_number(name))
}

/// Rust also parses `inf` and `nan`, which are names here.
fn is_number(name: &str) -> bool {
    name.bytes().any(|byte| byte.is_ascii_digit()) && name.parse::<f64>().is_ok()
}
