//! The union of saved sketches. Groups are regrouped as they are read, so the memory that is needed
//! depends on the size of the result, not on that of the inputs.
//!
//! The threads take turns at reading a [`batch`] of groups, and each decodes and merges its own.

mod batch;
mod on_disk;

use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use self::batch::{GroupBatch, MergeTarget};
use self::on_disk::OnDiskIndexer;
use super::buckets::Replacement;
use super::reader::SketchFileReader;
use super::regroup::{Regrouper, SavedSelection};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::{Findings, Kind, Remark, Tolerance};
use crate::base::partition::MemoryLimit;
use crate::base::sys::lock;
use crate::distinct::sketch::SketchParams;
use crate::exec::{Groups, Property, SavedGroups, Schema};
use crate::storage::{Object, ReadAheadRoom, Stream};
use crate::time::Zone;

const OTHER_COLUMN_NAME: Kind = Kind::note("other column name", "files");
const MACHINE_ZONE: Kind = Kind::note("machine zone", "files");

/// Merges sketch files, one after the other, into one set of groups.
pub(crate) struct Union<'s> {
    selection: &'s SavedSelection,
    /// Under `--replace`, which stored groups are left out.
    replacement: Option<&'s mut Replacement>,
    limit: MemoryLimit,
    /// The precision to lower the sketches to, if one was asked for.
    requested_precision: Option<u8>,
    /// How many sets of columns each group has. Input `n` is merged into set `n % sides`, so with
    /// one side all inputs are merged, and with a side for each they stay apart.
    sides: usize,
    /// The names of the inputs so far. An input's number is its position here.
    names: Vec<String>,
    /// `None` before the first input.
    common: Option<CommonSchema>,
    highest_precision: InputPrecision,
    lowest_precision: InputPrecision,
    /// The merged groups. `None` until an input has had any.
    groups: Option<Arc<SavedGroups>>,
    /// What those have been lowered to.
    params: Option<SketchParams>,
    /// Under `--window`, the large sketches that are left in their files.
    indexer: Option<Arc<OnDiskIndexer>>,
    /// The regrouper of the last input whose groups have all been read.
    regrouper: Option<Regrouper>,
    findings: Findings,
}

/// An input, which is opened only when its turn comes.
enum QueuedFile<'a> {
    Named(&'a Object),
    /// A remote one, whose first bytes are on their way.
    Requested(&'a Object, Stream),
    Open(Box<SketchFileReader<'a>>),
}

/// The reading of some inputs. One thread has it at a time.
struct SharedReading<'u, 's, 'a> {
    union: &'u mut Union<'s>,
    sources: std::vec::IntoIter<QueuedFile<'a>>,
    current: Option<CurrentFile<'a>>,
    /// How many batches have been handed out.
    batches: usize,
    /// That of the earliest batch that has one.
    failure: Option<Failure>,
}

/// The input whose groups are being read.
struct CurrentFile<'a> {
    reader: SketchFileReader<'a>,
    regrouper: Regrouper,
    target: Arc<MergeTarget>,
}

/// An error, and the number of the batch that it is in.
struct Failure {
    batch: usize,
    error: Error,
}

/// A precision, and the number of the first input that had it.
#[derive(Clone, Copy)]
struct InputPrecision {
    precision: u8,
    input: usize,
}

/// The schema that the inputs so far have in common.
struct CommonSchema {
    schema: Schema,
    /// The number of the input that the names of the keys and columns come from.
    input: usize,
    /// Whether that input has groups.
    has_groups: bool,
}

impl CommonSchema {
    /// Joins two compatible schemas.
    fn join(self, later: Self) -> Self {
        let params = self.schema.params.common(later.schema.params);
        let zone = Zone::preferred_name(&self.schema.zone, &later.schema.zone).to_owned();
        let mut joined = if later.has_preferred_names(&self) {
            later
        } else {
            self
        };
        joined.schema.params = params;
        joined.schema.zone = zone;
        joined
    }

    /// Whether the result takes its names from `self` rather than from `other`.
    ///
    /// An input with groups is preferred, and then the names that sort first, so that the choice
    /// does not depend on the order of merging.
    fn has_preferred_names(&self, other: &Self) -> bool {
        if self.has_groups != other.has_groups {
            return self.has_groups;
        }
        if self.schema.columns != other.schema.columns {
            return self.schema.columns < other.schema.columns;
        }
        self.schema.key_names() < other.schema.key_names()
    }
}

