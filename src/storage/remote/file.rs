//! One version of a remote object, which is being read.

use std::io::{self, Read};
use std::sync::OnceLock;

use super::pieces::Pieces;
use super::{client, command};
use crate::storage::stream::Stream;
use crate::storage::url::{Service, Url};

/// What every reply for an object must agree with.
#[cfg_attr(not(feature = "remote"), allow(dead_code))]
pub(in crate::storage) struct RemoteFile {
    pub(super) url: Url,
    /// `None` if it can be read only in order.
    pub(super) size: Option<u64>,
    /// If no listing has given it, the first reply does.
    pub(super) version: OnceLock<String>,
}

impl RemoteFile {
    pub(in crate::storage) fn new(url: &Url, size: Option<u64>, version: Option<String>) -> Self {
        Self {
            url: url.clone(),
            size,
            version: version.map(OnceLock::from).unwrap_or_default(),
        }
    }

    pub(in crate::storage) fn into_pieces(self) -> Pieces {
        Pieces::new(self)
    }

    /// It starts to fetch at once.
    pub(in crate::storage) fn into_stream(self) -> io::Result<Stream> {
        match self.size {
            Some(size) => Ok(self.into_pieces().into_stream(0..size)),
            None if self.url.service == Service::Command => command::stream(&self.url),
            None => client::stream(self),
        }
    }

    /// Its first bytes, up to `length`.
    pub(in crate::storage) fn read_start(self, length: usize) -> io::Result<Vec<u8>> {
        let stream = match self.size {
            Some(size) => self.into_pieces().into_stream(0..size.min(length as u64)),
            None => self.into_stream()?,
        };
        let mut start = Vec::new();
        stream.take(length as u64).read_to_end(&mut start)?;
        Ok(start)
    }
}
