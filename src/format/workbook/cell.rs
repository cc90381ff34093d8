//! The text that a cell counts as. It comes of the cell's value, and not of how that is shown.

use std::borrow::Cow;
use std::fmt;
use std::io::Write;

use calamine::{Data, ExcelDateTime};
use jiff::SignedDuration;
use jiff::civil::DateTime;

use crate::column::{drop_trailing_zeros, write_float};

const MILLIS_PER_DAY: f64 = 86_400_000.0;

/// Both count from 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CellPlace {
    pub(super) row: u32,
    pub(super) column: u32,
}

pub(super) enum Cell<'a> {
    Text(Cow<'a, str>),
    Number(f64),
    /// The year, the month and the day, and the milliseconds since midnight.
    Moment {
        date: [u16; 3],
        millis: i64,
    },
    /// A time of day or a duration, in milliseconds.
    Clock(i64),
    /// A formula whose result was not saved.
    Uncalculated,
}

impl<'a> Cell<'a> {
    /// `None` if it is empty.
    pub(super) fn of(data: &'a Data) -> Option<Self> {
        Some(match data {
            Data::Empty => return None,
            Data::String(text) if text.is_empty() => return None,
            Data::String(text) => Self::Text(text.into()),
            Data::Bool(true) => Self::Text("TRUE".into()),
            Data::Bool(false) => Self::Text("FALSE".into()),
            Data::Error(error) => Self::Text(error.to_string().into()),
            Data::Int(number) => Self::Text(number.to_string().into()),
            Data::Float(number) => Self::Number(*number),
            Data::DateTime(serial) => Self::of_serial(serial),
            Data::DateTimeIso(text) => text.parse().map_or(Self::Text(text.into()), Self::of_civil),
            Data::DurationIso(text) => match text.parse::<SignedDuration>() {
                Ok(duration) => Self::Clock((duration.as_secs_f64() * 1000.0).round() as i64),
                Err(_) => Self::Text(text.into()),
            },
        })
    }

    fn of_serial(serial: &ExcelDateTime) -> Self {
        /// That of the year 10000. From there on, and below 0, Excel shows no date.
        const END_OF_DAYS: f64 = 2_958_466.0;
        let days = serial.as_f64();
        if serial.is_duration() || (0.0..1.0).contains(&days) {
            return Self::Clock((days * MILLIS_PER_DAY).round() as i64);
        }
        if !(0.0..END_OF_DAYS).contains(&days) {
            return Self::Number(days);
        }
        let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
        let seconds = (i64::from(hour) * 60 + i64::from(minute)) * 60 + i64::from(second);
        Self::Moment {
            date: [year, month.into(), day.into()],
            millis: seconds * 1000 + i64::from(milli),
        }
    }

    fn of_civil(time: DateTime) -> Self {
        let time = time.round(jiff::Unit::Millisecond).unwrap_or(time);
        Self::Moment {
            date: [time.year() as u16, time.month() as u16, time.day() as u16],
            millis: time.duration_since(time.start_of_day()).as_millis() as i64,
        }
    }

    /// Appends it as a field of CSV. A moment at midnight gets no clock.
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        match *self {
            Self::Text(ref text) if text.contains([',', '"', '\n', '\r']) => {
                _ = write!(out, "\"{}\"", text.replace('"', "\"\""));
            }
            Self::Text(ref text) => out.extend_from_slice(text.as_bytes()),
            Self::Number(number) if number.fract() == 0.0 => write_float(number, out),
            // A spreadsheet saves 15 digits, so that 0.1 + 0.2 is 0.3.
            Self::Number(number) => {
                write_float(format!("{number:.14e}").parse().unwrap_or(number), out);
            }
            Self::Moment {
                date: [year, month, day],
                millis,
            } => {
                _ = write!(out, "{year:04}-{month:02}-{day:02}");
                if millis != 0 {
                    out.push(b' ');
                    write_clock(millis, out);
                }
            }
            Self::Clock(millis) => write_clock(millis, out),
            Self::Uncalculated => {}
        }
    }
}

fn write_clock(millis: i64, out: &mut Vec<u8>) {
    let sign = if millis < 0 { "-" } else { "" };
    let seconds = millis.unsigned_abs() / 1000;
    let fraction = millis.unsigned_abs() % 1000;
    _ = write!(
        out,
        "{sign}{:02}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    );
    if fraction != 0 {
        _ = write!(out, ".{fraction:03}");
        drop_trailing_zeros(out);
    }
}

/// As in `AB12`.
impl fmt::Display for CellPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = String::new();
        let mut rest = u64::from(self.column) + 1;
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        write!(f, "{letters}{}", u64::from(self.row) + 1)
    }
}
