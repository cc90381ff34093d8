//! Finds out how a table of keys and sketches is written, and whether it has a header.
//!
//! Such a table is read whole, and none of its rows may be lost or changed. So where the readings
//! that fit disagree and nothing in the table decides, the user is asked. What a sketch looks like
//! is the caller's knowledge, given as [`CellEvidence`].

mod first_row;
mod given;
mod reading;
mod rules;

pub(crate) use first_row::first_row;
pub(crate) use given::{CellEvidence, FirstRow, Given};
use reading::{DELIMITERS, Readings};

use crate::format::text::strict::Row;

/// All rows of the table, the header among them. They are equally wide.
pub(crate) fn read_rows<'a>(text: &'a [u8], given: &Given) -> Result<Vec<Row<'a>>, String> {
    let delimiters = delimiters_from_the_end(text);
    for &delimiter in &delimiters {
        let readings = Readings::try_all_formats(text, delimiter, given);
        if !readings.fitting.is_empty() {
            return rules::choose(readings);
        }
    }
    // Nothing fits. The likeliest reading shows where the fault is, here or when its sketches are
    // decoded.
    let delimiter = delimiters[0];
    let format = match given.format {
        Some(format) => format,
        None => rules::likeliest_format(text, delimiter, given),
    };
    reading::read_as(text, format, delimiter, given)
        .map_err(|cause| cause + rules::advice(format, given.format))
}

/// The delimiters that occur, or else a comma. The one that occurs last comes first, since that is
/// the right one whenever a sketch ends the row.
fn delimiters_from_the_end(text: &[u8]) -> Vec<u8> {
    let mut offsets: Vec<_> = DELIMITERS
        .iter()
        .filter_map(|&delimiter| memchr::memrchr(delimiter, text))
        .collect();
    if offsets.is_empty() {
        return vec![b','];
    }
    offsets.sort_unstable();
    offsets.iter().rev().map(|&at| text[at]).collect()
}
