//! Fetches the ranges of an object side by side, ahead of its readers.
//!
//! A reader says which ranges it expects to read. They are cut into *pieces*, one request each, which
//! are started in that order while the [`ReadAheadRoom`] lasts. A piece stays until it is released.

use std::collections::{BTreeMap, VecDeque};
use std::io::{self, Read};
use std::mem::take;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::client::Download;
use super::file::RemoteFile;
use super::listing::known_tail;
use super::settings::{OPENING_BYTES, ReadAheadRoom};
use super::side_by_side::MAX_REQUESTS;
use crate::base::sys::lock;
use crate::storage::stream::Stream;

/// How many objects have a share of the room.
static SHARERS: AtomicU64 = AtomicU64::new(0);

/// The bytes of one object, which several threads can read.
pub(crate) struct Pieces(Mutex<State>);

struct State {
    file: Arc<RemoteFile>,
    piece_bytes: u64,
    /// By their starts. They do not overlap.
    pieces: BTreeMap<u64, Piece>,
    /// The starts of those that were expected, and have not had their turn.
    queue: VecDeque<u64>,
    /// The bytes of the pieces that are started and not yet needed, and their number.
    ahead_bytes: u64,
    ahead_count: usize,
    needed_bytes: u64,
    /// Otherwise it may be waiting for its turn, and fetches only a piece's worth ahead.
    has_share: bool,
    /// That of the last piece that was released. Fresh memory costs as much as filling it.
    spare_buffer: Vec<u8>,
}

struct Piece {
    end: u64,
    download: Option<Arc<Download>>,
    is_needed: bool,
}

impl Pieces {
    pub(super) fn new(file: RemoteFile) -> Self {
        let size = file.size.unwrap_or(0);
        let mut pieces = BTreeMap::new();
        if let Some(tail) = known_tail(&file.url).filter(|tail| tail.len() as u64 <= size) {
            let start = size - tail.len() as u64;
            let piece = Piece {
                end: size,
                download: Some(Arc::new(Download::of_bytes(tail))),
                is_needed: true,
            };
            pieces.insert(start, piece);
        }
        Self(Mutex::new(State {
            file: Arc::new(file),
            piece_bytes: ReadAheadRoom::get().piece_bytes(size),
            pieces,
            queue: VecDeque::new(),
            ahead_bytes: 0,
            ahead_count: 0,
            needed_bytes: 0,
            has_share: false,
            spare_buffer: Vec::new(),
        }))
    }

    /// Says that `range` will be read after those that were expected before.
    pub(crate) fn expect(&self, range: Range<u64>) {
        let mut state = lock(&self.0);
        state.add(range);
        state.start_ahead();
    }

    /// Starts on all of `range`, whatever room is left.
    pub(crate) fn fetch(&self, range: Range<u64>) {
        lock(&self.0).need(range);
    }

    /// Frees the pieces that lie within `range`.
    pub(crate) fn release(&self, range: Range<u64>) {
        let mut state = lock(&self.0);
        let end = range.end;
        let is_done = |_: &u64, piece: &mut Piece| piece.is_needed && piece.end <= end;
        let last = state.pieces.extract_if(range, is_done).last();
        if let Some(download) = last.and_then(|(_, piece)| Arc::into_inner(piece.download?)) {
            state.spare_buffer = download.into_buffer();
        }
    }

    pub(in crate::storage) fn read_exact_at(
        &self,
        buffer: &mut [u8],
        offset: u64,
    ) -> io::Result<()> {
        let end = offset + buffer.len() as u64;
        let downloads = lock(&self.0).need(offset..end);
        for (piece, download) in downloads {
            let from = piece.start.max(offset);
            let length = (piece.end.min(end) - from) as usize;
            let bytes = &download.wait()?[(from - piece.start) as usize..];
            buffer[(from - offset) as usize..][..length].copy_from_slice(&bytes[..length]);
        }
        Ok(())
    }

    /// The bytes of `range` in order.
    pub(in crate::storage) fn into_stream(self, range: Range<u64>) -> Stream {
        self.expect_opening(&range);
        self.expect(range.clone());
        self.in_order(range)
    }

