//! Byte strings on the hot path.

use std::cmp::Ordering;

use wide::u8x16;

/// `a == b` without the call to `memcmp`, which costs more than comparing a short key does.
#[inline(always)]
pub(crate) fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    if a.len() != b.len() {
        return false;
    }
    match a.len() {
        0 => true,
        length @ 1..4 => {
            // These are all the bytes. `&` does not branch, as `&&` would.
            let middle = length / 2;
            let last = length - 1;
            (a[0] == b[0]) & (a[middle] == b[middle]) & (a[last] == b[last])
        }
        4..8 => same_ends::<4>(a, b),
        8..=16 => same_ends::<8>(a, b),
        17..=32 => same_ends::<16>(a, b),
        33..=64 => same_ends::<32>(a, b),
        _ => a == b,
    }
}

/// Compares the first `N` bytes and the last `N`, which is all of a length from `N` to twice that.
#[inline(always)]
fn same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
    (a.first_chunk::<N>() == b.first_chunk()) & (a.last_chunk::<N>() == b.last_chunk())
}

/// `a.cmp(b)` without the call to `memcmp`, where the first eight bytes decide.
#[inline(always)]
pub(crate) fn compare_bytes(a: &[u8], b: &[u8]) -> Ordering {
    let a_start = first_word(a).swap_bytes();
    let b_start = first_word(b).swap_bytes();
    if a_start != b_start {
        a_start.cmp(&b_start)
    } else if a.len().min(b.len()) <= size_of::<u64>() {
        // With AVX-512, `memcmp` takes hundreds of cycles on an empty slice that points nowhere.
        a.len().cmp(&b.len())
    } else {
        a.cmp(b)
    }
}

/// What [`copy_wide`] may spoil after a text.
pub(crate) const WIDE_COPY_BYTES: usize = 64;

/// Copies `text` to the start of `out`, together with what follows it if it lies in `region`.
///
/// A copy of just its length would branch on that, and lengths are seldom predictable.
#[inline(always)]
pub(crate) fn copy_wide(text: &[u8], region: &[u8], out: &mut [u8]) {
    if text.len() <= WIDE_COPY_BYTES
        && let Some(wide) = onward_from(text, region).first_chunk::<WIDE_COPY_BYTES>()
        && let Some(out) = out.first_chunk_mut()
    {
        *out = *wide;
    } else if let 8..=16 = text.len() {
        // Most labels of times are this long.
        let last = text.len() - 8;
        out[..8].copy_from_slice(&text[..8]);
        out[last..][..8].copy_from_slice(&text[last..][..8]);
    } else if !text.is_empty() {
        out[..text.len()].copy_from_slice(text);
    }
}

/// `extend_from_slice` without the call to `memcpy`, which costs more than copying a short key.
#[inline(always)]
pub(crate) fn append(out: &mut Vec<u8>, bytes: &[u8]) {
    match bytes.len() {
        0 => {}
        length @ 1..4 => {
            let end = out.len() + length;
            out.extend_from_slice(&[bytes[0], bytes[length / 2], bytes[length - 1]]);
            out.truncate(end);
        }
        4..8 => append_ends::<4>(out, bytes),
        8..16 => append_ends::<8>(out, bytes),
        16..=32 => append_ends::<16>(out, bytes),
        33..=64 => append_ends::<32>(out, bytes),
        _ => out.extend_from_slice(bytes),
    }
}

/// Appends from `N` to twice `N` bytes by two copies of a fixed size: the first `N` bytes, and then
/// the last `N`, which may overlap them.
#[inline(always)]
fn append_ends<const N: usize>(out: &mut Vec<u8>, bytes: &[u8]) {
    let last_start = out.len() + bytes.len() - N;
    out.extend_from_slice(&bytes[..N]);
    out.truncate(last_start);
    out.extend_from_slice(&bytes[bytes.len() - N..][..N]);
}

/// All ones for each byte of `part` that is one of `wanted`.
#[inline(always)]
pub(crate) fn matches_in<const N: usize>(part: [u8; 16], wanted: [u8; N]) -> u8x16 {
    let mut matches = u8x16::splat(0);
    for byte in wanted {
        matches |= u8x16::from_array(part).simd_eq(u8x16::splat(byte));
    }
    matches
}

