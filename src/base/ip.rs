//! IP addresses and networks as text.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::ops::RangeInclusive;

use super::bytes::{first_word, plain_integer};
use super::utf8::as_text;

#[inline(always)]
pub(crate) fn parse_ip(word: &[u8]) -> Option<IpAddr> {
    match parse_ipv4(word) {
        Some(address) => Some(address.into()),
        None => parse_ipv6(word).map(IpAddr::from),
    }
}

/// The digits of each byte and a dot, as a little-endian word.
static PART_TEXTS: [u32; 256] = {
    let mut texts = [0; 256];
    let mut part = 0;
    while part < texts.len() {
        let byte = part as u8;
        let text = u32::from_le_bytes([
            b'0' + byte / 100,
            b'0' + byte / 10 % 10,
            b'0' + byte % 10,
            b'.',
        ]);
        texts[part] = text >> (8 * ((byte < 100) as u32 + (byte < 10) as u32));
        part += 1;
    }
    texts
};

/// Like the standard library's, but with no branch on the lengths of the parts.
#[inline(always)]
fn parse_ipv4(word: &[u8]) -> Option<Ipv4Addr> {
    let (high, high_length) = take_two_parts(first_word(word))?;
    let rest = word.get(high_length..).filter(|rest| rest.len() < 8)?;
    let (low, low_length) = take_two_parts(first_word(rest) | u64::from(b'.') << (8 * rest.len()))?;
    (low_length == rest.len() + 1).then(|| (high << 16 | low).into())
}

/// The bits of the two parts that a little-endian word starts with, and their length. Each ends in a dot.
#[inline(always)]
fn take_two_parts(mut text: u64) -> Option<(u32, usize)> {
    /// Each digit has this bit, and a dot lacks it.
    const DIGIT_BITS: u32 = 0x0010_1010;
    /// Multiplying adds up hundreds, tens and ones in the third byte.
    const PLACES: u32 = 100 << 16 | 10 << 8 | 1;
    let mut bits = 0;
    let mut length = 0;
    for _ in 0..2 {
        let digit_count = (!(text as u32 & DIGIT_BITS) & 0x1010_1010).trailing_zeros() / 8;
        let spare_bits = 8 * (3 - digit_count);
        let digits = (text as u32 & 0x000f_0f0f) << spare_bits;
        let part = (digits.wrapping_mul(PLACES) >> 16) as u8;
        // Whatever is wrong with a part, such as a leading zero, that number is written otherwise.
        if text as u32 & u32::MAX >> spare_bits != PART_TEXTS[usize::from(part)] {
            return None;
        }
        bits = bits << 8 | u32::from(part);
        length += digit_count as usize + 1;
        text >>= 8 * (digit_count + 1);
    }
    Some((bits, length))
}

fn parse_ipv6(word: &[u8]) -> Option<Ipv6Addr> {
    const LONGEST: usize = "ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255".len();
    let mut buffer = [0; LONGEST];
    let copy = buffer.get_mut(..word.len())?;
    copy.copy_from_slice(word);
    as_text(copy).ok()?.parse().ok()
}

/// The addresses that start with the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Network {
    first: IpAddr,
    bits: u8,
}

/// An address and a slash are followed by no digits, or by more bits than it has.
pub(crate) struct BadPrefix;

impl Network {
    pub(crate) const MAX_BITS: u8 = 128;

    /// The network of so many `bits` that has `address`, or of all that it has if those are fewer. A
    /// server that listens on IPv6 writes a client's IPv4 address as `::ffff:10.1.2.3`, which counts as
    /// IPv4.
    #[inline]
    pub(crate) fn around(address: IpAddr, bits: u8) -> Self {
        match address.to_canonical() {
            IpAddr::V4(address) => Self {
                first: Ipv4Addr::from(address.to_bits() & !u32::MAX.unbounded_shr(bits.into()))
                    .into(),
                bits: bits.min(32),
            },
            IpAddr::V6(address) => Self {
                first: Ipv6Addr::from(address.to_bits() & !u128::MAX.unbounded_shr(bits.into()))
                    .into(),
                bits,
            },
        }
    }

