//! What the clouds' ways to credentials share.

use std::fmt;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use jiff::{SignedDuration, Timestamp};
use object_store::CredentialProvider;
use tokio::sync::Mutex;

use super::backoff::retried;
use super::failure::Failure;
use crate::base::utf8::to_text;

/// A machine's metadata service answers at once. Where there is none, nothing may ever answer.
const METADATA_TIMEOUT: Duration = Duration::from_secs(2);

pub(super) type Provider<C> = Arc<dyn CredentialProvider<Credential = C>>;

/// Gets the first credentials, so that a fault in their source is told from one of the bucket. Returns
/// what to call that source.
///
/// Without a `source`, they are the last resort: those of the machine. `remedy` names the other ways.
pub(super) async fn check<C>(
    provider: &Provider<C>,
    source: Option<&str>,
    remedy: &str,
) -> Result<String, Failure> {
    let Some(source) = source else {
        return match tokio::time::timeout(METADATA_TIMEOUT, provider.get_credential()).await {
            Ok(Ok(_)) => Ok("this machine's role".to_owned()),
            _ => Err(none_found(remedy)),
        };
    };
    let outcome = retried(|| async { Ok(provider.get_credential().await?) }).await;
    outcome.map_err(|cause| Failure::of_credentials(source, cause))?;
    Ok(source.to_owned())
}

pub(super) fn none_found(remedy: &str) -> Failure {
    Failure::Fatal(format!(
        "found no credentials; {remedy}, or give --anonymous for public data"
    ))
}

/// What a program prints. What it says of a fault is not shown, since that may hold a secret.
pub(super) async fn output_of(words: Vec<String>) -> Result<String, Failure> {
    let run = move || {
        let (program, arguments) = words
            .split_first()
            .ok_or_else(|| Failure::fatal("it names no program"))?;
        let output = Command::new(program)
            .args(arguments)
            .stdin(Stdio::null())
            .output();
        let output =
            output.map_err(|cause| Failure::Fatal(format!("it does not start: {cause}")))?;
        if !output.status.success() {
            return Err(Failure::Fatal(format!(
                "it ended with {}; run it by itself to see why",
                output.status
            )));
        }
        Ok(to_text(&output.stdout))
    };
    let outcome = tokio::task::spawn_blocking(run).await;
    outcome.map_err(|cause| Failure::Fatal(cause.to_string()))?
}

/// Credentials, and when they end.
pub(super) struct Lease<C> {
    pub(super) credentials: Arc<C>,
    pub(super) end: Option<Timestamp>,
}

/// Gets new credentials when those that it has are halfway to their end.
pub(super) struct Renewing<C> {
    renew: Box<dyn Fn() -> BoxFuture<'static, Result<Lease<C>, Failure>> + Send + Sync>,
    /// It ends when it is to be renewed.
    current: Mutex<Option<Lease<C>>>,
}

impl<C: Send + Sync + 'static> Renewing<C> {
    pub(super) fn provider<F>(renew: impl Fn() -> F + Send + Sync + 'static) -> Provider<C>
    where
        F: Future<Output = Result<Lease<C>, Failure>> + Send + 'static,
    {
        Arc::new(Self {
            renew: Box::new(move || renew().boxed()),
            current: Mutex::new(None),
        })
    }
}

#[async_trait]
impl<C: Send + Sync> CredentialProvider for Renewing<C> {
    type Credential = C;

    async fn get_credential(&self) -> object_store::Result<Arc<C>> {
        const SHORTEST_USE: SignedDuration = SignedDuration::from_secs(1);
        let mut current = self.current.lock().await;
        let now = Timestamp::now();
        if let Some(lease) = &*current
            && lease.end.is_none_or(|end| now < end)
        {
            return Ok(Arc::clone(&lease.credentials));
        }
        let mut lease = (self.renew)()
            .await
            .map_err(|failure| object_store::Error::Generic {
                store: "credentials",
                source: Box::new(failure),
            })?;
        lease.end = lease
            .end
            .map(|end| now + (end.duration_since(now) / 2).max(SHORTEST_USE));
        Ok(Arc::clone(&current.insert(lease).credentials))
    }
}

impl<C> fmt::Debug for Renewing<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Renewing")
    }
}
