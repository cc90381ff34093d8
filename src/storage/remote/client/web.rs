//! Single files on web servers.
//!
//! The client of `object_store` is for WebDAV. It needs ranges and a length, which a server may not give.

use std::ops::Range;

use futures_util::{StreamExt, stream};
use http::StatusCode;
use reqwest::Response;
use reqwest::redirect::Policy;

use super::failure::Failure;
use super::transport::{Reply, Transport, header};
use crate::storage::UTF8_BOM;
use crate::storage::remote::Details;
use crate::storage::url::Url;

/// Enough to see the start of a page after a byte-order mark and some blank lines.
const PROBE_BYTES: u64 = 16;

pub(super) struct Web(Transport);

impl Web {
    pub(super) fn open() -> Result<Self, Failure> {
        Transport::new(|client| client.redirect(Policy::default())).map(Self)
    }

    pub(super) async fn probe(&self, url: &Url) -> Result<Details, Failure> {
        let mut response = self.send(url, Some(0..PROBE_BYTES)).await?;
        let has_ranges = content_range(&response).is_some();
        let details = details_of(&response)?;
        // Some servers call everything HTML.
        let is_called_html =
            header(&response, "content-type").is_some_and(|name| name.starts_with("text/html"));
        let first_bytes = response.chunk().await?.unwrap_or_default();
        let text = first_bytes.strip_prefix(UTF8_BOM).unwrap_or(&first_bytes);
        if is_called_html && text.trim_ascii_start().starts_with(b"<") {
            return Err(Failure::fatal(
                "this is a web page, such as a login or a folder's index; give the URL of the file itself",
            ));
        }
        // Without a version, nothing would show that two ranges are of the same file.
        if has_ranges && details.version.is_some() {
            return Ok(details);
        }
        Ok(Details {
            size: None,
            ..details
        })
    }

    pub(super) async fn get(&self, url: &Url, range: Option<Range<u64>>) -> Result<Reply, Failure> {
        let response = self.send(url, range).await?;
        let next_chunk = |mut response: Response| async move {
            let chunk = response.chunk().await?;
            Ok(chunk.map(|bytes| (bytes, response)))
        };
        Ok(Reply {
            details: details_of(&response)?,
            position: content_range(&response).map_or(0, |(start, _)| start),
            body: stream::try_unfold(response, next_chunk).boxed(),
        })
    }

    async fn send(&self, url: &Url, range: Option<Range<u64>>) -> Result<Response, Failure> {
        let login = url
            .login
            .as_ref()
            .map(|login| format!("{login}@"))
            .unwrap_or_default();
        let query = url
            .query
            .as_ref()
            .map(|query| format!("?{query}"))
            .unwrap_or_default();
        let whole = format!(
            "{}://{login}{}/{}{query}",
            url.scheme(),
            url.bucket(),
            url.key()
        );
        // Ranges of a reply that is compressed on the fly need not fit together.
        let mut request = self.0.get(whole).header("accept-encoding", "identity");
        if let Some(range) = range {
            request = request.header("range", format!("bytes={}-{}", range.start, range.end - 1));
        }
        Transport::send(request).await
    }
}

fn details_of(response: &Response) -> Result<Details, Failure> {
    let size = match (response.status(), content_range(response)) {
        (StatusCode::OK, _) => response.content_length(),
        (_, Some((_, size))) => size,
        (status, None) => {
            return Err(Failure::Fatal(format!(
                "the server has answered {status}, without the file"
            )));
        }
    };
    let version = header(response, "etag").or_else(|| header(response, "last-modified"));
    Ok(Details {
        size,
        version: version.map(str::to_owned),
        tail: None,
    })
}

/// Where a partial reply starts, and the size of the whole if it says so.
fn content_range(response: &Response) -> Option<(u64, Option<u64>)> {
    if response.status() != StatusCode::PARTIAL_CONTENT {
        return None;
    }
    let (range, size) = header(response, "content-range")?
        .strip_prefix("bytes ")?
        .split_once('/')?;
    Some((range.split_once('-')?.0.parse().ok()?, size.parse().ok()))
}
