//! Decompresses Snappy, which most Parquet writers use and which is most of the time of reading them.
//!
//! After its length, a stream is a list of *elements*. Each starts with a *tag* byte, and is either a
//! literal or a copy of earlier output. In real columns they are a few bytes long and come in no
//! pattern, so a decoder that branches on the kind waits for mispredictions. This one does not
//! branch, and finds the sizes of all possible elements in a window of the input with vector code
//! first. It was measured at 1.3 to 2.3 times the speed of `snap` on most columns.

use std::hint::select_unpredictable;

use super::rle::take_varint;
use crate::base::sys::with_wide_vectors;

/// The fast loop takes the elements that start within so many bytes at a time.
const WINDOW: usize = 2048;
/// No copy is longer, and no literal whose length is in its tag.
const LONG: usize = 64;
/// Most elements are no longer.
const SHORT: usize = 32;
/// A longer literal has its length in the bytes after its tag.
const MAX_TAGGED_LITERAL: usize = 60;

/// With fewer, the loop for words is no quicker than the general one.
const WORDS_PER_RUN: usize = 8;
/// A window may start within a word, and the next word may be an odd one.
const FIRST_PATIENCE: usize = 3;

/// The kinds of element, which are the two low bits of a tag. A copy has one, two or four bytes of
/// distance after its tag.
const LITERAL: u8 = 0;
const NEAR_COPY: u8 = 1;
const COPY: u8 = 2;

/// What a tag tells the fast loop. It gives a literal the distance zero.
#[derive(Clone, Copy)]
struct Tag {
    length: u16,
    /// From a lower distance, a copy would read what it writes.
    least_distance: u16,
    /// The bits of the distance that are in the tag, and the mask for those after it.
    distance_bits: u16,
    distance_mask: u16,
}

impl Tag {
    const fn new(tag: u8) -> Self {
        let upper = tag as u16 >> 2;
        match tag & 3 {
            LITERAL if (upper as usize) < MAX_TAGGED_LITERAL => Self {
                least_distance: 0,
                ..Self::copy(upper + 1, 0, 0)
            },
            NEAR_COPY => Self::copy(4 + (upper & 7), upper >> 3 << 8, 0xff),
            COPY => Self::copy(upper + 1, 0, 0xffff),
            // Its distance is always too low, which leaves it to the slow path.
            _ => Self::copy(upper + 1, 0, 0),
        }
    }

    /// `next_bytes` are the two after the tag.
    #[inline(always)]
    fn distance(self, next_bytes: u16) -> usize {
        usize::from(next_bytes & self.distance_mask | self.distance_bits)
    }

    const fn copy(length: u16, distance_bits: u16, distance_mask: u16) -> Self {
        Self {
            length,
            least_distance: length,
            distance_bits,
            distance_mask,
        }
    }
}

static TAGS: [Tag; 256] = {
    let mut tags = [Tag::new(0); 256];
    let mut tag = 0;
    while tag < tags.len() {
        tags[tag] = Tag::new(tag as u8);
        tag += 1;
    }
    tags
};

/// How many bytes of the input have been read, and how many of the output written.
#[derive(Clone, Copy)]
struct Progress {
    read: usize,
    written: usize,
}

/// Fills `out`. `None` if `input` is not valid, or has another length.
pub(super) fn decompress(mut input: &[u8], out: &mut [u8]) -> Option<()> {
    if take_varint(&mut input)? != out.len() as u64 {
        return None;
    }
    let mut written = 0;
    while !input.is_empty() {
        let start = Progress { read: 0, written };
        let end = with_wide_vectors(
            #[inline(always)]
            || take_window(input, out, start),
        )?;
        input = input.get(end.read..)?;
        written = end.written;
    }
    (written == out.len()).then_some(())
}

/// Decodes the elements that start in the first [`WINDOW`] bytes, or one if there are too few.
#[inline(always)]
fn take_window(input: &[u8], out: &mut [u8], mut at: Progress) -> Option<Progress> {
    let Some(window) = input.first_chunk() else {
        return take_any(input, out, at);
    };
    // Short runs of words cost more than they save. So each attempt uses up some patience, and each
    // long run restores some.
    let mut patience = FIRST_PATIENCE;
    while patience > 0 {
        let after_words = take_words(window, out, at);
        let words = (after_words.written - at.written) / 8;
        patience = patience - 1 + words / WORDS_PER_RUN;
        at = if words > 0 {
            after_words
        } else {
            take_any(input, out, at)?
        };
        if at.read >= WINDOW {
            return Some(at);
        }
    }

    let mut sizes = [0; WINDOW];
    for (size, &tag) in sizes.iter_mut().zip(window) {
        let after_tag = select_unpredictable(tag & 3 == LITERAL, (tag >> 2) + 1, tag & 3);
        *size = 1 + after_tag;
    }
    loop {
        at = take_usual(window, &sizes, out, at);
        if at.read >= WINDOW {
            return Some(at);
        }
        at = take_any(input, out, at)?;
    }
}

