//! One of a sample's first rows, decoded, and what it looks like by itself.

use bumpalo::Bump;

use super::comments;
use super::likeness::looks_numeric;
use super::record::Record;
use crate::base::utf8::to_text;
use crate::format::text::lines::is_blank;

/// A row of a trial. It is not blank.
#[derive(Clone)]
pub(super) struct Row {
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
    pub(super) spacing: Spacing,
}

/// Whether a row has a blank after each delimiter, as in `a, b, c`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spacing {
    Spaced,
    Unspaced,
    /// Every field after the first is empty or quoted.
    Unknown,
}

impl Row {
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

fn spacing_of(record: Record) -> Spacing {
    let mut spacing = Spacing::Unknown;
    for position in 1..record.fields() {
        match record.between_delimiters(position).first() {
            None => {}
            Some(&first) if Some(first) == record.dialect.quote => {}
            Some(b' ') => spacing = Spacing::Spaced,
            Some(_) => return Spacing::Unspaced,
        }
    }
    spacing
}
