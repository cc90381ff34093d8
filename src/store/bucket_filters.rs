//! Checks `--where` against time keys that were saved as whole buckets.
//!
//! Local times are in seconds since 1970 began on the local clock.

use crate::base::error::{Error, Result, quoted};
use crate::plan::{Filter, KeySpec};
use crate::time::{TimeReader, Unit};

/// The local time whose label is the example in a message.
const NEW_YEAR_2024: i64 = 1_704_067_200;
/// A second, a minute and a day: the finest part that a written time can have.
const RESOLUTIONS: [i64; 3] = [1, 60, 86_400];

fn starts_bucket(unit: Unit, local: i64) -> bool {
    let Some(label) = unit.label(local) else {
        return false;
    };
    unit.start_of_label(label.as_bytes()) == Some(local)
}

/// Whether `local` is the last second, minute or day of a bucket.
fn ends_bucket(unit: Unit, local: i64) -> bool {
    RESOLUTIONS
        .iter()
        .any(|resolution| local % resolution == 0 && starts_bucket(unit, local + resolution))
}

/// Refuses a filter that would cut a bucket in two, or can match none. Its count would only look
/// right.
pub(super) fn check_whole_buckets(
    key: &KeySpec,
    filter: &Filter,
    times: &mut TimeReader,
) -> Result<()> {
    let Some(unit) = key.unit() else {
        return Ok(());
    };
    if selects_whole_buckets(unit, filter, times) {
        return Ok(());
    }
    let example = unit.label(NEW_YEAR_2024).unwrap_or_default();
    Err(Error::input(format!(
        "{}: {} was saved by {unit}, so compare it with a whole {unit} such as {example}",
        filter.condition,
        quoted(&key.name),
    )))
}

fn selects_whole_buckets(unit: Unit, filter: &Filter, times: &mut TimeReader) -> bool {
    let predicate = &filter.predicate;
    let is_label = |label: &[u8]| label.is_empty() || unit.start_of_label(label).is_some();
    if let Some((label, _)) = predicate.as_equality() {
        return is_label(label);
    }
    if let Some((labels, _)) = predicate.as_list() {
        return labels.iter().all(is_label);
    }
    if let Some(local) = predicate.local_time(times) {
        // For `<=` and `>`, the end of a bucket is as good a limit as the start of the next.
        return starts_bucket(unit, local)
            || (predicate.operator.cuts_after_operand() && ends_bucket(unit, local));
    }
    if predicate.reads_numbers() {
        return unit == Unit::Year && unit.start_of_label(&predicate.operand).is_some();
    }
    !predicate.orders_bytes()
}

/// A message, if `<=` or `>` names only the start of a bucket. The limit then falls after the
/// whole bucket, which is later than the user may think.
pub(super) fn describe_extended_limit(
    key: &KeySpec,
    filter: &Filter,
    times: &mut TimeReader,
) -> Option<String> {
    let unit = key.unit()?;
    let predicate = &filter.predicate;
    let local = predicate.local_time(times)?;
    if !predicate.operator.cuts_after_operand() || !starts_bucket(unit, local) {
        return None;
    }
    let named_unit = unit_of_operand(&predicate.operand);
    if named_unit == unit || !named_unit.rolls_up_to(unit) {
        return None;
    }
    Some(format!(
        "{}: {} was saved by {unit}, so the limit is the end of {}; < and >= stop at its start",
        filter.condition,
        quoted(&key.name),
        unit.label(local)?
    ))
}

/// How long a span a written time names.
fn unit_of_operand(operand: &[u8]) -> Unit {
    match Unit::of_label(operand) {
        Some(unit) => unit,
        None if operand.contains(&b':') => Unit::Minute,
        None => Unit::Day,
    }
}
