//! Tells whether a table of sketches has a header.

use super::given::{FirstRow, Given};
use crate::format::text::guess::rule::{Sign, any_holds, sign};
use crate::format::text::strict::Row;

type DataSign = Sign<fn(&Candidate) -> bool>;

/// The first row is data. Without any of these signs it is a header.
const FIRST_ROW_IS_DATA: &[DataSign] = &[
    sign("NULL in first row", has_null_for_sketch),
    sign("sketch in first row", has_sketch),
];

/// A row that may be the header.
struct Candidate<'a> {
    row: &'a Row<'a>,
    given: &'a Given<'a>,
}

pub(crate) fn first_row(row: &Row, given: &Given) -> FirstRow {
    match given.first_row {
        Some(first_row) => first_row,
        None if any_holds(FIRST_ROW_IS_DATA, &Candidate { row, given }) => FirstRow::Data,
        None => FirstRow::Header,
    }
}

/// The sketch is in the last field, unless fields were given by number.
fn has_null_for_sketch(&Candidate { row, given }: &Candidate) -> bool {
    let last_field = [row.cells.len() - 1];
    let fields = match given.sketch_fields {
        [] => &last_field,
        numbered => numbered,
    };
    let mut cells = fields.iter().filter_map(|&field| row.cells.get(field));
    cells.any(|cell| given.cells.is_null(&cell.text))
}

fn has_sketch(&Candidate { row, given }: &Candidate) -> bool {
    row.texts().any(|text| given.cells.resembles_sketch(text))
}
