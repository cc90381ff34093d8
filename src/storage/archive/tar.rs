//! Walks a tar archive from header to header.
//!
//! The `tar` crate's own walk lends each member for a while only, so that no other thread could
//! read it, and takes an archive that is cut between two members for whole. Here the archive must
//! end with zeros, and is read to its last byte, so that one that follows it is counted too and the
//! checksum of its compression is checked.

use std::io::{self, Read};

use ::tar::{GnuExtSparseHeader, GnuHeader, Header};

use super::member::{Body, Member, MemberRules};
use super::tape::{Tape, cut_short};
use crate::base::error::quoted;
use crate::base::utf8::to_text;
use crate::storage::InputOptions;
use crate::storage::archive_kind::{BLOCK_BYTES, has_right_checksum};
use crate::storage::contents::InputBytes;

/// More than any name or list of attributes takes. A corrupt size must not take all memory.
const MAX_EXTENSION_BYTES: u64 = 16 << 20;
/// So many blocks of zeros end an archive.
const END_BLOCKS: usize = 2;

/// A tar archive, and how far it has been read.
pub(crate) struct Tar {
    tape: Tape,
    rules: MemberRules,
    /// What is still to be passed before the next header: a member's padding, or all of it.
    unread_bytes: u64,
    /// The path in the last header, which tells a user where a fault is.
    last_path: Option<Vec<u8>>,
}

/// A member, as all its headers describe it.
struct TarListing {
    path: Vec<u8>,
    role: Role,
    /// How many bytes it has in the archive, without the padding.
    size: u64,
}

/// What a member is to the count.
enum Role {
    File,
    /// A hard link to the member at this path.
    Link(Vec<u8>),
    /// A folder, a device or a symbolic link.
    Ignored,
    /// A file that is not read. The words complete "this is".
    Refused(String),
}

impl Tar {
    pub(super) fn new(contents: InputBytes, options: &InputOptions, rules: MemberRules) -> Self {
        Self {
            rules,
            tape: Tape::new(contents, options),
            unread_bytes: 0,
            last_path: None,
        }
    }

    pub(super) fn next_member(&mut self) -> io::Result<Option<Member>> {
        loop {
            let Some(listing) = self.next_listing().map_err(|cause| self.locate(cause))? else {
                return Ok(None);
            };
            (self.rules.check)(&listing.path)?;
            self.last_path = Some(listing.path.clone());
            self.unread_bytes = listing.size.saturating_add(padding(listing.size));
            let body = match listing.role {
                _ if (self.rules.is_hidden)(&listing.path) => continue,
                Role::Ignored => continue,
                Role::Link(target) => Body::Link(target),
                Role::Refused(what) => Body::Unreadable(refusal(&what)),
                Role::File => {
                    self.unread_bytes = padding(listing.size);
                    let body = self.tape.split_off(listing.size);
                    body.unwrap_or_else(Body::Unreadable)
                }
            };
            return Ok(Some(Member {
                path: listing.path,
                body,
            }));
        }
    }

    /// Adds to an error how far the archive was in order.
    fn locate(&self, cause: io::Error) -> io::Error {
        match &self.last_path {
            Some(path) => io::Error::other(format!("{cause}; its last member is {}", quoted(path))),
            None => cause,
        }
    }

    /// Reads all the headers of the next member.
    fn next_listing(&mut self) -> io::Result<Option<TarListing>> {
        let mut extensions = Extensions::default();
        loop {
            self.tape.skip(std::mem::take(&mut self.unread_bytes))?;
            let Some(block) = self.next_header()? else {
                if extensions != Extensions::default() {
                    return Err(cut_short());
                }
                return Ok(None);
            };
            let header = Header::from_byte_slice(&block);
            match header.entry_type().as_byte() {
                b'x' | b'X' => {
                    let records = self.read_extension(header)?;
                    extensions.add_pax(&records).ok_or_else(bad_header)?;
                }
                b'L' => extensions.path = Some(self.read_long_name(header)?),
                b'K' => extensions.link_target = Some(self.read_long_name(header)?),
                _ => {
                    self.skip_sparse_map(header)?;
                    return TarListing::new(header, extensions, self.rules).map(Some);
                }
            }
        }
    }

    /// The next block that is not all zeros. `None` if the input ends with zeros.
    fn next_header(&mut self) -> io::Result<Option<[u8; BLOCK_BYTES]>> {
        let mut zero_blocks = 0;
        let mut block = Vec::with_capacity(BLOCK_BYTES);
        loop {
            block.clear();
            (&mut self.tape)
                .take(BLOCK_BYTES as u64)
                .read_to_end(&mut block)?;
            let is_zeros = block.iter().all(|&byte| byte == 0);
            let Some(header) = block.first_chunk() else {
                // Some programs write only one of the end blocks.
                return if is_zeros && zero_blocks > 0 {
                    Ok(None)
                } else {
                    Err(cut_short())
                };
            };
            if is_zeros {
                zero_blocks += 1;
                continue;
            }
            let follows_lost_header = (1..END_BLOCKS).contains(&zero_blocks);
            if follows_lost_header || !has_right_checksum(header) {
                return Err(bad_header());
            }
            return Ok(Some(*header));
        }
    }

