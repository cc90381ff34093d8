//! Checks that the lines of a printed table come in a proper order: a header, rows, an end.
//!
//! Some faults show in no single line, such as a second table with the same columns. Each worker
//! lists the kinds of line in its piece, and the [`Outline`] then takes the pieces in order.

use super::PrintedTable;
use crate::base::findings::{Findings, Kind};
use crate::format::text::guess::footer::FooterPolicy;
use crate::format::text::guess::remarks::{ClientRemark, RowTally, Spot, StatedCount};
use crate::format::text::guess::rule::{Message, Rule, first_verdict, says};

pub(super) const CELL_OVER_LINES: Kind = Kind::warning("cell over lines", "rows");
const ROWS_AFTER_END: Kind = Kind::warning("rows after end", "places");
const PARTIAL_RESULT: Kind = Kind::warning("partial result", "files");
const SKIPPED_ROW: Kind = Kind::warning("skipped row", "rows");
const TEXT_AMONG_ROWS: Kind = Kind::warning("text among rows", "places");
const TEXT_BELOW_TABLE: Kind = Kind::note("text below table", "files");

type StepRule = Rule<fn(&RunStep) -> bool, Message<fn(&RunStep) -> String>>;

/// What is odd about a run of lines where it stands. The first rule that holds says so.
const STEPS: &[StepRule] = &[
    Rule {
        name: "partial result",
        evidence: |step| step.run.kind == LineKind::Partial,
        verdict: says(PARTIAL_RESULT, |_| {
            "only some of the rows were printed; export the result as CSV".into()
        }),
    },
    Rule {
        name: "header among rows",
        evidence: has_header_among_rows,
        verdict: says(SKIPPED_ROW, |_| {
            "skipped a repeat of the header here or just above, which may be a row".into()
        }),
    },
    Rule {
        name: "rows after the end",
        evidence: |step| step.run.kind == LineKind::Row && step.outline.end.is_some(),
        verdict: says(ROWS_AFTER_END, describe_rows_after_end),
    },
    Rule {
        name: "text right below a row",
        evidence: has_text_below_row,
        verdict: says(TEXT_AMONG_ROWS, describe_text_below_row),
    },
    Rule {
        name: "text below the table",
        evidence: |step| step.run.kind == LineKind::Text && !step.outline.has_text,
        verdict: says(TEXT_BELOW_TABLE, |_| "skipped text below the table".into()),
    },
];

/// What a line of a printed table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LineKind {
    Row,
    Rule,
    /// The header again, as on a new page.
    Header,
    HeaderInBorder,
    Blank,
    RowCount(u64),
    /// It says or shows that rows were left out.
    Partial,
    /// A comment, a code fence or a client's message.
    Message,
    /// Any other line without a bar.
    Text,
}

impl From<ClientRemark> for LineKind {
    fn from(remark: ClientRemark) -> Self {
        match remark {
            ClientRemark::RowCount(rows) => Self::RowCount(rows),
            ClientRemark::Partial => Self::Partial,
            ClientRemark::Message => Self::Message,
        }
    }
}

/// Lines of one kind that follow each other.
#[derive(Clone, Copy)]
struct LineRun {
    kind: LineKind,
    lines: u64,
    /// Where the first is.
    spot: Spot,
}

/// The lines of one piece.
#[derive(Default)]
pub(crate) struct PieceOutline {
    runs: Vec<LineRun>,
    last_row: LatestRow,
}

/// The latest row, which may be a row of totals.
#[derive(Default)]
struct LatestRow {
    /// Its first cell that is not blank.
    label: Vec<u8>,
    /// `None` if there has been no row.
    spot: Option<Spot>,
}

impl PieceOutline {
    pub(super) fn push(&mut self, kind: LineKind, spot: Spot) {
        match self.runs.last_mut() {
            Some(run) if run.kind == kind => run.lines += 1,
            _ => self.runs.push(LineRun {
                kind,
                lines: 1,
                spot,
            }),
        }
    }

    pub(super) fn set_last_label(&mut self, label: &[u8], spot: Spot) {
        label.clone_into(&mut self.last_row.label);
        self.last_row.spot = Some(spot);
    }
}

/// What the lines so far have shown.
pub(crate) struct Outline {
    is_boxed: bool,
    has_bars: bool,
    footer: FooterPolicy,
    /// The latest run, which may go on in the next piece.
    pending: Option<LineRun>,
    /// The run before that.
    previous: LineRun,
    /// The line at which what follows the table starts. `None` while the table goes on.
    end: Option<u64>,
    has_text: bool,
    is_partial: bool,
    /// A rule stands between two rows of a box.
    has_inner_rule: bool,
    /// In a table without a box, a rule below the latest row.
    last_dashes: Option<Spot>,
    /// The first place with several rows and no rule between them.
    first_block: Option<Spot>,
    /// In a table without bars, the first row below a blank line.
    first_row_after_blank: Option<Spot>,
    last_row: LatestRow,
    tally: RowTally,
}

/// A run, and all that came before it.
struct RunStep<'a> {
    run: LineRun,
    outline: &'a Outline,
}

impl Outline {
    pub(crate) fn new(table: &PrintedTable) -> Self {
        Self {
            is_boxed: table.is_boxed,
            has_bars: table.grid.style().is_some(),
            footer: table.footer.clone(),
            pending: None,
            previous: LineRun {
                kind: LineKind::HeaderInBorder,
                lines: 1,
                spot: Spot::default(),
            },
            end: None,
            has_text: false,
            is_partial: false,
            has_inner_rule: false,
            last_dashes: None,
            first_block: None,
            first_row_after_blank: None,
            last_row: LatestRow::default(),
            tally: RowTally::default(),
        }
    }

