//! The group table that all workers share, split by the keys' hashes.

use rayon::prelude::*;

use super::{GroupTable, Tally};
use crate::error::{Error, Result};
use crate::partition::{Budget, PARTITIONS, Parcel, Partitions, table_hasher};
use crate::sketch::Shape;

/// In a record, the column of a row that only shows that its group exists.
const NO_COLUMN: u32 = u32::MAX;
/// Even the smallest table lets this much pile up.
const LEAST_BACKLOG_BYTES: usize = 16 << 10;

/// What follows the key in a record: a column and a value's hash.
#[inline(always)]
pub(super) fn record_tail(value: Option<(usize, u64)>) -> [u8; 12] {
    let (column, hash) = value.map_or((NO_COLUMN, 0), |(column, hash)| (column as u32, hash));
    let mut tail = [0; 12];
    tail[..4].copy_from_slice(&column.to_le_bytes());
    tail[4..].copy_from_slice(&hash.to_le_bytes());
    tail
}

pub(super) struct SharedGroups<'b> {
    partitions: Partitions<Partition>,
    pub(super) budget: &'b Budget,
    /// The number of sketches per group, which is zero under `--exact`.
    pub(super) width: usize,
    pub(super) shape: Shape,
}

struct Partition {
    table: GroupTable,
    backlog: Vec<Parcel>,
    backlog_bytes: usize,
}

impl<'b> SharedGroups<'b> {
    pub(super) fn new(width: usize, shape: Shape, budget: &'b Budget) -> Self {
        let partitions = Partitions::new(|| Partition {
            table: GroupTable::new(width, shape),
            backlog: Vec::new(),
            backlog_bytes: 0,
        });
        Self { partitions, budget, width, shape }
    }

    pub(super) fn into_tables(self) -> Result<Vec<GroupTable>> {
        (0..PARTITIONS)
            .into_par_iter()
            .try_for_each(|partition| self.work_off(&mut self.partitions.lock(partition)))?;
        Ok(self.partitions.into_vec().into_iter().map(|partition| partition.table).collect())
    }

    /// Tells the budget that some table changed size.
    pub(super) fn charge(&self, before: usize, after: usize) -> Result<()> {
        if self.budget.resize_groups(before, after) || after <= before {
            return Ok(());
        }
        let (limit, precision) = (indicatif::BinaryBytes(self.budget.limit() as u64), self.shape.precision);
        let remedy = if self.width == 0 { String::new() } else { format!("a --precision lower than {precision}, ") };
        Err(Error::input(format!(
            "the groups need more than {limit} of memory; try {remedy}fewer groups, or a higher --memory"
        )))
    }

    /// Takes in a worker's group. Returns the size of its partition's table before and after.
    pub(super) fn absorb(&self, key: &[u8], tallies: impl Iterator<Item = Tally>) -> (usize, usize) {
        let hash = table_hasher().bytes(key);
        let table = &mut self.partitions.lock(hash.partition(0)).table;
        let (before, group) = (table.bytes(), table.group_tagged(key, hash.tag()));
        tallies.enumerate().for_each(|(column, tally)| table.absorb(group, column, tally));
        (before, table.bytes())
    }

    #[inline(never)]
    pub(super) fn receive(&self, partition: usize, parcel: Parcel) -> Result<()> {
        let partition = &mut *self.partitions.lock(partition);
        partition.backlog_bytes += parcel.capacity();
        partition.backlog.push(parcel);
        // Bringing a table into the cache pays once there are several records for each of its groups.
        let enough = (4 * partition.table.bytes()).max(LEAST_BACKLOG_BYTES).min(self.budget.group_backlog_bytes());
        if partition.backlog_bytes < enough { Ok(()) } else { self.work_off(partition) }
    }

    fn work_off(&self, Partition { table, backlog, backlog_bytes }: &mut Partition) -> Result<()> {
        let (before, mut additions) = (table.bytes(), Vec::new());
        let mut parcels = backlog.drain(..).enumerate().peekable();
        while let Some((number, parcel)) = parcels.next() {
            let next = parcels.peek().map_or(&parcel, |(_, next)| next);
            let records: Vec<_> = parcel.records().collect();
            let is_cold = number < 4 || !table.fits_cache();
            if is_cold {
                table.warm(&records);
            }
            for (line, record) in records.into_iter().enumerate() {
                next.prefetch_line(line);
                let Some((key, &[a, b, c, d, ref hash @ ..])) = record.body.split_last_chunk::<12>() else { continue };
                let (group, column) = (table.group_tagged(key, record.tag), u32::from_le_bytes([a, b, c, d]));
                if column != NO_COLUMN {
                    additions.push((group, column as usize, u64::from_le_bytes(*hash)));
                }
            }
            additions.iter().for_each(|&(group, column, hash)| table.tallies(group)[column].sketch.prefetch(hash));
            additions.drain(..).for_each(|(group, column, hash)| table.add(group, column, hash));
        }
        *backlog_bytes = 0;
        self.charge(before, table.bytes())
    }
}
