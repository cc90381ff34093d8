//! A URL that names an object, a prefix or a glob in a store, or one file on a web server.

use std::fmt;
use std::sync::OnceLock;

/// The words of `--stream-command`, if it is given. It then answers for every URL.
pub(super) static STREAM_COMMAND: OnceLock<Vec<String>> = OnceLock::new();

/// What answers for a URL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Service {
    S3,
    Google,
    Azure,
    Web,
    /// `--stream-command`.
    Command,
    /// One that is not read.
    Other,
}

/// A URL, with what may be secret in it kept apart from its name.
///
/// A key in a store is taken as it is written, as the clouds' own tools do: `%20` is three characters.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Url {
    /// The scheme, the bucket or host, a slash, and the key.
    name: String,
    key_start: usize,
    pub(crate) service: Service,
    /// What stands between `://` and an `@`, unless it is a container of Azure.
    pub(super) login: Option<String>,
    /// What follows the `?`, or starts with a `#`.
    pub(super) query: Option<String>,
}

impl Service {
    fn of_scheme(scheme: &str) -> Self {
        match scheme.to_ascii_lowercase().as_str() {
            "s3" | "s3a" | "s3n" => Self::S3,
            "gs" | "gcs" => Self::Google,
            "az" | "azure" | "abfs" | "abfss" | "wasb" | "wasbs" => Self::Azure,
            "http" | "https" => Self::Web,
            _ => Self::Other,
        }
    }

    /// Whether it has buckets, whose keys can be listed.
    pub(crate) fn is_store(self) -> bool {
        matches!(self, Self::S3 | Self::Google | Self::Azure | Self::Command)
    }
}

impl Url {
    /// `None` unless `text` starts with a scheme and `://`. For a command, Hadoop's `file:/path` is one too.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (scheme, path) = text.split_once(":/")?;
        let is_of_scheme = |c: char| c.is_ascii_alphanumeric() || c == '+';
        // One letter is a drive of Windows.
        if scheme.len() < 2 || !scheme.chars().all(is_of_scheme) {
            return None;
        }
        let is_streamed = STREAM_COMMAND.get().is_some();
        // What is secret in it depends on the scheme, whoever reads it.
        let service = match Service::of_scheme(scheme) {
            Service::Other if is_streamed => Service::Command,
            service => service,
        };
        let (slashes, rest) = match path.strip_prefix('/') {
            Some(rest) => ("//", rest),
            None if is_streamed => ("", &text[scheme.len() + 1..]),
            None => return None,
        };
        let (login, rest) = split_login(rest, service);
        let (rest, query) = split_query(rest, service);
        let (authority, key) = rest.split_once('/').unwrap_or((rest, ""));
        let name = format!("{scheme}:{slashes}{authority}/{key}");
        let mut url = Self {
            key_start: name.len() - key.len(),
            name,
            service: if is_streamed {
                Service::Command
            } else {
                service
            },
            login: login.map(str::to_owned),
            query: query.map(str::to_owned),
        };
        // In `az://account.blob.core.windows.net/container/key`, the container comes later.
        if service == Service::Azure && authority.contains('.') && !authority.contains('@') {
            if !key.contains('/') {
                url.name.push('/');
            }
            url.key_start += url.key().find('/')? + 1;
        }
        Some(url)
    }

    /// All of it but the login and the query. Messages and `@file` show only this.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn has_secret(&self) -> bool {
        self.login.is_some() || self.query.is_some()
    }

    #[cfg_attr(not(feature = "remote"), allow(dead_code))]
    pub(super) fn scheme(&self) -> &str {
        self.name.split(':').next().unwrap_or_default()
    }

    /// What stands between the scheme and the key.
    #[cfg_attr(not(feature = "remote"), allow(dead_code))]
    pub(super) fn bucket(&self) -> &str {
        &self.name[self.scheme().len() + "://".len()..self.key_start - 1]
    }

    pub(super) fn key(&self) -> &str {
        &self.name[self.key_start..]
    }

    /// Another key of the same bucket.
    pub(super) fn with_key(&self, key: &str) -> Self {
        Self {
            name: [&self.name[..self.key_start], key].concat(),
            key_start: self.key_start,
            service: self.service,
            login: self.login.clone(),
            query: self.query.clone(),
        }
    }

    /// Whether it ends as only a folder's does.
    pub(super) fn is_prefix(&self) -> bool {
        self.name.ends_with('/')
    }

    /// The prefix of all keys that are below it.
    pub(super) fn to_prefix(&self) -> Self {
        match self.key().trim_end_matches('/') {
            "" => self.with_key(""),
            folder => self.with_key(&format!("{folder}/")),
        }
    }

    pub(super) fn join(&self, path: &str) -> Self {
        let mut url = self.to_prefix();
        url.name.push_str(path);
        url
    }

    /// Its folder and its own name. A bucket has neither.
    pub(super) fn split_last(&self) -> Option<(Self, &str)> {
        let key = self.key().trim_end_matches('/');
        if key.is_empty() {
            return None;
        }
        let (folder, name) = key.rsplit_once('/').unwrap_or(("", key));
        Some((self.with_key(folder), name))
    }
}