    /// Like [`Self::into_stream`], but only the opening is fetched before it is read.
    pub(in crate::storage) fn into_sample_stream(self, range: Range<u64>) -> Stream {
        self.expect_opening(&range);
        self.in_order(range)
    }

    /// A short first piece lets the file be opened sooner.
    fn expect_opening(&self, range: &Range<u64>) {
        self.expect(range.start..range.end.min(range.start + OPENING_BYTES));
    }

    fn in_order(self, range: Range<u64>) -> Stream {
        Box::new(InOrder {
            pieces: self,
            unread: range,
        })
    }
}

impl State {
    /// The pieces that overlap `range`.
    fn overlapping(&self, range: &Range<u64>) -> Vec<Range<u64>> {
        let backwards = self.pieces.range(..range.end).rev();
        let spans = backwards.map(|(&start, piece)| start..piece.end);
        let mut spans: Vec<_> = spans.take_while(|span| span.end > range.start).collect();
        spans.reverse();
        spans
    }

    /// Makes pieces of the parts of `range` that have none.
    fn add(&mut self, range: Range<u64>) {
        let mut gap_start = range.start;
        let mut taken = self.overlapping(&range);
        taken.push(range.end..range.end);
        for next in taken {
            for start in (gap_start..next.start).step_by(self.piece_bytes as usize) {
                let piece = Piece {
                    end: next.start.min(start + self.piece_bytes),
                    download: None,
                    is_needed: false,
                };
                self.pieces.insert(start, piece);
                self.queue.push_back(start);
            }
            gap_start = next.end;
        }
    }

    /// Starts what covers `range`, and returns it.
    fn need(&mut self, range: Range<u64>) -> Vec<(Range<u64>, Arc<Download>)> {
        self.add(range.clone());
        let mut downloads = Vec::new();
        for span in self.overlapping(&range) {
            let Some(piece) = self.pieces.get_mut(&span.start) else {
                continue;
            };
            if !piece.is_needed {
                let length = span.end - span.start;
                piece.is_needed = true;
                self.needed_bytes += length;
                if piece.download.is_some() {
                    self.ahead_bytes -= length;
                    self.ahead_count -= 1;
                }
            }
            let start = || {
                Arc::new(Download::start(
                    &self.file,
                    span.clone(),
                    take(&mut self.spare_buffer),
                ))
            };
            let download = Arc::clone(piece.download.get_or_insert_with(start));
            downloads.push((span, download));
        }
        self.start_ahead();
        downloads
    }

    fn start_ahead(&mut self) {
        let allowance = self.allowance();
        while let Some(&start) = self.queue.front() {
            if let Some(piece) = self.pieces.get_mut(&start)
                && piece.download.is_none()
            {
                let length = piece.end - start;
                if self.ahead_bytes + length > allowance || self.ahead_count == MAX_REQUESTS {
                    return;
                }
                let buffer = take(&mut self.spare_buffer);
                piece.download = Some(Arc::new(Download::start(
                    &self.file,
                    start..piece.end,
                    buffer,
                )));
                self.ahead_bytes += length;
                self.ahead_count += 1;
            }
            self.queue.pop_front();
        }
    }

    /// How many bytes may be ahead. An object gets a share once it is read past its opening, or if no
    /// other has one.
    fn allowance(&mut self) -> u64 {
        if !self.has_share && (self.needed_bytes > OPENING_BYTES || SHARERS.load(Relaxed) == 0) {
            self.has_share = true;
            SHARERS.fetch_add(1, Relaxed);
        }
        if !self.has_share {
            return self.piece_bytes;
        }
        (ReadAheadRoom::get().half() / SHARERS.load(Relaxed)).max(self.piece_bytes)
    }
}

impl Drop for State {
    fn drop(&mut self) {
        SHARERS.fetch_sub(self.has_share.into(), Relaxed);
    }
}

/// Reads through the pieces, and frees each behind it.
struct InOrder {
    pieces: Pieces,
    unread: Range<u64>,
}

impl Read for InOrder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = (self.unread.end - self.unread.start).min(buffer.len() as u64) as usize;
        if length == 0 {
            return Ok(0);
        }
        self.pieces
            .read_exact_at(&mut buffer[..length], self.unread.start)?;
        self.unread.start += length as u64;
        self.pieces.release(0..self.unread.start);
        Ok(length)
    }
}