impl<'s> Union<'s> {
    pub(crate) fn new(selection: &'s SavedSelection) -> Self {
        Self {
            selection,
            replacement: None,
            limit: MemoryLimit::NONE,
            requested_precision: None,
            sides: 1,
            names: Vec::new(),
            common: None,
            // The first input replaces both.
            highest_precision: InputPrecision {
                precision: u8::MIN,
                input: 0,
            },
            lowest_precision: InputPrecision {
                precision: u8::MAX,
                input: 0,
            },
            groups: None,
            params: None,
            indexer: None,
            regrouper: None,
            findings: Findings::default(),
        }
    }

    /// Starts from groups that are in memory, keeping every key and column, and their memory limit.
    pub(crate) fn of(selection: &'s SavedSelection, name: &str, groups: Groups) -> Result<Self> {
        let mut union = Self::new(selection).within(groups.limit());
        let has_groups = !groups.saw_no_data();
        union.add_schema(Operand {
            name,
            schema: &groups.schema,
            has_groups,
        })?;
        if has_groups {
            union.groups = Some(Arc::new(SavedGroups::of(groups)));
        }
        Ok(union)
    }

    /// Makes reading fail once the groups take more memory than `limit`.
    pub(crate) fn within(mut self, limit: MemoryLimit) -> Self {
        self.limit = limit;
        self
    }

    /// Leaves out the stored groups that give way to `replacement`.
    pub(crate) fn replacing(mut self, replacement: Option<&'s mut Replacement>) -> Self {
        self.replacement = replacement;
        self
    }

    /// Lowers the sketches to `precision` as they are read, so that they never take more memory
    /// than they do at the end.
    pub(crate) fn at_precision(mut self, precision: Option<u8>) -> Self {
        self.requested_precision = precision;
        self
    }

    /// Reads all of `inputs`, and finishes.
    pub(crate) fn load(mut self, inputs: &[Object]) -> Result<(Groups, Vec<Remark>)> {
        if self.selection.is_for_windows {
            self.indexer = Some(Arc::default());
        }
        self.read_all(inputs.iter().map(QueuedFile::Named).collect())?;
        self.finish()
    }

    /// Like [`Self::load`], but each group has the columns of the first input, then those of the
    /// second, and so on.
    pub(crate) fn load_side_by_side(mut self, inputs: &[Object]) -> Result<(Groups, Vec<Remark>)> {
        self.sides = inputs.len();
        self.load(inputs)
    }

    /// Merges all groups of one file into the union.
    pub(crate) fn read(&mut self, reader: SketchFileReader) -> Result<()> {
        self.read_all(vec![QueuedFile::Open(Box::new(reader))])
    }

    fn read_all(&mut self, sources: Vec<QueuedFile>) -> Result<()> {
        let reading = Mutex::new(SharedReading {
            union: self,
            sources: sources.into_iter(),
            current: None,
            batches: 0,
            failure: None,
        });
        let threads = (0..rayon::current_num_threads()).into_par_iter();
        threads.with_max_len(1).for_each(|_| work(&reading));
        let failure = lock(&reading).failure.take();
        failure.map_or(Ok(()), |failure| Err(failure.error))
    }

