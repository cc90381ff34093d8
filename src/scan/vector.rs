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

use super::simd::{BLOCK, Lanes, Masks};
use super::{Dialect, Index};
use crate::sys::prefetch;

/// The index grows between strips of this many blocks, so a huge record with few fields needs little room.
const STRIP_BLOCKS: usize = 256;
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
            let listed = lanes.list(masks.delimiter | masks.lf, offset, free);
            (free, offset) = (&mut free[listed..], offset + BLOCK as u32);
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
        let mut offset = from as u32;
        for strip in blocks.chunks(STRIP_BLOCKS) {
            index.make_room(strip.len() * BLOCK);
            let mut free = &mut index.slots[index.length..];
            for block in strip {
                prefetch(block, PREFETCH_DISTANCE);
                let ends = self.field_ends::<QUOTED>(block, u64::MAX, offset, &mut index.after_closing_quotes);
                let listed = self.lanes.list(ends, offset, free);
                (free, offset) = (&mut free[listed..], offset + BLOCK as u32);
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
