//! Bytes that can be read only in order, as those of a pipe or a decoder.

use std::io::{self, BufRead, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A reader that any worker may take over.
pub(crate) type Stream = Box<dyn Read + Send>;

/// A stream with a buffer, as the decoders want their input.
pub(super) type Buffered = Box<dyn BufRead + Send>;

/// The kind of error of a stream whose bytes did not arrive. A decoder must not blame it on the data.
pub(super) const TRANSFER_FAILED: io::ErrorKind = io::ErrorKind::ConnectionAborted;

/// The outcome of [`fill`].
pub(super) struct Filled {
    /// How many bytes were read. They are good even if an error came after them.
    pub(super) length: usize,
    /// Set if the stream ended before the buffer was full: whether it ended as it should.
    pub(super) end: Option<io::Result<()>>,
}

/// Reads until `buffer` is full or the stream ends.
pub(super) fn fill(stream: &mut Stream, buffer: &mut [u8]) -> Filled {
    let mut length = 0;
    let mut end = None;
    while length < buffer.len() && end.is_none() {
        match stream.read(&mut buffer[length..]) {
            Ok(0) => end = Some(Ok(())),
            Ok(read) => length += read,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => end = Some(Err(cause)),
        }
    }
    Filled { length, end }
}

/// A reader that adds what it reads to a counter.
pub(super) struct Metered<R> {
    reader: R,
    bytes_read: Arc<AtomicU64>,
}

impl<R> Metered<R> {
    pub(super) fn new(reader: R, bytes_read: &Arc<AtomicU64>) -> Self {
        Self {
            reader,
            bytes_read: Arc::clone(bytes_read),
        }
    }
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.reader.read(buffer)?;
        self.bytes_read.fetch_add(read as u64, Ordering::Relaxed);
        Ok(read)
    }
}
