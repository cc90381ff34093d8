//! The records in the sample of a document.

use bumpalo::Bump;

use super::brackets::{Brackets, StringState};
use super::framer::{Cuts, Framer};
use super::run::Element;
use crate::format::json::paths::Paths;
use crate::format::json::reader::Reader;
use crate::format::text::lines::is_line_end;

/// The whole records at the start of `text`, up to the first fault. `records` is the path of their
/// array.
pub(crate) fn records_in_sample<'t>(text: &'t [u8], records: Option<&str>) -> Vec<&'t [u8]> {
    let mut brackets = Brackets::default();
    brackets.find(text, StringState::default());
    let mut cuts = Cuts::default();
    // The workers will come to a fault again, and report it then.
    Framer::new(records.map(str::to_owned))
        .cut(text, &brackets, &mut cuts)
        .ok();

    let no_paths = Paths::new(Vec::new());
    let mut reader = Reader::new(&no_paths);
    let arena = Bump::new();
    let mut found = Vec::new();
    for mut run in cuts.whole {
        loop {
            match run.next(text, &mut reader, &mut [], &arena) {
                Ok(Some(Element::Object(range))) => found.push(&text[range]),
                Ok(Some(Element::Other(_))) => {}
                Ok(None) => break,
                Err(_) => return found,
            }
        }
    }
    found
}

/// Those records as JSON Lines.
pub(crate) fn sample_as_lines(text: &[u8], records: Option<&str>) -> Vec<u8> {
    let mut lines = Vec::with_capacity(text.len());
    for record in records_in_sample(text, records) {
        // In valid JSON a line end is never part of a string.
        lines.extend(
            record
                .iter()
                .map(|&byte| if is_line_end(byte) { b' ' } else { byte }),
        );
        lines.push(b'\n');
    }
    lines
}
