//! A trial reading: the first rows of a sample in one dialect.

use bumpalo::Bump;

use super::comments;
use super::likeness::{is_same_name, is_word_over_numbers, looks_numeric};
use super::record::{IndexedSample, Record};
use crate::base::utf8::to_text;
use crate::format::text::index::{Backend, Dialect};
use crate::format::text::lines::is_blank;
use crate::storage::TextSample;

// These limits keep a trial cheap, since each file gets several. None was tuned by measurement.

/// A trial reads up to this many rows, and looks for the header among them.
const MAX_ROWS: usize = 64;
/// It indexes more of the sample until it has this many.
const MIN_ROWS: usize = 16;
/// Up to this many rows at the top that start with `#` count toward neither limit.
const MAX_LEADING_COMMENTS: usize = 4096;
/// How much of the sample is indexed at first.
const FIRST_WINDOW_BYTES: usize = 8 << 10;

/// The first rows of a sample as one dialect reads them, and which of them is the header.
pub(super) struct Trial {
    pub(super) dialect: Dialect,
    pub(super) rows: Vec<TrialRow>,
    /// The header's index in `rows`, or with no header that of the first row of data.
    pub(super) first: usize,
    /// How many of the names in the query the header has.
    pub(super) names_found: usize,
    /// A row that has more of those names, but does not stand where a header would.
    pub(super) row_with_more_names: Option<usize>,
    /// A later row that has all of those names too, and follows a blank line.
    pub(super) second_header: Option<usize>,
}

impl Trial {
    /// Reads the rows, and takes the very first for the header.
    pub(super) fn new(sample: TextSample, dialect: Dialect, backend: Backend) -> Self {
        let mut window = FIRST_WINDOW_BYTES;
        loop {
            let is_whole_sample = window >= sample.text.len();
            let start = TextSample {
                text: &sample.text[..window.min(sample.text.len())],
                is_complete: sample.is_complete && is_whole_sample,
            };
            let rows = read_rows(&IndexedSample::new(start, &dialect, backend));
            if is_whole_sample || rows.len() >= leading_comments(&rows) + MIN_ROWS {
                return Self {
                    dialect,
                    rows,
                    first: 0,
                    names_found: 0,
                    row_with_more_names: None,
                    second_header: None,
                };
            }
            window *= 4;
        }
    }

    /// The header, or with no header the first row of data.
    pub(super) fn first_row(&self) -> Option<&TrialRow> {
        self.rows.get(self.first)
    }

    /// The offset of the first row in the sample.
    pub(super) fn table_start(&self) -> usize {
        self.first_row().map_or(0, |row| row.start)
    }

    /// How many fields the first row has.
    pub(super) fn width(&self) -> usize {
        self.first_row().map_or(0, TrialRow::fields)
    }

    /// The rows above the first, which are skipped.
    pub(super) fn preamble(&self) -> &[TrialRow] {
        &self.rows[..self.first]
    }

    /// The first row and all below it.
    pub(super) fn table(&self) -> &[TrialRow] {
        &self.rows[self.first..]
    }

    /// Takes out the row below the first.
    pub(super) fn remove_second_row(&mut self) -> TrialRow {
        let at = self.first + 1;
        for later in [&mut self.second_header, &mut self.row_with_more_names] {
            *later = later
                .filter(|&other| other != at)
                .map(|other| other - usize::from(other > at));
        }
        self.rows.remove(at)
    }

    /// The cells of a column that are not blank, in the rows below the first that do not repeat it.
    pub(super) fn values(&self, position: usize) -> Vec<&str> {
        let Some((first, rows)) = self.table().split_first() else {
            return Vec::new();
        };
        let is_repeat = |row: &TrialRow| {
            let mut pairs = row.cells.iter().zip(&first.cells);
            row.fields() == first.fields()
                && pairs.all(|(cell, name)| is_same_name(cell.as_bytes(), name.as_bytes()))
        };
        rows.iter()
            .filter(|row| !is_repeat(row))
            .filter_map(|row| row.cells.get(position))
            .map(|cell| cell.trim())
            .filter(|cell| !cell.is_empty())
            .collect()
    }

    /// Whether the first row has a word over a column of `min_values` numbers or more.
    pub(super) fn has_word_over_numbers(&self, min_values: usize) -> bool {
        let names = self.first_row().map_or(&[][..], |row| &row.cells);
        for (position, name) in names.iter().enumerate() {
            let values = self.values(position);
            if values.len() >= min_values && is_word_over_numbers(name.trim(), &values) {
                return true;
            }
        }
        false
    }

    /// Whether the query's names or the columns below show that the first row is a header.
    pub(super) fn has_evident_header(&self) -> bool {
        self.names_found > 0 || self.has_word_over_numbers(2)
    }

    pub(super) fn is_all_of_width(&self, fields: usize) -> bool {
        self.table().iter().all(|row| row.fields() == fields)
    }

    /// Whether a row follows a blank line, in a file that does not have one after every row.
    pub(super) fn starts_block(&self, at: usize) -> bool {
        let next = self.rows.get(at + 1);
        self.rows[at].follows_blank_line && next.is_none_or(|next| !next.follows_blank_line)
    }
}

