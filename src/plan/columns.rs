//! Finds the column that a name stands for.
//!
//! The header's exact text comes first. Then comes a match that ignores case and surrounding blanks
//! and takes space, `_` and `-` as the same, and last a number counted from 1.

use unicode_normalization::UnicodeNormalization;

use super::part::Part;
use crate::base::error::{Error, Result, quoted, shell_word};
use crate::catalog::FILE_COLUMN;
use crate::format::{EACH, Field, Header, IfMissing, Naming, json};

/// How many columns an error lists.
const LISTED_COLUMNS: usize = 40;
/// A longer name is not suggested, since measuring its distance takes quadratic time.
const LONGEST_SUGGESTION: usize = 200;

/// Where the cells of a column come from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ColumnSource {
    Field(Field),
    /// What a path such as `[].sku` leads to within a field.
    Within(Field, String),
    /// Not in the rows. It comes from the path or from `--extract`, or else is empty.
    Added(String),
}

impl ColumnSource {
    /// What to call it in results and messages.
    pub(super) fn name_in(&self, header: &Header) -> String {
        match self {
            Self::Field(field) => header.name_of(field),
            Self::Within(field, path) => header.name_of(field) + path,
            Self::Added(name) => name.clone(),
        }
    }

    pub(super) fn position(&self) -> Option<usize> {
        match self {
            Self::Field(field) => field.position(),
            Self::Within(..) | Self::Added(_) => None,
        }
    }

    /// Its position in a header that has only named columns, as that of saved keys does.
    pub(crate) fn listed_position(&self) -> Result<usize> {
        let unlisted = || Error::internal(format!("{self:?} is not in its header"));
        self.position().ok_or_else(unlisted)
    }
}

/// The characters of a name, as a loose match compares them.
pub(super) fn loosely(name: &str) -> impl Iterator<Item = char> {
    // Some programs write the header as a comment: `# id,name`.
    let name = name.trim().trim_start_matches('#').trim_start();
    let lower_case = name.nfc().flat_map(char::to_lowercase);
    lower_case.map(|c| {
        if c.is_whitespace() || c == '-' {
            '_'
        } else {
            c
        }
    })
}

fn positions_where(names: &[String], is_match: impl Fn(&str) -> bool) -> Vec<usize> {
    (0..names.len())
        .filter(|&position| is_match(&names[position]))
        .collect()
}

/// The positions of the names that are `name`: exactly so or, if there are none, loosely.
fn positions_among(names: &[String], name: &str) -> Vec<usize> {
    let exact = positions_where(names, |known| known == name);
    if !exact.is_empty() || loosely(name).next().is_none() {
        return exact;
    }
    positions_where(names, |known| loosely(known).eq(loosely(name)))
}

/// The positions of the file's own columns called `name`.
pub(super) fn positions_named(header: &Header, name: &str) -> Vec<usize> {
    positions_among(&header.names, name)
}

/// The one of `added_names` that `name` means, if the file has no such column itself.
pub(super) fn find_added_name<'n>(added_names: &'n [String], name: &str) -> Option<&'n String> {
    positions_among(added_names, name)
        .last()
        .map(|&position| &added_names[position])
}

/// The value of a name that is all digits.
pub(super) fn parse_number(name: &str) -> Option<usize> {
    if name.starts_with('+') {
        None
    } else {
        name.parse().ok()
    }
}

/// Whether `name` stands in the header, as opposed to being a number or a path that any row might
/// have.
pub(crate) fn is_named(header: &Header, name: &str) -> bool {
    !positions_named(header, name).is_empty()
        || find_added_name(&header.added_names, name).is_some()
}

/// Whether `name` speaks for this being the header, and not a row near it. A number proves nothing.
pub(super) fn counts_as_found(header: &Header, name: &str) -> bool {
    parse_number(name).is_none() && (header.naming == Naming::Unknown || is_named(header, name))
}

/// The column that `name` starts with, and the path that follows it: one into a nested column, or into
/// a list. The path is empty if all of `name` is the column.
pub(super) fn split_path<'n>(header: &Header, name: &'n str) -> (&'n str, &'n str) {
    let is_nested = |&end: &usize| {
        let positions = positions_named(header, &name[..end]);
        positions
            .iter()
            .any(|&position| header.nested.contains_key(&header.names[position]))
    };
    let mut ends = name.match_indices(['.', '[']).map(|(end, _)| end);
    let end = ends
        .rfind(is_nested)
        .or_else(|| name.find(EACH).filter(|&end| end > 0));
    let is_well_formed = name
        .split(EACH)
        .skip(1)
        .all(|rest| rest.is_empty() || rest.starts_with('.'));
    match end {
        Some(end) if is_well_formed && !is_named(header, name) => name.split_at(end),
        _ => (name, ""),
    }
}