/// Whether `text` has one of `wanted`, none of which is zero. It suits short texts.
#[inline(always)]
pub(crate) fn has_any<const N: usize>(text: &[u8], wanted: [u8; N]) -> bool {
    let Some(&last) = text.last_chunk() else {
        let second_word = first_word(text.get(8..).unwrap_or_default());
        let both = u128::from(second_word) << u64::BITS | u128::from(first_word(text));
        return matches_in(both.to_le_bytes(), wanted).to_bitmask() != 0;
    };
    let mut matches = matches_in(last, wanted);
    for &part in text.as_chunks().0 {
        matches |= matches_in(part, wanted);
    }
    matches.to_bitmask() != 0
}

/// A bit for each byte of `block` that is one of `wanted`. The first byte has the lowest.
#[inline(always)]
pub(crate) fn mask_of<const N: usize>(block: &[u8; 64], wanted: [u8; N]) -> u64 {
    let mut mask = 0;
    for (number, &quarter) in block.as_chunks::<16>().0.iter().enumerate() {
        let matches = matches_in(quarter, wanted);
        mask |= u64::from(matches.to_bitmask()) << (16 * number);
    }
    mask
}

/// The first 64 bytes, with `filler` for those that `text` lacks.
#[inline(always)]
pub(crate) fn first_block(text: &[u8], filler: u8) -> [u8; 64] {
    if let Some(&block) = text.first_chunk() {
        return block;
    }
    let mut block = [filler; 64];
    block[..text.len()].copy_from_slice(text);
    block
}

/// The digits at the start of `text`, and the rest.
#[inline]
pub(crate) fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count())
}

pub(crate) fn are_zeros(digits: &[u8]) -> bool {
    digits.iter().all(|&digit| digit == b'0')
}

/// Stores `cell` if it sorts before what is stored. The outcome does not depend on the cells' order.
pub(crate) fn keep_least(least: &mut Option<Vec<u8>>, cell: &[u8]) {
    if least.as_deref().is_none_or(|least| cell < least) {
        *least = Some(cell.to_vec());
    }
}

/// The value of the `count` hex digits that `text` starts with.
#[inline]
pub(crate) fn hex_value(text: &[u8], count: usize) -> Option<u32> {
    let mut value = 0;
    for &digit in text.get(..count)? {
        value = value << 4 | char::from(digit).to_digit(16)?;
    }
    Some(value)
}

/// Bit `n` of the result is the parity of bits 0 to `n`. It needs no special instruction, and the
/// compiler can vectorise a loop of these.
#[inline(always)]
pub(crate) fn prefix_xor_by_shifts(mut bits: u64) -> u64 {
    for shift in [1, 2, 4, 8, 16, 32] {
        bits ^= bits << shift;
    }
    bits
}

/// Every number of this many digits fits in a `u64`.
const MAX_INTEGER_DIGITS: usize = 19;

/// The value of one to 19 digits.
#[inline(always)]
pub(crate) fn digits_value(text: &[u8]) -> Option<u64> {
    match text.len() {
        1..=8 => short_digits_value(text),
        9..=16 => {
            let (high, low) = text.split_at(text.len() - 8);
            Some(short_digits_value(high)? * 100_000_000 + short_digits_value(low)?)
        }
        17..=MAX_INTEGER_DIGITS => long_digits_value(text),
        _ => None,
    }
}

fn long_digits_value(text: &[u8]) -> Option<u64> {
    let mut value = 0;
    for digits in text.rchunks(8).rev() {
        value = value * 100_000_000 + short_digits_value(digits)?;
    }
    Some(value)
}

/// The value of one to eight digits, all converted at once. A loop over them would end where the
/// CPU cannot predict.
#[inline(always)]
fn short_digits_value(text: &[u8]) -> Option<u64> {
    word_digits_value(first_word(text), text.len())
}

/// The value of the first one to eight bytes of a little-endian word, if those are digits.
#[inline(always)]
pub(crate) fn word_digits_value(word: u64, length: usize) -> Option<u64> {
    const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
    const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);
    const TO_HIGH_BIT: u64 = u64::from_le_bytes([0x80 - 10; 8]);
    // The shift puts zeros before the number, and drops the bytes after it.
    let digits = (word ^ ZEROS) << (8 * (8 - length));
    if (digits | digits.wrapping_add(TO_HIGH_BIT)) & HIGH_BITS != 0 {
        return None;
    }
    let pairs = (digits.wrapping_mul(10) + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff)
}

