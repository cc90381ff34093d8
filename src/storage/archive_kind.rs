//! Tells from its first bytes that a file is an archive, and of which kind.

use std::ops::Range;

use ::tar::Header;

/// Starts each member of a zip archive.
pub(super) const MEMBER_SIGNATURE: &[u8] = b"PK\x03\x04";
/// Starts the record that ends a zip archive.
pub(super) const END_SIGNATURE: &[u8] = b"PK\x05\x06";
/// One of these stands before the first member of an archive that was written to be split.
const SPLIT_MARKS: [&[u8]; 2] = [b"PK\x07\x08", b"PK00"];

/// The headers and members of a tar archive each fill whole blocks.
pub(super) const BLOCK_BYTES: usize = 512;

const CHECKSUM_FIELD: Range<usize> = 148..156;
const SIGNATURE_FIELD: Range<usize> = 257..263;

/// A kind of archive that is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArchiveKind {
    Zip,
    Tar,
}

impl ArchiveKind {
    /// The kind of archive that begins with `start`.
    pub(crate) fn of(start: &[u8]) -> Option<Self> {
        if is_zip(start) {
            Some(Self::Zip)
        } else if is_tar(start) {
            Some(Self::Tar)
        } else {
            None
        }
    }

    /// The command that writes one member to a pipe.
    pub(super) fn extract_command(self) -> &'static str {
        match self {
            Self::Zip => "unzip -p ARCHIVE MEMBER",
            Self::Tar => "tar -xOf ARCHIVE MEMBER",
        }
    }
}

fn is_zip(start: &[u8]) -> bool {
    let unmarked = SPLIT_MARKS
        .iter()
        .find_map(|mark| start.strip_prefix(*mark));
    unmarked.unwrap_or(start).starts_with(MEMBER_SIGNATURE) || start.starts_with(END_SIGNATURE)
}

/// The oldest format has no signature, so a right checksum will also do. Text could have either,
/// but not the NULs that pad the fields.
fn is_tar(start: &[u8]) -> bool {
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
