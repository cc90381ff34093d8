//! Every member of a gzip stream. Unlike flate2's own reader, it lets zeros follow one, as `gzip`
//! does for tapes and block devices.
//!
//! BGZF, which `bgzip` writes, is a series of small members that ends with an empty one. A writer
//! that dies leaves whole members, so only the lack of that last one shows that the file is cut.

use std::io::{self, BufRead, Read};

use flate2::bufread::{GzDecoder, MultiGzDecoder};

use super::nuls;
use super::pieces::{Part, PartFormat};
use super::stream::Buffered;

/// Only BGZF says where its members end.
pub(super) const PIECES: PartFormat = PartFormat {
    part_at: bgzf_block_at,
    decode_piece: |piece| Ok(Box::new(MultiGzDecoder::new(piece))),
    decode_rest: |rest| Ok(Box::new(Members::new(rest))),
};

/// The block at the start of `bytes`, if its header is as `bgzip` writes it.
fn bgzf_block_at(bytes: &[u8]) -> Part {
    let Some(header) = bytes.first_chunk::<18>() else {
        return Part::Unfinished;
    };
    let &[0x1f, 0x8b, 8, 4, .., 6, 0, b'B', b'C', 2, 0, low, high] = header else {
        return Part::Other;
    };
    let length = usize::from(u16::from_le_bytes([low, high])) + 1;
    // The size is only a hint to other readers, so it must lead to the next member to be trusted.
    match bytes.get(length..) {
        Some([0x1f, 0x8b, 8, ..]) => Part::Whole(length),
        Some([_, _, _, ..]) => Part::Other,
        _ => Part::Unfinished,
    }
}

/// Decodes one member after another.
pub(super) struct Members {
    decoder: GzDecoder<Buffered>,
    /// Whether the current member has given any bytes.
    has_content: bool,
}

impl Members {
    pub(super) fn new(input: Buffered) -> Self {
        Self {
            decoder: GzDecoder::new(input),
            has_content: false,
        }
    }

    /// Moves on from a member that has ended. Returns false at the end of the input.
    fn start_next(&mut self) -> io::Result<bool> {
        let needs_end_block = self.has_content && self.is_bgzf();
        let input = self.decoder.get_mut();
        nuls::skip(input)?;
        if input.fill_buf()?.is_empty() {
            if needs_end_block {
                return Err(io::Error::other(
                    "it is BGZF without its end block; `gzip -dc` pipes in what there is",
                ));
            }
            return Ok(false);
        }
        let input = std::mem::replace(input, Box::new(io::empty()));
        self.decoder.reset(input);
        self.has_content = false;
        Ok(true)
    }

    /// Whether the current member is a block of BGZF.
    fn is_bgzf(&self) -> bool {
        let Some(header) = self.decoder.header() else {
            return false;
        };
        header.extra().is_some_and(has_bgzf_subfield)
    }
}

/// Whether the extra field of a member's header has the subfield `BC`, in which BGZF gives the
/// member's size. Each subfield is two letters, a length of two bytes, and that many bytes of data.
fn has_bgzf_subfield(mut extra: &[u8]) -> bool {
    while let [first, second, low, high, rest @ ..] = extra {
        let length = usize::from(u16::from_le_bytes([*low, *high]));
        if [*first, *second] == *b"BC" && length == 2 {
            return true;
        }
        extra = rest.get(length..).unwrap_or_default();
    }
    false
}

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.decoder.read(buffer)?;
            self.has_content |= read > 0;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            if !self.start_next()? {
                return Ok(0);
            }
        }
    }
}