    /// Takes in the header of a new input. `None` if it has no groups.
    fn start_input<'a>(
        &mut self,
        mut reader: SketchFileReader<'a>,
        named: Option<&Object>,
    ) -> Result<Option<CurrentFile<'a>>> {
        let input = self.add_schema(Operand::of_file(&reader))?;
        if !reader.has_groups {
            reader.visit_rest(|_, _, _| {})?;
            return Ok(None);
        }
        let mut regrouper = self.new_regrouper(&reader.schema, input)?;
        if let Some(earlier) = self.regrouper.take() {
            regrouper.continue_from(earlier);
        }
        let params = SketchParams {
            precision: self.current_precision(),
            ..reader.schema.params
        };
        let columns_per_side = regrouper.columns.len();
        let new_groups = || Arc::new(SavedGroups::new(self.sides * columns_per_side, params));
        let groups = self.groups.get_or_insert_with(new_groups);
        if self.params.replace(params) != Some(params) {
            groups.lower_to(params);
        }
        let target = MergeTarget {
            input,
            name: reader.name.clone(),
            params: reader.schema.params,
            stored_columns: reader.schema.columns.len(),
            columns: regrouper.columns.clone(),
            first_column: (input % self.sides) * columns_per_side,
            groups: Arc::clone(groups),
            limit: self.limit_for(&regrouper.schema),
            indexer: self
                .indexer
                .as_ref()
                .zip(named)
                .and_then(|(indexer, named)| indexer.add_file(named, &reader)),
        };
        Ok(Some(CurrentFile {
            reader,
            regrouper,
            target: Arc::new(target),
        }))
    }

    /// A result without keys is one group. Its size is fixed, so the limit does not apply to it.
    fn limit_for(&self, result: &Schema) -> MemoryLimit {
        if result.keys.is_empty() {
            MemoryLimit::NONE
        } else {
            self.limit
        }
    }

    /// Returns the groups with the remarks on all inputs.
    pub(crate) fn finish(mut self) -> Result<(Groups, Vec<Remark>)> {
        let Some(common) = &self.common else {
            return Err(Error::usage("no sketch file was named"));
        };
        let mut schema = self.new_regrouper(&common.schema, common.input)?.schema;
        let no_groups = || SavedGroups::new(self.sides * schema.columns.len(), schema.params);
        let groups = self.groups.take().unwrap_or_else(|| no_groups().into());
        groups.finish();
        batch::check_size(&groups, self.limit_for(&schema))?;

        if let Some(regrouper) = &mut self.regrouper {
            regrouper.report_filters(self.selection, &mut self.findings);
        }
        let precision_note = self.precision_note();
        let mut remarks = self
            .findings
            .verdict(Tolerance::default(), |input| self.names[input].clone())?;
        remarks.extend(precision_note);

        if let Some(precision) = self.requested_precision {
            let current = schema.params.precision;
            if precision > current {
                return Err(Error::input(format!(
                    "--precision can only be lowered, and the sketches have {current}"
                )));
            }
            schema.params.precision = precision;
        }
        let mut groups = groups.take_groups(schema)?.within(self.limit);
        if let Some(index) = self.indexer.and_then(|indexer| indexer.finish()) {
            groups.set_on_disk(Box::new(index));
        }
        Ok((groups, remarks))
    }

    /// Checks that a new input fits those before it, and joins its schema with theirs. Returns the
    /// input's number.
    fn add_schema(&mut self, new: Operand) -> Result<usize> {
        let input = self.names.len();
        self.names.push(new.name.to_owned());

        let precision = new.schema.params.precision;
        if precision > self.highest_precision.precision {
            self.highest_precision = InputPrecision { precision, input };
        }
        if precision < self.lowest_precision.precision {
            self.lowest_precision = InputPrecision { precision, input };
        }

        let mut common = CommonSchema {
            schema: new.schema.clone(),
            input,
            has_groups: new.has_groups,
        };
        if let Some(earlier) = self.common.take() {
            let old = Operand {
                name: &self.names[earlier.input],
                schema: &earlier.schema,
                has_groups: earlier.has_groups,
            };
            check_compatible(old, new)?;
            note_machine_zone(old, new, &mut self.findings);
            // The sides of an overlap are often different columns, and they stay apart.
            if self.sides == 1 {
                note_other_column_name(old, new, &mut self.findings);
            }
            common = earlier.join(common);
        }
        self.common = Some(common);
        Ok(input)
    }

    /// Applies the selection to the schema of one input.
    fn new_regrouper(&self, schema: &Schema, input: usize) -> Result<Regrouper> {
        Regrouper::new(self.selection, schema).map_err(|error| error.within(&self.names[input]))
    }

    /// The precision that the result would have if no more inputs came.
    fn current_precision(&self) -> u8 {
        let lowest = self.lowest_precision.precision;
        match self.requested_precision {
            Some(requested) => requested.min(lowest),
            None => lowest,
        }
    }

    /// A note, if the inputs differ in precision.
    fn precision_note(&self) -> Option<Remark> {
        let high = self.highest_precision.precision;
        let low = self.lowest_precision.precision;
        if high == low {
            return None;
        }
        let fine = &self.names[self.highest_precision.input];
        let coarse = &self.names[self.lowest_precision.input];
        Some(Remark::Note(format!(
            "{fine} has precision {high} and {coarse} has {low}; the result has {low}"
        )))
    }
}

/// One thread's part in the reading.
fn work(reading: &Mutex<SharedReading>) {
    let mut batch = GroupBatch::default();
    loop {
        let Some((number, target)) = lock(reading).next_batch(&mut batch) else {
            return;
        };
        if let Err(error) = batch.merge_into(&target) {
            lock(reading).fail(number, error);
        }
    }
}

