//! The list of where a chunk's fields end.

use memchr::{memchr, memchr_iter};

use super::machine::{self, Event, State};
use super::{Backend, Dialect, count_line_ends, is_line_end};

/// Covers the whole records from a known record start on.
#[derive(Debug, Default)]
pub(crate) struct Index {
    /// The offset before the first record, then that of each delimiter's last byte and each record's end.
    /// Of a CRLF only the CR is listed. Entries past `length` are scratch space.
    pub(super) slots: Vec<u32>,
    pub(super) length: usize,
    pub(super) records: usize,
    /// All line ends from the start on, also those in quotes and in the unfinished last record.
    pub(super) line_ends: u64,
    pub(super) may_have_cr: bool,
    pub(super) has_quotes: bool,
    /// Some quoted field is more than a quote, plain data and a quote.
    pub(super) has_inner_quotes: bool,
    pub(super) has_comments: bool,
    pub(super) is_ascii: bool,
    /// The offsets of bytes that follow a closing quote within its field.
    pub(super) after_closing_quotes: Vec<u32>,
    /// Where the unfinished last record starts.
    pub(super) end: usize,
}

impl Index {
    /// Field `n` lies between entries `n` and `n + 1`, both excluded.
    pub(super) fn bounds(&self) -> &[u32] {
        &self.slots[..self.length]
    }

    /// The bounds of each record's fields.
    pub(super) fn each_record<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = &'a [u32]> {
        let mut rest = self.bounds();
        std::iter::from_fn(move || {
            let fields = rest.get(1..)?.iter().position(|&at| is_line_end(text[at as usize]))? + 1;
            let record = &rest[..=fields];
            rest = &rest[fields..];
            Some(record)
        })
    }

    pub(crate) fn records(&self) -> usize {
        self.records
    }

    /// Whether the records are valid UTF-8.
    pub(crate) fn is_utf8(&self, text: &[u8]) -> bool {
        let start = self.slots.first().map_or(0, |before| before.wrapping_add(1) as usize);
        self.is_ascii || simdutf8::basic::from_utf8(&text[start..self.end]).is_ok()
    }

    pub(super) fn make_room(&mut self, entries: usize) {
        if self.slots.len() < self.length + entries {
            self.slots.resize(self.length + entries, 0);
        }
    }

    fn reset(&mut self, start: usize) {
        let mut after_closing_quotes = std::mem::take(&mut self.after_closing_quotes);
        after_closing_quotes.clear();
        *self = Self { slots: std::mem::take(&mut self.slots), after_closing_quotes, ..Self::default() };
        self.push((start as u32).wrapping_sub(1));
    }

    #[inline]
    fn push(&mut self, at: u32) {
        self.make_room(1);
        self.slots[self.length] = at;
        self.length += 1;
    }

    fn drop_unfinished_record(&mut self, text: &[u8], start: usize, after_cr: bool) {
        while self.length > 1 && !is_line_end(text[self.slots[self.length - 1] as usize]) {
            self.length -= 1;
        }
        self.end = self.slots[self.length - 1].wrapping_add(1) as usize;
        let ends_in_cr = if self.end == start { after_cr } else { text[self.end - 1] == b'\r' };
        self.end += usize::from(ends_in_cr && text.get(self.end) == Some(&b'\n'));
        self.after_closing_quotes.retain(|&at| (at as usize) < self.end);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Indexer {
    pub(crate) dialect: Dialect,
    pub(crate) backend: Backend,
}

impl Indexer {
    /// Indexes `text` from `start`, where a record begins. `after_cr` says that a CR ended the record before.
    pub(crate) fn index(&self, text: &[u8], start: usize, after_cr: bool, index: &mut Index) {
        index.reset(start);
        if self.needs_machine(&text[start..]) || !self.backend.index(&self.dialect, text, start, after_cr, index) {
            self.index_with_machine(text, start, after_cr, index);
        }
        index.drop_unfinished_record(text, start, after_cr);
    }

    /// Bit masks know one-byte delimiters and quotes. The rest of a dialect matters only where it is used.
    fn needs_machine(&self, text: &[u8]) -> bool {
        let Dialect { delimiter, quote, escape, comment, skips_blanks } = &self.dialect;
        let is_structural = |byte: u8| is_line_end(byte) || delimiter.contains(&byte) || Some(byte) == *quote;
        let hides_structure = |at: usize| text.get(at + 1).is_some_and(|&next| is_structural(next));
        let starts_line = |at: usize| at == 0 || is_line_end(text[at - 1]);
        delimiter.len() > 1
            || escape.is_some_and(|escape| memchr_iter(escape, text).any(hides_structure))
            || comment.is_some_and(|comment| memchr_iter(comment, text).any(starts_line))
            || *skips_blanks && quote.is_some_and(|quote| memchr(quote, text).is_some())
    }

    fn index_with_machine(&self, text: &[u8], start: usize, after_cr: bool, index: &mut Index) {
        let body = &text[start..];
        index.line_ends = count_line_ends(body, after_cr);
        (index.is_ascii, index.may_have_cr) = (body.is_ascii(), true);
        index.has_quotes = self.dialect.quote.is_some_and(|quote| memchr(quote, body).is_some());
        index.has_inner_quotes = index.has_quotes;
        let from = start + usize::from(after_cr && body.first() == Some(&b'\n'));
        machine::run(&self.dialect, text, from, State::RecordStart, |event, at| match event {
            Event::FieldEnd => index.push(at as u32),
            Event::RecordEnd => {
                index.push(at as u32);
                index.records += 1;
            }
            Event::DataAfterClosingQuote => index.after_closing_quotes.push(at as u32),
            Event::Comment => index.has_comments = true,
        });
    }
}
