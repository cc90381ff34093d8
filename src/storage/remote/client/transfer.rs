//! Brings one range of one version of an object, through as many requests as that takes.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use bytes::{Buf, Bytes};
use futures_util::StreamExt;
use http::StatusCode;

use super::backoff::Backoff;
use super::failure::Failure;
use super::server::Server;
use super::transport::Reply;
use crate::storage::remote::RemoteFile;

const CHANGED: &str = "it has changed since it was listed; count it again, or make a new plan";

pub(super) struct Transfer {
    server: Arc<Server>,
    file: Arc<RemoteFile>,
    /// The offset of the next byte.
    position: u64,
    /// `None` if it ends with the reply.
    end: Option<u64>,
    reply: Option<Reply>,
}

impl Transfer {
    /// Without a range, it brings the whole object.
    pub(super) fn new(
        server: Arc<Server>,
        file: Arc<RemoteFile>,
        range: Option<Range<u64>>,
    ) -> Self {
        Self {
            server,
            file,
            position: range.as_ref().map_or(0, |range| range.start),
            end: range.map(|range| range.end),
            reply: None,
        }
    }

    pub(super) async fn collect_into(mut self, mut all: Vec<u8>) -> io::Result<Vec<u8>> {
        let length = self.end.map_or(0, |end| end - self.position) as usize;
        all.clear();
        // The room counts a piece by its length.
        if !(length..=length + length / 8).contains(&all.capacity()) {
            all = Vec::with_capacity(length);
        }
        while let Some(bytes) = self.next().await? {
            all.extend_from_slice(&bytes);
        }
        Ok(all)
    }

    /// The next bytes, of which there is at least one. `None` once all have come.
    pub(super) async fn next(&mut self) -> io::Result<Option<Bytes>> {
        let mut backoff = Backoff::new();
        loop {
            let failure = match self.try_next().await {
                Ok(bytes) => return Ok(bytes),
                Err(failure) => failure,
            };
            self.reply = None;
            let has_nothing_to_match = self.end.is_none() && self.file.version.get().is_none();
            if self.position > 0 && has_nothing_to_match {
                return Err(io::Error::other(format!(
                    "{failure}, and the server gives no ETag or date by which to go on"
                )));
            }
            let given_up = backoff.after(failure).await;
            given_up.map_err(|failure| self.server.explain(failure))?;
        }
    }

    async fn try_next(&mut self) -> Result<Option<Bytes>, Failure> {
        let wanted = self.end.map_or(u64::MAX, |end| end - self.position);
        if wanted == 0 {
            return Ok(None);
        }
        let reply = match self.reply.take() {
            Some(reply) => reply,
            None => self.request().await?,
        };
        let reply = self.reply.insert(reply);
        while let Some(bytes) = reply.body.next().await {
            let mut bytes = bytes?;
            // A server that ignores the range starts too early.
            let surplus = (self.position - reply.position).min(bytes.len() as u64);
            bytes.advance(surplus as usize);
            bytes.truncate(wanted.min(bytes.len() as u64) as usize);
            reply.position += surplus + bytes.len() as u64;
            if !bytes.is_empty() {
                self.position = reply.position;
                return Ok(Some(bytes));
            }
        }
        let least_end = reply.details.size.unwrap_or(0).max(self.position);
        if self.end.is_some() || reply.position < least_end {
            return Err(Failure::Broken("the reply was cut short".to_owned()));
        }
        Ok(None)
    }

    /// Asks for what is left, and checks that the reply is of the same object as all before it.
    async fn request(&mut self) -> Result<Reply, Failure> {
        let file = &self.file;
        let range = self.end.map(|end| self.position..end);
        let version = file.version.get().map(String::as_str);
        let reply = match self.server.get(&file.url, range, version).await {
            Ok(reply) => reply,
            Err(failure)
                if failure.has_status(StatusCode::PRECONDITION_FAILED) || failure.is_past_end() =>
            {
                return Err(Failure::fatal(CHANGED));
            }
            Err(failure) if failure.is_missing_object() => {
                return Err(Failure::fatal(
                    "it has been deleted since it was listed, so its input has changed",
                ));
            }
            Err(failure) => return Err(failure),
        };
        let is_same_version = match &reply.details.version {
            Some(version) => file.version.get_or_init(|| version.clone()) == version,
            None => file.version.get().is_none(),
        };
        let sizes = file.size.zip(reply.details.size);
        if !is_same_version || sizes.is_some_and(|(known, told)| known != told) {
            return Err(Failure::fatal(CHANGED));
        }
        if reply.position > self.position {
            return Err(Failure::fatal(
                "the server has sent another range than was asked for",
            ));
        }
        Ok(reply)
    }
}
