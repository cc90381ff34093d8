//! Tells a log from a table.
//!
//! Any text can be read as a table, if only of one column, and commands that pick columns by number
//! rely on that. So a log is recognised only for a query that needs its names, and never in place
//! of a table that has them.

use crate::format::header::{Header, Naming};
use crate::format::source::Wanted;
use crate::format::text::delimited::CSV;
use crate::format::text::layout::{Layout, Probe};
use crate::format::text::lines::{filled_lines, is_line_end, without_byte_order_mark};

/// How many lines are judged. Half of them may be something else, such as a stack trace.
pub(crate) const JUDGED_LINES: usize = 64;

/// Whether the flags leave room for a log.
pub(crate) fn may_be_log(probe: &Probe) -> bool {
    let needs_names = match probe.wanted {
        Wanted::Lines => false,
        Wanted::AllColumns | Wanted::WholeRows => true,
        Wanted::Columns(_) => probe.wanted.names() > 0,
    };
    needs_names && probe.options.has_header
}

/// The sample as a table.
pub(super) fn as_table(probe: &Probe) -> Option<Layout> {
    (CSV.layout)(probe)
}

/// The sample's lines, without comments and without a last one that the sample's end has cut.
pub(crate) fn whole_lines<'a>(probe: &Probe<'a>) -> impl Iterator<Item = &'a [u8]> + use<'a> {
    let mut whole = *probe;
    if !probe.sample.is_complete
        && let Some(end) = probe
            .sample
            .text
            .iter()
            .rposition(|&byte| is_line_end(byte))
    {
        whole.sample.text = &probe.sample.text[..end];
    }
    let comment = probe.options.comment;
    whole
        .lines()
        .map(without_byte_order_mark)
        .filter(move |line| line.first().copied() != comment)
}

/// Whether the sample is a log without a header, whose lines `is_entry` accepts.
pub(crate) fn is_log_of(probe: &Probe, is_entry: impl Fn(&[u8]) -> bool) -> bool {
    if !may_be_log(probe) {
        return false;
    }
    let mut entries = 0;
    let mut others = 0;
    for line in whole_lines(probe).take(JUDGED_LINES) {
        if is_entry(line) {
            entries += 1;
        } else {
            others += 1;
        }
        if others > JUDGED_LINES / 2 {
            return false;
        }
    }
    // Any other line may be the header of a table whose rows look like entries.
    entries >= others.max(1) && (others == 0 || !is_table(probe, is_entry))
}

fn is_table(probe: &Probe, is_entry: impl Fn(&[u8]) -> bool) -> bool {
    let Some(table) = as_table(probe) else {
        return false;
    };
    if matches!(probe.wanted, Wanted::Columns(_)) {
        return probe.wanted.names_in(&table.header) > 0;
    }
    // Entries whose agents all have a semicolon make a regular table, with an entry for a header.
    let header_line = filled_lines(&probe.sample.text[..table.start]).last();
    let has_columns =
        table.header.names.len() > 1 && table.is_regular && !header_line.is_some_and(&is_entry);
    let first_line = whole_lines(probe).next().unwrap_or_default();
    has_columns || !(is_entry(first_line) || is_end_of_entry(first_line))
}

/// Whether a line is more like what `tail -c` leaves of an entry than like a column's name.
fn is_end_of_entry(line: &[u8]) -> bool {
    let has_odd_quote = memchr::memchr_iter(b'"', line).count() % 2 == 1;
    has_odd_quote || memchr::memmem::find(line, b"\" \"").is_some() || line.contains(&b'=')
}

/// The header of a format that always has these columns.
pub(super) fn fixed_header<'n>(names: impl IntoIterator<Item = &'n str>) -> Header {
    let names = names.into_iter().map(str::to_owned).collect();
    Header::new(Naming::Named, names)
}
