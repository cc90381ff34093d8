//! The parts of a time that stand after its cell, in the next words of a line or beyond a group of
//! `--pattern`, and the joining of those words to the cell.

use bumpalo::Bump;

use super::calendar::MINUTE;
use super::clock::ClockPart;
use super::cursor::{BLANKS, Cursor};
use super::offset::{HIGHEST_OFFSET, ZoneNames};
use super::options::{NextWords, TimeFormat, TimeOptions};
use super::zone_name::ZoneName;
use super::{access_log, written};

/// What the names of zones start with.
const REGIONS: [&str; 12] = [
    "Africa",
    "America",
    "Antarctica",
    "Arctic",
    "Asia",
    "Atlantic",
    "Australia",
    "Etc",
    "Europe",
    "Indian",
    "Pacific",
    "US",
];

/// What the text after a cell adds to its time. The lengths count from the cell's end.
pub(crate) struct TimeSuffix {
    /// Up to the end of a clock, or of its AM or PM. Zero if there is none.
    clock_length: usize,
    pub(crate) offset: Option<SuffixOffset>,
    /// Up to the end of a zone's name, such as `Europe/Paris`. Zero if there is none.
    zone_length: usize,
}

/// An offset after a cell.
#[derive(Clone, Copy)]
pub(crate) struct SuffixOffset {
    /// Ahead of UTC.
    pub(crate) seconds: i64,
    /// From the cell's end to the offset's.
    length: usize,
    /// It is a word such as `-1000`, which could be an amount too.
    pub(crate) could_be_number: bool,
    /// It is a word such as `-10`, which is far more often an amount than an offset.
    is_short_number: bool,
}

/// The bytes of `text` after `cell`. Empty if `cell` does not lie in `text`, as when it was
/// rewritten to remove its quotes.
#[inline(always)]
pub(crate) fn text_after<'t>(cell: &[u8], text: &'t [u8]) -> &'t [u8] {
    if let Some(first) = cell.first()
        && let Some(start) = text.element_offset(first)
    {
        return &text[start + cell.len()..];
    }
    &[]
}

impl TimeSuffix {
    /// Reads the text `after` a cell.
    pub(crate) fn of(after: &[u8]) -> Self {
        let start = Cursor::new(after);
        let mut cursor = start;
        skip_clock(&mut cursor);
        let clock_length = if is_end_of_word(cursor.rest) {
            cursor.read_since(start).len()
        } else {
            0
        };

        let is_own_word = !cursor.skip(BLANKS).is_empty();
        let word_start = cursor;
        let is_number = is_own_word && starts_with_number(cursor.rest);
        let mut offset = None;
        if let Some(seconds) = cursor.offset_of_clock(ZoneNames::Mail)
            && is_end_of_word(cursor.rest)
            && (!is_own_word || is_usual_offset(cursor.read_since(word_start), seconds))
        {
            // An amount would not be inside the brackets around a time.
            let is_in_brackets = cursor.rest.starts_with(b"]");
            let could_be_number = is_number && !is_in_brackets;
            offset = Some(SuffixOffset {
                seconds,
                length: cursor.read_since(start).len(),
                could_be_number,
                is_short_number: could_be_number
                    && cursor.read_since(word_start).len() == "+01".len(),
            });
        }
        let mut zone_length = 0;
        cursor = word_start;
        if is_own_word && skip_zone_name(&mut cursor).is_some() {
            zone_length = cursor.read_since(start).len();
        }
        Self {
            clock_length,
            offset,
            zone_length,
        }
    }
}

/// Moves past a name such as `Europe/Paris` or `[Europe/Paris]`. Its region tells it from a path.
#[inline]
fn skip_zone_name(cursor: &mut Cursor) -> Option<()> {
    cursor.one_of(b"[");
    let start = *cursor;
    let region = cursor.take_while(u8::is_ascii_alphabetic);
    cursor.one_of(b"/")?;
    if !REGIONS.iter().any(|known| known.as_bytes() == region) {
        return None;
    }
    *cursor = start;
    cursor.iana_name()?;
    cursor.one_of(b"]");
    Some(())
}

/// Moves past a clock, or past the part of one that the cell lacks, if there is any.
fn skip_clock(cursor: &mut Cursor) {
    // A group of a pattern can end in the middle of a word.
    if let [b':' | b'.' | b',' | b'T', b'0'..=b'9', ..] = cursor.rest {
        cursor.skip(b"0123456789:.,T");
    }
    if cursor.attempt(separated_clock).is_none() {
        cursor.attempt(Cursor::meridiem);
    }
}

