//! Compares the files that are there now with those of a manifest.

use ahash::AHashMap;

use super::manifest::SeenFile;
use super::rotation::{Rotation, Suspect, find_copies};
use super::start::{Start, first_bytes};
use crate::base::error::Result;
use crate::catalog::{Catalog, Name};
use crate::storage::{Address, Object};

/// A file that has been written within this time is taken to be growing.
const GROWING_TIME: jiff::SignedDuration = jiff::SignedDuration::from_secs(60);

/// What has become of a file. Each index is that of its entry in the old manifest.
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
    /// The entry of the old manifest that still holds for it. If there is none, it must be read.
    pub(super) fn matching_entry(self) -> Option<usize> {
        match self {
            Self::Unchanged(old) | Self::Renamed(old) => Some(old),
            Self::New | Self::Grown(_) | Self::InDoubt(_) | Self::Replaced(_) => None,
        }
    }
}

/// A file that is there now.
pub(super) struct ListedFile {
    /// Its number in the catalog.
    pub(super) input: usize,
    pub(super) seen: SeenFile,
    pub(super) change: Change,
    /// No input names it, but it has rows of a log that one does.
    pub(super) is_rotated_copy: bool,
}

struct Comparison<'r> {
    old: &'r [SeenFile],
    old_by_name: AHashMap<&'r Name, usize>,
    files: Vec<ListedFile>,
    /// For each name that is there now, its index in `files`.
    by_name: AHashMap<Name, usize>,
}

/// The files of `catalog`, each once, and the rotated copies of logs, which are added to it.
pub(super) fn find_changes(
    old: &[SeenFile],
    rotations: &mut Vec<Rotation>,
    catalog: &mut Catalog,
) -> Result<Vec<ListedFile>> {
    let mut comparison = Comparison {
        old,
        old_by_name: old.iter().map(|file| &file.name).zip(0..).collect(),
        files: Vec::new(),
        by_name: AHashMap::new(),
    };
    for input in 0..catalog.objects.len() {
        if catalog.table_file(input).is_none_or(|file| file.exists) {
            comparison.add(catalog, input);
        }
    }
    let named_count = comparison.files.len();
    let is_input = |name: &Name| comparison.by_name.contains_key(name);
    for copy in find_copies(rotations, &comparison.suspects(), is_input)? {
        catalog.push(copy);
        comparison.add(catalog, catalog.objects.len() - 1);
    }
    for file in &mut comparison.files[named_count..] {
        file.is_rotated_copy = true;
    }
    Ok(comparison.files)
}

impl Comparison<'_> {
    fn add(&mut self, catalog: &Catalog, input: usize) {
        let mut seen = SeenFile::listed(catalog, input);
        if self.by_name.contains_key(&seen.name) {
            return;
        }
        let change = self.compare(&mut seen, &catalog.objects[input]);
        self.by_name.insert(seen.name.clone(), self.files.len());
        self.files.push(ListedFile {
            input,
            seen,
            change,
            is_rotated_copy: false,
        });
    }

    /// Also completes `now`. It opens the file only if that may have changed.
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
        let old_start = index.and_then(|index| self.old[index].start.as_ref());
        let mut bytes = Vec::new();
        if now.is_local_file() || old_start.is_some() {
            bytes = first_bytes(object);
            now.start = Some(Start::of(&bytes));
        }
        let Some(index) = index else {
            return Change::New;
        };
        let old = &self.old[index];
        if now.size < old.size || old_start.is_some_and(|start| !start.is_start_of(&bytes)) {
            Change::Replaced(index)
        } else if now.size > old.size {
            Change::Grown(index)
        } else {
            Change::InDoubt(index)
        }
    }

    /// The local files that have changed, gone or come.
    fn suspects(&self) -> Vec<Suspect<'_>> {
        let mut suspects = Vec::new();
        let mut latest = None;
        for seen in self.old.iter().filter(|file| file.is_local_file()) {
            let Some(since) = seen.modified() else {
                continue;
            };
            latest = latest.max(Some(since));
            let change = self
                .by_name
                .get(&seen.name)
                .map(|&index| self.files[index].change);
            if !matches!(change, Some(Change::Unchanged(_))) {
                suspects.push(Suspect {
                    name: &seen.name,
                    since,
                    start: seen.start.as_ref(),
                    is_replaced: matches!(change, None | Some(Change::Replaced(_))),
                });
            }
        }
        // A log may have been both made and rotated since the last update.
        let Some(since) = latest else { return suspects };
        for file in &self.files {
            if file.change == Change::New && file.seen.is_local_file() {
                suspects.push(Suspect {
                    name: &file.seen.name,
                    since,
                    start: None,
                    is_replaced: true,
                });
            }
        }
        suspects
    }
}

/// Spares the reading of each file that is an `old` one under another name in the same folder.
pub(super) fn find_renamed(old: &[SeenFile], files: &mut [ListedFile]) {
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
            && file.seen.is_local_file()
            && let Some(index) =
                identity_of(&file.seen).and_then(|identity| by_identity.remove(&identity))
        {
            file.change = Change::Renamed(index);
        }
    }
}

/// Of so many entries of an old manifest, those whose rows none of the `files` is known to have.
pub(super) fn departed(old_count: usize, files: &[ListedFile]) -> Vec<usize> {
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
