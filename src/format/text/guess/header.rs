//! What to tell the user about the row that was taken for the header.

use ahash::AHashSet;

use super::habits::has_only_quantities;
use super::likeness::{self, looks_numeric};
use super::misreading;
use super::rule::{Message, Rule, Sign, any_holds, first_found, first_verdict, says, sign};
use super::trial::{Trial, TrialRow};
use crate::base::error::quoted;
use crate::base::findings::{FileFinding, Kind};
use crate::format::source::Wanted;
use crate::format::text::Options;
use crate::format::text::lines::{after_line, count_line_ends};

pub(super) const HEADER_FOUND: Kind = Kind::note("header found", "files");
const HEADER_GUESSED: Kind = Kind::warning("header guessed", "files");
pub(super) const HEADER_LOOKS_LIKE_DATA: Kind = Kind::warning("header looks like data", "files");
const ROW_OF_UNITS: Kind = Kind::note("row of units", "files");
const NO_TABLE: Kind = Kind::warning("no table", "files");

type MisreadingRule = Rule<fn(&HeaderChoice) -> bool, &'static str>;

/// The text is no table at all. The first rule that holds names the cause, in place of any other
/// doubt about the header and of any hint.
const NO_TABLES: &[MisreadingRule] = &[
    Rule {
        name: "line for each cell",
        evidence: |choice| misreading::is_vertical(choice.text),
        verdict: misreading::VERTICAL_ADVICE,
    },
    Rule {
        name: "log of no known format",
        evidence: |choice| {
            choice.wanted.names() > 0 && misreading::is_log(choice.trial, choice.text)
        },
        verdict: misreading::OTHER_LOG_ADVICE,
    },
    Rule {
        name: "log",
        evidence: |choice| misreading::is_log(choice.trial, choice.text),
        verdict: misreading::LOG_ADVICE,
    },
];

type PreambleRule = Rule<fn(&HeaderChoice) -> bool, Message<fn(&HeaderChoice) -> String>>;

/// Lines above the table are skipped. The first rule that holds says so.
const SKIPPED_LINES: &[PreambleRule] = &[
    Rule {
        name: "plain preamble",
        evidence: has_plain_preamble,
        verdict: says(HEADER_FOUND, describe_skipped_lines),
    },
    Rule {
        name: "preamble that may be data",
        evidence: has_preamble,
        verdict: says(HEADER_GUESSED, describe_skipped_lines),
    },
];

type SkippedRowSign = Sign<fn(&SkippedRow) -> bool>;

/// A skipped row can be no part of the table. A preamble is plain if that is so for all its rows.
const NO_PART_OF_TABLE: &[SkippedRowSign] = &[
    sign("remark", is_remark),
    sign("comment above named header", is_comment_above_named_header),
    sign("comment of another width", is_comment_of_another_width),
    sign("separate title", is_separate_title),
];

/// The evidence finds a cell of the header. The message gets the header's line and that cell.
type DataRule = Rule<fn(&Trial) -> Option<&str>, Message<fn(u64, &str) -> String>>;

/// The header may be a row of data. These are asked only if the query picks no column by name.
const HEADER_MAY_BE_DATA: &[DataRule] = &[
    Rule {
        name: "header of many words",
        evidence: lone_cell_of_many_words,
        verdict: says(HEADER_LOOKS_LIKE_DATA, suggest_words),
    },
    Rule {
        name: "null marker in header",
        evidence: null_marker,
        verdict: says(HEADER_LOOKS_LIKE_DATA, suggest_no_header),
    },
    Rule {
        name: "number in header",
        evidence: numeric_name,
        verdict: says(HEADER_LOOKS_LIKE_DATA, suggest_no_header),
    },
    Rule {
        name: "name like its values",
        evidence: name_like_its_values,
        verdict: says(HEADER_LOOKS_LIKE_DATA, suggest_no_header),
    },
    Rule {
        name: "numbered name among values",
        evidence: numbered_name_among_values,
        verdict: says(HEADER_FOUND, suggest_no_header),
    },
    Rule {
        name: "Hive's delimiter",
        evidence: first_cell_in_hive_text,
        verdict: says(HEADER_FOUND, suggest_no_header),
    },
];

