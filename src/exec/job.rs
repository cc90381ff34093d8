//! Everything that the flags of `count` and `sketch` say.

use super::observer::{MergeScope, NewObserver, Observer};
use crate::base::error::{Error, Result};
use crate::base::findings::{Findings, Remark, Tolerance};
use crate::base::partition::MemoryLimit;
use crate::catalog::Catalog;
use crate::distinct::sketch::{HashKind, SketchParams};
use crate::format::{Header, IfMissing, ReadOptions};
use crate::plan::{Query, ResolvedQuery, ValueType};
use crate::storage::Origin;

/// Which counts are made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Estimate,
    Exact,
    /// Both, from one read.
    Compare,
    /// Estimates, and a sample of the values with their groups.
    Sample,
    /// How often each value comes.
    Frequencies,
}

impl Mode {
    pub(super) fn has_sketches(self) -> bool {
        matches!(self, Self::Estimate | Self::Compare | Self::Sample)
    }

    /// Whether the values themselves go to the exact sets.
    pub(super) fn has_texts(self) -> bool {
        !matches!(self, Self::Estimate | Self::Sample)
    }
}

/// What to read, and what to count in it.
#[derive(Clone, Debug)]
pub(crate) struct Job {
    pub(crate) inputs: Catalog,
    /// Set for a shard or an update: the header that the query has been resolved by before.
    pub(crate) first_header: Option<Header>,
    pub(crate) read: ReadOptions,
    pub(crate) query: Query,
    pub(crate) mode: Mode,
    /// Whether each count is to say how many rows and values it was made of.
    pub(crate) has_tallies: bool,
    pub(crate) scope: MergeScope,
    pub(crate) params: SketchParams,
    pub(crate) tolerance: Tolerance,
    pub(crate) memory: MemoryLimit,
    /// Is told what was detected in each file.
    pub(crate) on_detect: Option<fn(&str)>,
    pub(crate) new_observer: Option<NewObserver>,
}

impl Job {
    /// Without keys, the one group is the total already.
    pub(super) fn scope(&self) -> MergeScope {
        match self.scope {
            MergeScope::Total if self.query.keys.is_empty() => MergeScope::OwnGroup,
            scope => scope,
        }
    }

    /// What becomes of a column that the file at `origin` lacks.
    pub(super) fn if_missing(&self, origin: Option<&Origin>) -> IfMissing {
        let has_others = self.inputs.objects.len() > 1 || self.is_partial();
        if self.read.allows_missing {
            IfMissing::Empty
        } else if has_others || origin.is_some_and(|origin| origin.member.is_some()) {
            IfMissing::SuggestFlag
        } else {
            IfMissing::Refuse
        }
    }

    /// See [`Findings::verdict`].
    pub(crate) fn verdict(&self, findings: &Findings) -> Result<Vec<Remark>> {
        let verdict = findings.verdict(self.tolerance, |input| self.inputs.name_of(input));
        let fault = findings.first_fault(self.tolerance);
        if fault.is_some_and(|fault| self.inputs.cut_before(fault.file.input()).is_some()) {
            const DOUBT: &str =
                "this may come of a wrong guess, if an earlier shard says to give --cuts";
            return verdict.map_err(|error| Error::input(format!("{error}; {DOUBT}")));
        }
        verdict
    }

    /// Whether other runs read the rest of the data.
    pub(crate) fn is_partial(&self) -> bool {
        self.first_header.is_some()
    }

    pub(super) fn observer_of(&self, query: &ResolvedQuery) -> Option<Box<dyn Observer>> {
        self.new_observer.map(|new| new(query, self.scope()))
    }
}

/// Types that a system hashes alike are recorded alike, so that their sketches merge.
pub(crate) fn recorded_value_type(hash: HashKind, value_type: ValueType) -> ValueType {
    match (hash, value_type) {
        (HashKind::Redis, _) | (HashKind::DataSketches, ValueType::Uuid) => ValueType::Text,
        (HashKind::DataSketches, ValueType::Int2 | ValueType::Int4) => ValueType::Int8,
        _ => value_type,
    }
}
