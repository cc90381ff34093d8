//! Runs a stream on a thread of its own, a few blocks ahead of its reader.
//!
//! A decoder that the workers took turns at would drag its window from one core's cache to the next, and stand
//! still at every handover.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, Sender};

use super::Stream;
use super::chunks::fill;

const BLOCK_BYTES: usize = 512 << 10;
const BLOCKS: usize = 6;
/// A stream that ends within this many blocks is not worth a thread.
const BLOCKS_BEFORE_THREAD: usize = 2;

/// Its bytes, and if it is the last, how the stream ended.
type Block = (Vec<u8>, Option<io::Result<()>>);

pub(super) struct ReadAhead {
    supply: Supply,
    block: Block,
    consumed: usize,
}

enum Supply {
    /// With the number of blocks read so far.
    Direct(Stream, usize),
    /// Full blocks come in, and empty buffers go back.
    Thread(Receiver<Block>, Sender<Vec<u8>>),
}

fn read_block(stream: &mut Stream, mut buffer: Vec<u8>, size: usize) -> Block {
    buffer.resize(size, 0);
    let (filled, end) = fill(stream, &mut buffer);
    buffer.truncate(filled);
    (buffer, end)
}

impl ReadAhead {
    pub(super) fn new(stream: Stream) -> Self {
        Self { supply: Supply::Direct(stream, 0), block: (Vec::new(), None), consumed: 0 }
    }

    fn next_block(&mut self, buffer: Vec<u8>) -> io::Result<Block> {
        // The first blocks are small, so that a small file touches little memory.
        const SMALL_BLOCKS: usize = 16;
        match &mut self.supply {
            Supply::Direct(stream, blocks)
                if *blocks < BLOCKS_BEFORE_THREAD * SMALL_BLOCKS || rayon::current_num_threads() == 1 =>
            {
                *blocks += 1;
                Ok(read_block(stream, buffer, BLOCK_BYTES / SMALL_BLOCKS))
            }
            Supply::Direct(stream, _) => {
                self.supply = spawn(std::mem::replace(stream, Box::new(io::empty())))?;
                self.next_block(buffer)
            }
            Supply::Thread(full, empty) => {
                empty.send(buffer).ok();
                full.recv().map_err(io::Error::other)
            }
        }
    }
}

/// The thread ends with the stream, or when the reader is dropped.
fn spawn(mut stream: Stream) -> io::Result<Supply> {
    let ((fills, full), (empty, empties)) = (mpsc::channel(), mpsc::channel());
    std::thread::Builder::new().spawn(move || {
        for buffer in std::iter::repeat_n(Vec::new(), BLOCKS - 1).chain(empties) {
            let block = read_block(&mut stream, buffer, BLOCK_BYTES);
            let is_last = block.1.is_some();
            if fills.send(block).is_err() || is_last {
                return;
            }
        }
    })?;
    Ok(Supply::Thread(full, empty))
}

impl BufRead for ReadAhead {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.block.0.len() {
            if let Some(end) = &mut self.block.1 {
                return std::mem::replace(end, Ok(())).map(|()| &[][..]);
            }
            let buffer = std::mem::take(&mut self.block.0);
            self.consumed = 0;
            self.block = self.next_block(buffer)?;
        }
        Ok(&self.block.0[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}
