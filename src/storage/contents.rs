//! The bytes of an open input, in two parts: a head that is in memory, and the rest.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use super::extension;
use super::live::LiveStream;
use super::mapping::Mapping;
use super::object::Object;
use super::options::InputOptions;
use super::ranges::{Ranges, Slice};
use super::remote::{Pieces, RemoteFile, TAIL_BYTES};
use super::stream::{Metered, Stream};
use crate::base::sys;

/// A Parquet file starts and ends with it.
const PARQUET_SIGNATURE: &[u8] = b"PAR1";

/// All the bytes of an input. The head can be looked at without using any of them up.
pub(super) struct InputBytes {
    pub(super) head: Head,
    pub(super) rest: Rest,
    /// Counts the bytes taken from the input, before decompression.
    pub(super) bytes_read: Arc<AtomicU64>,
}

/// The first bytes, which are in memory.
pub(super) enum Head {
    /// The whole file, so there is no rest.
    Mapped(Mapping),
    Read(Vec<u8>),
}

/// The bytes after the head.
pub(super) enum Rest {
    Nothing,
    /// A file that workers can read side by side, each at its own offset.
    File {
        file: File,
        /// Its length when it was opened. What is appended later is not cut into chunks.
        length: u64,
    },
    /// A remote Parquet file, of which only some ranges are worth fetching.
    Remote(Ranges),
    Stream(Stream),
    /// A stream that may fall silent, and how long its sample waits for more.
    Live(LiveStream, Duration),
}

impl Head {
    pub(super) fn bytes(&self) -> &[u8] {
        match self {
            Self::Mapped(mapping) => mapping.bytes(),
            Self::Read(bytes) => bytes,
        }
    }
}

impl Rest {
    /// The stream is live if there is a `live_wait`.
    pub(super) fn of_stream(stream: Stream, live_wait: Option<Duration>) -> io::Result<Self> {
        Ok(match live_wait {
            Some(wait) => Self::Live(LiveStream::new(stream)?, wait),
            None => Self::Stream(stream),
        })
    }

    pub(super) fn live_wait(&self) -> Option<Duration> {
        match *self {
            Self::Live(_, wait) => Some(wait),
            Self::Nothing | Self::File { .. } | Self::Remote(_) | Self::Stream(_) => None,
        }
    }
}

impl InputBytes {
    /// Opens the object in the fastest way that it allows.
    pub(super) fn open(object: &Object, options: &InputOptions) -> io::Result<Self> {
        if let Some(file) = object.remote_file() {
            return Self::open_remote(object, file, options);
        }
        let mut file = object.open_file()?;
        let regular_length = sys::regular_length(&file)?;
        let is_regular = regular_length.is_some();
        // Standard input may be a file that the shell has already read a part of.
        let is_whole_file = is_regular && (!object.is_stdin() || file.stream_position()? == 0);
        let length = match regular_length {
            Some(length) if is_whole_file => length,
            _ => 0,
        };
        let bytes_read = Arc::clone(&options.bytes_read);

        // A small file is read as a stream, and so is one that reports no size but has content, as
        // those in /proc do.
        if length <= options.sample_bytes as u64 {
            if !is_regular {
                sys::widen_pipe(&file);
            }
            let stream = Box::new(Metered::new(file, &bytes_read));
            let live_wait = if is_regular { None } else { options.live_wait };
            return Ok(Self {
                // With a byte to spare, the read that finds the end needs no larger buffer.
                head: Head::Read(Vec::with_capacity(length as usize + 1)),
                rest: Rest::of_stream(stream, live_wait)?,
                bytes_read,
            });
        }
        if options.mmap
            && let Ok(mapping) = Mapping::new(&file, &object.name())
        {
            return Ok(Self {
                head: Head::Mapped(mapping),
                rest: Rest::Nothing,
                bytes_read,
            });
        }
        Ok(Self {
            head: Head::Read(Vec::new()),
            rest: Rest::File { file, length },
            bytes_read,
        })
    }

    /// A sample is more than a query may need of a Parquet file. So unless its name says that a file is
    /// text, only its last bytes are fetched at first.
    fn open_remote(object: &Object, file: RemoteFile, options: &InputOptions) -> io::Result<Self> {
        let bytes_read = Arc::clone(&options.bytes_read);
        let stream = match object.size_for_ranges() {
            Some(length) => {
                let pieces = file.into_pieces();
                if !extension::is_of_text(object.file_name()) && ends_as_parquet(&pieces, length)? {
                    return Ok(Self {
                        head: Head::Read(PARQUET_SIGNATURE.to_vec()),
                        rest: Rest::Remote(Ranges::of_remote(
                            pieces,
                            length,
                            Arc::clone(&bytes_read),
                        )),
                        bytes_read,
                    });
                }
                if options.is_sample_only {
                    pieces.into_sample_stream(0..length)
                } else {
                    pieces.into_stream(0..length)
                }
            }
            None => file.into_stream()?,
        };
        let head_bytes = object.size().unwrap_or(0).min(options.sample_bytes as u64);
        Ok(Self {
            head: Head::Read(Vec::with_capacity(head_bytes as usize + 1)),
            rest: Rest::Stream(Box::new(Metered::new(stream, &bytes_read))),
            bytes_read,
        })
    }

