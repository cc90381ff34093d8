//! Reads a cell in whichever form it has.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::fault::{Caveat, TimeFault};
use super::fields::DateFields;
use super::hour_cache::{HourCache, Known};
use super::moment::Moment;
use super::options::{TimeFormat, TimeOptions};
use super::strptime::TimeParts;
use super::year::Year;
use super::zone::OffsetCache;
use super::zone_name::{ZoneLookup, ZoneName};
use super::{access_log, epoch, iso, period, written};

/// Reads times for one worker. It remembers the last date, which neighbouring rows mostly share.
pub(crate) struct TimeReader {
    pub(super) options: TimeOptions,
    last_iso_date: iso::LastDate<iso::DateText>,
    last_log_date: iso::LastDate<access_log::DateText>,
    hours: HourCache,
    /// Those of the query's zone.
    pub(super) offsets: OffsetCache,
    /// Those of `--input-tz`.
    input_offsets: Option<OffsetCache>,
    /// Those that cells name.
    zones: ZoneLookup,
    /// One for each kind of caveat that was met since they were last taken.
    caveats: Vec<CaveatCount>,
}

/// The cells that had one kind of caveat.
pub(crate) struct CaveatCount {
    /// The caveat of the first cell.
    pub(crate) caveat: Caveat,
    pub(crate) first_cell: Vec<u8>,
    pub(crate) count: u64,
}

/// A time, and what the user should know about how it was read.
struct TimeReading {
    moment: Moment,
    caveat: Option<Caveat>,
}

impl TimeReader {
    pub(crate) fn new(options: &TimeOptions) -> Self {
        let input_zone = options.input_zone.as_ref();
        let home_zone = input_zone.unwrap_or(&options.zone);
        Self {
            options: options.clone(),
            last_iso_date: iso::EPOCH,
            last_log_date: access_log::EPOCH,
            hours: HourCache::default(),
            offsets: OffsetCache::new(options.zone.rules().clone()),
            input_offsets: input_zone.map(|zone| OffsetCache::new(zone.rules().clone())),
            zones: ZoneLookup::new(home_zone.rules().clone()),
            caveats: Vec::new(),
        }
    }

    /// Reads a cell that has no blanks around it.
    #[inline(always)]
    pub(crate) fn read(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        let moment = self.read_as_written(cell)?;
        Ok(self.in_input_zone(moment))
    }

    /// Applies `--input-tz`.
    #[inline(always)]
    pub(crate) fn in_input_zone(&mut self, moment: Moment) -> Moment {
        match &mut self.input_offsets {
            Some(offsets) if moment.lacks_zone() => {
                moment.at_offset(Some(offsets.at_local(moment.seconds)))
            }
            _ => moment,
        }
    }

    /// Only the two commonest paths are inlined.
    #[inline(always)]
    pub(crate) fn read_as_written(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        if self.options.format.is_none() {
            if let Some(moment) = iso::parse(cell, &mut self.last_iso_date) {
                return Ok(moment);
            }
            if let Some(moment) = epoch::parse_usual(cell) {
                return Ok(moment);
            }
        }
        self.read_other(cell)
    }

    /// The ticks per second, if it would read each integer within `bounds` as ticks since 1970, with
    /// no caveat. It errs towards `None`.
    pub(crate) fn unit_of_epochs(&self, bounds: RangeInclusive<i64>) -> Option<i64> {
        // Those of 10, 13, 16 and 19 digits.
        const FROM_2001: i64 = 1_000_000_000;
        const TO_2255: i64 = 9 * FROM_2001;
        let fits = |&per_second: &i64| {
            *bounds.start() >= FROM_2001 * per_second && *bounds.end() / per_second < TO_2255
        };
        match &self.options.format {
            None => [1, 1_000, 1_000_000, 1_000_000_000].into_iter().find(fits),
            Some(TimeFormat::Epoch { ticks_per_second }) => Some(*ticks_per_second).filter(fits),
            Some(_) => None,
        }
    }

    fn read_other(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        let moment = match &self.options.format {
            None => return self.read_without_format(cell),
            Some(TimeFormat::Strptime(_)) => return self.read_by_hour(cell),
            Some(TimeFormat::Epoch { ticks_per_second }) => {
                epoch::parse_ticks(cell, *ticks_per_second)
            }
            Some(TimeFormat::Windows { seconds_to_1970 }) => {
                epoch::parse_windows_ticks(cell, *seconds_to_1970)
            }
            Some(TimeFormat::Days) => epoch::parse_days(cell),
            Some(TimeFormat::Serial) => epoch::parse_serial(cell),
        };
        moment.ok_or(TimeFault::Unreadable)
    }

    #[inline(always)]
    fn read_without_format(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        if let Some(moment) = access_log::parse(cell, &mut self.last_log_date) {
            return Ok(moment);
        }
        if let Some(outcome) = epoch::parse_without_unit(cell) {
            if let Some(caveat) = epoch::caveat(cell) {
                self.count_caveat(caveat, cell);
            }
            return outcome;
        }
        self.read_by_hour(cell)
    }

    /// Reads a cell for which there is no fast path.
    #[inline(never)]
    fn read_by_hour(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        match self.hours.get(cell) {
            Known::Time(moment) => return Ok(moment),
            Known::New(lookup) => {
                // Caveats are counted for each cell, so a time that has one is not remembered.
                let caveats = self.take_caveats();
                let start = lookup.start(|text| {
                    let moment = self.read_in_full(text).ok()?;
                    self.caveats.is_empty().then_some(moment)
                });
                self.caveats = caveats;
                self.hours.insert(&lookup, start);
            }
            Known::Nothing => {}
        }
        self.read_in_full(cell)
    }

