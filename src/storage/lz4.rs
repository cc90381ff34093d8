//! Every frame of an LZ4 stream.
//!
//! `lz4_flex` stops after each frame, fails on a skippable one, and takes a stream that is cut
//! between two blocks for whole. So it is given one frame at a time, from an input whose end is an
//! error. Legacy frames (`lz4 -l`) have no end mark, and are cut into their blocks here.

use std::io::{self, Cursor, Read};
use std::ops::RangeInclusive;

use lz4_flex::frame::FrameDecoder;

use super::stream::Buffered;

const FRAME_MAGIC: u32 = 0x184d_2204;
const LEGACY_MAGIC: u32 = 0x184c_2102;
/// zstd has the same skippable frames.
const SKIPPABLE_MAGIC: RangeInclusive<u32> = 0x184d_2a50..=0x184d_2a5f;

/// What a block of a legacy frame holds at most.
const LEGACY_BLOCK_BYTES: usize = 8 << 20;
/// What LZ4 makes of such a block at worst.
const LEGACY_COMPRESSED_BYTES: usize = LEGACY_BLOCK_BYTES + LEGACY_BLOCK_BYTES / 255 + 16;

/// Whether the first frame that is not skippable is one of LZ4.
pub(super) fn is_lz4(start: &[u8]) -> bool {
    first_magic(start).is_some_and(|magic| matches!(magic, FRAME_MAGIC | LEGACY_MAGIC))
}

fn first_magic(mut start: &[u8]) -> Option<u32> {
    loop {
        let magic = u32::from_le_bytes(*start.first_chunk()?);
        if !SKIPPABLE_MAGIC.contains(&magic) {
            return Some(magic);
        }
        let (length, rest) = start[4..].split_first_chunk()?;
        start = rest.get(u32::from_le_bytes(*length) as usize..)?;
    }
}

/// The compressed bytes. To read past their end is an error.
struct Compressed {
    /// Bytes that were looked at, and are to be read again.
    put_back: Cursor<Vec<u8>>,
    rest: Buffered,
}

impl Compressed {
    fn new(rest: Buffered) -> Self {
        Self {
            put_back: Cursor::default(),
            rest,
        }
    }

    fn read_word(&mut self) -> io::Result<u32> {
        let mut bytes = [0; 4];
        self.read_exact(&mut bytes)?;
        Ok(u32::from_le_bytes(bytes))
    }

    fn put_back(&mut self, word: u32) {
        self.put_back = Cursor::new(word.to_le_bytes().to_vec());
    }
}

impl Read for Compressed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match (&mut self.put_back).chain(&mut self.rest).read(buffer)? {
            // The decoder would take the kind `UnexpectedEof` for the end of the frame.
            0 if !buffer.is_empty() => Err(io::Error::other("it ends within a frame")),
            read => Ok(read),
        }
    }
}

/// Where the next decoded bytes come from.
enum FrameState {
    /// No frame has begun.
    Between,
    Frame,
    LegacyBlock(Cursor<Vec<u8>>),
}

/// Decodes one frame after another.
pub(super) struct Frames {
    /// It holds the input, also while it has no frame to decode.
    decoder: FrameDecoder<Compressed>,
    part: FrameState,
}

impl Frames {
    pub(super) fn new(input: Buffered) -> Self {
        Self {
            decoder: FrameDecoder::new(Compressed::new(input)),
            part: FrameState::Between,
        }
    }

    /// Moves on from a part that has given all its bytes. Returns false at the end of the input.
    fn start_next(&mut self) -> io::Result<bool> {
        let input = self.decoder.get_mut();
        if input.rest.fill_buf()?.is_empty() {
            self.part = FrameState::Between;
            return Ok(false);
        }
        // No block is so long that its length could be taken for a magic number.
        let word = input.read_word()?;
        match (word, &mut self.part) {
            (FRAME_MAGIC, _) => {
                let rest = std::mem::replace(&mut input.rest, Box::new(io::empty()));
                self.decoder = FrameDecoder::new(Compressed::new(rest));
                self.decoder.get_mut().put_back(word);
                self.part = FrameState::Frame;
            }
            (LEGACY_MAGIC, _) => self.part = FrameState::LegacyBlock(Cursor::default()),
            _ if SKIPPABLE_MAGIC.contains(&word) => {
                let length = input.read_word()?;
                io::copy(&mut input.take(length.into()), &mut io::sink())?;
                self.part = FrameState::Between;
            }
            (length, FrameState::LegacyBlock(block)) => {
                read_legacy_block(input, length as usize, block.get_mut())?;
                block.set_position(0);
            }
            // The decoder also stops at an empty block. It knows whether its frame goes on.
            (_, FrameState::Frame) => input.put_back(word),
            (_, FrameState::Between) => return Err(io::Error::other("what follows is no frame")),
        }
        Ok(true)
    }
}

/// Decodes the next `length` bytes of `input` into `block`.
fn read_legacy_block(input: &mut Compressed, length: usize, block: &mut Vec<u8>) -> io::Result<()> {
    if length > LEGACY_COMPRESSED_BYTES {
        return Err(io::Error::other("a block is too long"));
    }
    let mut compressed = vec![0; length];
    input.read_exact(&mut compressed)?;
    block.resize(LEGACY_BLOCK_BYTES, 0);
    let decoded = lz4_flex::block::decompress_into(&compressed, block).map_err(io::Error::other)?;
    block.truncate(decoded);
    Ok(())
}

impl Read for Frames {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = match &mut self.part {
                FrameState::Between => 0,
                FrameState::Frame => self.decoder.read(buffer)?,
                FrameState::LegacyBlock(block) => block.read(buffer)?,
            };
            if read > 0 || buffer.is_empty() || !self.start_next()? {
                return Ok(read);
            }
        }
    }
}