    /// Only the bytes in `range` of an object that [has ranges](Object::has_ranges).
    pub(super) fn open_range(
        object: &Object,
        range: Range<u64>,
        options: &InputOptions,
    ) -> io::Result<Self> {
        let stream = match object.remote_file() {
            Some(file) => file.into_pieces().into_stream(range),
            None => Box::new(Slice::of_range(object.ranges()?, range)),
        };
        Ok(Self {
            head: Head::Read(Vec::new()),
            rest: Rest::Stream(Box::new(Metered::new(stream, &options.bytes_read))),
            bytes_read: Arc::clone(&options.bytes_read),
        })
    }

    /// Reads on until the head has `length` bytes, the input ends, or a live one has had its time.
    pub(super) fn fill_head(&mut self, length: usize) -> io::Result<()> {
        let Head::Read(head) = &mut self.head else {
            return Ok(());
        };
        let wanted = length.saturating_sub(head.len()) as u64;
        let read = match &mut self.rest {
            Rest::Nothing => 0,
            Rest::Remote(_) => return Ok(()),
            Rest::Live(stream, wait) => {
                if stream.fill_head(head, length, *wait)? {
                    self.rest = Rest::Nothing;
                }
                return Ok(());
            }
            Rest::Stream(stream) => stream.take(wanted).read_to_end(head)?,
            Rest::File { file, .. } => Metered::new(&*file, &self.bytes_read)
                .take(wanted)
                .read_to_end(head)?,
        };
        if (read as u64) < wanted {
            self.rest = Rest::Nothing;
        }
        Ok(())
    }

    /// Starts again from the first byte, behind a decoder, and reads a head of `length` bytes.
    pub(super) fn read_through(
        &mut self,
        decoder: impl FnOnce(Stream) -> io::Result<Stream>,
        length: usize,
    ) -> io::Result<()> {
        let live_wait = self.rest.live_wait();
        self.rest = Rest::of_stream(decoder(self.take_stream())?, live_wait)?;
        self.fill_head(length)
    }

    /// If the bytes are those of a large file, takes it out and leaves both parts empty. None of it
    /// then counts as read.
    pub(super) fn take_ranges(&mut self) -> Option<Ranges> {
        let head = std::mem::replace(&mut self.head, Head::Read(Vec::new()));
        let rest = std::mem::replace(&mut self.rest, Rest::Nothing);
        let bytes_read = Arc::clone(&self.bytes_read);
        match (head, rest) {
            (Head::Mapped(mapping), _) => {
                let length = mapping.bytes().len() as u64;
                Some(Ranges::of_file(mapping.into_file(), length, bytes_read))
            }
            (Head::Read(head), Rest::File { file, length }) => {
                bytes_read.fetch_sub(head.len() as u64, Ordering::Relaxed);
                Some(Ranges::of_file(file, length, bytes_read))
            }
            (_, Rest::Remote(ranges)) => Some(ranges),
            (head, rest) => {
                self.head = head;
                self.rest = rest;
                None
            }
        }
    }

    /// Takes all the bytes out as one stream, and leaves both parts empty.
    pub(super) fn take_stream(&mut self) -> Stream {
        let head = std::mem::replace(&mut self.head, Head::Read(Vec::new()));
        let rest = std::mem::replace(&mut self.rest, Rest::Nothing);
        let metered = |file: File| Metered::new(file, &self.bytes_read);
        let head = match head {
            Head::Mapped(mapping) => {
                return Box::new(Metered::new(mapping.into_reader(), &self.bytes_read));
            }
            Head::Read(bytes) => Cursor::new(bytes),
        };
        match rest {
            Rest::Nothing => Box::new(head),
            Rest::File { file, .. } => Box::new(head.chain(metered(file))),
            Rest::Remote(ranges) => Slice::new(ranges).into_stream(),
            Rest::Stream(stream) => Box::new(head.chain(stream)),
            Rest::Live(stream, _) => Box::new(head.chain(stream)),
        }
    }
}

fn ends_as_parquet(pieces: &Pieces, length: u64) -> io::Result<bool> {
    if length <= TAIL_BYTES {
        return Ok(false);
    }
    pieces.fetch(length - TAIL_BYTES..length);
    let mut ending = [0; 8];
    pieces.read_exact_at(&mut ending, length - 8)?;
    // The length of a footer, which no text would have, comes before the signature.
    Ok(ending[3] <= 8 && ending.ends_with(PARQUET_SIGNATURE))
}
