//! Decompresses a stream on several threads, where it is a series of parts that each stand alone:
//! the blocks of BGZF, or the frames of zstd.
//!
//! The stream is cut into *pieces* of whole parts. The last piece is all that is left once no
//! further cut is found. It goes through the same decoder as an uncut stream does, which so judges
//! how the stream ends.

use std::io::{self, BufRead, Cursor, Read};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex};

use super::stream::{Buffered, Stream};
use crate::base::sys::lock;

/// A piece has at least so many compressed bytes, which pays for handing it over.
const MIN_PIECE_BYTES: usize = 256 << 10;
/// A part that does not end within so many bytes ends the cutting.
const MAX_PART_BYTES: usize = 8 << 20;
/// A thread decodes this much of a piece at most, and leaves the rest to the reader.
const MAX_DECODED_BYTES: u64 = 32 << 20;

/// What a format says of the bytes at the start of a part.
pub(super) enum Part {
    /// It has so many bytes, and the stream can be cut before it.
    Whole(usize),
    /// More bytes are needed to tell.
    Unfinished,
    /// The stream cannot be cut from here on.
    Other,
}

/// How one format is cut and decoded.
#[derive(Clone, Copy)]
pub(super) struct PartFormat {
    pub(super) part_at: fn(&[u8]) -> Part,
    /// Decodes whole parts that more will follow.
    pub(super) decode_piece: fn(Buffered) -> io::Result<Stream>,
    pub(super) decode_rest: fn(Buffered) -> io::Result<Stream>,
}

/// A piece as far as a thread has decoded it.
struct Decoded {
    bytes: Cursor<Vec<u8>>,
    /// What follows those bytes, or the error that does.
    rest: io::Result<Stream>,
}

/// The compressed stream, which one thread at a time cuts a piece off.
struct PieceCutter {
    format: PartFormat,
    /// `None` once the last piece is taken.
    input: Option<Buffered>,
    /// What has been read of the input, and is in no piece yet.
    ahead: Vec<u8>,
}

/// Compressed bytes that can be decoded by themselves.
enum CompressedPiece {
    Inner(Vec<u8>),
    Last(Buffered),
    Unreadable(io::Error),
}

/// The threads' common part: the cutter, and the line in which their results wait for the reader.
struct Work {
    cutter: PieceCutter,
    results: SyncSender<Receiver<Decoded>>,
    /// Buffers that the reader is done with. A new one costs a fault for each of its pages.
    used_buffers: Receiver<Vec<u8>>,
}

/// The decoded pieces, in order.
struct Pieces {
    current: Decoded,
    results: Receiver<Receiver<Decoded>>,
    used_buffers: Sender<Vec<u8>>,
}

/// Decodes `input`, on so many threads if it can be cut.
pub(super) fn decode(input: Buffered, format: PartFormat, threads: usize) -> io::Result<Stream> {
    let mut cutter = PieceCutter {
        format,
        input: Some(input),
        ahead: Vec::new(),
    };
    let current = match cutter.cut() {
        Some(CompressedPiece::Last(whole)) => return (format.decode_rest)(whole),
        Some(piece) => Decoded::lazy(piece, format),
        None => return Ok(Box::new(io::empty())),
    };
    let (result_sender, result_receiver) = mpsc::sync_channel(threads);
    let (buffer_sender, buffer_receiver) = mpsc::channel();
    let work = Arc::new(Mutex::new(Work {
        cutter,
        results: result_sender,
        used_buffers: buffer_receiver,
    }));
    for _ in 0..threads {
        let work = Arc::clone(&work);
        std::thread::Builder::new().spawn(move || decode_pieces(&work, format))?;
    }
    Ok(Box::new(Pieces {
        current,
        results: result_receiver,
        used_buffers: buffer_sender,
    }))
}

/// One thread's work. It ends with the stream, or when the reader is dropped.
fn decode_pieces(work: &Mutex<Work>, format: PartFormat) {
    loop {
        let (result, receiver) = mpsc::channel();
        let mut work = lock(work);
        if work.cutter.input.is_none() || work.results.send(receiver).is_err() {
            return;
        }
        let Some(piece) = work.cutter.cut() else {
            return;
        };
        let buffer = work.used_buffers.try_recv().unwrap_or_default();
        drop(work);
        result.send(Decoded::eager(piece, format, buffer)).ok();
    }
}

impl PieceCutter {
    fn cut(&mut self) -> Option<CompressedPiece> {
        let mut input = self.input.take()?;
        let mut length = 0;
        loop {
            match (self.format.part_at)(&self.ahead[length..]) {
                // Only a cut that a whole part follows leaves the stream's end to the last piece.
                Part::Whole(_) if length >= MIN_PIECE_BYTES => {
                    self.input = Some(input);
                    let rest = self.ahead.split_off(length);
                    return Some(CompressedPiece::Inner(std::mem::replace(
                        &mut self.ahead,
                        rest,
                    )));
                }
                Part::Whole(part_length) => length += part_length,
                Part::Unfinished if self.ahead.len() - length < MAX_PART_BYTES => {
                    match read_more(&mut input, &mut self.ahead) {
                        Ok(0) => break,
                        Ok(_) => {}
                        Err(cause) => return Some(CompressedPiece::Unreadable(cause)),
                    }
                }
                Part::Unfinished | Part::Other => break,
            }
        }
        let ahead = Cursor::new(std::mem::take(&mut self.ahead));
        Some(CompressedPiece::Last(Box::new(ahead.chain(input))))
    }
}

fn read_more(input: &mut Buffered, ahead: &mut Vec<u8>) -> io::Result<usize> {
    let bytes = input.fill_buf()?;
    let length = bytes.len();
    ahead.extend_from_slice(bytes);
    input.consume(length);
    Ok(length)
}

impl Decoded {
    /// Leaves all decoding to the reader.
    fn lazy(piece: CompressedPiece, format: PartFormat) -> Self {
        let rest = match piece {
            CompressedPiece::Inner(bytes) => (format.decode_piece)(Box::new(Cursor::new(bytes))),
            CompressedPiece::Last(input) => (format.decode_rest)(input),
            CompressedPiece::Unreadable(cause) => Err(cause),
        };
        Self {
            bytes: Cursor::default(),
            rest,
        }
    }

    /// Decodes into `buffer`, in place of what that holds.
    fn eager(piece: CompressedPiece, format: PartFormat, mut buffer: Vec<u8>) -> Self {
        let mut decoded = Self::lazy(piece, format);
        buffer.clear();
        decoded.bytes = Cursor::new(buffer);
        if let Ok(rest) = &mut decoded.rest {
            match rest
                .take(MAX_DECODED_BYTES)
                .read_to_end(decoded.bytes.get_mut())
            {
                Ok(length) if length as u64 == MAX_DECODED_BYTES => {}
                Ok(_) => *rest = Box::new(io::empty()),
                Err(cause) => decoded.rest = Err(cause),
            }
        }
        decoded
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.bytes.read(buffer)?;
        if read > 0 {
            return Ok(read);
        }
        let mut rest = std::mem::replace(&mut self.rest, Ok(Box::new(io::empty())))?;
        let outcome = rest.read(buffer);
        self.rest = Ok(rest);
        outcome
    }
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.current.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let used = std::mem::take(&mut self.current.bytes);
            // The threads may have ended, with their last results still in the line.
            self.used_buffers.send(used.into_inner()).ok();
            let Ok(result) = self.results.recv() else {
                return Ok(0);
            };
            self.current = result.recv().map_err(io::Error::other)?;
        }
    }
}