/// The evidence finds another row. The message gets the header's line and that row's.
type OtherRowRule = Rule<fn(&Trial) -> Option<&TrialRow>, Message<fn(u64, u64) -> String>>;

/// Another row may be the header. These are not asked if `--skip-lines` is given.
const HEADER_MAY_BE_ELSEWHERE: &[OtherRowRule] = &[
    Rule {
        name: "second header",
        evidence: second_header,
        verdict: says(HEADER_GUESSED, suggest_other_header),
    },
    Rule {
        name: "header under a title",
        evidence: row_under_title,
        verdict: says(HEADER_GUESSED, suggest_other_header),
    },
    Rule {
        name: "row of units",
        evidence: row_of_units,
        verdict: says(ROW_OF_UNITS, |_, line| {
            format!(
                "line {line} is read as data, but has words over numbers, as a row of units does; \
                 --skip-lines {line} --no-header leaves it out"
            )
        }),
    },
];

type TitleSign = Sign<fn(&Trial) -> bool>;

/// The row that was taken for the header is a title, and the next row has the names.
const HEADER_IS_TITLE: &[TitleSign] = &[
    sign("blank line below header", has_blank_line_below_header),
    sign("header like a comment", starts_like_comment),
    sign("headings that span columns", has_spanning_headings),
    sign("names in second row", has_names_in_second_row),
];

/// The evidence finds the line that the hint is about, and the verdict words the hint.
type HintRule = Rule<fn(&HeaderChoice) -> Option<u64>, fn(u64) -> String>;

/// Why the header may lack a column. The first hint that holds is added to that error.
const HINTS: &[HintRule] = &[
    Rule {
        name: "names in another row",
        evidence: line_with_more_names,
        verdict: suggest_skip_lines,
    },
    Rule {
        name: "JSON document",
        evidence: start_of_json_document,
        verdict: |_| {
            "this looks like a JSON document; `jq -c '.[]'` turns an array into JSON Lines".into()
        },
    },
    Rule {
        name: "no delimiter",
        evidence: header_without_delimiter,
        verdict: |_| "no delimiter was found; see --delimiter and --input-format".into(),
    },
];

/// The trial that won, and what is needed to speak of its rows.
pub(super) struct HeaderChoice<'a> {
    pub(super) trial: &'a Trial,
    /// The header, or with no header the first row of data.
    pub(super) first: &'a TrialRow,
    /// The sample's text.
    pub(super) text: &'a [u8],
    /// The number of the sample's first line.
    pub(super) first_line: u64,
    pub(super) options: &'a Options,
    pub(super) wanted: Wanted<'a>,
}

impl HeaderChoice<'_> {
    pub(super) fn report(&self, findings: &mut Vec<FileFinding>) {
        // The line of a record's first cell starts with a name, as a header does.
        let has_real_header = self.trial.names_found > 0 && !misreading::has_record_mark(self.text);
        // With --no-header, the user has looked at the lines and may well mean to split them so.
        if self.options.has_header
            && !has_real_header
            && let Some(&cause) = first_verdict(NO_TABLES, self)
        {
            findings.push(FileFinding::new(NO_TABLE, cause));
            return;
        }
        if let Some(message) = first_verdict(SKIPPED_LINES, self) {
            findings.push(FileFinding::new(message.kind, (message.text)(self)));
        }
        if !self.options.has_header {
            return;
        }
        if self.trial.names_found == 0
            && let Some((cell, message)) = first_found(HEADER_MAY_BE_DATA, self.trial)
        {
            let text = (message.text)(self.line(), cell);
            findings.push(FileFinding::new(message.kind, text));
        }
        if self.options.skip_lines.is_none()
            && let Some((other, message)) = first_found(HEADER_MAY_BE_ELSEWHERE, self.trial)
        {
            let text = (message.text)(self.line(), self.line_of(other));
            findings.push(FileFinding::new(message.kind, text));
        }
    }

    pub(super) fn hint(&self) -> Option<String> {
        if let Some(&cause) = first_verdict(NO_TABLES, self) {
            return Some(cause.to_owned());
        }
        let (line, describe) = first_found(HINTS, self)?;
        Some(describe(line))
    }

    /// The header's line.
    fn line(&self) -> u64 {
        self.line_of(self.first)
    }

    fn line_of(&self, row: &TrialRow) -> u64 {
        self.first_line + count_line_ends(&self.text[..row.start], false)
    }
}

