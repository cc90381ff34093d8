//! Decides about rows that may be no data: blank, ragged, a comment, or the header again.
//!
//! Clean rows never get here. The splitter asks only about a row of another width than the table's,
//! and about one that [`OddRowPolicy::suspect_starts`] or [`OddRowPolicy::suspect_cells`] points
//! out. A new rule for rows of the usual width must add to those two.

use bumpalo::Bump;

use super::comments::{self, HashLines};
use super::habits::{Habits, is_most_of_row};
use super::likeness::is_same_name;
use super::misreading::LOG_ADVICE;
use super::record::Record;
use super::rule::{Message, Rule, first_verdict};
use super::survey::NamesInRows;
use super::table::Table;
use crate::base::findings::Kind;
use crate::column::{Cell, Recorder};
use crate::format::header::Naming;
use crate::format::text::Options;
use crate::format::text::index::cell;
use crate::format::text::lines::{
    CODE_FENCE, CTRL_Z, DECLARATION, is_blank, is_line_end, without_byte_order_mark,
};
use crate::storage::UTF8_BOM;

const REPEATED_HEADER: Kind = Kind::warning("repeated header", "rows");
const HEADER_AGAIN: Kind = Kind::note("header again", "rows");
pub(super) const SHORT_ROW: Kind = Kind::warning("short row", "rows");
const USUAL_SHORT_ROW: Kind = Kind::note("usual short row", "rows");
const REPORT_NOTICE: Kind = Kind::warning("report notice", "rows");
const PADDED_ROW: Kind = Kind::warning("padded row", "rows");
const HEADER_AS_DATA: Kind = Kind::warning("header as data", "rows");
const HEADER_IN_OTHER_CASE: Kind = Kind::note("header in other case", "rows");
const ROW_AS_COMMENT: Kind = Kind::warning("row as comment", "lines");
const COMMENT_LINE: Kind = Kind::note("comment line", "lines");
const COMMENT_AS_DATA: Kind = Kind::warning("comment as data", "lines");

/// How PostgreSQL ends the data of a COPY in a dump.
const END_OF_COPY: &[u8] = b"\\.";

/// Salesforce puts this among the five lines below a report.
const SALESFORCE_NOTICE: &[u8] = b"Confidential Information - Do Not Distribute";

type RowRule = Rule<fn(&OddRow) -> bool, RowVerdict>;

// In each table the first rule that holds decides. A row that is not skipped goes on to the next.

/// Lines that mark where a table starts or ends, and comments that a flag declares.
const MARKERS: &[RowRule] = &[
    Rule {
        name: "repeated declaration",
        evidence: is_declaration,
        verdict: SKIP_SILENTLY,
    },
    Rule {
        name: "closing mark",
        evidence: is_closing_mark,
        verdict: SKIP_SILENTLY,
    },
    Rule {
        name: "declared comment",
        evidence: is_declared_comment,
        verdict: SKIP_SILENTLY,
    },
    Rule {
        name: "client's remark",
        evidence: is_clients_remark,
        verdict: SKIP_SILENTLY,
    },
    Rule {
        name: "repeated underline",
        evidence: is_underline,
        verdict: SKIP_SILENTLY,
    },
    Rule {
        name: "notice in a lone column",
        evidence: is_notice_in_lone_column,
        verdict: keep(REPORT_NOTICE, |_| {
            "the row and those around it look like a report's footer, but are read as data; \
             see --skip-footer"
                .into()
        }),
    },
];

/// Lines that start with `#`.
const HASH_LINES: &[RowRule] = &[
    Rule {
        name: "comment with an open quote",
        evidence: |row| is_comment(row) && row.record.line.iter().any(|&byte| is_line_end(byte)),
        verdict: skip(Kind::FATAL, |_| {
            "a quote in this comment runs on into later lines; give --comment '#'".into()
        }),
    },
    Rule {
        name: "divider",
        evidence: is_divider,
        verdict: SKIP_COMMENT,
    },
    Rule {
        name: "plain comment",
        evidence: is_plain_comment,
        verdict: SKIP_COMMENT,
    },
    Rule {
        name: "comment that may be a row",
        evidence: is_comment,
        verdict: skip(ROW_AS_COMMENT, |_| {
            "skipped a line as a comment, but it may be a row; \
             if it is none, give --comment '#'"
                .into()
        }),
    },
    Rule {
        name: "row that may be a comment",
        evidence: may_be_comment,
        verdict: keep(COMMENT_AS_DATA, |_| {
            "a row that starts with # is read as data; see --comment".into()
        }),
    },
];

