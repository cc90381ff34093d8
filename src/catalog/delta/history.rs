//! Why a table has dropped files: its commits tell deleting rows from moving them to other files.

use serde::Deserialize;
use serde_json::Deserializer;

use super::segment::commit_of;
use crate::catalog::tables::DELTA_LOG;
use crate::storage::{Address, MAX_REQUESTS, side_by_side};

#[derive(Deserialize)]
struct Action {
    remove: Option<Removal>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Removal {
    /// A compaction says no.
    data_change: bool,
}

/// Whether the commits after version `old`, up to `new`, show that files were removed, and only to move
/// their rows. They do not if the log has lost some of them, or if the table was made anew.
pub(crate) fn has_only_moved_rows(root: &Address, old: u64, new: u64) -> bool {
    let log = root.subfolder(DELTA_LOG);
    let mut commits = (old.saturating_add(1)..=new).map(|version| commit_of(&log, version));
    let mut has_removal = false;
    loop {
        let some: Vec<_> = commits.by_ref().take(MAX_REQUESTS).collect();
        if some.is_empty() {
            return has_removal;
        }
        for removals in side_by_side(&some, removals_in) {
            let Some(removals) = removals else {
                return false;
            };
            if removals.iter().any(|removal| removal.data_change) {
                return false;
            }
            has_removal |= !removals.is_empty();
        }
    }
}

/// `None` if the commit cannot be read.
fn removals_in(commit: &Address) -> Option<Vec<Removal>> {
    let bytes = commit.read_all().ok()?;
    let mut removals = Vec::new();
    for action in Deserializer::from_slice(&bytes).into_iter::<Action>() {
        removals.extend(action.ok()?.remove);
    }
    Some(removals)
}