// Messages

fn describe_skipped_lines(choice: &HeaderChoice) -> String {
    describe_start(choice.line(), choice.options)
}

pub(super) fn describe_start(line: u64, options: &Options) -> String {
    let role = if options.has_header {
        "the header is"
    } else {
        "the rows start"
    };
    format!("{role} on line {line}; what stands above is skipped (see --skip-lines)")
}

fn suggest_words(line: u64, _cell: &str) -> String {
    format!(
        "line {line} is taken for a header of one column; \
         for blank-separated fields give --input-format words"
    )
}

pub(super) fn suggest_no_header(line: u64, cell: &str) -> String {
    let cell = quoted(cell);
    format!(
        "line {line} is taken for the header, but {cell} looks like data; \
         if it is, give --no-header"
    )
}

fn suggest_other_header(line: u64, other: u64) -> String {
    let above = other - 1;
    format!("line {line} is taken for the header; if line {other} is, give --skip-lines {above}")
}

fn suggest_skip_lines(line: u64) -> String {
    let above = line - 1;
    format!("if line {line} is the header, give --skip-lines {above}")
}

// Evidence about skipped lines

/// A row of the preamble.
struct SkippedRow<'a> {
    row: &'a TrialRow,
    choice: &'a HeaderChoice<'a>,
}

fn has_preamble(choice: &HeaderChoice) -> bool {
    !choice.trial.preamble().is_empty()
}

fn has_plain_preamble(choice: &HeaderChoice) -> bool {
    let mut rows = choice.trial.preamble().iter();
    has_preamble(choice) && rows.all(|row| any_holds(NO_PART_OF_TABLE, &SkippedRow { row, choice }))
}

/// Without a header, `# go` may be the first of the rows that start with `#`.
fn is_remark(&SkippedRow { row, choice }: &SkippedRow) -> bool {
    let mut rows = choice.trial.table().iter();
    let has_hash_rows = rows.any(|row| row.starts_with_hash && !row.is_prose);
    row.is_prose && (choice.options.has_header || !has_hash_rows)
}

fn is_comment_above_named_header(skipped: &SkippedRow) -> bool {
    skipped.row.starts_with_hash && skipped.choice.trial.names_found > 0
}

/// With the table's width, `# id,name` may be the header. Without a header, `#tag` may be a row.
fn is_comment_of_another_width(&SkippedRow { row, choice }: &SkippedRow) -> bool {
    let has_other_width = row.fields() != choice.first.fields() || row.filled_width == 1;
    row.starts_with_hash && choice.options.has_header && has_other_width
}

/// A title or a narrow row, above a header that is evident or follows a blank line.
fn is_separate_title(&SkippedRow { row, choice }: &SkippedRow) -> bool {
    let is_confirmed = choice.trial.has_evident_header() || choice.first.follows_blank_line;
    let is_narrow = row.filled_width < choice.first.filled_width || row.is_caption();
    !row.starts_with_hash && is_confirmed && is_narrow
}

// Evidence that the header is data

