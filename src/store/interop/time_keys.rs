//! Turns the times in an imported table into the labels of time buckets.

use super::outcome::Outcome;
use crate::base::error::quoted;
use crate::time::{TimeReader, Unit};

/// The units whose labels, such as `2024-W05`, name a period and not a moment.
const PERIOD_UNITS: [Unit; 3] = [Unit::Week, Unit::Month, Unit::Quarter];

/// The label of the bucket of `unit` that holds the time in `cell`. An empty cell stays empty.
pub(super) fn bucket_label(cell: &[u8], unit: Unit, times: &mut TimeReader) -> Outcome<Vec<u8>> {
    if cell.is_empty() || unit.start_of_label(cell).is_some() {
        return Ok(cell.to_vec());
    }
    let local = local_time(cell, unit, times)?;
    match unit.label(local) {
        Some(label) => Ok(label.as_bytes().to_vec()),
        None => Err(format!("the key {} is out of range", quoted(cell))),
    }
}

/// The local time in `cell`. For a period that is its start, and the whole period must lie within
/// one bucket of `unit`.
fn local_time(cell: &[u8], unit: Unit, times: &mut TimeReader) -> Outcome<i64> {
    for period in PERIOD_UNITS {
        let Some(start) = period.start_of_label(cell) else {
            continue;
        };
        if period.rolls_up_to(unit) {
            return Ok(start);
        }
        let key = quoted(cell);
        let period = period.name();
        let unit = unit.name();
        return Err(format!(
            "the key {key} is a {period}, which does not lie within one {unit}; \
             give :{period} in --by"
        ));
    }
    let Ok(moment) = times.read(cell.trim_ascii()) else {
        return Err(format!("the key {} cannot be read as a time", quoted(cell)));
    };
    Ok(times.localize(moment))
}
