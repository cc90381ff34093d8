//! The values that a log writes as text: those of partitions, and the bounds of statistics.

use jiff::civil::{DateTime, Time};
use jiff::fmt::temporal::Pieces;

use crate::column::{Dictionary, ScalarType, flip_negative, write_scaled};
use crate::format::parquet::schema::Meaning;
use crate::time::{DAY, NANOS_PER_SECOND};

/// A dictionary whose first entry is that value, as a column of a file would have it. An empty text is
/// null. `None` if the text is no value of that type.
pub(super) fn constant(meaning: Meaning, text: &str) -> Option<Dictionary> {
    let dictionary = match meaning {
        _ if text.is_empty() => Dictionary::of_text(b""),
        Meaning::Scalar(scalar_type) => {
            Dictionary::of_scalars(scalar_type, vec![word(scalar_type, text)?])
        }
        Meaning::WideDecimal { .. } => Dictionary::of_text(&decimal_text(text)?),
        _ => Dictionary::of_text(text.as_bytes()),
    };
    Some(dictionary)
}

pub(super) fn word(scalar_type: ScalarType, text: &str) -> Option<i64> {
    match scalar_type {
        ScalarType::Integer => text.parse().ok(),
        ScalarType::Boolean => text
            .to_ascii_lowercase()
            .parse::<bool>()
            .ok()
            .map(i64::from),
        ScalarType::Float32 => {
            let bits = text.parse::<f32>().ok()?.to_bits() as i32;
            Some(flip_negative(bits.into(), i32::MAX.into()))
        }
        ScalarType::Float64 => Some(flip_negative(
            text.parse::<f64>().ok()?.to_bits() as i64,
            i64::MAX,
        )),
        ScalarType::Date => Some(ticks(text, 1)?.div_euclid(DAY)),
        ScalarType::Timestamp {
            ticks_per_second, ..
        } => ticks(text, ticks_per_second),
        _ => None,
    }
}

/// Since 1970. A time without an offset is in UTC, since the log does not tell its writer's zone.
fn ticks(text: &str, per_second: i64) -> Option<i64> {
    const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
    let pieces = Pieces::parse(text).ok()?;
    let mut elapsed = pieces
        .date()
        .to_datetime(pieces.time().unwrap_or(Time::midnight()))
        .duration_since(EPOCH);
    if let Some(offset) = pieces.to_numeric_offset() {
        elapsed -= jiff::SignedDuration::from_secs(offset.seconds().into());
    }
    let nanos_per_tick = i128::from(NANOS_PER_SECOND / per_second);
    elapsed
        .as_nanos()
        .div_euclid(nanos_per_tick)
        .try_into()
        .ok()
}

/// The text that a decimal counts as. Java may write it with an exponent, as in `1.5E-7`.
fn decimal_text(text: &str) -> Option<Vec<u8>> {
    let (mantissa, exponent) = text.split_once(['E', 'e']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut unscaled: i128 = [whole, fraction].concat().parse().ok()?;
    let scale = fraction.len() as i64 - i64::from(exponent.parse::<i8>().ok()?);
    if scale < 0 {
        unscaled = unscaled.checked_mul(10i128.checked_pow(-scale as u32)?)?;
    }
    let mut printed = Vec::new();
    write_scaled(
        unscaled < 0,
        &unscaled.unsigned_abs().to_string(),
        scale.max(0) as u32,
        &mut printed,
    );
    Some(printed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_of_the_log_counts_as_the_same_value_in_a_file() {
        let timestamp = |is_utc| {
            let ticks_per_second = 1_000_000;
            Meaning::Scalar(ScalarType::Timestamp {
                ticks_per_second,
                is_utc,
            })
        };
        let decimal = Meaning::WideDecimal { scale: 18 };
        for (meaning, written, counted) in [
            (
                Meaning::Scalar(ScalarType::Float32),
                "-1.0E10",
                "-10000000000",
            ),
            (Meaning::Scalar(ScalarType::Float64), "-Infinity", "-inf"),
            (Meaning::Scalar(ScalarType::Boolean), "True", "true"),
            (
                Meaning::Scalar(ScalarType::Date),
                "1969-12-31",
                "1969-12-31",
            ),
            (
                timestamp(true),
                "1969-12-31 23:59:59.500000",
                "1969-12-31 23:59:59.5Z",
            ),
            (
                timestamp(true),
                "2000-01-01T00:00:00.000-08:00",
                "2000-01-01 08:00:00Z",
            ),
            (
                timestamp(false),
                "9999-12-31 23:59:59",
                "9999-12-31 23:59:59",
            ),
            (decimal, "-0.500", "-0.5"),
            (decimal, "0E-18", "0"),
            (decimal, "1.5E-7", "0.00000015"),
            (decimal, "1E+2", "100"),
        ] {
            let dictionary = constant(meaning, written).unwrap();
            assert_eq!(
                dictionary.texts().iter().next(),
                Some(counted.as_bytes()),
                "{written}"
            );
        }
    }
}