    fn read_in_full(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        if let Some(TimeFormat::Strptime(format)) = &self.options.format {
            let parts = format.parse(cell)?;
            return self.complete_parts(&parts, cell);
        }
        self.read_written(cell)
    }

    #[inline(never)]
    fn read_written(&mut self, cell: &[u8]) -> Result<Moment, TimeFault> {
        let Some(fields) = written::parse(cell) else {
            let written = period::parse(cell).ok_or(TimeFault::Unreadable)?;
            return Err(TimeFault::Period(written.period));
        };
        let reading = self.complete_fields(&fields)?;
        if let Some(caveat) = reading.caveat {
            self.count_caveat(caveat, cell);
        }
        Ok(reading.moment)
    }

    /// What `judge` makes of a date whose order is unknown, if that is the same in every order.
    pub(crate) fn in_every_order<T: PartialEq>(
        &mut self,
        cell: &[u8],
        mut judge: impl FnMut(Moment, &mut Self) -> T,
    ) -> Result<T, TimeFault> {
        let fields = written::parse(cell).ok_or(TimeFault::Unreadable)?;
        let mut agreed = None;
        let mut caveat = None;
        for fields in fields.in_each_order(&self.options.years).iter().flatten() {
            let Ok(reading) = self.complete_fields(fields) else {
                return Err(TimeFault::AmbiguousOrder);
            };
            let outcome = judge(self.in_input_zone(reading.moment), self);
            if agreed.is_some_and(|agreed| agreed != outcome) {
                return Err(TimeFault::AmbiguousOrder);
            }
            agreed = Some(outcome);
            caveat = caveat.or(reading.caveat);
        }
        if let Some(caveat) = caveat {
            self.count_caveat(caveat, cell);
        }
        agreed.ok_or(TimeFault::Unreadable)
    }

    #[inline(always)]
    fn complete_fields(&mut self, fields: &DateFields) -> Result<TimeReading, TimeFault> {
        let years = &self.options.years;
        // Asking for the order may start a search of the sample, so it is done only when needed.
        let order = if fields.needs_order() {
            self.options.day_order()
        } else {
            None
        };
        let lacks_year = fields.year == Year::Missing && years.first_year.is_none();
        let day = match fields.month_day(order, years) {
            // If the year is unknown as well as the order, the user is asked for the year first.
            Err(TimeFault::AmbiguousOrder) if lacks_year => return Err(TimeFault::NoYear),
            outcome => outcome?,
        };
        let year = years.complete(fields.year, day.month)?;
        let caveat = years.caveat(fields.year, year);
        let moment = self.place(fields.moment(year, day)?, fields.zone)?;
        Ok(TimeReading { moment, caveat })
    }

    /// The time of a cell that matches `--time-format`.
    #[inline(never)]
    fn complete_parts(&mut self, parts: &TimeParts, cell: &[u8]) -> Result<Moment, TimeFault> {
        if let Some(moment) = parts.epoch_time() {
            return Ok(moment);
        }
        let years = &self.options.years;
        let year = parts.full_year(years)?;
        let outcome = parts.moment(year, years);
        if let Ok(_) | Err(TimeFault::Period(_)) = outcome
            && let Some(caveat) = years.caveat(parts.year(), year)
        {
            self.count_caveat(caveat, cell);
        }
        self.place(outcome?, parts.zone())
    }

    /// Converts a time from the zone that its cell names, if it names one.
    #[inline(always)]
    fn place(&mut self, moment: Moment, zone: Option<ZoneName>) -> Result<Moment, TimeFault> {
        match zone {
            Some(name) => self.zones.place(moment, name),
            None => Ok(moment),
        }
    }

    #[cold]
    fn count_caveat(&mut self, caveat: Caveat, cell: &[u8]) {
        for known in &mut self.caveats {
            if known.caveat.kind() == caveat.kind() {
                known.count += 1;
                return;
            }
        }
        self.caveats.push(CaveatCount {
            caveat,
            first_cell: cell.to_vec(),
            count: 1,
        });
    }

    /// The caveats of the cells that were read since the last call.
    pub(crate) fn take_caveats(&mut self) -> Vec<CaveatCount> {
        std::mem::take(&mut self.caveats)
    }

    pub(crate) fn has_input_zone(&self) -> bool {
        self.input_offsets.is_some()
    }

    /// Whether local times are those of UTC.
    pub(crate) fn is_zone_utc(&self) -> bool {
        self.offsets.is_utc()
    }

    /// The local time of `moment` in the query's zone.
    #[inline(always)]
    pub(crate) fn localize(&mut self, moment: Moment) -> i64 {
        if moment.is_absolute {
            moment.seconds + self.offsets.at(moment.seconds)
        } else {
            moment.seconds
        }
    }

    /// Whether `cell` has no offset, but would be another local time if it had `offset`.
    pub(crate) fn would_move(&mut self, cell: &[u8], offset: i64) -> bool {
        let Ok(moment) = self.read_as_written(cell) else {
            return false;
        };
        let taken = self.in_input_zone(moment);
        !moment.is_absolute && self.localize(taken) != self.localize(moment.at_offset(Some(offset)))
    }

    /// Orders two times. If only one of them is absolute, both are taken as local times.
    pub(crate) fn compare(&mut self, a: Moment, b: Moment) -> Ordering {
        // Two absolute times stay in UTC, so that they keep their order through the hour that a
        // wall clock repeats in autumn.
        if a.is_absolute == b.is_absolute {
            return (a.seconds, a.nanos).cmp(&(b.seconds, b.nanos));
        }
        (self.localize(a), a.nanos).cmp(&(self.localize(b), b.nanos))
    }
}
