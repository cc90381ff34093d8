//! Compares the files that are there now with those of a record.

use ahash::AHashMap;

use super::record::{START_BYTES, SeenFile};
use super::rotation::{ChangedLog, rotated_copies};
use crate::base::error::Result;
use crate::catalog::{Catalog, Name};
use crate::storage::{Address, Object};

/// A file that has been written within this time is taken to be growing.
const GROWING_TIME: jiff::SignedDuration = jiff::SignedDuration::from_secs(60);

/// What has become of a file. Each index is that of its entry in the old record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    Unchanged(usize),
    Renamed(usize),
    New,
    Grown(usize),
    /// It starts as it did and has not grown, or nothing shows whether it has changed.
    InDoubt(usize),
    /// Its name has other rows now.
    Replaced(usize),
}

impl Change {
    /// The entry of the old record that still holds for it. If there is none, it must be read.
    pub(super) fn still_as(self) -> Option<usize> {
        match self {
            Self::Unchanged(old) | Self::Renamed(old) => Some(old),
            Self::New | Self::Grown(_) | Self::InDoubt(_) | Self::Replaced(_) => None,
        }
    }
}

/// A file that is there now.
pub(super) struct CurrentFile {
    /// Its number in the catalog.
    pub(super) input: usize,
    pub(super) seen: SeenFile,
    pub(super) change: Change,
}

struct Comparison<'r> {
    old: &'r [SeenFile],
    old_by_name: AHashMap<&'r Name, usize>,
    files: Vec<CurrentFile>,
    /// For each name that is there now, its index in `files`.
    by_name: AHashMap<Name, usize>,
}

/// The files of `catalog`, each once, and the rotated copies of logs, which are added to it.
pub(super) fn find_changes(old: &[SeenFile], catalog: &mut Catalog) -> Result<Vec<CurrentFile>> {
    let mut comparison = Comparison {
        old,
        old_by_name: old.iter().map(|file| &file.name).zip(0..).collect(),
        files: Vec::new(),
        by_name: AHashMap::new(),
    };
    for input in 0..catalog.objects.len() {
        if catalog.table_file(input).is_none_or(|file| file.exists) {
            comparison.add(SeenFile::listed(catalog, input), catalog, input);
        }
    }
    // A program may go on writing to its log after that is renamed.
    for file in old
        .iter()
        .filter(|file| file.is_rotated_copy && file.is_loose())
    {
        if let Ok(object) = file.name.to_address().find() {
            comparison.add_copy(object, catalog);
        }
    }
    for object in rotated_copies(&comparison.changed_logs())? {
        comparison.add_copy(object, catalog);
    }
    Ok(comparison.files)
}

impl<'r> Comparison<'r> {
    fn add_copy(&mut self, object: Object, catalog: &mut Catalog) {
        if !object.can_reopen() || self.by_name.contains_key(&Name::of(object.address())) {
            return;
        }
        let input = catalog.objects.len();
        catalog.push(object);
        let mut seen = SeenFile::listed(catalog, input);
        seen.is_rotated_copy = true;
        self.add(seen, catalog, input);
    }

    fn add(&mut self, mut seen: SeenFile, catalog: &Catalog, input: usize) {
        if self.by_name.contains_key(&seen.name) {
            return;
        }
        let change = self.compare(&mut seen, &catalog.objects[input]);
        self.by_name.insert(seen.name.clone(), self.files.len());
        self.files.push(CurrentFile {
            input,
            seen,
            change,
        });
    }

    /// Also completes `now`. It opens the file only if that is local and may have changed.
    fn compare(&self, now: &mut SeenFile, object: &Object) -> Change {
        let index = self.old_by_name.get(&now.name).copied();
        if let Some(index) = index
            && let old = &self.old[index]
            && old.is_same_as(now)
            && (!old.was_growing || is_growing(object))
        {
            now.start.clone_from(&old.start);
            now.was_growing = old.was_growing;
            return Change::Unchanged(index);
        }
        let mut start = Vec::new();
        if now.is_loose() {
            // The run reports a file that cannot be read, unless a filter rules it out.
            start = object.peek(START_BYTES).unwrap_or_default();
            now.start = now.start_in(&start);
        }
        let Some(index) = index else {
            return Change::New;
        };
        let old = &self.old[index];
        if now.size < old.size || (now.is_loose() && !old.is_start_of(&start)) {
            Change::Replaced(index)
        } else if now.size > old.size {
            Change::Grown(index)
        } else {
            Change::InDoubt(index)
        }
    }

    fn changed_logs(&self) -> Vec<ChangedLog<'r>> {
        let mut logs = Vec::new();
        for seen in self.old.iter().filter(|file| file.is_loose()) {
            let change = self
                .by_name
                .get(&seen.name)
                .map(|&index| self.files[index].change);
            if !matches!(change, Some(Change::Unchanged(_))) {
                let is_replaced = matches!(change, None | Some(Change::Replaced(_)));
                logs.push(ChangedLog { seen, is_replaced });
            }
        }
        logs
    }
}

/// Spares the reading of each file that is an `old` one under another name in the same folder.
pub(super) fn find_renamed(old: &[SeenFile], files: &mut [CurrentFile]) {
    let identity_of = |file: &SeenFile| {
        let folder: Address = file.name.to_address().parent()?;
        Some((
            folder,
            file.size?,
            file.version.clone()?,
            file.start.clone()?,
        ))
    };
    let mut by_identity = AHashMap::new();
    for index in departed(old.len(), files) {
        if !old[index].was_growing {
            by_identity.extend(identity_of(&old[index]).map(|identity| (identity, index)));
        }
    }
    for file in files {
        if matches!(file.change, Change::New | Change::Replaced(_))
            && let Some(index) =
                identity_of(&file.seen).and_then(|identity| by_identity.remove(&identity))
        {
            file.change = Change::Renamed(index);
        }
    }
}

/// Of so many entries of an old record, those whose rows none of the `files` is known to have.
pub(super) fn departed(old_count: usize, files: &[CurrentFile]) -> Vec<usize> {
    let mut is_present = vec![false; old_count];
    for file in files {
        match file.change {
            Change::Unchanged(old)
            | Change::Renamed(old)
            | Change::Grown(old)
            | Change::InDoubt(old) => {
                is_present[old] = true;
            }
            Change::New | Change::Replaced(_) => {}
        }
    }
    (0..old_count).filter(|&index| !is_present[index]).collect()
}

/// Whether a local file has just been written.
pub(super) fn is_growing(object: &Object) -> bool {
    let age = object
        .modified()
        .map(|time| jiff::Timestamp::now().duration_since(time));
    age.is_some_and(|age| age.abs() < GROWING_TIME)
}
