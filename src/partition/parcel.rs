//! Records on their way to a partition. A record is a length as a varint, then that many bytes.

use crate::sys::prefetch;

#[derive(Default)]
pub(crate) struct Parcel {
    /// Apart from the records, so that the receiver can prefetch ahead of the one it is at.
    tags: Vec<u32>,
    bytes: Vec<u8>,
}

impl Parcel {
    /// The record is `head` and `tail` together.
    #[inline(always)]
    pub(crate) fn push(&mut self, tag: u32, head: &[u8], tail: &[u8]) {
        self.tags.push(tag);
        push_varint((head.len() + tail.len()) as u64, &mut self.bytes);
        match *head {
            [only] => self.bytes.push(only),
            _ => self.bytes.extend_from_slice(head),
        }
        self.bytes.extend_from_slice(tail);
        // Hundreds of parcels are written in turn, which is more streams than the hardware can follow.
        prefetch(&self.bytes, self.bytes.len() + 128);
        prefetch(&self.tags, self.tags.len() + 16);
    }

    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn tags(&self) -> &[u32] {
        &self.tags
    }

    #[inline]
    pub(crate) fn records(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        records(&self.bytes)
    }

    pub(crate) fn clear(&mut self, usual_size: usize) {
        self.tags.clear();
        self.bytes.clear();
        // One huge record must not stay allocated in every parcel it visits.
        self.bytes.shrink_to(2 * usual_size);
    }
}

/// Each record in `bytes` with its length before it, and without.
#[inline(always)]
pub(crate) fn records(mut bytes: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let (whole, (length, rest)) = (bytes, split_varint(bytes)?);
        let body;
        (body, bytes) = rest.split_at_checked(length as usize)?;
        Some((&whole[..whole.len() - bytes.len()], body))
    })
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
