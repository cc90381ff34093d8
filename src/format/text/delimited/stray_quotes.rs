//! Reports quotes that close in the middle of a field.

use crate::base::findings::Kind;
use crate::column::Recorder;
use crate::format::text::index::cell;
use crate::format::text::layout::Records;
use crate::format::text::lines::is_line_end;

const QUOTE_CLOSED_MID_FIELD: Kind = Kind::warning("quote closed mid field", "cells");
const QUOTE_IN_OTHER_FIELD: Kind = Kind::note("quote in other field", "cells");

/// Such a quote can change a count only in a `wanted` field, or if its field has swallowed a line
/// end or its row is not `width` fields wide.
pub(super) fn report(records: Records, wanted: &[usize], width: usize, recorder: &mut Recorder) {
    let text = records.piece.bytes;
    let mut quotes = &records.index.after_closing_quotes[..];
    let mut all = records.index.each_record(text);
    while !quotes.is_empty()
        && let Some(bounds) = all.next()
    {
        for (position, &[before, end]) in bounds.array_windows().enumerate() {
            while let Some((&at, later)) = quotes.split_first()
                && at < end
            {
                quotes = later;
                let field = cell::between(text, before, end);
                let matters = wanted.contains(&position)
                    || bounds.len() != width + 1
                    || field.iter().any(|&byte| is_line_end(byte));
                let kind = if matters {
                    QUOTE_CLOSED_MID_FIELD
                } else {
                    QUOTE_IN_OTHER_FIELD
                };
                recorder.add(kind, at, describe);
            }
        }
    }
}

fn describe() -> String {
    "a quote closes in mid-field; if quotes are data here use --no-quotes, \
     or --escape '\\' for \\\""
        .into()
}
