//! Steps through a run of whole records, checking what stands between them.

use std::ops::Range;

use bumpalo::Bump;

use super::outline::{Sequence, may_part_documents};
use crate::column::Cell;
use crate::format::json::reader::JsonReader;
use crate::format::json::token::Fault;

/// Whole records of one sequence, with what separates them.
#[derive(Clone, Debug)]
pub(super) struct RecordRun {
    /// Its place in its text.
    pub(super) range: Range<usize>,
    pub(super) sequence: Sequence,
    /// A record of the same sequence came before it.
    pub(super) follows_record: bool,
}

/// A valid JSON value in the place of a record.
pub(super) enum Element {
    /// Its cells have been set.
    Object(Range<usize>),
    /// It starts at this offset.
    Other(usize),
}

/// Invalid JSON. There is no telling where the next record starts, so it ends the reading.
#[derive(Debug)]
pub(super) struct Invalid {
    pub(super) at: usize,
    pub(super) fault: Fault,
}

impl RecordRun {
    /// Takes the next element off the run. `None` at its end.
    #[inline]
    pub(super) fn next<'a>(
        &mut self,
        text: &'a [u8],
        reader: &mut JsonReader,
        cells: &mut [Cell<'a>],
        arena: &'a Bump,
    ) -> Result<Option<Element>, Invalid> {
        let text = &text[..self.range.end];
        let mut start = self.skip_gap(text, self.range.start);
        if start == text.len() {
            return Ok(None);
        }
        if self.sequence == Sequence::Array && self.follows_record {
            if text[start] != b',' {
                return Err(Invalid {
                    at: start,
                    fault: Fault::Syntax(start),
                });
            }
            start = self.skip_gap(text, start + 1);
        }

        let is_object = text.get(start) == Some(&b'{');
        let end = if is_object {
            reader.read_object(text, start, cells, arena)
        } else {
            reader.skip(text, start, arena)
        };
        let end = end.map_err(|fault| Invalid {
            at: fault.offset().unwrap_or(start),
            fault,
        })?;
        self.range.start = end;
        self.follows_record = true;
        Ok(Some(if is_object {
            Element::Object(start..end)
        } else {
            Element::Other(start)
        }))
    }

    #[inline]
    fn skip_gap(&self, text: &[u8], mut at: usize) -> usize {
        let is_between_documents = self.sequence == Sequence::Documents;
        loop {
            match text.get(at) {
                Some(b' ' | b'\t' | b'\r' | b'\n') => at += 1,
                Some(&byte) if is_between_documents && may_part_documents(byte) => at += 1,
                _ => return at,
            }
        }
    }
}
