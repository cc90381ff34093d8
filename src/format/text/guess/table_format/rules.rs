//! Chooses among CSV, text COPY and unaligned, or asks the user to.

use super::given::Given;
use super::reading::{Readings, read_as};
use crate::format::text::guess::rule::{Rule, first_found, first_verdict};
use crate::format::text::strict::{Notation, Row, TableFormat};

type PreferenceRule = Rule<fn(&Readings) -> bool, Preference>;

/// Which of the readings that fit stay in the running. Each rule sees what those before it left.
const PREFERENCES: &[PreferenceRule] = &[
    Rule {
        name: "escapes in sketches",
        evidence: has_escaped_sketch,
        verdict: Preference::Only(TableFormat::Text),
    },
    Rule {
        name: "escaped NULL among tabs",
        evidence: has_escaped_null_among_tabs,
        verdict: Preference::Only(TableFormat::Text),
    },
    Rule {
        name: "doubled quotes among tabs",
        evidence: has_doubled_quotes_and_is_no_text,
        verdict: Preference::Only(TableFormat::Csv),
    },
    Rule {
        name: "text needs tabs",
        evidence: has_choice_without_tabs,
        verdict: Preference::Not(TableFormat::Text),
    },
    Rule {
        name: "commas mean CSV",
        evidence: is_csv_with_csv_delimiter,
        verdict: Preference::Only(TableFormat::Csv),
    },
];

/// The evidence finds the place or the fault with which the error starts, and the verdict words it.
type Refusal = Rule<fn(&Readings) -> Option<String>, fn(&str) -> String>;

/// Why the readings that are left cannot be trusted. The first rule that holds gives the error.
const REFUSALS: &[Refusal] = &[
    Rule {
        name: "quotes around rows",
        evidence: place_of_swallowed_row,
        verdict: ask_for_format,
    },
    Rule {
        name: "commas but no CSV",
        evidence: fault_as_csv,
        verdict: |fault| format!("{fault}{CSV_ADVICE}"),
    },
    Rule {
        name: "blank line in unaligned table",
        evidence: place_of_blank_line,
        verdict: |place| {
            format!(
                "{place}: a blank line may be part of a key; give --input-format unaligned or csv"
            )
        },
    },
    Rule {
        name: "readings disagree",
        evidence: place_of_disagreement,
        verdict: ask_for_format,
    },
];

type FallbackRule = Rule<fn(&Misfit) -> bool, TableFormat>;

/// The format in which a table is read if none fits. Without a rule that holds, it is CSV.
const FALLBACKS: &[FallbackRule] = &[
    Rule {
        name: "ends in escaped sketch",
        evidence: ends_in_escaped_sketch,
        verdict: TableFormat::Text,
    },
    Rule {
        name: "bars or tabs",
        evidence: has_bars_or_tabs,
        verdict: TableFormat::Unaligned,
    },
];

const CSV_ADVICE: &str = "; CSV doubles a quote within quotes (in Spark, set escape to '\"'), \
    and for a table that quotes nothing give --input-format unaligned";

/// Which readings a rule leaves in the running.
enum Preference {
    Only(TableFormat),
    Not(TableFormat),
}

/// A table that fits no format.
struct Misfit<'a> {
    text: &'a [u8],
    delimiter: u8,
    given: &'a Given<'a>,
}

/// Picks among the readings that fit, of which there is at least one.
pub(super) fn choose<'a>(mut readings: Readings<'a, '_>) -> Result<Vec<Row<'a>>, String> {
    if readings.given.format.is_none() {
        for rule in PREFERENCES {
            if rule.holds(&readings) {
                readings
                    .fitting
                    .retain(|reading| rule.verdict.allows(reading.format));
            }
        }
        if let Some((found, describe)) = first_found(REFUSALS, &readings) {
            return Err(describe(&found));
        }
    }
    Ok(readings.fitting.swap_remove(0).rows)
}

pub(super) fn likeliest_format(text: &[u8], delimiter: u8, given: &Given) -> TableFormat {
    let misfit = Misfit {
        text,
        delimiter,
        given,
    };
    let format = first_verdict(FALLBACKS, &misfit);
    format.copied().unwrap_or(TableFormat::Csv)
}

impl Preference {
    fn allows(&self, format: TableFormat) -> bool {
        match *self {
            Self::Only(only) => format == only,
            Self::Not(excluded) => format != excluded,
        }
    }
}

// Messages

/// What to add to the error from reading a table in `format`.
pub(super) fn advice(format: TableFormat, given_format: Option<TableFormat>) -> &'static str {
    match (format, given_format) {
        (TableFormat::Csv, None) => CSV_ADVICE,
        (TableFormat::Unaligned, None) => {
            "; if a key holds the delimiter or a line end, \
             write the table as CSV or give --input-format unaligned"
        }
        (TableFormat::Unaligned, Some(_)) => {
            "; write the table as CSV, which shows where each key ends"
        }
        _ => "",
    }
}

