//! The few fields of a page's header that are needed before the page is read.
//!
//! The crate keeps headers to itself, and allocates whatever size one claims. Knowing them lets
//! hllc refuse such a page first, and skip to the middle of a column without decompressing.
//!
//! A header is a Thrift struct in the compact protocol: a list of fields, each a byte that holds its
//! type and how far its id is from the last one's, then its value.

use super::rle::take_varint;

/// What a page holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PageKind {
    Data,
    Dictionary,
    /// An index page, or a kind that is not defined yet.
    Other,
}

/// The sizes are in bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct PageHeader {
    pub(super) kind: PageKind,
    /// Of the header itself.
    pub(super) size: usize,
    pub(super) stored_size: usize,
    pub(super) decompressed_size: usize,
    /// How many values a data page has, nulls included.
    pub(super) values: usize,
}

/// Thrift's codes for the types of fields.
mod wire {
    pub(super) const TRUE: u8 = 1;
    pub(super) const FALSE: u8 = 2;
    pub(super) const BYTE: u8 = 3;
    pub(super) const I16: u8 = 4;
    pub(super) const I32: u8 = 5;
    pub(super) const I64: u8 = 6;
    pub(super) const DOUBLE: u8 = 7;
    pub(super) const BINARY: u8 = 8;
    pub(super) const LIST: u8 = 9;
    pub(super) const SET: u8 = 10;
    pub(super) const STRUCT: u8 = 12;
}

/// Real headers nest three deep.
const MAX_DEPTH: usize = 16;

impl PageHeader {
    /// `None` if `bytes` do not start with a whole, valid header.
    pub(super) fn parse(bytes: &[u8]) -> Option<Self> {
        let mut rest = bytes;
        let mut kind = None;
        let mut decompressed_size = None;
        let mut stored_size = None;
        let mut values = 0;
        read_struct(&mut rest, |id, wire_type, rest| {
            match (id, wire_type) {
                (1, wire::I32) => kind = Some(take_size(rest)?),
                (2, wire::I32) => decompressed_size = Some(take_size(rest)?),
                (3, wire::I32) => stored_size = Some(take_size(rest)?),
                // The details of a data page of version 1 or 2.
                (5 | 8, wire::STRUCT) => values = take_value_count(rest)?,
                _ => skip(wire_type, rest, 1)?,
            }
            Some(())
        })?;
        let kind = match kind? {
            0 | 3 => PageKind::Data,
            2 => PageKind::Dictionary,
            _ => PageKind::Other,
        };
        let size = bytes.len() - rest.len();
        Some(Self {
            kind,
            size,
            stored_size: stored_size?,
            decompressed_size: decompressed_size?,
            values,
        })
    }
}

fn take_value_count(bytes: &mut &[u8]) -> Option<usize> {
    let mut count = None;
    read_struct(bytes, |id, wire_type, rest| {
        match (id, wire_type) {
            (1, wire::I32) => count = Some(take_size(rest)?),
            _ => skip(wire_type, rest, 2)?,
        }
        Some(())
    })?;
    count
}

/// Gives `take_value` each field's id and type.
fn read_struct(
    bytes: &mut &[u8],
    mut take_value: impl FnMut(i64, u8, &mut &[u8]) -> Option<()>,
) -> Option<()> {
    let mut id = 0i64;
    loop {
        let field = *bytes.split_off_first()?;
        if field == 0 {
            return Some(());
        }
        id = match field >> 4 {
            0 => take_integer(bytes)?,
            step => id.checked_add(step.into())?,
        };
        take_value(id, field & 0x0f, bytes)?;
    }
}

/// A varint whose low bit is the sign.
fn take_integer(bytes: &mut &[u8]) -> Option<i64> {
    let zigzag = take_varint(bytes)?;
    Some((zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
}

fn take_size(bytes: &mut &[u8]) -> Option<usize> {
    let size = i32::try_from(take_integer(bytes)?).ok()?;
    usize::try_from(size).ok()
}

fn skip(wire_type: u8, bytes: &mut &[u8], depth: usize) -> Option<()> {
    let length = match wire_type {
        _ if depth > MAX_DEPTH => return None,
        // The type is the value.
        wire::TRUE | wire::FALSE => 0,
        wire::BYTE => 1,
        wire::DOUBLE => 8,
        wire::BINARY => usize::try_from(take_varint(bytes)?).ok()?,
        wire::I16 | wire::I32 | wire::I64 => return take_varint(bytes).map(drop),
        wire::LIST | wire::SET => return skip_list(bytes, depth),
        wire::STRUCT => {
            return read_struct(bytes, |_, wire_type, rest| skip(wire_type, rest, depth + 1));
        }
        _ => return None,
    };
    bytes.split_off(..length).map(drop)
}

fn skip_list(bytes: &mut &[u8], depth: usize) -> Option<()> {
    let header = *bytes.split_off_first()?;
    let count = match header >> 4 {
        15 => take_varint(bytes)?,
        count => count.into(),
    };
    let wire_type = match header & 0x0f {
        wire::TRUE | wire::FALSE => wire::BYTE,
        other => other,
    };
    for _ in 0..count {
        skip(wire_type, bytes, depth + 1)?;
    }
    Some(())
}
