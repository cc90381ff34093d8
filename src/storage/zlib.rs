//! Recognises a zlib stream, whose header of two bytes is too short to go by: text may start with
//! a valid one, as `x^` and `HK` do.

use flate2::{Decompress, FlushDecompress, Status};

use crate::base::bytes::is_utf8;

/// A stream that decodes to this many bytes is no accident.
const TRIAL_OUTPUT_BYTES: usize = 16 << 10;
/// Nor is one of which this many bytes decode.
const CONVINCING_INPUT_BYTES: u64 = 256;

/// Whether `start` has a valid header, and decodes to its end or for long enough.
pub(super) fn is_zlib(start: &[u8]) -> bool {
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
