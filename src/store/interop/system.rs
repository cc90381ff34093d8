//! The systems that hllc exchanges sketches with, which layout each uses, and how each writes a
//! sketch as text: in hex or base64.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

use super::postgres::{self, PostgresOptions};
use super::registers::Outcome;
use super::{datasketches, redis, starrocks};
use crate::distinct::sketch::{HashKind, Sketch};

/// A database or library whose sketches hllc reads and writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Postgres,
    Redis,
    StarRocks,
    Doris,
    DataSketches,
}

impl System {
    /// Its name in flags and messages.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::StarRocks => "starrocks",
            Self::Doris => "doris",
            Self::Postgres | Self::Redis | Self::DataSketches => self.hash().name(),
        }
    }

    /// The hash that the system applies to values.
    pub(crate) fn hash(self) -> HashKind {
        match self {
            Self::Postgres => HashKind::Postgres,
            Self::Redis | Self::StarRocks | Self::Doris => HashKind::Redis,
            Self::DataSketches => HashKind::DataSketches,
        }
    }

    /// The bytes that the system stores for `sketch`.
    pub(crate) fn encode(self, sketch: &Sketch, postgres: &PostgresOptions) -> Outcome<Vec<u8>> {
        match self {
            Self::Postgres => postgres::encode(sketch, postgres),
            Self::Redis => redis::encode(sketch),
            Self::StarRocks | Self::Doris => starrocks::encode(sketch),
            Self::DataSketches => Ok(datasketches::encode(sketch)),
        }
    }

    /// The sketch in `bytes`, which may be anything.
    pub(crate) fn decode(self, bytes: &[u8]) -> Outcome<Sketch> {
        let decoded = match self {
            Self::Postgres => postgres::decode(bytes),
            Self::Redis => redis::decode(bytes),
            Self::StarRocks => starrocks::decode(bytes),
            Self::Doris => starrocks::decode(starrocks::without_doris_padding(bytes)),
            Self::DataSketches => datasketches::decode(bytes),
        };
        decoded.map_err(|cause| format!("not a {} sketch: {cause}", self.name()))
    }

    /// Whether a sketch could start with these few bytes.
    fn could_start_sketch(self, start: &[u8]) -> bool {
        match self {
            Self::Postgres => postgres::could_start(start),
            Self::Redis => start.starts_with(redis::MAGIC),
            Self::StarRocks | Self::Doris => starrocks::could_start(start),
            Self::DataSketches => datasketches::could_start(start),
        }
    }
}

/// What may stand before hex digits. PostgreSQL's text COPY doubles the backslash.
const HEX_PREFIXES: [&[u8]; 3] = [b"\\\\x", b"\\x", b"0x"];
/// How many characters of a cell are decoded to see whether it starts as a sketch does. Fewer would
/// let ordinary names pass for base64.
const START_CHARS: usize = 12;
/// A longer cell is not the name of a field. PostgreSQL allows 63 bytes, and MySQL 64.
const LONGEST_NAME: usize = 64;

/// Whether a cell in the place of a sketch says NULL, as an aggregate over no values does.
pub(super) fn is_null(text: &[u8]) -> bool {
    matches!(text, b"" | b"\\N" | b"NULL" | b"null")
}

fn without_hex_prefix(text: &[u8]) -> Option<&[u8]> {
    HEX_PREFIXES
        .iter()
        .find_map(|prefix| text.strip_prefix(*prefix))
}

/// Whether a sketch without a prefix is in hex. Every system's first byte is below 0xa0, so its hex
/// starts with a digit, and its base64 with a letter.
fn is_bare_hex(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_digit)
}

fn decode_hex(digits: &[u8]) -> Outcome<Vec<u8>> {
    hex::decode(digits).map_err(|cause| format!("bad hex: {cause}"))
}

impl System {
    /// The bytes of a sketch as the text that the system loads.
    pub(super) fn spell(self, bytes: &[u8]) -> String {
        match self {
            Self::Postgres => format!("\\x{}", hex::encode(bytes)),
            Self::Doris => BASE64.encode(bytes),
            Self::Redis | Self::StarRocks | Self::DataSketches => hex::encode(bytes),
        }
    }

    /// The bytes that `text` spells. Both hex and base64 are accepted, whatever the system.
    pub(super) fn read_spelling(self, text: &[u8]) -> Outcome<Vec<u8>> {
        let text = text.trim_ascii();
        if let Some(digits) = without_hex_prefix(text) {
            return decode_hex(digits);
        }
        if is_bare_hex(text) {
            return decode_hex(text);
        }
        // Spark and PostgreSQL break base64 into lines of 76 characters.
        let mut unbroken = text.to_vec();
        unbroken.retain(|byte| !matches!(byte, b'\r' | b'\n'));
        BASE64
            .decode(unbroken)
            .map_err(|_| format!("not a {} sketch: it is neither hex nor base64", self.name()))
    }

    /// Whether a cell is a whole sketch.
    pub(super) fn is_sketch(self, text: &[u8]) -> bool {
        self.read_spelling(text)
            .is_ok_and(|bytes| self.decode(&bytes).is_ok())
    }

    /// Whether a cell is a sketch, whole or damaged. A damaged one must not pass for a name, or its
    /// row would be dropped as a header.
    pub(super) fn resembles_sketch(self, text: &[u8]) -> bool {
        let text = text.trim_ascii();
        if without_hex_prefix(text).is_some() {
            return true;
        }
        let start = &text[..text.len().min(START_CHARS)];
        let is_short = text.len() < START_CHARS;
        let Ok(bytes) = self.read_spelling(start) else {
            return false;
        };
        if is_bare_hex(text) {
            return !is_short || self.could_start_sketch(&bytes);
        }
        // What is left is valid base64, as many names are. Its padding is not part of a name.
        if text.ends_with(b"=") {
            return true;
        }
        if is_short {
            return self.decode(&bytes).is_ok();
        }
        text.len() > LONGEST_NAME || self.could_start_sketch(&bytes)
    }
}
