//! Decodes one member of a zip archive, and checks it against the directory.

use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};

use ::zip::CompressionMethod;
use ::zip::read::ZipFileEntry;
use deflate64::Deflate64Decoder;
use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;

use crate::storage::archive_kind::MEMBER_SIGNATURE;
use crate::storage::compression::{Compression, with_named_errors};
use crate::storage::ranges::Slice;
use crate::storage::read_ahead::ReadAhead;
use crate::storage::stream::{Buffered, Stream};

/// The header before a member's bytes has this length, and then a name and an extra field. It ends
/// with the lengths of those two.
const HEADER_BYTES: usize = 30;
/// The most compressed bytes that are read at a time.
const BUFFER_BYTES: u64 = 128 << 10;
/// A smaller member is not worth a thread that decodes ahead.
const READ_AHEAD_BYTES: u64 = 1 << 20;

/// Where and how a member is stored. The directory has all of it, also where the member's own
/// header leaves the sizes to a data descriptor.
pub(super) struct MemberLayout {
    header_offset: u64,
    pub(super) compressed_size: u64,
    pub(super) size: u64,
    crc: u32,
    method: CompressionMethod,
    is_encrypted: bool,
}

impl MemberLayout {
    pub(super) fn new(entry: &ZipFileEntry) -> Self {
        Self {
            header_offset: entry.header_start(),
            compressed_size: entry.compressed_size(),
            size: entry.size(),
            crc: entry.crc32(),
            method: entry.compression(),
            is_encrypted: entry.encrypted(),
        }
    }
}

/// A member of which nothing has been read.
pub(crate) struct ZipMember {
    pub(super) archive: Slice,
    pub(super) layout: MemberLayout,
}

impl ZipMember {
    pub(super) fn open(mut self) -> io::Result<Stream> {
        if self.layout.is_encrypted {
            return Err(io::Error::other(
                "this member is encrypted; pipe it in with `unzip -p` or `7z x -so`",
            ));
        }
        let stored = self.find_stored_bytes()?.into_stream();
        let layout = self.layout;
        let capacity = layout.compressed_size.min(BUFFER_BYTES) as usize;
        let compressed = Box::new(BufReader::with_capacity(capacity, stored));
        let checked = Box::new(CrcChecked {
            decoded: CrcReader::new(decode(compressed, &layout)?),
            length: 0,
            stated_length: layout.size,
            stated_crc: layout.crc,
        });
        if layout.size > READ_AHEAD_BYTES && layout.method != CompressionMethod::STORE {
            return Ok(Box::new(ReadAhead::new(checked)));
        }
        Ok(checked)
    }

    fn find_stored_bytes(&mut self) -> io::Result<Slice> {
        let misplaced = || corrupt("the member is not where the directory says");
        let archive = &mut self.archive;
        archive.seek(SeekFrom::Start(self.layout.header_offset))?;
        let mut header = [0; HEADER_BYTES];
        if archive.read(&mut header)? < HEADER_BYTES || !header.starts_with(MEMBER_SIGNATURE) {
            return Err(misplaced());
        }
        let [.., name_low, name_high, extra_low, extra_high] = header;
        let name_length = u16::from_le_bytes([name_low, name_high]);
        let extra_length = u16::from_le_bytes([extra_low, extra_high]);
        archive.seek_relative(i64::from(name_length) + i64::from(extra_length))?;
        archive
            .split_off(self.layout.compressed_size)
            .ok_or_else(misplaced)
    }
}

fn decode(compressed: Buffered, layout: &MemberLayout) -> io::Result<Stream> {
    match layout.method {
        CompressionMethod::STORE => Ok(compressed),
        // Some programs name a method for an empty file, and store nothing.
        _ if layout.compressed_size == 0 => Ok(compressed),
        CompressionMethod::DEFLATE => {
            let decoded = Box::new(DeflateDecoder::new(compressed));
            Ok(with_named_errors(decoded, "deflate"))
        }
        CompressionMethod::DEFLATE64 => {
            let decoded = Box::new(Deflate64Decoder::with_buffer(compressed));
            Ok(with_named_errors(decoded, "deflate64"))
        }
        CompressionMethod::LZMA => {
            let decoded = decode_lzma(compressed, layout.size).map_err(corrupt)?;
            Ok(with_named_errors(decoded, "LZMA"))
        }
        CompressionMethod::BZIP2 => Compression::Bzip2.decode(compressed),
        CompressionMethod::XZ => Compression::Xz.decode(compressed),
        CompressionMethod::ZSTD | CompressionMethod::ZSTD_DEPRECATED => {
            Compression::Zstd.decode(compressed)
        }
        method => Err(io::Error::other(format!(
            "this member is compressed by a method that is not read ({method}); \
             pipe it in with `7z x -so`"
        ))),
    }
}

/// A zip has a version and a length before LZMA's five bytes of settings. The decoder wants the
/// header of an `.lzma` file, which is those settings and then the decoded size.
fn decode_lzma(mut compressed: Buffered, size: u64) -> io::Result<Stream> {
    let mut stored_header = [0; 9];
    compressed.read_exact(&mut stored_header)?;
    let header = [&stored_header[4..], &size.to_le_bytes()].concat();
    let state = liblzma::stream::Stream::new_lzma_decoder(u64::MAX)?;
    let input = Cursor::new(header).chain(compressed);
    Ok(Box::new(liblzma::bufread::XzDecoder::new_stream(
        input, state,
    )))
}

/// A member's decoded bytes. Their end is an error unless they are what the directory states.
struct CrcChecked {
    decoded: CrcReader<Stream>,
    length: u64,
    stated_length: u64,
    stated_crc: u32,
}

impl Read for CrcChecked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.decoded.read(buffer)?;
        self.length += read as u64;
        if (read > 0 || buffer.is_empty()) && self.length <= self.stated_length {
            Ok(read)
        } else if self.length != self.stated_length {
            Err(corrupt("the member's size is wrong"))
        } else if self.decoded.crc().sum() != self.stated_crc {
            Err(corrupt("the member's CRC is wrong"))
        } else {
            Ok(0)
        }
    }
}

pub(super) fn corrupt(cause: impl Display) -> io::Error {
    io::Error::other(format!("the zip archive is cut short or corrupt ({cause})"))
}
