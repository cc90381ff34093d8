//! Resolves what the flags mean, once for the whole run.
//!
//! `--by a,b` is two keys, unless a column is called `a,b`. The first header decides such things,
//! and every later file is held to that reading. Otherwise a later file could change the number or
//! the units of the keys.

use super::clause::Side;
use super::column_ref::{ColumnRef, column_in, split_keys, split_tuple};
use super::columns::{
    ColumnSource, counts_as_found, find_added_name, find_column, loosely, positions_named,
};
use super::condition::Condition;
use super::count::CountParts;
use super::filter::{Filter, Pair};
use super::part::Part;
use super::query::{Counted, Query};
use crate::base::error::{Error, Result, quoted};
use crate::format::{Field, Header, Naming, WHOLE_ROW};
use crate::time::Unit;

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

    /// What its values are. A sketch file tells most parts only by the key's name.
    pub(crate) fn any_part(&self) -> Option<Part> {
        self.part.or_else(|| Part::of_saved_key(&self.name))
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

/// One `--col`.
#[derive(Debug)]
pub(crate) struct ResolvedCount {
    /// What results call it.
    name: String,
    /// The flag gives the name.
    has_own_name: bool,
    pub(crate) is_whole_row: bool,
    /// Those of its tuple.
    pub(crate) members: Vec<ColumnRef>,
}

impl ResolvedCount {
    fn of(members: Vec<ColumnRef>) -> Self {
        let names: Vec<_> = members.iter().map(ColumnRef::counted_name).collect();
        Self {
            name: names.join(","),
            has_own_name: false,
            is_whole_row: false,
            members,
        }
    }
}

/// A query whose columns, keys and filters are resolved.
#[derive(Debug)]
pub(crate) struct ResolvedQuery<'q> {
    pub(crate) query: &'q Query,
    /// The header that they were resolved against.
    pub(crate) header: Header,
    pub(crate) counts: Vec<ResolvedCount>,
    pub(super) keys: Vec<ColumnRef>,
    /// Those of the counts are among these two.
    pub(crate) filters: Vec<Filter>,
    pub(super) pairs: Vec<Pair>,
}

impl Query {
    pub(crate) fn resolve(&self, header: &Header) -> Result<ResolvedQuery<'_>> {
        let week_start = self.time.week_start;
        let mut conditions = self.conditions.clone();
        let mut counts = match &self.counted {
            Counted::Lines => vec![ResolvedCount::of(vec![ColumnRef::at(header, 0)])],
            Counted::AllColumns => {
                let columns = all_columns(header)?.into_iter();
                columns
                    .map(|column| ResolvedCount::of(vec![column]))
                    .collect()
            }
            Counted::Columns(_) => Vec::new(),
        };
        for parts in self.count_parts(header) {
            let parts = parts?;
            let mut count = if parts.is_whole_row {
                ResolvedCount {
                    name: WHOLE_ROW.to_owned(),
                    is_whole_row: true,
                    ..ResolvedCount::of(self.whole_row(header)?)
                }
            } else {
                let members = parts
                    .members
                    .iter()
                    .map(|member| ColumnRef::with_part(header, member, week_start));
                ResolvedCount::of(members.collect::<Result<_>>()?)
            };
            if let Some(name) = parts.name {
                count.name = name.to_owned();
                count.has_own_name = true;
            } else if !parts.conditions.is_empty() {
                count.name = parts.spec.to_owned();
            }
            counts.push(count);
            conditions.extend(parts.conditions);
        }
        check_names(&counts[..self.sides.counts_per_side(counts.len())])?;

        let mut keys = Vec::new();
        for spec in split_keys(header, &self.keys) {
            keys.push(ColumnRef::of_key(header, spec, week_start)?);
        }

