//! The W3C extended log format, as IIS and CloudFront write it.
//!
//! ```text
//! #Fields: date time c-ip cs(User-Agent)
//! 2024-03-01 10:00:00 192.0.2.1 Mozilla/5.0+(Windows+NT+10.0)
//! ```
//!
//! A row with a tab is split at tabs, and any other at runs of blanks. A field may be quoted, with
//! `""` for a quote. The `+` that IIS writes for a blank stays, since a real one looks the same.

use std::ops::Range;

use bumpalo::Bump;

use super::preamble::{Preamble, is_directive, refuse_change, reject_width};
use super::recognition::{JUDGED_LINES, as_table, may_be_log};
use super::syntax::{find_any, without_dash};
use crate::base::utf8::to_text;
use crate::column::Cell;
use crate::format::header::{Header, Naming};
use crate::format::text::layout::{Format, Layout, Probe, Records};
use crate::format::text::line_splitter::{LineParser, ParseLine, Parsed};
use crate::format::text::lines::strip_prefix_in_any_case;

pub(crate) const W3C: Format = Format {
    name: "w3c",
    help: "IIS and CloudFront logs, whose columns #Fields names",
    has_fields: true,
    is_delimited: false,
    recognizes,
    layout,
};

const FIELDS: &str = "#Fields";
/// The column that joins `date` and `time`.
const DATETIME: &str = "datetime";

fn recognizes(probe: &Probe) -> bool {
    let preamble = Preamble::read(probe);
    let Some(names) = names_in_preamble(&preamble) else {
        return false;
    };
    // Exchange writes the same preamble above CSV, and anyone may write it as a comment.
    if !may_be_log(probe) || names.iter().any(|name| name.contains([',', ';', '|'])) {
        return false;
    }
    let rows: Vec<_> = preamble.rows(probe).take(JUDGED_LINES).collect();
    if rows.first().is_some_and(|row| is_header(row, &names)) {
        return false;
    }
    let mut fields = Vec::new();
    let fits = rows.is_empty() || rows.iter().any(|row| split(row, names.len(), &mut fields));
    let found = probe.wanted.names_in(&header_of(names));
    if fits && found == probe.wanted.names() {
        return true;
    }
    let found_in_table = as_table(probe).map_or(0, |table| probe.wanted.names_in(&table.header));
    found > found_in_table || fits && found == found_in_table
}

/// Whether `row` repeats the names, with any delimiter.
fn is_header(row: &[u8], names: &[String]) -> bool {
    let has_cell = |name: &String| {
        let mut cells = row.split(|byte| b" \t,;|\"".contains(byte));
        cells.any(|cell| cell.eq_ignore_ascii_case(name.as_bytes()))
    };
    names.iter().all(has_cell)
}

fn layout(probe: &Probe) -> Option<Layout> {
    let preamble = Preamble::read(probe);
    if !preamble.is_whole {
        return None;
    }
    let Some(names) = names_in_preamble(&preamble) else {
        return Some(preamble.layout_without(FIELDS, probe));
    };
    let zone = zone_of(&preamble);
    let header = header_of(names.clone());
    let make_parser = move |positions: Vec<usize>| W3cParser {
        columns: positions
            .iter()
            .map(|&position| W3cColumn::at(position, &names))
            .collect(),
        names: names.clone(),
        zone,
    };
    Some(preamble.layout(probe, "a W3C log", header, make_parser))
}

/// What follows `name` and its colon, if `line` is that directive.
fn directive_value<'a>(line: &'a [u8], name: &str) -> Option<&'a [u8]> {
    let rest = strip_prefix_in_any_case(line, name)?;
    Some(rest.strip_prefix(b":")?.trim_ascii())
}

fn names_in_preamble(preamble: &Preamble) -> Option<Vec<String>> {
    let mut from_last = preamble.directives.iter().rev();
    let list = from_last.find_map(|line| directive_value(line, FIELDS))?;
    let names = names_in(list);
    (!names.is_empty()).then_some(names)
}

fn names_in(list: &[u8]) -> Vec<String> {
    let words = list.split(u8::is_ascii_whitespace);
    words.filter(|word| !word.is_empty()).map(to_text).collect()
}

/// What ends a `datetime`. The format's times are in UTC, but Windows Firewall declares otherwise.
fn zone_of(preamble: &Preamble) -> &'static [u8] {
    let is_local = |line: &&[u8]| directive_value(line, "#Time Format") == Some(b"Local");
    if preamble.directives.iter().any(is_local) {
        b""
    } else {
        b"Z"
    }
}