/// Rows without a value.
const BLANK_ROWS: &[RowRule] = &[Rule {
    name: "blank row",
    evidence: is_unwanted_blank,
    verdict: SKIP_SILENTLY,
}];

/// Rows of another width than the table's.
const RAGGED_ROWS: &[RowRule] = &[
    Rule {
        name: "row without its last cells",
        evidence: omits_unwanted_cells,
        verdict: keep(USUAL_SHORT_ROW, describe_short_row),
    },
    Rule {
        name: "short row",
        evidence: is_short,
        verdict: keep(SHORT_ROW, describe_short_row),
    },
    Rule {
        name: "long line of a log",
        evidence: |row| row.policy.habits.is_log && has_extra_value(row),
        verdict: skip(Kind::BAD_ROW, |row| {
            format!("{}; {LOG_ADVICE}", row.describe_width())
        }),
    },
    Rule {
        name: "row with a name",
        evidence: is_one_longer_like_all,
        verdict: skip(Kind::BAD_ROW, describe_longer_rows),
    },
    Rule {
        name: "long row",
        evidence: has_extra_value,
        verdict: skip(Kind::BAD_ROW, |row| {
            format!("{}; check --delimiter and --quote", row.describe_width())
        }),
    },
    Rule {
        name: "padded row",
        evidence: |row| row.record.fields() > row.policy.padded_width,
        verdict: keep(PADDED_ROW, |row| {
            format!(
                "{}; the last is empty, but if a cell holds a delimiter \
                 the later ones have shifted; check --delimiter and --quote",
                row.describe_width()
            )
        }),
    },
];

type NamesRule = Rule<fn(&RowOfNames) -> bool, RowVerdict>;

/// Rows in which every cell is one of the header's names, in any case.
const ROWS_OF_NAMES: &[NamesRule] = &[
    Rule {
        name: "names in another case that may be data",
        evidence: may_be_data_in_other_case,
        verdict: keep(HEADER_IN_OTHER_CASE, |_| {
            "the row is read as data, but has the header's names in another case".into()
        }),
    },
    Rule {
        name: "repeat of an evident header",
        evidence: |row| is_header(row) && row.policy.has_unmistakable_header(),
        verdict: skip(HEADER_AGAIN, |_| "skipped a repeat of the header".into()),
    },
    Rule {
        name: "repeated header",
        evidence: is_header,
        verdict: skip(REPEATED_HEADER, |_| "skipped a repeat of the header".into()),
    },
    Rule {
        name: "row that may be a reordered header",
        evidence: is_reordered_header_or_data,
        verdict: keep(HEADER_AS_DATA, |_| {
            "the row is read as data, but may be the header with its columns in another order; \
             if it is, name the files instead of joining them"
                .into()
        }),
    },
    Rule {
        name: "reordered header",
        evidence: is_reordered_header,
        verdict: skip(Kind::FATAL, |_| {
            "the header is repeated with its columns in another order; \
             name the files instead of joining them, or give --no-header if both are data"
                .into()
        }),
    },
];

/// Words the message about a row.
type Describe = fn(&OddRow) -> String;

/// What becomes of a row, and what the user is told.
struct RowVerdict {
    is_data: bool,
    message: Option<Message<Describe>>,
}

const SKIP_SILENTLY: RowVerdict = RowVerdict {
    is_data: false,
    message: None,
};

const SKIP_COMMENT: RowVerdict = skip(COMMENT_LINE, |_| {
    "skipped a comment; --comment '#' does so silently".into()
});

const fn skip(kind: Kind, text: Describe) -> RowVerdict {
    RowVerdict {
        is_data: false,
        message: Some(Message { kind, text }),
    }
}

const fn keep(kind: Kind, text: Describe) -> RowVerdict {
    RowVerdict {
        is_data: true,
        message: Some(Message { kind, text }),
    }
}

/// What the rules know of one file.
pub(crate) struct OddRowPolicy {
    width: usize,
    first_row_fields: usize,
    padded_width: usize,
    /// How many fields a row needs to have all that the query reads.
    wanted_width: usize,
    habits: Habits,
    /// The cells of the rule below the header. Empty if there is none.
    underline: Vec<String>,
    /// The header's last line.
    header_line: u64,
    /// Empty if there is no header row.
    header: Vec<Vec<u8>>,
    sorted_header: Vec<Vec<u8>>,
    names_in_rows: NamesInRows,
    hash_lines: HashLines,
    is_lines: bool,
    is_fenced: bool,
    keeps_blank_lines: bool,
}