        let mut filters = Vec::new();
        let mut pairs = Vec::new();
        if let Some(room) = &self.list_room {
            Condition::limit_lists(&conditions, room);
        }
        for condition in &conditions {
            match condition.pair(header) {
                Some(parts) => pairs.push(Pair::resolve(condition, &parts?, header, &self.time)?),
                None => filters.push(Filter::resolve(
                    condition,
                    header,
                    |_| Ok(self.folding),
                    &self.time,
                )?),
            }
        }
        Ok(ResolvedQuery {
            query: self,
            header: header.clone(),
            counts,
            keys,
            filters,
            pairs,
        })
    }

    fn whole_row(&self, header: &Header) -> Result<Vec<ColumnRef>> {
        let mut members = ColumnRef::of_whole_row(header)?;
        match &self.row_order {
            Some(names) => members.sort_by_cached_key(|member| {
                names
                    .iter()
                    .position(|name| loosely(name).eq(loosely(&member.name)))
            }),
            None => members.sort_by_cached_key(loose_name),
        }
        Ok(members)
    }

    /// Whether it counts whole rows, and picks no column by name.
    pub(crate) fn wants_only_whole_rows(&self) -> bool {
        let header = Header::new(Naming::Unknown, Vec::new());
        let mut counts = self.count_parts(&header).flatten();
        counts.any(|count| count.is_whole_row) && self.names_found(&header, &[]) == 0
    }

    /// Each `--col` and `--col-b`.
    fn count_parts<'q>(&'q self, header: &Header) -> impl Iterator<Item = Result<CountParts<'q>>> {
        let specs: &[String] = match &self.counted {
            Counted::Columns(specs) => specs,
            Counted::Lines | Counted::AllColumns => &[],
        };
        let all = specs.iter().chain(self.sides.columns_b()).enumerate();
        all.map(move |(index, spec)| CountParts::parse(header, spec, index))
    }

    /// The names that the flags ask for, with the first `members` of each tuple.
    fn names(&self, header: &Header, members: usize) -> Vec<String> {
        let counts: Vec<_> = self.count_parts(header).flatten().collect();
        let mut specs = Vec::new();
        for count in counts.iter().filter(|count| !count.is_whole_row) {
            specs.extend(count.members.iter().take(members));
        }
        specs.extend(self.extractions.iter().map(|each| each.parts(header).0));
        for spec in &self.keys {
            specs.extend(split_tuple(header, spec).into_iter().take(members));
        }
        let of_counts = counts.iter().flat_map(|count| &count.conditions);
        for condition in self.conditions.iter().chain(of_counts) {
            match condition.pair(header) {
                Some(pair) => {
                    specs.extend(pair.iter().flat_map(|pair| [pair.column, pair.operand]));
                }
                None => specs.push(condition.parts(header).column.trim()),
            }
        }
        let name_in = |spec| column_in(header, spec).to_owned();
        specs.into_iter().map(name_in).collect()
    }

    /// How many of the flags find their column by name in `header`, or among the columns of the
    /// file's path.
    pub(crate) fn names_found(&self, header: &Header, added_names: &[String]) -> usize {
        let is_found = |name: &String| {
            counts_as_found(header, name) || find_added_name(added_names, name).is_some()
        };
        self.names(header, 1).into_iter().filter(is_found).count()
    }

    /// A path that JSON's `header` has only in another spelling, and that spelling.
    pub(crate) fn respelled_path(&self, header: &Header) -> Option<(String, String)> {
        if header.naming != Naming::AnyPath {
            return None;
        }
        let is_respelled = |name: &String| {
            !positions_named(header, name).is_empty()
                && !header.names.iter().any(|known| known == name)
        };
        let name = self
            .names(header, usize::MAX)
            .into_iter()
            .find(is_respelled)?;
        let source = find_column(header, &name).ok()?;
        Some((name, source.name_in(header)))
    }
}

fn loose_name(column: &ColumnRef) -> String {
    loosely(&column.name).collect()
}