/// A name seldom has more than three words or a run of blanks, and a line of a log or a listing
/// does. A survey's question has them too, but its answers are short.
fn lone_cell_of_many_words(trial: &Trial) -> Option<&str> {
    let [cell] = &trial.first_row()?.cells[..] else {
        return None;
    };
    let values = trial.values(0);
    let alike = values.iter().filter(|value| has_many_words(value));
    (has_many_words(cell) && 2 * alike.count() >= values.len()).then_some(cell)
}

fn has_many_words(cell: &str) -> bool {
    cell.split_ascii_whitespace().count() > 3 || cell.trim().contains("  ")
}

/// Database dumps write it for NULL.
fn null_marker(trial: &Trial) -> Option<&str> {
    let mut cells = trial.first_row()?.cells.iter();
    cells.find(|cell| *cell == "\\N").map(String::as_str)
}

/// Hive writes no header.
fn first_cell_in_hive_text(trial: &Trial) -> Option<&str> {
    let may_be_hive = trial.dialect.delimiter == b"\x01" && !trial.has_evident_header();
    may_be_hive.then_some(trial.first_row()?.cells.first()?)
}

/// A number that is no label of its column, in a header that nothing else confirms.
fn numeric_name(trial: &Trial) -> Option<&str> {
    let header = trial.first_row()?;
    if !header.has_numeric_cell() || trial.has_evident_header() || has_numbered_names(trial) {
        return None;
    }
    for (position, name) in header.cells.iter().enumerate() {
        if looks_numeric(name)
            && !likeness::is_label_over_numbers(name.trim(), &trial.values(position))
        {
            return Some(name);
        }
    }
    None
}

/// A name that is of a kind with its column, unless another plainly names a column of numbers.
fn name_like_its_values(trial: &Trial) -> Option<&str> {
    if trial.has_word_over_numbers(1) || has_numbered_names(trial) {
        return None;
    }
    for (position, name) in trial.first_row()?.cells.iter().enumerate() {
        // Numbers have a rule of their own.
        if !looks_numeric(name) && likeness::is_like(name.trim(), &trial.values(position)) {
            return Some(name);
        }
    }
    None
}

/// `user1,user2` may be the first edge of a graph if the rows have those values too.
fn numbered_name_among_values(trial: &Trial) -> Option<&str> {
    if !has_numbered_names(trial) {
        return None;
    }
    let mut names = trial.first_row()?.cells.iter().enumerate();
    let (_, name) =
        names.find(|(position, name)| trial.values(*position).contains(&name.trim()))?;
    Some(name)
}

/// An unnamed first column, as for the row names of R and pandas, is left aside.
fn has_numbered_names(trial: &Trial) -> bool {
    let cells = trial.first_row().map_or(&[][..], |row| &row.cells);
    let names = cells.iter().map(|cell| cell.trim());
    let names: Vec<_> = names.skip_while(|name| name.is_empty()).collect();
    likeness::are_numbered(&names)
}

// Evidence that another row is the header

fn second_header(trial: &Trial) -> Option<&TrialRow> {
    trial.rows.get(trial.second_header?)
}

fn row_under_title(trial: &Trial) -> Option<&TrialRow> {
    let next = trial.table().get(1)?;
    if trial.names_found > 0 || next.has_numeric_cell() || has_second_row_like_later_ones(trial) {
        return None;
    }
    any_holds(HEADER_IS_TITLE, trial).then_some(next)
}

/// The second row has no number, but text where the later rows have only numbers. One such text may
/// be this file's mark for a missing value, unless the row has nothing else.
fn row_of_units(trial: &Trial) -> Option<&TrialRow> {
    let [_, second, later @ ..] = trial.table() else {
        return None;
    };
    let mut units = AHashSet::new();
    for (position, cell) in second.cells.iter().enumerate() {
        if likeness::is_unit(cell.trim()) && has_only_quantities(later, position) {
            units.insert(cell);
        }
    }
    let has_only_units = !units.is_empty()
        && second.filled_cells() == units.len()
        && second.fields() > 1
        && later.len() > 1;
    (!second.has_numeric_cell() && (units.len() > 1 || has_only_units)).then_some(second)
}

