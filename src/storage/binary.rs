//! Tells text from binary data that has no signature.
//!
//! Any bytes are valid in most code pages, so the evidence is control characters and NULs, which
//! text hardly has.

use std::io;

/// How much of the start is searched for NULs.
const PROBE_BYTES: usize = 4096;

/// More kinds of control character than a terminal's or a chat's log has.
const MANY_KINDS: u32 = 8;

/// The unusual control characters in some bytes. Random bytes have one in 12.
pub(super) struct Controls {
    count: usize,
    /// How many different ones there are. A format that gives one a meaning does not use many.
    kinds: u32,
    /// How many of all the bytes are not NUL.
    not_nul: usize,
    /// How many of all the bytes are not ASCII.
    not_ascii: usize,
}

impl Controls {
    pub(super) fn of(bytes: &[u8]) -> Self {
        // Bit `n` is set if byte `n` has been seen.
        let mut seen = 0u128;
        let mut count = 0;
        for &byte in bytes {
            if is_unusual_control(byte) {
                seen |= 1 << byte;
                count += 1;
            }
        }
        Self {
            count,
            kinds: seen.count_ones(),
            not_nul: bytes.iter().filter(|&&byte| byte != 0).count(),
            not_ascii: bytes.iter().filter(|byte| !byte.is_ascii()).count(),
        }
    }

    /// Whether they are a quarter as common as in random bytes, or more.
    fn are_common(&self) -> bool {
        self.count * 50 > self.not_nul
    }

    /// Whether the bytes outside ASCII are scraps of binary data within text, and so no sign of a
    /// code page. Random bytes have one control character for six of those; half as many will do.
    pub(super) fn explain_high_bytes(&self) -> bool {
        self.kinds >= MANY_KINDS && self.count * 12 > self.not_ascii
    }
}

/// Leaves out white space, the escape of terminal colours, and the separators of Hive and of ASCII.
fn is_unusual_control(byte: u8) -> bool {
    matches!(byte, 0x04..=0x08 | 0x0e..=0x1a | 0x1c | 0x1d | 0x7f)
}

/// The part of a sample that is searched for NULs.
pub(super) fn probe(sample: &[u8]) -> &[u8] {
    &sample[..sample.len().min(PROBE_BYTES)]
}

/// Refuses a sample that is valid Unicode and yet no text, such as an array of small numbers.
pub(super) fn check_unicode(sample: &[u8]) -> io::Result<()> {
    let probe = probe(sample);
    let controls = Controls::of(probe);
    let gaps = nul_gaps(probe);
    let lines = line_ends(probe);
    let has_gaps_within_lines = gaps > lines + 1;

    let has_nul_separators = gaps > 1 && lines == 0;
    let is_mostly_nul = controls.not_nul < probe.len() / 2 && has_gaps_within_lines;
    let has_controls =
        controls.kinds >= MANY_KINDS && (controls.are_common() || has_gaps_within_lines);
    if has_nul_separators || is_mostly_nul || has_controls {
        return Err(binary_data());
    }
    Ok(())
}

/// Refuses a sample that is not UTF-8 and cannot be text in a code page either. `controls` are
/// those of the whole sample.
pub(super) fn check_code_page(sample: &[u8], controls: &Controls) -> io::Result<()> {
    let probe = probe(sample);
    let lines = line_ends(probe);
    let single_nuls = probe.chunk_by(u8::eq).filter(|run| *run == [0]).count();
    let gaps = nul_gaps(probe);
    let has_nuls = single_nuls > 1 || gaps > lines + 1 || (gaps > 1 && controls.kinds > 1);
    // A few dozen random bytes may have just a control character or two, but seldom have as many
    // line ends.
    let is_varied = controls.kinds >= 3 || controls.kinds as usize + single_nuls > lines;
    let is_control = |&byte: &u8| byte.is_ascii_control() && byte != b'\t';
    let is_one_line_with_controls = lines == 0 && probe.iter().any(is_control);
    if has_nuls || is_one_line_with_controls || (is_varied && controls.are_common()) {
        return Err(binary_data());
    }
    Ok(())
}

/// How many times one NUL or more interrupt the other bytes.
fn nul_gaps(probe: &[u8]) -> usize {
    memchr::memchr_iter(0, probe)
        .filter(|&at| at > 0 && probe[at - 1] != 0)
        .count()
}

/// The number of LFs or of CRs, whichever is greater, so that a CRLF counts once.
fn line_ends(probe: &[u8]) -> usize {
    let count = |end: u8| memchr::memchr_iter(end, probe).count();
    count(b'\n').max(count(b'\r'))
}

fn binary_data() -> io::Error {
    io::Error::other(
        "this is binary data or has NUL separators, not lines of text; \
         --encoding utf-8 reads it all the same",
    )
}
