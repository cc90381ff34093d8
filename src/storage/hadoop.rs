//! Snappy and LZ4 in Hadoop's framing, as Hive and Spark compress text.
//!
//! A *block* is its decoded length and then *chunks*, each after its own length. All lengths are four
//! big-endian bytes. There is no signature, so a stream is known by decoding its first chunk.

use std::io::{self, BufRead, Cursor, Read};

use super::stream::Buffered;

/// Hadoop's buffer has 256 KiB unless it is told otherwise. A corrupt length must not take all memory.
const MAX_CHUNK_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug)]
pub(super) enum Codec {
    Snappy,
    Lz4,
}

impl Codec {
    /// The codec of an input that begins with `start`.
    pub(super) fn of(mut start: &[u8]) -> Option<Self> {
        let block_bytes = read_length(&mut start).ok()?;
        let chunk_bytes = read_length(&mut start).ok()?;
        let chunk = start.get(..chunk_bytes)?;
        let decodes = |codec: &Self| {
            codec
                .decode(chunk, block_bytes)
                .is_ok_and(|text| !text.is_empty())
        };
        [Self::Snappy, Self::Lz4].into_iter().find(decodes)
    }

    /// Fails if the chunk would decode to more than `most_bytes`.
    fn decode(self, chunk: &[u8], most_bytes: usize) -> io::Result<Vec<u8>> {
        let mut text = vec![0; most_bytes.min(MAX_CHUNK_BYTES)];
        let length = match self {
            Self::Snappy => snap::raw::Decoder::new().decompress(chunk, &mut text)?,
            Self::Lz4 => {
                lz4_flex::block::decompress_into(chunk, &mut text).map_err(io::Error::other)?
            }
        };
        text.truncate(length);
        Ok(text)
    }
}

fn read_length(compressed: &mut impl Read) -> io::Result<usize> {
    let mut length = [0; 4];
    compressed.read_exact(&mut length)?;
    Ok(u32::from_be_bytes(length) as usize)
}

/// Decodes one block after another.
pub(super) struct Blocks {
    compressed: Buffered,
    codec: Codec,
    /// How many bytes the block's further chunks must decode to.
    block_bytes_left: usize,
    decoded: Cursor<Vec<u8>>,
}

impl Blocks {
    pub(super) fn new(compressed: Buffered, codec: Codec) -> Self {
        Self {
            compressed,
            codec,
            block_bytes_left: 0,
            decoded: Cursor::default(),
        }
    }

    fn decode_chunk(&mut self) -> io::Result<()> {
        let length = read_length(&mut self.compressed)?;
        if length > MAX_CHUNK_BYTES {
            return Err(io::Error::other("a chunk is too long"));
        }
        let mut chunk = vec![0; length];
        self.compressed.read_exact(&mut chunk)?;
        let text = self.codec.decode(&chunk, self.block_bytes_left)?;
        self.block_bytes_left -= text.len();
        self.decoded = Cursor::new(text);
        Ok(())
    }
}

impl Read for Blocks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() {
            if self.block_bytes_left > 0 {
                self.decode_chunk()?;
            } else if self.compressed.fill_buf()?.is_empty() {
                break;
            } else {
                self.block_bytes_left = read_length(&mut self.compressed)?;
            }
        }
        self.decoded.read(buffer)
    }
}