impl fmt::Debug for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// In a store, `?` is a wildcard unless a signature follows it. Elsewhere, a fragment goes with the query.
fn split_query(text: &str, service: Service) -> (&str, Option<&str>) {
    let marks: &[char] = if service.is_store() {
        &['?']
    } else {
        &['?', '#']
    };
    let Some(start) = text.find(marks) else {
        return (text, None);
    };
    let (before, query) = text.split_at(start);
    let query = query.strip_prefix('?').unwrap_or(query);
    let is_signature = |parameter: &str| {
        let name = parameter
            .split('=')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        name == "sig" || (name.ends_with("signature") && !name.contains('/'))
    };
    if service.is_store() && !query.split('&').any(is_signature) {
        return (text, None);
    }
    (before, Some(query))
}

fn split_login(text: &str, service: Service) -> (Option<&str>, &str) {
    let authority = text.split(['/', '?', '#']).next().unwrap_or_default();
    let after_colon = authority.rsplit_once(':').map(|(_, after)| after);
    let is_port = |text: &str| {
        matches!(service, Service::Web | Service::Command | Service::Other)
            && (text.parse::<u16>().is_ok() || text.ends_with(']'))
    };
    let end = match authority.rfind('@') {
        Some(_) if service == Service::Azure && after_colon.is_none() => None,
        // A password may hold a character that ends the authority.
        None if after_colon.is_some_and(|after| !is_port(after)) => text.find('@'),
        found => found,
    };
    match end {
        Some(end) => (Some(&text[..end]), &text[end + 1..]),
        None => (None, text),
    }
}

#[cfg(test)]
mod tests {
    use super::Url;

    #[test]
    fn a_url_is_split_into_a_bucket_and_a_key() {
        for (text, bucket, key) in [
            ("s3://b", "b", ""),
            ("s3://b/a b+c%20/part-?.csv", "b", "a b+c%20/part-?.csv"),
            ("s3://b/k=?/sig=a", "b", "k=?/sig=a"),
            ("http://[::1]/me@home", "[::1]", "me@home"),
            ("gs://b/me@home", "b", "me@home"),
            (
                "abfss://c@a.dfs.core.windows.net/k",
                "c@a.dfs.core.windows.net",
                "k",
            ),
            (
                "az://a.blob.core.windows.net/c/k/",
                "a.blob.core.windows.net/c",
                "k/",
            ),
            (
                "az://a.blob.core.windows.net/c",
                "a.blob.core.windows.net/c",
                "",
            ),
        ] {
            let url = Url::parse(text).unwrap();
            assert_eq!((url.bucket(), url.key()), (bucket, key), "{text}");
        }
    }

    #[test]
    fn a_name_has_no_secret() {
        for (text, name) in [
            (
                "https://me:se@cret@host:8080/a.csv?token=secret",
                "https://host:8080/a.csv",
            ),
            ("https://me:se/cr?et@host/a#token=secret", "https://host/a"),
            ("s3a://KEY:se/cret@b/k", "s3a://b/k"),
            ("s3://b/k?X-Amz-Signature=secret", "s3://b/k"),
            ("az://c/k?sv=2024&sig=secret", "az://c/k"),
            ("ftp://me:secret@host/a", "ftp://host/a"),
        ] {
            assert_eq!(Url::parse(text).unwrap().name(), name);
        }
    }

    #[test]
    fn a_path_is_no_url() {
        for text in ["a.csv", "C://data/a.csv", "logs/http://host/a"] {
            assert_eq!(Url::parse(text), None);
        }
    }
}
