//! What all rows of the sample say about the odd ones among them.
//!
//! A pass over the sample costs about as much as counting it, so each is made only if the first
//! rows give cause.

use bumpalo::Bump;

use super::comments::{HashLines, has_comment_prefix};
use super::record::{IndexedSample, Record};
use super::rule::{Sign, any_holds, sign};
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
        usual_width(&shapes, width)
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

/// Something is usual in a file if at most one row in this many differs, such as a row of totals.
const ROWS_PER_EXCEPTION: usize = 10;
/// Fewer padded rows than this may be chance, unless they are most of the file.
const MIN_PADDED_ROWS: usize = 3;
/// So many rows in a run come from one writer, as when files are joined.
const MIN_BLOCK_ROWS: usize = 10;

type PaddingSign = Sign<fn(&Shapes) -> bool>;

/// `lee,jo,2,` under `name,id,note` has an empty field too many. Either its writer ends rows with a
/// delimiter, or the name holds one and the note is empty.
///
/// No padded row has shifted if one of these signs holds. Without them, only the padding of nearly
/// all rows is usual.
const PADDING_IS_HARMLESS: &[PaddingSign] = &[
    sign("last column never empty", has_filled_last_column),
    sign("padding in blocks", is_padded_in_blocks),
];

/// What matters here of a row that is at least as wide as the table.
struct RowShape {
    fields: usize,
    /// Its cell in the table's last column is not blank.
    fills_last_column: bool,
}

/// The rows of a sample, in their order.
struct Shapes<'a> {
    rows: &'a [RowShape],
    /// How many of them are wider than the table.
    padded: usize,
}

/// How many fields a row of a table with `width` columns may have without standing out.
fn usual_width(rows: &[RowShape], width: usize) -> usize {
    let mut widths: Vec<_> = rows.iter().map(|row| row.fields).collect();
    widths.sort_unstable();
    let padded = widths.iter().filter(|&&fields| fields > width).count();
    let usual = if any_holds(PADDING_IS_HARMLESS, &Shapes { rows, padded }) {
        widths.last()
    } else {
        widths.get(widths.len() / ROWS_PER_EXCEPTION)
    };
    usual.copied().unwrap_or(width)
}

/// A shifted row ends in an empty field only if its last cell is empty, and here no other row's is.
fn has_filled_last_column(&Shapes { rows, padded }: &Shapes) -> bool {
    let is_habit = padded >= MIN_PADDED_ROWS || 2 * padded > rows.len();
    is_habit && rows.iter().all(|row| row.fills_last_column)
}

/// Long runs of one width, with padding in a quarter of the rows or more.
fn is_padded_in_blocks(&Shapes { rows, padded }: &Shapes) -> bool {
    let mut blocks = rows.chunk_by(|row, next| row.fields == next.fields);
    4 * padded >= rows.len() && blocks.all(|block| block.len() >= MIN_BLOCK_ROWS)
}
