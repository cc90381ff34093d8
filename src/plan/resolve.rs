//! Resolves what the flags mean, once for the whole run.
//!
//! `--by a,b` is two keys, unless a column is called `a,b`. The first header decides such things,
//! and every later file is held to that reading. Otherwise a later file could change the number or
//! the units of the keys.

use super::column_ref::{ColumnRef, split_keys, split_tuple};
use super::columns::{counts_as_found, find_added_name, find_column, positions_named, split_part};
use super::filter::Filter;
use super::part::Part;
use super::query::{Counted, Query};
use crate::base::error::{Error, Result};
use crate::format::{Header, Naming};
use crate::time::{Unit, Weekday};

/// One part of the group key, as results and sketch files name it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct KeySpec {
    pub(crate) name: String,
    pub(crate) part: Option<Part>,
}

impl KeySpec {
    /// Set for a *time key*, whose values are that unit's labels.
    pub(crate) fn unit(&self) -> Option<Unit> {
        self.part?.unit()
    }

    /// The day that comes first, if its values are days of the week. A sketch file tells that only by
    /// the key's name.
    pub(crate) fn week_start(&self) -> Option<Weekday> {
        let saved_part = || Some(Part::split_off(self.name.split('@').next()?)?.1);
        match self.part.or_else(saved_part)? {
            Part::Weekday { first } => Some(first),
            _ => None,
        }
    }
}

impl std::fmt::Display for KeySpec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.part {
            Some(part) => write!(f, "{}{part}", self.name),
            None => f.write_str(&self.name),
        }
    }
}

/// A query whose columns, keys and filters are resolved.
#[derive(Debug)]
pub(crate) struct ResolvedQuery<'q> {
    pub(crate) query: &'q Query,
    /// The header that they were resolved against.
    pub(crate) header: Header,
    /// The members of each counted tuple.
    pub(crate) counted: Vec<Vec<ColumnRef>>,
    pub(super) keys: Vec<ColumnRef>,
    pub(crate) filters: Vec<Filter>,
}

impl Query {
    pub(crate) fn resolve(&self, header: &Header) -> Result<ResolvedQuery<'_>> {
        let mut counted = Vec::new();
        match &self.counted {
            Counted::Lines => counted.push(vec![ColumnRef::at(header, 0)]),
            Counted::AllColumns => {
                counted.extend(all_columns(header)?.into_iter().map(|column| vec![column]));
            }
            Counted::Columns(specs) => {
                for spec in specs.iter().chain(self.sides.columns_b()) {
                    let members = split_tuple(header, spec)
                        .into_iter()
                        .map(|member| ColumnRef::with_part(header, member, self.time.week_start));
                    counted.push(members.collect::<Result<_>>()?);
                }
            }
        }
        let mut keys = Vec::new();
        for spec in split_keys(header, &self.keys) {
            keys.push(ColumnRef::of_key(header, spec, self.time.week_start)?);
        }
        let mut filters = Vec::new();
        for condition in &self.conditions {
            filters.push(Filter::resolve(
                condition,
                header,
                |_| Ok(self.folding),
                &self.time,
            )?);
        }
        Ok(ResolvedQuery {
            query: self,
            header: header.clone(),

            counted,
            keys,
            filters,
        })
    }

    /// The names that the flags ask for, with the first `members` of each tuple.
    fn names<'a>(&'a self, header: &'a Header, members: usize) -> Vec<&'a str> {
        let mut names = Vec::new();
        if let Counted::Columns(specs) = &self.counted {
            for spec in specs.iter().chain(self.sides.columns_b()) {
                let tuple = split_tuple(header, spec).into_iter().take(members);
                names.extend(tuple.map(|member| split_part(header, member).0));
            }
        }
        names.extend(self.extractions.iter().map(|each| each.parts(header).0));
        for spec in &self.keys {
            let keys = split_tuple(header, spec).into_iter().take(members);
            names.extend(keys.map(|key| split_part(header, key).0));
        }
        names.extend(
            self.conditions
                .iter()
                .map(|condition| condition.parts(header).column.trim()),
        );
        names
    }

    /// How many of the flags find their column by name in `header`, or among the columns of the
    /// file's path.
    pub(crate) fn names_found(&self, header: &Header, added_names: &[String]) -> usize {
        let is_found = |name: &&str| {
            counts_as_found(header, name) || find_added_name(added_names, name).is_some()
        };
        self.names(header, 1).into_iter().filter(is_found).count()
    }

    /// A path that JSON's `header` has only in another spelling, and that spelling.
    pub(crate) fn respelled_path<'a>(&'a self, header: &'a Header) -> Option<(&'a str, String)> {
        if header.naming != Naming::AnyPath {
            return None;
        }
        let is_respelled = |name: &&str| {
            !positions_named(header, name).is_empty()
                && !header.names.iter().any(|known| known == name)
        };
        let name = self
            .names(header, usize::MAX)
            .into_iter()
            .find(is_respelled)?;
        let source = find_column(header, name).ok()?;
        Some((name, source.name_in(header)))
    }
}

fn all_columns(header: &Header) -> Result<Vec<ColumnRef>> {
    match header.naming {
        // One nameless count of nothing, so that the answer is 0.
        Naming::Unknown => Ok(vec![ColumnRef::resolve(header, "")?]),
        _ if header.names.is_empty() => Err(Error::input("--all-cols found no columns")),
        _ => Ok((0..header.names.len())
            .map(|position| ColumnRef::at(header, position))
            .collect()),
    }
}

impl ResolvedQuery<'_> {
    pub(crate) fn key_specs(&self) -> Vec<KeySpec> {
        self.keys
            .iter()
            .map(|key| KeySpec {
                name: key.name.clone(),
                part: key.part,
            })
            .collect()
    }

    pub(crate) fn column_names(&self) -> Vec<String> {
        let mut names = Vec::new();
        for members in &self.counted[..self.query.sides.counts_per_side(self.counted.len())] {
            let members: Vec<_> = members.iter().map(ColumnRef::counted_name).collect();
            names.push(members.join(","));
        }
        names
    }

    /// Why a column that is picked by number is likely another one in a file with this header.
    pub(crate) fn moved_column(&self, header: &Header) -> Option<String> {
        let filtered = self.filters.iter().map(|filter| &filter.column);
        self.counted
            .iter()
            .flatten()
            .chain(&self.keys)
            .chain(filtered)
            .find_map(|column| column.describe_move(header))
    }
}
