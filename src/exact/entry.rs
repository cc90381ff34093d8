//! A (series, value) pair as a record: a varint, the series, the value.
//!
//! The varint is twice the series' length, plus one if the value is an integer stored as eight big-endian bytes.

use crate::partition::{TableHash, push_varint, split_varint, table_hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry<'a> {
    pub(crate) series: &'a [u8],
    pub(crate) value: Value<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Value<'a> {
    Text(&'a [u8]),
    Integer(u64),
}

impl<'a> Entry<'a> {
    #[inline(always)]
    pub(super) fn parse(record: &'a [u8]) -> Option<Self> {
        let (mark, rest) = split_varint(record)?;
        let (series, value) = rest.split_at_checked(mark as usize / 2)?;
        let value =
            if mark % 2 == 0 { Value::Text(value) } else { Value::Integer(u64::from_be_bytes(value.try_into().ok()?)) };
        Some(Self { series, value })
    }

    pub(crate) fn value_hash(&self) -> TableHash {
        match self.value {
            Value::Text(text) => table_hasher().bytes(text),
            Value::Integer(integer) => table_hasher().integer(integer),
        }
    }
}

/// The value of a number written in the one plain way, so that `007` and `+7` stay apart from `7`.
#[inline(always)]
pub(super) fn plain_integer(text: &[u8]) -> Option<u64> {
    if text.len() > 19 || !matches!(text, [b'1'..=b'9', ..] | [b'0']) {
        return None;
    }
    text.iter().try_fold(0, |value, &digit| digit.is_ascii_digit().then(|| 10 * value + u64::from(digit - b'0')))
}

/// A series made ready to head many records.
#[derive(Default)]
pub(crate) struct Series {
    text_head: Vec<u8>,
    integer_head: Vec<u8>,
    tag: u32,
}

impl Series {
    /// The series is `parts` one after the other.
    #[inline]
    pub(crate) fn set(&mut self, parts: [&[u8]; 2]) {
        let length = parts[0].len() + parts[1].len();
        self.text_head.clear();
        push_varint(2 * length as u64, &mut self.text_head);
        parts.iter().for_each(|part| self.text_head.extend_from_slice(part));
        self.integer_head.clone_from(&self.text_head);
        self.integer_head[0] |= 1;
        self.tag = table_hasher().bytes(&self.text_head).tag();
    }

    pub(super) fn text_head(&self) -> &[u8] {
        &self.text_head
    }

    pub(super) fn integer_head(&self) -> &[u8] {
        &self.integer_head
    }

    /// The tag of this series' record for a value.
    pub(super) fn tag(&self, value: TableHash) -> u32 {
        self.tag ^ value.tag()
    }
}
