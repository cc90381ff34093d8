//! Decides about rows that may be no data: blank, ragged, a comment, the header again, a line of totals.

use std::sync::Mutex;

use bumpalo::Bump;

use super::screen::Screen;
use super::{Cell, Dialect, Format, Index, Layout, Naming, Options, Piece, Recorder, cell, is_line_end};
use crate::error::quoted;
use crate::findings::{Findings, Kind, Position};
use crate::source::UTF8_BOM;
use crate::sys::lock;

pub(super) const CODE_FENCE: &[u8] = b"```";
/// How PostgreSQL ends the data of a COPY in a dump.
const END_OF_COPY: &[u8] = b"\\.";
/// Excel's first line, which `cat` leaves among the rows.
pub(super) const DECLARATION: &[u8] = b"sep=";
/// DOS programs end a file with this.
const CTRL_Z: u8 = 0x1a;

pub(super) fn is_blank(text: &[u8]) -> bool {
    text.iter().all(|&byte| matches!(byte, b' ' | b'\t' | CTRL_Z))
}

pub(super) struct OddRows {
    dialect: Dialect,
    width: usize,
    /// Empty if there is no header row.
    header: Vec<Vec<u8>>,
    sorted_header: Vec<Vec<u8>>,
    /// Doubts the probe cell of every row that may be odd.
    pub(super) screen: Screen,
    is_lines: bool,
    keeps_blank_lines: bool,
    has_comments: bool,
    is_fenced: bool,
    last_row: Mutex<LastRow>,
}

#[derive(Default)]
struct LastRow {
    position: Position,
    /// Its line and its label, if it looks like totals.
    totals: Option<(u64, String)>,
}

impl OddRows {
    /// `probe` is the position of the cells that will be screened.
    pub(super) fn new(layout: &Layout, options: &Options, probe: usize) -> Self {
        let is_lines = layout.format == Format::Lines;
        let names = layout.header.names.iter().map(|name| name.clone().into_bytes());
        let header: Vec<_> = names.filter(|_| layout.header.naming == Naming::Named && !is_lines).collect();
        let mut sorted_header = header.clone();
        sorted_header.sort_unstable();

        let mut screen = Screen::new();
        [b' ', b'\t', CTRL_Z, UTF8_BOM[0]].into_iter().for_each(|first| screen.doubt_start(first));
        header
            .iter()
            .map(Vec::as_slice)
            .chain([b"", CODE_FENCE, &END_OF_COPY[1..], DECLARATION])
            .for_each(|cell| screen.doubt_cell(cell));
        if layout.has_comments || layout.may_have_comments {
            // A comment shows in the first cell only.
            (0..=u8::MAX).filter(|&first| first == b'#' || probe != 0).for_each(|first| screen.doubt_start(first));
        }
        Self {
            dialect: layout.dialect.clone(),
            width: layout.header.names.len().max(1),
            header,
            sorted_header,
            screen,
            is_lines,
            keeps_blank_lines: is_lines && options.keeps_blank_lines,
            has_comments: layout.has_comments,
            is_fenced: layout.is_fenced,
            last_row: Mutex::default(),
        }
    }

    /// Whether a row with a suspect `probe` cell is data.
    pub(super) fn admits(&self, probe: Cell, record: &[u32], arena: &Bump, recorder: &mut Recorder) -> bool {
        if self.is_filler(record, recorder) {
            return false;
        }
        let is_name = |cell: Cell| self.sorted_header.binary_search_by(|name| name.as_slice().cmp(cell)).is_ok();
        if self.header.is_empty() || !(is_name(probe) || probe.starts_with(UTF8_BOM)) {
            return true;
        }
        let text = recorder.piece.bytes;
        let cells = (0..self.width).map(|position| {
            let raw = cell::raw(&self.dialect, text, record, position);
            cell::decode(&self.dialect, raw.strip_prefix(UTF8_BOM).unwrap_or(raw), arena)
        });
        let Some(mut cells) = cells.map(|cell| is_name(cell).then_some(cell)).collect::<Option<Vec<_>>>() else {
            return true;
        };
        let start = record[0].wrapping_add(1);
        if cells == self.header {
            recorder.add(Kind::RepeatedHeader, start, || "skipped a repeat of the header".into());
            return false;
        }
        cells.sort_unstable();
        let is_reordered = cells == self.sorted_header;
        if is_reordered {
            recorder.add(Kind::Fatal, start, || {
                "the header is repeated with its columns in another order; name the files instead of joining them"
                    .into()
            });
        }
        !is_reordered
    }

    /// Whether a record that may not have the header's width is data.
    pub(super) fn admits_ragged(&self, record: &[u32], recorder: &mut Recorder) -> bool {
        let (text, fields, width) = (recorder.piece.bytes, record.len() - 1, self.width);
        if self.is_filler(record, recorder) {
            return false;
        }
        let start = record[0].wrapping_add(1);
        let mismatch = || {
            let model = if self.header.is_empty() { "the first row" } else { "the header" };
            format!("the row has {fields} field{} where {model} has {width}", if fields == 1 { "" } else { "s" })
        };
        if fields < width {
            recorder.add(Kind::ShortRow, start, || format!("{}; the missing cells count as empty", mismatch()));
        } else if !(width..fields).all(|position| self.is_blank_field(text, record, position)) {
            recorder.add(Kind::BadRow, start, || format!("{}; check --delimiter and --quote", mismatch()));
            return false;
        }
        true
    }

