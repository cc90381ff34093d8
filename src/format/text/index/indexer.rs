//! Makes a chunk's index, with the fastest means that its dialect allows.

use memchr::{memchr, memchr_iter};

use super::machine::{self, Event, ParseState};
use super::{Backend, Dialect, Index};
use crate::format::text::lines::{count_line_ends, has_line_starting_with, is_line_end};

/// Indexes text in one dialect.
#[derive(Clone, Debug)]
pub(crate) struct Indexer {
    pub(crate) dialect: Dialect,
    pub(crate) backend: Backend,
}

impl Indexer {
    /// Indexes the whole records of `text` from `start`, where a record begins. `after_cr` says
    /// that a CR ended the record before.
    pub(crate) fn index(&self, text: &[u8], start: usize, after_cr: bool, index: &mut Index) {
        let dialect = &self.dialect;
        index.reset(start);
        let mut is_indexed = false;
        if !needs_machine(dialect, &text[start..]) {
            is_indexed = self.backend.index(dialect, text, start, after_cr, index);
        }
        if !is_indexed {
            self.index_with_machine(text, start, after_cr, index);
        }
        index.drop_unfinished_record(text, start, after_cr);
    }

    fn index_with_machine(&self, text: &[u8], start: usize, after_cr: bool, index: &mut Index) {
        let body = &text[start..];
        index.line_ends = count_line_ends(body, after_cr);
        index.is_plain_ascii = body.is_ascii() && memchr(0, body).is_none();
        index.may_have_cr = true;
        index.has_quotes = has_quote(&self.dialect, body);
        index.has_inner_quotes = index.has_quotes;
        let starts_within_crlf = after_cr && body.first() == Some(&b'\n');
        let from = start + usize::from(starts_within_crlf);
        let emit = |event, at| add_event(index, event, at as u32);
        machine::run(&self.dialect, text, from, ParseState::RecordStart, emit);
    }
}

/// Bit masks know one-byte delimiters and quotes. The rest of a dialect needs the machine, but only
/// for a text in which it is used.
fn needs_machine(dialect: &Dialect, text: &[u8]) -> bool {
    dialect.delimiter.len() > 1
        || has_escaped_punctuation(dialect, text)
        || dialect
            .comment
            .is_some_and(|mark| has_line_starting_with(mark, text))
        || (dialect.skips_blanks && has_quote(dialect, text))
}

/// Whether an escape character stands before a line end, a delimiter or a quote.
fn has_escaped_punctuation(dialect: &Dialect, text: &[u8]) -> bool {
    let Some(escape) = dialect.escape else {
        return false;
    };
    memchr_iter(escape, text)
        .filter_map(|at| text.get(at + 1))
        .any(|&next| is_punctuation(dialect, next))
}

fn is_punctuation(dialect: &Dialect, byte: u8) -> bool {
    is_line_end(byte) || dialect.delimiter.contains(&byte) || Some(byte) == dialect.quote
}

fn has_quote(dialect: &Dialect, text: &[u8]) -> bool {
    dialect
        .quote
        .is_some_and(|quote| memchr(quote, text).is_some())
}

/// Enters what the machine found at offset `at` into the index.
#[inline(always)]
fn add_event(index: &mut Index, event: Event, at: u32) {
    match event {
        Event::FieldEnd => index.push(at),
        Event::RecordEnd => {
            index.push(at);
            index.records += 1;
        }
        Event::DataAfterClosingQuote => index.after_closing_quotes.push(at),
        Event::Comment => index.has_comments = true,
    }
}
