//! Picks the files of a log that make up its latest version.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::storage::{Address, Child};

const VERSION_DIGITS: usize = 20;

/// The files to replay, in order.
pub(super) struct Segment {
    /// The parts of one checkpoint. There are none if the commits start at the first.
    pub(super) checkpoint: Vec<Address>,
    pub(super) commits: Vec<Address>,
    /// The one that they lead to.
    pub(super) version: u64,
}

/// Which checkpoint a file is a part of. One version may have several.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CheckpointId {
    version: u64,
    parts: usize,
    /// What tells a checkpoint of one part from the others.
    name: String,
}

/// The commits and checkpoints among the files of a log.
#[derive(Default)]
struct Listing {
    commits: BTreeMap<u64, Address>,
    checkpoints: BTreeMap<CheckpointId, Vec<Address>>,
}

impl Segment {
    pub(super) fn find(log: &Address) -> Result<Self, String> {
        let hint = last_checkpoint(log);
        // A long log takes a store many requests to list.
        let first_name = hint.map(|version| format!("{version:0VERSION_DIGITS$}"));
        let mut listing = Listing::of(log, &first_name.unwrap_or_default())?;
        if hint.is_some() && listing.newest_checkpoint().is_none() {
            listing = Listing::of(log, "")?;
        }
        let checkpoint = listing.newest_checkpoint();
        let first = checkpoint.map_or(0, |(version, _)| version.saturating_add(1));
        let mut next = first;
        let mut commits = Vec::new();
        for (&version, commit) in listing.commits.range(first..) {
            if version != next {
                break;
            }
            commits.push(commit.clone());
            next += 1;
        }
        // Whatever names a later version shows that it was committed.
        let last_commit = listing.commits.keys().last().copied();
        let last_checkpoint = listing.checkpoints.keys().last().map(|id| id.version);
        match last_commit.max(last_checkpoint).max(hint) {
            None => Err("its log has no commit".to_owned()),
            Some(latest) if latest >= next => {
                Err(format!("its log has a gap: version {next} is missing"))
            }
            Some(version) => Ok(Self {
                version,
                checkpoint: checkpoint
                    .map(|(_, parts)| parts.to_vec())
                    .unwrap_or_default(),
                commits,
            }),
        }
    }
}

/// The file in which `log` has the actions of one version.
pub(super) fn commit_of(log: &Address, version: u64) -> Address {
    log.join(&format!("{version:0VERSION_DIGITS$}.json"))
}

/// The version that `_last_checkpoint` names. It is only a hint, which may be missing or damaged.
fn last_checkpoint(log: &Address) -> Option<u64> {
    let hint: Value =
        serde_json::from_slice(&log.join("_last_checkpoint").read_all().ok()?).ok()?;
    hint["version"].as_u64()
}

impl Listing {
    fn of(log: &Address, start: &str) -> Result<Self, String> {
        let mut listing = Self::default();
        for child in log
            .children_after(start)
            .map_err(|cause| cause.to_string())?
        {
            listing.add(child);
        }
        Ok(listing)
    }

    /// Checksums and compacted commits add nothing to the others, and are left out.
    fn add(&mut self, child: Child) {
        let name = child.name();
        let words: Vec<_> = name.split('.').collect();
        let Some(version) = version_of(words[0]) else {
            return;
        };
        let (parts, name) = match words[1..] {
            ["json"] => {
                self.commits.insert(version, child.address);
                return;
            }
            ["checkpoint", "parquet"] | ["checkpoint", _, "json" | "parquet"] => (1, name),
            ["checkpoint", _, parts, "parquet"] => (parts.parse().unwrap_or(0), String::new()),
            _ => return,
        };
        // A writer that has failed may leave an empty one.
        if !child
            .address
            .find()
            .is_ok_and(|found| found.size() == Some(0))
        {
            let id = CheckpointId {
                version,
                parts,
                name,
            };
            self.checkpoints.entry(id).or_default().push(child.address);
        }
    }

    /// The version and the parts of the newest that has all of them.
    fn newest_checkpoint(&self) -> Option<(u64, &[Address])> {
        let (id, parts) = self
            .checkpoints
            .iter()
            .rfind(|(id, parts)| id.parts == parts.len())?;
        Some((id.version, parts))
    }
}

/// A version is a signed 64-bit number that is not negative, padded with zeros.
fn version_of(digits: &str) -> Option<u64> {
    if digits.len() != VERSION_DIGITS {
        return None;
    }
    let version: i64 = digits.parse().ok()?;
    u64::try_from(version).ok()
}
