//! Picks the quote and the escape character, unless a flag has chosen the quote.
//!
//! Double quotes stand as long as they read the sample without a fault. Another reading must have
//! fewer faults, or show plainly in every row.

use memchr::{memchr, memchr3};

use super::preamble::Detector;
use super::record::{IndexedSample, Record};
use super::rule::{Rule, all_verdicts};
use super::trial::Trial;
use crate::base::findings::{FileFinding, Kind};
use crate::column::Recorder;
use crate::format::text::Options;
use crate::format::text::index::{Dialect, cell};
use crate::format::text::layout::Records;
use crate::format::text::lines::is_line_end;
use crate::storage::TextSample;

const QUOTING_GUESSED: Kind = Kind::note("quoting guessed", "files");

type QuotingRule = Rule<fn(&Standard) -> bool, Quoting>;

/// These are taken unless the sample speaks against them.
const PRESUMED: &[QuotingRule] = &[Rule {
    name: "database dump",
    evidence: is_dump,
    verdict: Quoting {
        quote: None,
        escape: Some(b'\\'),
        note: None,
    },
}];

/// These are tried if their evidence holds. The first of those with the fewest faults is taken if
/// it does better than double quotes.
const ALTERNATIVES: &[QuotingRule] = &[
    Rule {
        name: "backslashes",
        evidence: may_have_escapes,
        verdict: Quoting {
            quote: Some(b'"'),
            escape: Some(b'\\'),
            note: Some("backslash escapes"),
        },
    },
    Rule {
        name: "single quotes",
        evidence: has_single_quote,
        verdict: Quoting {
            quote: Some(b'\''),
            escape: None,
            note: Some("single quotes"),
        },
    },
    Rule {
        name: "single quotes and backslashes",
        evidence: |standard| has_single_quote(standard) && may_have_escapes(standard),
        verdict: Quoting {
            quote: Some(b'\''),
            escape: Some(b'\\'),
            note: Some("single quotes and backslash escapes"),
        },
    },
    Rule {
        name: "tabs",
        evidence: is_tabbed,
        verdict: Quoting {
            quote: None,
            escape: None,
            note: Some("quotes as data"),
        },
    },
    Rule {
        name: "tabs and backslashes",
        evidence: |standard| is_tabbed(standard) && may_have_escapes(standard),
        verdict: Quoting {
            quote: None,
            escape: Some(b'\\'),
            note: Some("quotes as data and backslash escapes"),
        },
    },
];

/// A way to protect the delimiters and line ends within a cell.
struct Quoting {
    quote: Option<u8>,
    /// `--escape` overrules it.
    escape: Option<u8>,
    /// Completes "read with ...". Without it the user is not told.
    note: Option<&'static str>,
}

/// The reading with double quotes, against which the others are measured.
struct Standard<'a> {
    trial: &'a Trial,
    /// The sample from the header on.
    table: TextSample<'a>,
    options: &'a Options,
}

/// PostgreSQL's COPY and MySQL's default export have tabs, and `\N` for NULL.
fn is_dump(standard: &Standard) -> bool {
    is_tabbed(standard) && standard.options.has_null_marker
}

fn is_tabbed(standard: &Standard) -> bool {
    standard.trial.dialect.delimiter == b"\t"
}

fn has_single_quote(standard: &Standard) -> bool {
    memchr(b'\'', standard.table.text).is_some()
}

fn may_have_escapes(standard: &Standard) -> bool {
    standard.options.escape.is_none() && memchr(b'\\', standard.table.text).is_some()
}

/// Returns `trial`, or one with the same delimiter and a quoting that fits better.
pub(super) fn refine(detector: &Detector, trial: Trial, findings: &mut Vec<FileFinding>) -> Trial {
    if detector.options.quote.is_some() {
        return trial;
    }
    let standard = Standard {
        trial: &trial,
        table: detector.sample.after(trial.table_start()),
        options: detector.options,
    };
    for quoting in all_verdicts(PRESUMED, &standard) {
        let presumed = detector.try_dialect(standard.dialect_with(quoting));
        if !standard.refutes(&presumed) {
            quoting.report(findings);
            return presumed;
        }
    }
    let Some(quoting) = standard.best_alternative() else {
        return trial;
    };
    quoting.report(findings);
    detector.try_dialect(standard.dialect_with(quoting))
}

impl Quoting {
    fn report(&self, findings: &mut Vec<FileFinding>) {
        if let Some(note) = self.note {
            let text = format!("read with {note}; --quote '\"' reads plain CSV");
            findings.push(FileFinding::new(QUOTING_GUESSED, text));
        }
    }
}

