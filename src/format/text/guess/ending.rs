//! Finds where a delimited table ends, from what each piece of it shows.
//!
//! No worker knows what came before its piece, or whether it is the last. So each judges the first
//! and the last row of its piece as if they mattered, and [`Ending`] takes the pieces in order.
//!
//! A table may also have ended at a gap: a blank line, a comment or a row count. Only the row right
//! after a gap is judged. What follows is read all the same, with a warning.

use super::footer::{FooterPolicy, Suspicion};
use super::habits::{JUDGED_CELLS, TableProfile};
use super::likeness::{is_quantity, is_word};
use super::odd_rows::{OddRowPolicy, SHORT_ROW};
use super::record::Record;
use super::remarks::{ClientRemark, RowTally, Spot, StatedCount};
use super::rule::{Message, Rule, first_verdict, says};
use super::table::Table;
use crate::base::findings::{Findings, Kind, Place};
use crate::base::utf8::to_text;
use crate::format::text::index::{Dialect, Index, Piece};
use crate::format::text::lines::is_line_end;

/// What is needed to judge the pieces of one file.
pub(crate) struct EndingPolicy {
    dialect: Dialect,
    /// `None` if gaps mean nothing, as in a table of one column, where they are empty cells.
    profile: Option<TableProfile>,
    footer: FooterPolicy,
    /// The fields that the query reads.
    wanted: Vec<usize>,
}

/// Whole records that have been split.
pub(crate) struct SplitPiece<'a> {
    pub(crate) piece: Piece<'a>,
    pub(crate) index: &'a Index,
    /// The bounds of the records that were no rows, in their order.
    pub(crate) skipped: &'a [&'a [u32]],
    pub(crate) odd_rows: &'a OddRowPolicy,
}

/// What one piece shows.
#[derive(Default)]
pub(crate) struct PieceSummary {
    rows: u64,
    /// The records that were skipped, other than row counts.
    blanks: u64,
    /// Some record is no gap.
    has_content: bool,
    starts_with_gap: bool,
    ends_with_gap: bool,
    /// About the first record that is no gap. It holds if there is a gap before that.
    opening: Option<Suspicion>,
    /// The first break below that record.
    inner: Option<Suspicion>,
    /// It holds if no later piece has content.
    last_row: Option<Suspicion>,
    /// The first row count.
    count: Option<StatedCount>,
    has_content_below_count: bool,
}

/// What the pieces so far have shown.
#[derive(Default)]
pub(crate) struct Ending {
    has_content: bool,
    is_in_gap: bool,
    has_break: bool,
    last_row: Option<Suspicion>,
    tally: RowTally,
}

impl EndingPolicy {
    pub(crate) fn new(table: &Table, wanted: &[usize]) -> Self {
        let has_gaps = table.header.names.len() > 1 && !table.profile.is_double_spaced;
        Self {
            dialect: table.dialect.clone(),
            profile: has_gaps.then(|| table.profile.clone()),
            footer: table.footer.clone(),
            wanted: wanted.to_vec(),
        }
    }

    /// For pieces whose lines are not counted from the start of the file.
    pub(crate) fn forget_line_numbers(&mut self) {
        self.footer.last_line = None;
    }

    /// Apart from the first and the last record, it looks only at those next to a skipped one.
    pub(crate) fn summarize(&self, split: &SplitPiece) -> PieceSummary {
        let text = split.piece.bytes;
        let bounds = split.index.bounds();
        let mut summary = PieceSummary {
            rows: (split.index.records() - split.skipped.len()) as u64,
            ..PieceSummary::default()
        };
        // The entry that stands before the first record below the gaps so far.
        let mut content_from = bounds[0];
        // Where the last stretch of content has ended.
        let mut content_end = None;
        for &skipped in split.skipped {
            let record = Record::new(&self.dialect, text, skipped);
            if !split.odd_rows.is_gap(record) {
                summary.blanks += 1;
                continue;
            }
            if skipped[0] != content_from {
                self.judge_content(split, content_from, &mut summary);
                content_end = Some(skipped[0]);
            }
            summary.note_gap(record, split.piece);
            content_from = skipped[skipped.len() - 1];
        }
        let end = bounds[bounds.len() - 1];
        summary.ends_with_gap = content_from == end;
        if !summary.ends_with_gap {
            self.judge_content(split, content_from, &mut summary);
            content_end = Some(end);
        }
        summary.last_row = content_end.and_then(|end| self.judge_last_row(split, end));
        summary
    }

    /// Judges the first record of a stretch without gaps. `before` is the entry before it.
    fn judge_content(&self, split: &SplitPiece, before: u32, summary: &mut PieceSummary) {
        summary.has_content_below_count |= summary.count.is_some();
        if !summary.has_content {
            summary.has_content = true;
            summary.starts_with_gap = before != split.index.bounds()[0];
            summary.opening = self.judge_after_gap(split, before);
        } else if summary.inner.is_none() {
            summary.inner = self.judge_after_gap(split, before);
        }
    }