fn leading_comments(rows: &[TrialRow]) -> usize {
    rows.iter()
        .take(MAX_LEADING_COMMENTS)
        .take_while(|row| row.starts_with_hash)
        .count()
}

fn read_rows(sample: &IndexedSample) -> Vec<TrialRow> {
    let arena = Bump::new();
    let mut rows = Vec::new();
    let mut follows_blank_line = false;
    let mut comments = 0;
    for record in sample.records() {
        if record.is_declared_comment() {
            continue;
        }
        // A client's remark is no row, but ends a block as a blank line does.
        if !rows.is_empty() && record.is_clients_remark() {
            follows_blank_line = true;
            continue;
        }
        let Some(mut row) = TrialRow::decode(record, &arena) else {
            follows_blank_line = true;
            continue;
        };
        row.follows_blank_line = follows_blank_line;
        follows_blank_line = false;
        let is_leading_comment = row.starts_with_hash && comments == rows.len();
        if is_leading_comment && comments < MAX_LEADING_COMMENTS {
            comments += 1;
        }
        rows.push(row);
        if rows.len() == comments + MAX_ROWS {
            break;
        }
    }
    rows
}

/// What is known of a sample before detection starts.
#[derive(Clone, Copy)]
pub(crate) struct Start<'a> {
    /// The number of the sample's first line.
    pub(crate) line: u64,
    /// The delimiter that a flag has chosen.
    pub(crate) delimiter: Option<&'a [u8]>,
    /// The delimiter that stands if no other does better.
    pub(crate) likely_delimiter: u8,
}

/// A row of a trial. It is not blank.
#[derive(Clone)]
pub(super) struct TrialRow {
    /// Its offset in the sample.
    pub(super) start: usize,
    /// The offset just past the first byte of its line end.
    pub(super) end: usize,
    pub(super) cells: Vec<String>,
    /// How many cells there are up to the last that is not blank.
    pub(super) filled_width: usize,
    pub(super) follows_blank_line: bool,
    pub(super) starts_with_hash: bool,
    /// It starts with `#` and reads as a remark.
    pub(super) is_prose: bool,
    pub(super) spacing: FieldSpacing,
}

/// Whether a row has a blank after each delimiter, as in `a, b, c`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FieldSpacing {
    Spaced,
    Unspaced,
    /// Every field after the first is empty or quoted.
    Unknown,
}

impl TrialRow {
    /// `None` if the record is blank. The caller sets `follows_blank_line`.
    pub(super) fn decode(record: Record, arena: &Bump) -> Option<Self> {
        let mut cells = Vec::with_capacity(record.fields());
        for position in 0..record.fields() {
            let cell = record.decoded(position, arena);
            cells.push(to_text(cell));
        }
        let filled_width = match cells.iter().rposition(|cell| !is_blank(cell.as_bytes())) {
            Some(last_filled) => last_filled + 1,
            // In a table of one column, "" is a row with an empty cell.
            None if record.fields() == 1 && !is_blank(record.line) => 1,
            None => return None,
        };
        let starts_with_hash = record.starts_with_hash();
        let delimiter = &record.dialect.delimiter;
        Some(Self {
            start: record.end() - record.line.len(),
            end: record.end() + 1,
            cells,
            filled_width,
            follows_blank_line: false,
            starts_with_hash,
            is_prose: starts_with_hash && comments::is_prose(record.line, delimiter),
            spacing: spacing_of(record),
        })
    }

    pub(super) fn fields(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn filled_cells(&self) -> usize {
        let filled = self.cells.iter().filter(|cell| !is_blank(cell.as_bytes()));
        filled.count()
    }

    /// The first cell that looks more like a number or a date than like a name.
    pub(super) fn numeric_cell(&self) -> Option<&str> {
        let mut cells = self.cells.iter().map(String::as_str);
        cells.find(|cell| looks_numeric(cell))
    }

    pub(super) fn has_numeric_cell(&self) -> bool {
        self.numeric_cell().is_some()
    }

    /// A lone first cell, a comment, or a detail such as `Exported:,2024-01-31`.
    pub(super) fn is_caption(&self) -> bool {
        let is_detail = self.filled_width == 2 && self.cells[0].trim_end().ends_with(':');
        self.filled_width == 1 || self.starts_with_hash || is_detail
    }

    /// A caption, or a lone cell that a spreadsheet has put over a later column.
    pub(super) fn is_title(&self) -> bool {
        let is_indented = self.filled_cells() == 1 && self.filled_width < self.fields();
        self.is_caption() || is_indented
    }
}

fn spacing_of(record: Record) -> FieldSpacing {
    let mut spacing = FieldSpacing::Unknown;
    for position in 1..record.fields() {
        match record.between_delimiters(position).first() {
            None => {}
            Some(&first) if Some(first) == record.dialect.quote => {}
            Some(b' ') => spacing = FieldSpacing::Spaced,
            Some(_) => return FieldSpacing::Unspaced,
        }
    }
    spacing
}