/// A row to be judged.
struct OddRow<'a> {
    record: Record<'a>,
    policy: &'a OddRowPolicy,
}

/// A row that has nothing but the header's names.
struct RowOfNames<'a> {
    /// As the header spells them.
    cells: Vec<Cell<'a>>,
    has_other_case: bool,
    policy: &'a OddRowPolicy,
}

impl OddRowPolicy {
    /// `wanted` has the fields that the query reads.
    pub(crate) fn new(table: &Table, options: &Options, wanted: &[usize]) -> Self {
        let names = &table.header.names;
        let mut header = Vec::new();
        if table.header.naming == Naming::Named && !table.is_lines {
            header.extend(names.iter().map(|name| name.as_bytes().to_vec()));
        }
        let mut sorted_header = header.clone();
        sorted_header.sort_unstable();
        let width = names.len().max(1);
        Self {
            width,
            first_row_fields: table.first_row_fields.max(width),
            padded_width: table.padded_width.max(width),
            wanted_width: wanted.iter().max().map_or(0, |last| last + 1),
            habits: table.habits,
            underline: table
                .underline
                .clone()
                .map_or_else(Vec::new, |row| row.cells),
            header_line: table.first_row_line.saturating_sub(1).max(1),
            header,
            sorted_header,
            names_in_rows: table.names_in_rows,
            hash_lines: table.hash_lines,
            is_lines: table.is_lines,
            is_fenced: table.is_fenced,
            keeps_blank_lines: table.is_lines && options.keeps_blank_lines,
        }
    }

    /// A row must be judged if its cell at `position` starts with one of these bytes.
    pub(crate) fn suspect_starts(&self, position: usize) -> Vec<u8> {
        let mut starts = vec![b' ', b'\t', CTRL_Z, UTF8_BOM[0]];
        if self.hash_lines.has_comments || self.hash_lines.may_have_comments {
            if position == 0 {
                starts.push(b'#');
            } else {
                // A comment shows in the first cell only, so no other cell can clear a row.
                starts.extend(0..=u8::MAX);
            }
        }
        if self.skips_counts_in_lone_column() {
            starts.push(b'(');
        }
        starts
    }

    /// With one column, a row count has the table's width, and only its `(` points it out.
    fn skips_counts_in_lone_column(&self) -> bool {
        self.width == 1 && !self.is_lines && !self.habits.has_parentheses
    }

    /// Whether a row that equals the header can only be a repeat of it.
    fn has_unmistakable_header(&self) -> bool {
        self.habits.has_evident_header
            && self.width > 1
            && self.names_in_rows == NamesInRows::Unlikely
    }

    /// A row must be judged if a cell, once decoded, has the first byte and length of one of these.
    pub(crate) fn suspect_cells(&self) -> impl Iterator<Item = &[u8]> {
        // Decoding takes the backslash off the end of a COPY.
        let marks = [b"", CODE_FENCE, &END_OF_COPY[1..], DECLARATION];
        let notice = (self.width == 1 && !self.is_lines).then_some(SALESFORCE_NOTICE);
        let underline = self.underline.iter().map(String::as_bytes);
        let names = self.header.iter().map(Vec::as_slice);
        names.chain(marks).chain(notice).chain(underline)
    }

    /// Whether a row is data, whose cell `suspect` looks as if it may not be.
    pub(crate) fn admits_suspect(
        &self,
        record: Record,
        suspect: Cell,
        arena: &Bump,
        recorder: &mut Recorder,
    ) -> bool {
        let row = self.row(record);
        if row.is_filler(recorder) {
            return false;
        }
        let looks_for_header = !self.header.is_empty() && self.names_in_rows != NamesInRows::Usual;
        if looks_for_header
            && (self.find_name(suspect, 0).is_some() || suspect.starts_with(UTF8_BOM))
            && let Some(names) = row.as_names(arena)
        {
            return row.apply(first_verdict(ROWS_OF_NAMES, &names), recorder);
        }
        true
    }

