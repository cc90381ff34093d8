//! A column that was found in the first file, and how it is found again in the others.

use super::columns::{
    find_column, is_named, missing_column, parse_number, positions_named, split_key,
};
use crate::base::error::{Result, quoted};
use crate::format::{Field, Header, Naming};
use crate::time::Unit;

/// A column as the first header settled it. Later files are searched for it in the same way.
#[derive(Clone, Debug)]
pub(crate) struct ColumnRef {
    /// What the flag calls it.
    pub(super) asked: String,
    lookup: Lookup,
    /// What the first header calls it, and where it is there.
    pub(crate) name: String,
    pub(crate) field: Field,
    /// Set if it is counted by the buckets of its times, as in `--col ts:day`.
    pub(super) counted_unit: Option<Unit>,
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
        let field = find_column(header, asked)?;
        let is_number = parse_number(asked).is_some();
        let is_its_number = parse_number(asked) == Some(field.position() + 1);
        let lookup = match header.naming {
            Naming::Named if is_number && !is_named(header, asked) => Lookup::Number,
            Naming::Named if !is_its_number => Lookup::Name,
            _ => Lookup::NameOrNumber,
        };
        Ok(Self {
            asked: asked.to_owned(),
            lookup,
            name: header.name_of(&field),
            field,
            counted_unit: None,
        })
    }

    /// A member of a `--col`, which is `COL` or `COL:UNIT`.
    pub(super) fn resolve_counted(header: &Header, spec: &str) -> Result<Self> {
        let (name, counted_unit) = split_key(header, spec);
        Ok(Self {
            counted_unit,
            ..Self::resolve(header, name)?
        })
    }

    /// What results call it when it is counted.
    pub(super) fn counted_name(&self) -> String {
        match self.counted_unit {
            Some(unit) => format!("{}:{}", self.name, unit.name()),
            None => self.name.clone(),
        }
    }

    /// The column that the header lists at `position`.
    pub(super) fn at(header: &Header, position: usize) -> Self {
        let field = match header.naming {
            Naming::AnyPath => Field::Path(header.names[position].clone()),
            _ => Field::Position(position),
        };
        let name = header.name_of(&field);
        Self {
            asked: name.clone(),
            lookup: Lookup::Listed,
            name,
            field,
            counted_unit: None,
        }
    }

    /// Its position in the first header.
    pub(crate) fn position(&self) -> usize {
        self.field.position()
    }

    fn has_position_in(&self, header: &Header) -> bool {
        matches!(self.field, Field::Position(position) if position < header.names.len())
    }

    pub(super) fn find_in(&self, header: &Header) -> Result<Field> {
        match (self.lookup, header.naming) {
            (Lookup::Name, Naming::Named) if !is_named(header, &self.asked) => {
                missing_column(header, &self.asked)
            }
            (Lookup::Number, Naming::Named) if self.has_position_in(header) => {
                Ok(self.field.clone())
            }
            (Lookup::Listed, Naming::AnyPath | Naming::Unknown) => {
                Ok(Field::Path(self.asked.clone()))
            }
            _ => find_column(header, &self.asked),
        }
    }

    /// A message, if it is picked by number and `header` has its name at another.
    pub(super) fn describe_move(&self, header: &Header) -> Option<String> {
        if self.lookup != Lookup::Number || header.naming != Naming::Named {
            return None;
        }
        let positions = positions_named(header, &self.name);
        if positions.is_empty() || positions.contains(&self.position()) {
            return None;
        }
        Some(format!(
            "column {} is {} here but {} in the first file; pick it by name instead",
            self.asked,
            quoted(header.name_of(&self.field)),
            quoted(&self.name)
        ))
    }
}
