//! The form that all spellings of one id, address or word have in common.

use bumpalo::Bump;
use uuid::Uuid;

use crate::base::byte_strings::ByteStrings;
use crate::base::bytes::{are_zeros, is_utf8, split_digits};
use crate::base::ip::parse_ip;

/// A longer cell is prose, and is left as it is.
const LONGEST_SPELLING: usize = 100;
/// With fewer digits, dashes part numbers that mean different things, as in `1-23` and `12-3`.
const FEWEST_ID_DIGITS: usize = 8;

/// Undoes differences in case, braces, dashes and needless zeros, and in the ways to write an IP
/// address or store a UUID.
pub(super) fn canonical<'a>(cell: &'a [u8], arena: &'a Bump) -> &'a [u8] {
    if cell.len() > LONGEST_SPELLING {
        return cell;
    }
    if let Some(number) = whole_number(cell) {
        return number;
    }
    if let Some(id) = binary_uuid(cell) {
        return arena.alloc_slice_copy(id.simple().to_string().as_bytes());
    }
    let is_in_id = |byte: &u8| byte.is_ascii_hexdigit() || b"-:.{}".contains(byte);
    if cell.iter().all(is_in_id)
        && let Some(id) = address(cell, arena).or_else(|| hex_id(cell, arena))
    {
        return id;
    }
    if !cell.iter().any(u8::is_ascii_uppercase) {
        return cell;
    }
    let lowered = arena.alloc_slice_copy(cell);
    lowered.make_ascii_lowercase();
    lowered
}

/// A quick sign that no two of `cells` are spellings of one value, as in most columns of ids: all have
/// one length, and they mix neither cases nor separators.
pub(super) fn is_uniform(cells: &[ByteStrings]) -> bool {
    let mut lengths = cells
        .iter()
        .flat_map(ByteStrings::iter)
        .map(<[u8]>::len)
        .filter(|&length| length > 0);
    let first = lengths.next();
    let has = |low: u8, high: u8| {
        // Without an early way out, the compiler can test many bytes at once.
        let is_in = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(false, |found, byte| found | (low..=high).contains(byte))
        };
        cells.iter().map(ByteStrings::region).any(is_in)
    };
    let mixes_cases = || has(b'A', b'Z') && has(b'a', b'z');
    let mixes_separators = || has(b':', b':') && has(b'-', b'-');
    lengths.all(|length| Some(length) == first) && !mixes_cases() && !mixes_separators()
}

/// How two spellings differ, and what would make them one if a flag can.
pub(super) fn describe_difference(first: &[u8], second: &[u8]) -> &'static str {
    let arena = Bump::new();
    let both = |test: &dyn Fn(&[u8]) -> bool| test(first) && test(second);
    if first.eq_ignore_ascii_case(second) {
        "they differ in case, which --ignore-case ignores"
    } else if binary_uuid(first).or(binary_uuid(second)).is_some() {
        "one is a UUID stored as plain bytes"
    } else if both(&|cell| Uuid::try_parse_ascii(cell).is_ok()) {
        "they are one UUID, whose braces and dashes --value-type uuid ignores"
    } else if both(&|cell| cell.iter().all(u8::is_ascii_digit)) {
        "they differ in leading zeros, which --extract 'id=COL~^0*(.+)' drops"
    } else if both(&|cell| whole_number(cell).is_some()) {
        "they are one number"
    } else if address(first, &arena).or(address(second, &arena)).is_some() {
        "they are one address, mapped into IPv6 or written in two ways"
    } else {
        "they differ in dashes or braces"
    }
}

/// The digits of `007` or `7.0`, without the zeros. `1.000` is left out, since it may be a thousand.
fn whole_number(cell: &[u8]) -> Option<&[u8]> {
    let (mut digits, rest) = split_digits(cell);
    let is_whole = match rest {
        [] => true,
        [b'.', zeros @ ..] => !matches!(zeros.len(), 0 | 3) && are_zeros(zeros),
        _ => false,
    };
    while let [b'0', _, ..] = digits {
        digits = &digits[1..];
    }
    (is_whole && !digits.is_empty()).then_some(digits)
}

/// Any 16 bytes are a UUID, unless they are text.
fn binary_uuid(cell: &[u8]) -> Option<Uuid> {
    let id = Uuid::from_slice(cell).ok()?;
    if is_utf8(cell) {
        return None;
    }
    Some(id)
}

/// An IPv6 address in its shortest form, or the IPv4 address that it maps.
fn address<'a>(cell: &[u8], arena: &'a Bump) -> Option<&'a [u8]> {
    memchr::memchr(b':', cell)?;
    let address = parse_ip(cell)?;
    Some(arena.alloc_slice_copy(address.to_canonical().to_string().as_bytes()))
}

/// The digits of a UUID, a MAC address or a telephone number.
fn hex_id<'a>(cell: &[u8], arena: &'a Bump) -> Option<&'a [u8]> {
    if cell.starts_with(b"-") || cell.contains(&b'.') {
        return None;
    }
    let digits = arena.alloc_slice_copy(cell);
    let mut length = 0;
    for byte in cell {
        digits[length] = byte.to_ascii_lowercase();
        length += usize::from(!matches!(byte, b'-' | b':' | b'{' | b'}'));
    }
    let digits = &digits[..length];
    (length >= FEWEST_ID_DIGITS).then(|| whole_number(digits).unwrap_or(digits))
}
