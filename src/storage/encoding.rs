//! Finds an input's encoding from its sample.

use std::io;

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};
use memchr::memmem;

use super::binary::{self, Controls};
use super::nuls::LEADING_RUN;
use super::{code_page, utf8};
use crate::base::findings::{FileFinding, Kind};
use crate::base::utf8::{decode, text_chunks};

/// The byte-order mark in UTF-8.
pub(crate) const UTF8_BOM: &[u8] = b"\xef\xbb\xbf";
const UTF32_LE_BOM: &[u8] = b"\xff\xfe\0\0";
const UTF32_BE_BOM: &[u8] = b"\0\0\xfe\xff";

const MIXED_ENCODINGS: Kind = Kind::warning("mixed encodings", "files");

/// An input's encoding, and how that is known.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Charset {
    pub(crate) encoding: &'static Encoding,
    /// Neither a byte-order mark nor `--encoding` said so, and it is not UTF-8.
    pub(crate) is_guess: bool,
    /// `--encoding` said so, and bytes that do not fit are no surprise.
    pub(crate) is_chosen: bool,
    /// It is a code page, but some lines of the sample are UTF-8.
    is_mixed: bool,
}

impl Default for Charset {
    fn default() -> Self {
        Self {
            encoding: UTF_8,
            is_guess: false,
            is_chosen: false,
            is_mixed: false,
        }
    }
}

impl Charset {
    /// A byte-order mark decides. Without one `chosen` does, which is what `--encoding` says, and
    /// without that the encoding is guessed.
    pub(super) fn detect(
        mut sample: TextSample,
        chosen: Option<&'static Encoding>,
    ) -> io::Result<Self> {
        if sample.text.starts_with(UTF32_LE_BOM) || sample.text.starts_with(UTF32_BE_BOM) {
            return Err(io::Error::other(
                "UTF-32 is not supported; pipe it in with `iconv -f utf-32 -t utf-8`",
            ));
        }
        if sample.text.starts_with(&LEADING_RUN) {
            sample = sample.after(LEADING_RUN.len());
        }
        let marked = Encoding::for_bom(sample.text).map(|(encoding, _)| encoding);
        let Some(encoding) = marked.or(chosen) else {
            return Self::guess(sample);
        };
        Ok(Self {
            encoding,
            is_chosen: chosen == Some(encoding),
            ..Self::default()
        })
    }

    /// Tries UTF-16, UTF-8 and the code pages in turn. Fails if the sample is binary data.
    fn guess(sample: TextSample) -> io::Result<Self> {
        let text = sample.text;
        let probe = binary::probe(text);
        if let Some(encoding) = unmarked_utf16(probe) {
            let mut copy = probe.to_vec();
            let (decoded, _) = decode(encoding, &mut copy);
            binary::check_unicode(decoded.as_bytes())?;
            return Ok(Self::guessed(encoding));
        }
        if is_mostly_utf8(sample) {
            binary::check_unicode(text)?;
            if is_iso_2022_jp(text) {
                return Ok(Self::guessed(ISO_2022_JP));
            }
            return Ok(Self::guessed(UTF_8));
        }
        let controls = Controls::of(text);
        binary::check_code_page(text, &controls)?;
        if controls.explain_high_bytes() {
            return Ok(Self::guessed(UTF_8));
        }
        Ok(Self {
            is_mixed: code_page::has_utf8_lines(text),
            ..Self::guessed(code_page::guess(text))
        })
    }

    fn guessed(encoding: &'static Encoding) -> Self {
        Self {
            encoding,
            is_guess: encoding != UTF_8,
            ..Self::default()
        }
    }

    /// The warning for a sample that no one encoding fits.
    pub(crate) fn warning(self) -> Option<FileFinding> {
        const CAUSE: &str = "some lines are UTF-8 and others are not, so one text may count as \
                             two; name the files instead of joining them, or give --encoding";
        if !self.is_mixed {
            return None;
        }
        Some(FileFinding::new(MIXED_ENCODINGS, CAUSE))
    }
}

/// The kind of UTF-16 that `probe` seems to be in, though it has no byte-order mark.
fn unmarked_utf16(probe: &[u8]) -> Option<&'static Encoding> {
    if memchr::memchr_iter(0, probe).count() <= 1 {
        return None;
    }
    let mut units = probe.as_chunks::<2>().0.to_vec();
    // A long run of NULs must not outweigh the text around it.
    units.dedup_by(|next, previous| *next == [0, 0] && *previous == [0, 0]);
    if seems_utf16(&units, u16::from_le_bytes) {
        Some(UTF_16LE)
    } else if seems_utf16(&units, u16::from_be_bytes) {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// In UTF-16 the high byte of every ASCII character is zero, and a low byte seldom is. So in the
/// right byte order many high bytes are zero, and far fewer low ones.
fn seems_utf16(units: &[[u8; 2]], byte_order: fn([u8; 2]) -> u16) -> bool {
    let mut high_zeros = 0;
    let mut low_zeros = 0;
    let mut has_line_end = false;
    for &unit in units {
        let [high, low] = byte_order(unit).to_be_bytes();
        high_zeros += usize::from(high == 0);
        low_zeros += usize::from(low == 0);
        has_line_end |= high == 0 && matches!(low, b'\n' | b'\r');
    }
    // A line end is good evidence, and then one such character in 20 will do, as in Chinese text.
    let units_per_zero = if has_line_end { 20 } else { 2 };
    high_zeros * units_per_zero > units.len() && high_zeros > 4 * low_zeros
}

/// This encoding is valid ASCII. It writes kanji after an escape sequence, with commas and quotes
/// among their bytes.
fn is_iso_2022_jp(sample: &[u8]) -> bool {
    memmem::find(sample, b"\x1b$B").is_some() && sample.is_ascii()
}

/// A few damaged bytes do not turn a UTF-8 file into a legacy one: it is enough that there are two
/// valid characters outside ASCII for each invalid byte.
fn is_mostly_utf8(sample: TextSample) -> bool {
    let after_valid = &sample.text[utf8::valid_length(sample.text)..];
    if after_valid.is_empty() {
        return true;
    }
    // The sample may end inside a character.
    if !sample.is_complete && utf8::is_cut_character(after_valid) {
        return true;
    }
    let mut characters = 0;
    let mut invalid_bytes = 0;
    for chunk in text_chunks(&mut sample.text.to_vec()) {
        characters += utf8::count_non_ascii(chunk.valid().as_bytes());
        invalid_bytes += chunk.invalid().len();
    }
    characters >= 2 * invalid_bytes
}

/// The first bytes of a text, from which it is judged.
#[derive(Clone, Copy)]
pub(crate) struct TextSample<'a> {
    pub(crate) text: &'a [u8],
    /// The input ends where the sample does.
    pub(crate) is_complete: bool,
}

impl TextSample<'_> {
    /// The sample without its first `length` bytes.
    pub(crate) fn after(self, length: usize) -> Self {
        Self {
            text: &self.text[length.min(self.text.len())..],
            ..self
        }
    }
}
