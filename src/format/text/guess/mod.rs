//! Every guess about how a table is written, and about which of its rows are data.
//!
//! The default reading stands unless the sample speaks against it, and a flag always has the last
//! word. Each guess is a named [rule](rule::Rule) with its evidence and its verdict. The rules
//! stand in tables in these files:
//!
//! | File | Decides |
//! |---|---|
//! | [`delimiter`] | Which delimiter fits best |
//! | [`quoting`] | Which quote and which escape character |
//! | [`preamble`] | Which row is the header |
//! | [`header`] | What to say if that is in doubt |
//! | [`printed`] | Whether the table was printed for people, and what its lines are |
//! | [`underline`] | Whether dashes below a delimited header are a rule |
//! | [`odd_rows`] | What becomes of blank and ragged rows, comments and repeated headers |
//! | [`survey`] | Whether empty fields at the end of a row are usual |
//! | [`ending`] | Whether a footer or a second table follows a blank line |
//! | [`footer`] | Whether the last row is a footer |
//!
//! To add a guess, add an entry with its evidence to its table, and a test in `tests/`.
//!
//! The evidence comes from reading the text in each way that is possible. A [trial](trial::Trial)
//! reads the first rows of a sample, and a [survey](survey::Survey) all of them.

mod comments;
mod delimiter;
mod ending;
mod footer;
mod habits;
mod header;
mod likeness;
mod misreading;
mod odd_rows;
mod preamble;
pub(super) mod printed;
mod quoting;
mod record;
mod remarks;
mod rule;
mod survey;
mod table;
#[cfg(test)]
mod tests;
mod trial;
mod underline;

pub(crate) use delimiter::DELIMITER_GUESSED;
use delimiter::Declaration;
pub(super) use ending::{Ending, EndingPolicy, PieceSummary, SplitPiece};
use header::HeaderChoice;
pub(super) use odd_rows::OddRowPolicy;
use preamble::Detector;
use printed::PrintedTable;
pub(super) use quoting::{report_rows_in_quotes, report_stray_quotes};
pub(super) use record::Record;
pub(super) use table::Table;
pub(super) use trial::Start;

use crate::format::source::Wanted;
use crate::format::text::Options;
use crate::format::text::index::Dialect;
use crate::storage::TextSample;

/// What a sample turns out to hold.
pub(super) enum Detected {
    Delimited(Box<Table>),
    Printed(Box<PrintedTable>),
}

/// Works out a delimited file's dialect and header. `None` if the sample is not the whole input and
/// ends before the header does.
pub(super) fn find_table(
    mut sample: TextSample,
    start: Start,
    options: &Options,
    wanted: Wanted,
) -> Option<Detected> {
    let mut table = Table::without_rows(Dialect::default());
    let mut first_line = start.line;
    let mut known_delimiter = start.delimiter.map(<[u8]>::to_vec);
    if let Some(declaration) = Declaration::parse(sample.text) {
        known_delimiter.get_or_insert(vec![declaration.delimiter]);
        table.start = declaration.length;
        first_line += 1;
        sample = sample.after(declaration.length);
    }

    let detector = Detector {
        sample,
        options,
        wanted,
    };
    let base = Dialect {
        delimiter: vec![start.likely_delimiter],
        quote: options.quote.unwrap_or(Some(b'"')),
        escape: options.escape,
        comment: options.comment,
        skips_blanks: false,
    };
    let trial = match known_delimiter {
        Some(known) => delimiter::try_delimiter(&detector, &base, &known),
        None => delimiter::choose(&detector, &base, &mut table.findings),
    };
    let mut trial = quoting::refine(&detector, trial, &mut table.findings);
    // Excel's first line has said that the table is delimited.
    if table.start == 0
        && let Some(printed) = printed::find(&detector, &trial, start)
    {
        return Some(Detected::Printed(Box::new(printed)));
    }
    table.dialect = trial.dialect.clone();
    table.first_row_line = first_line;
    if options.has_header {
        table.take_underline(&mut trial, sample, first_line);
    }

    let Some(first) = trial.first_row() else {
        // A whole input without a row is blank, or has a quote that never closes. The scan will
        // skip the one and report the other.
        return sample
            .is_complete
            .then(|| Detected::Delimited(Box::new(table)));
    };
    let choice = HeaderChoice {
        trial: &trial,
        first,
        text: sample.text,
        first_line,
        options,
        wanted,
    };
    table.take_header(&choice, &detector);
    Some(Detected::Delimited(Box::new(table)))
}
