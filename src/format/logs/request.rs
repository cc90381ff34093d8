//! The request line in an access log. It is whatever the client sent, so it need not be HTTP.

use super::syntax::{cut_at, find_any};

/// The parts of `GET /a?x=1 HTTP/1.1`, with their escapes. The default is no request at all.
#[derive(Clone, Copy, Default)]
pub(super) struct Request<'a> {
    pub(super) method: &'a [u8],
    pub(super) url: &'a [u8],
    /// Empty in HTTP/0.9.
    pub(super) protocol: &'a [u8],
}

impl<'a> Request<'a> {
    /// `None` for `-`, the start of a TLS handshake, and other garbage.
    pub(super) fn parse(text: &'a [u8]) -> Option<Self> {
        let first = cut_at(text, b' ')?;
        let method = first.head;
        let target = first.rest.trim_ascii();
        let Some(last_blank) = target.iter().rposition(|&byte| byte == b' ') else {
            let is_request =
                is_capitals(method) && (target.starts_with(b"/") || has_scheme(target));
            return is_request.then_some(Self {
                method,
                url: target,
                protocol: &[],
            });
        };
        let protocol = &target[last_blank + 1..];
        (is_method(method) && is_protocol(protocol)).then_some(Self {
            method,
            url: target[..last_blank].trim_ascii_end(),
            protocol,
        })
    }

    /// The URL without its query, and without the scheme and host that a proxy is sent.
    pub(super) fn path(&self) -> &'a [u8] {
        let path = cut_at(self.url, b'?').map_or(self.url, |query| query.head);
        if path.starts_with(b"/") || !has_scheme(path) {
            return path;
        }
        let mut slashes = memchr::memchr_iter(b'/', path);
        slashes.nth(2).map_or(b"/", |at| &path[at..])
    }

    /// What follows the `?`.
    pub(super) fn query(&self) -> &'a [u8] {
        cut_at(self.url, b'?').map_or(&[], |query| query.rest)
    }
}

fn is_capitals(word: &[u8]) -> bool {
    !word.is_empty() && word.iter().all(u8::is_ascii_uppercase)
}

fn is_method(word: &[u8]) -> bool {
    let is_allowed = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_');
    !word.is_empty() && word.iter().all(is_allowed)
}

/// Whether `word` is a name and a version, as `HTTP/1.1` and `RTSP/1.0` are.
fn is_protocol(word: &[u8]) -> bool {
    cut_at(word, b'/').is_some_and(|slash| {
        is_capitals(slash.head) && slash.rest.first().is_some_and(u8::is_ascii_digit)
    })
}

fn has_scheme(url: &[u8]) -> bool {
    find_any(url, [b':', b'/']).is_some_and(|at| at > 0 && url[at..].starts_with(b"://"))
}
