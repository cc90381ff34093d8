//! The syntax of `--col` and `--by`. It depends on the header, since a name may hold `,` or `:`.

use super::column_ref::ColumnRef;
use super::columns::{is_named, parse_number, split_key};
use crate::base::error::{Error, Result, quoted};
use crate::format::Header;
use crate::time::Unit;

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
    let is_known = |member: &str| is_named(header, split_key(header, member).0);
    let mut members = Vec::new();
    let mut rest = spec;
    loop {
        let mut ends: Vec<_> = rest.match_indices(',').map(|(comma, _)| comma).collect();
        ends.push(rest.len());
        let longest_known = ends.iter().rfind(|&&end| is_known(&rest[..end]));
        let end = *longest_known.unwrap_or(&ends[0]);
        members.push(&rest[..end]);
        if end == rest.len() {
            return members;
        }
        rest = &rest[end + 1..];
    }
}

/// The column and the unit of one key.
pub(crate) fn find_key(header: &Header, spec: &str) -> Result<(ColumnRef, Option<Unit>)> {
    let (name, unit) = split_key(header, spec);
    if !is_named(header, name)
        && let Some((column, suffix)) = name.rsplit_once(':')
        && (is_named(header, column) || parse_number(column).is_some())
    {
        let units = Unit::ALL.map(Unit::name).join(", ");
        let suffix = quoted(suffix);
        return Err(Error::usage(format!(
            "--by {spec}: {suffix} is not a time unit; the units are {units}"
        )));
    }
    Ok((ColumnRef::resolve(header, name)?, unit))
}
