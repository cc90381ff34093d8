//! Some groups of one file, on their way into the union.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::on_disk::FileIndexer;
use crate::base::error::{Error, Result};
use crate::base::partition::MemoryLimit;
use crate::distinct::sketch::{Contents, SketchParams, SketchView};
use crate::exec::{OpenGroup, SavedGroups};
use crate::store::reader::{SketchDecoder, SketchFileReader, StoredSketch, StoredSketches};

/// A batch of this size stays in the second-level cache until it is merged.
const BATCH_BYTES: usize = 256 << 10;
/// Once the groups take this much, further registers are left in their files if they can be.
const IN_MEMORY_BYTES: usize = 24 << 20;

/// Where the groups of one input go.
pub(super) struct MergeTarget {
    /// The number of the input.
    pub(super) input: usize,
    pub(super) name: String,
    /// Those of the input.
    pub(super) params: SketchParams,
    /// How many columns the input has.
    pub(super) stored_columns: usize,
    /// Those of them that are wanted.
    pub(super) columns: Vec<usize>,
    /// The column of the union that the first wanted one goes to.
    pub(super) first_column: usize,
    pub(super) groups: Arc<SavedGroups>,
    pub(super) limit: MemoryLimit,
    pub(super) indexer: Option<FileIndexer>,
}

/// Groups that have been read and given their new keys.
#[derive(Default)]
pub(super) struct GroupBatch {
    /// The new keys, end to end.
    key_bytes: Vec<u8>,
    /// For each group, where its new key is. `None` if the filters leave it out.
    keys: Vec<Option<Range<usize>>>,
    sketches: StoredSketches,
    decoder: SketchDecoder,
}

impl GroupBatch {
    /// Replaces its groups with the next ones of `reader`, and returns whether more may follow.
    /// `new_key` writes the key that a stored one becomes, or returns false to leave the group out.
    pub(super) fn read(
        &mut self,
        reader: &mut SketchFileReader,
        mut new_key: impl FnMut(&[u8], &mut Vec<u8>) -> bool,
    ) -> Result<bool> {
        self.key_bytes.clear();
        self.keys.clear();
        self.sketches.clear();
        let mut key = Vec::new();
        while self.key_bytes.len() + self.sketches.bytes() < BATCH_BYTES {
            let Some(stored_key) = reader.read_group(&mut self.sketches)? else {
                return Ok(false);
            };
            if new_key(stored_key, &mut key) {
                let start = self.key_bytes.len();
                self.key_bytes.extend_from_slice(&key);
                self.keys.push(Some(start..self.key_bytes.len()));
            } else {
                self.keys.push(None);
            }
        }
        Ok(true)
    }

    /// Checks every sketch, and merges those that are wanted.
    pub(super) fn merge_into(&mut self, target: &MergeTarget) -> Result<()> {
        for group in 0..self.keys.len() {
            self.merge_group(group, target)
                .map_err(|cause| Error::at(&target.name, cause))?;
            check_size(&target.groups, target.limit)?;
        }
        Ok(())
    }

    fn merge_group(&mut self, group: usize, target: &MergeTarget) -> io::Result<()> {
        let first_sketch = group * target.stored_columns;
        for stored_column in 0..target.stored_columns {
            let stored = self.sketches.get(first_sketch + stored_column);
            let sketch = self.decoder.decode(stored, target.params)?;
            let Some(range) = self.keys[group].clone() else {
                continue;
            };
            for (column, &wanted) in (target.first_column..).zip(&target.columns) {
                if wanted == stored_column {
                    let key = &self.key_bytes[range.clone()];
                    let merge = |group: &mut OpenGroup| {
                        target.merge(group, column, sketch, stored);
                    };
                    target.groups.update(key, merge);
                }
            }
        }
        Ok(())
    }
}

impl MergeTarget {
    /// `sketch` is what `stored` decodes to.
    fn merge(
        &self,
        group: &mut OpenGroup,
        column: usize,
        mut sketch: SketchView,
        stored: StoredSketch,
    ) {
        if let Some(indexer) = &self.indexer
            && sketch.registers().is_some()
            && !group.has_registers(column)
            && self.groups.bytes() > IN_MEMORY_BYTES
        {
            indexer.add(group.count_id(column), stored);
            sketch.contents = Contents::Hashes(&[]);
        }
        group.merge(column, sketch);
    }
}

/// Fails if the groups exceed `limit`. It suggests a lower precision if that would help.
pub(super) fn check_size(groups: &SavedGroups, limit: MemoryLimit) -> Result<()> {
    if groups.bytes() <= limit.bytes() {
        return Ok(());
    }
    let remedy = groups
        .costly_precision()
        .map(|precision| format!("`hllc merge` with a --precision lower than {precision}"));
    Err(limit.exceeded("the groups", remedy))
}