fn ask_for_format(place: &str) -> String {
    format!(
        "{place}: its quotes or backslashes may be part of a key; give --input-format csv if \
         quotes wrap keys, text if backslashes are escapes, or unaligned if neither"
    )
}

fn place(line: usize) -> String {
    format!("line {line}")
}

// Evidence

fn has_escaped_sketch(readings: &Readings) -> bool {
    let rows = readings.rows_in(TableFormat::Text).unwrap_or_default();
    let mut texts = rows.iter().flat_map(Row::texts);
    texts.any(|text| readings.given.cells.was_escaped_sketch(text))
}

/// Doris and Hive write `\N` in CSV too, so it shows text COPY only among tabs.
fn has_escaped_null_among_tabs(readings: &Readings) -> bool {
    let rows = readings.rows_in(TableFormat::Text).unwrap_or_default();
    let mut last_cells = rows.iter().filter_map(|row| row.cells.last());
    readings.delimiter == b'\t' && last_cells.any(|cell| cell.notation == Notation::Null)
}

/// Text COPY is ruled out, as by a single backslash before `x`, and some cell has a quote written
/// the way that only CSV writes it.
fn has_doubled_quotes_and_is_no_text(readings: &Readings) -> bool {
    let rows = readings.rows_in(TableFormat::Csv).unwrap_or_default();
    let mut cells = rows.iter().flat_map(|row| &row.cells);
    readings.delimiter == b'\t'
        && !readings.fits(TableFormat::Text)
        && cells.any(|cell| cell.notation == Notation::Quoted && cell.text.contains(&b'"'))
}

fn has_choice_without_tabs(readings: &Readings) -> bool {
    readings.delimiter != b'\t' && readings.fitting.len() > 1
}

fn has_csv_delimiter(readings: &Readings) -> bool {
    matches!(readings.delimiter, b',' | b';')
}

fn is_csv_with_csv_delimiter(readings: &Readings) -> bool {
    has_csv_delimiter(readings) && readings.fits(TableFormat::Csv)
}

/// Quotes that belong to two different keys make one cell of the rows between them.
fn place_of_swallowed_row(readings: &Readings) -> Option<String> {
    let rows = readings.rows_in(TableFormat::Csv)?;
    let holds_row = |row: &&Row| row.texts().any(|text| has_line_with_sketch(text, readings));
    rows.iter().find(holds_row)?.line.map(place)
}

/// Whether a cell has a whole line that ends in the delimiter and a sketch.
fn has_line_with_sketch(cell: &[u8], readings: &Readings) -> bool {
    for line in cell.split_inclusive(|&byte| byte == b'\n') {
        if line.ends_with(b"\n")
            && let Some(at) = memchr::memrchr(readings.delimiter, line)
            && readings.given.cells.is_sketch(&line[at + 1..])
        {
            return true;
        }
    }
    false
}

/// Why a table with commas or semicolons is not CSV, unless its sketches show it to be text COPY.
fn fault_as_csv(readings: &Readings) -> Option<String> {
    let is_explained = readings.fits(TableFormat::Csv) || has_escaped_sketch(readings);
    if !has_csv_delimiter(readings) || is_explained {
        return None;
    }
    match read_as(
        readings.text,
        TableFormat::Csv,
        readings.delimiter,
        readings.given,
    ) {
        Ok(_) => Some("it is not CSV".to_owned()),
        Err(fault) => Some(fault),
    }
}

/// `psql -A` writes no blank line, except for a key that starts with a line end.
fn place_of_blank_line(readings: &Readings) -> Option<String> {
    if readings.delimiter != b'|' || !readings.fits(TableFormat::Unaligned) {
        return None;
    }
    let mut lines = readings.text.trim_ascii_end().split(|&byte| byte == b'\n');
    let lines_above = lines.position(|line| matches!(line, b"" | b"\r"))?;
    Some(place(lines_above + 1))
}

fn place_of_disagreement(readings: &Readings) -> Option<String> {
    let (first, others) = readings.fitting.split_first()?;
    for other in others {
        for (row, other_row) in first.rows.iter().zip(&other.rows) {
            if !row.texts().eq(other_row.texts()) {
                return row.line.map(place);
            }
        }
    }
    None
}

fn ends_in_escaped_sketch(misfit: &Misfit) -> bool {
    let ends_cell = |&byte: &u8| byte == misfit.delimiter || byte == b'\n';
    let last_cell = misfit.text.trim_ascii_end().rsplit(ends_cell).next();
    last_cell.is_some_and(|cell| misfit.given.cells.is_escaped_sketch(cell))
}

fn has_bars_or_tabs(misfit: &Misfit) -> bool {
    matches!(misfit.delimiter, b'|' | b'\t')
}
