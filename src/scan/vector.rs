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

/// The index grows between strips of this many blocks, so a huge record with few fields needs little room.
const STRIP_BLOCKS: usize = 256;

/// What one block tells the next. All but `in_quotes` are about its last byte, and are kept in bit 0.
#[derive(Default)]
struct Carry {
    /// All ones or all zeros.
    in_quotes: u64,
    cr: u64,
    field_end: u64,
    closing_quote: u64,
}

struct Scan<'a, L> {
    lanes: L,
    delimiter: u8,
    quote: u8,
    carry: Carry,
    records: usize,
    line_ends: u64,
    /// These three are tested against zero.
    quotes: u64,
    inner_quotes: u64,
    high_bits: u64,
    after_closing_quotes: &'a mut Vec<u32>,
}

#[inline(always)]
pub(super) fn index<L: Lanes>(
    lanes: L,
    dialect: &Dialect,
    text: &[u8],
    start: usize,
    after_cr: bool,
    index: &mut Index,
) {
    match (dialect.delimiter.is_empty(), dialect.quote) {
        (true, None) => index_as::<L, false, false>(lanes, dialect, text, start, after_cr, index),
        (_, None) => index_as::<L, true, false>(lanes, dialect, text, start, after_cr, index),
        (_, Some(_)) => index_as::<L, true, true>(lanes, dialect, text, start, after_cr, index),
    }
}

#[inline(always)]
fn index_as<L: Lanes, const DELIMITED: bool, const QUOTED: bool>(
    lanes: L,
    dialect: &Dialect,
    text: &[u8],
    start: usize,
    after_cr: bool,
    index: &mut Index,
) {
    let mut after_closing_quotes = std::mem::take(&mut index.after_closing_quotes);
    let mut scan = Scan {
        lanes,
        // With no delimiter, LF stands in: it ends a field anyway.
        delimiter: dialect.delimiter.first().copied().unwrap_or(b'\n'),
        quote: dialect.quote.unwrap_or_default(),
        carry: Carry { cr: after_cr.into(), field_end: 1, ..Carry::default() },
        records: 0,
        line_ends: 0,
        quotes: 0,
        inner_quotes: 0,
        high_bits: 0,
        after_closing_quotes: &mut after_closing_quotes,
    };
    let (blocks, tail) = text[start..].as_chunks::<BLOCK>();
    let mut offset = start as u32;
    for strip in blocks.chunks(STRIP_BLOCKS) {
        index.make_room(strip.len() * BLOCK);
        let (slots, mut length) = (&mut index.slots[..], index.length);
        for block in strip {
            crate::sys::prefetch(block, PREFETCH_DISTANCE);
            let ends = scan.field_ends::<DELIMITED, QUOTED>(block, u64::MAX, offset);
            length += lanes.list(ends, offset, &mut slots[length..]);
            offset += BLOCK as u32;
        }
        index.length = length;
    }
    let mut padded = [0; BLOCK];
    padded[..tail.len()].copy_from_slice(tail);
    let ends = scan.field_ends::<DELIMITED, QUOTED>(&padded, (1 << tail.len()) - 1, offset);
    index.make_room(BLOCK);
    index.length += lanes.list(ends, offset, &mut index.slots[index.length..]);

    (index.records, index.line_ends, index.is_ascii) = (scan.records, scan.line_ends, scan.high_bits == 0);
    (index.has_quotes, index.has_inner_quotes) = (scan.quotes != 0, scan.inner_quotes != 0);
    index.after_closing_quotes = after_closing_quotes;
}

const PREFETCH_DISTANCE: usize = 2048;

impl<L: Lanes> Scan<'_, L> {
    /// `valid` masks out the padding of the last block.
    #[inline(always)]
    fn field_ends<const DELIMITED: bool, const QUOTED: bool>(
        &mut self,
        block: &[u8; BLOCK],
        valid: u64,
        offset: u32,
    ) -> u64 {
        let Masks { delimiter, quote, lf, cr, high } = self.lanes.masks(block, self.delimiter, self.quote);
        let (delimiter, quote) = (if DELIMITED { delimiter & valid } else { 0 }, quote & valid);
        let second_half_of_crlf = lf & (cr << 1 | self.carry.cr);
        let any_end = delimiter | lf | cr;
        let mut line_ends = (lf | cr) & !second_half_of_crlf;
        let mut ends = any_end & !second_half_of_crlf;
        self.high_bits |= high;
        self.line_ends += u64::from(line_ends.count_ones());

        // Once a chunk has shown a quote this branch stays taken, which keeps it predictable.
        self.quotes |= if QUOTED { quote } else { 0 };
        if self.quotes != 0 {
            let outside = !self.in_quotes(quote, any_end, valid, offset);
            (ends, line_ends) = (ends & outside, line_ends & outside);
        }
        self.records += line_ends.count_ones() as usize;
        (self.carry.cr, self.carry.field_end) = (cr >> 63, any_end >> 63);
        ends
    }

    /// The bytes from each opening quote up to its closing one.
    #[inline(always)]
    fn in_quotes(&mut self, mut quotes: u64, any_end: u64, valid: u64, offset: u32) -> u64 {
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
                note_each(data_after_closing, offset, self.after_closing_quotes);
            }
            self.inner_quotes |= after_closing & valid & !any_end;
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
