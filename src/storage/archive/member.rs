//! What an archive hands out: the path of a member, and the way to its bytes.

use std::io;

use super::zip_member::ZipMember;
use crate::storage::contents::{Head, InputBytes, Rest};
use crate::storage::options::InputOptions;
use crate::storage::stream::Stream;
use crate::storage::unpacked::Unpacked;

/// Which members count, by their paths. An archive asks before it touches a member's bytes.
#[derive(Clone, Copy)]
pub(crate) struct MemberRules {
    pub(crate) is_hidden: fn(&[u8]) -> bool,
    /// Fails if a member, hidden or not, shows that the whole archive must be refused.
    pub(crate) check: fn(&[u8]) -> io::Result<()>,
}

/// A member that counts.
pub(crate) struct Member {
    /// The whole path as the archive has it, with `/` between its parts.
    pub(crate) path: Vec<u8>,
    pub(crate) body: Body,
}

/// The way to a file's bytes. Any thread may take it.
pub(crate) enum Body {
    /// Those of an object that has turned out to be no archive.
    Whole(Unpacked),
    Memory(Vec<u8>),
    /// A stream of its own.
    Stream(Stream),
    /// A stretch of the archive's stream.
    Lent(Stream),
    Zip(ZipMember),
    /// A hard link to the earlier member at this path. It reads as empty.
    Link(Vec<u8>),
    /// There is none, for this reason.
    Unreadable(io::Error),
}

impl Body {
    /// Whether it reads from its archive's own stream. To ask for the next member then takes away
    /// what has not been read of this one.
    pub(crate) fn blocks_next(&self) -> bool {
        matches!(self, Self::Lent(_))
    }

    pub(crate) fn unpack(self, options: &InputOptions) -> io::Result<Unpacked> {
        let (head, rest) = match self {
            Self::Whole(file) => return Ok(file),
            Self::Memory(bytes) => (bytes, Rest::Nothing),
            Self::Link(_) => (Vec::new(), Rest::Nothing),
            Self::Stream(stream) | Self::Lent(stream) => (Vec::new(), Rest::Stream(stream)),
            Self::Zip(member) => (Vec::new(), Rest::Stream(member.open()?)),
            Self::Unreadable(cause) => return Err(cause),
        };
        let contents = InputBytes {
            head: Head::Read(head),
            rest,
            bytes_read: options.bytes_read.clone(),
        };
        Unpacked::new(contents, options)
    }
}
