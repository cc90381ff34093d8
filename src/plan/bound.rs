//! A query bound to one file's columns.

use std::sync::Arc;

use ahash::AHashMap;

use super::clause::Clause;
use super::column_ref::ColumnRef;
use super::columns::{ColumnSource, describe_container};
use super::condition::Operator;
use super::extraction::{Cutter, ExtractedColumn};
use super::fold::{Cleaning, Folding};
use super::number::DecimalMark;
use super::part::Part;
use super::predicate::Predicate;
use super::query::{Query, Sides};
use super::resolve::ResolvedQuery;
use super::scalar_test::ScalarTests;
use super::value::{ValueForm, ValueType};
use crate::base::error::{Result, quoted};
use crate::catalog::PathColumn;
use crate::column::{Batch, Cell, Column, Dictionary, List};
use crate::format::json::ListPath;
use crate::format::{EACH, Field, FieldKind, Header, IfMissing, Naming, Opened};
use crate::time::TimeOptions;

/// The columns of one file: its own, the constant ones of its split, and those of `--extract`.
pub(crate) struct FileColumns {
    pub(crate) header: Header,
    pub(crate) constants: Vec<PathColumn>,
    extracted: Vec<ExtractedColumn>,
}

impl FileColumns {
    pub(crate) fn new(
        own: &Header,
        constants: Vec<PathColumn>,
        if_missing: IfMissing,
        query: &Query,
    ) -> Result<Self> {
        let mut header = Header {
            added_names: constants.iter().map(|column| column.name.clone()).collect(),
            if_missing,
            ..own.clone()
        };

        let mut extracted = Vec::new();
        for extraction in &query.extractions {
            extracted.push(extraction.bind(&mut header, query.folding, &query.nulls)?);
        }

        Ok(Self {
            header,
            constants,
            extracted,
        })
    }
}

/// One column of the batches that are evaluated. A field that is read both as text and as a time
/// has two, since only text is folded.
#[derive(Clone)]
pub(crate) struct Slot {
    pub(crate) supply: Supply,
    /// The lists on the way to its values, from the outermost in: `items[]`, then `items[].tags[]`.
    pub(crate) lists: Vec<String>,
    /// Set if the field has those lists as the text of JSON.
    pub(crate) json_path: Option<Arc<ListPath>>,
    /// The extractions that lead from there to this column.
    pub(crate) cutters: Vec<Cutter>,
    pub(crate) kind: FieldKind,
    pub(crate) is_time: bool,
    pub(crate) cleaning: Cleaning,
    /// What this file calls it.
    pub(crate) name: String,
    naming: Naming,
    /// What the flag calls it.
    pub(crate) asked: String,
    /// Set if that takes the place of each value, before it is tested or counted.
    pub(crate) part: Option<Part>,
    /// A date in it does not take the clock in the next word.
    pub(crate) is_whole_day: bool,
}

/// Where a slot's values come from.
#[derive(Clone)]
pub(crate) enum Supply {
    /// An index into [`Plan::fields`].
    Field(usize),
    /// The only entry of this dictionary.
    Constant(Arc<Dictionary>),
    Missing,
}

impl Slot {
    /// Its values for the rows of a source's batch, before any part is cut out. Those of a list
    /// are in [`Self::supplied_list`] instead.
    pub(crate) fn supplied<'a>(&'a self, batch: &Batch<'a>) -> Column<'a> {
        match &self.supply {
            _ if !self.lists.is_empty() => Column::missing(batch.len()),
            Supply::Field(index) => batch.columns[*index],
            Supply::Constant(dictionary) => Column::Constant {
                dictionary,
                code: 0,
                rows: batch.len(),
            },
            Supply::Missing => Column::missing(batch.len()),
        }
    }