pub(crate) fn find_column(header: &Header, name: &str) -> Result<ColumnSource> {
    let (column, path) = split_path(header, name);
    match find_whole_column(header, column)? {
        source if path.is_empty() => Ok(source),
        ColumnSource::Field(field) => Ok(ColumnSource::Within(field, path.to_owned())),
        _ if is_named(header, column) => Err(Error::input(format!(
            "{}: only a column of the file itself can be a list",
            quoted(name)
        ))),
        _ => Ok(ColumnSource::Added(name.to_owned())),
    }
}

/// Like [`find_column`], for a name that has no path.
pub(super) fn find_whole_column(header: &Header, name: &str) -> Result<ColumnSource> {
    let has_paths = matches!(header.naming, Naming::AnyPath | Naming::Unknown);
    let positions = positions_named(header, name);
    if positions.is_empty()
        && let Some(added_name) = find_added_name(&header.added_names, name)
    {
        return Ok(ColumnSource::Added(added_name.clone()));
    }
    match positions[..] {
        [position] if has_paths => Ok(ColumnSource::Field(Field::Path(
            header.names[position].clone(),
        ))),
        [position] => Ok(ColumnSource::Field(Field::Position(position))),
        [first, second, ..] => Err(Error::input(format!(
            "{} is both column {} and column {}; give {}",
            quoted(name),
            first + 1,
            second + 1,
            if has_paths {
                "the exact name"
            } else {
                "the number instead"
            }
        ))),
        [] if has_paths => Ok(ColumnSource::Field(Field::Path(name.to_owned()))),
        [] => match parse_number(name) {
            Some(number @ 1..)
                if number <= header.names.len() || header.naming == Naming::AnyNumber =>
            {
                Ok(ColumnSource::Field(Field::Position(number - 1)))
            }
            _ => missing_column(header, name),
        },
    }
}

/// What becomes of a name that `header` lacks.
pub(super) fn missing_column(header: &Header, name: &str) -> Result<ColumnSource> {
    match header.if_missing {
        IfMissing::Empty => Ok(ColumnSource::Added(name.to_owned())),
        IfMissing::Refuse => Err(Error::input(unknown_column(header, name))),
        IfMissing::SuggestFlag => Err(Error::input(format!(
            "{}; if only some files lack it, give --allow-missing",
            unknown_column(header, name)
        ))),
    }
}

/// The name and the part in `COL`, `COL:UNIT` or `COL/BITS`.
pub(super) fn split_part<'a>(header: &Header, spec: &'a str) -> (&'a str, Option<Part>) {
    match Part::split_off(spec) {
        _ if is_named(header, spec) => (spec, None),
        // A key of JSON that no row has had so far may well end in such a number.
        Some((name, Part::Network { .. })) if !may_have(header, name) => (spec, None),
        Some((name, part)) => (name, Some(part)),
        None => (spec, None),
    }
}

/// Whether `header` gives reason to think that `name` is a column.
pub(super) fn may_have(header: &Header, name: &str) -> bool {
    header.naming == Naming::Unknown || starts_with_column(header, name)
}

/// Whether `name` is a column's name or number, perhaps with a path.
fn starts_with_column(header: &Header, name: &str) -> bool {
    let (column, _) = split_path(header, name);
    is_named(header, column) || parse_number(column).is_some()
}

/// Why `spec` is no part of a column, if it starts with a column's name as one would.
pub(super) fn explain_part(header: &Header, spec: &str) -> Option<String> {
    let (name, suffix) = spec.split_at(spec.rfind([':', '/'])?);
    if !starts_with_column(header, name) {
        return None;
    }
    let word = quoted(&suffix[1..]);
    if suffix.starts_with('/') {
        return Some(format!(
            "{word} is not the length of a network's prefix, as in {name}/24"
        ));
    }
    let parts: Vec<_> = Part::of_times()
        .map(|part| format!("{name}{part}"))
        .collect();
    Some(format!(
        "{word} is not a time unit; write one of {}",
        parts.join(", ")
    ))
}

