//! IP addresses and networks as text.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use super::bytes::plain_integer;
use super::utf8::as_text;

pub(crate) fn parse_ip(word: &[u8]) -> Option<IpAddr> {
    match parse_ipv4(word) {
        Some(address) => Some(address.into()),
        None => parse_ipv6(word).map(IpAddr::from),
    }
}

/// Like the standard library's, in a third of the time: each part has one to three digits, and no zero
/// before them.
#[inline]
fn parse_ipv4(mut word: &[u8]) -> Option<Ipv4Addr> {
    let digit = |byte: u8| u32::from(byte - b'0');
    let mut bits = 0;
    for is_last in [false, false, false, true] {
        let (part, rest) = match *word {
            [
                a @ b'1'..=b'2',
                b @ b'0'..=b'9',
                c @ b'0'..=b'9',
                ref rest @ ..,
            ] => (100 * digit(a) + 10 * digit(b) + digit(c), rest),
            [a @ b'1'..=b'9', b @ b'0'..=b'9', ref rest @ ..] => (10 * digit(a) + digit(b), rest),
            [a @ b'0'..=b'9', ref rest @ ..] => (digit(a), rest),
            _ => return None,
        };
        bits = bits << 8 | u32::from(u8::try_from(part).ok()?);
        word = if is_last {
            rest
        } else {
            rest.strip_prefix(b".")?
        };
    }
    word.is_empty().then(|| bits.into())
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

    #[inline]
    fn contains(self, address: IpAddr) -> bool {
        Self::around(address, self.bits) == self
    }

    /// Appends its usual text, such as `10.1.2.0/24`.
    pub(crate) fn write(self, out: &mut Vec<u8>) {
        let mut digits = itoa::Buffer::new();
        match self.first {
            IpAddr::V4(address) => {
                for part in address.octets() {
                    out.extend_from_slice(digits.format(part).as_bytes());
                    out.push(b'.');
                }
                out.pop();
            }
            IpAddr::V6(address) => out.extend_from_slice(address.to_string().as_bytes()),
        }
        out.push(b'/');
        out.extend_from_slice(digits.format(self.bits).as_bytes());
    }
}

/// Networks that an address can be looked up among.
#[derive(Default)]
pub(crate) struct NetworkSet {
    /// In order. None lies within another.
    networks: Vec<Network>,
}

impl NetworkSet {
    pub(crate) fn new(mut networks: Vec<Network>) -> Self {
        networks.sort_unstable();
        networks.dedup_by(|later, earlier| earlier.contains(later.first));
        Self { networks }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.networks.is_empty()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.networks[..])
    }

    #[inline]
    pub(crate) fn contains(&self, address: IpAddr) -> bool {
        let address = address.to_canonical();
        let end = self
            .networks
            .partition_point(|network| network.first <= address);
        let nearest = self.networks[..end].last();
        nearest.is_some_and(|network| network.contains(address))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ipv4_is_read_as_the_standard_library_reads_it() {
        let parts = [
            "", "0", "00", "01", "9", "10", "99", "100", "255", "256", "300", "1000", "x", "1.1",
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
