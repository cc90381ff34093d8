//! IP addresses as text.

use std::net::IpAddr;

use super::utf8::as_text;

pub(crate) fn parse_ip(word: &[u8]) -> Option<IpAddr> {
    const LONGEST: usize = "ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255".len();
    let mut buffer = [0; LONGEST];
    let copy = buffer.get_mut(..word.len())?;
    copy.copy_from_slice(word);
    as_text(copy).ok()?.parse().ok()
}
