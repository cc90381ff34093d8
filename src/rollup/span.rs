//! `--since` and `--until`, which choose the time buckets whose rows are shown.

use std::ops::{Range, RangeInclusive};

use crate::base::error::{Error, Result};
use crate::exec::{Groups, Location, Schema};
use crate::time::{Label, TimeOptions, TimeReader, Unit};

/// The two flags, as they were typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Span {
    pub(crate) since: Option<String>,
    pub(crate) until: Option<String>,
}

/// A span in the labels of one time key, which sort as their buckets do.
pub(super) struct ShownBuckets {
    time_key: usize,
    unit: Unit,
    pub(super) first: Option<Label>,
    pub(super) last: Option<Label>,
}

impl Span {
    /// `None` if all rows are shown.
    pub(super) fn bind(&self, schema: &Schema) -> Result<Option<ShownBuckets>> {
        if self.since.is_none() && self.until.is_none() {
            return Ok(None);
        }
        let (time_key, unit) = schema.only_time_key("--since and --until need")?;
        let options = TimeOptions {
            zone: schema.time_zone()?,
            ..TimeOptions::default()
        };
        let since = read("--since", self.since.as_deref(), &options)?;
        let until = read("--until", self.until.as_deref(), &options)?;
        if let (Some(since), Some(until)) = (&since, &until)
            && since.start >= until.end
        {
            return Err(Error::usage("--since is later than --until"));
        }
        Ok(Some(ShownBuckets {
            time_key,
            unit,
            first: since.and_then(|times| unit.label(times.start)),
            last: until.and_then(|times| unit.label(times.end - 1)),
        }))
    }
}

/// The local times that the value of a flag names: all of a day, say.
fn read(flag: &str, text: Option<&str>, options: &TimeOptions) -> Result<Option<Range<i64>>> {
    let Some(text) = text.map(str::trim) else {
        return Ok(None);
    };
    let refuse = |cause: &str| Error::usage(format!("{flag} {text}: {cause}"));
    let limit = options
        .read_operand(text.as_bytes())
        .map_err(|cause| refuse(&cause))?
        .ok_or_else(|| refuse("write a time as in 2024-01, 2024-01-31 or '2024-01-31 13:05'"))?;
    let mut times = limit.times(&mut TimeReader::new(options));
    // With its clock written out, midnight is not the whole day.
    if text.contains(':') {
        times.end = times.start + 1;
    }
    Ok(Some(times))
}

impl ShownBuckets {
    /// Their numbers in the calendar.
    pub(super) fn ordinals(&self) -> RangeInclusive<i64> {
        let ordinal = |label: Option<Label>| self.unit.ordinal_of_label(label?.as_bytes());
        ordinal(self.first).unwrap_or(i64::MIN)..=ordinal(self.last).unwrap_or(i64::MAX)
    }

    /// Rows without a time lie in no span.
    pub(super) fn contain(&self, groups: &Groups, group: Location) -> bool {
        let label = groups.member(group, self.time_key);
        !label.is_empty()
            && self.first.is_none_or(|first| first.as_bytes() <= label)
            && self.last.is_none_or(|last| label <= last.as_bytes())
    }
}