    /// Reads `10.0.0.0/8`. `None` if `text` is not an address, a slash and digits.
    pub(crate) fn parse(text: &[u8]) -> Option<Result<Self, BadPrefix>> {
        let slash = memchr::memchr(b'/', text)?;
        let address = parse_ip(&text[..slash])?;
        let digits = &text[slash + 1..];
        if !digits.iter().all(u8::is_ascii_digit) {
            return None;
        }
        let written_bits = if address.is_ipv4() { 32 } else { 128 };
        let Some(bits) = plain_integer(digits).filter(|&bits| bits <= written_bits) else {
            return Some(Err(BadPrefix));
        };
        let is_mapped = address.to_canonical() != address;
        let bits = bits.saturating_sub(if is_mapped { 96 } else { 0 });
        Some(Ok(Self::around(address, bits as u8)))
    }

    fn addresses(self) -> RangeInclusive<u128> {
        let width = if self.first.is_ipv4() { 32 } else { 128 };
        let first = number_of(self.first);
        first..=first | u128::MAX.unbounded_shr((Self::MAX_BITS - width + self.bits).into())
    }

    /// Appends its usual text, such as `10.1.2.0/24`.
    #[inline]
    pub(crate) fn write(self, out: &mut Vec<u8>) {
        let IpAddr::V4(address) = self.first else {
            return out.extend_from_slice(format!("{}/{}", self.first, self.bits).as_bytes());
        };
        // Each number is written as four bytes, so that its length costs no branch.
        let mut end = out.len();
        out.extend_from_slice(&[0; 5 * 4]);
        let bytes = &mut out[..];
        let mut write = |number: u8, separator| {
            let text = PART_TEXTS[usize::from(number)];
            bytes[end..end + 4].copy_from_slice(&text.to_le_bytes());
            end += text.ilog2() as usize / 8 + 1;
            bytes[end - 1] = separator;
        };
        for (part, separator) in address.octets().into_iter().zip(*b".../") {
            write(part, separator);
        }
        write(self.bits, b' ');
        out.truncate(end - 1);
    }
}

#[inline(always)]
fn number_of(address: IpAddr) -> u128 {
    match address {
        IpAddr::V4(address) => address.to_bits().into(),
        IpAddr::V6(address) => address.to_bits(),
    }
}

/// Networks that an address can be looked up among.
#[derive(Default)]
pub(crate) struct NetworkSet {
    /// The addresses of those of IPv4, and of IPv6. Each list is in order, and no range lies within another.
    ranges: [Vec<RangeInclusive<u128>>; 2],
}

impl NetworkSet {
    pub(crate) fn new(mut networks: Vec<Network>) -> Self {
        networks.sort_unstable();
        let mut set = Self::default();
        for network in networks {
            if !set.contains(network.first) {
                set.ranges[usize::from(network.first.is_ipv6())].push(network.addresses());
            }
        }
        set
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ranges.iter().all(Vec::is_empty)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.ranges
            .iter()
            .map(|ranges| size_of_val(&ranges[..]))
            .sum()
    }

    #[inline]
    pub(crate) fn contains(&self, address: IpAddr) -> bool {
        let address = address.to_canonical();
        let ranges = &self.ranges[usize::from(address.is_ipv6())];
        let number = number_of(address);
        // No branch on where the address lies, which cannot be predicted.
        let nearest = ranges
            .partition_point(|range| *range.start() <= number)
            .saturating_sub(1);
        ranges
            .get(nearest)
            .is_some_and(|range| (*range.start() <= number) & (number <= *range.end()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ipv4_is_read_as_the_standard_library_reads_it() {
        let parts = [
            "", "0", "00", "01", "9", "10", "99", "100", "255", "256", "300", "1000", "x", "1.1",
            "1:", "1a", "p", "257", "1\0",
        ];
        for first in parts {
            for middle in parts {
                for last in parts {
                    let text = format!("{first}.{middle}.7.{last}");
                    assert_eq!(parse_ip(text.as_bytes()), text.parse().ok(), "{text}");
                }
            }
        }
    }
}
