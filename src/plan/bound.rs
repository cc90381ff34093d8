//! A query bound to one file's columns.

use std::sync::Arc;

use ahash::AHashMap;
use bumpalo::Bump;

use super::column_ref::ColumnRef;
use super::columns::unknown_column;
use super::fold::Folding;
use super::number::DecimalMark;
use super::predicate::Predicate;
use super::resolve::{CountedColumn, ResolvedQuery};
use super::side::{Side, Sides};
use super::value::{ValueForm, ValueType};
use super::watch::Watch;
use crate::base::error::{Result, quoted};
use crate::column::Cell;
use crate::format::{FieldRequest, Header, Opened};
use crate::time::{TimeOptions, Unit};

/// One column of the batches. A field that is read both as text and as a time has two, since only
/// text is folded.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub(crate) request: FieldRequest,
    /// What this file calls it.
    pub(crate) name: String,
    /// What the flag calls it.
    asked: String,
    /// Set if its cells become the labels of their buckets, to be counted.
    pub(crate) counted_unit: Option<Unit>,
    /// A date in it does not take the clock in the next word.
    pub(crate) is_whole_day: bool,
    /// The source writes its numbers, so the file's decimal mark is not theirs.
    pub(crate) has_typed_numbers: bool,
}

impl Slot {
    /// Names a cell in a message.
    pub(crate) fn describe(&self, cell: Cell) -> String {
        format!("{} in column {}", quoted(cell), quoted(&self.name))
    }
}

/// A filter, and the slot that it tests.
#[derive(Clone, Debug)]
pub(crate) struct BoundFilter {
    pub(crate) slot: usize,
    pub(crate) predicate: Predicate,
    /// Set if other rows than those that pass it are counted too, for the other side.
    pub(crate) side: Option<Side>,
}

/// A part of the group key, and the slot that it is made from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundKey {
    pub(crate) slot: usize,
    pub(crate) unit: Option<Unit>,
}

/// All that is needed to turn one file's rows into keys and values.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(crate) slots: Vec<Slot>,
    pub(crate) filters: Vec<BoundFilter>,
    pub(crate) keys: Vec<BoundKey>,
    /// The slots of the members of each counted tuple.
    pub(crate) counted: Vec<Vec<usize>>,
    pub(crate) counted_columns: Arc<[CountedColumn]>,
    pub(crate) sides: Sides,
    pub(crate) folding: Folding,
    /// The texts that stand for empty, folded.
    pub(crate) nulls: Vec<Vec<u8>>,
    pub(crate) keep_empty: bool,
    pub(crate) value_type: ValueType,
    pub(crate) value_form: ValueForm,
    pub(crate) time: TimeOptions,
    pub(crate) decimal_mark: Option<DecimalMark>,
    /// The sample leaves it open whether `1.234` is a fraction.
    pub(crate) is_mark_in_doubt: bool,
    pub(crate) watch: Arc<Watch>,
}

/// Gives each field that is asked for one slot.
struct SlotList<'h> {
    header: &'h Header,
    /// The header is the one that settled the query, or one like it.
    is_like_first: bool,
    slots: Vec<Slot>,
    indexes: AHashMap<(FieldRequest, Option<Unit>), usize>,
}

impl SlotList<'_> {
    fn slot_of(&mut self, column: &ColumnRef, is_time: bool) -> Result<usize> {
        let field = if self.is_like_first {
            column.field.clone()
        } else {
            column.find_in(self.header)?
        };
        let is_time = is_time || column.counted_unit.is_some();
        let request = FieldRequest { field, is_time };
        let index = *self
            .indexes
            .entry((request.clone(), column.counted_unit))
            .or_insert(self.slots.len());
        if index == self.slots.len() {
            self.slots.push(Slot {
                name: self.header.name_of(&request.field),
                asked: column.asked.clone(),
                request,
                counted_unit: column.counted_unit,
                is_whole_day: false,
                has_typed_numbers: false,
            });
        }
        Ok(index)
    }
}

impl ResolvedQuery<'_> {
    /// `applied_null` is a `--null` that the source has applied already.
    pub(crate) fn bind(&self, header: &Header, applied_null: Option<&str>) -> Result<Plan> {
        let is_like_first = header.naming == self.header.naming
            && header.names == self.header.names
            && header.path_names == self.header.path_names;
        let mut list = SlotList {
            header,
            is_like_first,
            slots: Vec::new(),
            indexes: AHashMap::new(),
        };
        let mut counted = Vec::new();
        for members in &self.counted {
            counted.push(
                members
                    .iter()
                    .map(|column| list.slot_of(column, false))
                    .collect::<Result<_>>()?,
            );
        }
        let mut keys = Vec::new();
        for key in &self.keys {
            keys.push(BoundKey {
                slot: list.slot_of(&key.column, key.unit.is_some())?,
                unit: key.unit,
            });
        }
        let mut filters = Vec::new();
        for filter in &self.filters {
            let predicate = filter.predicate.clone();
            filters.push(BoundFilter {
                slot: list.slot_of(&filter.column, predicate.reads_times())?,
                predicate,
                side: self.query.sides.of_filter(&filter.condition),
            });
        }

        let query = self.query;
        let arena = Bump::new();
        let nulls = query
            .nulls
            .iter()
            .filter(|null| Some(null.as_str()) != applied_null);
        Ok(Plan {
            slots: list.slots,
            filters,
            keys,
            counted,
            counted_columns: Arc::clone(&self.counted_columns),
            sides: query.sides.clone(),
            folding: query.folding,
            nulls: nulls
                .map(|null| query.folding.apply(null.as_bytes(), &arena).to_vec())
                .collect(),
            keep_empty: query.keep_empty,
            value_type: query.value_type,
            value_form: query.value_form,
            time: query.time.clone(),
            decimal_mark: query.decimal_mark,
            is_mark_in_doubt: false,
            watch: Arc::clone(&self.watch),
        })
    }
}

impl Plan {
    /// What the source is to give for each slot.
    pub(crate) fn fields(&self) -> Vec<FieldRequest> {
        self.slots.iter().map(|slot| slot.request.clone()).collect()
    }

    /// Learns which of the fields are stored as numbers.
    pub(crate) fn learn_types(&mut self, opened: &dyn Opened) {
        for slot in &mut self.slots {
            slot.has_typed_numbers = opened.has_typed_numbers(&slot.request.field);
        }
        for filter in &mut self.filters {
            if self.slots[filter.slot].has_typed_numbers {
                filter.predicate.drop_trailing_zeros();
            }
        }
    }

    /// Whether blanks around a cell become part of the value.
    pub(crate) fn keeps_padding(&self) -> bool {
        !self.folding.trim && self.value_type == ValueType::Text
    }

    /// What the flags call each field, which is the same in every file.
    pub(crate) fn asked_names(&self) -> impl Iterator<Item = &String> {
        self.slots.iter().map(|slot| &slot.asked)
    }

    /// The error for a field, by its index, that no row had.
    pub(crate) fn never_seen(&self, field: usize, header: &Header) -> String {
        let mut name = self.slots[field].name.as_str();
        while let Some(source) = header.source_of(name) {
            name = source;
        }
        unknown_column(header, name)
    }
}