/// The first eight bytes as a little-endian word, with zeros for those that `text` lacks.
#[inline(always)]
pub(crate) fn first_word(text: &[u8]) -> u64 {
    if let Some(&word) = text.first_chunk() {
        return u64::from_le_bytes(word);
    }
    // The parts may overlap, and then have the same bytes there.
    if let (Some(&first), Some(&last)) = (text.first_chunk(), text.last_chunk()) {
        let last = u64::from(u32::from_le_bytes(last)) << (8 * (text.len() - 4));
        return u64::from(u32::from_le_bytes(first)) | last;
    }
    if text.is_empty() {
        return 0;
    }
    let byte_at = |index: usize| u64::from(text[index]) << (8 * index);
    byte_at(0) | byte_at(text.len() / 2) | byte_at(text.len() - 1)
}

/// [`first_word`] with no branch on the length, if `text` lies in `region`.
#[inline(always)]
pub(crate) fn first_word_within(text: &[u8], region: &[u8]) -> u64 {
    let Some(&word) = onward_from(text, region).first_chunk() else {
        return first_word(text);
    };
    let beyond = u64::MAX.unbounded_shl(8 * text.len().min(8) as u32);
    u64::from_le_bytes(word) & !beyond
}

/// The bytes of `region` from the start of `text` on. Empty if that lies elsewhere.
#[inline(always)]
fn onward_from<'r>(text: &[u8], region: &'r [u8]) -> &'r [u8] {
    let offset = text.as_ptr().addr().wrapping_sub(region.as_ptr().addr());
    region.get(offset..).unwrap_or_default()
}

/// The value of digits with no sign and no leading zero. Each integer has only one such spelling,
/// so `007` and `+7` have none.
#[inline(always)]
pub(crate) fn plain_integer(text: &[u8]) -> Option<u64> {
    if matches!(text, [b'0', _, ..]) {
        return None;
    }
    digits_value(text)
}

/// Whether the cell is not empty and both its ends are visible ASCII, so it has nothing to trim.
#[inline(always)]
pub(crate) fn has_plain_ends(cell: &[u8]) -> bool {
    match (cell.first(), cell.last()) {
        // Bytes that are not ASCII are negative as `i8`, so one comparison rules them out too.
        (Some(&first), Some(&last)) => (first as i8).min(last as i8) > b' ' as i8,
        _ => false,
    }
}

/// Strips Unicode white space, which includes the no-break space of spreadsheets and web pages. A
/// cell that is not UTF-8 loses only ASCII blanks.
///
/// It makes no `str` of the cell, which may lie in a mapped file that another process writes to.
#[inline]
pub(crate) fn trim(mut cell: &[u8]) -> &[u8] {
    if has_plain_ends(cell) {
        return cell;
    }
    let without_ascii_blanks = cell.trim_ascii();
    if has_plain_ends(without_ascii_blanks) || !is_utf8(cell) {
        return without_ascii_blanks;
    }
    while let Some(rest) = strip_first_space(cell) {
        cell = rest;
    }
    while let Some(rest) = strip_last_space(cell) {
        cell = rest;
    }
    cell
}

/// The most bytes that a character of white space has in UTF-8.
const LONGEST_SPACE: usize = 3;

/// `text` without its first character, if that is white space.
#[inline]
fn strip_first_space(text: &[u8]) -> Option<&[u8]> {
    for length in 1..=LONGEST_SPACE {
        let (first, rest) = text.split_at_checked(length)?;
        if is_white_space(first) {
            return Some(rest);
        }
    }
    None
}

/// `text` without its last character, if that is white space.
#[inline]
fn strip_last_space(text: &[u8]) -> Option<&[u8]> {
    for length in 1..=LONGEST_SPACE {
        let (rest, last) = text.split_at(text.len().checked_sub(length)?);
        if is_white_space(last) {
            return Some(rest);
        }
    }
    None
}

/// Whether `bytes` are the UTF-8 of one character of Unicode's White_Space.
fn is_white_space(bytes: &[u8]) -> bool {
    matches!(
        bytes,
        [b'\t'..=b'\r' | b' ']
            | [0xc2, 0x85 | 0xa0]
            | [0xe1, 0x9a, 0x80]
            | [0xe2, 0x80, 0x80..=0x8a | 0xa8 | 0xa9 | 0xaf]
            | [0xe2, 0x81, 0x9f]
            | [0xe3, 0x80, 0x80]
    )
}

/// Whether `bytes` are valid UTF-8. It makes no `str` of them, so they may lie in a mapped file.
pub(crate) fn is_utf8(bytes: &[u8]) -> bool {
    encoding_rs::Encoding::utf8_valid_up_to(bytes) == bytes.len()
}

