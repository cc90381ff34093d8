//! What is kept of the counted values. Merging what the workers kept gives the same in any order.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::base::bytes::{keep_least, trim};
use crate::base::findings::{Place, Position};
use crate::base::partition::{KeySet, table_hasher};
use crate::base::tuple;
use crate::plan::Plan;

/// So many bytes of one count's padded values are kept, which is some 30,000 of 30 bytes.
const BYTES_PER_COUNT: usize = 2 << 20;
/// Likewise for all counts together.
const BYTES_IN_ALL: usize = 8 << 20;

/// What is known of the blanks around all counted values.
#[derive(Default)]
pub(in crate::advice) struct Padding {
    /// By the number of the count, for those that have a padded value.
    pub(super) counts: BTreeMap<usize, PaddedValues>,
    /// For each batch of the head, the [`hash_in_group`] of its values.
    pub(super) head: Vec<Vec<u64>>,
    /// Some value is not among those.
    pub(super) has_more_than_head: bool,
}

/// The padded values of one count.
pub(super) struct PaddedValues {
    /// Its number among the counts.
    pub(super) count: usize,
    /// One for each member of the counted tuple.
    pub(super) cells: Vec<PaddedCells>,
    /// The least value that would not count once it is trimmed.
    pub(super) dropped: Option<Vec<u8>>,
    /// Some padded cell has been passed over.
    pub(super) has_skipped_cells: bool,
    /// The padded values whose twin's hash starts with `halvings` zero bits, so that twins stay
    /// together. Each is the tuple of a [`PaddedValue`].
    padded: KeySet,
    /// The buffer in which such a tuple is joined.
    joined: Vec<u8>,
    /// How often the set has been halved to fit.
    halvings: u32,
    max_bytes: usize,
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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PaddedValue<'a> {
    pub(super) key: &'a [u8],
    /// The [`hash_in_group`] of the trimmed value.
    pub(super) twin_hash: u64,
    pub(super) value: &'a [u8],
}

/// It has no random key, so the same values are kept in every run.
#[inline]
pub(super) fn hash_in_group(count: usize, key: &[u8], value: &[u8]) -> u64 {
    let key_hash = if key.is_empty() { 0 } else { xxh3_64(key) };
    xxh3_64_with_seed(value, key_hash ^ count as u64)
}

impl Padding {
    pub(in crate::advice) fn merge(&mut self, other: Self) {
        self.head.extend(other.head);
        self.has_more_than_head |= other.has_more_than_head;
        for (count, theirs) in other.counts {
            match self.counts.entry(count) {
                Entry::Occupied(ours) => ours.into_mut().merge(theirs),
                Entry::Vacant(place) => _ = place.insert(theirs),
            }
        }
    }

    pub(super) fn of_count(&mut self, count: usize, plan: &Plan) -> &mut PaddedValues {
        self.counts.entry(count).or_insert_with(|| PaddedValues {
            count,
            cells: vec![PaddedCells::default(); plan.counted[count].len()],
            dropped: None,
            has_skipped_cells: false,
            padded: KeySet::default(),
            joined: Vec::new(),
            halvings: 0,
            max_bytes: BYTES_PER_COUNT.min(BYTES_IN_ALL / plan.counted.len()),
        })
    }
}

impl PaddedValues {
    /// A tuple of this count, with each member trimmed.
    pub(super) fn trimmed<'v>(&self, value: &'v [u8]) -> Cow<'v, [u8]> {
        if self.cells.len() == 1 {
            return trim(value).into();
        }
        let mut trimmed = Vec::new();
        tuple::join(
            tuple::split(value, self.cells.len()).map(trim),
            &mut trimmed,
        );
        trimmed.into()
    }

    pub(super) fn add_padded(&mut self, key: &[u8], value: &[u8]) {
        self.keep(PaddedValue {
            key,
            twin_hash: hash_in_group(self.count, key, &self.trimmed(value)),
            value,
        });
    }

    fn keep(&mut self, value: PaddedValue) {
        if value.twin_hash.leading_zeros() < self.halvings {
            return;
        }
        self.joined.clear();
        let members = [value.key, &value.twin_hash.to_le_bytes(), value.value];
        tuple::join(members, &mut self.joined);
        let tag = table_hasher().bytes(&self.joined).tag();
        self.padded.intern(&self.joined, tag);
        if self.padded.bytes() > self.max_bytes {
            self.halve_to(self.halvings + 1);
        }
    }

    fn halve_to(&mut self, halvings: u32) {
        self.halvings = halvings;
        for value in values_in(&std::mem::take(&mut self.padded)) {
            self.keep(value);
        }
    }

    fn merge(&mut self, other: Self) {
        for (ours, theirs) in self.cells.iter_mut().zip(other.cells) {
            ours.count += theirs.count;
            if let Some(theirs) = theirs.first
                && ours.is_earliest(theirs.position)
            {
                ours.first = Some(theirs);
            }
        }
        if let Some(value) = &other.dropped {
            keep_least(&mut self.dropped, value);
        }
        self.has_skipped_cells |= other.has_skipped_cells;
        if other.halvings > self.halvings {
            self.halve_to(other.halvings);
        }
        for value in values_in(&other.padded) {
            self.keep(value);
        }
    }

    /// Whether every padded value that counts is among [`Self::sorted`].
    pub(super) fn is_complete(&self) -> bool {
        !self.has_skipped_cells && self.halvings == 0
    }

    /// The padded values that are kept.
    pub(super) fn sorted(&self) -> Vec<PaddedValue<'_>> {
        let mut values: Vec<_> = values_in(&self.padded).collect();
        values.sort_unstable();
        values
    }
}

fn values_in(set: &KeySet) -> impl Iterator<Item = PaddedValue<'_>> {
    (0..set.len() as u32).map(|id| {
        let [key, twin_hash, value] = [0, 1, 2].map(|index| tuple::member(set.key(id), 3, index));
        PaddedValue {
            key,
            twin_hash: twin_hash
                .first_chunk()
                .map_or(0, |&bytes| u64::from_le_bytes(bytes)),
            value,
        }
    })
}

impl PaddedCells {
    /// Whether a cell at `position` would be the earliest.
    pub(super) fn is_earliest(&self, position: Position) -> bool {
        self.first
            .as_ref()
            .is_none_or(|first| position < first.position)
    }
}
