//! Why a request has failed, in words that hold no secret.

use std::error::Error;
use std::{fmt, io, iter};

use http::StatusCode;

use crate::base::error::printable;

/// The codes of a request whose keys or token are no good, which some servers give with status 400.
const DENIAL_CODES: [&str; 4] = [
    "ExpiredToken",
    "InvalidToken",
    "InvalidTokenId",
    "TokenRefreshRequired",
];

#[derive(Clone, Debug)]
pub(super) enum Failure {
    Refused(Refusal),
    /// There is no connection.
    Unreachable(String),
    /// The reply was cut short, or has stalled.
    Broken(String),
    /// Another try would end the same way.
    Fatal(String),
}

/// An answer that is no success.
#[derive(Clone, Debug)]
pub(super) struct Refusal {
    pub(super) status: StatusCode,
    /// A store's name for the fault, such as `NoSuchKey`.
    pub(super) code: Option<String>,
    /// Where it says that the bucket is.
    pub(super) region: Option<String>,
}

impl Failure {
    pub(super) fn fatal(cause: impl Into<String>) -> Self {
        Self::Fatal(cause.into())
    }

    /// A fault in getting credentials from `source`, which must not pass for one of the bucket.
    pub(super) fn of_credentials(source: &str, cause: impl fmt::Display) -> Self {
        Self::Fatal(format!("cannot get credentials from {source}: {cause}"))
    }

    pub(super) fn is_transient(&self) -> bool {
        match self {
            Self::Refused(Refusal { status, .. }) => {
                matches!(status.as_u16(), 408 | 429 | 500 | 502..=504)
                    || self.has_code(&["RequestTimeout"])
            }
            Self::Unreachable(_) | Self::Broken(_) => true,
            Self::Fatal(_) => false,
        }
    }

    pub(super) fn has_status(&self, status: StatusCode) -> bool {
        matches!(self, Self::Refused(refusal) if refusal.status == status)
    }

    fn has_code(&self, codes: &[&str]) -> bool {
        matches!(self, Self::Refused(Refusal { code: Some(code), .. }) if codes.contains(&code.as_str()))
    }

    fn is_missing_bucket(&self) -> bool {
        self.has_code(&["NoSuchBucket", "ContainerNotFound"])
    }

    pub(super) fn is_missing_object(&self) -> bool {
        self.has_status(StatusCode::NOT_FOUND) && !self.is_missing_bucket()
    }

    pub(super) fn is_past_end(&self) -> bool {
        self.has_status(StatusCode::RANGE_NOT_SATISFIABLE)
    }

    pub(super) fn is_denial(&self) -> bool {
        self.has_status(StatusCode::UNAUTHORIZED)
            || self.has_status(StatusCode::FORBIDDEN)
            || self.has_code(&DENIAL_CODES)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let refusal = match self {
            Self::Refused(refusal) => refusal,
            Self::Unreachable(cause) | Self::Broken(cause) | Self::Fatal(cause) => {
                return f.write_str(cause);
            }
        };
        let meaning = if self.is_denial() {
            "access is denied"
        } else if self.is_missing_bucket() {
            "there is no such bucket or container"
        } else {
            "the server refuses the request"
        };
        let reason = refusal
            .code
            .as_deref()
            .or(refusal.status.canonical_reason());
        write!(
            f,
            "{meaning} ({} {})",
            refusal.status.as_u16(),
            reason.unwrap_or("error")
        )
    }
}

impl Error for Failure {}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        Self::other(failure)
    }
}

impl From<reqwest::Error> for Failure {
    fn from(error: reqwest::Error) -> Self {
        let host = error.url().map_or("the server", host_of).to_owned();
        let error = error.without_url();
        let cause = innermost_cause(&error);
        if error.is_connect() {
            Self::Unreachable(format!("cannot connect to {host}: {cause}"))
        } else if error.is_timeout() {
            Self::Broken("the server has stalled".to_owned())
        } else if error.is_builder() || error.is_redirect() {
            Self::Fatal(format!("the URL leads nowhere: {cause}"))
        } else {
            Self::Broken(format!("the reply was cut short: {cause}"))
        }
    }
}

impl From<object_store::Error> for Failure {
    fn from(error: object_store::Error) -> Self {
        if let Some(failure) = causes(&error).find_map(|cause| cause.downcast_ref::<Self>()) {
            return failure.clone();
        }
        match &error {
            // A folder of Azure's data lake.
            object_store::Error::NotFound { .. } => Self::Refused(Refusal {
                status: StatusCode::NOT_FOUND,
                code: None,
                region: None,
            }),
            object_store::Error::InvalidPath { source } => Self::Fatal(format!(
                "a key with `//`, `/./`, `/../` or a control character cannot be read: {}",
                printable(source.to_string().as_bytes())
            )),
            _ => Self::Fatal(innermost_cause(&error)),
        }
    }
}

/// With its port, and without its login.
fn host_of(url: &reqwest::Url) -> &str {
    url.authority().rsplit('@').next().unwrap_or_default()
}

fn causes<'e>(error: &'e (dyn Error + 'static)) -> impl Iterator<Item = &'e (dyn Error + 'static)> {
    iter::successors(Some(error), |&error| error.source())
}

/// The outer ones may quote a URL.
fn innermost_cause(error: &(dyn Error + 'static)) -> String {
    let innermost = causes(error).last().unwrap_or(error);
    printable(innermost.to_string().as_bytes())
}
