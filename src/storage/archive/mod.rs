//! Zip and tar archives, as the files in them that count. Nothing is written to disk.
//!
//! The members of an archive that is a file of its own are slices of it, which workers read
//! side by side. So are those of any other zip, which is held in memory, since its directory comes
//! last. A tar in a pipe or under compression can be read only in order: see [`tape`].

mod packages;
mod slice;
mod tape;
mod tar;
mod tar_header;
mod zip;
mod zip_member;

use std::io;

use self::tar::Tar;
use self::zip::Zip;
use self::zip_member::ZipMember;
use super::contents::{Contents, Head, Rest};
use super::stream::Stream;
use super::table_formats::objection_to_member;
use super::{Options, Unpacked};

/// A kind of archive that is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ArchiveKind {
    Zip,
    Tar,
}

impl ArchiveKind {
    /// The kind of archive that begins with `start`.
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        if zip::is_zip(start) {
            Some(Self::Zip)
        } else if tar_header::is_tar(start) {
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

/// An open archive, and how far it has been read.
pub(super) enum Archive {
    Zip(Zip),
    Tar(Tar),
}

/// A member that counts.
pub(super) struct Entry {
    pub(super) path: Vec<u8>,
    pub(super) body: Body,
}

/// The way to a member's bytes.
pub(super) enum Body {
    Memory(Vec<u8>),
    /// A stream of its own.
    Stream(Stream),
    /// A stretch of the archive's stream.
    Lent(Stream),
    Zip(ZipMember),
    /// There is none, for this reason.
    Unreadable(io::Error),
}

impl Archive {
    pub(super) fn open(
        kind: ArchiveKind,
        file: Unpacked,
        options: &Options,
        max_buffered_bytes: usize,
    ) -> io::Result<Self> {
        match kind {
            ArchiveKind::Zip => Zip::open(file, max_buffered_bytes).map(Self::Zip),
            ArchiveKind::Tar => Ok(Self::Tar(Tar::new(file.contents, options))),
        }
    }

    pub(super) fn kind(&self) -> ArchiveKind {
        match self {
            Self::Zip(_) => ArchiveKind::Zip,
            Self::Tar(_) => ArchiveKind::Tar,
        }
    }

    /// `None` once the archive has ended as it should.
    pub(super) fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        match self {
            Self::Zip(zip) => Ok(zip.next_entry()),
            Self::Tar(tar) => tar.next_entry(),
        }
    }
}

impl Body {
    pub(super) fn open(self, options: &Options) -> io::Result<Contents> {
        let mut head = Vec::new();
        let rest = match self {
            Self::Memory(bytes) => {
                head = bytes;
                Rest::Nothing
            }
            Self::Stream(stream) | Self::Lent(stream) => Rest::Stream(stream),
            Self::Zip(member) => Rest::Stream(member.open()?),
            Self::Unreadable(cause) => return Err(cause),
        };
        Ok(Contents {
            head: Head::Read(head),
            rest,
            bytes_read: options.bytes_read.clone(),
        })
    }
}

/// Whether the file at `path`, or a folder above it, is hidden, holds what macOS adds to a zip, or
/// is what Hadoop has not finished writing.
fn is_hidden(path: &[u8]) -> bool {
    path.split(|&byte| byte == b'/').any(|part| match part {
        b"." | b".." => false,
        b"__MACOSX" | b"_temporary" => true,
        _ => part.starts_with(b".") || part.ends_with(b"._COPYING_"),
    })
}

/// Fails if the member at `path` shows that the archive holds a table with a log.
fn refuse_table(path: &[u8]) -> io::Result<()> {
    match objection_to_member(path) {
        Some(cause) => Err(io::Error::other(cause)),
        None => Ok(()),
    }
}
