//! Opens a container of Azure Storage, with the settings of Azure's command line.

use std::path::PathBuf;

use object_store::azure::{AzureConfigKey as Key, MicrosoftAzureBuilder as Builder};

use super::bucket::{Bucket, no_retries};
use super::credentials;
use super::failure::Failure;
use super::transport::{Transport, variable};
use crate::storage::remote::is_anonymous;
use crate::storage::url::Url;

const REMEDY: &str = "run `az login`, or set AZURE_STORAGE_KEY or AZURE_STORAGE_CONNECTION_STRING";

/// Credentials are sent only to hosts under these, whatever a URL in a list or a table's log names.
const DOMAINS: [&str; 4] = [
    ".core.windows.net",
    ".core.chinacloudapi.cn",
    ".core.usgovcloudapi.net",
    ".fabric.microsoft.com",
];
/// The variables that `object_store` does not read itself.
const VARIABLES: [(&str, Key); 3] = [
    ("AZURE_STORAGE_ACCOUNT", Key::AccountName),
    ("AZURE_STORAGE_KEY", Key::AccessKey),
    ("AZURE_STORAGE_SERVICE_ENDPOINT", Key::Endpoint),
];
/// The parts of a connection string.
const PARTS: [(&str, Key); 5] = [
    ("AccountName", Key::AccountName),
    ("AccountKey", Key::AccessKey),
    ("SharedAccessSignature", Key::SasKey),
    ("BlobEndpoint", Key::Endpoint),
    ("UseDevelopmentStorage", Key::UseEmulator),
];
/// With one of these, no login is looked for.
const SECRETS: [Key; 6] = [
    Key::AccessKey,
    Key::SasKey,
    Key::Token,
    Key::ClientSecret,
    Key::FederatedTokenFile,
    Key::FabricSessionToken,
];

pub(super) async fn open(url: &Url) -> Result<Bucket, Failure> {
    let mut builder = with_place(from_environment(), url.bucket())?
        .with_retry(no_retries())
        .with_http_connector(Transport::new(|client| client)?)
        .with_skip_signature(is_anonymous() && url.query.is_none());
    let source = if let Some(signature) = &url.query {
        builder = builder
            .with_config(Key::SasKey, signature)
            .with_credential_type("sas_token");
        Some("the URL")
    } else if is_emulated(&builder)
        || SECRETS
            .iter()
            .any(|key| builder.get_config_value(key).is_some())
    {
        Some("the environment")
    } else if has_logged_in() {
        builder = builder.with_use_azure_cli(true);
        Some("`az login`")
    } else {
        None
    };
    // Its message could quote a part of the key.
    let unusable =
        |_| Failure::fatal("the key, the signature or the endpoint for Azure is malformed");
    let store = builder.build().map_err(unusable)?;
    let mut credentials = None;
    if !is_anonymous() {
        credentials = Some(credentials::check(store.credentials(), source, REMEDY).await?);
    }
    Ok(Bucket {
        store: Box::new(store),
        credentials,
        region: None,
    })
}

fn is_emulated(builder: &Builder) -> bool {
    builder
        .get_config_value(&Key::UseEmulator)
        .is_some_and(|value| value == "true")
}

fn from_environment() -> Builder {
    let mut builder = Builder::from_env();
    for (name, key) in VARIABLES {
        if let Some(value) = variable(name) {
            builder = builder.with_config(key, value);
        }
    }
    let connection = variable("AZURE_STORAGE_CONNECTION_STRING").unwrap_or_default();
    let part = |wanted: &str| {
        let mut parts = connection
            .split(';')
            .filter_map(|part| part.split_once('='));
        parts
            .find(|(name, _)| name.trim().eq_ignore_ascii_case(wanted))
            .map(|(_, value)| value.trim())
    };
    if let (Some(account), Some(suffix)) = (part("AccountName"), part("EndpointSuffix")) {
        builder = builder.with_endpoint(format!("https://{account}.blob.{suffix}"));
    }
    for (name, key) in PARTS {
        if let Some(value) = part(name) {
            builder = builder.with_config(key, value);
        }
    }
    builder
}

/// Sets the container and the account. `bucket` is `CONTAINER`, `CONTAINER@HOST` or `HOST/CONTAINER`.
fn with_place(mut builder: Builder, bucket: &str) -> Result<Builder, Failure> {
    let with_host_first = || {
        bucket
            .split_once('/')
            .map(|(host, container)| (container, host))
    };
    let (container, host) = bucket
        .split_once('@')
        .or_else(with_host_first)
        .unwrap_or((bucket, ""));
    builder = builder.with_container_name(container);
    let set_account = builder.get_config_value(&Key::AccountName);
    let has_endpoint = builder.get_config_value(&Key::Endpoint).is_some();
    if host.is_empty() {
        return match set_account {
            // A signature needs no account's name.
            None if has_endpoint => Ok(builder.with_account("")),
            None if !is_emulated(&builder) => Err(Failure::fatal(
                "the storage account is not named; set AZURE_STORAGE_ACCOUNT, or write \
                 abfss://CONTAINER@ACCOUNT.dfs.core.windows.net/PATH",
            )),
            _ => Ok(builder),
        };
    }
    let (account, domain) = host
        .split_once('.')
        .unwrap_or((host, "blob.core.windows.net"));
    let is_host_name = host
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b".-".contains(&byte));
    if !is_host_name || !DOMAINS.iter().any(|known| domain.ends_with(known)) {
        return Err(Failure::fatal(
            "the host is none of Azure's; for another, set AZURE_STORAGE_SERVICE_ENDPOINT and write az://CONTAINER/PATH",
        ));
    }
    // An endpoint that is set for another account would lead to that one's data.
    if !has_endpoint || set_account.is_some_and(|name| name != account) {
        let domain = domain
            .strip_prefix("dfs.")
            .map_or(domain.to_owned(), |rest| format!("blob.{rest}"));
        builder = builder.with_endpoint(format!("https://{account}.{domain}"));
    }
    Ok(builder.with_account(account))
}

fn has_logged_in() -> bool {
    let in_home = || Some(std::env::home_dir()?.join(".azure"));
    let folder = variable("AZURE_CONFIG_DIR")
        .map(PathBuf::from)
        .or_else(in_home);
    folder.is_some_and(|folder| folder.join("azureProfile.json").is_file())
}
