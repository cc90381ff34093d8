//! What the headers of a tar archive say, where the `tar` crate leaves that to its caller.

use std::ops::Range;

use ::tar::Header;

use crate::base::utf8::to_text;

/// Headers and members each fill whole blocks.
pub(super) const BLOCK_BYTES: usize = 512;

const CHECKSUM_FIELD: Range<usize> = 148..156;
const SIGNATURE_FIELD: Range<usize> = 257..263;

/// The oldest format has no signature, so a right checksum will also do. Text could have either,
/// but not the NULs that pad the fields.
pub(super) fn is_tar(start: &[u8]) -> bool {
    let Some(block) = start.first_chunk::<BLOCK_BYTES>() else {
        return start.get(SIGNATURE_FIELD).is_some_and(is_signature) && start.contains(&0);
    };
    block.contains(&0) && (is_signature(&block[SIGNATURE_FIELD]) || has_right_checksum(block))
}

fn is_signature(field: &[u8]) -> bool {
    matches!(field, b"ustar\0" | b"ustar ")
}

pub(super) fn has_right_checksum(block: &[u8; BLOCK_BYTES]) -> bool {
    let Ok(stated) = Header::from_byte_slice(block).cksum() else {
        return false;
    };
    let mut summed = *block;
    summed[CHECKSUM_FIELD].fill(b' ');
    let unsigned: i64 = summed.iter().map(|&byte| i64::from(byte)).sum();
    // Some old programs add the bytes up as signed.
    let signed: i64 = summed.iter().map(|&byte| i64::from(byte as i8)).sum();
    [unsigned, signed].contains(&i64::from(stated))
}

/// The size that `header` itself gives. That of a volume's label is left empty.
pub(super) fn size(header: &Header) -> Option<u64> {
    if header.as_old().size == [0; 12] {
        return Some(0);
    }
    header.entry_size().ok()
}

/// What the extension headers before a member say of it. It overrides the member's own header.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Extensions {
    pub(super) path: Option<Vec<u8>>,
    pub(super) link_target: Option<Vec<u8>>,
    pub(super) size: Option<u64>,
    pub(super) is_sparse: bool,
    /// The real path of a sparse file, whose `path` is made up.
    pub(super) sparse_path: Option<Vec<u8>>,
}

impl Extensions {
    /// Takes in the records of a pax header, each of the form `LENGTH KEY=VALUE\n`. `None` if one
    /// is malformed. The crate's own parser fails on a value with a line end, as binary attributes
    /// from macOS have.
    pub(super) fn add_pax(&mut self, mut records: &[u8]) -> Option<()> {
        while !matches!(records, [] | [0, ..]) {
            let blank = memchr::memchr(b' ', records)?;
            let length = usize::try_from(decimal(&records[..blank])?).ok()?;
            let record = records.split_off(..length)?;
            let pair = record.get(blank + 1..)?.strip_suffix(b"\n")?;
            let equals = memchr::memchr(b'=', pair)?;
            let key = &pair[..equals];
            let value = &pair[equals + 1..];
            match key {
                _ if value.is_empty() => {}
                b"path" => self.path = Some(value.to_vec()),
                b"linkpath" => self.link_target = Some(value.to_vec()),
                b"size" => self.size = Some(decimal(value)?),
                b"GNU.sparse.name" => self.sparse_path = Some(value.to_vec()),
                _ => self.is_sparse |= key.starts_with(b"GNU.sparse.") || key == b"SUN.holesdata",
            }
        }
        Some(())
    }
}

fn decimal(digits: &[u8]) -> Option<u64> {
    to_text(digits).parse().ok()
}

/// The name in the body of a GNU header for a long name, which a NUL ends.
pub(super) fn long_name(mut body: Vec<u8>) -> Vec<u8> {
    body.truncate(memchr::memchr(0, &body).unwrap_or(body.len()));
    body
}
