//! Shows each check the rows that it may look at.

use std::any::Any;
use std::sync::{Mutex, OnceLock};

use ahash::AHashSet;

use super::filters::{Coverage, FilterAdvice, report_cut_windows};
use super::padding::Padding;
use super::spellings::Spellings;
use super::{padding, similar_keys};
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::base::sys::lock;
use crate::column::{
    Batch, Column, Recorder, ScalarType, Selection, UsedEntries, ValueRecorder, Values,
};
use crate::exec::{MergeScope, Observer, RowObserver, RunOutcome};
use crate::format::{Extent, Opened};
use crate::plan::{Filter, Plan, ResolvedQuery, ValueType};
use crate::time::TimeReader;

/// The head of a file has about so many cells.
const HEAD_CELLS: usize = 10_000;
/// The bounds of the part of a file that is taken to hold them, in bytes of text or rows of Parquet.
const SHORTEST_HEAD: usize = 16 << 10;
const LONGEST_HEAD: usize = 1 << 20;
/// Later files have no head, so that many small ones take no longer.
const FILES_WITH_HEAD: usize = 4;
/// The check for blanks reads so many heads, since two values must meet in what it sees.
const PADDING_HEADS: u64 = 3;

/// All checks of one query.
pub(crate) struct Advice {
    scope: MergeScope,
    /// The first file decides it, before any worker starts.
    head_length: OnceLock<u64>,
    filters: FilterAdvice,
    /// Each counted column once.
    columns: Vec<CountedColumn>,
    /// One for each of those, once there is something to see.
    spellings: Mutex<Vec<Spellings>>,
    padding: Padding,
}

/// A counted column, by the first place that it has among the counted tuples.
pub(crate) struct CountedColumn {
    name: String,
    count: usize,
    member: usize,
}

/// One worker's watch on one file. Its spellings go to the [`Advice`] when it is dropped.
struct RowAdvice<'a> {
    advice: &'a Advice,
    plan: &'a Plan,
    spellings: Vec<Spellings>,
    padding_limits: padding::Limits,
    /// For each counted column, the entries whose spelling has been seen.
    spelled: Vec<UsedEntries>,
    /// The type of each slot in the first batch, before it is printed.
    stored_types: Vec<Option<ScalarType>>,
    /// Its own, so that what it reads raises no caveat.
    times: TimeReader,
}

impl Advice {
    pub(crate) fn observer(query: &ResolvedQuery, scope: MergeScope) -> Box<dyn Observer> {
        let mut sources = AHashSet::new();
        let mut columns = Vec::new();
        for (count, resolved) in query.counts.iter().enumerate() {
            for (member, column) in resolved.members.iter().enumerate() {
                // In a whole row, a word for a missing value does no harm.
                if !resolved.is_whole_row && sources.insert(&column.source) {
                    let name = column.name.clone();
                    columns.push(CountedColumn {
                        name,
                        count,
                        member,
                    });
                }
            }
        }
        Box::new(Self {
            scope,
            head_length: OnceLock::new(),
            filters: FilterAdvice::new(&query.filters, &query.header, &query.query.nulls),
            columns,
            spellings: Mutex::default(),
            padding: Padding::default(),
        })
    }

    /// Compares each counted column with the one in its place on the `first` side of an overlap.
    fn compare_sides(&self, first: &Self, findings: &mut Findings) {
        let first_spellings = lock(&first.spellings);
        for (spellings, column) in lock(&self.spellings).iter().zip(&self.columns) {
            let is_in_place = |other: &CountedColumn| {
                (other.count, other.member) == (column.count, column.member)
            };
            let number = first.columns.iter().position(is_in_place);
            if let Some(other) = number.and_then(|number| first_spellings.get(number)) {
                spellings.report_against(other, findings);
            }
        }
    }

    /// The rows of the batch that are within so many lengths of a head. Nearly all batches have none.
    fn head_rows<'a>(
        &self,
        heads: u64,
        batch: &Batch<'a>,
        recorder: &Recorder,
    ) -> Option<Selection<'a>> {
        let length = self.head_length.get().map_or(0, |length| heads * length);
        let is_in_head = |&id: &_| {
            let position = recorder.position(id);
            position.file.is_among_first(FILES_WITH_HEAD) && position.offset < length
        };
        batch.ids.first().filter(|id| is_in_head(id))?;
        if batch.ids.last().is_some_and(is_in_head) {
            return Some(batch.all_rows());
        }
        let rows = 0..batch.ids.partition_point(is_in_head) as u32;
        Some(Selection::Rows(batch.arena.alloc_slice_fill_iter(rows)))
    }
}

/// About how long a part of the file holds [`HEAD_CELLS`].
fn head_length(plan: &Plan, opened: &dyn Opened) -> u64 {
    let mut cells = 0;
    let mut bytes = 0;
    if let Some(sample) = opened.sample(&plan.fields, &[]) {
        sample.read(Extent::Head, &mut |batch| {
            cells += batch.len() * plan.slots.len();
            bytes = batch.text.len();
        });
    }
    (HEAD_CELLS * bytes / cells.max(1)).clamp(SHORTEST_HEAD, LONGEST_HEAD) as u64
}