    /// Blank rows, comments and closing marks.
    fn is_filler(&self, record: &[u32], recorder: &mut Recorder) -> bool {
        let (text, fields) = (recorder.piece.bytes, record.len() - 1);
        let line = cell::between(text, record[0], record[fields]);
        let declared = line.strip_prefix(UTF8_BOM).unwrap_or(line).strip_prefix(DECLARATION);
        if !self.is_lines && declared == Some(&self.dialect.delimiter) {
            return true;
        }
        if self.is_closing_mark(line) || self.dialect.comment.is_some_and(|comment| line.first() == Some(&comment)) {
            return true;
        }
        // Data may start with # too, so it takes two signs out of three.
        let signs = [self.has_comments, fields != self.width, line.starts_with(b"# ") || line.starts_with(b"##")];
        let start = record[0].wrapping_add(1);
        if line.starts_with(b"#") && signs.into_iter().filter(|&sign| sign).count() >= 2 {
            let (kind, cause) = match line.iter().any(|&byte| is_line_end(byte)) {
                true => (Kind::Fatal, "a quote in this comment runs on into later lines; give --comment '#'"),
                false => (Kind::CommentLine, "skipped a comment; --comment '#' does so silently"),
            };
            recorder.add(kind, start, || cause.into());
            return true;
        }
        if line.starts_with(b"# ") && !self.is_lines {
            recorder
                .add(Kind::CommentAsData, start, || "a row that starts with # is read as data; see --comment".into());
        }
        // In a table of one column, "" is how an empty cell is told from a blank line.
        let is_blank = if self.width == 1 && fields == 1 { is_blank(line) } else { self.is_blank_row(text, record) };
        is_blank && !self.keeps_blank_lines
    }

    fn is_closing_mark(&self, line: &[u8]) -> bool {
        self.is_fenced && line == CODE_FENCE || self.dialect.escape.is_some() && line == END_OF_COPY
    }

    fn is_blank_row(&self, text: &[u8], record: &[u32]) -> bool {
        (0..record.len() - 1).all(|position| self.is_blank_field(text, record, position))
    }

    fn is_blank_field(&self, text: &[u8], record: &[u32], position: usize) -> bool {
        is_blank(self.unquoted(text, record, position))
    }

    fn unquoted<'a>(&self, text: &'a [u8], record: &[u32], position: usize) -> &'a [u8] {
        match cell::raw(&self.dialect, text, record, position) {
            [first, inner @ .., last] if Some(*first) == self.dialect.quote && first == last => inner,
            raw => raw,
        }
    }

    /// Keeps track of the file's last row. No worker knows that its piece holds it until all are done.
    pub(super) fn note_last_row(&self, index: &Index, piece: Piece) {
        let (text, mut bounds) = (piece.bytes, index.bounds());
        while bounds.len() > 1 && !self.is_lines {
            let inner = &bounds[1..bounds.len() - 1];
            let first = inner.iter().rposition(|&at| is_line_end(text[at as usize])).map_or(0, |at| at + 1);
            let record = &bounds[first..];
            bounds = &bounds[..=first];
            let mut cells = (0..record.len() - 1).map(|position| self.unquoted(text, record, position));
            let Some(label) = cells.find(|cell| !is_blank(cell)).filter(|cell| !self.is_closing_mark(cell)) else {
                continue;
            };
            let start = record[0].wrapping_add(1) as usize;
            let totals = is_totals_label(label).then(|| (piece.line_at(start), quoted(label)));
            let (position, mut last) = (piece.position_at(start), lock(&self.last_row));
            if position >= last.position {
                *last = LastRow { position, totals };
            }
            return;
        }
    }

    pub(super) fn finish(&self, findings: &mut Findings) {
        if let LastRow { position, totals: Some((line, label)) } = &*lock(&self.last_row) {
            let cause =
                format!("the last row, {label}, looks like totals but is read as data; --where can leave it out");
            findings.add(Kind::TotalsRow, *position, || (Some(*line), cause));
        }
    }
}

fn is_totals_label(cell: &[u8]) -> bool {
    const LABELS: [&str; 14] = [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sum",
        "summe",
        "gesamt",
        "gesamtergebnis",
        "totale",
        "totaal",
        "total général",
        "total general",
        "合計",
        "合计",
    ];
    let label = cell.trim_ascii();
    // The second form is psql's `(12 rows)`.
    label.ends_with(b" rows)") && label.starts_with(b"(")
        || LABELS.iter().any(|known| match label.split_at_checked(known.len()) {
            Some((start, rest)) => {
                start.eq_ignore_ascii_case(known.as_bytes()) && matches!(rest, [] | [b':', ..] | [b' ', b'(', ..])
            }
            None => false,
        })
}
