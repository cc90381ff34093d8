//! Asks the program that has started hllc what is at the URLs of [`command`](super::command). So Spark can list
//! HDFS, while hllc's own rules pick the files. `docs/file-format.md` has the questions and their answers.

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::{Details, Entry};
use crate::base::sys::lock;
use crate::storage::url::Url;

static HAS_DRIVER: AtomicBool = AtomicBool::new(false);
/// The answers so far, by the names of their URLs as prefixes.
static LISTINGS: Mutex<BTreeMap<String, Arc<Listing>>> = Mutex::new(BTreeMap::new());

#[derive(Default, Deserialize)]
#[serde(untagged)]
enum Listing {
    #[default]
    Missing,
    File(u64),
    /// The size of each file in it, and `None` for each folder.
    Folder(BTreeMap<String, Option<u64>>),
}

/// For `--list-on-stdio`.
pub(crate) fn list_on_stdio() {
    HAS_DRIVER.store(true, Relaxed);
}

/// Without a driver, each URL is taken for one file.
pub(super) fn look_up(url: &Url) -> io::Result<Entry> {
    let file = |size| {
        Entry::Object(Details {
            size,
            ..Details::default()
        })
    };
    if !HAS_DRIVER.load(Relaxed) && !url.is_prefix() {
        return Ok(file(None));
    }
    if let Some((folder, name)) = url.split_last()
        && let Some(Listing::Folder(children)) = known_listing(&folder).as_deref()
    {
        return Ok(match children.get(name) {
            None => Entry::Missing,
            Some(None) => Entry::Folder,
            Some(&size) => file(size),
        });
    }
    Ok(match *listing_of(url)? {
        Listing::Missing => Entry::Missing,
        Listing::File(size) => file(Some(size)),
        Listing::Folder(_) => Entry::Folder,
    })
}

/// The URL of a folder among them is a prefix.
pub(super) fn children_of(folder: &Url) -> io::Result<Vec<Url>> {
    let Listing::Folder(children) = &*listing_of(folder)? else {
        return Ok(Vec::new());
    };
    let url_of = |(name, size): (&String, &Option<u64>)| match size {
        Some(_) => folder.join(name),
        None => folder.join(name).to_prefix(),
    };
    Ok(children.iter().map(url_of).collect())
}

/// The files and folders that `pattern` matches.
pub(in crate::storage) fn matches_of(pattern: &Url) -> io::Result<Vec<Url>> {
    let names: Vec<String> = ask(&json!({"glob": pattern.name()}))?;
    let parse = |name: &String| {
        Url::parse(name).ok_or_else(|| io::Error::other(format!("{name} is no URL")))
    };
    names.iter().map(parse).collect()
}

fn known_listing(url: &Url) -> Option<Arc<Listing>> {
    lock(&LISTINGS).get(url.to_prefix().name()).cloned()
}

fn listing_of(url: &Url) -> io::Result<Arc<Listing>> {
    if let Some(listing) = known_listing(url) {
        return Ok(listing);
    }
    let listing = Arc::new(ask(&json!({"list": url.name()}))?);
    lock(&LISTINGS).insert(url.to_prefix().name().to_owned(), Arc::clone(&listing));
    Ok(listing)
}

/// Writes a line to standard output, and reads the answer from standard input. A string is an error.
fn ask<T: DeserializeOwned + Default>(question: &Value) -> io::Result<T> {
    if !HAS_DRIVER.load(Relaxed) {
        return Ok(T::default());
    }
    // While it is locked, no other thread can take the answer.
    let mut answers = io::stdin().lock();
    writeln!(io::stdout(), "{question}")?;
    let mut line = String::new();
    answers.read_line(&mut line)?;
    let unreadable =
        |cause| io::Error::other(format!("the answer to {question} cannot be read: {cause}"));
    match serde_json::from_str(&line).map_err(unreadable)? {
        Value::String(cause) => Err(io::Error::other(cause)),
        answer => serde_json::from_value(answer).map_err(unreadable),
    }
}
