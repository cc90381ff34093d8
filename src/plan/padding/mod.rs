//! Collects what it takes to tell whether `--trim` would change a count.
//!
//! Trimming changes a count if a value drops out, or if two values of a group become one. Rows
//! without blanks must cost nothing, so only the padded values are kept here, up to a limit. Their
//! bare twins are looked for at the end, in the tables that have counted them.
//!
//! A column whose first rows are padded is *watched*: its other cells are looked at too. If all are
//! padded alike, no two can become one, however many there are.
//!
//! Each worker fills a [`Padding`] of its own. Merging those gives the same in any order.

mod alignment;

use std::sync::Mutex;

use ahash::AHashSet;

use crate::base::bytes::{keep_least, trim};
use crate::base::findings::{Place, Position};
use crate::base::sys::lock;
use crate::base::tuple;
use alignment::Alignment;

/// What a worker may keep of one count's padded values. That is some 15,000 short ones.
const BYTES_PER_COUNT: usize = 1 << 20;
/// What it may keep for all counts together.
const BYTES_IN_ALL: usize = 8 << 20;
/// About what the set takes for an entry, besides its bytes.
const ENTRY_BYTES: usize = 48;

/// What all workers have seen of padding.
#[derive(Debug, Default)]
pub(crate) struct PaddingLog(Mutex<Vec<Padding>>);

impl PaddingLog {
    /// Takes in what a worker has seen of each count.
    pub(crate) fn merge(&self, counts: Vec<Padding>) {
        let mut known = lock(&self.0);
        if known.is_empty() {
            *known = counts;
            return;
        }
        for (ours, theirs) in known.iter_mut().zip(counts) {
            ours.merge(theirs);
        }
    }

    /// One for each count, or none at all if there was nothing to see.
    pub(crate) fn counts(&self) -> Vec<Padding> {
        lock(&self.0).clone()
    }
}

/// What is known of the blanks around the values of one count.
#[derive(Clone, Debug)]
pub(crate) struct Padding {
    /// One for each member of the counted tuple.
    pub(crate) cells: Vec<PaddedCells>,
    /// One for each member, if the count is watched.
    alignments: Option<Vec<Alignment>>,
    /// The least value that would not count once it is trimmed.
    dropped: Option<Vec<u8>>,
    /// Tuples of a key and a padded value. `None` once they have outgrown their memory.
    entries: Option<AHashSet<Box<[u8]>>>,
    free_bytes: usize,
}

/// The padded cells of one column.
#[derive(Clone, Debug, Default)]
pub(crate) struct PaddedCells {
    pub(crate) count: u64,
    pub(crate) first: Option<Sighting>,
}

/// A padded cell, and where it is.
#[derive(Clone, Debug)]
pub(crate) struct Sighting {
    pub(crate) position: Position,
    pub(crate) place: Place,
    pub(crate) column: String,
    pub(crate) cell: Vec<u8>,
}

/// A padded value in one group.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PaddedValue<'a> {
    pub(crate) key: &'a [u8],
    pub(crate) trimmed: Vec<u8>,
    pub(crate) value: &'a [u8],
}

/// What trimming would do to a count, as far as its padded values tell.
pub(crate) enum Outlook<'a> {
    Harmless,
    /// This value would no longer count.
    Drops(&'a [u8]),
    /// It changes if one of these has a twin, among them or among the bare values.
    DependsOn(Vec<PaddedValue<'a>>),
    /// There were too many padded values to keep.
    Unknown,
}

impl Padding {
    /// For one of `counts` counts, whose tuples have so many members.
    pub(crate) fn new(members: usize, counts: usize) -> Self {
        Self {
            cells: vec![PaddedCells::default(); members],
            alignments: None,
            dropped: None,
            entries: Some(AHashSet::new()),
            free_bytes: BYTES_PER_COUNT.min(BYTES_IN_ALL / counts),
        }
    }

    /// Promises that [`Self::record_alignment`] is given every cell that counts.
    pub(crate) fn watch(&mut self) {
        self.alignments = Some(vec![Alignment::default(); self.cells.len()]);
    }

    pub(crate) fn record_alignment(&mut self, member: usize, cell: &[u8]) {
        if let Some(alignments) = &mut self.alignments {
            alignments[member].record(cell);
        }
    }

    pub(crate) fn record_dropped(&mut self, value: &[u8]) {
        keep_least(&mut self.dropped, value);
    }

    /// `entry` is the tuple of a key and a padded value.
    pub(crate) fn record_entry(&mut self, entry: &[u8]) {
        let Some(entries) = &mut self.entries else {
            return;
        };
        if entries.contains(entry) {
            return;
        }
        match self.free_bytes.checked_sub(entry.len() + ENTRY_BYTES) {
            Some(free_bytes) => {
                self.free_bytes = free_bytes;
                entries.insert(entry.into());
            }
            None => self.entries = None,
        }
    }

    fn merge(&mut self, other: Self) {
        for (ours, theirs) in self.cells.iter_mut().zip(other.cells) {
            ours.merge(theirs);
        }
        if let (Some(ours), Some(theirs)) = (&mut self.alignments, &other.alignments) {
            for (ours, theirs) in ours.iter_mut().zip(theirs) {
                ours.merge(theirs);
            }
        }
        if let Some(value) = &other.dropped {
            self.record_dropped(value);
        }
        let Some(entries) = &other.entries else {
            self.entries = None;
            return;
        };
        for entry in entries {
            self.record_entry(entry);
        }
    }

    pub(crate) fn outlook(&self) -> Outlook<'_> {
        if let Some(value) = &self.dropped {
            return Outlook::Drops(value);
        }
        if let Some(alignments) = &self.alignments
            && alignments.iter().all(Alignment::is_uniform)
        {
            return Outlook::Harmless;
        }
        match &self.entries {
            None => Outlook::Unknown,
            Some(entries) if entries.is_empty() => Outlook::Harmless,
            Some(entries) => {
                Outlook::DependsOn(entries.iter().map(|entry| self.parse(entry)).collect())
            }
        }
    }

    fn parse<'a>(&self, entry: &'a [u8]) -> PaddedValue<'a> {
        let mut parts = tuple::split(entry, 2);
        let key = parts.next().unwrap_or_default();
        let value = parts.next().unwrap_or_default();
        let mut trimmed = Vec::new();
        tuple::join(
            tuple::split(value, self.cells.len()).map(trim),
            &mut trimmed,
        );
        PaddedValue {
            key,
            trimmed,
            value,
        }
    }
}

impl PaddedCells {
    /// Whether a cell at `position` would be the earliest.
    pub(crate) fn is_earliest(&self, position: Position) -> bool {
        self.first
            .as_ref()
            .is_none_or(|first| position < first.position)
    }

    fn merge(&mut self, other: Self) {
        self.count += other.count;
        if let Some(theirs) = other.first
            && self.is_earliest(theirs.position)
        {
            self.first = Some(theirs);
        }
    }
}