    /// Its elements, if it has lists. `on_misfit` gets the row and the text of what is no list.
    pub(crate) fn supplied_list<'a>(
        &self,
        batch: &Batch<'a>,
        on_misfit: impl FnMut(usize, Cell<'a>),
    ) -> Option<List<'a>> {
        let Supply::Field(index) = self.supply else {
            return None;
        };
        let Some(path) = &self.json_path else {
            return *batch.lists.get(index)?;
        };
        let text = batch.columns[index].to_text(batch.arena);
        Some(path.read(text.cells, text.region, batch.arena, on_misfit))
    }

    /// Whether it has times that stay times, and are not replaced by a part.
    pub(crate) fn has_whole_times(&self) -> bool {
        self.is_time && self.part.is_none()
    }

    /// Names a cell in a message.
    pub(crate) fn describe(&self, cell: Cell) -> String {
        let description = format!("{} in column {}", quoted(cell), quoted(&self.name));
        match describe_container(cell, &self.name, self.naming) {
            Some(container) => format!("{description} ({container})"),
            None => description,
        }
    }
}

/// A filter, and the slot that it tests.
#[derive(Clone, Debug)]
pub(crate) struct BoundFilter {
    pub(crate) slot: usize,
    pub(crate) predicate: Predicate,
    pub(crate) scalar_tests: ScalarTests,
    pub(crate) clause: Clause,
}

/// A filter that compares two slots.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundPair {
    pub(crate) slots: [usize; 2],
    pub(crate) operator: Operator,
    pub(crate) clause: Clause,
}

/// One `--col`.
#[derive(Clone, Debug)]
pub(crate) struct BoundCount {
    /// Those of the members of its tuple.
    pub(crate) slots: Vec<usize>,
    /// An empty cell is a value like any other.
    pub(crate) keeps_empty: bool,
}

/// A part of the group key, and the slot that it is made from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BoundKey {
    pub(crate) slot: usize,
    pub(crate) part: Option<Part>,
}

/// All that is needed to turn one file's rows into keys and values.
#[derive(Clone)]
pub(crate) struct Plan {
    /// What the source is to give. It is never empty, so that there are rows.
    pub(crate) fields: Vec<Field>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) filters: Vec<BoundFilter>,
    pub(crate) pairs: Vec<BoundPair>,
    pub(crate) keys: Vec<BoundKey>,
    pub(crate) counts: Vec<BoundCount>,
    pub(crate) sides: Sides,
    pub(crate) folding: Folding,
    pub(crate) value_type: ValueType,
    pub(crate) value_form: ValueForm,
    pub(crate) time: TimeOptions,
    pub(crate) decimal_mark: Option<DecimalMark>,
    /// The sample leaves it open whether `1.234` is a fraction.
    pub(crate) is_mark_in_doubt: bool,
}

/// Gives each use of a column one slot, and requests each field once.
struct SlotList<'f> {
    columns: &'f FileColumns,
    opened: &'f dyn Opened,
    /// The header is the one that the query was resolved against, or one like it.
    is_like_first: bool,
    /// That of a slot of text.
    cleaning: Cleaning,
    slots: Vec<Slot>,
    slot_indexes: AHashMap<(ColumnSource, bool, Option<Part>), usize>,
    fields: Vec<Field>,
    field_indexes: AHashMap<Field, usize>,
}