/// The message for a name that `header` lacks.
pub(crate) fn unknown_column(header: &Header, name: &str) -> String {
    let missing = format!("no column {}", quoted(name));
    if let (column, Some(_)) = split_part(header, name)
        && is_named(header, column)
    {
        return format!("{missing}; only --col, --by and --where take a unit or a network");
    }
    if let Some(reason) = explain_part(header, name).or_else(|| explain_path(header, name)) {
        return format!("{missing}; {reason}");
    }
    let choices = match header.naming {
        Naming::AnyNumber => "; words are picked by their number, from 1".to_owned(),
        Naming::Numbered => format!(
            "; with --no-header the columns are 1 to {}",
            header.names.len()
        ),
        _ if header.names.is_empty() => "; there are none".to_owned(),
        _ => match nearest_name(header, name) {
            Some(nearest) => format!(
                " (did you mean {}?); {}",
                quoted(nearest),
                list_columns(header)
            ),
            None => format!("; {}", list_columns(header)),
        },
    };
    let mut message = missing + &choices;
    let partitions: Vec<_> = partition_names(header).map(quoted).collect();
    if !partitions.is_empty() {
        message = format!("{message}; its folders add {}", partitions.join(", "));
    }
    if !header.extracted.is_empty() {
        let names: Vec<_> = header
            .extracted
            .iter()
            .map(|each| quoted(&each.name))
            .collect();
        message = format!("{message}; --extract adds {}", names.join(", "));
    }
    match &header.hint {
        Some(hint) => format!("{message}; {hint}"),
        None => message,
    }
}

/// The columns that a file's folders add.
pub(super) fn partition_names(header: &Header) -> impl Iterator<Item = &String> {
    let added = header.added_names.iter();
    added.filter(|name| {
        *name != FILE_COLUMN
            && !header.partitions.contains(name)
            && header.source_of(name).is_none()
    })
}

/// Why `path` leads nowhere, if it starts with a column that has no parts.
fn explain_path(header: &Header, path: &str) -> Option<String> {
    if let Some((list, _)) = path.split_once('[')
        && is_named(header, list)
    {
        return Some(match split_path(header, path) {
            (_, "") => {
                format!("a list's elements are {list}[] or {list}[].KEY, and its first is {list}.0")
            }
            _ => format!("no element of {} has that path", quoted(list)),
        });
    }
    let mut starts = path.match_indices('.').map(|(end, _)| &path[..end]);
    let column = starts.rfind(|start| header.names.iter().any(|name| name == start))?;
    if let Some(reason) = header.nested.get(column) {
        return Some(reason.clone());
    }
    let key = path.rsplit('.').next()?;
    if parse_number(key).is_some() || header.names.iter().any(|name| is_within(name, column)) {
        return None;
    }
    let extraction = format!(r#"{key}={column}~"{}":\s*"?([^",}}]*)"#, regex::escape(key));
    Some(format!(
        "if column {} holds JSON as text, --extract {} makes a column of that part, and if it is a list, \
         write {}; {}",
        quoted(column),
        shell_word(&extraction),
        quoted(format!("{column}{EACH}{}", &path[column.len()..])),
        list_columns(header)
    ))
}

/// Says what `cell` is and how to get at its parts, if it is a JSON array or object. `naming` is that
/// of the header that has `column`.
pub(crate) fn describe_container(cell: &[u8], column: &str, naming: Naming) -> Option<String> {
    let part = json::first_part(cell)?;
    Some(if cell.starts_with(b"[") {
        format!(
            "a JSON array, whose elements are {}",
            quoted(format!("{column}{EACH}"))
        )
    } else if naming == Naming::AnyPath {
        let path = quoted(format!("{column}.{part}"));
        format!("a JSON object, whose parts have paths such as {path}")
    } else {
        "a JSON object, of which --extract can take a part".to_owned()
    })
}

/// Whether `path` names a part of `column`.
fn is_within(path: &str, column: &str) -> bool {
    path.strip_prefix(column)
        .is_some_and(|rest| rest.starts_with('.'))
}

fn list_columns(header: &Header) -> String {
    let listed: Vec<_> = header
        .names
        .iter()
        .take(LISTED_COLUMNS)
        .map(quoted)
        .collect();
    match header.names.len() - listed.len() {
        0 => format!("the columns are {}", listed.join(", ")),
        more => format!("the columns are {} and {more} more", listed.join(", ")),
    }
}

/// The column that `name` is most likely a slip of the finger for, or a part of.
fn nearest_name<'h>(header: &'h Header, name: &str) -> Option<&'h String> {
    if parse_number(name).is_some() {
        return None;
    }
    let name: String = loosely(name).collect();
    let mut candidates = Vec::new();
    for known in header
        .names
        .iter()
        .filter(|known| known.len() < LONGEST_SUGGESTION)
    {
        let loose: String = loosely(known).collect();
        let edits = strsim::damerau_levenshtein(&loose, &name);
        let is_part = name.len() > 2 && loose.contains(&name);
        let is_last_word = name.ends_with(&format!("_{loose}"));
        if edits <= name.len().div_ceil(3) || is_part || is_last_word {
            candidates.push((edits, known));
        }
    }
    candidates.into_iter().min().map(|(_, known)| known)
}