    /// Whether a record that may not have the table's width is data.
    pub(crate) fn admits_ragged(&self, record: Record, recorder: &mut Recorder) -> bool {
        let row = self.row(record);
        !row.is_filler(recorder) && row.apply(first_verdict(RAGGED_ROWS, &row), recorder)
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Whether a record that was skipped is a marker, a comment or blank.
    pub(super) fn is_gap(&self, record: Record) -> bool {
        let row = self.row(record);
        let skips =
            |rules: &[RowRule]| first_verdict(rules, &row).is_some_and(|verdict| !verdict.is_data);
        skips(BLANK_ROWS) || skips(MARKERS) || (record.starts_with_hash() && skips(HASH_LINES))
    }

    /// Whether a record that is no gap is a bad row for its extra fields.
    pub(super) fn is_long(&self, record: Record) -> bool {
        has_extra_value(&self.row(record))
    }

    /// Whether a record that is no gap gets the warning of a short row.
    pub(super) fn warns_of_short(&self, record: Record) -> bool {
        let row = self.row(record);
        is_short(&row) && !omits_unwanted_cells(&row)
    }

    fn row<'a>(&'a self, record: Record<'a>) -> OddRow<'a> {
        OddRow {
            record,
            policy: self,
        }
    }

    /// The name that `cell` is, if need be in another case. That of `position` is tried first.
    fn find_name(&self, cell: Cell, position: usize) -> Option<&[u8]> {
        let names = &self.sorted_header;
        if let Ok(index) = names.binary_search_by(|name| name[..].cmp(cell)) {
            return Some(&names[index]);
        }
        if cell.first().is_none_or(u8::is_ascii_whitespace) {
            return None;
        }
        let mut names = self.header.get(position).into_iter().chain(&self.header);
        names
            .find(|name| is_same_name(cell, name))
            .map(Vec::as_slice)
    }
}

impl<'a> OddRow<'a> {
    /// Whether it is a marker, a comment or blank.
    fn is_filler(&self, recorder: &mut Recorder) -> bool {
        if !self.apply(first_verdict(MARKERS, self), recorder) {
            return true;
        }
        let is_hash_line = !self.policy.is_lines && self.record.starts_with_hash();
        if is_hash_line && !self.apply(first_verdict(HASH_LINES, self), recorder) {
            return true;
        }
        !self.apply(first_verdict(BLANK_ROWS, self), recorder)
    }

    /// Records the verdict's message, and tells whether the row is data. Without a verdict it is.
    #[inline(always)]
    fn apply(&self, verdict: Option<&RowVerdict>, recorder: &mut Recorder) -> bool {
        let Some(verdict) = verdict else {
            return true;
        };
        if let Some(message) = &verdict.message {
            recorder.add(message.kind, self.record.id(), || (message.text)(self));
        }
        verdict.is_data
    }

