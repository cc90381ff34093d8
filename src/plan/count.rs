//! The syntax of `--col`: `[NAME=]COL[,COL...] [where CONDITION [and|or CONDITION...]]`.

use super::clause::Scope;
use super::column_ref::{is_known_member, split_tuple};
use super::condition::Condition;
use crate::base::error::{Error, Result};
use crate::format::{Header, WHOLE_ROW};

/// A `--col`, split as a header suggests.
pub(super) struct CountParts<'s> {
    pub(super) spec: &'s str,
    /// What stands before `=`.
    pub(super) name: Option<&'s str>,
    /// Each is a column, perhaps with a part.
    pub(super) members: Vec<&'s str>,
    /// Its only member is `*`, which is no column's name.
    pub(super) is_whole_row: bool,
    pub(super) conditions: Vec<Condition>,
}

impl<'s> CountParts<'s> {
    /// `index` is its place among the query's counts. What the header has as a name is never split.
    pub(super) fn parse(header: &Header, spec: &'s str, index: usize) -> Result<Self> {
        let is_plain = |text| {
            let mut members = split_tuple(header, text).into_iter();
            members.all(|member| is_known_member(header, member))
        };
        let refuse = |cause: &str| {
            let example = "a count is written as in 'paid=user where event=buy'";
            Error::usage(format!("--col {spec}: {cause}; {example}"))
        };

        let mut counted = spec;
        let mut name = None;
        let mut conditions = Vec::new();
        if let Some((before, filter)) = split_at_word(spec, " where ").next()
            && !is_plain(spec)
        {
            let sets =
                parse_filter(filter).ok_or_else(|| refuse("no condition follows 'where'"))?;
            conditions = Condition::any_of(sets, Scope::Count(index));
            counted = before.trim();
        }
        if counted.trim_end().to_ascii_lowercase().ends_with(" where") && !is_plain(counted) {
            return Err(refuse("no condition follows 'where'"));
        }
        if let Some((before, after)) = counted.split_once('=')
            && !is_plain(counted)
        {
            if before.trim().is_empty() || after.trim().is_empty() {
                return Err(refuse("= needs a name before it and a column after it"));
            }
            counted = after.trim();
            name = Some(before.trim());
        }
        Ok(Self {
            spec,
            name,
            members: split_tuple(header, counted),
            is_whole_row: counted == WHOLE_ROW && !is_plain(counted),
            conditions,
        })
    }
}

/// What stands before and after each place at which `text` has `word`, in any case.
fn split_at_word<'t>(text: &'t str, word: &str) -> impl Iterator<Item = (&'t str, &'t str)> {
    let split_at = move |(start, _): (usize, &str)| {
        let (found, after) = text[start..].split_at_checked(word.len())?;
        found
            .eq_ignore_ascii_case(word)
            .then_some((&text[..start], after))
    };
    text.match_indices(' ').filter_map(split_at)
}

/// The sets of conditions that `or` parts. `and` binds more tightly.
fn parse_filter(text: &str) -> Option<Vec<Vec<Condition>>> {
    let parse_set = |set| {
        let conditions = split_conditions(set, " and ").into_iter();
        conditions.map(|text| text.trim().parse().ok()).collect()
    };
    split_conditions(text, " or ")
        .into_iter()
        .map(parse_set)
        .collect()
}

/// Splits at `word` only between conditions, so that `genre=rock and roll` is one.
fn split_conditions<'t>(text: &'t str, word: &str) -> Vec<&'t str> {
    let is_condition = |text: &str| text.parse::<Condition>().is_ok();
    let starts_with_condition = |text: &str| {
        let first_of = |word| {
            split_at_word(text, word)
                .next()
                .map_or(text, |(first, _)| first)
        };
        is_condition(first_of(" and ")) && is_condition(first_of(" or "))
    };
    let mut parts = Vec::new();
    let mut rest = text;
    while let Some((part, after)) =
        split_at_word(rest, word).find(|(_, after)| starts_with_condition(after))
    {
        parts.push(part);
        rest = after;
    }
    parts.push(rest);
    parts
}