impl SlotList<'_> {
    fn source_of(&self, column: &ColumnRef) -> Result<ColumnSource> {
        if self.is_like_first {
            Ok(column.source.clone())
        } else {
            column.find_in(&self.columns.header)
        }
    }

    fn slot_of(&mut self, column: &ColumnRef, is_time: bool) -> Result<usize> {
        self.slot_at(self.source_of(column)?, column, is_time)
    }

    /// For a member of a whole row, which may be a nested column with all that is in it.
    fn slot_of_whole(&mut self, column: &ColumnRef) -> Result<usize> {
        let header = &self.columns.header;
        let source = match self.source_of(column)? {
            ColumnSource::Field(field) if header.nested.contains_key(&header.name_of(&field)) => {
                ColumnSource::Within(field, String::new())
            }
            source => source,
        };
        self.slot_at(source, column, false)
    }

    fn slot_at(
        &mut self,
        source: ColumnSource,
        column: &ColumnRef,
        is_time: bool,
    ) -> Result<usize> {
        let header = &self.columns.header;
        let is_time = is_time || column.part.is_some_and(Part::is_of_time);
        let purpose = (source.clone(), is_time, column.part);
        let index = *self.slot_indexes.entry(purpose).or_insert(self.slots.len());
        if index < self.slots.len() {
            return Ok(index);
        }

        // An extraction can name only those before it.
        let mut origin = &source;
        let mut cutters = Vec::new();
        for extracted in self.columns.extracted.iter().rev() {
            if matches!(origin, ColumnSource::Added(name) if *name == extracted.name) {
                cutters.insert(0, extracted.cutter.clone());
                origin = &extracted.source;
            }
        }
        let (supply, json_path) = self.supply_of(origin)?;
        let kind = match supply {
            Supply::Field(field) if cutters.is_empty() && json_path.is_none() => {
                self.opened.kind_of(&self.fields[field])
            }
            _ => FieldKind::Text,
        };
        let mut lists = Vec::new();
        if let (Supply::Field(_), ColumnSource::Within(field, path)) = (&supply, origin) {
            let ends = path
                .match_indices(EACH)
                .map(|(start, _)| start + EACH.len());
            lists.extend(ends.map(|end| header.name_of(field) + &path[..end]));
        }
        let mut cleaning = self.cleaning.clone();
        if kind == FieldKind::Numbers {
            cleaning = cleaning.for_numbers();
        }
        if is_time {
            cleaning = cleaning.for_times();
        }
        self.slots.push(Slot {
            supply,
            lists,
            json_path,
            cutters,
            kind,
            is_time,
            cleaning,
            name: source.name_in(header),
            naming: header.naming,
            asked: column.asked.clone(),
            part: column.part,
            is_whole_day: false,
        });
        Ok(index)
    }

    /// The supply, and the path to follow in its cells if those are arrays of JSON.
    fn supply_of(&mut self, source: &ColumnSource) -> Result<(Supply, Option<Arc<ListPath>>)> {
        let supply = match source {
            ColumnSource::Field(field) => self.request(field),
            ColumnSource::Within(column, path) => match self.opened.field_within(column, path) {
                None => return Ok((self.request(column), Some(Arc::new(ListPath::new(path))))),
                Some(Err(_)) if self.columns.header.if_missing == IfMissing::Empty => {
                    Supply::Missing
                }
                Some(field) => self.request(&field?),
            },
            ColumnSource::Added(name) => self.constant(name).unwrap_or(Supply::Missing),
        };
        Ok((supply, None))
    }

    fn request(&mut self, field: &Field) -> Supply {
        let known = self.field_indexes.entry(field.clone());
        Supply::Field(*known.or_insert_with(|| {
            self.fields.push(field.clone());
            self.fields.len() - 1
        }))
    }

    fn constant(&self, name: &str) -> Option<Supply> {
        let mut constants = self.columns.constants.iter();
        let column = constants.find(|column| column.name == name)?;
        let dictionary = Dictionary::of_text(&column.value);
        Some(Supply::Constant(Arc::new(dictionary)))
    }
}

