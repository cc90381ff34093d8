//! Runs a stream on a thread of its own, a few blocks ahead of its reader.
//!
//! A decoder that the workers took turns at would drag its window from one core's cache to the
//! next, and stand still at every handover.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, Sender};

use super::stream::{Stream, fill};

/// How much the thread reads at a time.
const BLOCK_BYTES: usize = 512 << 10;
/// How many buffers go round between the thread and the reader. It bounds the memory used.
const BUFFERS: usize = 6;
/// How much is read at a time without a thread, so that a small file touches little memory.
const DIRECT_BLOCK_BYTES: usize = 32 << 10;
/// A stream that ends within this many of the small blocks, or 1 MiB, is not worth a thread.
const DIRECT_BLOCKS: usize = 32;

/// A buffered reader that moves its stream to a thread once it proves to be long.
pub(super) struct ReadAhead {
    supply: BlockSupply,
    block: Block,
    /// How many bytes of the block have been read.
    consumed: usize,
}

/// Some bytes of the stream.
#[derive(Default)]
struct Block {
    bytes: Vec<u8>,
    /// Set on the last block: whether the stream ended as it should.
    end: Option<io::Result<()>>,
}

/// Where the next block comes from.
enum BlockSupply {
    /// The reader reads it itself.
    Direct { stream: Stream, blocks_read: usize },
    /// Full blocks come in from the thread, and empty buffers go back.
    Thread {
        full: Receiver<Block>,
        empty: Sender<Vec<u8>>,
    },
}

impl ReadAhead {
    pub(super) fn new(stream: Stream) -> Self {
        Self {
            supply: BlockSupply::Direct {
                stream,
                blocks_read: 0,
            },
            block: Block::default(),
            consumed: 0,
        }
    }

    /// Trades the buffer of a used block for the next block.
    fn next_block(&mut self, buffer: Vec<u8>) -> io::Result<Block> {
        match &mut self.supply {
            BlockSupply::Direct {
                stream,
                blocks_read,
            } => {
                if *blocks_read < DIRECT_BLOCKS || rayon::current_num_threads() == 1 {
                    *blocks_read += 1;
                    return Ok(read_block(stream, buffer, DIRECT_BLOCK_BYTES));
                }
                let stream = std::mem::replace(stream, Box::new(io::empty()));
                self.supply = spawn(stream)?;
                self.next_block(buffer)
            }
            BlockSupply::Thread { full, empty } => {
                // The thread may have ended, with its last blocks still in the channel.
                empty.send(buffer).ok();
                full.recv().map_err(io::Error::other)
            }
        }
    }
}

fn read_block(stream: &mut Stream, mut buffer: Vec<u8>, size: usize) -> Block {
    buffer.resize(size, 0);
    let filled = fill(stream, &mut buffer);
    buffer.truncate(filled.length);
    Block {
        bytes: buffer,
        end: filled.end,
    }
}

fn spawn(stream: Stream) -> io::Result<BlockSupply> {
    let (full_sender, full_receiver) = mpsc::channel();
    let (empty_sender, empty_receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || send_blocks(stream, empty_receiver, full_sender))?;
    Ok(BlockSupply::Thread {
        full: full_receiver,
        empty: empty_sender,
    })
}

/// The thread's work. It ends with the stream, or when the reader is dropped.
fn send_blocks(mut stream: Stream, empty: Receiver<Vec<u8>>, full: Sender<Block>) {
    // The reader already has one of the buffers.
    let new_buffers = std::iter::repeat_n(Vec::new(), BUFFERS - 1);
    for buffer in new_buffers.chain(empty) {
        let block = read_block(&mut stream, buffer, BLOCK_BYTES);
        let is_last = block.end.is_some();
        let is_reader_gone = full.send(block).is_err();
        if is_last || is_reader_gone {
            return;
        }
    }
}

impl BufRead for ReadAhead {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.block.bytes.len() {
            if let Some(end) = &mut self.block.end {
                // An error is returned once. After that the stream has simply ended.
                std::mem::replace(end, Ok(()))?;
                return Ok(&[]);
            }
            let buffer = std::mem::take(&mut self.block.bytes);
            self.consumed = 0;
            self.block = self.next_block(buffer)?;
        }
        Ok(&self.block.bytes[self.consumed..])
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
