//! Tells the rows of a printed table from its other lines, each by itself.

use bumpalo::Bump;

use super::PrintedTable;
use super::grid::{BarStyle, Fit, Grid, Measure, Places};
use super::outline::{CELL_OVER_LINES, LineKind, PieceOutline};
use super::ruling::{NamedBorder, Ruling, parts_of};
use crate::base::findings::Kind;
use crate::base::utf8::to_text;
use crate::column::{Cell, Recorder, RowId};
use crate::format::header::Naming;
use crate::format::text::guess::odd_rows::SHORT_ROW;
use crate::format::text::guess::remarks::{ClientRemark, Spot, split_number};
use crate::format::text::guess::rule::{Message, Rule, first_verdict, says};
use crate::format::text::guess::underline::MIN_RULE_LENGTH;
use crate::format::text::index::Piece;
use crate::format::text::lines::{CODE_FENCE, is_blank};

const CELL_CUT: Kind = Kind::warning("cell cut", "cells");

/// Spark's `show()` cuts a cell to this many characters, of which the last three are dots.
const SPARK_CELL_LENGTH: usize = 20;

type CellRule = Rule<fn(&PrintedCell) -> bool, Message<&'static str>>;

/// A cell that the query reads is not the whole value. The first rule that holds gives the warning.
const INCOMPLETE_CELLS: &[CellRule] = &[
    Rule {
        name: "mark of a line break",
        evidence: has_continuation_mark,
        verdict: says(
            CELL_OVER_LINES,
            "a cell goes on in the next line, which is read as a row of its own; \
                   export the result as CSV",
        ),
    },
    Rule {
        name: "lone cell in SQLite's Markdown",
        evidence: may_continue_row_above,
        verdict: says(
            CELL_OVER_LINES,
            "the row has empty cells, and may be the rest of the row above it; \
                   export the result as CSV",
        ),
    },
    Rule {
        name: "ellipsis",
        evidence: ends_in_ellipsis,
        verdict: says(
            CELL_CUT,
            "a cell was cut short for display, so different values may count as one; \
                   export the result as CSV",
        ),
    },
];

/// One cell of a row, with its padding.
struct PrintedCell<'a> {
    table: &'a PrintedTable,
    line: &'a [u8],
    row: &'a [Cell<'a>],
    position: usize,
}

/// Reads the lines of one piece, in their order.
pub(crate) struct LineReader<'a> {
    table: &'a PrintedTable,
    /// The fields that the query reads.
    wanted: &'a [usize],
    piece: Piece<'a>,
    /// The number of the next line.
    line: u64,
    outline: PieceOutline,
}

impl<'a> LineReader<'a> {
    /// The first line starts at offset `start` of `piece`.
    pub(crate) fn new(
        table: &'a PrintedTable,
        wanted: &'a [usize],
        piece: Piece<'a>,
        start: usize,
    ) -> Self {
        Self {
            table,
            wanted,
            piece,
            line: piece.line_at(start),
            outline: PieceOutline::default(),
        }
    }

    /// Whether the next line is a row. If it is, `cells` has all its cells, without padding.
    pub(crate) fn read<'c>(
        &mut self,
        line: &'c [u8],
        id: RowId,
        arena: &'c Bump,
        cells: &mut Vec<Cell<'c>>,
        recorder: &mut Recorder,
    ) -> bool {
        let spot = Spot {
            position: self.piece.position_at(id as usize),
            line: self.line,
        };
        self.line += 1;
        let table = self.table;
        if let Some(kind) = table.kind_of_whole_line(line) {
            self.outline.push(kind, spot);
            return false;
        }
        let fit = table.grid.cut(line, arena, cells);
        let kind = table.kind_of_cut_line(line, fit, cells);
        self.outline.push(kind, spot);
        if kind != LineKind::Row || !table.admits(fit, cells, id, recorder) {
            return false;
        }

        self.check_cells(line, cells, id, recorder);
        for cell in cells.iter_mut() {
            *cell = cell.trim_ascii();
        }
        let label = cells.iter().find(|cell| !cell.is_empty());
        self.outline.set_last_label(label.unwrap_or(&&[][..]), spot);
        true
    }

    fn check_cells(&self, line: &[u8], row: &[Cell], id: RowId, recorder: &mut Recorder) {
        for &position in self.wanted {
            let cell = PrintedCell {
                table: self.table,
                line,
                row,
                position,
            };
            if let Some(message) = first_verdict(INCOMPLETE_CELLS, &cell) {
                recorder.add(message.kind, id, || message.text.to_owned());
            }
        }
    }

    pub(crate) fn finish(self) -> PieceOutline {
        self.outline
    }
}

