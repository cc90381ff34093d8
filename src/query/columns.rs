//! Finds the column that a flag names.
//!
//! The header's exact text comes first, so a name may hold `,`, `:` or `=`. Then comes a match that ignores case
//! and surrounding blanks and takes space, `_` and `-` as the same, and last a number counted from 1.

use super::Unit;
use crate::error::{Error, Result, quoted};
use crate::scan::{Field, Header, Naming};

const LISTED_COLUMNS: usize = 40;

fn loosely(name: &str) -> impl Iterator<Item = char> {
    // Some programs write the header as a comment: `# id,name`.
    let name = name.trim().trim_start_matches('#').trim_start();
    let composed = unicode_normalization::UnicodeNormalization::nfc(name);
    composed.flat_map(char::to_lowercase).map(|c| if c.is_whitespace() || c == '-' { '_' } else { c })
}

/// The positions of the columns called `name`.
fn matches(header: &Header, name: &str) -> Vec<usize> {
    let positions = |is_match: &dyn Fn(&str) -> bool| -> Vec<_> {
        header.names.iter().enumerate().filter(|(_, known)| is_match(known)).map(|(position, _)| position).collect()
    };
    let exact = positions(&|known| known == name);
    if exact.is_empty() && loosely(name).next().is_some() {
        positions(&|known| loosely(known).eq(loosely(name)))
    } else {
        exact
    }
}

fn number(name: &str) -> Option<usize> {
    name.parse().ok().filter(|_| name.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Whether `name` stands in the header, as opposed to being a number or a path that any row might have.
pub(super) fn is_named(header: &Header, name: &str) -> bool {
    !matches(header, name).is_empty()
}

/// For telling a header from the rows around it, where a number proves nothing.
pub(super) fn counts_as_found(header: &Header, name: &str) -> bool {
    number(name).is_none() && (header.naming == Naming::Unknown || is_named(header, name))
}

pub(crate) fn find_column(header: &Header, name: &str) -> Result<Field> {
    let is_open = matches!(header.naming, Naming::AnyPath | Naming::Unknown);
    match (&matches(header, name)[..], number(name)) {
        (&[position], _) if is_open => Ok(Field::Path(header.names[position].clone())),
        (&[position], _) => Ok(Field::Position(position)),
        (&[first, second, ..], _) => Err(Error::input(format!(
            "{} is both column {} and column {}; give {}",
            quoted(name),
            first + 1,
            second + 1,
            if is_open { "the exact name" } else { "the number instead" }
        ))),
        _ if is_open => Ok(Field::Path(name.to_owned())),
        (_, Some(number @ 1..)) if number <= header.names.len() || header.naming == Naming::AnyNumber => {
            Ok(Field::Position(number - 1))
        }
        _ => Err(Error::input(unknown_column(header, name))),
    }
}

pub(super) fn unknown_column(header: &Header, name: &str) -> String {
    let names = &header.names;
    let mut message = format!("no column {}", quoted(name));
    let distance = |known: &&String| {
        let (known, name) = (loosely(known).collect::<String>(), loosely(name).collect::<String>());
        let is_part = name.len() > 2 && known.contains(&name);
        let edits = strsim::damerau_levenshtein(&known, &name);
        (edits <= name.len().div_ceil(3) || is_part).then_some(edits)
    };
    let nearest =
        names.iter().filter(|known| known.len() < 200).filter_map(|known| Some((distance(&known)?, known))).min();
    match header.naming {
        _ if matches!(split_key(header, name), (column, Some(_)) if is_named(header, column)) => {
            return message + "; a time unit goes only with --by, and --where compares times with >= and <";
        }
        Naming::AnyNumber => message += "; words are picked by their number, from 1",
        Naming::Numbered => message += &format!("; with --no-header the columns are 1 to {}", names.len()),
        _ if names.is_empty() => message += "; there are none",
        _ => {
            let listed: Vec<_> = names.iter().take(LISTED_COLUMNS).map(quoted).collect();
            if let Some((_, nearest)) = nearest.filter(|_| number(name).is_none()) {
                message += &format!(" (did you mean {}?)", quoted(nearest));
            }
            message += &format!("; the columns are {}", listed.join(", "));
            if names.len() > listed.len() {
                message += &format!(" and {} more", names.len() - listed.len());
            }
        }
    }
    header.hint.iter().fold(message, |message, hint| format!("{message}; {hint}"))
}

/// The names in `COL` or `COL,COL,...`.
pub(super) fn split_tuple<'a>(header: &Header, spec: &'a str) -> Vec<&'a str> {
    split_at_commas(spec, |name| is_named(header, name))
}

/// The keys in `COL[:UNIT]` or `COL[:UNIT],COL[:UNIT],...`.
pub(crate) fn split_keys<'a>(header: &Header, specs: &'a [String]) -> impl Iterator<Item = &'a str> {
    specs.iter().flat_map(|spec| split_at_commas(spec, |key| is_named(header, split_key(header, key).0)))
}

fn split_at_commas(spec: &str, is_known: impl Fn(&str) -> bool) -> Vec<&str> {
    let (mut members, mut rest) = (Vec::new(), spec);
    loop {
        // The longest name that the header has, so that a member may hold a comma too.
        let mut ends = rest.match_indices(',').map(|(at, _)| at).chain([rest.len()]).rev();
        let end = ends.find(|&end| is_known(&rest[..end])).or(rest.find(',')).unwrap_or(rest.len());
        members.push(&rest[..end]);
        match rest.get(end + 1..) {
            Some(after) => rest = after,
            None => return members,
        }
    }
}

/// The name and the unit in `COL` or `COL:UNIT`.
pub(super) fn split_key<'a>(header: &Header, spec: &'a str) -> (&'a str, Option<Unit>) {
    match spec.rsplit_once(':').filter(|_| !is_named(header, spec)) {
        Some((name, unit)) if Unit::from_name(unit).is_some() => (name, Unit::from_name(unit)),
        _ => (spec, None),
    }
}

pub(crate) fn find_key(header: &Header, spec: &str) -> Result<(Field, Option<Unit>)> {
    let (name, unit) = split_key(header, spec);
    if let Some((column, unit)) = name.rsplit_once(':').filter(|_| !is_named(header, name))
        && (is_named(header, column) || number(column).is_some())
    {
        let units = Unit::ALL.map(Unit::name).join(", ");
        return Err(Error::usage(format!("--by {spec}: {} is not a time unit; the units are {units}", quoted(unit))));
    }
    Ok((find_column(header, name)?, unit))
}
