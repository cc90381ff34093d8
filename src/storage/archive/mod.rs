//! Zip and tar archives, as the files in them that count. Nothing is written to disk.
//!
//! The members of an archive that is a file of its own are slices of it, which workers read
//! side by side. So are those of any other zip, which is held in memory, since its directory comes
//! last. A tar in a pipe or under compression can be read only in order: see [`tape`].

mod member;
mod tape;
mod tar;
mod zip;
mod zip_member;

use std::io;

pub(crate) use self::member::{Body, Member, MemberRules};
use self::tar::Tar;
use self::zip::Zip;
use super::archive_kind::ArchiveKind;
use super::options::InputOptions;
use super::unpacked::Unpacked;

/// An open archive, and how far it has been read.
pub(crate) enum Archive {
    Zip(Zip),
    Tar(Tar),
}

impl Archive {
    /// A zip archive that is no file of its own is held in memory, up to `max_buffered_bytes`.
    pub(crate) fn open(
        kind: ArchiveKind,
        file: Unpacked,
        options: &InputOptions,
        max_buffered_bytes: usize,
        rules: MemberRules,
    ) -> io::Result<Self> {
        match kind {
            ArchiveKind::Zip => Zip::open(file, max_buffered_bytes, rules).map(Self::Zip),
            ArchiveKind::Tar => Ok(Self::Tar(Tar::new(file.contents, options, rules))),
        }
    }

    pub(crate) fn kind(&self) -> ArchiveKind {
        match self {
            Self::Zip(_) => ArchiveKind::Zip,
            Self::Tar(_) => ArchiveKind::Tar,
        }
    }

    /// `None` once the archive has ended as it should.
    pub(crate) fn next_member(&mut self) -> io::Result<Option<Member>> {
        match self {
            Self::Zip(zip) => Ok(zip.next_member()),
            Self::Tar(tar) => tar.next_member(),
        }
    }
}