    /// Takes in the next piece.
    pub(crate) fn advance(&mut self, piece: PieceOutline, findings: &mut Findings) {
        for run in piece.runs {
            match &mut self.pending {
                Some(pending) if pending.kind == run.kind => pending.lines += run.lines,
                _ => self.start_run(run, findings),
            }
        }
        if piece.last_row.spot.is_some() {
            self.last_row = piece.last_row;
        }
    }

    /// A run is judged as soon as it starts, since a fault in it may end the reading.
    fn start_run(&mut self, run: LineRun, findings: &mut Findings) {
        self.finish_run();
        let step = RunStep { run, outline: self };
        if let Some(message) = first_verdict(STEPS, &step) {
            run.spot
                .report(message.kind, (message.text)(&step), findings);
        }
        self.pending = Some(run);
    }

    fn finish_run(&mut self) {
        if let Some(run) = self.pending.take() {
            self.previous = self.take(run);
        }
    }

    /// Updates what is known. Returns the run as the next one is to see it.
    fn take(&mut self, mut run: LineRun) -> LineRun {
        let line = run.spot.line;
        match run.kind {
            LineKind::Row => self.take_rows(run),
            LineKind::Header | LineKind::HeaderInBorder => self.end = None,
            LineKind::Rule if self.previous.kind == LineKind::Header => {
                run.kind = LineKind::HeaderInBorder;
            }
            // The bottom of one box, and the top of the next.
            LineKind::Rule if self.is_boxed && run.lines > 1 => self.close(line + 1),
            LineKind::Rule if self.is_boxed => {}
            // The row above it was the header of another table.
            LineKind::Rule => {
                self.close(line - 1);
                self.last_dashes = Some(run.spot);
            }
            LineKind::Blank if !self.has_bars => self.tally.add_blanks(run.lines),
            LineKind::Blank => self.close(line + run.lines),
            LineKind::Text => {
                self.has_text = true;
                self.close(line);
            }
            LineKind::RowCount(rows) => {
                let spot = run.spot;
                self.tally.state(StatedCount { rows, spot });
                self.close(line + 1);
            }
            LineKind::Partial => self.is_partial = true,
            LineKind::Message => return self.previous,
        }
        run
    }

    fn close(&mut self, line: u64) {
        self.end.get_or_insert(line);
    }

    fn take_rows(&mut self, run: LineRun) {
        self.tally.add_rows(run.lines);
        self.last_dashes = None;
        if self.end.take().is_some() {
            self.tally.cancel();
        } else if self.previous.kind == LineKind::Rule {
            self.has_inner_rule = true;
        } else if self.previous.kind == LineKind::Blank {
            self.first_row_after_blank.get_or_insert(run.spot);
        }
        if run.lines > 1 {
            self.first_block.get_or_insert(run.spot);
        }
    }

    /// To be called once all rows are read.
    pub(crate) fn report(&mut self, findings: &mut Findings) {
        self.finish_run();
        if self.previous.kind == LineKind::Header {
            let cause = "skipped a repeat of the header, which may be a row".to_owned();
            self.previous.spot.report(SKIPPED_ROW, cause, findings);
        }
        if let Some(spot) = self.last_dashes {
            let flag = self.footer.flag_from(spot.line);
            let cause = format!("skipped dashes that may be a row; if they are none, give {flag}");
            spot.report(SKIPPED_ROW, cause, findings);
        }
        if let Some(spot) = self.last_row.spot
            && let Some(found) = self.footer.judge_last_row(&self.last_row.label, || spot)
        {
            found.report(findings);
        }
        if !self.is_partial && !self.tally.is_confirmed() {
            self.tally.report(findings);
            self.report_cells_over_lines(findings);
        }
    }

    /// If some cell takes several lines, SQLite and DuckDB put a rule between the rows of a box,
    /// and SQLite and SQL*Plus a blank line between those of a table without bars.
    fn report_cells_over_lines(&self, findings: &mut Findings) {
        if self.has_inner_rule
            && let Some(spot) = self.first_block
        {
            let cause = "rules stand between other rows but not below this line, so a cell may go \
                         on in the next, which is read as a row; export the result as CSV";
            spot.report(CELL_OVER_LINES, cause.to_owned(), findings);
        }
        if let Some(spot) = self.first_row_after_blank {
            let flag = self.footer.flag_from(spot.line);
            let cause = format!(
                "the line follows a blank one, but is read as a row; if the table ends above it \
                 give {flag}, and if cells take several lines export the result as CSV"
            );
            spot.report(ROWS_AFTER_END, cause, findings);
        }
    }
}

// Evidence

/// A header has a rule below it, and in a box one above it too.
fn has_header_among_rows(&RunStep { run, outline }: &RunStep) -> bool {
    match (outline.previous.kind, run.kind) {
        (LineKind::Row, LineKind::Header) => outline.is_boxed,
        (LineKind::Header, kind) => kind != LineKind::Rule,
        _ => false,
    }
}

/// It may be a row that was cut short, or a line of a cell.
fn has_text_below_row(step: &RunStep) -> bool {
    step.run.kind == LineKind::Text && step.outline.previous.kind == LineKind::Row
}

// Messages

fn describe_rows_after_end(&RunStep { run, outline }: &RunStep) -> String {
    let flag = outline
        .footer
        .flag_from(outline.end.unwrap_or(run.spot.line));
    format!(
        "more rows follow the end of the table, and are read as part of it; \
         if they are a second table, give {flag}"
    )
}

fn describe_text_below_row(&RunStep { run, outline }: &RunStep) -> String {
    let flag = outline.footer.flag_from(run.spot.line);
    format!(
        "skipped a line without bars, which may be part of a row; if it is a footer, give {flag}"
    )
}