    /// Reads the body of a header that describes the member after it.
    fn read_extension(&mut self, header: &Header) -> io::Result<Vec<u8>> {
        let Some(size @ ..=MAX_EXTENSION_BYTES) = stated_size(header) else {
            return Err(bad_header());
        };
        self.unread_bytes = padding(size);
        self.tape.read_bytes(size)
    }

    fn read_long_name(&mut self, header: &Header) -> io::Result<Vec<u8>> {
        self.read_extension(header).map(long_name)
    }

    /// Passes over the further blocks in which GNU tar lists the holes of a sparse file.
    fn skip_sparse_map(&mut self, header: &Header) -> io::Result<()> {
        let mut goes_on = header.entry_type().is_gnu_sparse()
            && header.as_gnu().is_some_and(GnuHeader::is_extended);
        while goes_on {
            let mut map = GnuExtSparseHeader::new();
            let block = self.tape.read_bytes(BLOCK_BYTES as u64)?;
            map.as_mut_bytes().copy_from_slice(&block);
            goes_on = map.is_extended();
        }
        Ok(())
    }
}

impl TarListing {
    fn new(header: &Header, extensions: Extensions, rules: MemberRules) -> io::Result<Self> {
        let path = extensions.sparse_path.or(extensions.path);
        let path = path.unwrap_or_else(|| header.path_bytes().into_owned());
        let type_flag = header.entry_type().as_byte();
        let role = match type_flag {
            b'1' => match extensions.link_target {
                Some(target) => role_of_hard_link(&target, rules),
                None => role_of_hard_link(&header.link_name_bytes().unwrap_or_default(), rules),
            },
            // Symbolic links, devices, folders and FIFOs; a global pax header; and GNU's listing of
            // a folder, list of renames and label of a volume.
            b'2'..=b'6' | b'g' | b'D' | b'N' | b'V' => Role::Ignored,
            b'M' => Role::Refused("the rest of a file from another volume".to_owned()),
            _ if type_flag == b'S' || extensions.is_sparse => {
                Role::Refused("a sparse file".to_owned())
            }
            // The oldest format has no type for a folder.
            _ if path.ends_with(b"/") => Role::Ignored,
            // POSIX has an unknown type read as a file.
            _ => Role::File,
        };
        let size = match (type_flag, extensions.size) {
            // These have no body, whatever size they state.
            (b'1'..=b'6', _) => 0,
            (_, Some(size)) => size,
            (_, None) => stated_size(header).ok_or_else(bad_header)?,
        };
        Ok(Self { path, role, size })
    }
}

/// A hard link's bytes are those of an earlier member, which has been counted unless it is hidden.
fn role_of_hard_link(target: &[u8], rules: MemberRules) -> Role {
    if (rules.is_hidden)(target) {
        Role::Refused(format!("a hard link to the hidden file {}", quoted(target)))
    } else {
        Role::Link(target.to_vec())
    }
}

/// How many bytes fill up the last block of a body of `size` bytes.
fn padding(size: u64) -> u64 {
    size.wrapping_neg() % BLOCK_BYTES as u64
}

fn bad_header() -> io::Error {
    io::Error::other("the tar archive has a corrupt header")
}

fn refusal(what: &str) -> io::Error {
    io::Error::other(format!(
        "this is {what}, which is not read; extract the archive first"
    ))
}

/// The size that `header` itself gives. That of a volume's label is left empty.
fn stated_size(header: &Header) -> Option<u64> {
    if header.as_old().size == [0; 12] {
        return Some(0);
    }
    header.entry_size().ok()
}

/// What the extension headers before a member say of it. It overrides the member's own header.
#[derive(Default, PartialEq, Eq)]
struct Extensions {
    path: Option<Vec<u8>>,
    link_target: Option<Vec<u8>>,
    size: Option<u64>,
    is_sparse: bool,
    /// The real path of a sparse file, whose `path` is made up.
    sparse_path: Option<Vec<u8>>,
}

impl Extensions {
    /// Takes in the records of a pax header, each of the form `LENGTH KEY=VALUE\n`. `None` if one
    /// is malformed. The crate's own parser fails on a value with a line end, as binary attributes
    /// from macOS have.
    fn add_pax(&mut self, mut records: &[u8]) -> Option<()> {
        while !matches!(records, [] | [0, ..]) {
            let blank = memchr::memchr(b' ', records)?;
            let length = usize::try_from(decimal(&records[..blank])?).ok()?;
            let record = records.split_off(..length)?;
            let pair = record.get(blank + 1..)?.strip_suffix(b"\n")?;
            let equals = memchr::memchr(b'=', pair)?;
            let key = &pair[..equals];
            let value = &pair[equals + 1..];
            match key {
                _ if value.is_empty() => {}
                b"path" => self.path = Some(value.to_vec()),
                b"linkpath" => self.link_target = Some(value.to_vec()),
                b"size" => self.size = Some(decimal(value)?),
                b"GNU.sparse.name" => self.sparse_path = Some(value.to_vec()),
                _ => self.is_sparse |= key.starts_with(b"GNU.sparse.") || key == b"SUN.holesdata",
            }
        }
        Some(())
    }
}

fn decimal(digits: &[u8]) -> Option<u64> {
    to_text(digits).parse().ok()
}

/// The name in the body of a GNU header for a long name, which a NUL ends.
fn long_name(mut body: Vec<u8>) -> Vec<u8> {
    body.truncate(memchr::memchr(0, &body).unwrap_or(body.len()));
    body
}
