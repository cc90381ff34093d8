//! Deals inputs into shards of about equal work.
//!
//! Each input, largest first, goes to the shard that has least so far. If it would overfill that one, it is cut
//! there, and the rest is dealt on. So only about one file for each shard is opened. Compressed files cannot be
//! cut, and come before all others, which then fill the gaps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::error::{Error, Result};
use crate::catalog::InputDescription;
use crate::exec::Survey;
use crate::format::Cuts;
use crate::storage::Object;

/// Work is measured in bytes of plain text. A stored byte takes 25 to 50 times as long to decompress as to scan,
/// but no longer to fetch.
const WORK_PER_COMPRESSED_BYTE: u64 = 16;
/// About what is read in the time that it takes to open a file.
const WORK_OF_LOCAL_FILE: u64 = 64 << 10;
const WORK_OF_REMOTE_FILE: u64 = 1 << 20;
/// A shard may have this share more than the average before a file is cut.
const SLACK: f64 = 0.02;

/// What the flags say about the shards.
#[derive(Clone, Copy)]
pub(crate) struct ShardOptions {
    pub(crate) least_shards: usize,
    /// There are more shards if each would have more work than this.
    pub(crate) most_work: Option<u64>,
    pub(crate) cuts: Cuts,
}

/// The inputs that each shard has so far, with their numbers in the catalog.
struct Shards {
    inputs: Vec<Vec<(usize, InputDescription)>>,
    /// The work and the index of each shard, least first.
    loads: BinaryHeap<Reverse<(u64, usize)>>,
    average_work: f64,
}

impl ShardOptions {
    pub(crate) const MAX_SHARDS: usize = 1_000_000;

    /// Each of `inputs` comes with its number in the catalog. Within a shard they keep their order.
    pub(super) fn deal(
        self,
        mut inputs: Vec<(usize, InputDescription)>,
        survey: &Survey,
    ) -> Result<Vec<Vec<InputDescription>>> {
        let objects = &survey.catalog().objects;
        inputs.sort_by_cached_key(|&(number, _)| {
            Reverse((
                objects[number].seems_compressed(),
                work_of(&objects[number]),
            ))
        });
        let total: f64 = inputs
            .iter()
            .map(|&(number, _)| work_of(&objects[number]) as f64)
            .sum();
        let needed = self
            .most_work
            .map_or(0.0, |most| (total / most as f64).ceil());
        let count = (needed as usize).clamp(self.least_shards, Self::MAX_SHARDS);
        let mut shards = Shards {
            inputs: vec![Vec::new(); count],
            loads: (0..count).map(|shard| Reverse((0, shard))).collect(),
            average_work: total / count as f64,
        };
        for (number, mut input) in inputs {
            let object = &objects[number];
            let work = work_of(object) as f64;
            let mut dealt_share = 0.0;
            if shards.would_overfill(work)
                && !object.seems_compressed()
                && let Some(mut divider) = survey.divider(number, self.cuts)?
            {
                let unreadable = |cause| Error::at(object.name(), cause);
                while shards.would_overfill((1.0 - dealt_share) * work)
                    && let Some(cut) = divider
                        .cut_off(dealt_share + shards.room() / work)
                        .map_err(unreadable)?
                {
                    input.portion = Some(cut.portion);
                    shards.add(number, input.clone(), (cut.share - dealt_share) * work);
                    input.portion = Some(divider.rest());
                    dealt_share = cut.share;
                }
            }
            shards.add(number, input, (1.0 - dealt_share) * work);
        }
        Ok(shards.inputs.into_iter().map(in_order).collect())
    }
}

impl Shards {
    /// The work that the next shard still takes. It is never so little that a sliver is cut off.
    fn room(&self) -> f64 {
        let least_load = self.loads.peek().map_or(0, |&Reverse((load, _))| load);
        (self.average_work - least_load as f64).max(SLACK * self.average_work)
    }

    fn would_overfill(&self, work: f64) -> bool {
        work > self.room() + SLACK * self.average_work
    }

    /// Gives an input to the shard that has least.
    fn add(&mut self, number: usize, input: InputDescription, work: f64) {
        if let Some(mut least) = self.loads.peek_mut() {
            let Reverse((load, shard)) = &mut *least;
            *load = load.saturating_add(work.ceil() as u64);
            self.inputs[*shard].push((number, input));
        }
    }
}

/// It goes by the name and the size, so that the object need not be opened.
fn work_of(object: &Object) -> u64 {
    let opening = if object.is_remote() {
        WORK_OF_REMOTE_FILE
    } else {
        WORK_OF_LOCAL_FILE
    };
    let per_byte = if object.seems_compressed() {
        WORK_PER_COMPRESSED_BYTE
    } else {
        1
    };
    object
        .size()
        .unwrap_or(0)
        .saturating_mul(per_byte)
        .saturating_add(opening)
}

fn in_order(mut inputs: Vec<(usize, InputDescription)>) -> Vec<InputDescription> {
    inputs.sort_by_key(|&(number, _)| number);
    inputs.into_iter().map(|(_, input)| input).collect()
}
