//! Records on their way to a partition. A record is a four-byte tag, a length as a varint, and that many bytes.

use crate::bytes::append;
use crate::sys::prefetch;

/// More than the tag and the length take.
const FRAME_BYTES: usize = 16;

#[derive(Clone, Default)]
pub(crate) struct Parcel {
    bytes: Vec<u8>,
    len: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub(crate) tag: u32,
    pub(crate) body: &'a [u8],
}

impl Parcel {
    pub(crate) fn with_capacity(bytes: usize) -> Self {
        Self { bytes: Vec::with_capacity(bytes), len: 0 }
    }

    /// Takes back what [`Parcel::as_bytes`] gave, `len` records in all.
    pub(crate) fn from_bytes(bytes: Vec<u8>, len: usize) -> Self {
        Self { bytes, len }
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn capacity(&self) -> usize {
        self.bytes.capacity()
    }

    /// The record's body is `head` and `tail` together. If that would take the parcel past `limit` bytes, it goes
    /// into a fresh one, and the full one is returned.
    #[inline(always)]
    pub(crate) fn push(&mut self, tag: u32, head: &[u8], tail: &[u8], limit: usize) -> Option<Self> {
        let length = head.len() + tail.len();
        let is_full = self.bytes.len() + FRAME_BYTES + length > limit && self.len > 0;
        let full = is_full.then(|| std::mem::replace(self, Self::with_capacity(limit.max(FRAME_BYTES + length))));
        // A local vector stays in registers.
        let mut bytes = std::mem::take(&mut self.bytes);
        bytes.extend_from_slice(&tag.to_le_bytes());
        push_varint(length as u64, &mut bytes);
        append(&mut bytes, head);
        append(&mut bytes, tail);
        self.bytes = bytes;
        self.len += 1;
        // Hundreds of parcels are written in turn, which is more streams than the hardware can follow.
        prefetch(&self.bytes, self.bytes.len() + 192);
        full
    }

    /// Starts loading the place of the next record.
    #[inline(always)]
    pub(super) fn prefetch_end(&self) {
        prefetch(&self.bytes, self.bytes.len());
        prefetch(&self.bytes, self.bytes.len() + 63);
    }

    /// Called for each record of the parcel before, this brings in the parcel a cache line at a time.
    #[inline(always)]
    pub(crate) fn prefetch_line(&self, line: usize) {
        prefetch(&self.bytes, (64 * line).min(self.bytes.len()));
    }

    #[inline(always)]
    pub(crate) fn records(&self) -> impl Iterator<Item = Record<'_>> {
        let mut rest = &self.bytes[..];
        std::iter::from_fn(move || {
            prefetch(rest, 2048);
            let (&tag, framed) = rest.split_first_chunk()?;
            let (length, framed) = split_varint(framed)?;
            let body;
            (body, rest) = framed.split_at_checked(length as usize)?;
            Some(Record { tag: u32::from_le_bytes(tag), body })
        })
    }
}

/// LEB128: seven bits a byte, the lowest first, with the top bit set on all bytes but the last.
#[inline(always)]
pub(crate) fn push_varint(mut value: u64, out: &mut Vec<u8>) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

#[inline(always)]
pub(crate) fn split_varint(bytes: &[u8]) -> Option<(u64, &[u8])> {
    if let [only @ 0..0x80, rest @ ..] = bytes {
        return Some((u64::from(*only), rest));
    }
    let (digits, rest) = bytes.split_at(bytes.iter().take(9).position(|&byte| byte < 0x80)? + 1);
    Some((digits.iter().rev().fold(0, |value, &digit| value << 7 | u64::from(digit & 0x7f)), rest))
}