    /// `None` if some cell is not one of the header's names.
    fn as_names(&self, arena: &'a Bump) -> Option<RowOfNames<'a>> {
        let mut cells = Vec::new();
        let mut has_other_case = false;
        for position in 0..self.policy.width {
            let raw = without_byte_order_mark(self.record.raw(position));
            let cell = cell::decode(self.record.dialect, raw, arena);
            let name = self.policy.find_name(cell, position)?;
            has_other_case |= name != cell;
            cells.push(name);
        }
        Some(RowOfNames {
            cells,
            has_other_case,
            policy: self.policy,
        })
    }

    fn has_usual_width(&self) -> bool {
        (self.policy.width..=self.policy.padded_width).contains(&self.record.fields())
    }

    fn describe_width(&self) -> String {
        let fields = self.record.fields();
        let plural = if fields == 1 { "" } else { "s" };
        let model = if self.policy.header.is_empty() {
            "the first row"
        } else {
            "the header"
        };
        let width = self.policy.first_row_fields;
        if fields == width {
            return format!("the row has a value in a field that {model} leaves empty");
        }
        format!("the row has {fields} field{plural} where {model} has {width}")
    }
}

fn describe_longer_rows(row: &OddRow) -> String {
    format!(
        "{}; all the first rows have one field more, so if the first is unnamed, as R's row names \
         are, give --skip-lines {} --no-header, and else check --delimiter",
        row.describe_width(),
        row.policy.header_line
    )
}

fn describe_short_row(row: &OddRow) -> String {
    let outcome = if row.policy.habits.is_log {
        LOG_ADVICE
    } else {
        "the missing cells count as empty"
    };
    format!("{}; {outcome}", row.describe_width())
}

// Evidence

/// Excel's `sep=;`, from a second file that was joined to the first.
fn is_declaration(row: &OddRow) -> bool {
    let declared = without_byte_order_mark(row.record.line).strip_prefix(DECLARATION);
    !row.policy.is_lines && declared == Some(&row.record.dialect.delimiter)
}

/// A closing code fence, or the end of a COPY.
fn is_closing_mark(row: &OddRow) -> bool {
    let line = row.record.line;
    let closes_fence = row.policy.is_fenced && line == CODE_FENCE;
    let closes_copy = row.record.dialect.escape.is_some() && line == END_OF_COPY;
    closes_fence || closes_copy
}

fn is_clients_remark(row: &OddRow) -> bool {
    let is_pointed_out =
        row.policy.skips_counts_in_lone_column() && row.record.line.starts_with(b"(");
    (row.policy.width > 1 || is_pointed_out) && row.record.is_clients_remark()
}

/// sqlcmd can repeat the header and its rule every so many rows.
fn is_underline(row: &OddRow) -> bool {
    let cells = (0..row.record.fields()).map(|position| row.record.raw(position));
    cells.eq(row.policy.underline.iter().map(String::as_bytes))
}

/// With more columns, the footer shows by its short rows.
fn is_notice_in_lone_column(row: &OddRow) -> bool {
    row.policy.width == 1 && !row.policy.is_lines && row.record.unquoted(0) == SALESFORCE_NOTICE
}

fn is_declared_comment(row: &OddRow) -> bool {
    row.record.is_declared_comment()
}

/// Data may start with `#` too, so it takes two signs out of three.
fn is_comment(row: &OddRow) -> bool {
    let signs = [
        row.policy.hash_lines.has_comments,
        !row.has_usual_width(),
        comments::has_comment_prefix(row.record.line),
    ];
    signs.into_iter().filter(|&sign| sign).count() >= 2
}

/// Among hashtags, too, a line of dashes is no row. A lone `#` may be one that lost its tag.
fn is_divider(row: &OddRow) -> bool {
    let line = row.record.line;
    let is_apart = is_comment(row) || !row.has_usual_width();
    is_apart && line.len() > 2 && comments::is_divider(line)
}

fn is_plain_comment(row: &OddRow) -> bool {
    is_comment(row)
        && !row.policy.hash_lines.has_rows
        && (!row.has_usual_width() || is_padded_first_cell(row))
        && comments::is_prose(row.record.line, &row.record.dialect.delimiter)
}

/// A spreadsheet pads a comment to the table's width.
fn is_padded_first_cell(row: &OddRow) -> bool {
    let width = row.policy.width;
    width > 1 && (1..width).all(|position| row.record.is_blank_field(position))
}

fn may_be_comment(row: &OddRow) -> bool {
    let hash_lines = row.policy.hash_lines;
    row.record.line.starts_with(b"# ") || (hash_lines.has_comments && !hash_lines.are_usual)
}

fn is_unwanted_blank(row: &OddRow) -> bool {
    // In a table of one column, "" is how an empty cell is told from a blank line.
    let is_blank = if row.policy.width == 1 && row.record.fields() == 1 {
        is_blank(row.record.line)
    } else {
        row.record.is_blank_from(0)
    };
    is_blank && !row.policy.keeps_blank_lines
}

fn is_short(row: &OddRow) -> bool {
    row.record.fields() < row.policy.width
}

/// The file's writer leaves out empty cells at the end of a row, and the query reads none of them.
fn omits_unwanted_cells(row: &OddRow) -> bool {
    let fields = row.record.fields();
    let policy = row.policy;
    policy.habits.omits_last_cells
        && (policy.wanted_width..policy.width).contains(&fields)
        && is_most_of_row(fields, policy.width)
}

fn is_one_longer_like_all(row: &OddRow) -> bool {
    row.policy.habits.has_longer_rows
        && !row.policy.header.is_empty()
        && row.record.fields() == row.policy.first_row_fields + 1
        && has_extra_value(row)
}

fn has_extra_value(row: &OddRow) -> bool {
    !row.record.is_blank_from(row.policy.width)
}

fn is_header(row: &RowOfNames) -> bool {
    row.cells == row.policy.header
}

fn may_be_data_in_other_case(row: &RowOfNames) -> bool {
    let policy = row.policy;
    row.has_other_case
        && (policy.width == 1 || policy.habits.has_names_as_values || !is_reordered_header(row))
}

fn is_reordered_header(row: &RowOfNames) -> bool {
    let mut sorted_cells = row.cells.clone();
    sorted_cells.sort_unstable();
    sorted_cells == row.policy.sorted_header
}

fn is_reordered_header_or_data(row: &RowOfNames) -> bool {
    let may_be_data = row.has_other_case || row.policy.names_in_rows == NamesInRows::Possible;
    may_be_data && is_reordered_header(row)
}
