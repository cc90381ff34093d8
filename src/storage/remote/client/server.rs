//! The buckets and web servers that a process has opened, and the runtime that talks to them.

use std::io;
use std::ops::Range;
use std::sync::{Arc, LazyLock, Mutex};

use ahash::AHashMap;
use tokio::runtime::{Builder, Runtime};

use super::backoff::retried;
use super::bucket::Bucket;
use super::failure::Failure;
use super::transport::Reply;
use super::web::Web;
use super::{aws, azure, google};
use crate::base::sys::lock;
use crate::storage::remote::Details;
use crate::storage::url::{Service, Url};

/// They only move and decrypt bytes.
const MAX_THREADS: usize = 16;

/// A bucket by its URL, and the web by `None`. One that failed to open is not tried again.
type Servers = AHashMap<Option<Url>, Result<Arc<Server>, Failure>>;

static SERVERS: LazyLock<Mutex<Servers>> = LazyLock::new(Mutex::default);

pub(super) fn runtime() -> io::Result<&'static Runtime> {
    static RUNTIME: LazyLock<io::Result<Runtime>> = LazyLock::new(|| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Builder::new_multi_thread()
            .worker_threads(cores.min(MAX_THREADS))
            .enable_all()
            .build()
    });
    let cannot_start =
        |cause| io::Error::other(format!("cannot start the threads for requests: {cause}"));
    RUNTIME.as_ref().map_err(cannot_start)
}

/// What answers for some URLs.
pub(super) enum Server {
    Bucket(Bucket),
    Web(Web),
}

impl Server {
    pub(super) fn of(url: &Url) -> io::Result<Arc<Self>> {
        let runtime = runtime()?;
        let mut servers = lock(&SERVERS);
        let open = || runtime.block_on(Self::open(url, None));
        Ok(servers.entry(key_of(url)).or_insert_with(open).clone()?)
    }

    async fn open(url: &Url, region: Option<&str>) -> Result<Arc<Self>, Failure> {
        let has_secret =
            url.login.is_some() || (url.query.is_some() && url.service != Service::Azure);
        let bucket = match url.service {
            Service::Web => return Ok(Arc::new(Self::Web(Web::open()?))),
            Service::Command | Service::Other => Err(Failure::fatal(refusal_of(url.scheme()))),
            _ if has_secret => Err(Failure::fatal(
                "this URL takes no keys and no signature; put keys in the environment, or give a signed https:// URL",
            )),
            _ if url.bucket().is_empty() => Err(Failure::fatal("the URL names no bucket")),
            Service::S3 => aws::open(url.bucket(), region).await,
            Service::Google => google::open(url.bucket()).await,
            Service::Azure => azure::open(url).await,
        };
        Ok(Arc::new(Self::Bucket(bucket?)))
    }

    /// Makes a request with retries. A bucket whose region nobody has set is followed to its own.
    pub(super) fn ask<T>(
        url: &Url,
        request: impl AsyncFn(&Self) -> Result<T, Failure>,
    ) -> io::Result<T> {
        let runtime = runtime()?;
        let mut server = Self::of(url)?;
        let mut outcome = runtime.block_on(retried(|| request(&server)));
        if let (Err(failure), Self::Bucket(bucket)) = (&outcome, &*server)
            && let Some(region) = bucket.region_to_follow(failure)
        {
            server = runtime.block_on(Self::open(url, Some(region)))?;
            lock(&SERVERS).insert(key_of(url), Ok(Arc::clone(&server)));
            outcome = runtime.block_on(retried(|| request(&server)));
        }
        outcome.map_err(|failure| server.explain(failure))
    }

    /// Asks for a few bytes. Unlike HEAD, that works on a signed URL, and its errors have codes.
    pub(super) async fn probe(&self, url: &Url) -> Result<Details, Failure> {
        // That saves a request. Azure has no ranges that count from the end.
        let wants_tail = url.key().ends_with(".parquet") && url.service != Service::Azure;
        match self {
            Self::Bucket(bucket) if wants_tail => bucket.probe_tail(url.key()).await,
            Self::Bucket(_) => Ok(self.get(url, Some(0..1), None).await?.details),
            Self::Web(web) => web.probe(url).await,
        }
    }

    /// Without a range, the whole object.
    pub(super) async fn get(
        &self,
        url: &Url,
        range: Option<Range<u64>>,
        version: Option<&str>,
    ) -> Result<Reply, Failure> {
        match self {
            Self::Bucket(bucket) => bucket.get(url.key(), range.map(Into::into), version).await,
            Self::Web(web) => web.get(url, range).await,
        }
    }

    pub(super) fn explain(&self, failure: Failure) -> io::Error {
        match self {
            Self::Bucket(bucket) => bucket.explain(failure),
            Self::Web(_) => failure.into(),
        }
    }
}

fn key_of(url: &Url) -> Option<Url> {
    (url.service != Service::Web).then(|| url.with_key(""))
}

/// Says how to get at the data behind a scheme that is not read.
fn refusal_of(scheme: &str) -> String {
    let (fetch, mount) = match scheme.to_ascii_lowercase().as_str() {
        "file" => return "give the path without file://".to_owned(),
        "hdfs" | "viewfs" => ("hdfs dfs -cat URL", "its NFS gateway"),
        "ftp" => ("curl -fsSL URL", "rclone"),
        _ => ("rclone cat REMOTE:PATH", "rclone"),
    };
    format!(
        "hllc reads only s3, gs, az, abfss, http and https URLs; pipe one file in, as in `{fetch} | hllc count`, \
         or mount the folder with {mount}; a plan and its shards take --stream-command"
    )
}
