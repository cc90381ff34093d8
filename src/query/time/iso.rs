//! The fast path for `2024-01-31` and `2024-01-31 13:05:00`, with or without a fraction and an offset.

use super::{Moment, midnight, written};

pub(super) struct LastDate {
    text: [u8; 10],
    midnight: i64,
}

impl Default for LastDate {
    fn default() -> Self {
        Self { text: *b"1970-01-01", midnight: 0 }
    }
}

/// The value of each byte, if each is at least that of `low` and at most that of `high`.
#[inline(always)]
fn digits_within(text: [u8; 8], low: &[u8; 8], high: &[u8; 8]) -> Option<[u8; 8]> {
    const TOP_BITS: u64 = 0x8080_8080_8080_8080;
    let values = u64::from_le_bytes(text) ^ u64::from_le_bytes(*low);
    let headroom = !TOP_BITS - (u64::from_le_bytes(*high) ^ u64::from_le_bytes(*low));
    ((values.wrapping_add(headroom) | values) & TOP_BITS == 0).then_some(values.to_le_bytes())
}

#[inline(always)]
fn pair(tens: u8, ones: u8) -> i64 {
    10 * i64::from(tens) + i64::from(ones)
}

#[inline(always)]
fn date_parts(text: &[u8; 10]) -> Option<(i64, i64, i64)> {
    let [a, b, c, d, ..] = digits_within(*text.first_chunk()?, b"0000-00-", b"9999-99-")?;
    let [.., e, f, _, g, h] = digits_within(*text.last_chunk()?, b"00-00-00", b"99-99-99")?;
    Some((100 * pair(a, b) + pair(c, d), pair(e, f), pair(g, h)))
}

pub(crate) fn has_date_shape(text: &[u8]) -> bool {
    text.split_first_chunk()
        .is_some_and(|(date, rest)| date_parts(date).is_some() && matches!(rest, [] | [b' ' | b'T', ..]))
}

/// The part that should be a date, if the rest of the cell is a valid time with no offset that would move it.
#[inline(always)]
pub(super) fn unmoved_date(cell: &[u8], is_utc: bool) -> Option<&[u8; 10]> {
    let (date, rest) = cell.split_first_chunk()?;
    let [b' ' | b'T', rest @ ..] = rest else { return rest.is_empty().then_some(date) };
    let (&clock, rest) = rest.split_first_chunk()?;
    let is_valid = digits_within(clock, b"00:00:00", b"29:59:59").is_some()
        && u64::from_be_bytes(clock) < u64::from_be_bytes(*b"24:00:00");
    (is_valid && (rest.is_empty() || is_utc && rest == b"Z")).then_some(date)
}

/// `None` leaves the cell to the general parser.
#[inline(always)]
pub(super) fn parse(cell: &[u8], last: &mut LastDate) -> Option<Moment> {
    let (date, rest) = cell.split_first_chunk()?;
    if *date != last.text {
        let (year, month, day) = date_parts(date)?;
        *last = LastDate { text: *date, midnight: midnight(year, month, day)? };
    }
    let [b' ' | b'T', rest @ ..] = rest else { return rest.is_empty().then_some(Moment::local(last.midnight)) };
    let (clock, rest) = rest.split_first_chunk()?;
    let [a, b, _, c, d, _, e, f] = digits_within(*clock, b"00:00:00", b"29:59:59")?;
    let moment =
        (pair(a, b) < 24).then_some(Moment::local(last.midnight + 3600 * pair(a, b) + 60 * pair(c, d) + pair(e, f)))?;
    match rest {
        [] => Some(moment),
        [b'Z'] => Some(moment.at_offset(Some(0))),
        _ => written::fraction_and_offset(rest, moment),
    }
}
