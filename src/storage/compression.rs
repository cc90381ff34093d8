//! Tells from its first bytes how an input is compressed, and decodes it.

use std::io::{self, Read};

use flate2::{Decompress, FlushDecompress, Status};

use super::decoder_threads::DecoderThreads;
use super::pieces::{self, Part, PartFormat};
use super::read_ahead::ReadAhead;
use super::stream::{Buffered, Stream, TRANSFER_FAILED};
use super::{gzip, hadoop, lz4, series};
use crate::base::bytes::is_utf8;
use crate::base::sys;

/// The largest window that zstd has, as a power of two. It lets in files made with `--long=31`.
const ZSTD_WINDOW_LOG: u32 = if usize::BITS == 64 { 31 } else { 30 };

const ZSTD_PIECES: PartFormat = PartFormat {
    part_at: zstd_frame_at,
    decode_piece: decode_zstd,
    decode_rest: decode_zstd,
};

/// A kind of compression that is read.
#[derive(Clone, Copy, Debug)]
pub(super) enum Compression {
    Gzip,
    Zstd,
    Bzip2,
    Xz,
    Lz4,
    Snappy,
    Zlib,
    Hadoop(hadoop::Codec),
}

impl Compression {
    /// The compression of an input that begins with `start`.
    pub(super) fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            _ if lz4::is_lz4(start) => Some(Self::Lz4),
            // A frame of data, or a skippable frame.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            // Text may start with `BZh1`, so the mark of a block or of the end must follow.
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] => Some(Self::Bzip2),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x17, b'r', b'E', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [0xff, 6, 0, 0, b's', b'N', b'a', ..] => Some(Self::Snappy),
            _ if is_zlib(start) => Some(Self::Zlib),
            // A chunk is shorter than 16 MiB.
            [_, _, _, _, 0, ..] => hadoop::Codec::of(start).map(Self::Hadoop),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Lz4 => "LZ4",
            Self::Snappy => "Snappy",
            Self::Zlib => "zlib",
            Self::Hadoop(hadoop::Codec::Snappy) => "Hadoop Snappy",
            Self::Hadoop(hadoop::Codec::Lz4) => "Hadoop LZ4",
        }
    }

    /// Decodes `stream`, on threads of its own if it is long. `memory` is `--memory`.
    pub(super) fn decoder(self, stream: Stream, memory: Option<usize>) -> io::Result<Stream> {
        let compressed = Box::new(ReadAhead::new(stream));
        let decoded = match DecoderThreads::claim(rayon::current_num_threads(), memory) {
            Some(threads) => self.decode_on(compressed, threads)?,
            None => self.decode(compressed)?,
        };
        Ok(Box::new(ReadAhead::new(decoded)))
    }

    /// Like [`Self::decode`], on several threads where the format allows.
    fn decode_on(self, compressed: Buffered, threads: DecoderThreads) -> io::Result<Stream> {
        let decoded = match self {
            Self::Gzip => pieces::decode(compressed, gzip::PIECES, threads.count)?,
            Self::Zstd => pieces::decode(compressed, ZSTD_PIECES, threads.count)?,
            Self::Xz => Box::new(series::xz(compressed, threads.count)?),
            _ => return self.decode(compressed),
        };
        Ok(with_named_errors(threads.held_by(decoded), self.name()))
    }

    /// Each decoder reads every member or frame, and fails on a stream that is cut short, as far as
    /// the format shows that.
    pub(super) fn decode(self, compressed: Buffered) -> io::Result<Stream> {
        let decoded: Stream = match self {
            Self::Gzip => Box::new(gzip::Members::new(compressed)),
            Self::Bzip2 => Box::new(series::bzip2(compressed)),
            Self::Xz => Box::new(series::xz(compressed, 1)?),
            Self::Lz4 => Box::new(lz4::Frames::new(compressed)),
            Self::Snappy => Box::new(snap::read::FrameDecoder::new(compressed)),
            Self::Zlib => Box::new(series::zlib(compressed)),
            Self::Zstd => decode_zstd(compressed)?,
            Self::Hadoop(codec) => Box::new(hadoop::Blocks::new(compressed, codec)),
        };
        Ok(with_named_errors(decoded, self.name()))
    }
}

