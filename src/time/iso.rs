//! The fast path for `2024-01-31` and `2024-01-31 13:05:00`, with or without a fraction and an
//! offset. It checks digits at fixed places, eight bytes at a time.

use super::calendar::{HOUR, MINUTE, midnight};
use super::cursor::Cursor;
use super::moment::Moment;
use super::offset::ZoneNames;
use crate::base::bytes::digits_value;

/// As many bytes as `2024-01-31` has.
pub(super) type DateText = [u8; 10];

/// The date of the cell before, which the next mostly shares.
pub(super) struct LastDate<Text> {
    pub(super) text: Text,
    pub(super) midnight: i64,
}

pub(super) const EPOCH: LastDate<DateText> = LastDate {
    text: *b"1970-01-01",
    midnight: 0,
};

/// The numbers of a date. There may be no such day.
struct DateNumbers {
    year: i64,
    month: i64,
    day: i64,
}

/// `None` leaves the cell to the general parser.
#[inline(always)]
pub(super) fn parse(cell: &[u8], last: &mut LastDate<DateText>) -> Option<Moment> {
    let (date, rest) = cell.split_first_chunk()?;
    if *date != last.text {
        let DateNumbers { year, month, day } = date_numbers(date)?;
        *last = LastDate {
            text: *date,
            midnight: midnight(year, month, day)?,
        };
    }
    let rest = match rest {
        [b' ' | b'T', rest @ ..] => rest,
        [] => return Some(Moment::date(last.midnight)),
        _ => return None,
    };
    let (clock, rest) = rest.split_first_chunk()?;
    let moment = Moment::local(last.midnight + seconds_of_clock(*clock)?);
    match rest {
        [] => Some(moment),
        [b'Z'] => Some(moment.at_offset(Some(0))),
        &[b'.', a, b, c, ref end @ ..] if matches!(end, [] | [b'Z']) => {
            let millis = digits_value(&[a, b, c])?;
            let offset = end.first().map(|_| 0);
            Some(
                moment
                    .with_nanos(millis as u32 * 1_000_000)
                    .at_offset(offset),
            )
        }
        &[b'+', a, b, b':', c, d] => {
            let offset = seconds_of_clock([a, b, b':', c, d, b':', b'0', b'0'])?;
            Some(moment.at_offset(Some(offset)))
        }
        _ => with_fraction_and_offset(moment, rest),
    }
}

/// Completes `moment` from the `text` after its seconds.
fn with_fraction_and_offset(moment: Moment, text: &[u8]) -> Option<Moment> {
    let mut cursor = Cursor::new(text);
    let moment = moment.with_nanos(cursor.fraction());
    match cursor.rest {
        [] => return Some(moment),
        [b'Z'] => return Some(moment.at_offset(Some(0))),
        _ => {}
    }
    let offset = cursor.offset_of_clock(ZoneNames::Utc);
    cursor.expect_end()?;
    Some(moment.at_offset(offset))
}

/// The first ten bytes of `cell`, if the rest of it cannot make the local date any other than they
/// say: it is empty, or a valid clock that needs no converting. The ten bytes are not checked.
#[inline(always)]
pub(super) fn local_date(cell: &[u8], is_zone_utc: bool) -> Option<&DateText> {
    let (date, rest) = cell.split_first_chunk()?;
    let rest = match rest {
        [b' ' | b'T', rest @ ..] => rest,
        [] => return Some(date),
        _ => return None,
    };
    let (&clock, ending) = rest.split_first_chunk()?;
    let ([b'.', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', offset @ ..] | offset) = ending;
    if is_clock(clock) && (offset.is_empty() || (is_zone_utc && offset == b"Z")) {
        Some(date)
    } else {
        None
    }
}

/// Whether `text` starts like an ISO date, whether or not there is such a day.
pub(crate) fn has_date_shape(text: &[u8]) -> bool {
    let Some((date, rest)) = text.split_first_chunk() else {
        return false;
    };
    date_numbers(date).is_some() && matches!(rest, [] | [b' ' | b'T', ..])
}

#[inline(always)]
fn date_numbers(text: &DateText) -> Option<DateNumbers> {
    // Two words that overlap cover the ten bytes.
    let front = digits_within(*text.first_chunk()?, b"0000-00-", b"9999-99-")?;
    let back = digits_within(*text.last_chunk()?, b"00-00-00", b"99-99-99")?;
    Some(DateNumbers {
        year: 100 * two_digits(front, 0) + two_digits(front, 2),
        month: two_digits(back, 3),
        day: two_digits(back, 6),
    })
}

/// The value of each digit of `text`, if it has the pattern that `low` and `high` give.
///
/// Where `low` has a `0`, `text` must have a digit up to that of `high`. Everywhere else the two
/// are equal, and `text` must have the same byte.
#[inline(always)]
pub(super) fn digits_within(text: [u8; 8], low: &[u8; 8], high: &[u8; 8]) -> Option<[u8; 8]> {
    const TOP_BITS: u64 = 0x8080_8080_8080_8080;
    // The XOR turns each digit into its value, and each matching separator into zero.
    let values = u64::from_le_bytes(text) ^ u64::from_le_bytes(*low);
    let limits = u64::from_le_bytes(*high) ^ u64::from_le_bytes(*low);
    // Adding 127 less the limit sets a byte's top bit if it is over the limit. A byte whose top bit
    // was set already could lose it in the sum, so the values are looked at too.
    let sums = values.wrapping_add(!TOP_BITS - limits);
    if (sums | values) & TOP_BITS != 0 {
        return None;
    }
    Some(values.to_le_bytes())
}

/// The number that the two digit values from `start` on make.
#[inline(always)]
pub(super) fn two_digits(values: [u8; 8], start: usize) -> i64 {
    10 * i64::from(values[start]) + i64::from(values[start + 1])
}

/// Reads `13:05:00` as seconds since midnight.
#[inline(always)]
pub(super) fn seconds_of_clock(text: [u8; 8]) -> Option<i64> {
    let values = digits_within(text, b"00:00:00", b"29:59:59")?;
    let hour = two_digits(values, 0);
    if hour >= 24 {
        return None;
    }
    Some(HOUR * hour + MINUTE * two_digits(values, 3) + two_digits(values, 6))
}

/// Whether [`seconds_of_clock`] can read `text`. This is cheaper than doing so.
#[inline(always)]
fn is_clock(text: [u8; 8]) -> bool {
    // As big-endian numbers, texts compare as they do in the alphabet.
    digits_within(text, b"00:00:00", b"29:59:59").is_some()
        && u64::from_be_bytes(text) < u64::from_be_bytes(*b"24:00:00")
}
