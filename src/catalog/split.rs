//! The splits of an object: one for each member of an archive, or else one for the whole.

use std::io;

use super::data_files::is_hidden_in_archive;
use super::delta::TableEntry;
use super::partitions::{PathColumn, partitions_in, path_columns};
use super::tables::TableKind;
use crate::base::findings::FileId;
use crate::format::{Contents, Portion, ReadOptions};
use crate::storage::{
    Archive, ArchiveKind, Body, InputOptions, MemberPath, MemberRules, Object, Origin, Unpacked,
    ZipCopy,
};

const MEMBER_RULES: MemberRules = MemberRules {
    is_hidden: is_hidden_in_archive,
    check: |path| match TableKind::of_member(path) {
        Some(kind) => Err(io::Error::other(kind.objection())),
        None => Ok(()),
    },
};

/// One piece of work, as plain data.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub(crate) id: FileId,
    pub(crate) origin: Origin,
    /// The columns with one value in all its rows: its partitions, and `@file`.
    pub(crate) constants: Vec<PathColumn>,
    /// For a hard link in an archive, which has no bytes: the constants of the member that has them.
    pub(crate) original: Option<Vec<PathColumn>>,
    /// Set if other shards read the file's other rows.
    pub(crate) portion: Option<Portion>,
}

/// Gives the splits of one object in order. It gives at least one, or an error.
pub(crate) struct Splits<'c> {
    object: &'c Object,
    /// The path that gives the object its columns.
    path: &'c [u8],
    /// Set if it is a file of a table.
    entry: Option<&'c TableEntry>,
    portion: Option<&'c Portion>,
    next_id: FileId,
    remaining: Remaining,
}

/// Where the next split comes from.
enum Remaining {
    Unopened,
    Archive(Box<Archive>),
    Ended,
}

impl<'c> Splits<'c> {
    pub(super) fn new(
        input: usize,
        object: &'c Object,
        path: &'c [u8],
        entry: Option<&'c TableEntry>,
        portion: Option<&'c Portion>,
    ) -> Self {
        Self {
            object,
            path,
            entry,
            portion,
            next_id: FileId::first_of(input),
            remaining: Remaining::Unopened,
        }
    }

    /// What the next split will be known by. It is also where an error belongs.
    pub(crate) fn next_id(&self) -> FileId {
        self.next_id
    }

    /// The next split, and the way to its bytes, which a stream gives only once. An error is about
    /// the object as a whole, leaves naming it to the caller, and ends the splits.
    pub(crate) fn next(&mut self, options: &ReadOptions) -> io::Result<Option<(Split, Contents)>> {
        let mut archive = match std::mem::replace(&mut self.remaining, Remaining::Ended) {
            Remaining::Ended => return Ok(None),
            Remaining::Archive(archive) => archive,
            Remaining::Unopened => {
                if let Some(entry) = self.entry {
                    return Ok(Some((self.new_split(None), entry.contents())));
                }
                let opening = InputOptions {
                    is_sample_only: self.portion.is_some(),
                    ..options.input.clone()
                };
                let file = Unpacked::open(self.object, &opening)?;
                let Some(kind) = ArchiveKind::of(file.start()) else {
                    return Ok(Some((self.new_split(None), Body::Whole(file).into())));
                };
                let zip_copy = if self.object.is_remote() {
                    ZipCopy::InFolder(&options.temp_dir)
                } else {
                    let max_bytes = options.text.max_record_bytes;
                    ZipCopy::InMemory { max_bytes }
                };
                let mut archive =
                    Archive::open(kind, file, &options.input, zip_copy, MEMBER_RULES)?;
                if let Some(workbook) = archive.take_workbook() {
                    return Ok(Some((self.new_split(None), Contents::Workbook(workbook))));
                }
                Box::new(archive)
            }
        };
        let Some(entry) = archive.next_member()? else {
            if self.next_id == FileId::first_of(self.next_id.input()) {
                return Err(io::Error::other(
                    "the archive has no member to count; folders, links and hidden files are left out",
                ));
            }
            return Ok(None);
        };
        let member = MemberPath {
            archive: archive.kind(),
            path: entry.path,
        };
        self.remaining = Remaining::Archive(archive);
        let mut split = self.new_split(Some(member));
        if let Body::Link(target) = &entry.body {
            split.original = Some(self.columns_of(target));
        }
        Ok(Some((split, entry.body.into())))
    }

    /// A member's path is that of its archive, a slash, and its own.
    fn columns_of(&self, member: &[u8]) -> Vec<PathColumn> {
        let path = [self.path, member].join(&b'/');
        let partitions = partitions_in(&path);
        path_columns(path, partitions)
    }

    fn new_split(&mut self, member: Option<MemberPath>) -> Split {
        let id = self.next_id;
        self.next_id = id.next_member();
        let constants = match &member {
            Some(member) => self.columns_of(&member.path),
            None => path_columns(self.path.to_vec(), partitions_of(self.path, self.entry)),
        };
        let origin = Origin {
            object: self.object.clone(),
            member,
        };
        Split {
            id,
            origin,
            constants,
            original: None,
            portion: self.portion.cloned(),
        }
    }
}

/// The partitions of the object at `path`. Those of a table's file are what its log says.
pub(super) fn partitions_of(path: &[u8], entry: Option<&TableEntry>) -> Vec<PathColumn> {
    entry.map_or_else(|| partitions_in(path), TableEntry::partitions)
}
