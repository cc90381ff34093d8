//! Lists the members of a zip archive, from the directory at its end.
//!
//! A member that the directory leaves out would be lost without a word, so what stands before the
//! first member and after the directory is checked too.

use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use ::zip::read::{Config, ZipFileEntry};
use ::zip::result::ZipError;
use ::zip::unstable::read::ZipIterable;
use memchr::memmem;

use super::member::MemberRules;
use super::package;
use super::workbook::WorkbookKind;
use super::zip_member::{MemberLayout, ZipMember, corrupt};
use crate::storage::archive_kind::{END_SIGNATURE, MEMBER_SIGNATURE};
use crate::storage::contents::InputBytes;
use crate::storage::ranges::{Ranges, Slice};
use crate::storage::unpacked::Unpacked;

const DIRECTORY_SIGNATURE: &[u8] = b"PK\x01\x02";
const SIGNATURE_BYTES: u64 = 4;

/// The length of the end record, without its comment.
const END_RECORD_BYTES: usize = 22;
/// More than the end records and the longest comment take.
const TAIL_BYTES: u64 = 128 << 10;
/// The `zip` crate seeks to each entry of the directory, which empties a buffer. So it is small.
const DIRECTORY_BUFFER_BYTES: usize = 512;

/// A zip archive, and how far it has been handed out.
pub(crate) struct Zip {
    /// Set if it is a workbook, whose members are no files to count.
    pub(super) workbook: Option<WorkbookKind>,
    pub(super) archive: Slice,
    listings: std::vec::IntoIter<ZipListing>,
    /// Each member's share of the bytes that are in none, by which it moves the progress bar.
    overhead_bytes: u64,
}

/// Where a zip archive that comes as a stream is copied to.
#[derive(Clone, Copy)]
pub(crate) enum ZipCopy<'p> {
    InMemory { max_bytes: usize },
    InFolder(&'p Path),
}

/// What the directory says of a file.
struct ZipListing {
    path: Vec<u8>,
    layout: MemberLayout,
}

impl Zip {
    pub(super) fn open(file: Unpacked, copy: ZipCopy, rules: MemberRules) -> io::Result<Self> {
        let (archive, mut listings) = read_directory(file.contents, copy)?;

        let paths: Vec<_> = listings.iter().map(|listing| &listing.path[..]).collect();
        let workbook = package::recognize(&paths)?;
        for path in paths {
            (rules.check)(path)?;
        }
        listings.retain(|listing| !(rules.is_hidden)(&listing.path));

        let mut overhead = archive.remaining();
        for listing in &listings {
            overhead = overhead.saturating_sub(listing.layout.compressed_size);
        }
        Ok(Self {
            workbook,
            archive,
            overhead_bytes: overhead / listings.len().max(1) as u64,
            listings: listings.into_iter(),
        })
    }

    /// The next member, with its path.
    pub(super) fn next_member(&mut self) -> Option<(Vec<u8>, ZipMember)> {
        let listing = self.listings.next()?;
        self.archive.whole.count_as_read(self.overhead_bytes);
        let member = ZipMember {
            archive: self.archive.clone(),
            layout: listing.layout,
        };
        Some((listing.path, member))
    }
}

/// The whole archive: the file itself, or else a copy.
fn make_seekable(mut contents: InputBytes, copy: ZipCopy) -> io::Result<Ranges> {
    if let Some(ranges) = contents.take_ranges() {
        return Ok(ranges);
    }
    let max_buffered_bytes = match copy {
        ZipCopy::InMemory { max_bytes } => max_bytes,
        ZipCopy::InFolder(folder) => return Ranges::of_stream(contents.take_stream(), folder),
    };
    // What the sample holds is in memory anyway.
    let limit = max_buffered_bytes.max(contents.head.bytes().len());
    let mut bytes = Vec::new();
    let stream = contents.take_stream();
    stream.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit {
        return Err(io::Error::other(format!(
            "a zip archive that is piped or compressed is held in memory, and this one is larger \
             than --max-record-size ({max_buffered_bytes} bytes); name it as a plain .zip file"
        )));
    }
    Ok(Ranges::of_bytes(bytes))
}

/// The whole archive, and all the files in it, hidden ones too.
fn read_directory(contents: InputBytes, copy: ZipCopy) -> io::Result<(Slice, Vec<ZipListing>)> {
    let archive = Slice::new(make_seekable(contents, copy)?);
    let reader = BufReader::with_capacity(DIRECTORY_BUFFER_BYTES, archive.clone());
    // Unlike `ZipArchive`, this keeps members of the same name apart.
    let mut directory = ZipIterable::try_new(reader, Config::default()).map_err(no_directory)?;
    let entries = directory.files().map_err(corrupt)?;

    let mut listings = Vec::new();
    let mut first_offset = entries.reader_mut().stream_position()?;
    for entry in &mut *entries {
        let entry = entry.map_err(corrupt)?;
        first_offset = first_offset.min(entry.header_start());
        if !entry.is_dir() && !entry.is_symlink() {
            listings.push(ZipListing::new(&entry));
        }
    }
    let mut tail = Vec::new();
    entries
        .reader_mut()
        .take(TAIL_BYTES)
        .read_to_end(&mut tail)?;
    if first_offset > SIGNATURE_BYTES || tells_of_more_members(&tail) {
        return Err(corrupt("it has members that its directory does not list"));
    }
    Ok((archive, listings))
}

/// Whether `tail`, which follows the last entry that the end record admits to, has a further entry
/// or the start of another archive.
fn tells_of_more_members(tail: &[u8]) -> bool {
    let end_record = memmem::find(tail, END_SIGNATURE).unwrap_or_default();
    let after_end = tail
        .get(end_record + END_RECORD_BYTES..)
        .unwrap_or_default();
    tail.starts_with(DIRECTORY_SIGNATURE) || memmem::find(after_end, MEMBER_SIGNATURE).is_some()
}

impl ZipListing {
    fn new(entry: &ZipFileEntry) -> Self {
        let name = entry.name();
        let name = name.as_deref().map_or(entry.name_raw(), str::as_bytes);
        // Some programs for Windows write its separator.
        let with_slashes = name
            .iter()
            .map(|&byte| if byte == b'\\' { b'/' } else { byte });
        Self {
            path: with_slashes.collect(),
            layout: MemberLayout::new(entry),
        }
    }
}

/// The error for an archive whose directory cannot be found.
fn no_directory(cause: ZipError) -> io::Error {
    match cause {
        ZipError::InvalidArchive(_) => corrupt("it does not end with a valid directory"),
        other => corrupt(other),
    }
}
