//! What SQL clients print around a result, and a check of the row count that they state.

use crate::base::bytes::split_digits;
use crate::base::findings::{Findings, Kind, Place, Position};
use crate::format::text::index::Piece;

const ROW_COUNT_DIFFERS: Kind = Kind::warning("row count differs", "files");

/// A longer line is no remark.
const MAX_REMARK_BYTES: usize = 120;
/// How psql and sqlcmd start to say "rows" in some of their languages.
const WORDS_FOR_ROWS: &[&str] = &[
    "row",
    "Zeile",
    "ligne",
    "fila",
    "rig",
    "linha",
    "registro",
    "rad",
    "rij",
    "строк",
    "行",
];
/// What follows the number in SQL*Plus, Beeline, Db2, MySQL, ClickHouse and SnowSQL.
const AFTER_COUNT: &[&str] = &[
    " row selected",
    " rows selected",
    " record(s) selected",
    " row in set",
    " rows in set",
    " Row(s) produced",
];
/// How the other lines start that a client prints of its own accord.
const MESSAGES: &[&str] = &[
    "Completion time: ",
    "Changed database context to ",
    "Elapsed: ",
    "no rows selected",
    "Time taken: ",
];
/// How Spark and ClickHouse say that they have left rows out.
const PARTIAL_RESULTS: &[&str] = &["only showing top ", "Showed first "];

/// A line that is the client's, and no part of the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ClientRemark {
    RowCount(u64),
    /// Some rows were not printed.
    Partial,
    Message,
}

impl ClientRemark {
    pub(super) fn parse(line: &[u8]) -> Option<Self> {
        let line = line.trim_ascii();
        if line.len() > MAX_REMARK_BYTES {
            None
        } else if let Some(count) = row_count(line) {
            Some(Self::RowCount(count))
        } else if starts_with_any(line, PARTIAL_RESULTS) {
            Some(Self::Partial)
        } else if starts_with_any(line, MESSAGES) || is_timing(line) {
            Some(Self::Message)
        } else {
            None
        }
    }
}

fn starts_with_any(text: &[u8], starts: &[&str]) -> bool {
    let mut starts = starts.iter();
    starts.any(|start| text.starts_with(start.as_bytes()))
}

/// As in `(2 rows)`, `(2 rows affected)` and `2 rows selected.`
fn row_count(line: &[u8]) -> Option<u64> {
    if let [b'(', inner @ .., b')'] = line {
        let (count, rest) = split_number(inner)?;
        return starts_with_any(rest.strip_prefix(b" ")?, WORDS_FOR_ROWS).then_some(count);
    }
    let (count, rest) = split_number(line)?;
    starts_with_any(rest, AFTER_COUNT).then_some(count)
}

/// What psql's `\timing` prints.
fn is_timing(line: &[u8]) -> bool {
    line.starts_with(b"Time: ") && memchr::memmem::find(line, b" ms").is_some()
}

/// The number at the start of `text`, and what follows it.
pub(super) fn split_number(text: &[u8]) -> Option<(u64, &[u8])> {
    let (digits, rest) = split_digits(text);
    let mut number: u64 = 0;
    for digit in digits {
        let digit = u64::from(digit.wrapping_sub(b'0'));
        number = number.checked_mul(10)?.checked_add(digit)?;
    }
    (!digits.is_empty()).then_some((number, rest))
}

/// Compares the rows that were read with the count that the client printed below them. Clients
/// quote nothing, so nothing else may show that a cell had a line break.
#[derive(Default)]
pub(super) struct RowTally {
    rows: u64,
    /// Lines that were skipped, but that may have been rows of NULLs.
    blanks: u64,
    stated: Option<StatedCount>,
    /// Rows follow the count, so there are several results.
    is_void: bool,
}

/// A client's count of rows, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct StatedCount {
    pub(super) rows: u64,
    pub(super) spot: Spot,
}

impl RowTally {
    pub(super) fn add_rows(&mut self, rows: u64) {
        self.rows += rows;
        self.is_void |= rows > 0 && self.stated.is_some();
    }

    pub(super) fn add_blanks(&mut self, blanks: u64) {
        self.blanks += blanks;
    }

    /// Only the first count is the table's. Later ones are of other statements.
    pub(super) fn state(&mut self, count: StatedCount) {
        self.stated.get_or_insert(count);
    }

    pub(super) fn cancel(&mut self) {
        self.is_void = true;
    }

    /// Whether a count was stated, and the rows bear it out.
    pub(super) fn is_confirmed(&self) -> bool {
        let possible = self.rows..=self.rows + self.blanks;
        !self.is_void
            && self
                .stated
                .is_some_and(|stated| possible.contains(&stated.rows))
    }

    /// To be called once all rows are read.
    pub(super) fn report(&self, findings: &mut Findings) {
        if let Some(stated) = self.stated
            && !self.is_void
            && !self.is_confirmed()
        {
            let cause = format!(
                "the footer's count of rows is {}, but the table has {}; rows may be missing or a \
                 cell may hold a line break, so export the result as CSV",
                stated.rows, self.rows
            );
            stated.spot.report(ROW_COUNT_DIFFERS, cause, findings);
        }
    }
}

/// Where a line is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spot {
    pub(super) position: Position,
    pub(super) line: u64,
}

impl Spot {
    /// It counts the lines before offset `at`, so it is not for every row.
    pub(crate) fn new(piece: Piece, at: usize) -> Self {
        Self {
            position: piece.position_at(at),
            line: piece.line_at(at),
        }
    }

    pub(super) fn report(self, kind: Kind, cause: String, findings: &mut Findings) {
        findings.add(kind, self.position, || (Place::Line(self.line), cause));
    }
}
