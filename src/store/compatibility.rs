//! Whether two sets of groups can be joined.

use super::reader::Reader;
use crate::base::error::{Error, Result};
use crate::exec::{Property, Schema};

/// One of the sets of groups that a union joins: a sketch file, or data that has just been read.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a> {
    /// What messages call it.
    pub(crate) name: &'a str,
    pub(crate) schema: &'a Schema,
    /// Without groups, the names of its keys and columns are not compared. It may come from an
    /// empty file, which had no header to take them from.
    pub(crate) has_groups: bool,
}

impl<'a> Operand<'a> {
    pub(crate) fn of_file(file: &'a Reader) -> Self {
        Self {
            name: &file.name,
            schema: &file.schema,
            has_groups: file.groups > 0,
        }
    }
}

/// Fails with the first difference that keeps the two from being joined.
pub(crate) fn check_compatible(left: Operand, right: Operand) -> Result<()> {
    let compare_names = left.has_groups && right.has_groups;
    let Some(property) = left.schema.difference(right.schema, compare_names) else {
        return Ok(());
    };
    let contrast = property.contrast(left.schema, right.schema);
    let mut message = format!("{} and {} differ in {contrast}", left.name, right.name);
    if property == Property::Keys {
        message.push_str("; `hllc merge` with --by or --total drops keys");
    }
    Err(Error::input(message))
}
