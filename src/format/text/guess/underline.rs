//! Tells whether the row below a delimited header is a rule, as sqlcmd prints one, or data in which
//! dashes stand for missing values.

use super::remarks::ClientRemark;
use super::rule::{Rule, first_verdict};
use super::trial::{Trial, TrialRow};
use crate::format::text::lines::last_whole_line;
use crate::storage::TextSample;

/// Fewer dashes than this are a usual mark for a missing value.
pub(super) const MIN_RULE_LENGTH: usize = 3;

type UnderlineRule = Rule<fn(&Dashes) -> bool, Underline>;

/// The first rule that holds decides. Without one, the row is data.
const ROW_OF_DASHES: &[UnderlineRule] = &[
    Rule {
        name: "row count below dashes",
        evidence: |dashes| ClientRemark::parse(last_whole_line(dashes.sample)).is_some(),
        verdict: Underline::Rule,
    },
    Rule {
        name: "dashes among the values",
        evidence: are_values_too,
        verdict: Underline::Data,
    },
    Rule {
        name: "long dashes",
        evidence: are_long,
        verdict: Underline::Rule,
    },
    Rule {
        name: "dashes as long as the names",
        evidence: |dashes| fit_names(dashes) && !are_single(dashes),
        verdict: Underline::Rule,
    },
    Rule {
        name: "single dashes under single letters",
        evidence: fit_names,
        verdict: Underline::Unclear,
    },
];

/// What the row below the header is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Underline {
    Rule,
    Data,
    /// It is read as data, with a warning.
    Unclear,
}

/// A row of nothing but dashes, right below the header.
struct Dashes<'a> {
    header: &'a TrialRow,
    row: &'a TrialRow,
    later: &'a [TrialRow],
    sample: TextSample<'a>,
}

impl Dashes<'_> {
    fn cells(&self) -> impl Iterator<Item = &str> {
        let cells = self.row.cells.iter().map(|cell| cell.trim());
        cells.filter(|cell| !cell.is_empty())
    }
}

pub(super) fn judge(trial: &Trial, sample: TextSample) -> Underline {
    let [header, row, later @ ..] = trial.table() else {
        return Underline::Data;
    };
    let mut pairs = header.cells.iter().zip(&row.cells);
    let is_all_dashes = pairs.all(|(name, cell)| underlines(cell.trim(), name.trim()));
    if !is_all_dashes || row.fields() != header.fields() || row.follows_blank_line {
        return Underline::Data;
    }
    let dashes = Dashes {
        header,
        row,
        later,
        sample,
    };
    let verdict = first_verdict(ROW_OF_DASHES, &dashes);
    verdict.copied().unwrap_or(Underline::Data)
}

/// Markdown's colons may stand at either end.
fn underlines(cell: &str, name: &str) -> bool {
    let dashes = cell.trim_matches(':');
    if dashes.is_empty() {
        return cell.is_empty() && name.is_empty();
    }
    dashes.chars().all(|c| matches!(c, '-' | '='))
}

/// Each cell comes again in its own column, in rows that are not all dashes.
fn are_values_too(dashes: &Dashes) -> bool {
    let cells = &dashes.row.cells;
    (0..cells.len()).all(|position| {
        let mut others = dashes.later.iter().filter(|row| row.cells != *cells);
        others.any(|row| row.cells.get(position) == cells.get(position))
    })
}

fn are_long(dashes: &Dashes) -> bool {
    dashes.cells().all(|cell| cell.len() >= MIN_RULE_LENGTH)
        || dashes.cells().any(|cell| cell.contains(':'))
}

fn are_single(dashes: &Dashes) -> bool {
    dashes.cells().all(|cell| cell.len() == 1)
}

/// As `sqlcmd -W` prints them, with one dash for a column that has no name.
fn fit_names(dashes: &Dashes) -> bool {
    let mut pairs = dashes.header.cells.iter().zip(&dashes.row.cells);
    pairs.all(|(name, cell)| name.chars().count().max(1) == cell.len())
}
