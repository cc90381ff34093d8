//! Finds where the table starts: below any comments, titles and details.
//!
//! The shapes of the rows give a first answer. The names in the query may then move it.

use super::rule::{Sign, any_holds, sign};
use super::trial::{Trial, TrialRow};
use crate::format::header::{Header, Naming};
use crate::format::source::Wanted;
use crate::format::text::Options;
use crate::format::text::index::Dialect;
use crate::storage::TextSample;

type HeaderSign = Sign<fn(&HeaderCandidate) -> bool>;

/// The rows above the first one of full width are a preamble. Without any of these signs the header
/// is merely too narrow, and the wide row is bad data that must be reported.
const PREAMBLE_BY_SHAPE: &[HeaderSign] = &[
    sign("only titles above", has_only_titles_above),
    sign("blank line above", has_blank_line_above),
    sign("title and details above", has_title_and_details_above),
];

/// A row with more of the query's names than the header has is the true header.
const HEADER_BY_MORE_NAMES: &[HeaderSign] = &[
    sign("names in the preamble", is_in_preamble),
    sign("names after a blank line", starts_block),
    sign("names in a wider row", is_wider_than_all_above),
];

/// A later row with as many of the query's names as the header has is the true header.
const HEADER_BY_SAME_NAMES: &[HeaderSign] = &[sign("name among details", is_below_numeric_details)];

/// A row that may be the header in place of the trial's present one.
struct HeaderCandidate<'a> {
    trial: &'a Trial,
    /// Its index in the trial's rows.
    at: usize,
}

impl HeaderCandidate<'_> {
    fn row(&self) -> &TrialRow {
        &self.trial.rows[self.at]
    }

    fn above(&self) -> &[TrialRow] {
        &self.trial.rows[..self.at]
    }
}

fn has_only_titles_above(candidate: &HeaderCandidate) -> bool {
    candidate.above().iter().all(TrialRow::is_title)
}

/// A blank line at the very top of the file does not count.
fn has_blank_line_above(candidate: &HeaderCandidate) -> bool {
    let rows = &candidate.trial.rows[..=candidate.at];
    rows.iter().skip(1).any(|row| row.follows_blank_line)
}

fn has_title_and_details_above(candidate: &HeaderCandidate) -> bool {
    matches!(candidate.above(), [top, _, ..] if top.is_title())
}

fn is_in_preamble(candidate: &HeaderCandidate) -> bool {
    candidate.at < candidate.trial.first
}

fn starts_block(candidate: &HeaderCandidate) -> bool {
    candidate.trial.starts_block(candidate.at)
}

fn is_wider_than_all_above(candidate: &HeaderCandidate) -> bool {
    let width = candidate.row().filled_width;
    let mut above = candidate.above().iter();
    above.all(|row| row.filled_width < width || row.starts_with_hash)
}

/// Details above a table may use a column's name too, as in `Account,12345`.
fn is_below_numeric_details(candidate: &HeaderCandidate) -> bool {
    let header = candidate.trial.first_row();
    header.is_some_and(TrialRow::has_numeric_cell) && !candidate.row().has_numeric_cell()
}

/// Sets the trial's first row, unless `--skip-lines` has, and counts the query's names in it.
fn locate_header(trial: &mut Trial, options: &Options, wanted: Wanted) {
    if options.skip_lines.is_none() {
        trial.first = first_by_shape(trial, options);
    }
    if options.has_header && matches!(wanted, Wanted::Columns(_)) {
        follow_names(trial, wanted, options);
    }
}

/// The first row below what looks like a preamble, whatever the names are.
fn first_by_shape(trial: &Trial, options: &Options) -> usize {
    let rows = &trial.rows;
    let usual_fields = commonest(rows, TrialRow::fields);
    let usual_filled_width = commonest(rows, |row| row.filled_width);
    let is_comment = |row: &TrialRow| is_comment(row, rows, usual_fields);
    let after_comments = rows.iter().position(|row| !is_comment(row)).unwrap_or(0);
    if !options.has_header || usual_filled_width < 2 {
        return after_comments;
    }

    let is_full = |row: &TrialRow| is_full(row, usual_filled_width) && !is_comment(row);
    if let Some(at) = rows.iter().position(is_full)
        && any_holds(PREAMBLE_BY_SHAPE, &HeaderCandidate { trial, at })
    {
        return at;
    }
    after_comments
}

