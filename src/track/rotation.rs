//! Finds where the rows of a log have gone, after it was renamed, compressed, or copied and truncated.
//!
//! Once a log is seen to rotate, its copies are inputs of every update, as if their folder were tracked. So it does
//! not matter how often they are renamed, or when.

use std::collections::BTreeMap;

use ahash::AHashMap;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::copy_names::{logs_named_in, shape_of, without_compression};
use super::start::{Start, StartIndex};
use crate::base::error::{Error, Result};
use crate::base::utf8::to_text;
use crate::catalog::Name;
use crate::storage::{Address, ChildKind, Object};

/// A log that is known to rotate.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rotation {
    log: Name,
    /// In RFC 3339. Copies that were last written earlier are from before the tracking.
    since: String,
    /// Those of the copies that were found by their contents. See [`shape_of`].
    shapes: Vec<String>,
}

/// A local file that may have been rotated since the last update.
pub(super) struct Suspect<'m> {
    pub(super) name: &'m Name,
    /// It had no unread rows then.
    pub(super) since: Timestamp,
    /// `None` if it is new.
    pub(super) start: Option<&'m Start>,
    /// No file of its name starts as it did.
    pub(super) is_replaced: bool,
}

/// The files of one folder that no input names.
struct Others {
    files: Vec<Address>,
    /// Indexes into `files`, by the names of the logs that [they name](logs_named_in).
    by_log: AHashMap<String, Vec<usize>>,
    /// The same, by their names without an extension of compression.
    by_plain_name: AHashMap<String, Vec<usize>>,
}

/// Brings `rotations` up to date, and returns the copies of their logs. `is_input` tells the files that need not be found.
pub(super) fn find_copies(
    rotations: &mut Vec<Rotation>,
    suspects: &[Suspect],
    is_input: impl Fn(&Name) -> bool,
) -> Result<Vec<Object>> {
    let folder_of = |name: &Name| name.to_address().parent();
    let mut by_folder: BTreeMap<_, (BTreeMap<_, _>, Vec<_>)> = BTreeMap::new();
    for rotation in rotations.drain(..) {
        let (known, _) = by_folder.entry(folder_of(&rotation.log)).or_default();
        known.insert(file_name_of(&rotation.log), rotation);
    }
    for suspect in suspects {
        let (_, nearby) = by_folder.entry(folder_of(suspect.name)).or_default();
        nearby.push(suspect);
    }

    let mut copies = Vec::new();
    for (folder, (mut known, suspects)) in by_folder {
        let Some(folder @ Address::File(_)) = folder else {
            continue;
        };
        let others = Others::in_folder(&folder, &is_input)?;
        others.detect_rotations(&suspects, &mut known);
        for rotation in known.into_values() {
            let own = others.copies_of(&rotation);
            if !own.is_empty() || is_input(&rotation.log) {
                rotations.push(rotation);
            }
            copies.extend(own);
        }
    }
    Ok(copies)
}

impl Others {
    fn in_folder(folder: &Address, is_input: impl Fn(&Name) -> bool) -> Result<Self> {
        let mut others = Self {
            files: Vec::new(),
            by_log: AHashMap::new(),
            by_plain_name: AHashMap::new(),
        };
        // There is none if the folder is gone too.
        let Some(canonical) = folder.canonical() else {
            return Ok(others);
        };
        for child in canonical
            .children()
            .map_err(|cause| Error::at(canonical.name(), cause))?
        {
            let name = child.name();
            let address = folder.join(&name);
            if !matches!(child.kind, Ok(ChildKind::File))
                || name.starts_with('.')
                || is_input(&Name::of(&address))
            {
                continue;
            }
            let index = others.files.len();
            others.files.push(address);
            for log in logs_named_in(&name) {
                others.by_log.entry(log.to_owned()).or_default().push(index);
            }
            others
                .by_plain_name
                .entry(without_compression(&name).to_owned())
                .or_default()
                .push(index);
        }
        Ok(others)
    }

