//! JSON Lines: one object on each line. A column is a path, such as `actor.id`.

use bumpalo::Bump;

use super::format::{Format, Layout, Probe, Records, Splitter};
use super::json::{self, Listed, Paths, Reader};
use super::line_splitter::{LineSplitter, Parsed};
use crate::base::error::{Result, printable, shell_word};
use crate::base::findings::{Findings, Kind};
use crate::format::header::{Field, Header, Naming};
use crate::format::source::{Sink, Wanted};
use crate::format::text::document::arrays_of_objects;
use crate::format::text::lines::after_line;

pub(super) const JSON_LINES: Format = Format {
    name: "jsonl",
    help: "One JSON object on each line; a column is a path such as actor.id",
    has_fields: true,
    is_delimited: false,
    recognizes,
    layout,
};

/// How many lines are searched for names, unless every column is wanted or one is missing.
const LINES_FOR_NAMES: usize = 32;

fn recognizes(probe: &Probe) -> bool {
    match (probe.extension, probe.first_line()) {
        (Some("jsonl" | "ndjson"), _) => true,
        // A table may have a column of JSON first, and then the line is more than one object.
        (Some("csv" | "tsv"), Some(line)) => json::is_object(line),
        (_, Some(line)) => json::starts_object(line.trim_ascii()),
        (_, None) => false,
    }
}

fn layout(probe: &Probe) -> Option<Layout> {
    let text = probe.sample.text;
    let header = match probe.wanted {
        Wanted::Columns(names_in) => {
            let first = probe.lines().take(LINES_FOR_NAMES).collect();
            header_for(names_in, first, || probe.lines().collect(), probe)
        }
        Wanted::AllColumns | Wanted::Lines => {
            if !probe.sample.is_complete {
                // The names need at least one whole line.
                after_line(text.trim_ascii_start())?;
            }
            header_of(probe.lines().collect())
        }
    };
    Some(layout_with(probe, "JSON Lines", header))
}

pub(super) fn layout_with(probe: &Probe, description: &str, header: Header) -> Layout {
    let lines = LineSplitter::new(probe);
    Layout::of_lines(probe, description, header, move |fields| JsonSplitter {
        lines,
        paths: Paths::new(fields.iter().map(Field::path).collect()),
    })
}

/// The paths in `objects`.
pub(super) fn header_of(objects: Vec<&[u8]>) -> Header {
    Header::new(
        Naming::AnyPath,
        json::paths_in(objects.into_iter(), Listed::Leaves),
    )
}

/// The paths in the `first` objects of the sample, and in `all` if those lack a wanted one.
pub(super) fn header_for<'a>(
    names_in: &dyn Fn(&Header) -> usize,
    mut first: Vec<&'a [u8]>,
    all: impl FnOnce() -> Vec<&'a [u8]>,
    probe: &Probe,
) -> Header {
    let first_paths = json::paths_in(first.iter().copied(), Listed::All);
    let found = names_in(&Header::new(Naming::AnyPath, first_paths));
    // An unknown header has every name.
    let wanted = names_in(&Header::new(Naming::Unknown, Vec::new()));
    if found >= wanted {
        return header_of(first);
    }
    // A name that the first objects lack may come later in another spelling.
    first.extend(json::lines_with_new_keys(all().into_iter()));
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

/// Picks paths out of each line's object.
struct JsonSplitter {
    lines: LineSplitter,
    paths: Paths,
}

impl Splitter for JsonSplitter {
    fn split(
        &self,
        records: Records,
        arena: &mut Bump,
        findings: &mut Findings,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let mut reader = Reader::new(&self.paths);
        self.lines.split(
            records,
            self.paths.len(),
            arena,
            findings,
            sink,
            |line, cells, recorder| match reader.read_line(
                line.onward,
                line.text.len(),
                cells,
                line.arena,
            ) {
                Ok(()) => Parsed::Row,
                Err(fault) => {
                    recorder.add(Kind::BAD_ROW, line.id, || fault.to_string());
                    Parsed::Skipped
                }
            },
        )
    }

    fn has_seen(&self, field: usize) -> bool {
        self.paths.has_seen(field)
    }
}
