//! The fast path for `2024-01-31` and `2024-01-31 13:05:00`, with or without a fraction and an
//! offset.

use super::calendar::midnight;
use super::cursor::Cursor;
use super::digits::{digits_within, is_clock, seconds_of_clock, two_digits};
use super::moment::Moment;
use super::offset::ZoneNames;
use crate::base::bytes::digits_value;

/// As many bytes as `2024-01-31` has.
pub(super) type DateText = [u8; 10];

/// The date of the cell before, which the next mostly shares.
pub(super) struct LastDate {
    text: DateText,
    midnight: i64,
}

impl Default for LastDate {
    fn default() -> Self {
        Self {
            text: *b"1970-01-01",
            midnight: 0,
        }
    }
}

/// The numbers of a date. There may be no such day.
struct DateNumbers {
    year: i64,
    month: i64,
    day: i64,
}

/// `None` leaves the cell to the general parser.
#[inline(always)]
pub(super) fn parse(cell: &[u8], last: &mut LastDate) -> Option<Moment> {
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
        [] => return Some(Moment::local(last.midnight)),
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
