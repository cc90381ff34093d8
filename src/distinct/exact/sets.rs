//! The partitions of exact values, and when each is deduplicated or spilled.

use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use super::bitmaps::Bitmaps;
use super::distinct::Distinct;
use super::entry::{Entry, Purpose, Series, Value};
use super::record_list::RecordList;
use super::reload::Reloader;
use super::runs::RunStore;
use super::sample::{Level, Sample};
use super::spill::{Chain, SpillFile};
use crate::base::error::Result;
use crate::base::partition::{Budget, PARTITIONS, Partitions, Record, RecordBuffer, table_hasher};
use crate::distinct::sketch::SketchParams;

/// The distinct values of every series. All workers add to it at once.
pub(crate) struct ExactSets {
    partitions: Partitions<Partition>,
    budget: Arc<Budget>,
    spill_file: SpillFile,
    purpose: Purpose,
    /// Set if they hold only that.
    pub(super) sample: Option<Sample>,
}

/// The entries that hash to one partition.
struct Partition {
    records: RecordList,
    /// Holds the integers for as long as that pays. After that they are among the records.
    bitmaps: Option<Bitmaps>,
    spilled: Chain,
    /// Some value is no integer.
    has_texts: bool,
    /// The size that the budget was last told.
    charged_bytes: usize,
}

impl Partition {
    fn new(purpose: Purpose) -> Self {
        let bitmaps = match purpose {
            Purpose::Counts => Some(Bitmaps::default()),
            Purpose::Unions | Purpose::Frequencies => None,
        };
        Self {
            records: RecordList::default(),
            bitmaps,
            spilled: Chain::default(),
            has_texts: false,
            charged_bytes: 0,
        }
    }

    /// Tells the budget the partition's size. Returns whether it may stay in memory.
    fn charge(&mut self, budget: &Budget) -> bool {
        let before = self.charged_bytes;
        self.charged_bytes = self.records.bytes() + self.bitmaps.as_ref().map_or(0, Bitmaps::bytes);
        budget.resize_exact(before, self.charged_bytes)
    }

    /// Moves the records to the file.
    fn spill(&mut self, file: &SpillFile) -> Result<()> {
        let records = std::mem::take(&mut self.records);
        for buffer in records.buffers() {
            file.push(buffer, &mut self.spilled)?;
        }
        Ok(())
    }

    /// The distinct entries among those in memory.
    fn distinct(&mut self, purpose: Purpose) -> Distinct<'_> {
        if let Some(bitmaps) = &mut self.bitmaps {
            bitmaps.flush();
        }
        Distinct {
            bitmaps: self.bitmaps.as_ref(),
            ..self.records.distinct(purpose)
        }
    }
}

impl ExactSets {
    pub(crate) fn new(budget: Arc<Budget>, temp_dir: PathBuf, purpose: Purpose) -> Self {
        Self {
            partitions: Partitions::new(|| Partition::new(purpose)),
            budget,
            spill_file: SpillFile::new(temp_dir),
            purpose,
            sample: None,
        }
    }

    /// Has them hold a sample of each of so many `counts`, as large as suits sketches with these `params`.
    pub(crate) fn keep_sample(&mut self, counts: usize, params: SketchParams) {
        self.sample = Some(Sample::new(counts, params));
    }

    /// Whether they have the values themselves, and not hashes.
    pub(crate) fn has_values(&self) -> bool {
        self.sample.is_none()
    }

    /// Which of a count's entries are in the sample. Without one, all are.
    pub(crate) fn level(&self, count: usize) -> Level {
        self.sample
            .as_ref()
            .map_or(Level::default(), |sample| sample.level(count))
    }

    pub(super) fn purpose(&self) -> Purpose {
        self.purpose
    }

    pub(super) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Takes in a worker's records, all of whose values are text.
    #[inline(never)]
    pub(super) fn receive_texts(&self, partition: usize, buffer: RecordBuffer) -> Result<()> {
        let partition = &mut *self.partitions.lock(partition);
        partition.has_texts = true;
        self.add_records(partition, buffer)
    }

    /// Takes in a worker's records, all of whose values are integers.
    #[inline(never)]
    pub(super) fn receive_integers(&self, partition: usize, buffer: RecordBuffer) -> Result<()> {
        let partition = &mut *self.partitions.lock(partition);
        let Some(bitmaps) = &mut partition.bitmaps else {
            return self.add_records(partition, buffer);
        };
        bitmaps.insert(&buffer);
        let are_compact = bitmaps.check_compactness();
        // Only records can be spilled, but dense integers grow many times over as records. So for
        // lack of memory, the bitmaps are given up only if they are most of the partition.
        let outweigh_records = bitmaps.bytes() > partition.records.bytes();
        if are_compact {
            let fits = partition.charge(&self.budget);
            if fits || !outweigh_records {
                return Ok(());
            }
        }
        if let Some(bitmaps) = partition.bitmaps.take() {
            bitmaps.into_records(|buffer| self.add_records(partition, buffer))?;
        }
        Ok(())
    }

