//! The files of an input: the members of an archive, or else the input itself.

use std::io;

use super::archive::{Archive, ArchiveKind, Body};
use super::contents::Contents;
use super::origin::MemberPath;
use super::{Input, Options, Origin, Unpacked};

/// Gives the files of one input in order. It gives at least one, or an error.
pub(crate) struct Members {
    input: Input,
    supply: Supply,
}

/// Where the next file comes from.
enum Supply {
    /// The input is no archive.
    Single(Unpacked),
    Archive {
        archive: Archive,
        has_given_any: bool,
    },
    Ended,
}

/// One file of an input. Any thread may open it.
pub(crate) struct Member {
    pub(crate) origin: Origin,
    bytes: Bytes,
}

/// How far a file's bytes have been opened.
enum Bytes {
    Unpacked(Unpacked),
    InArchive(Body),
}

impl Members {
    /// A zip archive that is no file of its own is held in memory, up to `max_buffered_bytes`.
    pub(crate) fn open(
        input: &Input,
        options: &Options,
        max_buffered_bytes: usize,
    ) -> io::Result<Self> {
        let file = Unpacked::new(Contents::open(input, options)?, options)?;
        let supply = match ArchiveKind::of(file.start()) {
            None => Supply::Single(file),
            Some(kind) => Supply::Archive {
                archive: Archive::open(kind, file, options, max_buffered_bytes)?,
                has_given_any: false,
            },
        };
        Ok(Self {
            input: input.clone(),
            supply,
        })
    }

    /// The next file. An error is about the input as a whole, and nothing comes after it.
    pub(crate) fn next_member(&mut self) -> io::Result<Option<Member>> {
        match std::mem::replace(&mut self.supply, Supply::Ended) {
            Supply::Ended => Ok(None),
            Supply::Single(file) => Ok(Some(self.member(None, Bytes::Unpacked(file)))),
            Supply::Archive {
                mut archive,
                has_given_any,
            } => {
                let Some(entry) = archive.next_entry()? else {
                    return if has_given_any {
                        Ok(None)
                    } else {
                        Err(no_member())
                    };
                };
                let path = MemberPath {
                    archive: archive.kind(),
                    path: entry.path,
                };
                self.supply = Supply::Archive {
                    archive,
                    has_given_any: true,
                };
                Ok(Some(self.member(Some(path), Bytes::InArchive(entry.body))))
            }
        }
    }

    fn member(&self, path: Option<MemberPath>, bytes: Bytes) -> Member {
        let origin = Origin {
            input: self.input.clone(),
            member: path,
        };
        Member { origin, bytes }
    }
}

fn no_member() -> io::Error {
    io::Error::other(
        "the archive has no member to count; folders, links and hidden files are left out",
    )
}

impl Member {
    /// Whether it reads from its archive's own stream. To ask for the next member then takes away
    /// what has not been read of this one.
    pub(crate) fn blocks_next(&self) -> bool {
        matches!(self.bytes, Bytes::InArchive(Body::Lent(_)))
    }

    pub(crate) fn unpack(self, options: &Options) -> io::Result<Unpacked> {
        match self.bytes {
            Bytes::Unpacked(file) => Ok(file),
            Bytes::InArchive(body) => Unpacked::new(body.open(options)?, options),
        }
    }
}
