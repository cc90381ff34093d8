//! Turns another encoding into UTF-8, so that the same text hashes the same in any encoding.

use std::io::{self, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding};

use super::stream::Stream;

/// The most input that is decoded at a time.
const BLOCK_BYTES: usize = 32 << 10;
/// How many bytes of a block are kept for the next. The decoder may report a malformed sequence
/// only a few bytes after it began.
const LOOK_BACK_BYTES: usize = 8;

/// Reads a stream in another encoding as UTF-8.
pub(super) struct Transcoder {
    stream: Stream,
    decoder: Decoder,
    /// The current block, after the last [`LOOK_BACK_BYTES`] of the one before.
    input: Vec<u8>,
    /// The current block as UTF-8, and how much of that has been read.
    output: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl Transcoder {
    pub(super) fn new(stream: Stream, encoding: &'static Encoding) -> Self {
        Self {
            stream,
            decoder: encoding.new_decoder_without_bom_handling(),
            input: vec![0; LOOK_BACK_BYTES],
            output: Cursor::default(),
            has_ended: false,
        }
    }

    fn is_output_used_up(&self) -> bool {
        self.output.position() == self.output.get_ref().len() as u64
    }

    /// Takes what one read gives. Waiting for more would hold back the rows of a live stream.
    fn read_block(&mut self) -> io::Result<()> {
        self.input.drain(..self.input.len() - LOOK_BACK_BYTES);
        self.input.resize(LOOK_BACK_BYTES + BLOCK_BYTES, 0);
        let outcome = self.stream.read(&mut self.input[LOOK_BACK_BYTES..]);
        let length = *outcome.as_ref().unwrap_or(&0);
        self.input.truncate(LOOK_BACK_BYTES + length);
        outcome?;
        self.has_ended = length == 0;
        Ok(())
    }

    fn decode_block(&mut self) {
        self.output.set_position(0);
        let output = self.output.get_mut();
        // No byte of input gives more than three of output, malformed or not.
        output.resize(3 * self.input.len() + 16, 0);
        let mut read = LOOK_BACK_BYTES;
        let mut written = 0;
        loop {
            let (result, consumed, produced) = self.decoder.decode_to_utf8_without_replacement(
                &self.input[read..],
                &mut output[written..],
                self.has_ended,
            );
            read += consumed;
            written += produced;
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => output.resize(2 * output.len(), 0),
                DecoderResult::Malformed(length, read_past) => {
                    let end = read - usize::from(read_past);
                    let start = end - usize::from(length);
                    for &byte in &self.input[start..end] {
                        let encoded = encode_malformed(byte);
                        output[written..written + encoded.len()].copy_from_slice(&encoded);
                        written += encoded.len();
                    }
                }
            }
        }
        output.truncate(written);
    }
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.is_output_used_up() && !self.has_ended {
            self.read_block()?;
            self.decode_block();
        }
        self.output.read(buffer)
    }
}

/// A malformed byte becomes `0xff` and its two halves as continuation bytes. No text contains that,
/// so unlike U+FFFD it never makes two different values equal.
fn encode_malformed(byte: u8) -> [u8; 3] {
    [0xff, 0x80 | (byte >> 4), 0x80 | (byte & 0x0f)]
}