    fn judge_after_gap(&self, split: &SplitPiece, before: u32) -> Option<Suspicion> {
        let profile = self.profile.as_ref()?;
        let text = split.piece.bytes;
        let bounds = &split.index.bounds()[index_of(split.index, before)..];
        let mut ends = bounds[1..].iter();
        let fields = 1 + ends.position(|&at| is_line_end(text[at as usize]))?;
        let record = Record::new(&self.dialect, text, &bounds[..=fields]);
        if !self.has_effect(record) && record.fields() == split.odd_rows.width() {
            return None;
        }
        let row = RowAfterGap {
            record,
            profile,
            odd_rows: split.odd_rows,
        };
        row.judge(&self.footer, || {
            Spot::new(split.piece, record.id() as usize)
        })
    }

    /// Judges the record whose last entry is `end`.
    fn judge_last_row(&self, split: &SplitPiece, end: u32) -> Option<Suspicion> {
        let text = split.piece.bytes;
        let bounds = &split.index.bounds()[..=index_of(split.index, end)];
        let inner = &bounds[1..bounds.len() - 1];
        let previous_end = inner.iter().rposition(|&at| is_line_end(text[at as usize]));
        let first = previous_end.map_or(0, |at| at + 1);
        let record = Record::new(&self.dialect, text, &bounds[first..]);
        if !self.has_effect(record) {
            return None;
        }
        self.footer.judge_last_row(record.label()?, || {
            Spot::new(split.piece, record.id() as usize)
        })
    }

    /// Whether a record has a value in a field that the query reads.
    fn has_effect(&self, record: Record) -> bool {
        let mut wanted = self.wanted.iter();
        wanted.any(|&position| !record.is_blank_field(position))
    }
}

/// Where `entry` is among the bounds. The first may have wrapped around below zero.
fn index_of(index: &Index, entry: u32) -> usize {
    let bounds = index.bounds();
    bounds.partition_point(|other| other.wrapping_add(1) < entry.wrapping_add(1))
}

impl PieceSummary {
    fn note_gap(&mut self, record: Record, piece: Piece) {
        let Some(ClientRemark::RowCount(rows)) = ClientRemark::parse(record.line) else {
            self.blanks += 1;
            return;
        };
        self.count.get_or_insert_with(|| StatedCount {
            rows,
            spot: Spot::new(piece, record.id() as usize),
        });
    }
}

impl Ending {
    /// For pieces that start in the middle of the table.
    pub(crate) fn after_unseen_rows() -> Self {
        let mut ending = Self {
            has_content: true,
            ..Self::default()
        };
        ending.tally.cancel();
        ending
    }

    /// Takes in the next piece. Only a file's first break is reported.
    pub(crate) fn advance(&mut self, piece: PieceSummary, findings: &mut Findings) {
        let mut found = piece.inner;
        if self.has_content && (self.is_in_gap || piece.starts_with_gap) {
            found = piece.opening.or(found);
        }
        if let Some(found) = found
            && !self.has_break
        {
            self.has_break = true;
            report_break(found, findings);
        }
        self.is_in_gap = piece.ends_with_gap;
        if piece.has_content {
            self.has_content = true;
            self.last_row = piece.last_row;
        }

        self.tally.add_rows(piece.rows);
        self.tally.add_blanks(piece.blanks);
        if let Some(count) = piece.count {
            self.tally.state(count);
        }
        if piece.has_content_below_count {
            self.tally.cancel();
        }
    }

    /// To be called once all rows are read.
    pub(crate) fn report(&self, findings: &mut Findings) {
        if self.has_break {
            return;
        }
        if let Some(last_row) = &self.last_row {
            last_row.report(findings);
        }
        self.tally.report(findings);
    }
}

/// A ragged row is counted by its own finding. Standing just before that, this one words it.
fn report_break(found: Suspicion, findings: &mut Findings) {
    let count = u64::from(found.kind == AFTER_TABLE);
    let mut position = found.spot.position;
    position.offset = position.offset.saturating_sub(1);
    let place = Place::Line(found.spot.line);
    findings.add_many(found.kind, count, position, || (place, found.cause));
}

const AFTER_TABLE: Kind = Kind::warning("after table", "files");

type BreakRule = Rule<fn(&RowAfterGap) -> bool, Message<&'static str>>;

/// The first rule that holds says what is odd about the row. A ragged row has a finding already, of
/// the kind given here, and this only puts it in better words.
const BREAKS: &[BreakRule] = &[
    Rule {
        name: "long row after a gap",
        evidence: |row| row.odd_rows.is_long(row.record),
        verdict: says(
            Kind::BAD_ROW,
            "the row follows a gap and has more fields than the table",
        ),
    },
    Rule {
        name: "short row after a gap",
        evidence: |row| row.odd_rows.warns_of_short(row.record),
        verdict: says(
            SHORT_ROW,
            "the row follows a gap and has fewer fields than the table, but is read as data",
        ),
    },
    Rule {
        name: "header after a gap",
        evidence: is_another_header,
        verdict: says(
            AFTER_TABLE,
            "the row looks like the header of a second table, but is read as data",
        ),
    },
    Rule {
        name: "caption after a gap",
        evidence: is_caption,
        verdict: says(
            AFTER_TABLE,
            "the row looks like a title or a footnote, but is read as data",
        ),
    },
];

/// The first row below a gap.
struct RowAfterGap<'a> {
    record: Record<'a>,
    profile: &'a TableProfile,
    odd_rows: &'a OddRowPolicy,
}

impl RowAfterGap<'_> {
    fn judge(&self, footer: &FooterPolicy, spot: impl FnOnce() -> Spot) -> Option<Suspicion> {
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
