//! Tells from its first bytes that an input is no text, and says what to do with it.

use std::io;

use memchr::memmem;

use super::archive_kind::ArchiveKind;
use super::compression::Compression;

/// The first bytes of a saved sketch.
const SKETCH_MAGIC: &[u8; 8] = b"\x89HLLC\r\n\x1a";

pub(super) const SAVE_AS_CSV: &str = "save it as CSV first";
const SAVE_AS_PARQUET: &str = "save it as Parquet or CSV first";
pub(super) const CHECK_THE_NAME: &str = "check the file's name";

/// A kind of file that is not text, and how it is recognised.
struct Signature {
    /// Completes "this is".
    what: &'static str,
    /// What the user can do about it.
    remedy: &'static str,
    /// Whether an input that begins with these bytes is of this kind.
    matches: fn(&[u8]) -> bool,
}

/// An archive gets here only as the member of another.
const NESTED_ARCHIVE: Signature = Signature {
    what: "an archive within an archive",
    remedy: "extract it first",
    matches: |start| ArchiveKind::of(start).is_some(),
};

/// The first that matches counts.
const SIGNATURES: &[Signature] = &[
    Signature {
        what: "a saved sketch",
        remedy: "it keeps neither values nor rows, so read it with `hllc estimate`, or give the data",
        matches: |start| start.starts_with(SKETCH_MAGIC),
    },
    NESTED_ARCHIVE,
    Signature {
        what: "a Parquet file",
        remedy: "this hllc was built without its feature `parquet`",
        matches: is_parquet,
    },
    Signature {
        what: "an Arrow file",
        remedy: SAVE_AS_CSV,
        matches: |start| start.starts_with(b"ARROW1\0"),
    },
    Signature {
        what: "an Avro file",
        remedy: SAVE_AS_CSV,
        matches: |start| start.starts_with(b"Obj\x01"),
    },
    Signature {
        what: "an ORC file",
        remedy: SAVE_AS_PARQUET,
        // Text may start with `ORCID`.
        matches: |start| start.starts_with(b"ORC") && start.iter().take(64).any(|&byte| byte == 0),
    },
    Signature {
        what: "a SequenceFile of Hadoop",
        remedy: SAVE_AS_PARQUET,
        matches: |start| start.starts_with(b"SEQ\x06"),
    },
    Signature {
        what: "an SQLite database",
        remedy: "pipe a query in with `sqlite3 -csv`",
        matches: |start| start.starts_with(b"SQLite format 3\0"),
    },
    Signature {
        what: "a PDF document",
        remedy: SAVE_AS_CSV,
        matches: |start| start.starts_with(b"%PDF-"),
    },
    Signature {
        what: "a 7-Zip archive",
        remedy: "pipe a member in with `7z x -so`",
        matches: |start| start.starts_with(b"7z\xbc\xaf"),
    },
    Signature {
        what: "a RAR archive",
        remedy: "pipe a member in with `unrar p -inul`",
        matches: |start| start.starts_with(b"Rar!\x1a\x07"),
    },
    Signature {
        what: "a stream from `compress`",
        remedy: "pipe it in with `gzip -dc`",
        matches: |start| start.starts_with(b"\x1f\x9d"),
    },
    Signature {
        what: "an LZMA stream",
        remedy: "pipe it in with `xz -dc`",
        matches: is_lzma,
    },
    Signature {
        what: "an lzip stream",
        remedy: "pipe it in with `lzip -dc`",
        matches: |start| start.starts_with(b"LZIP\x01"),
    },
    Signature {
        what: "an lzop stream",
        remedy: "pipe it in with `lzop -dc`",
        matches: |start| start.starts_with(b"\x89LZO\0"),
    },
    Signature {
        what: "an image",
        remedy: CHECK_THE_NAME,
        matches: |start| start.starts_with(b"\x89PNG") || start.starts_with(b"\xff\xd8\xff"),
    },
    Signature {
        what: "compressed many times over",
        remedy: "decompress it first",
        matches: |start| Compression::of(start).is_some(),
    },
];

/// Fails if `start`, the sample of a file that has been decompressed, has a known signature.
pub(super) fn refuse_other_formats(start: &[u8]) -> io::Result<()> {
    match SIGNATURES
        .iter()
        .find(|signature| (signature.matches)(start))
    {
        Some(signature) => Err(refusal(signature.what, signature.remedy)),
        None => Ok(()),
    }
}

pub(super) fn nested_archive() -> io::Error {
    refusal(NESTED_ARCHIVE.what, NESTED_ARCHIVE.remedy)
}

/// The error for a file that is `what`.
pub(super) fn refusal(what: &str, remedy: &str) -> io::Error {
    io::Error::other(format!("this is {what}, not text; {remedy}"))
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    memmem::find(bytes, part).is_some()
}

/// Text may start with `PAR1`, so a control character must follow, or the file must also end as
/// Parquet does and have a NUL.
pub(crate) fn is_parquet(start: &[u8]) -> bool {
    match start.split_first_chunk() {
        // A writer that has only just begun leaves the magic alone.
        Some((b"PAR1", [] | [0..=8 | 0x10..=0x1f, ..])) => true,
        Some((b"PAR1", rest)) => rest.ends_with(b"PAR1") && rest.contains(&0),
        // An encrypted file goes on with the length of its first part.
        Some((b"PARE", rest)) => {
            rest.iter().take(4).any(|&byte| byte == 0)
                || rest.ends_with(b"PARE") && rest.contains(&0)
        }
        _ => false,
    }
}

/// The format has no signature. These are its usual settings, and its mark for an unknown length.
fn is_lzma(start: &[u8]) -> bool {
    matches!(start, [0x5d, 0, 0, _, 0..=4, ..]) && contains(start, &[0xff; 8])
}