/// The commonest value of `measure`, and the highest if several are. Rows that start with `#` count
/// only if there are no others.
fn commonest(rows: &[TrialRow], measure: impl Fn(&TrialRow) -> usize) -> usize {
    let all_have_hash = rows.iter().all(|row| row.starts_with_hash);
    let mut values: Vec<_> = rows
        .iter()
        .filter(|row| !row.starts_with_hash || all_have_hash)
        .map(measure)
        .collect();
    values.sort_unstable();
    let longest_run = values.chunk_by(usize::eq).max_by_key(|run| run.len());
    longest_run.map_or(0, |run| run[0])
}

/// A row that starts with `#` is a comment if its width is not the table's. With that width it must
/// start with `# `, and the file must have other comments or only one column.
fn is_comment(row: &TrialRow, rows: &[TrialRow], usual_fields: usize) -> bool {
    let is_plain_comment = |row: &TrialRow| row.starts_with_hash && row.fields() != usual_fields;
    if is_plain_comment(row) {
        return true;
    }
    row.cells[0].starts_with("# ") && (usual_fields == 1 || rows.iter().any(is_plain_comment))
}

/// Whether a row is wide enough for a header, which may start with `#`, as in `#id,name`.
fn is_full(row: &TrialRow, usual_filled_width: usize) -> bool {
    row.filled_width >= usual_filled_width && (row.starts_with_hash || !row.is_caption())
}

/// Moves the header to a row that has the query's names, if the rows above that can be a preamble.
fn follow_names(trial: &mut Trial, wanted: Wanted, options: &Options) {
    let names_in = |row: &TrialRow| wanted.names_in(&Header::new(Naming::Named, row.cells.clone()));
    let Some(header) = trial.first_row() else {
        return;
    };
    trial.names_found = names_in(header);
    let may_move = options.skip_lines.is_none();

    if trial.names_found >= wanted.names() {
        let Some(at) = find_second_header(trial, names_in) else {
            return;
        };
        if may_move && any_holds(HEADER_BY_SAME_NAMES, &HeaderCandidate { trial, at }) {
            trial.first = at;
        } else {
            trial.second_header = Some(at);
        }
    } else if let Some(at) = find_row_with_more_names(trial, names_in) {
        if may_move && any_holds(HEADER_BY_MORE_NAMES, &HeaderCandidate { trial, at }) {
            trial.first = at;
            trial.names_found = names_in(&trial.rows[at]);
        } else {
            trial.row_with_more_names = Some(at);
        }
    }
}

/// A row that starts a block, has as many of the names as the header, and is no repeat of it.
fn find_second_header(trial: &Trial, names_in: impl Fn(&TrialRow) -> usize) -> Option<usize> {
    let header = trial.first_row()?;
    let names_needed = trial.names_found.max(1);
    for (at, row) in trial.rows.iter().enumerate().skip(trial.first + 1) {
        if trial.starts_block(at) && row.cells != header.cells && names_in(row) >= names_needed {
            return Some(at);
        }
    }
    None
}

/// The earliest of the rows with the most names, if that is more than the header has.
fn find_row_with_more_names(trial: &Trial, names_in: impl Fn(&TrialRow) -> usize) -> Option<usize> {
    let mut best = None;
    let mut most_names = trial.names_found;
    for (at, row) in trial.rows.iter().enumerate() {
        let names = names_in(row);
        if names > most_names {
            best = Some(at);
            most_names = names;
        }
    }
    best
}

/// A sample, and what the command line says about it.
pub(super) struct Detector<'a> {
    pub(super) sample: TextSample<'a>,
    pub(super) options: &'a Options,
    pub(super) wanted: Wanted<'a>,
}

impl Detector<'_> {
    /// Reads the first rows in `dialect`, and finds the header among them.
    pub(super) fn try_dialect(&self, dialect: Dialect) -> Trial {
        let mut trial = Trial::new(self.sample, dialect, self.options.backend);
        locate_header(&mut trial, self.options, self.wanted);
        trial
    }
}
