//! Finds an input's encoding and turns it into UTF-8, so that the same text hashes the same in any encoding.

use std::io::{self, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Stream;

pub(crate) const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";

/// How much is searched for the zero bytes of UTF-16 and of binary files.
const PROBE_BYTES: usize = 4096;
/// How much non-ASCII text the detector gets. It is slow, and sure of itself well before this.
const EVIDENCE_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Charset {
    pub(crate) encoding: &'static Encoding,
    /// Neither a byte-order mark nor `--encoding` said so, and it is not UTF-8.
    pub(crate) is_guess: bool,
    /// `--encoding` said so, and bytes that do not fit are no surprise.
    pub(crate) is_chosen: bool,
}

impl Default for Charset {
    fn default() -> Self {
        Self { encoding: UTF_8, is_guess: false, is_chosen: false }
    }
}

impl Charset {
    pub(super) fn detect((sample, is_complete): (&[u8], bool), chosen: Option<&'static Encoding>) -> io::Result<Self> {
        if sample.starts_with(b"\xff\xfe\0\0") || sample.starts_with(b"\0\0\xfe\xff") {
            return Err(io::Error::other("UTF-32 is not supported; pipe it in with `iconv -f utf-32 -t utf-8`"));
        }
        if let Some(encoding) = Encoding::for_bom(sample).map(|(marked, _)| marked).or(chosen) {
            return Ok(Self { encoding, is_guess: false, is_chosen: chosen == Some(encoding) });
        }
        let guess = |encoding| Ok(Self { encoding, is_guess: encoding != UTF_8, is_chosen: false });
        let probe = &sample[..sample.len().min(PROBE_BYTES)];
        let zeros = memchr::memchr_iter(0, probe).count();
        if zeros > 1
            && let Some(encoding) = unmarked_utf16(probe)
        {
            return guess(encoding);
        }
        let is_utf8 = is_mostly_utf8(sample, is_complete);
        if zeros > 1 && (!is_utf8 || zeros > probe.len() / 2 || !probe.contains(&b'\n')) {
            return Err(io::Error::other(
                "this is binary data or has NUL separators, not lines of text; --encoding utf-8 reads it all the same",
            ));
        }
        guess(if is_utf8 { UTF_8 } else { legacy_encoding(sample) })
    }
}

/// In UTF-16 every ASCII character has a zero byte, always on the same side.
fn unmarked_utf16(probe: &[u8]) -> Option<&'static Encoding> {
    let units = probe.as_chunks::<2>().0;
    [(UTF_16LE, 1), (UTF_16BE, 0)].into_iter().find_map(|(encoding, high)| {
        let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
        let has_line_end = units.iter().any(|unit| unit[high] == 0 && matches!(unit[1 - high], b'\n' | b'\r'));
        let share = if has_line_end { 20 } else { 2 };
        (zeros(high) * share > units.len() && zeros(high) > 4 * zeros(1 - high)).then_some(encoding)
    })
}

/// A few damaged bytes do not turn a UTF-8 file into a legacy one.
fn is_mostly_utf8(sample: &[u8], is_complete: bool) -> bool {
    match simdutf8::compat::from_utf8(sample) {
        Ok(_) => true,
        // The sample may end inside a character.
        Err(fault) if fault.error_len().is_none() && !is_complete => true,
        Err(_) => {
            let (valid, invalid) = sample.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
                let multi_byte = chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
                (valid + multi_byte, invalid + chunk.invalid().len())
            });
            valid >= 2 * invalid
        }
    }
}

fn legacy_encoding(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut fed = 0;
    for line in sample.split_inclusive(|&byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii()) {
        detector.feed(line, false);
        fed += line.len();
        if fed > EVIDENCE_BYTES {
            break;
        }
    }
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A letter or two fit any code page, and then the commonest is the best bet.
    let is_scant = sample.iter().filter(|byte| !byte.is_ascii()).nth(2).is_none();
    if is_scant && guess.is_single_byte() { WINDOWS_1252 } else { guess }
}

/// Reads another encoding as UTF-8.
///
/// A malformed byte becomes `0xff` and its two halves as continuation bytes. No text contains that, so unlike
/// U+FFFD it never makes two different values equal.
pub(super) struct Transcoder {
    stream: Stream,
    decoder: Decoder,
    /// Starts with the last bytes of the previous block, where a malformed sequence may have begun.
    input: Vec<u8>,
    output: io::Cursor<Vec<u8>>,
    ended: bool,
}

const BLOCK_BYTES: u64 = 32 << 10;
const LOOK_BACK: usize = 8;

impl Transcoder {
    pub(super) fn new(stream: Stream, encoding: &'static Encoding) -> Self {
        let decoder = encoding.new_decoder_without_bom_handling();
        Self { stream, decoder, input: vec![0; LOOK_BACK], output: io::Cursor::default(), ended: false }
    }

    fn decode_block(&mut self) -> io::Result<()> {
        self.input.drain(..self.input.len() - LOOK_BACK);
        self.ended = (&mut self.stream).take(BLOCK_BYTES).read_to_end(&mut self.input)? == 0;
        self.output.set_position(0);
        let output = self.output.get_mut();
        let (mut read, mut written) = (LOOK_BACK, 0);
        // No byte of input gives more than three of output, malformed or not.
        output.resize(3 * self.input.len() + 16, 0);
        loop {
            let (input, room) = (&self.input[read..], &mut output[written..]);
            let (result, consumed, produced) = self.decoder.decode_to_utf8_without_replacement(input, room, self.ended);
            (read, written) = (read + consumed, written + produced);
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => output.resize(2 * output.len(), 0),
                DecoderResult::Malformed(length, read_past) => {
                    let end = read - usize::from(read_past);
                    for &byte in &self.input[end - usize::from(length)..end] {
                        output[written..written + 3].copy_from_slice(&[0xff, 0x80 | byte >> 4, 0x80 | byte & 15]);
                        written += 3;
                    }
                }
            }
        }
        output.truncate(written);
        Ok(())
    }
}

impl Read for Transcoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.output.position() == self.output.get_ref().len() as u64 && !self.ended {
            self.decode_block()?;
        }
        self.output.read(buffer)
    }
}
