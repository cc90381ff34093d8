//! Opens a bucket of Google Cloud Storage.

use std::path::PathBuf;
use std::sync::Arc;

use http::header::{ACCEPT_ENCODING, HeaderMap, HeaderValue};
use jiff::{SignedDuration, Timestamp};
use object_store::gcp::{
    GcpCredential, GoogleCloudStorageBuilder as Builder, GoogleConfigKey as Key,
};

use super::bucket::{Bucket, no_retries};
use super::credentials::{self, Lease, Renewing};
use super::failure::Failure;
use super::transport::{Transport, variable};
use crate::storage::remote::is_anonymous;

const REMEDY: &str = "run `gcloud auth login`, or set GOOGLE_APPLICATION_CREDENTIALS";
const SECRETS: [Key; 4] = [
    Key::ServiceAccount,
    Key::ServiceAccountKey,
    Key::ApplicationCredentials,
    Key::BearerToken,
];

pub(super) async fn open(name: &str) -> Result<Bucket, Failure> {
    // Otherwise an object that is marked as gzip is unpacked on the way, and has no ranges.
    let headers = HeaderMap::from_iter([(ACCEPT_ENCODING, HeaderValue::from_static("gzip"))]);
    let transport = Transport::new(|client| client.default_headers(headers.clone()))?;
    let mut builder = Builder::from_env()
        .with_bucket_name(name)
        .with_retry(no_retries())
        .with_http_connector(transport);
    let emulator = variable("STORAGE_EMULATOR_HOST");
    if let Some(host) = &emulator {
        let scheme = if host.contains("://") { "" } else { "http://" };
        builder = builder.with_base_url(&format!("{scheme}{}", host.trim_end_matches('/')));
    }
    if let Some(token) = variable("CLOUDSDK_AUTH_ACCESS_TOKEN") {
        builder = builder.with_bearer_token(token);
    }
    let has_secret = SECRETS
        .iter()
        .any(|key| builder.get_config_value(key).is_some());
    let is_unsigned = is_anonymous() || (emulator.is_some() && !has_secret);
    let source = if is_unsigned {
        // With a token, it reads no file of credentials.
        builder = builder.with_bearer_token("").with_skip_signature(true);
        None
    } else if has_secret {
        Some("the environment")
    } else if gcloud_has("credentials.db") {
        builder = builder.with_credentials(Renewing::provider(token_of_gcloud));
        Some("`gcloud auth print-access-token`")
    } else if gcloud_has("application_default_credentials.json") {
        Some("the application default credentials")
    } else {
        None
    };
    let store = builder.build()?;
    let mut credentials = None;
    if !is_unsigned {
        credentials = Some(credentials::check(store.credentials(), source, REMEDY).await?);
    }
    Ok(Bucket {
        store: Box::new(store),
        credentials,
        region: None,
    })
}

fn gcloud_has(file_name: &str) -> bool {
    let by_default = || Some(std::env::home_dir()?.join(".config/gcloud"));
    let folder = variable("CLOUDSDK_CONFIG")
        .map(PathBuf::from)
        .or_else(by_default);
    folder.is_some_and(|folder| folder.join(file_name).is_file())
}

async fn token_of_gcloud() -> Result<Lease<GcpCredential>, Failure> {
    /// It does not say when the token ends, and may print one that it has kept.
    const ASSUMED_LIFE: SignedDuration = SignedDuration::from_mins(5);
    let words = ["gcloud", "auth", "print-access-token"].map(str::to_owned);
    let bearer = credentials::output_of(words.into())
        .await?
        .trim()
        .to_owned();
    Ok(Lease {
        credentials: Arc::new(GcpCredential { bearer }),
        end: Some(Timestamp::now() + ASSUMED_LIFE),
    })
}
