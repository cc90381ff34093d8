//! Tells from its first bytes whether an input is compressed, or is no text at all.

use std::io::{self, Read};

use super::Stream;
use super::read_ahead::ReadAhead;

/// The high bit and the line ending show up a transfer that treated the file as text.
pub(crate) const SKETCH_MAGIC: &[u8; 8] = b"\x89HLLC\r\n\x1a";

#[derive(Clone, Copy, Debug)]
pub(super) enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
}

impl Compression {
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Some(Self::Bzip2),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x17, b'r', b'E', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
        }
    }

    /// Each decoder reads every member or frame, and fails on a stream that is cut short.
    pub(super) fn decoder(self, stream: Stream) -> io::Result<Stream> {
        let stream = ReadAhead::new(stream);
        let decoder: Stream = match self {
            Self::Gzip => Box::new(super::gzip::Members::new(Box::new(stream))),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(stream)),
            Self::Xz => Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(stream)),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(stream)?;
                // Lets in files made with `zstd --long=31`.
                decoder.window_log_max(if cfg!(target_pointer_width = "64") { 31 } else { 30 })?;
                Box::new(decoder)
            }
        };
        Ok(Box::new(ReadAhead::new(Box::new(Explained(decoder, self)))))
    }
}

/// Says which kind of stream a decoder's error is about.
struct Explained(Stream, Compression);

impl Read for Explained {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|cause| match cause.raw_os_error() {
            Some(_) => cause,
            None => io::Error::other(format!("the {} stream is cut short or corrupt ({cause})", self.1.name())),
        })
    }
}

pub(super) fn refuse_other_formats(start: &[u8]) -> io::Result<()> {
    const SAVE_AS_CSV: &str = "save it as CSV first";
    let holds = |text: &[u8]| memchr::memmem::find(start, text).is_some();
    let (what, remedy) = match start {
        _ if start.starts_with(SKETCH_MAGIC) => ("a saved sketch", "read it with `hllc estimate`"),
        [b'P', b'K', 3, 4, ..] if holds(b"xl/") && holds(b".xml") => ("an Excel spreadsheet", SAVE_AS_CSV),
        [b'P', b'K', 3, 4, ..] if holds(b"opendocument.spreadsheet") => ("an OpenDocument spreadsheet", SAVE_AS_CSV),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => ("a zip archive", "pipe a member in with `unzip -p`"),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel spreadsheet or another Office file", SAVE_AS_CSV),
        [b'P', b'A', b'R', b'1', 0..=8 | 0x10..=0x1f, ..] => ("a Parquet file", SAVE_AS_CSV),
        _ if start.starts_with(b"PAR1") && start.ends_with(b"PAR1") && holds(b"\0") => ("a Parquet file", SAVE_AS_CSV),
        _ if start.starts_with(b"ARROW1\0") => ("an Arrow file", SAVE_AS_CSV),
        _ if start.starts_with(b"Obj\x01") => ("an Avro file", SAVE_AS_CSV),
        _ if start.starts_with(b"SQLite format 3\0") => ("an SQLite database", "pipe a query in with `sqlite3 -csv`"),
        _ if start.starts_with(b"%PDF-") => ("a PDF document", SAVE_AS_CSV),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7-Zip archive", "pipe a member in with `7z x -so`"),
        [0x04, 0x22, 0x4d, 0x18, ..] => ("an LZ4 stream", "pipe it in with `lz4 -dc`"),
        _ if matches!(start.get(257..263), Some(b"ustar\0" | b"ustar ")) && start[..100].contains(&0) => {
            ("a tar archive", "pipe a member in with `tar -xOf`")
        }
        _ if Compression::of(start).is_some() => ("compressed many times over", "decompress it first"),
        _ => return Ok(()),
    };
    Err(io::Error::other(format!("this is {what}, not text; {remedy}")))
}
