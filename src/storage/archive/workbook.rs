//! The bytes of a workbook, which is a zip archive or a compound file of the old Office.

#![cfg_attr(not(feature = "workbooks"), allow(dead_code))]

use std::io::{self, Read, Seek};

use super::member::MemberRules;
use super::zip::{Zip, ZipCopy};
use super::zip_member::ZipMember;
use crate::storage::archive_kind::ArchiveKind;
use crate::storage::magic;
use crate::storage::ranges::Slice;
use crate::storage::stream::Stream;
use crate::storage::unpacked::Unpacked;

const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";
const ALL_MEMBERS: MemberRules = MemberRules {
    is_hidden: |_| false,
    check: |_| Ok(()),
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WorkbookKind {
    Xlsx,
    Ods,
    /// Or any other compound file, such as an encrypted xlsx.
    Xls,
}

pub(crate) struct Workbook {
    pub(crate) kind: WorkbookKind,
    bytes: Slice,
    /// The members that are XML, with their paths. Pictures and the like are never read.
    parts: Vec<(Vec<u8>, ZipMember)>,
}

impl Workbook {
    pub(super) fn of_zip(zip: &mut Zip) -> Option<Self> {
        let kind = zip.workbook?;
        let members = std::iter::from_fn(|| zip.next_member());
        let is_xml = |path: &[u8]| path.ends_with(b".xml") || path.ends_with(b".rels");
        Some(Self {
            kind,
            parts: members.filter(|(path, _)| is_xml(path)).collect(),
            bytes: zip.archive.clone(),
        })
    }

    /// Whether a file that begins with `start`, and is not read as an archive, can only be a workbook.
    pub(crate) fn may_be(start: &[u8]) -> bool {
        start.starts_with(COMPOUND_FILE_SIGNATURE)
            || ArchiveKind::of(start) == Some(ArchiveKind::Zip)
    }

    /// Opens a file that [may be](Self::may_be) one.
    pub(crate) fn open(file: Unpacked, temp_dir: &std::path::Path) -> io::Result<Self> {
        if file.start().starts_with(COMPOUND_FILE_SIGNATURE) {
            return Ok(Self {
                kind: WorkbookKind::Xls,
                bytes: Slice::new(file.into_ranges(temp_dir)?),
                parts: Vec::new(),
            });
        }
        let mut zip = Zip::open(file, ZipCopy::InFolder(temp_dir), ALL_MEMBERS)?;
        Self::of_zip(&mut zip).ok_or_else(magic::nested_archive)
    }

    pub(crate) fn reader(&self) -> impl Read + Seek + use<> {
        io::BufReader::new(self.bytes.clone())
    }

    /// How many bytes it says that it has to be parsed.
    pub(crate) fn unpacked_size(&self) -> u64 {
        let sizes = self.parts.iter().map(|(_, part)| part.layout.size);
        sizes
            .fold(0, u64::saturating_add)
            .max(self.bytes.remaining())
    }

    /// The path and the bytes of each part. A stream fails if its part has another size or checksum than
    /// the archive says.
    pub(crate) fn take_parts(&mut self) -> impl Iterator<Item = (Vec<u8>, io::Result<Stream>)> {
        self.parts.drain(..).map(|(path, part)| (path, part.open()))
    }
}
