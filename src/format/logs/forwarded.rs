//! The client's address, which a proxy passes on in X-Forwarded-For.
//!
//! Each server is told where to log that header, so its place is learned from the sample: it is the
//! field with the most different addresses. Public ones go first, since a proxy's own servers have
//! private ones.

use std::collections::BTreeMap;
use std::net::IpAddr;

use ahash::AHashSet;

use super::client::{Client, address_in, is_ip};
use super::syntax::{cut_at, cut_string, cut_word, find_any};
use crate::base::ip::parse_ip;

/// Where the header stands in a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    /// The fields after the agent are numbered from 0.
    After(usize),
    Front,
    /// The sample does not tell. In nginx's default configuration it follows the agent.
    Unknown,
}

impl Place {
    /// The first address there, or nothing. `front` is the line's first host, and `tail` what follows
    /// the agent.
    #[inline(never)]
    pub(super) fn address<'a>(self, front: &'a [u8], tail: &'a [u8]) -> &'a [u8] {
        let address = match self {
            Self::Front => is_ip(front).then_some(front),
            Self::Unknown => fields(tail)
                .next()
                .and_then(|field| first_address(field, 0)),
            Self::After(number) => match fields(tail).nth(number) {
                Some(b"-" | b"\"-" | b"\"" | b"\"unknown") => None,
                // The fields may have moved, as when the server's configuration was changed.
                field => field
                    .and_then(|field| first_address(field, number))
                    .or_else(|| addresses_after(tail).next().map(|(_, address)| address)),
            },
        };
        address.unwrap_or_default()
    }
}

/// The first address of each field after the agent that has one.
fn addresses_after(tail: &[u8]) -> impl Iterator<Item = (Place, &[u8])> {
    let numbered = fields(tail).enumerate();
    numbered
        .filter_map(|(number, field)| Some((Place::After(number), first_address(field, number)?)))
}

/// The fields after the agent, without their closing quotes. A `name=` in front of one is part of it,
/// and so are all members of a list.
fn fields(mut tail: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let text = tail.trim_ascii_start();
        let mut field = cut_word(text);
        while field.head.ends_with(b",") && !field.head.contains(&b'"') && !field.rest.is_empty() {
            let next = cut_word(field.rest);
            field.head = &text[..field.head.len() + 1 + next.head.len()];
            field.rest = next.rest;
        }
        if let Some(quote) = find_any(field.head, [b'"']) {
            let string = cut_string(&text[quote + 1..])?;
            field.head = &text[..quote + 1 + string.head.len()];
            field.rest = string.rest;
        }
        tail = field.rest;
        (!text.is_empty()).then_some(field.head)
    })
}

/// A later field whose address has a port, or another name, is the server behind the proxy.
fn first_address(field: &[u8], number: usize) -> Option<&[u8]> {
    let mut list = field;
    if let Some(pair) = cut_at(field, b'=') {
        let name = pair.head.to_ascii_lowercase();
        let has = |part: &[u8]| memchr::memmem::find(&name, part).is_some();
        let is_forwarded_for = has(b"forward") || has(b"xff");
        if !is_forwarded_for {
            return None;
        }
        list = pair.rest;
    }
    let members = list
        .strip_prefix(b"\"")
        .unwrap_or(list)
        .split(|&byte| byte == b',');
    let without_port = |member| {
        if number == 0 {
            address_in(member)
        } else {
            member
        }
    };
    members
        .map(<[u8]>::trim_ascii)
        .map(without_port)
        .find(|member| is_ip(member))
}

/// The different addresses in each place of some lines.
#[derive(Default)]
pub(super) struct Survey<'a> {
    peers: AHashSet<&'a [u8]>,
    forwarded: BTreeMap<Place, AHashSet<&'a [u8]>>,
}

impl<'a> Survey<'a> {
    pub(super) fn add(&mut self, client: &Client<'a>, tail: &'a [u8]) {
        self.peers.insert(client.ip);
        let after = addresses_after(tail);
        let front = client.first.filter(|first| is_ip(first));
        for (place, address) in after.chain(front.map(|first| (Place::Front, first))) {
            self.forwarded.entry(place).or_default().insert(address);
        }
    }

    /// `None` if no line has the header.
    pub(super) fn place(&self) -> Option<Place> {
        // A field that is always one private address, while the peers vary, is the server's own.
        let is_server = |addresses: &AHashSet<&[u8]>| {
            addresses.len() < self.peers.len() && are_private(addresses)
        };
        let places = self
            .forwarded
            .iter()
            .filter(|(_, addresses)| !is_server(addresses));
        let rank = |addresses: &AHashSet<&[u8]>| {
            let are_clients = addresses.len() > 1 && !are_private(addresses);
            (are_clients, addresses.len())
        };
        let (&place, _) = places.rev().max_by_key(|(_, addresses)| rank(addresses))?;
        Some(place)
    }

    /// An address in the header's place, if the addresses of another place vary too.
    pub(super) fn example_if_in_doubt(&self) -> Option<&[u8]> {
        let varying = self
            .forwarded
            .values()
            .filter(|addresses| addresses.len() > 1);
        if varying.count() < 2 {
            return None;
        }
        self.forwarded.get(&self.place()?)?.iter().copied().min()
    }

    /// Whether the peers look like proxies: they stand for others, and are private or fewer.
    pub(super) fn has_proxies(&self) -> bool {
        let Some(clients) = self.place().and_then(|place| self.forwarded.get(&place)) else {
            return false;
        };
        !clients.is_subset(&self.peers)
            && (clients.len() > self.peers.len() || are_private(&self.peers))
    }
}

fn are_private(addresses: &AHashSet<&[u8]>) -> bool {
    addresses.iter().all(
        |address| match parse_ip(address).map(|ip| ip.to_canonical()) {
            Some(IpAddr::V4(ip)) => ip.is_private() || ip.is_loopback() || ip.is_link_local(),
            Some(IpAddr::V6(ip)) => ip.is_unique_local() || ip.is_loopback(),
            None => false,
        },
    )
}