impl PrintedTable {
    /// `None` if it takes the line's cells to tell.
    fn kind_of_whole_line(&self, line: &[u8]) -> Option<LineKind> {
        let has_bars = self.grid.style().is_some();
        // Without bars, a line of blanks is a row of NULLs.
        if line.is_empty() || (has_bars && is_blank(line)) {
            return Some(LineKind::Blank);
        }
        if line.first().copied() == self.comment || line.trim_ascii_end() == CODE_FENCE {
            return Some(LineKind::Message);
        }
        if self.is_rule(line) {
            return Some(LineKind::Rule);
        }
        if !has_bars {
            return ClientRemark::parse(line).map(LineKind::from);
        }
        let border = NamedBorder::parse(line)?;
        if border.is_top && border.names == self.header.names {
            Some(LineKind::HeaderInBorder)
        } else {
            Some(LineKind::Rule)
        }
    }

    /// A row of dashes for missing values is none, so another rule than the header's must be long.
    fn is_rule(&self, line: &[u8]) -> bool {
        if line.trim_ascii_end() == self.rule {
            return true;
        }
        match Ruling::parse(line) {
            None => false,
            Some(Ruling::Runs { runs, .. }) => {
                let is_indented_alike = line.starts_with(b" ") == self.rule.starts_with(b" ");
                is_indented_alike && runs.iter().any(|run| run.len() >= MIN_RULE_LENGTH)
            }
            Some(Ruling::Jointed(_)) if self.grid.style() == Some(BarStyle::Markdown) => {
                parts_of(&to_text(line)).all(|part| part.len() >= MIN_RULE_LENGTH)
            }
            Some(Ruling::Jointed(_)) => {
                let style = self.grid.style().unwrap_or(BarStyle::Ascii);
                style.find(line).next().is_none() || !line.trim_ascii().contains(&b' ')
            }
        }
    }

    fn kind_of_cut_line(&self, line: &[u8], fit: Fit, cells: &[Cell]) -> LineKind {
        let is_drawn = self.grid.style() == Some(BarStyle::Drawn);
        if fit == Fit::NoCells {
            let summary = is_drawn.then(|| duckdb_summary(line)).flatten();
            let remark = ClientRemark::parse(line).or(summary);
            return remark.map_or(LineKind::Text, LineKind::from);
        }
        if is_drawn && let Some(remark) = remark_in_box(cells) {
            return remark.into();
        }
        let names = self.header.names.iter().map(String::as_bytes);
        let texts = cells.iter().map(|cell| cell.trim_ascii());
        if self.header.naming == Naming::Named && fit == Fit::Row && texts.eq(names) {
            LineKind::Header
        } else {
            LineKind::Row
        }
    }

    /// Whether a row is data. A short one of Markdown is, and gets the cells that it lacks.
    fn admits(&self, fit: Fit, cells: &mut Vec<Cell>, id: RowId, recorder: &mut Recorder) -> bool {
        if fit == Fit::Row {
            return true;
        }
        if fit == Fit::Short && self.grid.style() == Some(BarStyle::Markdown) {
            recorder.add(SHORT_ROW, id, || {
                "the row has fewer cells than the header; the missing ones count as empty".into()
            });
            cells.resize(self.grid.width(), &[]);
            return true;
        }
        recorder.add(Kind::BAD_ROW, id, || self.describe_misfit().to_owned());
        false
    }

    fn describe_misfit(&self) -> &'static str {
        match self.grid {
            Grid::Words(_) => {
                "the row does not have one word for each column; if cells hold blanks, print \
                 another separator (sqlcmd -s), and for a footer give --skip-footer"
            }
            Grid::Bars(_) | Grid::Columns(_) => {
                "the row does not fit the columns of the header's rule; if a cell holds a bar or a \
                 line break export the result as CSV, and for a footer or a second table give \
                 --skip-footer"
            }
        }
    }
}

