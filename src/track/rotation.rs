//! Finds where the rows of a log have gone, after it was renamed, compressed, or copied and truncated.

use std::collections::BTreeMap;

use ahash::AHashMap;

use super::record::{START_BYTES, SeenFile};
use crate::base::error::{Error, Result};
use crate::base::utf8::to_text;
use crate::storage::{Address, ChildKind, InputOptions, Object, Unpacked, name_before_compression};

/// What stands between a log's name and the number or date of a copy, and within a date.
const SEPARATORS: [char; 3] = ['.', '-', '_'];

/// A local file that has changed or is gone.
pub(super) struct ChangedLog<'r> {
    pub(super) seen: &'r SeenFile,
    /// No file of its name starts as it did.
    pub(super) is_replaced: bool,
}

/// Where the name of a copy has its number or date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stamp {
    /// As in `app.log.1`, or nowhere, as in `app.log.gz`.
    AfterName,
    /// As in `app-1.log`. Files that are no copies have such names too.
    BeforeExtension,
}

/// The files beside these `logs` that are named as their copies, and have been written since. They may have rows
/// that no update has seen.
pub(super) fn rotated_copies(logs: &[ChangedLog]) -> Result<Vec<Object>> {
    let mut by_folder: BTreeMap<Address, Vec<&ChangedLog>> = BTreeMap::new();
    for log in logs {
        if let Some(folder) = log.seen.name.to_address().parent() {
            by_folder.entry(folder).or_default().push(log);
        }
    }
    let mut copies = Vec::new();
    for (folder, logs) in by_folder {
        let by_original = names_by_original(&folder)?;
        for log in logs {
            let name = to_text(log.seen.name.to_address().file_name());
            if let Some(names) = by_original.get(&name) {
                copies.extend(copies_among(names, log));
            }
        }
    }
    Ok(copies)
}

/// For each of the `old` files, whether one of the `new` ones starts as it did, and so has its rows.
pub(super) fn are_continued(old: &[&SeenFile], new: &[&Object]) -> Vec<bool> {
    let mut continued = vec![false; old.len()];
    // A checksum for each length, and not for each pair of files.
    let mut by_length: BTreeMap<usize, (&SeenFile, AHashMap<&str, Vec<usize>>)> = BTreeMap::new();
    for (index, &file) in old.iter().enumerate() {
        if let Some(start) = &file.start {
            let (_, by_start) = by_length
                .entry(file.start_length())
                .or_insert_with(|| (file, AHashMap::new()));
            by_start.entry(start).or_default().push(index);
        }
    }
    if by_length.is_empty() {
        return continued;
    }
    for bytes in new.iter().flat_map(|object| starts_of(object)) {
        for (file, by_start) in by_length.values_mut() {
            let indexes = file
                .start_in(&bytes)
                .and_then(|start| by_start.remove(start.as_str()));
            for index in indexes.unwrap_or_default() {
                continued[index] = true;
            }
        }
    }
    continued
}

/// The first bytes of a file as it is stored, and decompressed. The run will report a fault in it.
fn starts_of(object: &Object) -> [Vec<u8>; 2] {
    let options = InputOptions {
        sample_bytes: START_BYTES,
        mmap: false,
        ..InputOptions::default()
    };
    let stored = object.peek(START_BYTES);
    let unpacked = Unpacked::open(object, &options).map(|file| file.start().to_vec());
    [stored.unwrap_or_default(), unpacked.unwrap_or_default()]
}

/// The names in a folder, by the names of the files that they could be copies of.
fn names_by_original(folder: &Address) -> Result<AHashMap<String, Vec<(String, Stamp)>>> {
    let mut by_original: AHashMap<_, Vec<_>> = AHashMap::new();
    // There is none if the folder is gone too.
    let Some(canonical) = folder.canonical() else {
        return Ok(by_original);
    };
    for child in canonical
        .children()
        .map_err(|cause| Error::at(canonical.name(), cause))?
    {
        if !matches!(child.kind, Ok(ChildKind::File)) {
            continue;
        }
        let name = child.name();
        for (original, stamp) in originals_of(&name) {
            by_original
                .entry(original)
                .or_default()
                .push((name.clone(), stamp));
        }
    }
    Ok(by_original)
}

fn copies_among(names: &[(String, Stamp)], log: &ChangedLog) -> Vec<Object> {
    let original = log.seen.to_object();
    let mut recent = Vec::new();
    for (name, stamp) in names {
        if let Ok(object) = original.address().sibling(name).find()
            && object.modified() >= original.modified()
        {
            recent.push((object, *stamp));
        }
    }
    // If one has what was read, it is a rotation, and the others are those since.
    let has_old_rows = |(object, _): &(Object, Stamp)| {
        starts_of(object)
            .iter()
            .any(|bytes| log.seen.is_start_of(bytes))
    };
    if !recent.iter().any(has_old_rows) {
        recent.retain(|(_, stamp)| log.is_replaced && *stamp == Stamp::AfterName);
    }
    recent.into_iter().map(|(object, _)| object).collect()
}

/// The names that a log could have, if this is that of a copy.
fn originals_of(name: &str) -> Vec<(String, Stamp)> {
    let mut originals = Vec::new();
    let mut name = name;
    if let Some(plain) = name_before_compression(name) {
        originals.push((plain.to_owned(), Stamp::AfterName));
        name = plain;
    }
    for original in without_stamp(name) {
        originals.push((original.to_owned(), Stamp::AfterName));
    }
    if let Some((stem, extension)) = name.rsplit_once('.') {
        for original in without_stamp(stem) {
            originals.push((format!("{original}.{extension}"), Stamp::BeforeExtension));
        }
    }
    originals
}

/// Each start of `text` that only a number, a date or `old` follows.
fn without_stamp(text: &str) -> impl Iterator<Item = &str> {
    let is_of_date =
        |c: char| c.is_ascii_digit() || SEPARATORS.contains(&c) || matches!(c, 'T' | 'Z' | ':');
    text.match_indices(SEPARATORS).filter_map(move |(at, _)| {
        let stamp = &text[at + 1..];
        let is_date =
            stamp.starts_with(|c: char| c.is_ascii_digit()) && stamp.chars().all(is_of_date);
        (is_date || stamp == "old").then_some(&text[..at])
    })
}

#[cfg(test)]
mod tests {
    use super::originals_of;

    fn may_be_copy(name: &str) -> bool {
        originals_of(name)
            .iter()
            .any(|(original, _)| original == "app.log")
    }

    #[test]
    fn the_names_of_the_usual_rotators_are_known() {
        for name in [
            "app.log.1",
            "app.log.2.gz",
            "app.log.gz",
            "app.log.old",
            "app.log-20240131",
            "app.log.2024-01-31_23.zst",
            "app.1.log",
            "app-2024-01-31T23-59-59.000.log.gz",
        ] {
            assert!(may_be_copy(name), "{name}");
        }
    }

    #[test]
    fn other_names_are_no_copies() {
        for name in [
            "app.log",
            "app.log.hll",
            "app.log.md5",
            "app-error.log",
            "app2.log",
            "myapp.log.1",
        ] {
            assert!(!may_be_copy(name), "{name}");
        }
    }
}
