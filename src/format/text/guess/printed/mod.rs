//! Tables that were printed for people to read: by a SQL client, or in Markdown.
//!
//! Such a table shows itself by a rule at its header. It quotes nothing, and its padding is no part
//! of its cells. The rule gives the [grid](grid::Grid) by which each line is cut. A [`LineReader`]
//! tells rows from the other lines, and the [`Outline`] checks that they come in a proper order.

mod grid;
mod heading;
mod lines;
mod outline;
mod ruling;

use grid::{BarStyle, Grid};
use heading::Heading;
pub(crate) use lines::LineReader;
pub(crate) use outline::{Outline, PieceOutline};

use super::footer::FooterPolicy;
use super::header::{self, HEADER_FOUND, HEADER_LOOKS_LIKE_DATA};
use super::preamble::Detector;
use super::rule::{Sign, any_holds, sign};
use super::trial::Trial;
use super::{Start, remarks};
use crate::base::findings::FileFinding;
use crate::format::header::{Header, Naming};
use crate::format::source::Wanted;
use crate::format::text::lines::{CODE_FENCE, is_blank};

type DelimitedSign = Sign<fn(&PrintedCandidate) -> bool>;

/// In spite of the rule, the text is read as a delimited table.
const NOT_PRINTED: &[DelimitedSign] = &[
    sign("quote given", has_given_quote),
    sign("other delimiter given", has_other_delimiter),
    sign("numbers that count the border", has_numbers_for_given_bars),
    sign("header declared absent", has_no_use_for_header),
    sign("rule within quotes", is_within_quotes),
    sign("rule among rows", is_among_rows),
    sign("names elsewhere", has_names_elsewhere),
    sign("underlined title", is_underlined_title),
    sign("dashes too short", has_short_dashes),
    sign("delimited without padding", is_unpadded),
];

/// How a printed table is written.
#[derive(Clone)]
pub(crate) struct PrintedTable {
    pub(crate) header: Header,
    /// The offset of the first row in the sample.
    pub(crate) start: usize,
    pub(crate) first_row_line: u64,
    /// What a user should know of the guesses that were made.
    pub(crate) findings: Vec<FileFinding>,
    grid: Grid,
    /// The lines that gave the grid and the names, without the blanks at their ends.
    rule: Vec<u8>,
    header_line: Vec<u8>,
    /// There is a border above it, and so one below.
    is_boxed: bool,
    comment: Option<u8>,
    footer: FooterPolicy,
}

/// A heading, against the reading of the same sample as a delimited table.
struct PrintedCandidate<'a> {
    heading: &'a Heading<'a>,
    /// How many of the query's names the heading has.
    names_found: usize,
    delimited: &'a Trial,
    given_delimiter: Option<&'a [u8]>,
    detector: &'a Detector<'a>,
}

/// The printed table in the sample, if there is one.
pub(super) fn find(detector: &Detector, delimited: &Trial, start: Start) -> Option<PrintedTable> {
    let options = detector.options;
    let heading = Heading::find(detector.sample, options)?;
    let header = if options.has_header {
        Header::new(Naming::Named, heading.names.clone())
    } else {
        Header::numbered(Naming::Numbered, heading.names.len())
    };
    let names_found = if options.has_header {
        detector.wanted.names_in(&header)
    } else {
        0
    };
    let candidate = PrintedCandidate {
        heading: &heading,
        names_found,
        delimited,
        given_delimiter: start.delimiter,
        detector,
    };
    if any_holds(NOT_PRINTED, &candidate) {
        return None;
    }
    let text_of = |line: usize| heading.lines[line].text.trim_ascii_end().to_vec();
    Some(PrintedTable {
        header,
        start: heading.start_of(heading.first_row),
        first_row_line: start.line + heading.first_row as u64,
        findings: candidate.findings(start.line),
        rule: text_of(heading.rule),
        header_line: text_of(heading.header),
        is_boxed: heading.is_boxed,
        comment: options.comment,
        footer: FooterPolicy::new(detector.sample, start.line),
        grid: heading.grid,
    })
}

impl PrintedTable {
    /// For `--verbose`.
    pub(crate) fn describe(&self) -> String {
        let shape = match self.grid.style() {
            Some(BarStyle::Markdown) => "a Markdown table",
            Some(BarStyle::Ascii | BarStyle::Drawn) => "a table with bars",
            None => "a table with a rule",
        };
        let columns = self.grid.width();
        let line = self.first_row_line;
        format!("{shape}, {columns} columns, rows from line {line}")
    }
}

impl PrintedCandidate<'_> {
    fn findings(&self, first_line: u64) -> Vec<FileFinding> {
        let heading = self.heading;
        let options = self.detector.options;
        let line = first_line + heading.header as u64;
        let mut findings = Vec::new();
        let mut above = heading.lines[..heading.top].iter();
        if above.any(|line| self.is_worth_a_note(line.text)) {
            let cause = header::describe_start(line, options);
            findings.push(FileFinding::new(HEADER_FOUND, cause));
        }
        if options.has_header && self.names_found == 0 && self.lacks_header() {
            let cause = header::suggest_no_header(line, &heading.names[0]);
            findings.push(FileFinding::new(HEADER_LOOKS_LIKE_DATA, cause));
        }
        findings
    }

    fn is_worth_a_note(&self, skipped: &[u8]) -> bool {
        let is_comment = skipped.first().copied() == self.detector.options.comment;
        let is_remark = remarks::ClientRemark::parse(skipped).is_some();
        !(is_blank(skipped) || is_comment || is_remark || skipped.starts_with(CODE_FENCE))
    }

    /// `mysql -N` draws no rule below the first line of its box, other than the bottom border.
    fn lacks_header(&self) -> bool {
        let heading = self.heading;
        let has_no_rule = heading.rule < heading.header && heading.first_row == heading.header + 1;
        has_no_rule || (heading.is_boxed && heading.rows().is_empty())
    }

    /// The offset of the table's first line in the sample.
    fn start(&self) -> usize {
        self.heading.start_of(self.heading.top)
    }
}

