//! What the first rows of a table have in common, for the rules about odd rows.

use super::misreading;
use super::trial::Trial;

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
            is_log: misreading::is_log(trial, text),
        }
    }
}

/// If a line break cuts a row in two, at least one of the pieces has fewer fields than this.
pub(super) fn is_most_of_row(fields: usize, width: usize) -> bool {
    2 * fields > width + 1
}