/// The dots that DuckDB and Polars print for the rows that they leave out, or DuckDB's summary.
fn remark_in_box(cells: &[Cell]) -> Option<ClientRemark> {
    let is_dots = |cell: &Cell| ["·", "…"].map(str::as_bytes).contains(&cell.trim_ascii());
    match cells {
        [_, ..] if cells.iter().all(is_dots) => Some(ClientRemark::Partial),
        [cell] => duckdb_summary(cell),
        _ => None,
    }
}

/// As in `10 rows`, `10 rows  2 columns`, `? rows` and `(20 shown)`.
fn duckdb_summary(text: &[u8]) -> Option<ClientRemark> {
    let text = text.trim_ascii();
    if let Some((count, rest)) = split_number(text)
        && let Some(rest) = rest.strip_prefix(b" rows")
        && (rest.is_empty() || rest.ends_with(b" columns") || rest.ends_with(b" shown)"))
    {
        return Some(ClientRemark::RowCount(count));
    }
    let is_summary = text.starts_with(b"? rows") || text.ends_with(b" shown)");
    is_summary.then_some(ClientRemark::Message)
}

// Evidence

/// psql and Trino put `+` in place of the blank after the cell. Box drawing has arrows for that.
fn has_continuation_mark(cell: &PrintedCell) -> bool {
    let table = cell.table;
    let text = cell.row[cell.position];
    if table.grid.style() == Some(BarStyle::Drawn) {
        let mut arrows = ["↵", "↴"].iter();
        return arrows.any(|arrow| text.ends_with(arrow.as_bytes()));
    }
    if !text.ends_with(b"+") {
        return false;
    }
    let is_last = cell.position + 1 == cell.row.len();
    match &table.grid {
        Grid::Bars(bars) if bars.style == BarStyle::Markdown => false,
        // Spark pads on the left only.
        Grid::Bars(bars) if bars.has_border => table.header_line.ends_with(b" |"),
        Grid::Bars(_) if !is_last => text.starts_with(b" "),
        Grid::Bars(_) | Grid::Columns(_) => is_last && reaches_right_margin(cell),
        Grid::Words(_) => false,
    }
}

/// Whether the line goes on past the widest cell. psql's rule also covers a blank on either side,
/// unless it draws no border at all.
fn reaches_right_margin(cell: &PrintedCell) -> bool {
    let table = cell.table;
    let has_margins = table.header_line.starts_with(b" ") && cell.line.starts_with(b" ");
    let is_psql = table.grid.style().is_some() || table.grid.width() == 1;
    let margin = table.rule.len() - usize::from(has_margins && is_psql);
    Places::new(cell.line, Measure::Width).offset(margin) + 1 == cell.line.len()
}

/// SQLite breaks a long cell into lines and marks none of them. It alone draws a rule without
/// blanks or colons under rows that line up.
fn may_continue_row_above(cell: &PrintedCell) -> bool {
    let table = cell.table;
    let is_filled = |cell: &&Cell| !is_blank(cell);
    let is_lone = || cell.row.len() > 2 && cell.row.iter().filter(is_filled).count() == 1;
    table.grid.style() == Some(BarStyle::Markdown)
        && !is_blank(cell.row[cell.position])
        && (is_blank(cell.row[0]) || is_lone())
        && table.rule.len() == table.header_line.len()
        && table.rule.iter().all(|byte| b"|-".contains(byte))
}

fn ends_in_ellipsis(cell: &PrintedCell) -> bool {
    let text = cell.row[cell.position].trim_ascii();
    match cell.table.grid.style() {
        Some(BarStyle::Drawn) => ["…", "⋯"]
            .iter()
            .any(|dots| text.ends_with(dots.as_bytes())),
        Some(BarStyle::Ascii) => {
            text.ends_with(b"...") && to_text(text).chars().count() == SPARK_CELL_LENGTH
        }
        Some(BarStyle::Markdown) | None => false,
    }
}
