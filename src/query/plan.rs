//! A query bound to one file's columns.

use bumpalo::Bump;

use super::columns::{counts_as_found, find_column, find_key, split_key, split_tuple, unknown_column};
use super::fold::trim;
use super::{Counted, DecimalMark, Predicate, Query, TimeOptions, Unit};
use crate::error::{Error, Result};
use crate::scan::{Field, Header, Naming, Rows};

/// One part of the group key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct KeySpec {
    pub(crate) name: String,
    /// Set for a time key, whose values are that unit's labels.
    pub(crate) unit: Option<Unit>,
}

impl std::fmt::Display for KeySpec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)?;
        self.unit.map_or(Ok(()), |unit| write!(f, ":{}", unit.name()))
    }
}

/// A column of the batches. A field that is read both as text and as a time has two, since only text is folded.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub(super) field: Field,
    pub(super) name: String,
    pub(super) is_time: bool,
}

/// The numbers in it are indexes into `slots`.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(super) slots: Vec<Slot>,
    pub(super) filters: Vec<(usize, Predicate)>,
    pub(super) keys: Vec<(usize, Option<Unit>)>,
    /// The members of each counted tuple.
    pub(super) values: Vec<Vec<usize>>,
    pub(super) nulls: Vec<Vec<u8>>,
    pub(super) time: TimeOptions,
    pub(super) decimal_mark: Option<DecimalMark>,
}

impl Query {
    /// How many of the columns that are asked for by name `header` has.
    pub(crate) fn names_found(&self, header: &Header) -> usize {
        let counted = if let Counted::Columns(specs) = &self.counted { &specs[..] } else { &[] };
        let names = counted.iter().map(|spec| split_tuple(header, spec)[0]);
        let names = names.chain(self.keys.iter().map(|spec| split_key(header, spec).0));
        let names = names.chain(self.conditions.iter().map(|condition| condition.column(header).trim()));
        names.filter(|name| counts_as_found(header, name)).count()
    }

    /// `model` is the header of the first file, which says what all columns are.
    /// `skipped_null` is a `--null` that the scanner applies itself.
    pub(crate) fn bind(&self, header: &Header, model: &Header, skipped_null: Option<&str>) -> Result<Plan> {
        let mut slots: Vec<Slot> = Vec::new();
        let mut slot = |field: Field, is_time: bool| {
            slots.iter().position(|slot| slot.field == field && slot.is_time == is_time).unwrap_or_else(|| {
                slots.push(Slot { name: header.name_of(&field), field, is_time });
                slots.len() - 1
            })
        };
        let counted: Vec<Vec<Field>> = match &self.counted {
            Counted::Lines => vec![vec![Field::Position(0)]],
            Counted::AllColumns => all_columns(header, model)?.into_iter().map(|field| vec![field]).collect(),
            Counted::Columns(specs) => {
                let members =
                    |spec| split_tuple(header, spec).into_iter().map(|name| find_column(header, name)).collect();
                specs.iter().map(|spec| members(spec)).collect::<Result<_>>()?
            }
        };
        let values =
            counted.into_iter().map(|members| members.into_iter().map(|field| slot(field, false)).collect()).collect();
        let (mut keys, mut filters) = (Vec::new(), Vec::new());
        for spec in &self.keys {
            let (field, unit) = find_key(header, spec)?;
            keys.push((slot(field, unit.is_some()), unit));
        }
        for condition in &self.conditions {
            let (field, predicate) = condition.bind(header, |_| self.folding, &self.time)?;
            filters.push((slot(field, predicate.reads_times()), predicate));
        }
        let arena = Bump::new();
        let nulls = self.nulls.iter().filter(|null| Some(null.as_str()) != skipped_null);
        let nulls = nulls.map(|null| self.folding.apply(null.as_bytes(), &arena).to_vec()).collect();
        Ok(Plan { slots, filters, keys, values, nulls, time: self.time.clone(), decimal_mark: self.decimal_mark })
    }
}