/// Whether [`trim`] would strip anything. It is quick where the answer is no, in any script.
#[inline(always)]
pub(crate) fn is_padded(cell: &[u8]) -> bool {
    let (Some(&first), Some(&last)) = (cell.first(), cell.last()) else {
        return false;
    };
    let before_last = cell[cell.len().saturating_sub(2)];
    let places_of = |byte: u8| PLACES_IN_SPACE[usize::from(byte)];
    let hints = (places_of(first) & FIRST)
        | (places_of(before_last) & BEFORE_LAST)
        | (places_of(last) & ALONE);
    hints != 0 && is_hinted_cell_padded(cell)
}

fn is_hinted_cell_padded(cell: &[u8]) -> bool {
    let has_space = strip_first_space(cell).is_some() || strip_last_space(cell).is_some();
    has_space && trim(cell).len() < cell.len()
}

const FIRST: u8 = 1;
const BEFORE_LAST: u8 = 2;
const ALONE: u8 = 4;

/// For each byte, the places that it can have in a character that [`is_white_space`].
static PLACES_IN_SPACE: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = match byte as u8 {
            b'\t'..=b'\r' | b' ' => FIRST | ALONE,
            0xc2 => FIRST | BEFORE_LAST,
            0xe1..=0xe3 => FIRST,
            0x80 | 0x81 | 0x9a => BEFORE_LAST,
            _ => 0,
        };
        byte += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_padded_if_it_starts_or_ends_with_white_space() {
        for end in '\0'..='\u{3100}' {
            for cell in [format!("{end}"), format!("{end}é"), format!("a{end}")] {
                assert_eq!(is_padded(cell.as_bytes()), end.is_whitespace(), "{cell:?}");
            }
        }
    }

    #[test]
    fn every_character_is_trimmed_as_the_standard_library_trims_it() {
        for c in char::MIN..='\u{ffff}' {
            let text = format!("{c} {c}a {c}");
            assert_eq!(trim(text.as_bytes()), text.trim().as_bytes(), "{c:?}");
        }
    }

    #[test]
    fn digits_of_every_length_have_their_value() {
        for digits in ["9999999999999999999", "1234567890123456789", "0090"] {
            for length in 1..=digits.len() {
                let text = &digits[..length];
                assert_eq!(digits_value(text.as_bytes()), text.parse().ok(), "{text}");
            }
        }
        assert_eq!(digits_value(b""), None);
        assert_eq!(digits_value(&[b'1'; 20]), None);
    }

    #[test]
    fn any_other_byte_at_any_place_is_no_digit() {
        for length in 1..=MAX_INTEGER_DIGITS {
            for index in 0..length {
                for byte in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
                    let mut text = vec![b'9'; length];
                    text[index] = byte;
                    assert_eq!(digits_value(&text), None, "{text:?}");
                }
            }
        }
    }

    #[test]
    fn a_wanted_byte_is_found_at_every_place_of_every_length() {
        for length in 0..70 {
            let text = vec![b'a'; length];
            assert!(!has_any(&text, *b",\""), "{length}");
            for index in 0..length {
                let mut other = text.clone();
                other[index] = b'"';
                assert!(has_any(&other, *b",\""), "{length} {index}");
            }
        }
    }

    #[test]
    fn every_length_is_appended_whole() {
        let text: Vec<u8> = (0..70).collect();
        let mut appended = Vec::new();
        let mut expected = Vec::new();
        for length in 0..text.len() {
            append(&mut appended, &text[..length]);
            expected.extend_from_slice(&text[..length]);
        }
        assert_eq!(appended, expected);
    }

    #[test]
    fn equal_texts_of_every_length_are_the_same() {
        for length in 0..70 {
            let text = vec![b'a'; length];
            assert!(same_bytes(&text, &text.clone()), "{length}");
        }
    }

    #[test]
    fn texts_of_different_lengths_differ() {
        let text = [b'a'; 40];
        for length in 0..text.len() {
            assert!(
                !same_bytes(&text[..length], &text[..length + 1]),
                "{length}"
            );
        }
    }

    #[test]
    fn a_difference_shows_at_every_place_of_every_length() {
        for length in 0..70 {
            let text = vec![b'a'; length];
            for index in 0..length {
                let mut other = text.clone();
                other[index] = b'b';
                assert!(!same_bytes(&text, &other), "{length} {index}");
            }
        }
    }
}
