//! Lists the text formats, tells which of them a text is in, and opens it as that.
//!
//! To add one, write a file that defines its [`Format`], and put that in [`FORMATS`]. Detection,
//! `--input-format` and its help follow from that list. `text/words.rs` is an example with numbered
//! fields, and `logs/logfmt.rs` one with named fields.

mod opened;
mod wrapped;

use regex::bytes::Regex;

pub(crate) use self::opened::{DEFAULT_CHUNK_BYTES, OpenedText, TextOptions};
use self::wrapped::{Chosen, plain_or_wrapped};
use crate::format::source::Wanted;
use crate::format::text::layout::{Format, Layout, Probe};
use crate::format::text::lines::{CODE_FENCE, after_line, count_line_ends};
use crate::format::text::{delimited, pattern, words};
use crate::format::{json, logs};
#[cfg(feature = "workbooks")]
pub(super) use opened::SheetDetails;

/// Every format that `--input-format` can name. Detection takes the first that recognises the
/// sample, and CSV if none does.
pub(crate) const FORMATS: &[&Format] = &[
    &delimited::CSV,
    &delimited::TSV,
    &delimited::LINES,
    &words::WORDS,
    &json::JSON,
    &json::JSON_LINES,
    &logs::ZEEK,
    &logs::W3C,
    &logs::ACCESS,
    &logs::SYSLOG,
    &logs::LOGFMT,
];

/// What the flags say about the format.
#[derive(Clone, Debug, Default)]
pub(crate) enum FormatChoice {
    #[default]
    Detect,
    Named(&'static Format),
    Pattern(Regex),
}

/// Works out an input's format and header. `None` if the sample ends before the header does.
///
/// `probe` starts at the input's first line, and so do the offsets of the result.
pub(crate) fn detect_layout(choice: &FormatChoice, whole: Probe) -> Option<Layout> {
    let text = whole.sample.text;
    let mut start = 0;
    for _ in 0..whole.options.skip_lines.unwrap_or(0) {
        match after_line(&text[start..]) {
            Some(length) => start += length,
            None if whole.sample.is_complete => {
                start = text.len();
                break;
            }
            None => return None,
        }
    }
    let wants_lines = matches!(whole.wanted, Wanted::Lines);
    let is_fenced = !wants_lines && text[start..].starts_with(CODE_FENCE);
    if is_fenced {
        start += after_line(&text[start..]).unwrap_or(text.len() - start);
    }

    let probe = Probe {
        sample: whole.sample.after(start),
        first_line: 1 + count_line_ends(&text[..start], false),
        is_fenced,
        ..whole
    };
    let mut layout = match choice {
        FormatChoice::Pattern(regex) => pattern::layout(regex, &probe),
        _ if wants_lines => (delimited::LINES.layout)(&probe)?,
        FormatChoice::Named(format) if !format.has_fields => (format.layout)(&probe)?,
        _ if probe.sample.is_complete && probe.lines().next().is_none() => Layout::empty(&probe),
        FormatChoice::Named(format) => plain_or_wrapped(format, Chosen::ByFlag, &probe)?,
        FormatChoice::Detect => plain_or_wrapped(recognize(&probe), Chosen::ByDetection, &probe)?,
    };
    layout.start += start;
    Some(layout)
}

fn recognize(probe: &Probe) -> &'static Format {
    if probe.options.delimiter.is_some() {
        return &delimited::CSV;
    }
    let found = FORMATS.iter().find(|format| (format.recognizes)(probe));
    found.unwrap_or(&&delimited::CSV)
}

/// The names of the columns that an input seems to have, if it plainly has several.
pub(crate) fn evident_columns(probe: Probe) -> Option<Vec<String>> {
    let probe = Probe {
        wanted: Wanted::Columns(&|_| 0),
        ..probe
    };
    let layout = detect_layout(&FormatChoice::Detect, probe)?;
    (layout.header.names.len() > 1 && layout.is_regular).then_some(layout.header.names)
}