/// Names do not come again as values of their own columns.
fn has_second_row_like_later_ones(trial: &Trial) -> bool {
    let [_, second, later @ ..] = trial.table() else {
        return false;
    };
    let others = later.iter().filter(|row| row.cells != second.cells);
    let mut pairs = others.flat_map(|row| row.cells.iter().zip(&second.cells));
    pairs.any(|(value, name)| value == name && !name.trim().is_empty())
}

fn has_blank_line_below_header(trial: &Trial) -> bool {
    trial.starts_block(trial.first + 1)
}

fn starts_like_comment(trial: &Trial) -> bool {
    trial.rows[trial.first].cells[0].starts_with("# ")
}

/// Headings such as `Sales,,Costs,` leave gaps where the row below them names each column.
fn has_spanning_headings(trial: &Trial) -> bool {
    let [first, second, later @ ..] = trial.table() else {
        return false;
    };
    let mut pairs = first.cells.iter().zip(&second.cells).skip(1);
    let has_gaps = pairs.any(|(upper, lower)| upper.is_empty() && !lower.is_empty());
    // `name,city,,` and `,,name,city` only leave some columns unnamed.
    let headings = first.cells[..first.filled_width].iter();
    let has_inner_gap = headings
        .skip_while(|cell| cell.is_empty())
        .any(String::is_empty);
    let is_sparse = has_inner_gap && 2 * first.filled_cells() <= second.filled_cells();
    has_gaps
        && !later.is_empty()
        && (is_sparse || has_word_over_numbers(second, later) || has_own_gap(second, later))
}

/// A second row of names has none for a column that the first names by itself, such as an id.
fn has_own_gap(row: &TrialRow, later: &[TrialRow]) -> bool {
    row.cells[0].is_empty() && later.iter().all(|other| !other.cells[0].is_empty())
}

fn has_word_over_numbers(row: &TrialRow, later: &[TrialRow]) -> bool {
    let mut cells = row.cells.iter().enumerate();
    cells.any(|(position, cell)| likeness::is_word(cell) && is_numeric_column(later, position))
}

/// The second row has different words over columns of numbers. One word, however often it occurs,
/// may be this file's mark for a missing value.
fn has_names_in_second_row(trial: &Trial) -> bool {
    let [_, second, later @ ..] = trial.table() else {
        return false;
    };
    let mut words = AHashSet::new();
    for (position, cell) in second.cells.iter().enumerate() {
        if likeness::is_word(cell) && is_numeric_column(later, position) {
            words.insert(cell);
        }
    }
    later.len() > 1 && words.len() > 1
}

fn is_numeric_column(rows: &[TrialRow], position: usize) -> bool {
    let mut cells = rows.iter().map(|row| row.cells.get(position));
    cells.all(|cell| cell.is_some_and(|cell| looks_numeric(cell)))
}

// Evidence for hints

fn line_with_more_names(choice: &HeaderChoice) -> Option<u64> {
    let at = choice.trial.row_with_more_names?;
    Some(choice.line_of(&choice.trial.rows[at]))
}

/// An array of objects, or an object that is spread over lines.
fn start_of_json_document(choice: &HeaderChoice) -> Option<u64> {
    let text = choice.text.trim_ascii_start();
    let is_array = text.starts_with(b"[") && text[1..].trim_ascii_start().starts_with(b"{");
    let is_object = after_line(text).is_some_and(|end| text[..end].trim_ascii() == b"{");
    (is_array || is_object).then_some(choice.first_line)
}

fn header_without_delimiter(choice: &HeaderChoice) -> Option<u64> {
    (choice.first.fields() == 1).then_some(choice.line())
}