impl Observer for Advice {
    fn see_file(&self, plan: &Plan, opened: &dyn Opened) {
        self.head_length.get_or_init(|| head_length(plan, opened));
        self.filters.see_sample(plan, opened);
    }

    fn watch_rows<'o>(&'o self, plan: &'o Plan) -> Box<dyn RowObserver + 'o> {
        Box::new(RowAdvice {
            advice: self,
            plan,
            spellings: Vec::new(),
            padding_limits: padding::Limits::new(),
            spelled: Vec::new(),
            stored_types: Vec::new(),
            times: TimeReader::new(&plan.time),
        })
    }

    fn report(&self, mut outcome: RunOutcome, findings: &mut Findings) -> Result<()> {
        let RunOutcome { query, groups, .. } = outcome;
        let flags = query.query;
        padding::report(&self.padding, &mut outcome, self.scope, findings)?;
        for (spellings, column) in lock(&self.spellings).iter().zip(&self.columns) {
            spellings.report(&column.name, query, findings);
        }
        if let Some(first) = outcome
            .other_side
            .and_then(|side| (side as &dyn Any).downcast_ref())
        {
            self.compare_sides(first, findings);
        }
        similar_keys::check(groups, self.scope, findings);

        let mut times = TimeReader::new(&flags.time);
        for (number, value) in &outcome.path_values {
            let predicate = &query.filters[*number].predicate;
            self.filters
                .see_path_value(*number, predicate, value, &mut times);
        }
        if outcome.rows_read > 0 {
            let coverage = if outcome.is_partial {
                Coverage::SomeRows
            } else {
                Coverage::AllRows
            };
            self.filters
                .report(&query.filters, &flags.time, coverage, findings);
        }
        if matches!(self.scope, MergeScope::Windows | MergeScope::Cohorts)
            && (outcome.has_dropped_rows || query.filters.iter().any(Filter::is_of_count))
        {
            let time_key = &groups.schema.keys[groups.schema.window_key()?];
            report_cut_windows(&query.filters, &time_key.name, self.scope, findings);
        }
        Ok(())
    }
}

impl RowObserver for RowAdvice<'_> {
    fn see_rows(&mut self, batch: &Batch, recorder: &Recorder) {
        if self.stored_types.is_empty() {
            self.stored_types = batch
                .columns
                .iter()
                .map(|column| column.scalar_type())
                .collect();
        }
        if !self.plan.filters.is_empty()
            && let Some(head) = self.advice.head_rows(1, batch, recorder)
        {
            self.advice.filters.see_head(self.plan, batch, head);
        }
    }

    fn see_verdicts(
        &mut self,
        filter: usize,
        values: Values,
        passes: &[bool],
        batch: &Batch,
        recorder: &mut ValueRecorder,
    ) {
        let predicate = &self.plan.filters[filter].predicate;
        let lints = &self.advice.filters;
        let times = &mut self.times;
        lints.see_verdicts(filter, predicate, values, passes, times, batch.arena);
        padding::check_filter(self.plan, filter, values, batch, recorder);
    }

    fn see_counted(&mut self, batch: &Batch, keys: &[Column], recorder: &Recorder) {
        let advice = self.advice;
        let plan = self.plan;
        if batch.len() == 0 || plan.value_type != ValueType::Text {
            return;
        }
        if let Some(head) = advice.head_rows(1, batch, recorder) {
            self.see_spellings(batch, head);
        }
        if !plan.folding.trim {
            let rows = padding::SeenRows {
                plan,
                batch,
                head: advice.head_rows(PADDING_HEADS, batch, recorder),
                // Values of different groups may meet in any other scope.
                keys: if advice.scope == MergeScope::OwnGroup {
                    keys
                } else {
                    &[]
                },
                recorder,
            };
            rows.search(&advice.padding, &mut self.padding_limits);
        }
    }
}

impl RowAdvice<'_> {
    fn see_spellings(&mut self, batch: &Batch, head: Selection) {
        let columns = &self.advice.columns;
        self.spellings
            .resize_with(columns.len(), Spellings::default);
        self.spelled
            .resize_with(columns.len(), UsedEntries::default);
        for (number, column) in columns.iter().enumerate() {
            let slot = self.plan.counts[column.count].slots[column.member];
            let scalar_type = self.stored_types[slot];
            let values = batch.columns[slot].take(head, batch.arena);
            let values = self.spelled[number].new_values(values, batch.arena);
            self.spellings[number].record(values.to_text(batch.arena), scalar_type);
        }
    }
}

impl Drop for RowAdvice<'_> {
    fn drop(&mut self) {
        let known = &mut *lock(&self.advice.spellings);
        known.resize_with(known.len().max(self.spellings.len()), Spellings::default);
        for (known, own) in known.iter_mut().zip(self.spellings.drain(..)) {
            known.merge(own);
        }
    }
}
