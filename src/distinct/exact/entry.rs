//! An entry as the body of a record: a head of four bytes, and the value.
//!
//! The head is twice the series, plus one if the value is an integer, which is stored as eight
//! big-endian bytes. Where repeats are counted, their number comes before the head, as a varint.

use bumpalo::Bump;

use crate::base::bytes::{append, plain_integer};
use crate::base::partition::{Body, TableHash, TableHasher, table_hasher};
use crate::base::varint::{push_varint, split_varint, varint_bytes};
use crate::column::{Column, ScalarType, Values};

/// Integers that differ only in this many low bits go to one partition. They are the span of one
/// container in a Roaring bitmap, which is small only if it has them all.
const CONTAINER_BITS: u32 = 16;

/// An opaque number for what is counted.
pub(crate) type Series = u32;

/// A series must leave a bit of its head free.
pub(crate) const MAX_SERIES: Series = Series::MAX / 2;

/// A series and one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry<'a> {
    pub(crate) series: Series,
    pub(crate) value: Value<'a>,
}

/// A counted value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value<'a> {
    Text(&'a [u8]),
    /// Text that [`plain_integer`] accepts.
    Integer(u64),
}

impl<'a> Value<'a> {
    /// The form in which `text` is kept.
    #[inline(always)]
    pub(crate) fn of(text: &'a [u8]) -> Self {
        plain_integer(text).map_or(Self::Text(text), Self::Integer)
    }

    /// [`Self::of`] for each row. Integers get there without being written out.
    pub(crate) fn of_each(column: Column<'a>, arena: &'a Bump) -> &'a [Self] {
        if column.scalar_type() == Some(ScalarType::Integer)
            && let Values::Scalars(integers) = column.flatten(arena)
            && integers.validity.is_none()
            && integers.words.iter().all(|&word| word >= 0)
        {
            let value_of = |&word: &i64| Self::Integer(word as u64);
            return arena.alloc_slice_fill_iter(integers.words.iter().map(value_of));
        }
        let cells = column.to_text(arena).cells;
        arena.alloc_slice_fill_iter(cells.iter().map(|cell| Self::of(cell)))
    }

    /// An integer is written to `digits`.
    #[inline]
    pub(crate) fn text<'t>(self, digits: &'t mut itoa::Buffer) -> &'t [u8]
    where
        'a: 't,
    {
        match self {
            Self::Text(text) => text,
            Self::Integer(integer) => digits.format(integer).as_bytes(),
        }
    }

    #[inline(always)]
    pub(crate) fn table_hash(self, hasher: &TableHasher) -> TableHash {
        match self {
            Self::Text(text) => hasher.bytes(text),
            Self::Integer(integer) => hasher.integer(integer),
        }
    }
}

/// A number of distinct values in one series.
#[derive(Clone, Copy)]
pub(crate) struct SeriesCount {
    pub(crate) series: Series,
    pub(crate) count: u64,
}

/// The series of a record's body, of which the head is enough.
#[inline(always)]
pub(super) fn series_of(body: &[u8]) -> Option<Series> {
    Some(u32::from_le_bytes(*body.first_chunk()?) / 2)
}

impl<'a> Entry<'a> {
    #[inline(always)]
    pub(super) fn parse(body: &'a [u8]) -> Option<Self> {
        let (&head, bytes) = body.split_first_chunk()?;
        let head = u32::from_le_bytes(head);
        let value = if head % 2 == 1 {
            Value::Integer(u64::from_be_bytes(bytes.try_into().ok()?))
        } else {
            Value::Text(bytes)
        };
        Some(Self {
            series: head / 2,
            value,
        })
    }

    /// The hash of the series and the value together.
    #[inline(always)]
    pub(super) fn table_hash(self, hasher: &TableHasher) -> TableHash {
        hasher.pair(self.series, self.value.table_hash(hasher))
    }
}

impl Body for Entry<'_> {
    #[inline(always)]
    fn length(self) -> usize {
        let value_bytes = match self.value {
            Value::Text(text) => text.len(),
            Value::Integer(integer) => size_of_val(&integer),
        };
        size_of::<Series>() + value_bytes
    }

    #[inline(always)]
    fn write(self, out: &mut Vec<u8>) {
        match self.value {
            Value::Text(text) => {
                out.extend_from_slice(&(2 * self.series).to_le_bytes());
                append(out, text);
            }
            Value::Integer(integer) => {
                out.extend_from_slice(&(2 * self.series + 1).to_le_bytes());
                out.extend_from_slice(&integer.to_be_bytes());
            }
        }
    }
}

/// An entry, its bytes or its value, with the number of times that it has come.
#[derive(Clone, Copy)]
pub(crate) struct Weighted<E> {
    pub(crate) weight: u64,
    pub(crate) entry: E,
}

impl<E: Body> Body for Weighted<E> {
    #[inline(always)]
    fn length(self) -> usize {
        varint_bytes(self.weight) + self.entry.length()
    }

    #[inline(always)]
    fn write(self, out: &mut Vec<u8>) {
        push_varint(self.weight, out);
        self.entry.write(out);
    }
}

impl<'a> Weighted<&'a [u8]> {
    #[inline(always)]
    pub(super) fn split(body: &'a [u8]) -> Self {
        let (weight, entry) = split_varint(body).unwrap_or((0, body));
        Self { weight, entry }
    }
}

/// What will be read off the sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Only a count for each series. So integers may be kept in bitmaps, and a value that is in
    /// many series is spread over the partitions.
    Counts,
    /// Which series have each value. [`Distinct::entries`](super::Distinct::entries) lists every entry, and all those of one
    /// value are in one partition.
    Unions,
    /// How often each entry has come. Its records are [`Weighted`].
    Frequencies,
}

impl Purpose {
    /// The entry in the body of a record.
    #[inline(always)]
    pub(super) fn entry_in(self, body: &[u8]) -> Option<Entry<'_>> {
        match self {
            Self::Counts | Self::Unions => Entry::parse(body),
            Self::Frequencies => Entry::parse(Weighted::split(body).entry),
        }
    }

    /// An entry's partition, and its tag there.
    #[inline(always)]
    pub(super) fn place_of(self, entry: Entry, hasher: &TableHasher) -> (usize, u32) {
        let value_hash = entry.value.table_hash(hasher);
        let entry_hash = hasher.pair(entry.series, value_hash);
        let hash = match (self, entry.value) {
            (Self::Unions, _) => value_hash,
            (Self::Frequencies, _) | (Self::Counts, Value::Text(_)) => entry_hash,
            (Self::Counts, Value::Integer(integer)) => {
                hasher.pair(entry.series, hasher.integer(integer >> CONTAINER_BITS))
            }
        };
        (hash.partition(), entry_hash.tag())
    }

    /// The hash by which an entry's partition is split.
    pub(super) fn hash_of(self, entry: Entry) -> TableHash {
        match self {
            Self::Counts | Self::Frequencies => entry.table_hash(table_hasher()),
            Self::Unions => entry.value.table_hash(table_hasher()),
        }
    }
}