    fn add_records(&self, partition: &mut Partition, buffer: RecordBuffer) -> Result<()> {
        partition.records.push(buffer);
        let fits = partition.charge(&self.budget);
        let bytes_before = partition.records.bytes();
        let must_shrink = !fits || bytes_before > self.budget.dedup_bytes();
        if !must_shrink && !partition.records.is_due_for_dedup() {
            return Ok(());
        }
        partition.records.dedup(self.purpose);
        // Unless that freed half of the memory, the next few buffers would call for it again.
        if must_shrink && 2 * partition.records.bytes() > bytes_before {
            partition.spill(&self.spill_file)?;
        }
        partition.charge(&self.budget);
        Ok(())
    }

    /// Whether any records have gone to the temporary file.
    pub(crate) fn has_spilled(&mut self) -> bool {
        self.partitions
            .iter_mut()
            .any(|partition| !partition.spilled.is_empty())
    }

    /// Shows `visit` every entry once, on all threads. For [`Purpose::Unions`], all entries with one
    /// value are in the same call. More can be added afterwards.
    pub(crate) fn visit(&mut self, visit: impl Fn(&Distinct) + Sync) -> Result<()> {
        self.visit_partitions(
            &Vec::from_iter(0..PARTITIONS),
            self.budget.dedup_bytes(),
            infallible(visit),
        )
    }

    /// Like [`Self::visit`], up to the first error. Spilled entries come in smaller parts, since sorting them
    /// takes memory too.
    pub(crate) fn visit_to_sort(
        &mut self,
        visit: impl Fn(&Distinct) -> Result<()> + Sync,
    ) -> Result<()> {
        self.visit_partitions(
            &Vec::from_iter(0..PARTITIONS),
            self.budget.dedup_bytes() / 3,
            visit,
        )
    }

    /// Whether `test` holds for the series and the text of each value that is no integer. It may see one
    /// many times.
    pub(crate) fn all_texts(&self, test: impl Fn(Series, &[u8]) -> bool + Sync) -> Result<bool> {
        let holds_for = |record: Record| match self.purpose.entry_in(record.body) {
            Some(Entry {
                series,
                value: Value::Text(text),
            }) => test(series, text),
            _ => true,
        };
        let holds_in = |buffer: &RecordBuffer| buffer.records().all(holds_for);
        let holds_in_partition = |partition| {
            let partition = self.partitions.lock(partition);
            if !partition.has_texts {
                return Ok(true);
            }
            let mut holds = partition.records.buffers().iter().all(holds_in);
            let mut chain = partition.spilled;
            while holds && let Some(buffer) = self.spill_file.pop(&mut chain)? {
                holds = holds_in(&buffer);
            }
            Ok(holds)
        };
        let verdicts = (0..PARTITIONS).into_par_iter().map(holds_in_partition);
        verdicts
            .find_any(|verdict| !matches!(verdict, Ok(true)))
            .unwrap_or(Ok(true))
    }

    /// Room for sorted entries, in the memory that the sets leave and in a file beside theirs.
    pub(crate) fn new_run_store(&mut self) -> RunStore {
        // Reading spilled sets back needs that memory.
        let is_tight = self.has_spilled();
        let spare_bytes = self.budget.unused() / if is_tight { 4 } else { 1 };
        RunStore::new(self.spill_file.sibling(), spare_bytes)
    }

    /// Like [`Self::visit`], for only the partitions in which these entries would be.
    pub(crate) fn visit_around(
        &mut self,
        entries: &[Entry],
        visit: impl Fn(&Distinct) + Sync,
    ) -> Result<()> {
        let partition_of = |&entry: &Entry| self.purpose.place_of(entry, table_hasher()).0;
        let mut partitions: Vec<_> = entries.iter().map(partition_of).collect();
        partitions.sort_unstable();
        partitions.dedup();
        self.visit_partitions(&partitions, self.budget.dedup_bytes(), infallible(visit))
    }

    /// About `limit_bytes` of spilled records are read back at a time.
    fn visit_partitions(
        &mut self,
        partitions: &[usize],
        limit_bytes: usize,
        visit: impl Fn(&Distinct) -> Result<()> + Sync,
    ) -> Result<()> {
        // A record in memory may repeat one in the file, and reloading needs the memory anyway.
        // So if any records were spilled, all are.
        let spills_all = self.has_spilled();
        partitions.par_iter().try_for_each(|&partition| {
            let partition = &mut *self.partitions.lock(partition);
            if spills_all {
                partition.spill(&self.spill_file)?;
                partition.charge(&self.budget);
            }
            visit(&partition.distinct(self.purpose))
        })?;
        let reloader = Reloader {
            file: &self.spill_file,
            limit_bytes,
            purpose: self.purpose,
        };
        partitions.par_iter().try_for_each(|&partition| {
            let chain = self.partitions.lock(partition).spilled;
            reloader.reload(chain, &visit)
        })
    }
}

fn infallible(visit: impl Fn(&Distinct) + Sync) -> impl Fn(&Distinct) -> Result<()> + Sync {
    move |distinct| {
        visit(distinct);
        Ok(())
    }
}
