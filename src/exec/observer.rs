//! The places from which a run can be watched. An observer is only lent what it sees, so it can add
//! findings but cannot change a count.

use std::any::Any;

use super::groups::Groups;
use crate::base::error::Result;
use crate::base::findings::Findings;
use crate::column::{Batch, Column, Recorder, ValueRecorder, Values};
use crate::distinct::exact::ExactSets;
use crate::format::Opened;
use crate::plan::{Plan, ResolvedQuery, TestedValue};

/// Makes the observer of a query whose values will meet in this scope.
pub(crate) type NewObserver = fn(&ResolvedQuery, MergeScope) -> Box<dyn Observer>;

/// Which other values a value is counted together with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MergeScope {
    OwnGroup,
    /// All groups are counted together too.
    Total,
    /// Groups are counted together with earlier ones, and perhaps in a total.
    Windows,
    /// A value is looked for in the earlier groups, to tell whether it is new.
    Cohorts,
    /// The groups go to a new file, which can be rolled up and merged.
    NewFile,
    /// The values meet others: saved ones, or those of an overlap's other side.
    Others,
}

/// Watches all files of one query. The workers share it.
pub(crate) trait Observer: Any + Send + Sync {
    /// Sees a file before any worker reads it.
    fn see_file(&self, plan: &Plan, opened: &dyn Opened);

    /// One worker's watch on one file.
    fn watch_rows<'o>(&'o self, plan: &'o Plan) -> Box<dyn RowObserver + 'o>;

    /// Records what there is to say of the rows so far. Later rows may disprove that.
    fn report(&self, outcome: RunOutcome, findings: &mut Findings) -> Result<()>;
}

/// Watches batches, whose first columns are the plan's slots.
pub(crate) trait RowObserver {
    /// Sees the rows that the filters are about to test.
    fn see_rows(&mut self, batch: &Batch, recorder: &Recorder);

    /// Sees what the filter with this number made of some of the batch's values. The entry of a
    /// dictionary comes once, unless there is a finding about it.
    fn see_verdicts(
        &mut self,
        filter: usize,
        values: Values,
        passes: &[bool],
        batch: &Batch,
        recorder: &mut ValueRecorder,
    );

    /// Sees the rows that are counted, and the members of their keys.
    fn see_counted(&mut self, batch: &Batch, keys: &[Column], recorder: &Recorder);
}

/// What a run has made of its rows.
pub(crate) struct RunOutcome<'r> {
    pub(crate) query: &'r ResolvedQuery<'r>,
    pub(crate) groups: &'r Groups,
    pub(crate) exact: Option<&'r mut ExactSets>,
    /// For the second input of an overlap, the observer of the first.
    pub(crate) other_side: Option<&'r dyn Observer>,
    /// Other shards have other rows.
    pub(crate) is_partial: bool,
    pub(crate) rows_read: u64,
    /// A filter has left out some row or file.
    pub(crate) has_dropped_rows: bool,
    /// What the filters were asked about the files' paths.
    pub(crate) path_values: Vec<TestedValue>,
}
