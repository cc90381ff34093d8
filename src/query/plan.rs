//! A query bound to one file's columns.

use bumpalo::Bump;

use super::columns::{
    counts_as_found, find_column, find_key, is_named, split_key, split_keys, split_tuple, unknown_column,
};
use super::{Counted, DecimalMark, Predicate, Query, TimeOptions, Unit};
use crate::error::{Error, Result};
use crate::scan::{Field, Header, Naming};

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
    /// The sample leaves it open whether `1.234` is a fraction.
    pub(super) doubts_mark: bool,
}

impl Query {
    /// The names that the flags ask for, with the first `members` of each tuple.
    fn names<'a>(&'a self, header: &'a Header, members: usize) -> impl Iterator<Item = &'a str> {
        let counted = if let Counted::Columns(specs) = &self.counted { &specs[..] } else { &[] };
        let names = counted.iter().flat_map(move |spec| split_tuple(header, spec).into_iter().take(members));
        let keys = self.keys.chunks(1).flat_map(move |spec| split_keys(header, spec).take(members));
        let names = names.chain(keys.map(|key| split_key(header, key).0));
        names.chain(self.conditions.iter().map(|condition| condition.column(header).trim()))
    }

    /// How many of the flags find their column by name in `header`.
    pub(crate) fn names_found(&self, header: &Header) -> usize {
        self.names(header, 1).filter(|name| counts_as_found(header, name)).count()
    }

    /// A path that JSON's `header` has only in another spelling, and that spelling.
    pub(crate) fn respelled_path<'a>(&'a self, header: &'a Header) -> Option<(&'a str, String)> {
        if header.naming != Naming::AnyPath {
            return None;
        }
        let is_loose = |name: &&str| is_named(header, name) && !header.names.iter().any(|known| known == name);
        let name = self.names(header, usize::MAX).find(is_loose)?;
        Some((name, find_column(header, name).map(|field| header.name_of(&field)).ok()?))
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
        for spec in split_keys(header, &self.keys) {
            let (field, unit) = find_key(header, spec)?;
            keys.push((slot(field, unit.is_some()), unit));
        }
        for condition in &self.conditions {
            let (field, predicate) = condition.bind(header, |_| self.folding, &self.time, &self.nulls)?;
            filters.push((slot(field, predicate.reads_times()), predicate));
        }
        let arena = Bump::new();
        let nulls = self.nulls.iter().filter(|null| Some(null.as_str()) != skipped_null);
        let nulls = nulls.map(|null| self.folding.apply(null.as_bytes(), &arena).to_vec()).collect();
        Ok(Plan {
            slots,
            filters,
            keys,
            values,
            nulls,
            time: self.time.clone(),
            decimal_mark: self.decimal_mark,
            doubts_mark: false,
        })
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
}
