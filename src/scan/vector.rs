//! Indexes 64 bytes at a time. A back end turns them into bit masks; everything else is here, once.
//!
//! ```text
//! text         a,"b,""c",d⏎
//! quotes       001001101000     a prefix XOR of this line gives the next
//! in quotes    001110110000
//! field ends   010000000101     delimiters and line ends outside quotes
//! ```
//!
//! The XOR takes every quote for a toggle, which is wrong for one in mid-field such as `5" disk`. Such a quote
//! shows as an opening quote that follows no field end. It is struck from the mask and the block is redone.

use super::simd::{BLOCK, Lanes, Masks, shifted_prefix_xor};
use super::{Dialect, Index};
use crate::sys::prefetch;

/// Blocks are taken this many at a time. The index grows between strips, so a huge field needs little room in it.
const STRIP_BLOCKS: usize = 32;
const PREFETCH_DISTANCE: usize = 2048;

#[inline(always)]
pub(super) fn index<L: Lanes>(
    lanes: L,
    dialect: &Dialect,
    text: &[u8],
    start: usize,
    after_cr: bool,
    index: &mut Index,
) {
    // LF stands in for a missing delimiter, since it ends a field anyway. CR does for a quote, in the simple part.
    let (delimiter, quote) = (dialect.delimiter.first().copied().unwrap_or(b'\n'), dialect.quote.unwrap_or(b'\r'));
    index.is_ascii = true;
    let from = if after_cr { start } else { index_simple_part(lanes, delimiter, quote, text, start, index) };
    index.may_have_cr = after_cr || text.len() - from >= BLOCK || text[from..].contains(&b'\r');
    let after_field_end = from == start || text[from - 1] == delimiter || text[from - 1] == b'\n';
    let carry = Carry { cr: after_cr.into(), field_end: after_field_end.into(), ..Carry::default() };
    let scan = Scan { lanes, delimiter, quote, carry, seen: Seen::default() };
    if dialect.quote.is_some() { scan.index::<true>(text, from, index) } else { scan.index::<false>(text, from, index) }
}

/// Most files have neither quotes nor CRs, and without them half of the work can be left out.
/// Returns the offset of the first block that has one, or is not whole.
#[inline(always)]
fn index_simple_part<L: Lanes>(
    lanes: L,
    delimiter: u8,
    quote: u8,
    text: &[u8],
    start: usize,
    index: &mut Index,
) -> usize {
    let (mut offset, mut records, mut high_bits) = (start as u32, 0, 0);
    for strip in text[start..].as_chunks::<BLOCK>().0.chunks(STRIP_BLOCKS) {
        index.make_room(strip.len() * BLOCK);
        let (mut free, mut is_simple) = (&mut index.slots[index.length..], true);
        for block in strip {
            prefetch(block, PREFETCH_DISTANCE);
            let masks = lanes.masks(block, delimiter, quote);
            if masks.quote | masks.cr != 0 {
                is_simple = false;
                break;
            }
            (records, high_bits) = (records + masks.lf.count_ones() as usize, high_bits | masks.high);
            (free, offset) = list(lanes, masks.delimiter | masks.lf, offset, free);
        }
        let unused = free.len();
        index.length = index.slots.len() - unused;
        if !is_simple {
            break;
        }
    }
    (index.records, index.line_ends, index.is_ascii) = (records, records as u64, high_bits == 0);
    offset as usize
}

/// Lists one block's field ends. Returns the room that is left, and the next block's offset.
#[inline(always)]
fn list<L: Lanes>(lanes: L, ends: u64, offset: u32, free: &mut [u32]) -> (&mut [u32], u32) {
    let listed = lanes.list(ends, offset, free);
    (&mut free[listed..], offset + BLOCK as u32)
}

/// The masks of a strip of blocks, after an entry that stands for the block before it.
struct Strip {
    any_end: [u64; STRIP_BLOCKS + 1],
    lf: [u64; STRIP_BLOCKS + 1],
    cr: [u64; STRIP_BLOCKS + 1],
    quotes: [u64; STRIP_BLOCKS + 1],
    /// Odd if the block ends inside quotes.
    quotes_so_far: [u64; STRIP_BLOCKS + 1],
    ends: [u64; STRIP_BLOCKS],
}

impl Strip {
    fn new() -> Self {
        let zeros = [0; STRIP_BLOCKS + 1];
        Self { any_end: zeros, lf: zeros, cr: zeros, quotes: zeros, quotes_so_far: zeros, ends: [0; STRIP_BLOCKS] }
    }
}