// Evidence

fn has_given_quote(candidate: &PrintedCandidate) -> bool {
    candidate.detector.options.quote.flatten().is_some()
}

fn has_other_delimiter(candidate: &PrintedCandidate) -> bool {
    let separator = [candidate.heading.grid.separator()];
    let given = candidate.given_delimiter;
    candidate.heading.names.len() > 1 && given.is_some_and(|given| given != separator)
}

/// Whoever gives `|` as the delimiter counts an empty field before the border.
fn has_numbers_for_given_bars(candidate: &PrintedCandidate) -> bool {
    let has_border = matches!(&candidate.heading.grid, Grid::Bars(bars) if bars.has_border);
    let picks_columns = matches!(candidate.detector.wanted, Wanted::Columns(_));
    has_border && picks_columns && candidate.given_delimiter.is_some() && candidate.names_found == 0
}

/// Only a box shows where the rows start if there is no header.
fn has_no_use_for_header(candidate: &PrintedCandidate) -> bool {
    let heading = candidate.heading;
    !candidate.detector.options.has_header && heading.header <= heading.rule
}

/// A cell of a CSV file may hold a whole Markdown table.
fn is_within_quotes(candidate: &PrintedCandidate) -> bool {
    let above = &candidate.detector.sample.text[..candidate.start()];
    let rule = candidate.heading.start_of(candidate.heading.rule);
    let mut rows = candidate.delimited.table().iter().skip(1);
    let is_in_row = rows.any(|row| row.start < rule && rule < row.end);
    is_in_row || memchr::memchr_iter(b'"', above).count() % 2 == 1
}

/// The line above the rule belongs to a delimited table that has started earlier.
fn is_among_rows(candidate: &PrintedCandidate) -> bool {
    let delimited = candidate.delimited;
    let [header, row, ..] = delimited.table() else {
        return false;
    };
    let has_table_above = row.start <= candidate.start() && row.fields() == header.fields();
    let is_apart = row.follows_blank_line || candidate.heading.names.len() > 1;
    let may_be_prose = header.fields() == 1 && is_apart;
    let has_own_names = candidate.names_found > delimited.names_found;
    has_table_above && !may_be_prose && !has_own_names
}

fn has_names_elsewhere(candidate: &PrintedCandidate) -> bool {
    let delimited = candidate.delimited;
    let is_above = delimited.table_start() < candidate.start();
    let is_tied = candidate.names_found > 0 && delimited.names_found == candidate.names_found;
    delimited.names_found > candidate.names_found || (is_tied && is_above)
}

/// A delimited table starts below the rule, and what is above has one column or none of its rows.
fn is_underlined_title(candidate: &PrintedCandidate) -> bool {
    let heading = candidate.heading;
    let delimited = candidate.delimited;
    let is_below = delimited.table_start() >= heading.start_of(heading.first_row);
    if candidate.names_found > 0 || delimited.width() < 2 || !is_below {
        return false;
    }
    let is_lone_column = heading.names.len() == 1 && !heading.is_boxed;
    let rows = heading.rows();
    is_lone_column || rows.iter().all(|row| heading.grid.texts(row).is_none())
}

/// In a lone column, dashes that do not cover the name are a mark for a missing value.
fn has_short_dashes(candidate: &PrintedCandidate) -> bool {
    let heading = candidate.heading;
    let Grid::Columns(columns) = &heading.grid else {
        return false;
    };
    match (&columns.runs[..], &heading.names[..]) {
        ([run], [name]) => run.len() < name.chars().count().max(2),
        _ => false,
    }
}

/// What `sqlcmd -W -s,` prints is CSV but for its rule, and is read faster as that.
fn is_unpadded(candidate: &PrintedCandidate) -> bool {
    let heading = candidate.heading;
    let header = heading.lines[heading.header].text;
    let rule = heading.lines[heading.rule].text;
    let rows = heading.rows();
    match &heading.grid {
        Grid::Bars(bars) if bars.style == BarStyle::Markdown && !bars.has_border => {
            let mut lines = rows.into_iter().chain([header, rule]);
            !lines.any(has_padded_or_escaped_bar)
        }
        Grid::Columns(columns) if columns.gap != b' ' => {
            let fitting = rows.iter().filter(|row| heading.grid.texts(row).is_some());
            let is_aligned = 2 * fitting.count() >= rows.len();
            let mut cells = rows
                .iter()
                .chain([&header])
                .flat_map(|line| line.split(|&byte| byte == columns.gap));
            !is_aligned || cells.all(|cell| cell.trim_ascii().len() == cell.len())
        }
        _ => false,
    }
}

fn has_padded_or_escaped_bar(line: &[u8]) -> bool {
    let mut pairs = line.windows(2);
    pairs.any(|pair| matches!(pair, b" |" | b"| " | b"\\|"))
}
