//! The groups that each value is in, as the exact sets have them.

use crate::base::partition::{Slots, table_hasher};
use crate::distinct::exact::{Entry, Value};
use crate::exec::{CountId, Groups};

/// Some entries, sorted by their values and then by the steps of their groups.
pub(super) struct Occurrences<'a> {
    pub(super) all: Vec<Occurrence>,
    ids: ValueIds<'a>,
}

impl<'a> Occurrences<'a> {
    /// `entries` are all that their values have. `steps_by_index` has the step of each group.
    pub(super) fn of(
        entries: impl Iterator<Item = Entry<'a>>,
        groups: &Groups,
        steps_by_index: &[u32],
    ) -> Self {
        let numbers = groups.series_numbers();
        let mut ids = ValueIds::default();
        let mut found = Vec::with_capacity(entries.size_hint().1.unwrap_or(0));
        for Entry { series, value } in entries {
            let CountId { group, column } = numbers.count_of(series);
            found.push((ids.id_of(ColumnValue { column, value }), group));
        }

        // In a pass of their own, the waits for the steps overlap.
        let step_of = |group| steps_by_index[groups.index_of(group)];
        let mut all: Vec<_> = found
            .into_iter()
            .map(|(value_id, group)| Occurrence::new(value_id, step_of(group)))
            .collect();
        all.sort_unstable();
        Self { all, ids }
    }

    /// Those of each value, after its column.
    pub(super) fn by_value(&self) -> impl Iterator<Item = (usize, &[Occurrence])> {
        let values = self.all.chunk_by(|a, b| a.value_id() == b.value_id());
        values.map(|of_one| (self.ids.values[of_one[0].value_id()].column, of_one))
    }
}

/// A value in one group: the value's id in the high half, and the group's step in the low half.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Occurrence(u64);

impl Occurrence {
    fn new(value_id: u32, step: u32) -> Self {
        Self(u64::from(value_id) << u32::BITS | u64::from(step))
    }

    fn value_id(self) -> usize {
        (self.0 >> u32::BITS) as usize
    }

    pub(super) fn step(self) -> u32 {
        self.0 as u32
    }
}

/// Numbers the values of one partition. A value has an id for each column that it is in.
#[derive(Default)]
pub(super) struct ValueIds<'a> {
    slots: Slots,
    pub(super) values: Vec<ColumnValue<'a>>,
}

/// A value in one column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ColumnValue<'a> {
    pub(super) column: usize,
    pub(super) value: Value<'a>,
}

impl<'a> ValueIds<'a> {
    pub(super) fn with_capacity(values: usize) -> Self {
        Self {
            slots: Slots::with_capacity(values),
            values: Vec::with_capacity(values),
        }
    }

    #[inline]
    pub(super) fn id_of(&mut self, sought: ColumnValue<'a>) -> u32 {
        let hasher = table_hasher();
        let hash = hasher.pair(sought.column as u32, sought.value.table_hash(hasher));
        let new_id = self.values.len() as u32;
        let is_match = |id: u32| self.values[id as usize] == sought;
        if let Some(id) = self.slots.find_or_insert(hash.tag(), new_id, is_match) {
            return id;
        }
        self.values.push(sought);
        new_id
    }
}