fn all_columns(header: &Header, model: &Header) -> Result<Vec<Field>> {
    match header.naming {
        // One nameless count of nothing, so that the answer is 0.
        Naming::Unknown if model.names.is_empty() => Ok(vec![Field::Path(String::new())]),
        _ if model.names.is_empty() => Err(Error::input("--all-cols found no columns")),
        Naming::AnyPath | Naming::Unknown => Ok(model.names.iter().cloned().map(Field::Path).collect()),
        _ if header.names == model.names => Ok((0..header.names.len()).map(Field::Position).collect()),
        _ => (0..model.names.len())
            .map(|position| find_column(header, &model.name_of(&Field::Position(position))))
            .collect(),
    }
}

impl Plan {
    pub(crate) fn fields(&self) -> Vec<Field> {
        self.slots.iter().map(|slot| slot.field.clone()).collect()
    }

    pub(crate) fn key_specs(&self) -> Vec<KeySpec> {
        self.keys.iter().map(|&(slot, unit)| KeySpec { name: self.slots[slot].name.clone(), unit }).collect()
    }

    pub(crate) fn column_names(&self) -> Vec<String> {
        let name = |members: &Vec<usize>| {
            members.iter().map(|&slot| self.slots[slot].name.as_str()).collect::<Vec<_>>().join(",")
        };
        self.values.iter().map(name).collect()
    }

    /// The error for a field, by its index, that no row of JSON had.
    pub(crate) fn never_seen(&self, field: usize, header: &Header) -> String {
        unknown_column(header, &self.slots[field].name)
    }

    /// Whether the order of dates or the decimal mark is still to be settled from the sample.
    pub(crate) fn wants_evidence(&self) -> bool {
        self.reads_ordered_dates() || self.numeric_slots().next().is_some()
    }

    fn reads_ordered_dates(&self) -> bool {
        self.time.order.is_none() && self.time.format.is_none() && self.slots.iter().any(|slot| slot.is_time)
    }

    fn numeric_slots(&self) -> impl Iterator<Item = usize> {
        let numeric =
            self.filters.iter().filter(|(_, predicate)| predicate.reads_numbers() && self.decimal_mark.is_none());
        numeric.map(|&(slot, _)| slot)
    }

    pub(crate) fn gather(&self, rows: &Rows, evidence: &mut Evidence) {
        let cells = |slot: usize| rows.columns[slot].iter().map(|cell| trim(cell)).filter(|cell| !cell.is_empty());
        for slot in (0..self.slots.len()).filter(|&slot| self.slots[slot].is_time && self.reads_ordered_dates()) {
            evidence.has_cells |= cells(slot).next().is_some();
            for order in cells(slot).filter_map(TimeOptions::order_shown_by) {
                evidence.has_ordered_dates = true;
                evidence.orders.extend(order.filter(|order| !evidence.orders.contains(order)));
            }
        }
        for cell in self.numeric_slots().flat_map(cells) {
            evidence.has_cells = true;
            // A plain 1.234 is in question too, if the file turns out to write 12,5.
            if cell.iter().any(|byte| matches!(byte, b',' | b'.')) {
                evidence.has_marked_numbers = true;
                evidence.marks.extend(DecimalMark::shown_by(cell).filter(|mark| !evidence.marks.contains(mark)));
            }
        }
    }

    /// Evidence for both sides settles nothing.
    pub(crate) fn settle(&mut self, evidence: &Evidence) {
        if let [order] = evidence.orders[..] {
            self.time.order = Some(order);
        }
        if let [mark] = evidence.marks[..] {
            self.decimal_mark = Some(mark);
        }
    }
}

/// What the sample shows of how a file writes dates and numbers.
#[derive(Default)]
pub(crate) struct Evidence {
    orders: Vec<super::DayOrder>,
    marks: Vec<DecimalMark>,
    has_cells: bool,
    has_ordered_dates: bool,
    has_marked_numbers: bool,
}

impl Evidence {
    /// Whether the cells so far leave no doubt that more of the sample could remove.
    pub(crate) fn suffices(&self) -> bool {
        self.has_cells && !self.has_ordered_dates && (!self.has_marked_numbers || self.marks == [DecimalMark::Dot])
    }
}
