//! Tells a trailing delimiter from a row whose cells have shifted.
//!
//! `lee,jo,2,` under `name,id,note` has an empty field too many. Either its writer ends rows with a
//! delimiter, or the name holds one and the note is empty.

use super::rule::{Sign, any_holds, sign};

/// Something is usual in a file if at most one row in this many differs, such as a row of totals.
const ROWS_PER_EXCEPTION: usize = 10;
/// Fewer padded rows than this may be chance, unless they are most of the file.
const MIN_PADDED_ROWS: usize = 3;
/// So many rows in a run come from one writer, as when files are joined.
const MIN_BLOCK_ROWS: usize = 10;

type PaddingSign = Sign<fn(&Shapes) -> bool>;

/// No padded row has shifted. Without these signs, only the padding of nearly all rows is usual.
const PADDING_IS_HARMLESS: &[PaddingSign] = &[
    sign("last column never empty", has_filled_last_column),
    sign("padding in blocks", is_padded_in_blocks),
];

/// What matters here of a row that is at least as wide as the table.
pub(super) struct RowShape {
    pub(super) fields: usize,
    /// Its cell in the table's last column is not blank.
    pub(super) fills_last_column: bool,
}

/// The rows of a sample, in their order.
struct Shapes<'a> {
    rows: &'a [RowShape],
    /// How many of them are wider than the table.
    padded: usize,
}

/// How many fields a row of a table with `width` columns may have without standing out.
pub(super) fn usual_width(rows: &[RowShape], width: usize) -> usize {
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