impl ResolvedQuery<'_> {
    pub(crate) fn bind(&self, columns: &FileColumns, opened: &dyn Opened) -> Result<Plan> {
        let header = &columns.header;
        let query = self.query;
        self.check_whole_rows(header)?;
        let is_applied = |null: &str| null == "\\N" && opened.empties_null_marker();
        let nulls = query.nulls.iter().filter(|null| !is_applied(null));
        let mut list = SlotList {
            cleaning: Cleaning::new(query.folding, nulls),
            columns,
            opened,
            is_like_first: header.naming == self.header.naming
                && header.names == self.header.names
                && header.added_names == self.header.added_names,
            slots: Vec::new(),
            slot_indexes: AHashMap::new(),
            fields: Vec::new(),
            field_indexes: AHashMap::new(),
        };

        let mut counts = Vec::new();
        for count in &self.counts {
            let slot_of = |column| {
                if count.is_whole_row {
                    list.slot_of_whole(column)
                } else {
                    list.slot_of(column, false)
                }
            };
            let slots = count.members.iter().map(slot_of);
            counts.push(BoundCount {
                slots: slots.collect::<Result<_>>()?,
                keeps_empty: query.keep_empty || count.is_whole_row,
            });
        }
        let mut keys = Vec::new();
        for key in &self.keys {
            // The slot has the whole value, so that a filter's parsed times serve the key too.
            let mut whole = key.clone();
            let part = whole.part.take();
            keys.push(BoundKey {
                slot: list.slot_of(&whole, part.is_some_and(Part::is_of_time))?,
                part,
            });
        }
        let mut filters = Vec::new();
        for filter in &self.filters {
            let mut predicate = filter.predicate.clone();
            let slot = list.slot_of(&filter.column, predicate.reads_times())?;
            if list.slots[slot].kind == FieldKind::Numbers && filter.column.part.is_none() {
                predicate.respell_numbers();
            }
            filters.push(BoundFilter {
                slot,
                predicate,
                scalar_tests: filter.scalar_tests.clone(),
                clause: query.sides.clause_of(&filter.condition),
            });
        }
        let mut pairs = Vec::new();
        for pair in &self.pairs {
            let [left, right] = &pair.columns;
            pairs.push(BoundPair {
                slots: [list.slot_of(left, false)?, list.slot_of(right, false)?],
                operator: pair.operator,
                clause: query.sides.clause_of(&pair.condition),
            });
        }
        if list.fields.is_empty() {
            list.fields.push(opened.any_field());
        }

        Ok(Plan {
            fields: list.fields,
            slots: list.slots,
            filters,
            keys,
            pairs,
            counts,
            sides: query.sides.clone(),
            folding: query.folding,
            value_type: query.value_type,
            value_form: query.value_form,
            time: query.time.clone(),
            decimal_mark: query.decimal_mark,
            is_mark_in_doubt: false,
        })
    }
}

impl Plan {
    pub(crate) fn is_counted(&self, slot: usize) -> bool {
        self.counts.iter().any(|count| count.slots.contains(&slot))
    }

    /// That of the slot's numbers, if it is known.
    pub(crate) fn decimal_mark_of(&self, slot: usize) -> Option<DecimalMark> {
        match self.slots[slot].kind {
            FieldKind::Numbers => Some(DecimalMark::Dot),
            FieldKind::Text | FieldKind::Times => self.decimal_mark,
        }
    }

    /// Whether it has the text of whole rows.
    pub(crate) fn is_row_text(&self, slot: usize) -> bool {
        matches!(self.slots[slot].supply, Supply::Field(field) if self.fields[field] == Field::Row)
    }

    /// Whether some filter reads it.
    pub(crate) fn is_tested(&self, slot: usize) -> bool {
        self.filters_on(slot).next().is_some() || self.pairs_on(slot).next().is_some()
    }

    pub(crate) fn pairs_on(&self, slot: usize) -> impl Iterator<Item = &BoundPair> {
        self.pairs
            .iter()
            .filter(move |pair| pair.slots.contains(&slot))
    }

    pub(crate) fn is_key(&self, slot: usize) -> bool {
        self.keys.iter().any(|key| key.slot == slot)
    }

    pub(crate) fn filters_on(&self, slot: usize) -> impl Iterator<Item = &Predicate> {
        let filters = self
            .filters
            .iter()
            .filter(move |filter| filter.slot == slot);
        filters.map(|filter| &filter.predicate)
    }
}
