//! What stands before the time in an access log: who asked.
//!
//! ```text
//! 192.0.2.1 - -
//! 192.0.2.1 - Ann Lee                  a user with blanks
//! example.com:443 192.0.2.1 - ann      a virtual host
//! 192.0.2.1, 198.51.100.7 - ann        X-Forwarded-For, which lists the client first
//! ```
//!
//! Nothing here is quoted, so the ident tells these apart: it is nearly always `-`.

use std::net::IpAddr;

use super::syntax::{cut_at, cut_word, find_any, is_number};
use crate::base::utf8::as_text;

/// The fields before the time, as they are written.
#[derive(Clone, Copy)]
pub(super) struct Client<'a> {
    pub(super) ip: &'a [u8],
    pub(super) ident: &'a [u8],
    pub(crate) user: &'a [u8],
}

impl<'a> Client<'a> {
    /// `None` if the words leave it open which is the address.
    pub(super) fn parse(mut text: &'a [u8]) -> Option<Self> {
        let mut host = cut_at(text, b' ')?;
        if is_virtual_host(host.head, host.rest) {
            text = host.rest;
            host = cut_at(text, b' ')?;
        }
        let ip = address_in(&text[..find_any(text, [b' ', b','])?]);
        while host.head.ends_with(b",") {
            host = cut_at(host.rest, b' ')?;
        }
        let ident = cut_at(host.rest, b' ')?;
        let user = ident.rest;
        // Words in front that are none of the above would end up in the user's name.
        let is_certain = ident.head == b"-"
            || !user.contains(&b' ')
            || is_ip(ip) && !user.split(|&byte| byte == b' ').any(|word| word == b"-");
        if !is_certain || host.head.is_empty() || ident.head.is_empty() {
            return None;
        }
        Some(Self {
            ip,
            ident: ident.head,
            // Apache writes an empty name so.
            user: if user == b"\"\"" { &[] } else { user },
        })
    }
}

/// Whether the `first` word is followed by a client of its own in `rest`.
fn is_virtual_host(first: &[u8], rest: &[u8]) -> bool {
    let second = cut_word(rest);
    let Some(third) = cut_at(second.rest, b' ') else {
        return false;
    };
    if first.ends_with(b",") {
        return false;
    }
    if second.head == b"-" {
        return third.head == b"-" && !is_ip(first);
    }
    third.head == b"-" || second.head.ends_with(b",") || is_ip(second.head)
}

/// The address without the port that some proxies add, or the file's name that `grep` puts first.
pub(super) fn address_in(word: &[u8]) -> &[u8] {
    let Some(colon) = cut_at(word, b':') else {
        return word;
    };
    let may_be_ipv6 = colon.head.len() <= 4 && colon.head.iter().all(u8::is_ascii_hexdigit);
    if may_be_ipv6 {
        return word;
    }
    if let Some(bracketed) = word.strip_prefix(b"[") {
        return cut_at(bracketed, b']').map_or(word, |address| address.head);
    }
    if is_number(colon.rest) {
        colon.head
    } else if is_ip(colon.rest) {
        colon.rest
    } else {
        word
    }
}

fn is_ip(word: &[u8]) -> bool {
    const LONGEST: usize = "ffff:ffff:ffff:ffff:ffff:ffff:255.255.255.255".len();
    let mut buffer = [0; LONGEST];
    let Some(copy) = buffer.get_mut(..word.len()) else {
        return false;
    };
    copy.copy_from_slice(word);
    as_text(copy).is_ok_and(|text| text.parse::<IpAddr>().is_ok())
}
