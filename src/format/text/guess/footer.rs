//! Tells whether a file's last row is a footer. It is counted all the same, with a warning.

use super::remarks::{ClientRemark, Spot};
use super::rule::{Message, Rule, first_verdict, says};
use super::trial::Trial;
use crate::base::error::quoted;
use crate::base::findings::{Findings, Kind};
use crate::format::text::lines::{count_line_ends, strip_prefix_in_any_case, trim_blank_end};
use crate::storage::TextSample;

const FOOTER_ROW: Kind = Kind::warning("footer row", "files");
const USUAL_TOTALS: Kind = Kind::note("usual totals", "files");

type FooterRule = Rule<fn(&LastRow) -> bool, Message<&'static str>>;

/// The first rule that holds says what the row looks like.
const FOOTERS: &[FooterRule] = &[
    Rule {
        name: "row count",
        evidence: is_clients_remark,
        verdict: says(FOOTER_ROW, "a footer"),
    },
    Rule {
        name: "totals among the rows",
        evidence: |row| is_totals(row.label) && is_usual(row),
        verdict: says(USUAL_TOTALS, "totals, as do rows above it,"),
    },
    Rule {
        name: "totals",
        evidence: |row| is_totals(row.label),
        verdict: says(FOOTER_ROW, "totals"),
    },
    Rule {
        name: "footnote",
        evidence: is_footnote,
        verdict: says(FOOTER_ROW, "a footnote"),
    },
];

/// What spreadsheets and reports call a row of totals.
const TOTALS_LABELS: &[&str] = &[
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

/// How the notes below a table of statistics start.
const FOOTNOTES: &[&str] = &["source:", "sources:", "note:", "notes:", "copyright ", "©"];

/// A finding that holds only if the lines around it turn out a certain way.
pub(crate) struct Suspicion {
    pub(super) kind: Kind,
    pub(super) spot: Spot,
    pub(super) cause: String,
}

impl Suspicion {
    pub(super) fn report(&self, findings: &mut Findings) {
        self.spot.report(self.kind, self.cause.clone(), findings);
    }
}

/// What is known of the end of one file.
#[derive(Clone, Default)]
pub(crate) struct FooterPolicy {
    /// The last line that is not blank. `None` if the sample does not reach it.
    pub(super) last_line: Option<u64>,
    /// The labels of totals among the first rows, as in a column of `Male`, `Female` and `Total`.
    usual_totals: Vec<String>,
}

/// The last row of a file.
struct LastRow<'a> {
    /// Its first cell that is not blank.
    label: &'a [u8],
    policy: &'a FooterPolicy,
}

impl FooterPolicy {
    /// `first_line` is the number of the sample's first line.
    pub(super) fn new(sample: TextSample, first_line: u64) -> Self {
        let mut policy = Self::default();
        if sample.is_complete {
            policy.last_line = Some(first_line + count_lines(trim_blank_end(sample.text)));
        }
        policy
    }

    pub(super) fn learn_totals(&mut self, trial: &Trial) {
        let [_, inner @ .., _] = trial.table() else {
            return;
        };
        for row in inner {
            if let Some(label) = row.cells.iter().find(|cell| !cell.trim().is_empty())
                && is_totals(label.as_bytes())
            {
                self.usual_totals.push(label.clone());
            }
        }
    }

    /// The flag that leaves out `line` and all after it, with its number if that is known.
    pub(super) fn flag_from(&self, line: u64) -> String {
        match self.last_line {
            Some(last) if last >= line => format!("--skip-footer {}", last - line + 1),
            _ => "--skip-footer N for the last N lines".to_owned(),
        }
    }

    /// What to tell the user if the row with this label turns out to be the file's last.
    pub(crate) fn judge_last_row(
        &self,
        label: &[u8],
        spot: impl FnOnce() -> Spot,
    ) -> Option<Suspicion> {
        let row = LastRow {
            label,
            policy: self,
        };
        let message = first_verdict(FOOTERS, &row)?;
        let spot = spot();
        let cause = format!(
            "the last row, {}, looks like {} but is read as data; to leave it out give {}",
            quoted(label),
            message.text,
            self.flag_from(spot.line)
        );
        Some(Suspicion {
            kind: message.kind,
            spot,
            cause,
        })
    }
}

/// The number of line ends. Counting one byte is many times faster than visiting each line, and
/// does for a text whose lines all end in LF or all in CRLF.
fn count_lines(text: &[u8]) -> u64 {
    let line_feeds = memchr::memchr_iter(b'\n', text).count();
    let returns = memchr::memchr_iter(b'\r', text).count();
    if returns == 0 || returns == line_feeds {
        line_feeds as u64
    } else {
        count_line_ends(text, false)
    }
}

/// In a table of one column, where it could be a value.
fn is_clients_remark(row: &LastRow) -> bool {
    ClientRemark::parse(row.label).is_some()
}

/// A known label, which may go on as in `Total: 12` or `Total (EUR)`, or be bold in Markdown.
fn is_totals(label: &[u8]) -> bool {
    let label = label.trim_ascii();
    let label = label.strip_prefix(b"**").unwrap_or(label);
    let label = label.strip_suffix(b"**").unwrap_or(label);
    let mut rests = TOTALS_LABELS
        .iter()
        .filter_map(|known| strip_prefix_in_any_case(label, known));
    rests.any(|rest| rest.is_empty() || rest.starts_with(b":") || rest.starts_with(b" ("))
}

fn is_usual(row: &LastRow) -> bool {
    let mut usual = row.policy.usual_totals.iter();
    usual.any(|label| label.as_bytes() == row.label)
}

fn is_footnote(row: &LastRow) -> bool {
    let mut rests = FOOTNOTES
        .iter()
        .filter_map(|start| strip_prefix_in_any_case(row.label, start));
    rests.any(|rest| rest.contains(&b' '))
}