    /// Adds to the `known` ones, which go by their logs' names.
    fn detect_rotations(&self, suspects: &[&Suspect], known: &mut BTreeMap<String, Rotation>) {
        let mut replaced = StartIndex::default();
        for (number, suspect) in suspects.iter().enumerate() {
            if self.has_named_copy(suspect) {
                rotation_of(suspect, known);
            }
            if suspect.is_replaced
                && let Some(start) = suspect.start
            {
                replaced.add(start, number);
            }
        }
        let replaced_suspects = suspects
            .iter()
            .filter(|suspect| suspect.is_replaced && suspect.start.is_some());
        let Some(earliest) = replaced_suspects.map(|suspect| suspect.since).min() else {
            return;
        };
        for object in self.written_since(earliest, 0..self.files.len()) {
            let name = to_text(object.address().file_name());
            for found in replaced.find(&object) {
                let suspect = suspects[found.number];
                if !found.has_row || !is_written_since(&object, suspect.since) {
                    continue;
                }
                let shape = shape_of(&name, &file_name_of(suspect.name));
                let shapes = &mut rotation_of(suspect, known).shapes;
                if !shapes.contains(&shape) {
                    shapes.push(shape);
                }
            }
        }
    }

    /// A log that seems only to have grown may have had nothing but a header, so its copies can still show a rotation.
    fn has_named_copy(&self, suspect: &Suspect) -> bool {
        let copies = self.written_since(suspect.since, self.naming(&file_name_of(suspect.name)));
        match suspect.start {
            Some(start) if !suspect.is_replaced => {
                let mut log = StartIndex::default();
                log.add(start, 0);
                copies.iter().any(|copy| !log.find(copy).is_empty())
            }
            _ => !copies.is_empty(),
        }
    }

    fn copies_of(&self, rotation: &Rotation) -> Vec<Object> {
        let log = file_name_of(&rotation.log);
        let mut indexes: Vec<_> = self.naming(&log).collect();
        for shape in &rotation.shapes {
            // Most shapes are of one name, and need no search.
            if !shape.contains('#') {
                indexes.extend(self.by_plain_name.get(shape).into_iter().flatten());
                continue;
            }
            let has_shape =
                |&index: &usize| shape_of(&to_text(self.files[index].file_name()), &log) == *shape;
            indexes.extend((0..self.files.len()).filter(has_shape));
        }
        indexes.sort_unstable();
        indexes.dedup();
        self.written_since(
            rotation.since.parse().unwrap_or(Timestamp::MAX),
            indexes.into_iter(),
        )
    }

    fn naming(&self, log: &str) -> impl Iterator<Item = usize> {
        self.by_log.get(log).into_iter().flatten().copied()
    }

    fn written_since(&self, since: Timestamp, indexes: impl Iterator<Item = usize>) -> Vec<Object> {
        let objects = indexes.filter_map(|index| self.files[index].find().ok());
        objects
            .filter(|object| is_written_since(object, since))
            .collect()
    }
}

/// The suspect's own among the `known` ones, which is added if it is new.
fn rotation_of<'k>(
    suspect: &Suspect,
    known: &'k mut BTreeMap<String, Rotation>,
) -> &'k mut Rotation {
    known
        .entry(file_name_of(suspect.name))
        .or_insert_with(|| Rotation {
            log: suspect.name.clone(),
            since: suspect.since.to_string(),
            shapes: Vec::new(),
        })
}

fn is_written_since(object: &Object, since: Timestamp) -> bool {
    let Some(time) = object.modified() else {
        return false;
    };
    // bzip2 keeps only the seconds of a time.
    time >= since || (time.subsec_nanosecond() == 0 && time.as_second() == since.as_second())
}

fn file_name_of(name: &Name) -> String {
    to_text(name.to_address().file_name())
}
