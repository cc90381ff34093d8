//! The list of where a chunk's fields end.

use crate::base::bytes::is_utf8;
use crate::format::text::lines::is_line_end;

/// Where the fields of a text end, for its whole records from a known record start on. It also
/// notes what the text lacks, so that later stages can leave out work.
#[derive(Debug, Default)]
pub(crate) struct Index {
    /// The offset before the first record, then that of each delimiter's last byte and each
    /// record's end. Of a CRLF only the CR is listed. If the first record starts at 0, the offset
    /// before it wraps around to `u32::MAX`.
    pub(crate) slots: Vec<u32>,
    /// How many slots are filled. The rest are scratch space.
    pub(crate) length: usize,
    pub(crate) records: usize,
    /// All line ends from the start on, also those in quotes and in the unfinished last record.
    pub(crate) line_ends: u64,
    /// If false, no record's first field starts with the LF of a CRLF.
    pub(crate) may_have_cr: bool,
    /// If false, no field is quoted.
    pub(crate) has_quotes: bool,
    /// If false, every quoted field is just a quote, data without quotes, and a quote.
    pub(crate) has_inner_quotes: bool,
    pub(crate) has_comments: bool,
    /// The text from the start on is ASCII and has no NUL.
    pub(crate) is_plain_ascii: bool,
    /// The offsets of bytes that follow a closing quote within its field.
    pub(crate) after_closing_quotes: Vec<u32>,
    /// Where the unfinished last record starts.
    pub(crate) end: usize,
}

impl Index {
    /// Field `n` lies between entries `n` and `n + 1`, both excluded.
    pub(crate) fn bounds(&self) -> &[u32] {
        &self.slots[..self.length]
    }

    /// The bounds of each record's fields.
    pub(crate) fn each_record<'a>(&'a self, text: &'a [u8]) -> impl Iterator<Item = &'a [u32]> {
        let mut rest = self.bounds();
        std::iter::from_fn(move || split_off_record(&mut rest, text))
    }

    /// The offset of the last record end before `at`, if the index has one.
    pub(crate) fn record_end_before(&self, text: &[u8], at: usize) -> Option<usize> {
        let ends = self.bounds().iter().map(|&end| end as usize);
        ends.take_while(|&end| end < at)
            .filter(|&end| is_line_end(text[end]))
            .last()
    }

    pub(crate) fn records(&self) -> usize {
        self.records
    }

    /// Whether the records are valid UTF-8.
    pub(crate) fn is_utf8(&self, text: &[u8]) -> bool {
        let start = match self.slots.first() {
            Some(before) => before.wrapping_add(1) as usize,
            None => 0,
        };
        self.is_plain_ascii || is_utf8(&text[start..self.end])
    }

    /// Makes sure that there are at least this many slots after the filled ones.
    pub(crate) fn reserve(&mut self, entries: usize) {
        if self.slots.len() < self.length + entries {
            self.slots.resize(self.length + entries, 0);
        }
    }

    /// Empties the index for records that begin at `start`, and keeps its allocations.
    pub(super) fn reset(&mut self, start: usize) {
        let mut after_closing_quotes = std::mem::take(&mut self.after_closing_quotes);
        after_closing_quotes.clear();
        *self = Self {
            slots: std::mem::take(&mut self.slots),
            after_closing_quotes,
            ..Self::default()
        };
        self.push((start as u32).wrapping_sub(1));
    }

    #[inline]
    pub(super) fn push(&mut self, at: u32) {
        self.reserve(1);
        self.slots[self.length] = at;
        self.length += 1;
    }

    /// Removes the entries after the last record end, and sets `end`.
    pub(super) fn drop_unfinished_record(&mut self, text: &[u8], start: usize, after_cr: bool) {
        while self.length > 1 && !is_line_end(text[self.slots[self.length - 1] as usize]) {
            self.length -= 1;
        }
        self.end = self.slots[self.length - 1].wrapping_add(1) as usize;
        let ends_in_cr = if self.end == start {
            after_cr
        } else {
            text[self.end - 1] == b'\r'
        };
        let is_within_crlf = ends_in_cr && text.get(self.end) == Some(&b'\n');
        self.end += usize::from(is_within_crlf);
        self.after_closing_quotes
            .retain(|&at| (at as usize) < self.end);
    }
}

/// Takes the first record's entries off `bounds`. Its last entry stays, as the first of the next.
#[inline(always)]
fn split_off_record<'a>(bounds: &mut &'a [u32], text: &[u8]) -> Option<&'a [u32]> {
    let ends = bounds.get(1..)?;
    let last_field = ends.iter().position(|&at| is_line_end(text[at as usize]))?;
    let fields = last_field + 1;
    let record = &bounds[..=fields];
    *bounds = &bounds[fields..];
    Some(record)
}
