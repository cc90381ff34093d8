//! What is kept of the counted values. It is the same in whatever order the rows are seen.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::base::bytes::{compare_bytes, trim};
use crate::base::findings::{Place, Position};
use crate::base::tuple;
use crate::plan::Plan;

/// So many bytes of one count's padded rows are kept, which is some 25,000 rows.
const BYTES_PER_COUNT: usize = 2 << 20;
/// Likewise for all counts together.
const BYTES_IN_ALL: usize = 8 << 20;

/// What is known of the blanks around all counted values. The workers share it.
#[derive(Default)]
pub(in crate::advice) struct Padding {
    /// By the number of the count, for those that have a padded value.
    pub(super) counts: Mutex<BTreeMap<usize, PaddedValues>>,
    /// For each batch of the head, the [`hash_in_group`] of its values.
    pub(super) head: Mutex<Vec<Vec<u64>>>,
    /// Some value is not among those.
    pub(super) has_more_than_head: AtomicBool,
}

/// The earliest rows in which one count's value is padded.
pub(super) struct PaddedValues {
    /// Its number among the counts.
    pub(super) count: usize,
    /// One for each member of the counted tuple.
    pub(super) cells: Vec<PaddedCells>,
    pub(super) rows: Vec<PaddedRow>,
    /// The rows from here on do not fit.
    pub(super) limit: Position,
    bytes: usize,
    max_bytes: usize,
}

/// A row whose value is padded.
pub(super) struct PaddedRow {
    pub(super) position: Position,
    pub(super) key: Box<[u8]>,
    pub(super) value: Box<[u8]>,
    /// The value would not count once it is trimmed.
    pub(super) would_drop_out: bool,
}

/// The padded cells of one column.
#[derive(Clone, Default)]
pub(super) struct PaddedCells {
    pub(super) count: u64,
    pub(super) first: Option<Sighting>,
}

/// A padded cell, and where it is.
#[derive(Clone)]
pub(super) struct Sighting {
    pub(super) position: Position,
    pub(super) place: Place,
    pub(super) column: String,
    pub(super) cell: Vec<u8>,
}

/// A padded value in one group. In their order, twins are neighbours.
pub(super) struct PaddedValue<'a> {
    pub(super) key: &'a [u8],
    /// The [`hash_in_group`] of the trimmed value.
    pub(super) twin_hash: u64,
    pub(super) value: &'a [u8],
}

/// It has no random key, so the values are in the same order in every run.
#[inline]
pub(super) fn hash_in_group(count: usize, key: &[u8], value: &[u8]) -> u64 {
    let key_hash = if key.is_empty() { 0 } else { xxh3_64(key) };
    xxh3_64_with_seed(value, key_hash ^ count as u64)
}

impl PaddedValues {
    pub(super) fn new(count: usize, plan: &Plan) -> Self {
        Self {
            count,
            cells: vec![PaddedCells::default(); plan.counts[count].slots.len()],
            rows: Vec::new(),
            limit: Position::NOWHERE,
            bytes: 0,
            max_bytes: BYTES_PER_COUNT.min(BYTES_IN_ALL / plan.counts.len()),
        }
    }

    /// Adds rows, and drops the latest of all until the others fit.
    pub(super) fn extend(&mut self, rows: Vec<PaddedRow>) {
        self.bytes += rows.iter().map(PaddedRow::bytes).sum::<usize>();
        self.rows.extend(rows);
        if self.bytes > self.max_bytes {
            self.rows.sort_by_key(|row| row.position);
        }
        while let Some(row) = self
            .rows
            .pop_if(|row| self.bytes > self.max_bytes || row.position >= self.limit)
        {
            self.bytes -= row.bytes();
            self.limit = self.limit.min(row.position);
        }
    }

    /// Whether it has every padded row.
    pub(super) fn is_complete(&self) -> bool {
        self.limit == Position::NOWHERE
    }

    /// A tuple of this count, with each member trimmed.
    pub(super) fn trimmed<'v>(&self, value: &'v [u8]) -> Cow<'v, [u8]> {
        if self.cells.len() == 1 {
            return trim(value).into();
        }
        let members = tuple::split(value, self.cells.len());
        let mut trimmed = Vec::new();
        tuple::join(members.map(trim), &mut trimmed);
        trimmed.into()
    }

    /// Each value once for each group.
    pub(super) fn sorted(&self) -> Vec<PaddedValue<'_>> {
        let values = self.rows.iter().map(|row| PaddedValue {
            key: &row.key,
            twin_hash: hash_in_group(self.count, &row.key, &self.trimmed(&row.value)),
            value: &row.value,
        });
        let mut values: Vec<_> = values.collect();
        values.sort_unstable_by(PaddedValue::compare);
        values.dedup_by(|a, b| a.compare(b).is_eq());
        values
    }
}

impl PaddedValue<'_> {
    fn compare(&self, other: &Self) -> Ordering {
        let by_value = || (self.twin_hash, self.value).cmp(&(other.twin_hash, other.value));
        compare_bytes(self.key, other.key).then_with(by_value)
    }
}

impl PaddedRow {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.key.len() + self.value.len()
    }
}