impl<'a> SharedReading<'_, '_, 'a> {
    /// Fills `batch`, and returns its number and where it goes. `None` when the reading is over.
    fn next_batch(&mut self, batch: &mut GroupBatch) -> Option<(usize, Arc<MergeTarget>)> {
        if self.failure.is_some() {
            return None;
        }
        let number = self.batches;
        self.batches += 1;
        let mut file = match self.current_file() {
            Ok(file) => file?,
            Err(error) => {
                self.fail(number, error);
                return None;
            }
        };
        let target = Arc::clone(&file.target);
        let union = &mut *self.union;
        let has_more = batch.read(&mut file.reader, |stored, key| {
            let is_replaced = union
                .replacement
                .as_mut()
                .is_some_and(|new| new.drops(stored));
            let findings = &mut union.findings;
            !is_replaced && file.regrouper.new_key(stored, key, target.input, findings)
        });
        match has_more {
            Ok(true) => self.current = Some(file),
            Ok(false) => union.regrouper = Some(file.regrouper),
            // The groups before the fault are still merged, and an error in them comes first.
            Err(error) => self.fail(number + 1, error),
        }
        Some((number, target))
    }

    /// Takes out the file that is being read, or else opens the next that has groups.
    fn current_file(&mut self) -> Result<Option<CurrentFile<'a>>> {
        while self.current.is_none()
            && let Some(source) = self.sources.next()
        {
            self.request_ahead();
            self.current = match source {
                QueuedFile::Named(input) => self
                    .union
                    .start_input(SketchFileReader::open(input)?, Some(input))?,
                QueuedFile::Requested(input, stream) => {
                    let reader = SketchFileReader::new(input.name(), stream)?;
                    self.union.start_input(reader, Some(input))?
                }
                QueuedFile::Open(reader) => self.union.start_input(*reader, None)?,
            };
        }
        Ok(self.current.take())
    }

    /// Starts to fetch the next remote files. A fault is met again when their turn comes.
    fn request_ahead(&mut self) {
        let queue = self.sources.as_mut_slice();
        let remote = queue.iter().map_while(|file| match file {
            QueuedFile::Named(input) | QueuedFile::Requested(input, _) if input.is_remote() => {
                Some(*input)
            }
            _ => None,
        });
        let count = ReadAheadRoom::get().count_files_that_fit(remote);
        for file in &mut queue[..count] {
            if let QueuedFile::Named(input) = *file
                && let Ok(stream) = input.stream()
            {
                *file = QueuedFile::Requested(input, stream);
            }
        }
    }

    fn fail(&mut self, batch: usize, error: Error) {
        if self
            .failure
            .as_ref()
            .is_none_or(|other| batch < other.batch)
        {
            self.failure = Some(Failure { batch, error });
        }
    }
}

/// Notes it if two zones have different names, and one name may mean something else on another
/// machine.
fn note_machine_zone(old: Operand, new: Operand, findings: &mut Findings) {
    if old.schema.zone == new.schema.zone {
        return;
    }
    let zones = [&old.schema.zone, &new.schema.zone];
    if let Some(zone) = zones.into_iter().find(|zone| !Zone::is_portable(zone)) {
        let cause =
            format!("the saved zone '{zone}' is taken to mean what it does on this machine");
        findings.add_for_run(MACHINE_ZONE, cause);
    }
}

/// Notes it if columns of different names are merged, which is allowed where each input has one.
fn note_other_column_name(old: Operand, new: Operand, findings: &mut Findings) {
    if old.has_groups && new.has_groups && old.schema.columns != new.schema.columns {
        let cause = format!(
            "{} counts {} and {} counts {}; they are taken for one column",
            old.name,
            quoted(&old.schema.columns[0]),
            new.name,
            quoted(&new.schema.columns[0])
        );
        findings.add_for_run(OTHER_COLUMN_NAME, cause);
    }
}

/// One of the sets of groups that a union joins: a sketch file, or data that has just been read.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a> {
    /// What messages call it.
    pub(crate) name: &'a str,
    pub(crate) schema: &'a Schema,
    /// Without groups, the names of its keys and columns are not compared. It may come from an
    /// empty file, which had no header to take them from.
    pub(crate) has_groups: bool,
}

impl<'a> Operand<'a> {
    pub(crate) fn of_file(file: &'a SketchFileReader) -> Self {
        Self {
            name: &file.name,
            schema: &file.schema,
            has_groups: file.has_groups,
        }
    }
}

/// Fails with the first difference that keeps the two from being joined.
pub(crate) fn check_compatible(left: Operand, right: Operand) -> Result<()> {
    let compare_names = left.has_groups && right.has_groups;
    let Some(property) = left.schema.difference(right.schema, compare_names) else {
        return Ok(());
    };
    let contrast = property.contrast(left.schema, right.schema);
    let mut message = format!("{} and {} differ in {contrast}", left.name, right.name);
    if property == Property::Keys {
        message.push_str("; `hllc merge` with --by or --total drops keys");
    }
    Err(Error::input(message))
}
