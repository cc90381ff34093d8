//! The columns that `--col` and `--by` name, and how one that was found in the first file is found
//! again in the others. The syntax depends on the header, since a name may hold `,` or `:`.

use super::columns::{
    ColumnSource, explain_part, find_column, find_whole_column, is_named, missing_column,
    parse_number, partition_names, positions_named, split_part, split_path,
};
use super::part::Part;
use crate::base::error::{Error, Result, quoted};
use crate::format::{Field, Header, Naming};
use crate::time::Weekday;

/// A column as it was found in the first header. Later files are searched for it in the same way.
#[derive(Clone, Debug)]
pub(crate) struct ColumnRef {
    /// What the flag calls it.
    pub(super) asked: String,
    lookup: Lookup,
    /// What the first header calls it, and where it is there.
    pub(crate) name: String,
    pub(crate) source: ColumnSource,
    /// Set if that stands in for each value, as in `ts:day`.
    pub(crate) part: Option<Part>,
}

/// How a column is found in a later file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lookup {
    Name,
    Number,
    /// The first header could not tell the two apart.
    NameOrNumber,
    /// No flag named it, so in JSON only its own spelling will do.
    Listed,
}

impl ColumnRef {
    pub(super) fn resolve(header: &Header, asked: &str) -> Result<Self> {
        let source = find_column(header, asked)?;
        let is_number = parse_number(asked).is_some();
        let is_its_number =
            is_number && parse_number(asked) == source.position().map(|position| position + 1);
        let lookup = match header.naming {
            Naming::Named if is_number && !is_named(header, asked) => Lookup::Number,
            Naming::Named if !is_its_number => Lookup::Name,
            _ => Lookup::NameOrNumber,
        };
        Ok(Self {
            asked: asked.to_owned(),
            lookup,
            name: source.name_in(header),
            source,
            part: None,
        })
    }

    /// For `COL`, `COL:UNIT` or `COL/BITS`.
    pub(crate) fn with_part(header: &Header, spec: &str, week_start: Weekday) -> Result<Self> {
        let (name, part) = split_part(header, spec);
        Ok(Self {
            part: part.map(|part| part.with_week_start(week_start)),
            ..Self::resolve(header, name)?
        })
    }

    /// Like [`Self::with_part`], for a `--by`, in which a wrong unit is a mistake of usage.
    pub(crate) fn of_key(header: &Header, spec: &str, week_start: Weekday) -> Result<Self> {
        let (name, _) = split_part(header, spec);
        match explain_part(header, name) {
            Some(cause) if name.contains(':') && !is_named(header, name) => {
                Err(Error::usage(format!("--by {spec}: {cause}")))
            }
            _ => Self::with_part(header, spec, week_start),
        }
    }

    /// What results call it when it is counted.
    pub(super) fn counted_name(&self) -> String {
        match self.part {
            Some(part) => format!("{}{part}", self.name),
            None => self.name.clone(),
        }
    }

    /// The column that the header lists at `position`.
    pub(super) fn at(header: &Header, position: usize) -> Self {
        let field = match header.naming {
            Naming::AnyPath => Field::Path(header.names[position].clone()),
            _ => Field::Position(position),
        };
        Self::listed(header, field)
    }

    fn listed(header: &Header, field: Field) -> Self {
        let name = header.name_of(&field);
        Self {
            asked: name.clone(),
            lookup: Lookup::Listed,
            name,
            source: ColumnSource::Field(field),
            part: None,
        }
    }

    pub(super) fn has_path(&self) -> bool {
        matches!(self.source, ColumnSource::Within(..))
    }

    /// The members of a whole row: the file's columns, and those that its folders add.
    pub(super) fn of_whole_row(header: &Header) -> Result<Vec<Self>> {
        let mut members: Vec<_> = match header.naming {
            Naming::Named | Naming::Numbered if !header.names.is_empty() => (0..header.names.len())
                .map(|position| Self::at(header, position))
                .collect(),
            _ => vec![Self::listed(header, Field::Row)],
        };
        for name in partition_names(header).filter(|name| !header.names.contains(name)) {
            members.push(Self::resolve(header, name)?);
        }
        Ok(members)
    }

    fn has_position_in(&self, header: &Header) -> bool {
        self.source
            .position()
            .is_some_and(|position| position < header.names.len())
    }

    pub(super) fn find_in(&self, header: &Header) -> Result<ColumnSource> {
        match (self.lookup, header.naming) {
            (Lookup::Name, Naming::Named)
                if !is_named(header, split_path(header, &self.asked).0) =>
            {
                missing_column(header, &self.asked)
            }
            (Lookup::Number, Naming::Named) if self.has_position_in(header) => {
                Ok(self.source.clone())
            }
            _ if self.source == ColumnSource::Field(Field::Row) => Ok(self.source.clone()),
            (Lookup::Listed, Naming::AnyPath | Naming::Unknown) => {
                Ok(ColumnSource::Field(Field::Path(self.asked.clone())))
            }
            // A key that ends in `[]` stays one, even if this file's sample lacks it.
            (_, Naming::AnyPath) if !self.has_path() => find_whole_column(header, &self.asked),
            _ => find_column(header, &self.asked),
        }
    }

    /// A message, if it is picked by number and `header` has its name at another.
    pub(super) fn describe_move(&self, header: &Header) -> Option<String> {
        if self.lookup != Lookup::Number || header.naming != Naming::Named {
            return None;
        }
        let positions = positions_named(header, &self.name);
        if positions.is_empty() || positions.contains(&self.source.position()?) {
            return None;
        }
        Some(format!(
            "column {} is {} here but {} in the first file; pick it by name instead",
            self.asked,
            quoted(self.source.name_in(header)),
            quoted(&self.name)
        ))
    }
}

/// The keys in each `COL[:UNIT]` or `COL[:UNIT],COL[:UNIT],...`.
pub(crate) fn split_keys<'a>(
    header: &Header,
    specs: &'a [String],
) -> impl Iterator<Item = &'a str> {
    specs.iter().flat_map(move |spec| split_tuple(header, spec))
}

/// The members of `COL[:UNIT]` or `COL[:UNIT],COL[:UNIT],...`. Each is the longest that the header
/// knows, so that it may hold a comma too.
pub(super) fn split_tuple<'a>(header: &Header, spec: &'a str) -> Vec<&'a str> {
    let mut members = Vec::new();
    let mut rest = spec;
    loop {
        let mut ends: Vec<_> = rest.match_indices(',').map(|(comma, _)| comma).collect();
        ends.push(rest.len());
        let longest_known = ends[1..]
            .iter()
            .rfind(|&&end| is_known_member(header, &rest[..end]));
        let end = *longest_known.unwrap_or(&ends[0]);
        members.push(&rest[..end]);
        if end == rest.len() {
            return members;
        }
        rest = &rest[end + 1..];
    }
}

/// Whether `header` has the column of `COL[:UNIT]`. The header does not vouch for a path, so a `,` or
/// a `=` in one is syntax.
pub(super) fn is_known_member(header: &Header, member: &str) -> bool {
    let (column, path) = split_path(header, split_part(header, member).0);
    let has_syntax = path.contains([',', '=']) || path.to_ascii_lowercase().contains(" where ");
    is_named(header, column) && !has_syntax
}

/// The column that `spec` reads, without a path or a part.
pub(super) fn column_in<'s>(header: &Header, spec: &'s str) -> &'s str {
    split_path(header, split_part(header, spec).0).0
}
