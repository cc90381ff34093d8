//! Zip and tar archives, as the files in them that count.
//!
//! The members of an archive that is a file of its own are slices of it, which workers read
//! side by side. So are those of any other zip, which is held in memory, since its directory comes
//! last. A remote zip is copied first instead. A tar that is piped, remote or under compression can be
//! read only in order: see [`tape`].

mod member;
mod package;
mod tape;
mod tar;
mod workbook;
mod zip;
mod zip_member;

use std::io;

pub(crate) use self::member::{Body, Member, MemberRules};
use self::tar::Tar;
pub(crate) use self::workbook::Workbook;
#[cfg(feature = "workbooks")]
pub(crate) use self::workbook::WorkbookKind;
use self::zip::Zip;
pub(crate) use self::zip::ZipCopy;
use super::archive_kind::ArchiveKind;
use super::options::InputOptions;
use super::unpacked::Unpacked;

/// An open archive, and how far it has been read.
pub(crate) enum Archive {
    Zip(Zip),
    Tar(Tar),
}

impl Archive {
    pub(crate) fn open(
        kind: ArchiveKind,
        file: Unpacked,
        options: &InputOptions,
        zip_copy: ZipCopy,
        rules: MemberRules,
    ) -> io::Result<Self> {
        match kind {
            ArchiveKind::Zip => Zip::open(file, zip_copy, rules).map(Self::Zip),
            ArchiveKind::Tar => Ok(Self::Tar(Tar::new(file.contents, options, rules))),
        }
    }

    pub(crate) fn kind(&self) -> ArchiveKind {
        match self {
            Self::Zip(_) => ArchiveKind::Zip,
            Self::Tar(_) => ArchiveKind::Tar,
        }
    }

    /// The workbook that it has turned out to be. It then has no members left.
    pub(crate) fn take_workbook(&mut self) -> Option<Workbook> {
        match self {
            Self::Zip(zip) => Workbook::of_zip(zip),
            Self::Tar(_) => None,
        }
    }

    /// `None` once the archive has ended as it should.
    pub(crate) fn next_member(&mut self) -> io::Result<Option<Member>> {
        match self {
            Self::Zip(zip) => Ok(zip.next_member().map(|(path, member)| Member {
                path,
                body: Body::Zip(member),
            })),
            Self::Tar(tar) => tar.next_member(),
        }
    }
}
