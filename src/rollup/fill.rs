//! `--fill`, which adds an empty group wherever a bucket has no rows.
//!
//! The result is a full grid: each combination of the other keys gets every bucket from the first
//! to the last.

use ahash::AHashSet;

use super::span::{ShownBuckets, Span};
use crate::base::error::Result;
use crate::base::tuple;
use crate::exec::Groups;
use crate::time::{Label, Unit, Zone};

/// At least what an empty group takes, with its share of the report.
const GROUP_BYTES: usize = 80;

/// `span` takes the place of the first and the last bucket of the data, where it has a limit.
pub(super) fn add_empty_groups(groups: &mut Groups, span: &Span) -> Result<()> {
    let (time_key, unit) = groups.schema.only_time_key("--fill needs")?;
    let shown = span.bind(&groups.schema)?;
    let Some((first, last)) = first_and_last(groups, time_key, unit, shown.as_ref()) else {
        return Ok(());
    };

    let timelines = timelines(groups, time_key);
    let buckets = (last - first) / unit.longest_bucket() + 1;
    let rows = timelines.len().saturating_mul(buckets as usize);
    let name = |start| unit.label(start).unwrap_or_default();
    let what = format!(
        "the {rows} rows of --fill, from {} to {} unless --since and --until say otherwise,",
        name(first),
        name(last)
    );
    let new_rows = rows.saturating_sub(groups.len());
    groups.reserve(
        new_rows.saturating_mul(GROUP_BYTES * groups.columns()),
        &what,
    )?;

    let labels = labels_between(first, last, unit, &groups.schema.time_zone()?);
    let key_count = groups.schema.keys.len();
    let keys = timelines.iter().flat_map(|timeline| {
        labels.iter().map(move |label| {
            with_member(
                tuple::split(timeline, key_count),
                time_key,
                label.as_bytes(),
            )
        })
    });
    groups.add_empty(keys)
}

/// The starts of the first and the last bucket to fill. `None` if a limit is left to the data, and no
/// group has a time.
fn first_and_last(
    groups: &Groups,
    time_key: usize,
    unit: Unit,
    shown: Option<&ShownBuckets>,
) -> Option<(i64, i64)> {
    let labels = || {
        let labels = groups
            .locations()
            .map(|group| groups.member(group, time_key));
        labels.filter(|label| !label.is_empty())
    };
    let limit = |label: Option<Label>| unit.start_of_label(label?.as_bytes());
    let since = shown.and_then(|shown| limit(shown.first));
    let until = shown.and_then(|shown| limit(shown.last));
    let first = since.or_else(|| unit.start_of_label(labels().min()?))?;
    let last = until.or_else(|| unit.start_of_label(labels().max()?))?;

    // A limit beyond the data is the only bucket.
    if since.is_some() {
        Some((first, last.max(first)))
    } else {
        Some((first.min(last), last))
    }
}

/// The keys that differ in more than their time, each with an empty one.
fn timelines(groups: &Groups, time_key: usize) -> AHashSet<Vec<u8>> {
    if groups.schema.keys.len() == 1 {
        return [Vec::new()].into();
    }
    let without_time = |group| with_member(groups.members(group), time_key, &[]);
    groups.locations().map(without_time).collect()
}

/// The tuple of `members`, with `new` in place of the one at `index`.
fn with_member<'m>(
    members: impl Iterator<Item = &'m [u8]>,
    index: usize,
    new: &'m [u8],
) -> Vec<u8> {
    let replace = |(place, member)| if place == index { new } else { member };
    let mut key = Vec::new();
    tuple::join(members.enumerate().map(replace), &mut key);
    key
}

/// `first` and `last` are the starts of buckets. An hour that the clocks skip is no bucket.
fn labels_between(first: i64, last: i64, unit: Unit, zone: &Zone) -> Vec<Label> {
    let mut labels = Vec::new();
    let mut start = first;
    while start <= last {
        let end = unit.end_of_bucket(start);
        if !zone.skips_all(start..end) {
            labels.extend(unit.label(start));
        }
        start = end;
    }
    labels
}