impl Standard<'_> {
    fn dialect_with(&self, quoting: &Quoting) -> Dialect {
        Dialect {
            quote: quoting.quote,
            escape: self.options.escape.or(quoting.escape),
            ..self.trial.dialect.clone()
        }
    }

    /// Whether double quotes plainly wrap cells, or read the sample with fewer faults.
    fn refutes(&self, presumed: &Trial) -> bool {
        has_column_wrapped_in(presumed, '"')
            || self.count_faults(&presumed.dialect) > self.count_faults(&self.trial.dialect)
    }

    fn best_alternative(&self) -> Option<&'static Quoting> {
        // Counting faults takes a pass over the whole sample, which most files can be spared.
        memchr3(b'"', b'\'', b'\\', self.table.text)?;
        let alternatives = all_verdicts(ALTERNATIVES, self);
        if alternatives.is_empty() {
            return None;
        }
        let standard_faults = self.count_faults(&self.trial.dialect);
        if standard_faults == 0 && !has_column_wrapped_in(self.trial, '\'') {
            return None;
        }

        let mut best = None;
        let mut fewest_faults = usize::MAX;
        for quoting in alternatives {
            let faults = self.count_faults(&self.dialect_with(quoting));
            // Single quotes are so common in text that they must explain every fault.
            let is_better = match quoting.quote {
                Some(b'\'') => faults == 0,
                _ => faults < standard_faults,
            };
            if is_better && faults < fewest_faults {
                best = Some(quoting);
                fewest_faults = faults;
            }
        }
        best
    }

    /// Rows not as wide as the first, quotes that close in mid-field, and a quote that stays open.
    fn count_faults(&self, dialect: &Dialect) -> usize {
        let indexed = IndexedSample::new(self.table, dialect, self.options.backend);
        let mut widths = indexed
            .records()
            .filter(|record| !record.line.is_empty() && !record.starts_with_hash())
            .map(|record| record.fields());
        let first_width = widths.next();
        let ragged_rows = widths.filter(|&width| Some(width) != first_width).count();

        let unfinished = &indexed.text[indexed.index.end..];
        let has_open_quote = if self.table.is_complete {
            !unfinished.is_empty()
        } else {
            // Where the sample is cut, a short unfinished record is only to be expected.
            unfinished.len() > indexed.text.len() / 2 && memchr(b'\n', unfinished).is_some()
        };
        ragged_rows + indexed.index.after_closing_quotes.len() + usize::from(has_open_quote)
    }
}

/// Whether `quote`, which the trial takes for data, wraps every cell of the first row, or every
/// cell of some column that is not empty.
fn has_column_wrapped_in(trial: &Trial, quote: char) -> bool {
    let Some((first, below)) = trial.table().split_first() else {
        return false;
    };
    let is_wrapped =
        |cell: &String| cell.len() >= 2 && cell.starts_with(quote) && cell.ends_with(quote);
    // A table of one row has only that row to go by.
    let rows = if below.is_empty() {
        trial.table()
    } else {
        below
    };
    for position in 0..first.fields() {
        let mut cells = rows
            .iter()
            .filter_map(|row| row.cells.get(position))
            .filter(|cell| !cell.is_empty())
            .peekable();
        if cells.peek().is_some() && cells.all(is_wrapped) {
            return true;
        }
    }
    first.cells.iter().all(is_wrapped)
}

const QUOTE_CLOSED_MID_FIELD: Kind = Kind::warning("quote closed mid field", "cells");
const QUOTE_IN_OTHER_FIELD: Kind = Kind::note("quote in other field", "cells");

/// Reports quotes that close in the middle of a field. Such a quote can change a count only in a
/// `wanted` field, or if its field has swallowed a line end or its row is not `width` fields wide.
pub(crate) fn report_stray_quotes(
    records: Records,
    wanted: &[usize],
    width: usize,
    recorder: &mut Recorder,
) {
    let text = records.piece.bytes;
    let mut quotes = &records.index.after_closing_quotes[..];
    let mut all = records.index.each_record(text);
    while !quotes.is_empty()
        && let Some(bounds) = all.next()
    {
        for (position, &[before, end]) in bounds.array_windows().enumerate() {
            while let Some((&at, later)) = quotes.split_first()
                && at < end
            {
                quotes = later;
                let field = cell::between(text, before, end);
                let matters = wanted.contains(&position)
                    || bounds.len() != width + 1
                    || field.iter().any(|&byte| is_line_end(byte));
                let kind = if matters {
                    QUOTE_CLOSED_MID_FIELD
                } else {
                    QUOTE_IN_OTHER_FIELD
                };
                recorder.add(kind, at, describe_stray_quote);
            }
        }
    }
}

fn describe_stray_quote() -> String {
    "a quote closes in mid-field; if quotes are data here use --no-quotes, \
     or --escape '\\' for \\\""
        .into()
}

const ROWS_IN_QUOTES: Kind = Kind::warning("rows in quotes", "cells");
const ROWS_IN_CSV_QUOTES: Kind = Kind::note("rows in CSV quotes", "cells");
/// Text with line ends has commas too, and is common. So it is searched only this far into a file.
const SEARCHED_CSV_BYTES: u64 = 64 << 10;

/// Reports records of several lines in which each line has all the fields of a row. Their quotes are
/// likely data, such as the inches in `12"`, which have paired up by chance.
pub(crate) fn report_rows_in_quotes(
    records: Records,
    dialect: &Dialect,
    width: usize,
    recorder: &mut Recorder,
) {
    let Records { piece, index, .. } = records;
    let &[delimiter] = &dialect.delimiter[..] else {
        return;
    };
    if !index.has_quotes || index.line_ends <= index.records() as u64 || width < 2 {
        return;
    }
    let is_csv = matches!(delimiter, b',' | b';' | b' ');
    let kind = if is_csv {
        ROWS_IN_CSV_QUOTES
    } else {
        ROWS_IN_QUOTES
    };
    let is_row = |line: &[u8]| memchr::memchr_iter(delimiter, line).count() + 1 == width;
    for bounds in index.each_record(piece.bytes) {
        let record = Record::new(dialect, piece.bytes, bounds);
        if is_csv && piece.position_at(record.id() as usize).offset > SEARCHED_CSV_BYTES {
            return;
        }
        if memchr(b'\n', record.line).is_some()
            && record.line.split(|&byte| byte == b'\n').all(is_row)
        {
            recorder.add(kind, record.id(), || {
                "a quoted cell spans lines that each look like a row; if quotes are data here use --no-quotes".into()
            });
        }
    }
}
