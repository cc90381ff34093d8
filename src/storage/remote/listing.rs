//! What requests have shown of the buckets. The answers are kept, so the catalog can look things up as
//! freely as it does on a disk.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::ops::Bound;
use std::sync::{LazyLock, Mutex};

use ahash::AHashMap;

use super::{Details, Entry, PageStart, client, driver};
use crate::base::sys::lock;
use crate::storage::url::{Service, Url};

static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Known {
    /// The objects that listings have shown, by the names of their URLs.
    objects: BTreeMap<String, Details>,
    /// The prefixes whose listing has begun, each with where it goes on. `None` if it has ended.
    listings: AHashMap<String, Option<PageStart>>,
    /// The answers of [`look_up`] that no listing holds.
    answers: AHashMap<Url, Result<Entry, (ErrorKind, String)>>,
}

impl Known {
    /// Whether all objects whose names start so are known.
    fn covers(&self, start: &str) -> bool {
        let ends = start.char_indices().map(|(index, c)| index + c.len_utf8());
        ends.rev()
            .any(|end| matches!(self.listings.get(&start[..end]), Some(None)))
    }

    /// The known objects whose names start with `prefix`, from `first` on.
    fn objects_from<'k>(
        &'k self,
        prefix: &'k str,
        first: &str,
    ) -> impl Iterator<Item = (&'k str, &'k Details)> + use<'k> {
        let later = self
            .objects
            .range::<str, _>((Bound::Included(first), Bound::Unbounded));
        let later = later.map(|(name, details)| (name.as_str(), details));
        later.take_while(move |(name, _)| name.starts_with(prefix))
    }

    /// `None` if the listings so far do not tell.
    fn listed(&self, url: &Url) -> Option<Entry> {
        let object = self.objects.get(url.name());
        if let Some(details) = object.filter(|details| details.size != Some(0)) {
            return Some(Entry::Object(details.clone()));
        }
        if !self.covers(url.name()) {
            return (url.is_prefix() && self.has_any(url)).then_some(Entry::Folder);
        }
        if self.has_any(&url.to_prefix()) {
            return Some(Entry::Folder);
        }
        Some(object.cloned().map_or(Entry::Missing, Entry::Object))
    }

    fn has_any(&self, prefix: &Url) -> bool {
        self.objects_from(prefix.name(), prefix.name())
            .next()
            .is_some()
    }
}

/// The last bytes of an object, if looking it up has brought them.
pub(super) fn known_tail(url: &Url) -> Option<Vec<u8>> {
    let known = lock(&KNOWN);
    // A listing may have shown another version since.
    if known.objects.contains_key(url.name()) {
        return None;
    }
    match known.answers.get(url)? {
        Ok(Entry::Object(details)) => details.tail.clone(),
        _ => None,
    }
}

/// Whether [`look_up`] needs no request.
pub(in crate::storage) fn is_known(url: &Url) -> bool {
    let known = lock(&KNOWN);
    known.answers.contains_key(url) || known.listed(url).is_some()
}

pub(in crate::storage) fn look_up(url: &Url) -> io::Result<Entry> {
    let known = lock(&KNOWN);
    let earlier = known
        .listed(url)
        .map(Ok)
        .or_else(|| known.answers.get(url).cloned());
    drop(known);
    let answer = earlier.unwrap_or_else(|| {
        let answer = ask(url).map_err(|cause| (cause.kind(), cause.to_string()));
        lock(&KNOWN).answers.insert(url.clone(), answer.clone());
        answer
    });
    answer.map_err(|(kind, cause)| io::Error::new(kind, cause))
}

fn ask(url: &Url) -> io::Result<Entry> {
    if url.service == Service::Command {
        return driver::look_up(url);
    }
    let probe = || Ok(client::probe(url)?.map_or(Entry::Missing, Entry::Object));
    if !url.service.is_store() {
        return probe();
    }
    let as_object: io::Result<_> = if url.is_prefix() {
        Ok(Entry::Missing)
    } else {
        probe()
    };
    // An empty object may only mark a folder, and one who may list need not be allowed to probe.
    match &as_object {
        Ok(Entry::Object(details)) if details.size != Some(0) => return as_object,
        Err(cause) if cause.kind() != ErrorKind::PermissionDenied => return as_object,
        _ => {}
    }
    match has_any(&url.to_prefix()) {
        Ok(true) => Ok(Entry::Folder),
        Ok(false) => as_object,
        Err(cause) if url.is_prefix() || cause.kind() != ErrorKind::PermissionDenied => Err(cause),
        Err(denial) => match as_object {
            Ok(Entry::Missing) => Err(io::Error::other(format!(
                "there is no such object, and to list it as a prefix, {denial}"
            ))),
            other => other,
        },
    }
}

/// Whether some key starts with `prefix`. It lists no further than it must.
fn has_any(prefix: &Url) -> io::Result<bool> {
    while !lock(&KNOWN).has_any(prefix) {
        if !list_next_page(prefix)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Returns whether there was a page left.
fn list_next_page(prefix: &Url) -> io::Result<bool> {
    let known = lock(&KNOWN);
    if known.covers(prefix.name()) {
        return Ok(false);
    }
    let start = known.listings.get(prefix.name()).cloned().flatten();
    drop(known);
    let next = add_page(prefix, &start.unwrap_or(PageStart::First))?;
    lock(&KNOWN).listings.insert(prefix.name().to_owned(), next);
    Ok(true)
}

/// Returns where the listing goes on.
fn add_page(prefix: &Url, start: &PageStart) -> io::Result<Option<PageStart>> {
    let page = client::list_page(prefix, start)?;
    let bucket = prefix.with_key("");
    let objects = &mut lock(&KNOWN).objects;
    for (key, details) in page.objects {
        objects.insert([bucket.name(), &key].concat(), details);
    }
    Ok(page.token.map(PageStart::Token))
}

/// All the keys that start with that of `prefix`, in order.
pub(in crate::storage) fn keys_under(prefix: &Url) -> io::Result<Vec<String>> {
    while list_next_page(prefix)? {}
    let key_start = prefix.name().len() - prefix.key().len();
    let known = lock(&KNOWN);
    let objects = known.objects_from(prefix.name(), prefix.name());
    Ok(objects
        .map(|(name, _)| name[key_start..].to_owned())
        .collect())
}

/// The objects and the prefixes right below `folder`. Names up to `start` may be left out.
///
/// So are a cloud's empty objects. They have no rows, and `object_store` drops the slash that tells the mark of a
/// folder from them.
pub(in crate::storage) fn children_of(folder: &Url, start: &str) -> io::Result<Vec<Url>> {
    if folder.service == Service::Command {
        return driver::children_of(folder);
    }
    let prefix = folder.to_prefix();
    if start.is_empty() {
        while list_next_page(&prefix)? {}
    } else if !lock(&KNOWN).covers(prefix.name()) {
        let mut next = Some(PageStart::AfterKey(prefix.join(start).key().to_owned()));
        while let Some(page_start) = next {
            next = add_page(&prefix, &page_start)?;
        }
    }
    let known = lock(&KNOWN);
    let mut names = Vec::new();
    for (name, details) in known.objects_from(prefix.name(), prefix.join(start).name()) {
        let path = &name[prefix.name().len()..];
        let child = path.split_inclusive('/').next();
        if details.size != Some(0) && child != names.last().copied() {
            names.extend(child);
        }
    }
    Ok(names.into_iter().map(|name| prefix.join(name)).collect())
}
