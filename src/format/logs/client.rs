//! What stands before the time in an access log.

use super::syntax::{cut_at, cut_word, find_any, is_number};
use crate::base::ip::parse_ip;

/// Who asked, as it is written.
///
/// ```text
/// 192.0.2.1 - -
/// 192.0.2.1 - Ann Lee                  a user with blanks
/// example.com:443 192.0.2.1 - ann      a virtual host, which may also follow the address
/// 192.0.2.1, 198.51.100.7 - ann        X-Forwarded-For, which lists the client first
/// 192.0.2.1 10.0.0.1 - ann             X-Forwarded-For, and then the proxy's own address
/// ```
///
/// Nothing here is quoted, so the ident tells these apart: it is nearly always `-`.
#[derive(Clone, Copy, Default)]
pub(super) struct Client<'a> {
    pub(super) ip: &'a [u8],
    /// The first address of a list, or the word before `ip`, which may be a virtual host.
    pub(super) first: Option<&'a [u8]>,
    pub(super) ident: &'a [u8],
    pub(super) user: &'a [u8],
}

impl<'a> Client<'a> {
    /// `None` if the words leave it open which is the address.
    pub(super) fn parse(mut text: &'a [u8]) -> Option<Self> {
        let mut host = cut_at(text, b' ')?;
        let mut first = None;
        let mut has_host_after = false;
        if has_two_hosts(host.head, host.rest) {
            has_host_after = is_ip(host.head) && is_host_name(cut_word(host.rest).head);
            if !has_host_after {
                first = Some(without_quotes(host.head));
                text = host.rest;
            }
            host = cut_at(host.rest, b' ')?;
        }
        let word = &text[..find_any(text, [b' ', b','])?];
        let mut ip = address_in(word);
        if !has_host_after && host.head.contains(&b',') {
            first = Some(address_in(without_quotes(word)));
            while host.head.ends_with(b",") {
                host = cut_at(host.rest, b' ')?;
            }
            if let Some(proxy) = cut_at(host.rest, b' ').filter(|next| is_ip(next.head)) {
                ip = proxy.head;
                host = proxy;
            }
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
            first,
            ident: ident.head,
            // Apache writes an empty name so.
            user: if user == b"\"\"" { &[] } else { user },
        })
    }
}

fn without_quotes(word: &[u8]) -> &[u8] {
    let word = word.strip_prefix(b"\"").unwrap_or(word);
    word.strip_suffix(b"\"").unwrap_or(word)
}

fn is_host_name(word: &[u8]) -> bool {
    let is_allowed = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_.:".contains(byte);
    word.iter().all(is_allowed) && word != b"-" && !is_ip(address_in(word))
}

/// Whether the `first` word is followed by another host in `rest`.
fn has_two_hosts(first: &[u8], rest: &[u8]) -> bool {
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

pub(super) fn is_ip(word: &[u8]) -> bool {
    parse_ip(word).is_some()
}
