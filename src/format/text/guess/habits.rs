//! What the first rows of a table have in common, for the rules about odd rows and gaps.

use super::likeness::{is_quantity, is_same_name};
use super::misreading;
use super::trial::{Trial, TrialRow};

/// Short rows are a habit of the file's writer if one row in this many is short.
const ROWS_PER_SHORT_ROW: usize = 5;

/// What is usual among the first rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Habits {
    /// The query's names or the columns show that the first row is a header.
    pub(super) has_evident_header: bool,
    /// Every row has one field more than the header.
    pub(super) has_longer_rows: bool,
    /// Many rows are short, and none by so much that it could be a piece of a broken line.
    pub(super) omits_last_cells: bool,
    /// Some row starts with `(`, as a client's row count does.
    pub(super) has_parentheses: bool,
    /// Some row has one of the header's names, in any case, beside other cells.
    pub(super) has_names_as_values: bool,
    pub(super) is_log: bool,
}

impl Habits {
    /// `width` is the number of columns, and `text` is the sample.
    pub(super) fn new(trial: &Trial, width: usize, text: &[u8]) -> Self {
        let rows = &trial.table()[1..];
        let widths = rows.iter().map(|row| row.fields());
        let short: Vec<_> = widths.clone().filter(|&fields| fields < width).collect();
        let has_many_short = short.len() > 1 && short.len() * ROWS_PER_SHORT_ROW >= rows.len();
        let is_habit = has_many_short || (!rows.is_empty() && short.len() == rows.len());
        Self {
            has_evident_header: trial.has_evident_header(),
            has_longer_rows: !rows.is_empty()
                && widths.clone().all(|fields| fields == trial.width() + 1),
            omits_last_cells: is_habit && short.iter().all(|&fields| is_most_of_row(fields, width)),
            has_parentheses: rows.iter().any(|row| row.cells[0].starts_with('(')),
            has_names_as_values: rows
                .iter()
                .any(|row| has_some_names(row, &trial.table()[0])),
            is_log: misreading::is_log(trial, text),
        }
    }
}

fn has_some_names(row: &TrialRow, header: &TrialRow) -> bool {
    // A byte-order mark starts a joined file, and keeps the quotes of its first name from being read.
    if row
        .cells
        .first()
        .is_some_and(|cell| cell.starts_with('\u{feff}'))
    {
        return false;
    }
    let pairs = row
        .cells
        .iter()
        .zip(&header.cells)
        .filter(|(_, name)| !name.is_empty());
    let mut matches = pairs.map(|(cell, name)| is_same_name(cell.as_bytes(), name.as_bytes()));
    matches.clone().any(|is_name| is_name) && !matches.all(|is_name| is_name)
}

/// If a line break cuts a row in two, at least one of the pieces has fewer fields than this.
pub(super) fn is_most_of_row(fields: usize, width: usize) -> bool {
    2 * fields > width + 1
}

/// A row is judged by this many of its cells, since that is done for each chunk.
pub(super) const JUDGED_CELLS: usize = 64;

/// What the rows above the first gap are like.
#[derive(Clone, Default)]
pub(crate) struct TableProfile {
    /// Empty if there is no header.
    pub(super) names: Vec<String>,
    pub(super) is_numeric: Vec<bool>,
    /// Some row has a value in its first cell only.
    pub(super) has_lone_cells: bool,
    /// A blank line follows every row, so it means nothing.
    pub(crate) is_double_spaced: bool,
}

impl TableProfile {
    pub(super) fn new(trial: &Trial, header: Option<&TrialRow>) -> Self {
        let rows = &trial.table()[usize::from(header.is_some())..];
        let is_contiguous = |row: &&TrialRow| !row.follows_blank_line && !row.is_prose;
        let length = 1 + rows.iter().skip(1).take_while(is_contiguous).count();
        let block = &rows[..length.min(rows.len())];
        let positions = 0..trial.width().min(JUDGED_CELLS);
        let spaced_rows = rows.iter().take_while(|row| row.follows_blank_line);
        Self {
            names: header.map_or_else(Vec::new, |row| row.cells.clone()),
            is_numeric: positions.map(|at| has_only_quantities(block, at)).collect(),
            has_lone_cells: block.iter().any(|row| row.filled_width == 1),
            is_double_spaced: spaced_rows.count() > 2,
        }
    }
}

/// Whether the column at `position` has values, and all are numbers, amounts or dates.
pub(super) fn has_only_quantities(rows: &[TrialRow], position: usize) -> bool {
    let cells = rows.iter().filter_map(|row| row.cells.get(position));
    let mut values = cells.filter(|cell| !cell.is_empty()).peekable();
    values.peek().is_some() && values.all(|cell| is_quantity(cell.trim()))
}