/// Fails if two counts that may differ have one name.
fn check_names(counts: &[ResolvedCount]) -> Result<()> {
    for named in counts.iter().filter(|count| count.has_own_name) {
        if counts
            .iter()
            .filter(|count| count.name == named.name)
            .count()
            > 1
        {
            return Err(Error::usage(format!(
                "two counts are called {}; give each its own name, as in --col all=user",
                quoted(&named.name)
            )));
        }
    }
    Ok(())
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
        let own = &self.counts[..self.query.sides.counts_per_side(self.counts.len())];
        own.iter().map(|count| count.name.clone()).collect()
    }

    /// The members of a side's first count, as if they were keys. Their names have their parts. It fails
    /// if one has no text to show.
    pub(crate) fn member_specs(&self, side: Option<Side>) -> Result<Vec<KeySpec>> {
        let count = &self.counts[self.query.sides.counts_of(side, self.counts.len()).start];
        let spec_of = |member: &ColumnRef| {
            if let Some(advice) = self.header.nested.get(&member.name) {
                return Err(Error::input(format!(
                    "{advice}; name the columns to list, as in --col a,b"
                )));
            }
            let is_renamed = count.has_own_name && count.members.len() == 1;
            Ok(KeySpec {
                name: if is_renamed {
                    count.name.clone()
                } else {
                    member.counted_name()
                },
                part: member.part,
            })
        };
        count.members.iter().map(spec_of).collect()
    }

    /// Fails if whole rows are counted, and those of a file with this header have more in them than
    /// would be read.
    pub(super) fn check_whole_rows(&self, header: &Header) -> Result<()> {
        let Some(count) = self.counts.iter().find(|count| count.is_whole_row) else {
            return Ok(());
        };
        let own = ColumnRef::of_whole_row(header)?;
        let is_text = |members: &[ColumnRef]| members[0].source == ColumnSource::Field(Field::Row);
        let is_read = |own: &ColumnRef| {
            let mut members = count.members.iter();
            members.any(|member| {
                member.name == own.name || member.find_in(header).as_ref() == Ok(&own.source)
            })
        };
        let is_alike = is_text(&own) == is_text(&count.members) && own.iter().all(is_read);
        if is_alike || header.naming == Naming::Unknown {
            return Ok(());
        }
        Err(Error::input(
            "'*' counts the columns of the first file, but this has others; name the columns, as in --col a,b",
        ))
    }

    /// Fails unless the whole rows of an overlap's `other` side have the same columns as ours.
    pub(crate) fn check_rows_of(&self, other: &Self) -> Result<()> {
        if self.header.naming == Naming::Unknown || other.header.naming == Naming::Unknown {
            return Ok(());
        }
        let names_of = |count: &ResolvedCount| Vec::from_iter(count.members.iter().map(loose_name));
        for (ours, theirs) in self.counts.iter().zip(&other.counts) {
            let has_whole_rows = ours.is_whole_row || theirs.is_whole_row;
            if has_whole_rows && names_of(ours) != names_of(theirs) {
                return Err(Error::input(
                    "'*' needs the same columns on both sides; name them, as in --col a,b --col-b c,d",
                ));
            }
        }
        Ok(())
    }

    /// The header that it was resolved by, without the columns of `--extract`.
    pub(crate) fn header_as_read(&self) -> Header {
        let mut header = self.header.clone();
        let path_columns = header.added_names.len() - header.extracted.len();
        header.added_names.truncate(path_columns);
        header.extracted.clear();
        header
    }

    /// The names of the files that `in @FILE` has read.
    pub(crate) fn list_names(&self) -> Vec<&str> {
        let conditions = self.filters.iter().map(|filter| &filter.condition);
        conditions
            .filter_map(|condition| condition.list_name(&self.header))
            .collect()
    }

    /// The memory that the lists of `in @FILE` take.
    pub(crate) fn list_bytes(&self) -> usize {
        let conditions = self.filters.iter().map(|filter| &filter.condition);
        conditions.map(Condition::list_bytes).sum()
    }

    /// Why a column that is picked by number is likely another one in a file with this header.
    pub(crate) fn moved_column(&self, header: &Header) -> Option<String> {
        let filtered = self.filters.iter().map(|filter| &filter.column);
        let paired = self.pairs.iter().flat_map(|pair| &pair.columns);
        self.counts
            .iter()
            .flat_map(|count| &count.members)
            .chain(paired)
            .chain(&self.keys)
            .chain(filtered)
            .find_map(|column| column.describe_move(header))
    }
}
