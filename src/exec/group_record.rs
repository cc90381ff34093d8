//! A row on its way to the shared groups, as the body of a record.
//!
//! The group's key comes first, after its length. For each column there follow a *mark*, the
//! value's hash if there are sketches, and its text if there are exact sets. The mark is zero if
//! the row has no value, and otherwise one more than the length of the text. It and the key's
//! length are varints.

use super::evaluate::Values;
use crate::base::bytes::append;
use crate::base::partition::Body;
use crate::base::varint::{push_varint, split_varint, varint_bytes};

/// What a record has of each value.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) has_hashes: bool,
    pub(super) has_texts: bool,
    /// Whether rows and values are tallied. The marks are enough for that.
    pub(super) has_tallies: bool,
}

/// One row of a batch, to be written as a record.
#[derive(Clone, Copy)]
pub(super) struct GroupRecord<'a> {
    pub(super) layout: Layout,
    pub(super) key: &'a [u8],
    pub(super) row: usize,
    pub(super) columns: &'a [Values<'a>],
    /// For each column, then for each row.
    pub(super) hashes: &'a [Vec<u64>],
}

/// A value that is read from a record. What the layout leaves out is zero or empty.
pub(super) struct RecordValue<'a> {
    pub(super) counts: bool,
    pub(super) hash: u64,
    pub(super) text: &'a [u8],
}

impl<'a> GroupRecord<'a> {
    /// The mark and the text for one column.
    #[inline(always)]
    fn value_in(self, values: &Values<'a>) -> (u64, &'a [u8]) {
        let counts = u64::from(values.counts(self.row));
        if !self.layout.has_texts {
            return (counts, &[]);
        }
        let text = values.cells[self.row];
        (counts + text.len() as u64, text)
    }
}

impl Body for GroupRecord<'_> {
    #[inline(always)]
    fn length(self) -> usize {
        let hash_bytes = usize::from(self.layout.has_hashes) * size_of::<u64>();
        let mut length = varint_bytes(self.key.len() as u64) + self.key.len();
        for values in self.columns {
            let (mark, text) = self.value_in(values);
            length += varint_bytes(mark) + hash_bytes + text.len();
        }
        length
    }

    #[inline(always)]
    fn write(self, out: &mut Vec<u8>) {
        push_varint(self.key.len() as u64, out);
        append(out, self.key);
        for (column, values) in self.columns.iter().enumerate() {
            let (mark, text) = self.value_in(values);
            push_varint(mark, out);
            if self.layout.has_hashes {
                out.extend_from_slice(&self.hashes[column][self.row].to_le_bytes());
            }
            append(out, text);
        }
    }
}

/// The key of a record's body, and the values after it.
#[inline(always)]
pub(super) fn split_key(body: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = split_varint(body)?;
    rest.split_at_checked(length as usize)
}

impl Layout {
    /// Takes the next column's value off the front of `values`.
    #[inline(always)]
    pub(super) fn take_value<'a>(self, values: &mut &'a [u8]) -> Option<RecordValue<'a>> {
        let (mark, mut rest) = split_varint(values)?;
        let mut hash = 0;
        if self.has_hashes {
            let (&bytes, after_hash) = rest.split_first_chunk()?;
            hash = u64::from_le_bytes(bytes);
            rest = after_hash;
        }
        let (text, after_text) = rest.split_at_checked(mark.saturating_sub(1) as usize)?;
        *values = after_text;
        Some(RecordValue {
            counts: mark > 0,
            hash,
            text,
        })
    }
}