/// Reads a clock such as `13:05` or `13.05.00`. In a word of its own, any other form could be just
/// a number.
fn separated_clock(cursor: &mut Cursor) -> Option<()> {
    cursor.skip(BLANKS);
    let clock = cursor.clock()?;
    match clock.separator {
        Some(b':') => Some(()),
        Some(b'.') if clock.last_part == ClockPart::Second => Some(()),
        _ => None,
    }
}

/// Whether a word ends where `rest` starts. One mark of punctuation between letters or digits does
/// not end it.
fn is_end_of_word(rest: &[u8]) -> bool {
    match rest {
        [b':' | b'.' | b',' | b'-' | b'/', next, ..] | [next, ..] => !next.is_ascii_alphanumeric(),
        [] => true,
    }
}

fn starts_with_number(text: &[u8]) -> bool {
    matches!(text, [b'+' | b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..])
}

/// Whether a word of its own, which reads as `seconds` ahead of UTC, is written as programs write
/// offsets: with two digits for the hours and in quarters of an hour, or as a name in capitals.
fn is_usual_offset(word: &[u8], seconds: i64) -> bool {
    match word {
        [b'+' | b'-', b'0'..=b'9', b'0'..=b'9', ..] => {
            seconds % (15 * MINUTE) == 0 && seconds <= HIGHEST_OFFSET
        }
        [b'+' | b'-', ..] => false,
        _ => word.len() > 2 && word[0].is_ascii_uppercase(),
    }
}

impl NextWords {
    /// `word` with as much of `after` as belongs to its time.
    #[inline]
    pub(crate) fn join<'a>(
        self,
        word: &'a [u8],
        after: &[u8],
        options: &TimeOptions,
        arena: &'a Bump,
    ) -> &'a [u8] {
        match &options.format {
            None => self.join_without_format(word, after, arena),
            Some(TimeFormat::Strptime(format)) => {
                let more = first_words(after, format.words.saturating_sub(1));
                concat(word, more, arena)
            }
            Some(_) => word,
        }
    }

    /// Takes in all up to the end of an offset or a zone, or failing that up to the end of a clock.
    #[inline(always)]
    fn join_without_format<'a>(self, word: &'a [u8], after: &[u8], arena: &'a Bump) -> &'a [u8] {
        if let Some(length) = access_log::second_word_length(word, after) {
            return concat(word, &after[..length], arena);
        }
        let suffix = TimeSuffix::of(after);
        if let Some(offset) = suffix.offset
            && !offset.is_short_number
            && !(offset.could_be_number && self.has_times_without_offset)
            && let Some(joined) = concat_if_time(word, &after[..offset.length], arena)
        {
            return joined;
        }
        if let Some(joined) = concat_if_time(word, &after[..suffix.zone_length], arena) {
            return joined;
        }
        if self.takes_clock
            && let Some(joined) = concat_if_time(word, &after[..suffix.clock_length], arena)
        {
            return joined;
        }
        word
    }
}

/// `word` followed by `more`, if there is more and the two make a time. They do not if the word is
/// a whole time already, such as an epoch number or one with its own offset.
#[inline]
fn concat_if_time<'a>(word: &'a [u8], more: &[u8], arena: &'a Bump) -> Option<&'a [u8]> {
    if more.is_empty() {
        return None;
    }
    let joined = concat(word, more, arena);
    // A word in capitals is as likely a log's level or a code as it is a zone.
    if let Some(ZoneName::Abbreviation(_)) = written::parse(joined)?.zone {
        return None;
    }
    Some(joined)
}

/// The start of `text` that holds `count` words, or as many as its line has.
fn first_words(text: &[u8], count: usize) -> &[u8] {
    let start = Cursor::new(text);
    let mut cursor = start;
    for _ in 0..count {
        cursor.skip(BLANKS);
        cursor.take_while(|byte| !byte.is_ascii_whitespace());
    }
    cursor.read_since(start).trim_ascii_end()
}

/// `word` followed by `more`, whose tabs become spaces, since the parsers know only those.
#[inline]
fn concat<'a>(word: &'a [u8], more: &[u8], arena: &'a Bump) -> &'a [u8] {
    if more.is_empty() {
        return word;
    }
    let joined = arena.alloc_slice_fill_copy(word.len() + more.len(), b' ');
    let (start, end) = joined.split_at_mut(word.len());
    start.copy_from_slice(word);
    for (target, &byte) in end.iter_mut().zip(more) {
        if byte != b'\t' {
            *target = byte;
        }
    }
    joined
}
