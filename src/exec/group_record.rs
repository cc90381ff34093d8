//! A row on its way to the shared groups, as the body of a record.
//!
//! The group's key comes first, after its length. For each count there follow a *mark*, the
//! value's hash if there are sketches, and its text if there are exact sets. The mark's lowest bit
//! is set if the row is among the count's rows. The rest of it is zero if the row has no value, and
//! otherwise one more than the length of the text. It and the key's length are varints.

use bumpalo::Bump;

use crate::base::bytes::append;
use crate::base::partition::{Body, Record};
use crate::base::varint::{push_varint, split_varint, varint_bytes};
use crate::column::{Cell, Validity};

/// What a record has of each value.
#[derive(Clone, Copy)]
pub(super) struct RecordParts {
    pub(super) has_hashes: bool,
    pub(super) has_texts: bool,
    /// Whether rows and values are tallied. The marks are enough for that.
    pub(super) has_tallies: bool,
}

/// What the counters of a run need of one count's values, for each row of a batch.
#[derive(Clone, Copy)]
pub(super) struct PreparedValues<'a> {
    /// These two are those of the [`Count`](super::outputs::Count).
    pub(super) rows: Validity<'a>,
    pub(super) validity: Validity<'a>,
    pub(super) hashes: Option<&'a [u64]>,
    pub(super) texts: Option<&'a [Cell<'a>]>,
}

/// One row of a batch, to be written as a record.
#[derive(Clone, Copy)]
pub(super) struct GroupRecord<'a> {
    pub(super) key: &'a [u8],
    pub(super) row: usize,
    pub(super) counts: &'a [PreparedValues<'a>],
}

/// One count's values in some records, leaving out the rows that have none. A part that the
/// records lack is zero or empty.
pub(super) struct RecordValues<'a> {
    /// If there are tallies, the groups of the count's rows.
    pub(super) row_groups: &'a [u32],
    pub(super) groups: &'a [u32],
    pub(super) hashes: &'a [u64],
    pub(super) texts: &'a [Cell<'a>],
}

impl<'a> GroupRecord<'a> {
    /// The mark and the text for one count.
    #[inline(always)]
    fn value_in(self, values: &PreparedValues<'a>) -> (u64, &'a [u8]) {
        let counts = values.validity.is_none_or(|validity| validity[self.row]);
        let text = match values.texts {
            Some(texts) if counts => texts[self.row],
            _ => &[],
        };
        let is_row = values.rows.is_none_or(|rows| rows[self.row]);
        (
            2 * (u64::from(counts) + text.len() as u64) + u64::from(is_row),
            text,
        )
    }
}

impl Body for GroupRecord<'_> {
    #[inline(always)]
    fn length(self) -> usize {
        let mut length = varint_bytes(self.key.len() as u64) + self.key.len();
        for values in self.counts {
            let (mark, text) = self.value_in(values);
            let hash_bytes = usize::from(values.hashes.is_some()) * size_of::<u64>();
            length += varint_bytes(mark) + hash_bytes + text.len();
        }
        length
    }

    #[inline(always)]
    fn write(self, out: &mut Vec<u8>) {
        push_varint(self.key.len() as u64, out);
        append(out, self.key);
        for values in self.counts {
            let (mark, text) = self.value_in(values);
            push_varint(mark, out);
            if let Some(hashes) = values.hashes {
                out.extend_from_slice(&hashes[self.row].to_le_bytes());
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

impl RecordParts {
    /// Takes the next count's value off the front of each record, whose key has been taken off.
    #[inline(always)]
    pub(super) fn take_values<'a, 'r: 'a>(
        self,
        records: &mut [Record<'r>],
        all_groups: &[u32],
        arena: &'a Bump,
    ) -> Option<RecordValues<'a>> {
        let groups = arena.alloc_slice_fill_copy(records.len(), 0);
        let hashes = arena.alloc_slice_fill_copy(records.len(), 0);
        let texts = arena.alloc_slice_fill_default(records.len());
        let row_groups =
            arena.alloc_slice_fill_copy(if self.has_tallies { records.len() } else { 0 }, 0);
        let mut count = 0;
        let mut rows = 0;
        for (record, &group) in records.iter_mut().zip(all_groups) {
            let (mark, mut rest) = split_varint(record.body)?;
            if self.has_tallies {
                row_groups[rows] = group;
                rows += mark as usize % 2;
            }
            let mark = mark / 2;
            if self.has_hashes {
                let (&bytes, after_hash) = rest.split_first_chunk()?;
                hashes[count] = u64::from_le_bytes(bytes);
                rest = after_hash;
            }
            (texts[count], record.body) = rest.split_at_checked(mark.saturating_sub(1) as usize)?;
            groups[count] = group;
            count += usize::from(mark > 0);
        }
        Some(RecordValues {
            row_groups: &row_groups[..rows],
            groups: &groups[..count],
            hashes: &hashes[..count],
            texts: &texts[..count],
        })
    }
}
