//! Tells whether a delimited table has ended at a gap: a blank line, a comment or a row count.
//!
//! Only the row right after a gap is judged. What follows is read all the same, with a warning.

use super::footer::{FooterPolicy, Spot, Suspicion};
use super::likeness::{is_quantity, is_word};
use super::odd_rows::{OddRowPolicy, SHORT_ROW};
use super::record::Record;
use super::row::Row;
use super::rule::{Message, Rule, first_verdict};
use super::trial::Trial;
use crate::base::findings::Kind;
use crate::base::utf8::to_text;

pub(super) const AFTER_TABLE: Kind = Kind::warning("after table", "files");

/// A row is judged by this many of its cells, since that is done for each chunk.
const JUDGED_CELLS: usize = 64;

type BreakRule = Rule<fn(&RowAfterGap) -> bool, Message<&'static str>>;

/// The first rule that holds says what is odd about the row. A ragged row has a finding already, of
/// the kind given here, and this only puts it in better words.
const BREAKS: &[BreakRule] = &[
    Rule {
        name: "long row after a gap",
        evidence: |row| row.odd_rows.is_long(row.record),
        verdict: Message {
            kind: Kind::BAD_ROW,
            text: "the row follows a gap and has more fields than the table",
        },
    },
    Rule {
        name: "short row after a gap",
        evidence: |row| row.odd_rows.warns_of_short(row.record),
        verdict: Message {
            kind: SHORT_ROW,
            text: "the row follows a gap and has fewer fields than the table, but is read as data",
        },
    },
    Rule {
        name: "header after a gap",
        evidence: is_another_header,
        verdict: Message {
            kind: AFTER_TABLE,
            text: "the row looks like the header of a second table, but is read as data",
        },
    },
    Rule {
        name: "caption after a gap",
        evidence: is_caption,
        verdict: Message {
            kind: AFTER_TABLE,
            text: "the row looks like a title or a footnote, but is read as data",
        },
    },
];

/// What the rows above the first gap are like.
#[derive(Clone, Default)]
pub(crate) struct TableProfile {
    /// Empty if there is no header.
    names: Vec<String>,
    is_numeric: Vec<bool>,
    /// Some row has a value in its first cell only.
    has_lone_cells: bool,
    /// A blank line follows every row, so it means nothing.
    pub(crate) is_double_spaced: bool,
}

/// The first row below a gap.
pub(super) struct RowAfterGap<'a> {
    pub(super) record: Record<'a>,
    pub(super) profile: &'a TableProfile,
    pub(super) odd_rows: &'a OddRowPolicy,
}

impl TableProfile {
    pub(super) fn new(trial: &Trial, header: Option<&Row>) -> Self {
        let rows = &trial.table()[usize::from(header.is_some())..];
        let is_contiguous = |row: &&Row| !row.follows_blank_line && !row.is_prose;
        let length = 1 + rows.iter().skip(1).take_while(is_contiguous).count();
        let block = &rows[..length.min(rows.len())];
        let positions = 0..trial.width().min(JUDGED_CELLS);
        let spaced_rows = rows.iter().take_while(|row| row.follows_blank_line);
        Self {
            names: header.map_or_else(Vec::new, |row| row.cells.clone()),
            is_numeric: positions.map(|at| is_numeric_column(block, at)).collect(),
            has_lone_cells: block.iter().any(|row| row.filled_width == 1),
            is_double_spaced: spaced_rows.count() > 2,
        }
    }
}

fn is_numeric_column(rows: &[Row], position: usize) -> bool {
    let cells = rows.iter().filter_map(|row| row.cells.get(position));
    let mut values = cells.filter(|cell| !cell.is_empty()).peekable();
    values.peek().is_some() && values.all(|cell| is_quantity(cell.trim()))
}

impl RowAfterGap<'_> {
    pub(super) fn judge(
        &self,
        footer: &FooterPolicy,
        spot: impl FnOnce() -> Spot,
    ) -> Option<Suspicion> {
        let message = first_verdict(BREAKS, self)?;
        let spot = spot();
        let flag = footer.flag_from(spot.line);
        Some(Suspicion {
            kind: message.kind,
            spot,
            cause: format!("{}; if the table ends above it, give {flag}", message.text),
        })
    }
}

/// It has no number, and has a word in a column of numbers or one of the header's names.
fn is_another_header(row: &RowAfterGap) -> bool {
    let profile = row.profile;
    let mut cells = Vec::new();
    for position in 0..row.record.fields().min(JUDGED_CELLS) {
        let cell = to_text(row.record.unquoted(position).trim_ascii());
        if is_quantity(&cell) {
            return false;
        }
        cells.push(cell);
    }
    let names = &profile.names[..profile.names.len().min(JUDGED_CELLS)];
    let mut columns = cells.iter().zip(&profile.is_numeric);
    let has_word_for_number = columns.any(|(cell, &is_numeric)| is_numeric && is_word(cell));
    let has_name = cells
        .iter()
        .any(|cell| is_word(cell) && names.contains(cell));
    let is_repeat = cells.iter().all(|cell| names.contains(cell));
    !row.record.is_blank_from(1) && !is_repeat && (has_word_for_number || has_name)
}

/// A spreadsheet pads such a line to the table's width.
fn is_caption(row: &RowAfterGap) -> bool {
    let is_phrase = row.record.unquoted(0).trim_ascii().contains(&b' ');
    let is_lone = !row.profile.has_lone_cells && row.record.is_blank_from(1);
    is_lone && (is_phrase || row.record.fields() > 2)
}
