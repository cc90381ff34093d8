//! What of a value stands in for it: `ts:day`, `ts:weekday` or `ip/24`.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr};

use crate::base::bytes::{digits_value, trim};
use crate::base::error::quoted;
use crate::base::ip::{Network, parse_ip};
use crate::time::{Bucketer, DAY, TimeReader, Unit, Weekday};

/// What follows a column's name in a key, a count or a filter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Bucket(Unit),
    /// `Mon` to `Sun`, which are in order from `first` on.
    Weekday {
        first: Weekday,
    },
    /// `0` to `23`.
    HourOfDay,
    /// `10.1.2.0/24`.
    Network {
        bits: u8,
    },
}

/// As it is written after the column's name.
impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bucket(unit) => write!(f, ":{unit}"),
            Self::Weekday { .. } => f.write_str(":weekday"),
            Self::HourOfDay => f.write_str(":hour-of-day"),
            Self::Network { bits } => write!(f, "/{bits}"),
        }
    }
}

impl Part {
    const WEEKDAY: Self = Self::Weekday {
        first: Weekday::MONDAY,
    };

    /// Each part of a time that has a name, and examples of the others.
    pub(crate) fn of_times() -> impl Iterator<Item = Self> {
        let multiples = [Unit::Minutes(15), Unit::Minutes(6 * 60)];
        let buckets = Unit::BASIC.into_iter().chain(multiples).map(Self::Bucket);
        buckets.chain([Self::WEEKDAY, Self::HourOfDay])
    }

    /// The column's name and the part, if `spec` ends in one.
    pub(crate) fn split_off(spec: &str) -> Option<(&str, Self)> {
        let (name, suffix) = spec.split_at(spec.rfind([':', '/'])?);
        let part = match (&suffix[..1], &suffix[1..]) {
            ("/", digits) => {
                let is_bits = |&bits: &u8| bits <= Network::MAX_BITS && !digits.starts_with('+');
                let bits = digits.parse().ok().filter(is_bits)?;
                Self::Network { bits }
            }
            (_, word) => match word.to_ascii_lowercase().replace('_', "-").as_str() {
                "weekday" | "day-of-week" => Self::WEEKDAY,
                "hour-of-day" => Self::HourOfDay,
                word => Self::Bucket(Unit::from_name(word)?),
            },
        };
        Some((name, part))
    }

    /// That of a key which a sketch file has as a plain one, under a name like `ts:weekday@Europe/Paris`.
    pub(super) fn of_saved_key(name: &str) -> Option<Self> {
        let (_, part) = Self::split_off(name.split('@').next()?)?;
        Some(part).filter(|part| !part.unit().is_some_and(Unit::is_basic))
    }

    /// Applies `--week-start`.
    pub(crate) fn with_week_start(self, first: Weekday) -> Self {
        match self {
            Self::Bucket(Unit::Week) => Self::Bucket(Unit::week_from(first)),
            Self::Weekday { .. } => Self::Weekday { first },
            other => other,
        }
    }

    /// The unit of its buckets, if it is those of the calendar.
    pub(crate) fn unit(self) -> Option<Unit> {
        match self {
            Self::Bucket(unit) => Some(unit),
            Self::Weekday { .. } | Self::HourOfDay | Self::Network { .. } => None,
        }
    }

    /// The longest unit whose bucket decides it. `None` if it is no part of a time.
    pub(crate) fn resolution(self) -> Option<Unit> {
        match self {
            Self::Bucket(unit) => Some(unit),
            Self::Weekday { .. } => Some(Unit::Day),
            Self::HourOfDay => Some(Unit::Hour),
            Self::Network { .. } => None,
        }
    }

    pub(crate) fn is_of_time(self) -> bool {
        self.resolution().is_some()
    }

    /// One of its texts.
    pub(super) fn example(self) -> String {
        /// 2024-02-05 09:00, a Monday.
        const LOCAL_TIME: i64 = 1_707_123_600;
        let text = match self {
            Self::Network { bits } => Some(network_text(Ipv4Addr::new(10, 1, 2, 3).into(), bits)),
            _ => self.of_local_time(LOCAL_TIME),
        };
        quoted(text.unwrap_or_default())
    }

    /// The one of its texts that a user's spelling means. An empty one stays so.
    pub(super) fn respell(self, written: &[u8]) -> Option<Vec<u8>> {
        match self {
            _ if written.is_empty() => Some(Vec::new()),
            Self::Bucket(unit) => self.of_local_time(unit.start_of_label(written)?),
            Self::Weekday { .. } => Some(Weekday::from_name(written)?.label().into()),
            Self::HourOfDay => {
                let hour = digits_value(written).filter(|&hour| hour < 24)?;
                Some(hour.to_string().into())
            }
            Self::Network { bits } => {
                let address = written
                    .split(|&byte| byte == b'/')
                    .next()
                    .and_then(parse_ip)?;
                let is_ours = |network: Network| network == Network::around(address, bits);
                let has_other_bits =
                    Network::parse(written).is_some_and(|network| !network.is_ok_and(is_ours));
                (!has_other_bits).then(|| network_text(address, bits))
            }
        }
    }

    /// Its text for a local time. `None` if it is no part of one.
    pub(crate) fn of_local_time(self, local: i64) -> Option<Vec<u8>> {
        match self {
            Self::Bucket(unit) => Some(unit.label(local)?.as_bytes().to_vec()),
            Self::Weekday { .. } => Some(Weekday::of_day(local.div_euclid(DAY)).label().into()),
            Self::HourOfDay => Some(
                (local.rem_euclid(DAY) / Unit::Hour.step())
                    .to_string()
                    .into(),
            ),
            Self::Network { .. } => None,
        }
    }

    /// Its text for one cell, the slow way. `None` if the cell is empty or of the wrong kind.
    pub(crate) fn of_cell(self, cell: &[u8], times: &mut TimeReader) -> Option<Vec<u8>> {
        if let Self::Network { bits } = self {
            return Some(network_text(parse_ip(trim(cell))?, bits));
        }
        let unit = self.resolution()?;
        let mut step = [0];
        let mut has_step = true;
        Bucketer::new(unit).find_steps(&[cell], times, &mut step, |_, _| has_step = false);
        self.of_local_time(step[0] * unit.step())
            .filter(|_| has_step)
    }
}

fn network_text(address: IpAddr, bits: u8) -> Vec<u8> {
    let mut text = Vec::new();
    Network::around(address, bits).write(&mut text);
    text
}
