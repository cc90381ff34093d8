//! JSON whose rows are not lines. This file recognises it and lists its paths;
//! [`document`](crate::format::text::document) reads it.

use super::format::{Format, Framing, Layout, Probe};
use super::json::{self, Fault};
use super::json_lines;
use crate::format::header::{Header, Naming};
use crate::format::source::Wanted;
use crate::format::text::document::{RECORD_SEPARATOR, records_in_sample};
use crate::format::text::lines::is_line_end;

pub(crate) const JSON: Format = Format {
    name: "json",
    help: "An array of JSON objects, or objects one after another; see --records",
    has_fields: true,
    is_delimited: false,
    recognizes,
    layout,
};

/// So much of the sample is searched for names, unless every column is wanted or one is missing.
const BYTES_FOR_NAMES: usize = 8 << 10;

fn recognizes(probe: &Probe) -> bool {
    // These are signs of a table, whose first cell may well be JSON.
    if !probe.options.has_header || matches!(probe.extension, Some("csv" | "tsv")) {
        return false;
    }
    match probe.sample.text.trim_ascii_start() {
        [RECORD_SEPARATOR, b'{', ..] => true,
        text @ [b'[', ..] => is_array(text, probe),
        text @ [b'{', ..] => is_object_without_own_line(text, probe),
        _ => false,
    }
}

fn is_array(text: &[u8], probe: &Probe) -> bool {
    let first_element = text[1..].trim_ascii_start();
    if probe.extension == Some("json") || json::starts_object(first_element) {
        return true;
    }
    // A line of a log may start with `[1]`.
    match json::value_length(text) {
        Ok(length) => matches!(text[length..].trim_ascii_start(), [] | [b'[', ..]),
        Err(fault) => is_cut_by_sample(fault, text, probe),
    }
}

/// Whether the first object spans lines or shares its line, so that this is not JSON Lines.
fn is_object_without_own_line(text: &[u8], probe: &Probe) -> bool {
    let first_line = probe.first_line().unwrap_or_default();
    if first_line.trim_ascii() == b"{" {
        return true;
    }
    let spans_lines = |object: &[u8]| object.iter().copied().any(is_line_end);
    match json::value_length(text) {
        Ok(length) => {
            let next = text[length..]
                .iter()
                .find(|&&byte| !matches!(byte, b' ' | b'\t'));
            spans_lines(&text[..length]) || next == Some(&b'{')
        }
        Err(fault) => is_cut_by_sample(fault, text, probe) && spans_lines(text),
    }
}

/// Whether `text` is valid up to where the sample ends, but for a last word that is cut.
fn is_cut_by_sample(fault: Fault, text: &[u8], probe: &Probe) -> bool {
    let is_near_end = |at: usize| at + "false".len() >= text.len();
    !probe.sample.is_complete && fault.offset().is_some_and(is_near_end)
}

fn layout(probe: &Probe) -> Option<Layout> {
    let text = probe.sample.text;
    let path = probe.options.records.as_deref();
    let first = records_in_sample(&text[..text.len().min(BYTES_FOR_NAMES)], path);
    let all = || records_in_sample(text, path);

    let mut header = match probe.wanted {
        Wanted::Columns(names_in) => json_lines::header_for(names_in, first, all, probe),
        Wanted::AllColumns | Wanted::Lines => json_lines::header_of(all()),
    };
    if header.names.is_empty() && all().is_empty() {
        if probe.sample.is_complete {
            header = Header::new(Naming::Unknown, Vec::new());
        } else if matches!(probe.wanted, Wanted::AllColumns) {
            return None;
        }
    }
    Some(Layout {
        framing: Framing::Json,
        ..json_lines::layout_with(probe, "JSON", header)
    })
}