fn header_of(mut names: Vec<String>) -> Header {
    if W3cColumn::datetime(&names).is_some() && position_of(DATETIME, &names).is_none() {
        names.push(DATETIME.to_owned());
    }
    Header::new(Naming::Named, names)
}

fn position_of(name: &str, names: &[String]) -> Option<usize> {
    names
        .iter()
        .position(|known| known.eq_ignore_ascii_case(name))
}

/// Where in a row a column's value is.
#[derive(Clone, Copy)]
enum W3cColumn {
    Field(usize),
    Datetime { date: usize, time: usize },
}

impl W3cColumn {
    fn at(position: usize, names: &[String]) -> Self {
        match Self::datetime(names) {
            Some(datetime) if position == names.len() => datetime,
            _ => Self::Field(position),
        }
    }

    fn datetime(names: &[String]) -> Option<Self> {
        Some(Self::Datetime {
            date: position_of("date", names)?,
            time: position_of("time", names)?,
        })
    }
}

/// Lists where the fields of `row` are, with their quotes. Returns whether there are `width`.
fn split(row: &[u8], width: usize, fields: &mut Vec<Range<usize>>) -> bool {
    let has_tabs = memchr::memchr(b'\t', row).is_some();
    let separator = if has_tabs { b'\t' } else { b' ' };
    fields.clear();
    let mut start = 0;
    while start <= row.len() {
        let rest = &row[start..];
        let length = quoted_length(rest, separator)
            .or_else(|| find_any(rest, [separator]))
            .unwrap_or(rest.len());
        // An empty field counts only between tabs, and not after the last that is named.
        if length > 0 || has_tabs && fields.len() < width {
            fields.push(start..start + length);
        }
        start += length + 1;
    }
    fields.len() == width
}

/// The length of the quoted field that `text` starts with. IIS quotes nothing and passes on the
/// quotes that clients send, so one that is not closed at a field's end is data.
fn quoted_length(text: &[u8], separator: u8) -> Option<usize> {
    if !text.starts_with(b"\"") {
        return None;
    }
    let mut at = 1;
    loop {
        at += find_any(&text[at..], [b'"'])? + 1;
        match text.get(at) {
            Some(b'"') => at += 1,
            Some(&next) if next != separator => return None,
            _ => return Some(at),
        }
    }
}

fn value<'a>(field: &'a [u8], arena: &'a Bump) -> Cell<'a> {
    if quoted_length(field, b'\t') != Some(field.len()) {
        return without_dash(field);
    }
    let mut rest = &field[1..field.len() - 1];
    let value = arena.alloc_slice_fill_copy(rest.len(), 0);
    let mut length = 0;
    while let Some(&byte) = rest.first() {
        value[length] = byte;
        length += 1;
        rest = &rest[if byte == b'"' { 2 } else { 1 }..];
    }
    without_dash(&value[..length])
}

/// Picks fields out of each row.
struct W3cParser {
    /// What `#Fields` lists.
    names: Vec<String>,
    columns: Vec<W3cColumn>,
    zone: &'static [u8],
}

impl W3cParser {
    fn join<'a>(&self, date: &'a [u8], time: &[u8], arena: &'a Bump) -> Cell<'a> {
        if date.is_empty() || time.is_empty() {
            return date;
        }
        let parts = [date, b" ", time, self.zone];
        let joined = arena.alloc_slice_fill_copy(parts.iter().map(|part| part.len()).sum(), 0);
        let mut at = 0;
        for part in parts {
            joined[at..at + part.len()].copy_from_slice(part);
            at += part.len();
        }
        joined
    }
}

impl LineParser for W3cParser {
    fn start(&self, _: Records) -> impl ParseLine {
        let mut fields = Vec::new();
        move |line, cells, recorder| {
            if is_directive(line.text) {
                if directive_value(line.text, FIELDS)
                    .is_some_and(|list| names_in(list) != self.names)
                {
                    refuse_change(FIELDS, line, recorder);
                }
                return Parsed::Skipped;
            }
            if !split(line.text, self.names.len(), &mut fields) {
                return reject_width(line, fields.len(), FIELDS, self.names.len(), recorder);
            }
            let value_at =
                |position: usize| value(&line.text[fields[position].clone()], line.arena);
            for (cell, &column) in cells.iter_mut().zip(&self.columns) {
                *cell = match column {
                    W3cColumn::Field(position) => value_at(position),
                    W3cColumn::Datetime { date, time } => {
                        self.join(value_at(date), value_at(time), line.arena)
                    }
                };
            }
            Parsed::Row
        }
    }
}
