//! A bucket of any cloud, once it is open.

use std::io;

use futures_util::{StreamExt, TryStreamExt};
use object_store::list::{PaginatedListOptions, PaginatedListStore};
use object_store::path::Path;
use object_store::{GetOptions, GetRange, ObjectMeta, ObjectStore, RetryConfig};

use super::failure::Failure;
use super::transport::Reply;
use crate::storage::remote::{Details, Page, PageStart, TAIL_BYTES};

pub(super) trait Store: ObjectStore + PaginatedListStore {}

impl<S: ObjectStore + PaginatedListStore> Store for S {}

pub(super) struct Bucket {
    pub(super) store: Box<dyn Store>,
    /// Where its credentials are from. `None` if it has none.
    pub(super) credentials: Option<String>,
    /// Only S3 has one.
    pub(super) region: Option<Region>,
}

/// The region that requests are signed for.
pub(super) struct Region {
    pub(super) name: String,
    /// Nobody has set it.
    pub(super) is_guess: bool,
}

pub(super) fn no_retries() -> RetryConfig {
    RetryConfig {
        max_retries: 0,
        ..RetryConfig::default()
    }
}

impl Bucket {
    /// Looks an object up by asking for its last bytes.
    pub(super) async fn probe_tail(&self, key: &str) -> Result<Details, Failure> {
        let mut reply = self
            .get(key, Some(GetRange::Suffix(TAIL_BYTES)), None)
            .await?;
        let mut tail = Vec::new();
        while let Some(bytes) = reply.body.try_next().await? {
            tail.extend_from_slice(&bytes);
        }
        if reply.details.size == Some(reply.position + tail.len() as u64) {
            reply.details.tail = Some(tail);
        }
        Ok(reply.details)
    }

    pub(super) async fn get(
        &self,
        key: &str,
        range: Option<GetRange>,
        version: Option<&str>,
    ) -> Result<Reply, Failure> {
        let path = Path::parse(key).map_err(object_store::Error::from)?;
        let options = GetOptions {
            if_match: version.map(|version| format!("\"{version}\"")),
            range,
            ..GetOptions::default()
        };
        let result = self.store.get_opts(&path, options).await?;
        Ok(Reply {
            details: details_of(&result.meta),
            position: result.range.start,
            body: result.into_stream().map_err(Failure::from).boxed(),
        })
    }

    pub(super) async fn list_page(&self, prefix: &str, start: &PageStart) -> Result<Page, Failure> {
        let mut options = PaginatedListOptions::default();
        match start {
            PageStart::First => {}
            PageStart::AfterKey(key) => options.offset = Some(key.clone()),
            PageStart::Token(token) => options.page_token = Some(token.clone()),
        }
        let page = self.store.list_paginated(Some(prefix), options).await?;
        let objects = page.result.objects.iter();
        Ok(Page {
            objects: objects
                .map(|object| (object.location.to_string(), details_of(object)))
                .collect(),
            token: page.page_token.filter(|token| !token.is_empty()),
        })
    }

    /// The bucket's own region, if `failure` comes of asking in another.
    fn right_region<'f>(&self, failure: &'f Failure) -> Option<&'f str> {
        let Failure::Refused(refusal) = failure else {
            return None;
        };
        let region = refusal.region.as_deref()?;
        let is_misdirected = matches!(refusal.status.as_u16(), 301 | 307 | 400);
        (is_misdirected && region != self.region.as_ref()?.name).then_some(region)
    }

    pub(super) fn region_to_follow<'f>(&self, failure: &'f Failure) -> Option<&'f str> {
        if !self.region.as_ref()?.is_guess {
            return None;
        }
        self.right_region(failure)
    }

    /// Adds what the user can do about it.
    pub(super) fn explain(&self, failure: Failure) -> io::Error {
        if let (Some(right), Some(ours)) = (self.right_region(&failure), &self.region) {
            let wrong = &ours.name;
            return io::Error::other(format!(
                "the bucket is in region {right}, not {wrong}; set AWS_REGION={right}"
            ));
        }
        if self.region.is_some() && failure.has_status(http::StatusCode::MOVED_PERMANENTLY) {
            return io::Error::other("the bucket is in another region; set AWS_REGION to its own");
        }
        if !failure.is_denial() {
            return failure.into();
        }
        let cause = match &self.credentials {
            Some(source) => format!(
                "{failure} to the credentials from {source}; public data may need --anonymous"
            ),
            None => format!("{failure} to a request without credentials"),
        };
        io::Error::new(io::ErrorKind::PermissionDenied, cause)
    }
}

fn details_of(object: &ObjectMeta) -> Details {
    Details {
        size: Some(object.size),
        // Azure quotes it in a reply, and not in a listing.
        version: object
            .e_tag
            .as_ref()
            .map(|tag| tag.trim_matches('"').to_owned()),
        tail: None,
    }
}
