//! The fast path for `[31/Jan/2024:13:05:00 +0100]`, with or without its brackets.

use super::calendar::{HOUR, MINUTE, midnight};
use super::cursor::Cursor;
use super::iso::{LastDate, digits_within, seconds_of_clock, two_digits};
use super::moment::Moment;
use super::offset::LOWEST_OFFSET;

const FIRST_WORD_LENGTH: usize = "[31/Jan/2024:13:05:00".len();
const SECOND_WORD_LENGTH: usize = " +0100]".len();

/// As many bytes as `31/Jan/2024:` has.
pub(super) type DateText = [u8; 12];

pub(super) const EPOCH: LastDate<DateText> = LastDate {
    text: *b"01/Jan/1970:",
    midnight: 0,
};

/// `None` leaves the cell to the general parser.
#[inline]
pub(super) fn parse(cell: &[u8], last: &mut LastDate<DateText>) -> Option<Moment> {
    let text = match cell {
        [b'[', inner @ .., b']'] => inner,
        _ => cell,
    };
    let (date, rest) = text.split_first_chunk()?;
    let (&clock, rest) = rest.split_first_chunk()?;
    let offset = parse_offset(rest)?;
    if *date != last.text {
        *last = LastDate {
            text: *date,
            midnight: parse_date(date)?,
        };
    }
    let moment = Moment::local(last.midnight + seconds_of_clock(clock)?);
    Some(moment.at_offset(Some(offset)))
}

/// If `word` looks like the first word of such a time and `after` starts with the second, the
/// length of the second, with the space before it.
#[inline(always)]
pub(super) fn second_word_length(word: &[u8], after: &[u8]) -> Option<usize> {
    let [b' ', b'+' | b'-', .., b']'] = after.first_chunk::<SECOND_WORD_LENGTH>()? else {
        return None;
    };
    if word.len() != FIRST_WORD_LENGTH || word[0] != b'[' || word[3] != b'/' {
        return None;
    }
    Some(SECOND_WORD_LENGTH)
}

/// Reads ` +0100` as seconds ahead of UTC.
#[inline(always)]
fn parse_offset(text: &[u8]) -> Option<i64> {
    let &[b' ', sign @ (b'+' | b'-'), a, b, c, d] = text else {
        return None;
    };
    let padded = [a, b, c, d, 0, 0, 0, 0];
    let values = digits_within(padded, b"0000\0\0\0\0", b"1959\0\0\0\0")?;
    let size = HOUR * two_digits(values, 0) + MINUTE * two_digits(values, 2);
    if sign == b'+' {
        return Some(size);
    }
    if -size < LOWEST_OFFSET {
        return None;
    }
    Some(-size)
}

/// The start of the day.
fn parse_date(text: &DateText) -> Option<i64> {
    let mut cursor = Cursor::new(text);
    let day = cursor.number(2..=2)?;
    cursor.one_of(b"/")?;
    let month = cursor.month_name()?;
    cursor.one_of(b"/")?;
    let year = cursor.number(4..=4)?;
    cursor.one_of(b":")?;
    midnight(year, month, day)
}
