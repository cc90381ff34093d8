//! A stream that may fall silent, under `--every`. A thread reads it, so that no worker has to wait
//! for longer than it wants to.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};

use super::UTF8_BOM;
use super::stream::{Filled, Stream};
use crate::base::sys::signals;

/// The longest that anyone waits for bytes before looking at the clock and the signals again.
pub(super) const PATIENCE: Duration = Duration::from_millis(25);
/// The most that the thread reads at a time.
const BLOCK_BYTES: usize = 256 << 10;
/// So many blocks may wait to be taken.
const WAITING_BLOCKS: usize = 8;

/// The bytes of a stream as they arrive.
pub(super) struct LiveStream {
    /// It closes at the end of the stream.
    blocks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
}

impl LiveStream {
    pub(super) fn new(stream: Stream) -> io::Result<Self> {
        let (sender, blocks) = mpsc::sync_channel(WAITING_BLOCKS);
        std::thread::Builder::new().spawn(move || send_blocks(stream, &sender))?;
        Ok(Self {
            blocks,
            current: Cursor::default(),
        })
    }

    /// Reads until `buffer` is full, the stream ends, or nothing more has come by `deadline`.
    pub(super) fn fill(&mut self, buffer: &mut [u8], deadline: Instant) -> Filled {
        let mut length = 0;
        let end = loop {
            length += self.current.read(&mut buffer[length..]).unwrap_or(0);
            if length == buffer.len() {
                break None;
            }
            let wait = deadline.saturating_duration_since(Instant::now());
            match self.blocks.recv_timeout(wait) {
                Ok(Ok(block)) => self.current = Cursor::new(block),
                Ok(Err(cause)) => break Some(Err(cause)),
                Err(RecvTimeoutError::Disconnected) => break Some(Ok(())),
                Err(RecvTimeoutError::Timeout) => break None,
            }
        };
        Filled { length, end }
    }

    /// Adds to `head` until it has `length` bytes, or for `wait` after something worth a look has
    /// come. Returns whether the stream has ended, as it is taken to have after an interrupt.
    pub(super) fn fill_head(
        &mut self,
        head: &mut Vec<u8>,
        length: usize,
        wait: Duration,
    ) -> io::Result<bool> {
        let mut buffer = vec![0; BLOCK_BYTES];
        let mut deadline = None;
        while head.len() < length && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            let room = buffer.len().min(length - head.len());
            let filled = self.fill(&mut buffer[..room], Instant::now() + PATIENCE);
            let new_bytes = &buffer[..filled.length];
            head.extend_from_slice(new_bytes);
            if let Some(end) = filled.end {
                return end.map(|()| true);
            }
            // A whole line or JSON object, or bytes that no text has, as those of gzip.
            let is_telling = |byte: &u8| matches!(byte, 0..=0x08 | b'\n' | b'\r' | b'}');
            if new_bytes.iter().any(is_telling) {
                deadline.get_or_insert_with(|| Instant::now() + wait);
            }
            if signals::is_interrupted() && deadline.is_none() {
                drop_unfinished_line(head);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Keeps the whole lines, and any byte-order marks before them.
fn drop_unfinished_line(text: &mut Vec<u8>) {
    let marks = text
        .chunks(UTF8_BOM.len())
        .take_while(|&mark| mark == UTF8_BOM);
    let start = marks.count() * UTF8_BOM.len();
    let end = memchr::memrchr2(b'\n', b'\r', text).map_or(start, |line_end| line_end + 1);
    text.truncate(end);
}

/// The thread's work. It ends with the stream, or when the reader is dropped.
fn send_blocks(mut stream: Stream, sender: &SyncSender<io::Result<Vec<u8>>>) {
    let mut buffer = vec![0; BLOCK_BYTES];
    loop {
        let block = match stream.read(&mut buffer) {
            Ok(0) => return,
            Ok(length) => Ok(buffer[..length].to_vec()),
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
            Err(cause) => Err(cause),
        };
        let is_last = block.is_err();
        if sender.send(block).is_err() || is_last {
            return;
        }
    }
}

/// For a decoder, which has a thread of its own and so can wait.
impl Read for LiveStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.current.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let Ok(block) = self.blocks.recv() else {
                return Ok(0);
            };
            self.current = Cursor::new(block?);
        }
    }
}