/// What one block tells the next. All but `in_quotes` are about its last byte, and are kept in bit 0.
#[derive(Default)]
struct Carry {
    /// All ones or all zeros.
    in_quotes: u64,
    cr: u64,
    field_end: u64,
    closing_quote: u64,
}

#[derive(Default)]
struct Seen {
    records: usize,
    line_ends: u64,
    has_strays: bool,
    /// These are tested against zero.
    quotes: u64,
    inner_quotes: u64,
    high_bits: u64,
}

struct Scan<L> {
    lanes: L,
    delimiter: u8,
    quote: u8,
    carry: Carry,
    seen: Seen,
}

impl<L: Lanes> Scan<L> {
    #[inline(always)]
    fn index<const QUOTED: bool>(mut self, text: &[u8], from: usize, index: &mut Index) {
        let (blocks, tail) = text[from..].as_chunks::<BLOCK>();
        let (mut offset, mut strip) = (from as u32, None);
        for blocks in blocks.chunks(STRIP_BLOCKS) {
            index.make_room(blocks.len() * BLOCK);
            let mut free = &mut index.slots[index.length..];
            // One stray quote promises more, and then each strip would be done twice.
            let ends = match blocks.try_into() {
                Ok(whole) if !self.seen.has_strays => {
                    self.strip_ends::<QUOTED>(whole, strip.get_or_insert_with(Strip::new))
                }
                _ => None,
            };
            if let Some(ends) = ends {
                for (&ends, block) in ends.iter().zip(blocks) {
                    prefetch(block, 2 * STRIP_BLOCKS * BLOCK);
                    (free, offset) = list(self.lanes, ends, offset, free);
                }
            } else {
                for block in blocks {
                    prefetch(block, PREFETCH_DISTANCE);
                    let ends = self.field_ends::<QUOTED>(block, u64::MAX, offset, &mut index.after_closing_quotes);
                    (free, offset) = list(self.lanes, ends, offset, free);
                }
            }
            let unused = free.len();
            index.length = index.slots.len() - unused;
        }
        let mut padded = [0; BLOCK];
        padded[..tail.len()].copy_from_slice(tail);
        let ends = self.field_ends::<QUOTED>(&padded, (1 << tail.len()) - 1, offset, &mut index.after_closing_quotes);
        index.make_room(BLOCK);
        index.length += self.lanes.list(ends, offset, &mut index.slots[index.length..]);

        index.records += self.seen.records;
        index.line_ends += self.seen.line_ends;
        index.is_ascii &= self.seen.high_bits == 0;
        (index.has_quotes, index.has_inner_quotes) = (self.seen.quotes != 0, self.seen.inner_quotes != 0);
    }

