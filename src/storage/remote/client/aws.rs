//! Opens a bucket of S3, or of a store that speaks its protocol.

use object_store::aws::AmazonS3Builder;
use reqwest::Certificate;

use super::aws_credentials::Search;
use super::aws_profiles::{Profile, Profiles, chosen_name};
use super::bucket::{Bucket, Region, no_retries};
use super::failure::Failure;
use super::transport::{Transport, variable};
use crate::storage::remote::is_anonymous;

const DEFAULT_REGION: &str = "us-east-1";

/// `told_region` is where the server has said that the bucket is.
pub(super) async fn open(name: &str, told_region: Option<&str>) -> Result<Bucket, Failure> {
    let profiles = Profiles::read()?;
    let profile_name = chosen_name();
    let profile = profiles.named(&profile_name)?;
    let set_region = told_region
        .map(str::to_owned)
        .or_else(|| variable("AWS_REGION"))
        .or_else(|| profile.unless_set("AWS_DEFAULT_REGION", "region"));
    let region = Region {
        is_guess: set_region.is_none(),
        name: set_region.unwrap_or_else(|| DEFAULT_REGION.to_owned()),
    };
    let authorities = authorities(profile)?;
    let transport = Transport::new(|client| client.tls_certs_merge(authorities.clone()))?;

    let mut builder = AmazonS3Builder::new()
        .with_bucket_name(name)
        .with_region(&region.name)
        .with_retry(no_retries())
        .with_http_connector(transport.clone());
    let search = Search {
        builder: builder.clone(),
        transport,
        region: region.name.clone(),
        sts_endpoint: profile.endpoint("sts"),
    };
    builder = match profile.endpoint("s3") {
        Some(endpoint) if endpoint.contains("://") => builder.with_endpoint(endpoint),
        Some(_) => {
            return Err(Failure::fatal(
                "the endpoint for S3 must start with http:// or https://",
            ));
        }
        None => builder.with_virtual_hosted_style_request(is_host_label(name)),
    };
    let mut credentials = None;
    if is_anonymous() {
        builder = builder.with_skip_signature(true);
    } else {
        let found = search.find(profile).await?;
        builder = builder.with_credentials(found.provider);
        credentials = Some(found.source);
    }
    Ok(Bucket {
        store: Box::new(builder.build()?),
        credentials,
        region: Some(region),
    })
}

/// Only then does AWS's certificate cover a host with the bucket's name.
fn is_host_label(name: &str) -> bool {
    name.bytes()
        .all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'))
}

fn authorities(profile: Profile) -> Result<Vec<Certificate>, Failure> {
    let Some(path) = profile.unless_set("AWS_CA_BUNDLE", "ca_bundle") else {
        return Ok(Vec::new());
    };
    let unreadable =
        |cause: String| Failure::Fatal(format!("cannot read the certificates in {path}: {cause}"));
    let bundle = std::fs::read(&path).map_err(|cause| unreadable(cause.to_string()))?;
    Certificate::from_pem_bundle(&bundle).map_err(|cause| unreadable(cause.to_string()))
}
