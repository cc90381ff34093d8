//! Makes the requests, for callers that block.
//!
//! `object_store` writes and signs those to the clouds. It sends them through our own [`transport`] and
//! never repeats one, so that every service fails in the same terms ([`failure`]) and is retried by one
//! rule ([`backoff`]). Its messages are not shown whole, since they quote signed URLs.

mod aws;
mod aws_credentials;
mod aws_profiles;
mod azure;
mod backoff;
mod bucket;
mod credentials;
mod failure;
mod google;
mod server;
mod transfer;
mod transport;
mod web;

use std::io::{self, Read};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use bytes::{Buf, Bytes};
use tokio::sync::Semaphore;
use tokio::task::AbortHandle;

use self::failure::Failure;
use self::server::{Server, runtime};
use self::transfer::Transfer;
use super::{Details, MAX_REQUESTS, Page, PageStart, RemoteFile};
use crate::storage::stream::{Stream, TRANSFER_FAILED};
use crate::storage::url::Url;

static DOWNLOADS: Semaphore = Semaphore::const_new(MAX_REQUESTS);

/// `None` if there is no such object.
pub(super) fn probe(url: &Url) -> io::Result<Option<Details>> {
    Server::ask(url, async |server| match server.probe(url).await {
        Ok(details) => Ok(Some(details)),
        Err(failure) if failure.is_missing_object() => Ok(None),
        // Only an empty object lacks a first byte.
        Err(failure) if failure.is_past_end() => Ok(Some(Details {
            size: Some(0),
            ..Details::default()
        })),
        Err(failure) => Err(failure),
    })
}

pub(super) fn list_page(prefix: &Url, start: &PageStart) -> io::Result<Page> {
    Server::ask(prefix, async |server| match server {
        Server::Bucket(bucket) => bucket.list_page(prefix.key(), start).await,
        Server::Web(_) => Err(Failure::fatal("a web server has no folders to list")),
    })
}

/// All of a file that has no ranges.
pub(super) fn stream(file: RemoteFile) -> io::Result<Stream> {
    Ok(Box::new(WholeFile {
        transfer: Transfer::new(Server::of(&file.url)?, Arc::new(file), None),
        unread: Bytes::new(),
    }))
}

struct WholeFile {
    transfer: Transfer,
    unread: Bytes,
}

impl Read for WholeFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.is_empty() {
            let next = runtime()?.block_on(self.transfer.next());
            let next = next.map_err(|cause| io::Error::new(TRANSFER_FAILED, cause))?;
            self.unread = next.unwrap_or_default();
        }
        let length = self.unread.len().min(buffer.len());
        self.unread.copy_to_slice(&mut buffer[..length]);
        Ok(length)
    }
}

/// One range on its way. To drop it ends its request.
pub(super) struct Download {
    outcome: Arc<OnceLock<io::Result<Vec<u8>>>>,
    task: Option<AbortHandle>,
}

impl Download {
    /// The bytes go into `buffer`, whose own are dropped.
    pub(super) fn start(file: &Arc<RemoteFile>, range: Range<u64>, buffer: Vec<u8>) -> Self {
        let (server, runtime) = match (Server::of(&file.url), runtime()) {
            (Ok(server), Ok(runtime)) => (server, runtime),
            (Err(cause), _) | (_, Err(cause)) => return Self::ended(Err(cause)),
        };
        let transfer = Transfer::new(server, Arc::clone(file), Some(range));
        let outcome = Arc::new(OnceLock::new());
        let shared_outcome = Arc::clone(&outcome);
        let task = runtime.spawn(async move {
            let _turn = DOWNLOADS.acquire().await;
            let bytes = transfer.collect_into(buffer).await;
            shared_outcome.get_or_init(|| bytes);
        });
        Self {
            outcome,
            task: Some(task.abort_handle()),
        }
    }

    pub(super) fn of_bytes(bytes: Vec<u8>) -> Self {
        Self::ended(Ok(bytes))
    }

    fn ended(outcome: io::Result<Vec<u8>>) -> Self {
        Self {
            outcome: Arc::new(outcome.into()),
            task: None,
        }
    }

    /// Its memory, if it has ended.
    pub(super) fn into_buffer(mut self) -> Vec<u8> {
        let outcome = Arc::get_mut(&mut self.outcome).and_then(OnceLock::take);
        outcome.and_then(Result::ok).unwrap_or_default()
    }

    /// Exactly the bytes of its range.
    pub(super) fn wait(&self) -> io::Result<&[u8]> {
        match self.outcome.wait() {
            Ok(bytes) => Ok(bytes),
            Err(cause) => Err(io::Error::new(TRANSFER_FAILED, cause.to_string())),
        }
    }
}

impl Drop for Download {
    fn drop(&mut self) {
        if let Some(task) = &self.task {
            task.abort();
        }
    }
}