    /// [`Scan::field_ends`] for a whole strip, or `None` if it has a quote out of place.
    ///
    /// With the masks in arrays and nothing carried from one step to the next, the compiler turns the second loop
    /// into vector code that takes several blocks at once.
    #[inline(always)]
    fn strip_ends<'s, const QUOTED: bool>(
        &mut self,
        blocks: &[[u8; BLOCK]; STRIP_BLOCKS],
        strip: &'s mut Strip,
    ) -> Option<&'s [u64]> {
        let (mut quotes_so_far, mut high_bits) = (self.carry.in_quotes & 1, 0);
        (strip.any_end[0], strip.cr[0]) = (self.carry.field_end << 63, self.carry.cr << 63);
        (strip.quotes[0], strip.quotes_so_far[0]) = (self.carry.closing_quote << 63, quotes_so_far);
        for (block, at) in blocks.iter().zip(1..=STRIP_BLOCKS) {
            let Masks { delimiter, quote, lf, cr, high } = self.lanes.masks(block, self.delimiter, self.quote);
            let quotes = if QUOTED { quote } else { 0 };
            (quotes_so_far, high_bits) = (quotes_so_far + u64::from(quotes.count_ones()), high_bits | high);
            (strip.any_end[at], strip.lf[at], strip.cr[at]) = (delimiter | lf | cr, lf, cr);
            (strip.quotes[at], strip.quotes_so_far[at]) = (quotes, quotes_so_far);
        }

        let closes_at_end = |strip: &Strip, at: usize| strip.quotes[at] >> 63 & !strip.quotes_so_far[at];
        let (mut misplaced, mut all_quotes, mut inner_quotes, mut line_ends, mut records) = (0, 0, 0, 0, 0);
        for before in 0..STRIP_BLOCKS {
            let at = before + 1;
            let (any_end, lf, cr, quotes) = (strip.any_end[at], strip.lf[at], strip.cr[at], strip.quotes[at]);
            let in_quotes = shifted_prefix_xor(quotes) ^ (strip.quotes_so_far[before] & 1).wrapping_neg();
            let after_closing = (quotes & !in_quotes) << 1 | closes_at_end(strip, before);
            let field_starts = any_end << 1 | strip.any_end[before] >> 63;
            misplaced |= quotes & in_quotes & !(field_starts | after_closing) | after_closing & !(any_end | quotes);
            (all_quotes, inner_quotes) = (all_quotes | quotes, inner_quotes | after_closing & !any_end);
            let counted = !(lf & (cr << 1 | strip.cr[before] >> 63));
            line_ends += u64::from(((lf | cr) & counted).count_ones());
            records += u64::from(((lf | cr) & counted & !in_quotes).count_ones());
            strip.ends[before] = any_end & counted & !in_quotes;
        }
        if misplaced != 0 {
            self.seen.has_strays = true;
            return None;
        }

        let (seen, last) = (&mut self.seen, STRIP_BLOCKS);
        (seen.records, seen.line_ends) = (seen.records + records as usize, seen.line_ends + line_ends);
        (seen.quotes, seen.inner_quotes, seen.high_bits) =
            (seen.quotes | all_quotes, seen.inner_quotes | inner_quotes, seen.high_bits | high_bits);
        self.carry = Carry {
            in_quotes: (quotes_so_far & 1).wrapping_neg(),
            cr: strip.cr[last] >> 63,
            field_end: strip.any_end[last] >> 63,
            closing_quote: closes_at_end(strip, last),
        };
        Some(&strip.ends)
    }

    /// `valid` masks out the padding of the last block.
    #[inline(always)]
    fn field_ends<const QUOTED: bool>(
        &mut self,
        block: &[u8; BLOCK],
        valid: u64,
        offset: u32,
        notes: &mut Vec<u32>,
    ) -> u64 {
        let Masks { delimiter, quote, lf, cr, high } = self.lanes.masks(block, self.delimiter, self.quote);
        let any_end = delimiter & valid | lf | cr;
        // The LF of a CRLF ends nothing.
        let mut counted = !(lf & (cr << 1 | self.carry.cr));
        self.seen.high_bits |= high;
        self.seen.line_ends += u64::from(((lf | cr) & counted).count_ones());

        // Once a chunk has shown a quote this branch stays taken, which keeps it predictable.
        self.seen.quotes |= if QUOTED { quote } else { 0 };
        if self.seen.quotes != 0 {
            counted &= !self.in_quotes(quote, any_end, valid, offset, notes);
        }
        self.seen.records += ((lf | cr) & counted).count_ones() as usize;
        (self.carry.cr, self.carry.field_end) = (cr >> 63, any_end >> 63);
        any_end & counted
    }

    /// The bytes from each opening quote up to its closing one.
    #[inline(always)]
    fn in_quotes(&mut self, mut quotes: u64, any_end: u64, valid: u64, offset: u32, notes: &mut Vec<u32>) -> u64 {
        let field_starts = any_end << 1 | self.carry.field_end;
        loop {
            let in_quotes = self.lanes.prefix_xor(quotes) ^ self.carry.in_quotes;
            let closing = quotes & !in_quotes;
            let after_closing = closing << 1 | self.carry.closing_quote;
            // The second quote of a doubled pair counts as opening the field again.
            let stray = quotes & in_quotes & !(field_starts | after_closing);
            let data_after_closing = after_closing & valid & !(any_end | quotes);
            if stray | data_after_closing != 0 {
                if stray != 0 {
                    // Only the first is sure to be stray, unless nothing here can open a field at all.
                    let can_open = quotes & field_starts | self.carry.in_quotes | self.carry.closing_quote != 0;
                    quotes = if can_open { quotes ^ 1 << stray.trailing_zeros() } else { 0 };
                    continue;
                }
                note_each(data_after_closing, offset, notes);
            }
            self.seen.inner_quotes |= after_closing & valid & !any_end;
            (self.carry.in_quotes, self.carry.closing_quote) = ((in_quotes as i64 >> 63) as u64, closing >> 63);
            return in_quotes;
        }
    }
}

#[cold]
fn note_each(mut bits: u64, offset: u32, offsets: &mut Vec<u32>) {
    while bits != 0 {
        offsets.push(offset + bits.trailing_zeros());
        bits &= bits - 1;
    }
}
