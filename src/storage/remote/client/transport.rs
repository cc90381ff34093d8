//! Sends one request, and turns all that is no success into a [`Failure`].

use std::ops::Deref;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use async_trait::async_trait;
use bytes::Bytes;
use futures_util::stream::BoxStream;
use http_body_util::BodyExt;
use object_store::ClientOptions;
use object_store::client::{
    HttpClient, HttpConnector, HttpError, HttpErrorKind, HttpRequest, HttpResponse,
    HttpResponseBody, HttpService,
};
use reqwest::redirect::Policy;
use reqwest::{Client, ClientBuilder, RequestBuilder, Response};

use super::failure::{Failure, Refusal};
use crate::base::utf8::to_text;
use crate::storage::remote::Details;

const DEFAULT_STALL_TIMEOUT: Duration = Duration::from_secs(15);
/// A store's account of an error is far shorter.
const MAX_ERROR_BYTES: usize = 16 << 10;

/// Whether any server has answered this process.
pub(super) static HAS_HAD_ANSWER: AtomicBool = AtomicBool::new(false);

/// How long a server may send nothing. A reply as a whole may take any time.
pub(super) fn stall_timeout() -> Duration {
    static TIMEOUT: LazyLock<Option<Duration>> = LazyLock::new(|| {
        let seconds: u16 = variable("HLLC_TIMEOUT")?.parse().ok()?;
        (seconds > 0).then(|| Duration::from_secs(seconds.into()))
    });
    TIMEOUT.unwrap_or(DEFAULT_STALL_TIMEOUT)
}

/// The value of an environment variable, unless it is empty. A script from Windows leaves a CR after it.
pub(super) fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok()?.trim().to_owned();
    (!value.is_empty()).then_some(value)
}

/// The answer to a request for an object's bytes.
pub(super) struct Reply {
    pub(super) details: Details,
    /// The offset in the object of the body's next byte.
    pub(super) position: u64,
    pub(super) body: BoxStream<'static, Result<Bytes, Failure>>,
}

/// A pool of connections.
#[derive(Clone, Debug)]
pub(super) struct Transport(Client);

impl Transport {
    /// `configure` adds a service's own settings. Without them, no redirect is followed.
    pub(super) fn new(configure: impl Fn(ClientBuilder) -> ClientBuilder) -> Result<Self, Failure> {
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, but spares the build of AWS-LC"
        )]
        let provider = rustls::crypto::ring::default_provider();
        // It fails only if it has been done.
        provider.install_default().ok();
        let builder = || {
            let common = Client::builder()
                .user_agent(concat!("hllc/", env!("CARGO_PKG_VERSION")))
                .redirect(Policy::none())
                // It would show a signed URL to the next host.
                .referer(false)
                .connect_timeout(stall_timeout() / 2)
                .read_timeout(stall_timeout());
            configure(common)
        };
        let client = builder().build();
        // A system that has no certificates can still use plain HTTP.
        Ok(Self(
            client.or_else(|_| builder().tls_certs_only([]).build())?,
        ))
    }

    pub(super) async fn send(request: RequestBuilder) -> Result<Response, Failure> {
        let response = request.send().await?;
        HAS_HAD_ANSWER.store(true, Relaxed);
        if response.status().is_success() {
            return Ok(response);
        }
        Err(Failure::Refused(refusal_of(response).await))
    }

    /// Sends a request that `object_store` has written or signed.
    pub(super) async fn forward(&self, request: HttpRequest) -> Result<Response, Failure> {
        let (head, body) = request.into_parts();
        // Only an upload has a body of several parts.
        let body = body.as_bytes().cloned().unwrap_or_default();
        let request = self.request(head.method, head.uri.to_string());
        Self::send(request.headers(head.headers).body(body)).await
    }
}

impl Deref for Transport {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.0
    }
}

impl HttpConnector for Transport {
    fn connect(&self, _: &ClientOptions) -> object_store::Result<HttpClient> {
        Ok(HttpClient::new(self.clone()))
    }
}

#[async_trait]
impl HttpService for Transport {
    async fn call(&self, request: HttpRequest) -> Result<HttpResponse, HttpError> {
        let wrap = |failure: Failure| HttpError::new(HttpErrorKind::Unknown, failure);
        let is_listing = request
            .uri()
            .query()
            .is_some_and(|query| query.contains("list-type=2"));
        let response = self.forward(request).await.map_err(wrap)?;
        if is_listing {
            return Ok(HttpResponse::new(
                checked_listing(response).await.map_err(wrap)?.into(),
            ));
        }
        let into_body = |body: reqwest::Body| {
            HttpResponseBody::new(body.map_err(move |error| wrap(error.into())))
        };
        Ok(http::Response::from(response).map(into_body))
    }
}

/// `object_store` takes any XML without a token for the last page of a listing of S3 or Google.
async fn checked_listing(response: Response) -> Result<Bytes, Failure> {
    let bytes = response.bytes().await?;
    let xml = to_text(&bytes);
    if !xml.contains("ListBucketResult") {
        return Err(Failure::Broken("the answer is no listing".to_owned()));
    }
    let has_token = element(&xml, "NextContinuationToken").is_some_and(|token| !token.is_empty());
    if element(&xml, "IsTruncated") == Some("true") && !has_token {
        return Err(Failure::fatal(
            "the server cuts its listing short, and gives no token to go on with",
        ));
    }
    Ok(bytes)
}

pub(super) fn header<'r>(response: &'r Response, name: &str) -> Option<&'r str> {
    response.headers().get(name)?.to_str().ok()
}

/// The text of the first element called `name`, in XML that has no escapes.
pub(super) fn element<'x>(xml: &'x str, name: &str) -> Option<&'x str> {
    let (_, rest) = xml.split_once(&format!("<{name}>"))?;
    Some(rest.split_once('<')?.0.trim())
}

/// Takes only single words from the answer, since the rest may repeat keys and signatures.
async fn refusal_of(mut response: Response) -> Refusal {
    let mut body = Vec::new();
    while body.len() < MAX_ERROR_BYTES
        && let Ok(Some(bytes)) = response.chunk().await
    {
        body.extend_from_slice(&bytes);
    }
    let body = to_text(&body);
    let word = |header_name, element_name| {
        let text = header(&response, header_name).or_else(|| element(&body, element_name))?;
        let is_word = text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        (is_word && (1..64).contains(&text.len())).then(|| text.to_owned())
    };
    Refusal {
        status: response.status(),
        code: word("x-ms-error-code", "Code"),
        region: word("x-amz-bucket-region", "Region"),
    }
}
