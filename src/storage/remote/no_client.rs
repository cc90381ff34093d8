//! Stands in for the client in a build without the feature `remote`.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::{Details, Page, PageStart, RemoteFile};
use crate::storage::stream::Stream;
use crate::storage::url::Url;

fn refuse<T>() -> io::Result<T> {
    Err(io::Error::other(
        "this hllc was built without its feature `remote`",
    ))
}

pub(super) fn probe(_: &Url) -> io::Result<Option<Details>> {
    refuse()
}

pub(super) fn list_page(_: &Url, _: &PageStart) -> io::Result<Page> {
    refuse()
}

pub(super) fn stream(_: RemoteFile) -> io::Result<Stream> {
    refuse()
}

pub(super) struct Download;

impl Download {
    pub(super) fn start(_: &Arc<RemoteFile>, _: Range<u64>, _: Vec<u8>) -> Self {
        Self
    }

    pub(super) fn of_bytes(_: Vec<u8>) -> Self {
        Self
    }

    pub(super) fn into_buffer(self) -> Vec<u8> {
        Vec::new()
    }

    pub(super) fn wait(&self) -> io::Result<&[u8]> {
        refuse()
    }
}
