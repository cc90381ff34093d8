//! Picks the quote and the escape character.
//!
//! Double quotes stand as long as they read the sample without a fault. Another reading must have fewer faults,
//! or show plainly in every row.

use memchr::memchr;

use super::trial::index_start;
use super::{Options, Sample, Trial, Wanted};
use crate::findings::Kind;
use crate::scan::{Dialect, Indexer, cell};

const SEARCHED_BYTES: usize = 256 << 10;

pub(super) fn refine(
    sample: Sample,
    trial: Trial,
    options: &Options,
    wanted: Wanted,
    remarks: &mut Vec<(Kind, String)>,
) -> Trial {
    let table = Sample { text: &sample.text[trial.first_row().map_or(0, |row| row.start)..], ..sample };
    let start = &table.text[..table.text.len().min(SEARCHED_BYTES)];
    let standard = &trial.dialect;
    let variant = |quote, escape: Option<u8>| Dialect { quote, escape: options.escape.or(escape), ..standard.clone() };
    let is_tabbed = standard.delimiter == b"\t";
    let may_requote = options.quote.is_none();
    let may_escape = may_requote && options.escape.is_none() && memchr(b'\\', start).is_some();

    // PostgreSQL's COPY and MySQL's default export: tabs, backslashes and no quotes.
    let is_dump = is_tabbed && options.has_null_marker;
    if is_dump && may_requote {
        let quoted_as_data = Trial::with_header(sample, variant(None, Some(b'\\')), options, wanted);
        let dump = &quoted_as_data.dialect;
        if !quoted_as_data.has_column_wrapped_in('"')
            && faults(table, dump, options) <= faults(table, standard, options)
        {
            return quoted_as_data;
        }
    }

    let mut others = Vec::new();
    let quotes = [(standard.quote, true), (Some(b'\''), memchr(b'\'', start).is_some()), (None, is_tabbed)];
    for (quote, _) in quotes.into_iter().filter(|&(_, is_possible)| is_possible && may_requote) {
        others.extend((quote != standard.quote).then(|| variant(quote, None)));
        others.extend(may_escape.then(|| variant(quote, Some(b'\\'))));
    }
    let has_marks = memchr::memchr3(b'"', b'\'', b'\\', start).is_some();
    if others.is_empty() || !has_marks {
        return trial;
    }

    let standard_faults = faults(table, standard, options);
    let is_single_quoted = trial.has_column_wrapped_in('\'');
    let is_better = |&(faults, dialect): &(usize, &Dialect)| {
        faults < standard_faults || faults == 0 && is_single_quoted && dialect.quote == Some(b'\'')
    };
    let tried = others.iter().filter(|_| standard_faults > 0 || is_single_quoted);
    // Single quotes in text are common enough that they must explain every fault.
    let tried = tried
        .map(|dialect| (faults(table, dialect, options), dialect))
        .filter(|&(faults, dialect)| faults == 0 || dialect.quote != Some(b'\''));
    let Some((_, best)) = tried.filter(is_better).min_by_key(|&(faults, _)| faults) else { return trial };

    let quotes = match best.quote {
        Some(b'\'') => Some("single quotes"),
        None => Some("quotes as data"),
        _ => None,
    };
    let changes: Vec<_> =
        quotes.into_iter().chain((best.escape != standard.escape).then_some("backslash escapes")).collect();
    remarks.push((Kind::QuotingGuessed, format!("read with {}; --quote '\"' reads plain CSV", changes.join(" and "))));
    Trial::with_header(sample, best.clone(), options, wanted)
}

/// Rows not as wide as the first, quotes that close in mid-field, and a quote that stays open.
fn faults(table: Sample, dialect: &Dialect, options: &Options) -> usize {
    let (text, index) =
        index_start(table, SEARCHED_BYTES, &Indexer { dialect: dialect.clone(), backend: options.backend });
    let is_row =
        |record: &&[u32]| !matches!(cell::between(&text, record[0], record[record.len() - 1]), [] | [b'#', ..]);
    let mut widths = index.each_record(&text).filter(is_row).map(<[u32]>::len);
    let first = widths.next();
    let unfinished = &text[index.end..];
    // Where the sample is cut, a short unfinished record is only to be expected.
    let is_cut = !table.is_complete || table.text.len() > SEARCHED_BYTES;
    let stays_open = if is_cut {
        unfinished.len() > text.len() / 2 && memchr(b'\n', unfinished).is_some()
    } else {
        !unfinished.is_empty()
    };
    widths.filter(|&width| Some(width) != first).count() + index.after_closing_quotes.len() + usize::from(stays_open)
}
