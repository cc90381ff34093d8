//! Recognises JSON Lines and JSON documents, and lists their paths. A column is a path, such as
//! `actor.id`.

use super::document::{RECORD_SEPARATOR, arrays_of_objects, records_in_sample};
use super::names::{self, Listed};
use super::paths::Paths;
use super::reader::JsonReader;
use super::token::Fault;
use crate::base::error::{printable, shell_word};
use crate::base::findings::Kind;
use crate::format::header::{Header, Naming};
use crate::format::source::Wanted;
use crate::format::text::layout::{Format, Framing, Layout, Probe, Records};
use crate::format::text::line_splitter::{LineParser, ParseLine, Parsed, layout_of};
use crate::format::text::lines::{after_line, is_line_end};
use crate::format::text::unwrapper::wrappable_layout;

pub(crate) const JSON_LINES: Format = Format {
    name: "jsonl",
    help: "One JSON object on each line; a column is a path such as actor.id",
    has_fields: true,
    is_delimited: false,
    recognizes: recognizes_lines,
    layout: lines_layout,
};

/// How many lines are searched for names, unless every column is wanted or one is missing.
const LINES_FOR_NAMES: usize = 32;

fn recognizes_lines(probe: &Probe) -> bool {
    match (probe.extension, probe.first_line()) {
        (Some("jsonl" | "ndjson"), _) => true,
        // A table may have a column of JSON first, and then the line is more than one object.
        (Some("csv" | "tsv"), Some(line)) => names::is_object(line),
        (_, Some(line)) => names::starts_object(line.trim_ascii()),
        (_, None) => false,
    }
}

fn lines_layout(probe: &Probe) -> Option<Layout> {
    let text = probe.sample.text;
    let header = match probe.wanted {
        Wanted::Columns(_) => {
            let first = probe.lines().take(LINES_FOR_NAMES).collect();
            header_for(first, || probe.lines().collect(), probe)
        }
        Wanted::AllColumns | Wanted::WholeRows | Wanted::Lines => {
            if !probe.sample.is_complete {
                // The names need at least one whole line.
                after_line(text.trim_ascii_start())?;
            }
            header_of(probe.lines().collect())
        }
    };
    Some(wrappable_layout(probe, "JSON Lines", header, Paths::new))
}

/// The paths in `objects`.
fn header_of(objects: Vec<&[u8]>) -> Header {
    Header::new(
        Naming::AnyPath,
        names::paths_in(objects.into_iter(), Listed::Leaves),
    )
}

/// The paths in the `first` objects of the sample, and in `all` if those lack a wanted one.
fn header_for<'a>(
    mut first: Vec<&'a [u8]>,
    all: impl FnOnce() -> Vec<&'a [u8]>,
    probe: &Probe,
) -> Header {
    let first_paths = names::paths_in(first.iter().copied(), Listed::All);
    let found = probe
        .wanted
        .names_in(&Header::new(Naming::AnyPath, first_paths));
    if found >= probe.wanted.names() {
        return header_of(first);
    }
    // A name that the first objects lack may come later in another spelling.
    first.extend(names::lines_with_new_keys(all().into_iter()));
    Header {
        hint: suggest_records(probe),
        ..header_of(first)
    }
}

/// Names the arrays in which the rows may really be.
fn suggest_records(probe: &Probe) -> Option<String> {
    /// The search goes byte by byte, and an array of rows starts early.
    const SEARCHED_BYTES: usize = 16 << 10;
    let text = probe.sample.text;
    let mut paths = arrays_of_objects(&text[..text.len().min(SEARCHED_BYTES)]);
    paths.retain(|path| Some(path) != probe.options.records.as_ref());
    let flags: Vec<_> = paths
        .iter()
        .map(|path| format!("--records {}", shell_word(&printable(path.as_bytes()))))
        .collect();
    if flags.is_empty() {
        return None;
    }
    Some(format!(
        "if the rows are in an array, give {}",
        flags.join(" or ")
    ))
}

pub(crate) const JSON: Format = Format {
    name: "json",
    help: "An array of JSON objects, or objects one after another; see --records",
    has_fields: true,
    is_delimited: false,
    recognizes: recognizes_document,
    layout: document_layout,
};

/// So much of the sample is searched for names, unless every column is wanted or one is missing.
const BYTES_FOR_NAMES: usize = 8 << 10;

fn recognizes_document(probe: &Probe) -> bool {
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
    if probe.extension == Some("json") || names::starts_object(first_element) {
        return true;
    }
    // A line of a log may start with `[1]`.
    match names::value_length(text) {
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
    match names::value_length(text) {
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

fn document_layout(probe: &Probe) -> Option<Layout> {
    let text = probe.sample.text;
    let path = probe.options.records.as_deref();
    let first = records_in_sample(&text[..text.len().min(BYTES_FOR_NAMES)], path);
    let all = || records_in_sample(text, path);

    let mut header = match probe.wanted {
        Wanted::Columns(_) => header_for(first, all, probe),
        Wanted::AllColumns | Wanted::WholeRows | Wanted::Lines => header_of(all()),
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
        ..layout_of(probe, "JSON", header, Paths::new)
    })
}

/// Picks the paths out of each line's object.
impl LineParser for Paths {
    fn start(&self, _: Records) -> impl ParseLine {
        let mut reader = JsonReader::new(self);
        move |line, cells, recorder| {
            let Err(fault) = reader.read_line(line.onward, line.text.len(), cells, line.arena)
            else {
                return Parsed::Row;
            };
            recorder.add(Kind::BAD_ROW, line.id, || fault.to_string());
            Parsed::Skipped
        }
    }

    fn has_seen(&self, field: usize) -> bool {
        self.is_seen(field)
    }
}