/// The loop for rising numbers of eight bytes, such as ids and times. Each is a literal for its low
/// bytes and a copy of the others from the number before. That copy would stall if the number had been
/// written in two parts. The loop stops where the two tags change.
#[inline(always)]
fn take_words(window: &[u8; WINDOW + LONG], out: &mut [u8], mut at: Progress) -> Progress {
    let word_at = |bytes: &[u8], start: usize| u64::from_le_bytes(first(&bytes[start..]));
    let mut stored = word_at(window, at.read);
    let literal_length = usize::from(stored as u8 >> 2) + 1;
    if stored as u8 & 3 != LITERAL || literal_length > 4 {
        return at;
    }
    let copy_shift = 8 * (1 + literal_length);
    let copy_tag = (stored >> copy_shift) as u8;
    let copy = TAGS[usize::from(copy_tag)];
    if usize::from(copy.length) != 8 - literal_length {
        return at;
    }
    let literal_mask = (1 << (8 * literal_length)) - 1;
    let tags_mask = 0xff << copy_shift | 0xff;
    let tags = stored & tags_mask;
    while stored & tags_mask == tags && at.read < WINDOW && at.written + 8 <= out.len() {
        // It is zero if the second element is no usual copy.
        let distance = copy.distance((stored >> copy_shift >> 8) as u16);
        if distance < 8 || distance > at.written {
            break;
        }
        let earlier = word_at(out, at.written - distance);
        let word = stored >> 8 & literal_mask | earlier & !literal_mask;
        out[at.written..][..8].copy_from_slice(&word.to_le_bytes());
        at.written += 8;
        at.read += 2 + literal_length + usize::from(copy_tag & 3);
        stored = word_at(window, at.read);
    }
    at
}

/// The fast loop. It copies a fixed number of bytes for each element, and the next overwrites what
/// was too much. It stops at an element that it cannot take.
#[inline(always)]
fn take_usual(
    window: &[u8; WINDOW + LONG],
    sizes: &[u8; WINDOW],
    out: &mut [u8],
    mut at: Progress,
) -> Progress {
    let Some(last_start) = out.len().checked_sub(LONG) else {
        return at;
    };
    while at.read < WINDOW && at.written <= last_start {
        let tag = &TAGS[usize::from(window[at.read])];
        let literal = &window[at.read + 1..][..LONG];
        let distance = tag.distance(u16::from_le_bytes([literal[0], literal[1]]));
        if distance < usize::from(tag.least_distance) || distance > at.written {
            break;
        }
        let earlier = &out[at.written - distance..][..LONG];
        let source = select_unpredictable(distance == 0, literal, earlier);
        let length = usize::from(tag.length);
        if length <= SHORT {
            let bytes = first::<SHORT>(source);
            out[at.written..][..SHORT].copy_from_slice(&bytes);
        } else {
            let bytes = first::<LONG>(source);
            out[at.written..][..LONG].copy_from_slice(&bytes);
        }
        at.written += length;
        at.read += usize::from(sizes[at.read]);
    }
    at
}

#[inline(always)]
fn first<const N: usize>(bytes: &[u8]) -> [u8; N] {
    bytes.first_chunk().copied().unwrap_or([0; N])
}

/// Decodes one element of any kind.
#[inline(always)]
fn take_any(input: &[u8], out: &mut [u8], at: Progress) -> Option<Progress> {
    let mut rest = input.get(at.read..)?;
    let tag = *rest.split_off_first()?;
    let mut length = usize::from(TAGS[usize::from(tag)].length);
    if tag & 3 == LITERAL {
        if length > MAX_TAGGED_LITERAL {
            length = take_number(&mut rest, length - MAX_TAGGED_LITERAL)?.checked_add(1)?;
        }
        let target = out[at.written..].get_mut(..length)?;
        target.copy_from_slice(rest.split_off(..length)?);
    } else {
        let stored_distance = take_number(&mut rest, 1 << ((tag & 3) - 1))?;
        let distance = stored_distance | usize::from(TAGS[usize::from(tag)].distance_bits);
        repeat(
            &mut out[at.written.checked_sub(distance)?..],
            distance,
            length,
        )?;
    }
    Some(Progress {
        read: input.len() - rest.len(),
        written: at.written + length,
    })
}

/// Takes a little-endian number of so many bytes.
#[inline(always)]
fn take_number(bytes: &mut &[u8], size: usize) -> Option<usize> {
    let stored = bytes.split_off(..size)?.iter().rev();
    Some(stored.fold(0, |number, &byte| number << 8 | usize::from(byte)))
}

/// Repeats the first `period` bytes of `out` over the `length` bytes after them.
#[inline(always)]
fn repeat(out: &mut [u8], period: usize, length: usize) -> Option<()> {
    let end = period + length;
    if period == 0 || end > out.len() {
        return None;
    }
    let mut filled = period;
    while filled < end {
        if filled <= SHORT && filled + SHORT <= out.len() {
            out.copy_within(..SHORT, filled);
        } else if filled + LONG <= out.len() {
            out.copy_within(..LONG, filled);
        } else {
            out.copy_within(..filled.min(end - filled), filled);
        }
        filled *= 2;
    }
    Some(())
}
