//! The bytes of a tar archive, from which members are cut off one after another.
//!
//! In a stream, a small member is read into memory, so that the next can start while a worker
//! counts it. A large one is lent the stream, and all workers count it together.

use std::io::{self, BufReader, Read};
use std::sync::{Arc, Mutex};

use super::member::Body;
use crate::base::sys::lock;
use crate::storage::InputOptions;
use crate::storage::contents::InputBytes;
use crate::storage::ranges::Slice;
use crate::storage::stream::Stream;

/// A member of up to this many samples is read into memory. Each worker holds one at most.
const SMALL_MEMBER_SAMPLES: u64 = 4;
/// Small members and their headers come from a pipe this much at a time.
const BUFFER_BYTES: usize = 64 << 10;

/// The rest of a tar archive.
pub(super) enum Tape {
    File(Slice),
    Stream {
        shared: Arc<Mutex<SharedStream>>,
        /// Where the last member that was lent the stream ends.
        lent_until: u64,
        small_member_bytes: u64,
    },
}

/// The stream that a tape shares with its large members.
pub(super) struct SharedStream {
    stream: BufReader<Stream>,
    position: u64,
}

/// A reader of the shared stream, up to an offset.
struct Loan {
    shared: Arc<Mutex<SharedStream>>,
    end: u64,
}

pub(super) fn cut_short() -> io::Error {
    io::Error::other("the tar archive is cut short")
}

impl Tape {
    pub(super) fn new(mut contents: InputBytes, options: &InputOptions) -> Self {
        if let Some(ranges) = contents.take_ranges() {
            return Self::File(Slice::new(ranges));
        }
        let shared = SharedStream {
            stream: BufReader::with_capacity(BUFFER_BYTES, contents.take_stream()),
            position: 0,
        };
        Self::Stream {
            shared: Arc::new(Mutex::new(shared)),
            lent_until: 0,
            small_member_bytes: SMALL_MEMBER_SAMPLES * options.sample_bytes as u64,
        }
    }

    /// Cuts off the next `length` bytes as a member.
    pub(super) fn split_off(&mut self, length: u64) -> io::Result<Body> {
        match self {
            Self::File(slice) => {
                let member = slice.split_off(length).ok_or_else(cut_short)?;
                Ok(Body::Stream(member.into_stream()))
            }
            Self::Stream {
                shared,
                lent_until,
                small_member_bytes,
            } if length > *small_member_bytes => {
                *lent_until = lock(shared).position.saturating_add(length);
                Ok(Body::Lent(Box::new(Loan {
                    shared: Arc::clone(shared),
                    end: *lent_until,
                })))
            }
            Self::Stream { .. } => self.read_bytes(length).map(Body::Memory),
        }
    }

    /// Reads exactly `length` bytes, which must be few enough to hold.
    pub(super) fn read_bytes(&mut self, length: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length as usize);
        self.take(length).read_to_end(&mut bytes)?;
        if (bytes.len() as u64) < length {
            return Err(cut_short());
        }
        Ok(bytes)
    }

    pub(super) fn skip(&mut self, length: u64) -> io::Result<()> {
        if let Self::File(slice) = self {
            slice.split_off(length).ok_or_else(cut_short)?;
            slice.whole.count_as_read(length);
        } else if io::copy(&mut self.take(length), &mut io::sink())? < length {
            return Err(cut_short());
        }
        Ok(())
    }
}

impl Read for Tape {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(slice) => {
                let read = slice.read(buffer)?;
                slice.whole.count_as_read(read as u64);
                Ok(read)
            }
            Self::Stream {
                shared, lent_until, ..
            } => {
                let mut shared = lock(shared);
                shared.skip_to(*lent_until)?;
                shared.read(buffer)
            }
        }
    }
}

impl SharedStream {
    /// Passes over what a member has left unread.
    fn skip_to(&mut self, offset: u64) -> io::Result<()> {
        let unread = offset.saturating_sub(self.position);
        if unread > 0 && io::copy(&mut self.take(unread), &mut io::sink())? < unread {
            return Err(cut_short());
        }
        Ok(())
    }
}

impl Read for SharedStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.stream.read(buffer)?;
        self.position += read as u64;
        Ok(read)
    }
}

impl Read for Loan {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut shared = lock(&self.shared);
        let unread = self.end.saturating_sub(shared.position);
        let length = unread.min(buffer.len() as u64) as usize;
        if length == 0 {
            return Ok(0);
        }
        match shared.read(&mut buffer[..length])? {
            0 => Err(cut_short()),
            read => Ok(read),
        }
    }
}