fn decode_zstd(compressed: Buffered) -> io::Result<Stream> {
    let mut decoder = zstd::Decoder::with_buffer(compressed)?;
    decoder.window_log_max(ZSTD_WINDOW_LOG)?;
    Ok(Box::new(decoder))
}

fn zstd_frame_at(bytes: &[u8]) -> Part {
    // The usual file is one large frame, and shows that in its header.
    const MAX_CONTENT_BYTES: u64 = 64 << 20;
    if let Ok(Some(MAX_CONTENT_BYTES..)) = zstd::zstd_safe::get_frame_content_size(bytes) {
        return Part::Other;
    }
    zstd::zstd_safe::find_frame_compressed_size(bytes).map_or(Part::Unfinished, Part::Whole)
}

/// Makes the errors of `decoded` say that they are about the compression called `name`.
pub(super) fn with_named_errors(decoded: Stream, name: &'static str) -> Stream {
    Box::new(NamedErrors { decoded, name })
}

/// A decoder whose errors say which kind of stream they are about.
struct NamedErrors {
    decoded: Stream,
    name: &'static str,
}

impl NamedErrors {
    fn explain(&self, cause: io::Error) -> io::Error {
        // An error of the system is about the file, not about the data in it.
        if cause.raw_os_error().is_some() {
            return cause;
        }
        if cause.kind() == TRANSFER_FAILED {
            return cause;
        }
        let name = self.name;
        // The decoders allocate their windows themselves, and tell of a failure only in words.
        let words = cause.to_string();
        if ["allocate memory", "out of memory", "enough memory"]
            .iter()
            .any(|sign| words.contains(sign))
        {
            let remedy = match sys::memory::address_space() {
                Some(space) => format!("this job needs a higher `{}`", space.ulimit.command()),
                None => "free some, or try --threads 1".to_owned(),
            };
            return io::Error::other(format!("out of memory for decompressing {name}; {remedy}"));
        }
        io::Error::other(format!(
            "the {name} stream is cut short or corrupt ({cause})"
        ))
    }
}

impl Read for NamedErrors {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoded
            .read(buffer)
            .map_err(|cause| self.explain(cause))
    }
}

/// A stream that decodes to this many bytes is no accident.
const TRIAL_OUTPUT_BYTES: usize = 16 << 10;
/// Nor is one of which this many bytes decode.
const CONVINCING_INPUT_BYTES: u64 = 256;

/// Whether `start` has a valid header, and decodes to its end or for long enough. The two bytes of
/// the header are too few to go by: text may start with a valid one, as `x^` and `HK` do.
fn is_zlib(start: &[u8]) -> bool {
    let &[method, flags, ..] = start else {
        return false;
    };
    let is_deflate = method & 0x8f == 0x08;
    let has_valid_check = u16::from_be_bytes([method, flags]).is_multiple_of(31);
    if !is_deflate || !has_valid_check {
        return false;
    }
    let has_zlib_header = true;
    let mut decoder = Decompress::new(has_zlib_header);
    let mut output = vec![0; TRIAL_OUTPUT_BYTES];
    match decoder.decompress(start, &mut output, FlushDecompress::None) {
        Ok(Status::StreamEnd) => true,
        Ok(_) => {
            decoder.total_in() >= CONVINCING_INPUT_BYTES
                || decoder.total_out() == TRIAL_OUTPUT_BYTES as u64
                || may_be_damaged_stream(start)
        }
        Err(_) => may_be_damaged_stream(start) && start.iter().any(|&byte| byte < b'\t'),
    }
}

/// Whether `start` has one of the usual headers that are not ASCII, and is not UTF-8. A short
/// stream that is cut or corrupt could otherwise pass for text in a code page.
fn may_be_damaged_stream(start: &[u8]) -> bool {
    matches!(start, [0x78, 0x9c | 0xda, ..]) && !is_utf8(start)
}
