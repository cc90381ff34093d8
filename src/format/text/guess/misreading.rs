//! Recognises text that is read as a delimited table for want of a better format.

use super::trial::{Trial, TrialRow};
use crate::format::text::lines::filled_lines;

pub(super) const LOG_ADVICE: &str = "this looks like a log, not a table; name a column of its \
    own format, such as --col ip, or give --input-format words or --pattern";
/// For a query that names its columns already.
pub(super) const OTHER_LOG_ADVICE: &str = "this looks like a log, not a table; --pattern names \
    the columns of any log, and --input-format words numbers them";
pub(super) const VERTICAL_ADVICE: &str =
    "this looks like a result with a line for each cell; print it as a table or as CSV";

/// How psql, Spark, MySQL and ClickHouse start a result that has a line for each cell.
const FIRST_RECORDS: &[&str] = &[
    "-[ RECORD 1 ]",
    "-RECORD 0-",
    "*************************** 1. row",
    "Row 1:",
];

/// Whether the first row and most others have a time of day that runs on into words.
pub(super) fn is_log(trial: &Trial, text: &[u8]) -> bool {
    let is_log_line = |row: &TrialRow| {
        let line = &text[row.start..row.end - 1];
        has_words_after_clock(line, &trial.dialect.delimiter)
    };
    let rows = trial.table();
    rows.first().is_some_and(is_log_line)
        && 2 * rows.iter().filter(|row| is_log_line(row)).count() > rows.len()
}

/// In a table, a delimiter follows the time, after at most a zone and an `AM` or `PM`.
fn has_words_after_clock(line: &[u8], delimiter: &[u8]) -> bool {
    const CLOCK: &[u8] = b"00:00:00";
    let Some(at) = line.windows(CLOCK.len()).position(is_clock) else {
        return false;
    };
    let mut rest = &line[at + CLOCK.len()..];
    // Java's and Python's loggers put a comma before the milliseconds.
    if let [b',', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b' ', ..] = rest {
        rest = &rest[1..];
    }
    let end = memchr::memmem::find(rest, delimiter).unwrap_or(rest.len());
    let words = rest[..end].split(|&byte| byte == b' ').skip(1);
    let words = words.filter(|word| !matches!(*word, b"" | b"AM" | b"PM"));
    words.count() > 1
}

fn is_clock(text: &[u8]) -> bool {
    let mut parts = text.split(|&byte| byte == b':');
    parts.all(|part| matches!(part, [b'0'..=b'9', b'0'..=b'9']))
}

/// Whether each cell has a line of its own, after its column's name.
pub(super) fn is_vertical(text: &[u8]) -> bool {
    let mut lines = filled_lines(text);
    let Some(first) = lines.next() else {
        return false;
    };
    if has_record_mark(text) {
        return true;
    }
    // `sqlite3 -line` pads the names so that the equals signs line up.
    let sign = end_of_name(first);
    sign.is_some() && lines.next().and_then(end_of_name) == sign
}

/// Whether the text starts as only such a result does.
pub(super) fn has_record_mark(text: &[u8]) -> bool {
    let first = filled_lines(text).next().unwrap_or_default();
    FIRST_RECORDS
        .iter()
        .any(|mark| first.starts_with(mark.as_bytes()))
}

/// The offset of ` =`, if a single word stands before it.
fn end_of_name(line: &[u8]) -> Option<usize> {
    let at = memchr::memmem::find(line, b" =")?;
    let mut name = line[..at].trim_ascii_start().iter();
    name.all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
        .then_some(at)
}
