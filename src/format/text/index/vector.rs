//! Indexes 64 bytes at a time. A back end turns them into bit masks; everything else is here, once.
//!
//! ```text
//! text         a,"b,""c",d⏎
//! quotes       001001101000     a prefix XOR of this line gives the next
//! in quotes    001110110000
//! field ends   010000000101     delimiters and line ends outside quotes
//! ```
//!
//! The XOR takes every quote for a toggle, which is wrong for one in mid-field such as `5" disk`.
//! Such a quote shows as an opening quote that follows no field end. It is struck from the mask and
//! the block is redone.
//!
//! Bit `n` of a mask is about byte `n`. So `mask << 1` marks the bytes that follow those of `mask`,
//! and `mask >> 63` is what the first byte of the next block needs to know.
//!
//! There are three loops, from the fastest to the most general:
//!
//! - [`index_simple_part`] runs up to the first quote or CR.
//! - [`Scan::strip_ends`] takes a *strip* of 32 blocks, if all its quotes are in their place.
//! - [`Scan::block_ends`] takes any one block.

use super::lanes::{BLOCK, Lanes, Masks};
use super::{Dialect, Index};
use crate::base::bytes::prefix_xor_by_shifts;
use crate::base::sys::prefetch;

/// Blocks are taken this many at a time. The index grows between strips, so a huge field needs
/// little space in it.
const STRIP_BLOCKS: usize = 32;
/// How many bytes ahead the loops that take one block at a time ask for the text to be cached.
const PREFETCH_DISTANCE: usize = 2048;
/// The same for the loop over a strip, which has read all of the strip before it lists any of it.
const STRIP_PREFETCH_DISTANCE: usize = 2 * STRIP_BLOCKS * BLOCK;
/// Fills up the last block. It is DEL, which is ASCII and neither a line end nor NUL.
const PADDING: u8 = 0x7f;

/// Adds the field ends of `text` from `start` on to `index`, which has just been reset.
/// `after_cr` says that a CR ended the record before.
#[inline(always)]
pub(super) fn index<L: Lanes>(
    lanes: L,
    dialect: &Dialect,
    text: &[u8],
    start: usize,
    after_cr: bool,
    index: &mut Index,
) {
    // LF stands in for a missing delimiter, since it ends a field anyway.
    let delimiter = dialect.delimiter.first().copied().unwrap_or(b'\n');
    // CR stands in for a missing quote, since it ends the simple part anyway.
    let quote = dialect.quote.unwrap_or(b'\r');
    index.is_plain_ascii = true;
    let from = if after_cr {
        start
    } else {
        index_simple_part(lanes, delimiter, quote, text, start, index)
    };
    index.may_have_cr = after_cr || text.len() - from >= BLOCK || text[from..].contains(&b'\r');
    let after_field_end = from == start || text[from - 1] == delimiter || text[from - 1] == b'\n';
    let carry = Carry {
        cr: after_cr.into(),
        field_end: after_field_end.into(),
        ..Carry::default()
    };
    let scan = Scan {
        lanes,
        delimiter,
        quote,
        carry,
        seen: Seen::default(),
    };
    if dialect.quote.is_some() {
        scan.index::<true>(text, from, index);
    } else {
        scan.index::<false>(text, from, index);
    }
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
    let mut offset = start as u32;
    let mut records = 0;
    let mut high_or_nul_bits = 0;
    let blocks = text[start..].as_chunks::<BLOCK>().0;
    for strip in blocks.chunks(STRIP_BLOCKS) {
        index.reserve(strip.len() * BLOCK);
        let mut free = &mut index.slots[index.length..];
        let mut is_simple = true;
        for block in strip {
            prefetch(block, PREFETCH_DISTANCE);
            let masks = lanes.masks(block, delimiter, quote);
            if masks.quote | masks.cr != 0 {
                is_simple = false;
                break;
            }
            records += masks.lf.count_ones() as usize;
            high_or_nul_bits |= masks.high_or_nul;
            free = list(lanes, masks.delimiter | masks.lf, offset, free);
            offset += BLOCK as u32;
        }
        let unused = free.len();
        index.length = index.slots.len() - unused;
        if !is_simple {
            break;
        }
    }
    index.records = records;
    index.line_ends = records as u64;
    index.is_plain_ascii = high_or_nul_bits == 0;
    offset as usize
}

/// Lists the field ends of the block at `offset` in `free`. Returns the slots that are still free.
#[inline(always)]
fn list<L: Lanes>(lanes: L, ends: u64, offset: u32, free: &mut [u32]) -> &mut [u32] {
    let listed = lanes.list(ends, offset, free);
    &mut free[listed..]
}

/// The masks of a strip of blocks. Entry 0 of the longer arrays stands for the block before it.
struct Strip {
    /// Delimiters, LFs and CRs, in quotes or out.
    any_end: [u64; STRIP_BLOCKS + 1],
    lf: [u64; STRIP_BLOCKS + 1],
    cr: [u64; STRIP_BLOCKS + 1],
    quotes: [u64; STRIP_BLOCKS + 1],
    /// A running count, not a mask. It is odd if the block ends inside quotes.
    quotes_so_far: [u64; STRIP_BLOCKS + 1],
    /// The result: the field ends of each block.
    ends: [u64; STRIP_BLOCKS],
}

impl Strip {
    fn new() -> Self {
        let zeros = [0; STRIP_BLOCKS + 1];
        Self {
            any_end: zeros,
            lf: zeros,
            cr: zeros,
            quotes: zeros,
            quotes_so_far: zeros,
            ends: [0; STRIP_BLOCKS],
        }
    }

    /// 1 if the last byte of the block at entry `at` is a closing quote, and otherwise 0.
    #[inline(always)]
    fn closes_at_end(&self, at: usize) -> u64 {
        (self.quotes[at] >> 63) & !self.quotes_so_far[at]
    }
}

/// What one block tells the next.
#[derive(Default)]
struct Carry {
    /// All ones if the block ends inside quotes, and otherwise 0.
    in_quotes: u64,
    /// 1 if its last byte is a CR.
    cr: u64,
    /// 1 if its last byte is a delimiter or a line end.
    field_end: u64,
    /// 1 if its last byte is a closing quote.
    closing_quote: u64,
}

/// The totals of the blocks so far. The `_bits` fields are masks ORed together, which takes no
/// branch; all that matters is whether they are zero.
#[derive(Default)]
struct Seen {
    records: usize,
    line_ends: u64,
    /// A strip had a quote in mid-field, or data after a closing quote.
    has_misplaced_quotes: bool,
    quote_bits: u64,
    /// Bytes that follow a closing quote and do not end the field.
    inner_quote_bits: u64,
    high_or_nul_bits: u64,
}

/// One pass over text that may have quotes and CRs.
///
/// Its methods are compiled twice. `QUOTED` says whether the dialect has a quote; if not, the masks
/// of `quote` are ignored.
struct Scan<L> {
    lanes: L,
    delimiter: u8,
    quote: u8,
    carry: Carry,
    seen: Seen,
}

impl<L: Lanes> Scan<L> {
    /// Adds everything from `from` on to `index`.
    #[inline(always)]
    fn index<const QUOTED: bool>(mut self, text: &[u8], from: usize, index: &mut Index) {
        let (blocks, tail) = text[from..].as_chunks::<BLOCK>();
        let mut offset = from as u32;
        // Made on first use, so that a short text does not pay for clearing it.
        let mut strip = None;
        for blocks in blocks.chunks(STRIP_BLOCKS) {
            index.reserve(blocks.len() * BLOCK);
            let mut free = &mut index.slots[index.length..];
            // After one misplaced quote more are likely, and then each strip would be done twice.
            let strip_ends = match blocks.try_into() {
                Ok(whole) if !self.seen.has_misplaced_quotes => {
                    self.strip_ends::<QUOTED>(whole, strip.get_or_insert_with(Strip::new))
                }
                _ => None,
            };
            if let Some(strip_ends) = strip_ends {
                for (&ends, block) in strip_ends.iter().zip(blocks) {
                    prefetch(block, STRIP_PREFETCH_DISTANCE);
                    free = list(self.lanes, ends, offset, free);
                    offset += BLOCK as u32;
                }
            } else {
                for block in blocks {
                    prefetch(block, PREFETCH_DISTANCE);
                    let after_quotes = &mut index.after_closing_quotes;
                    let ends = self.block_ends::<QUOTED>(block, u64::MAX, offset, after_quotes);
                    free = list(self.lanes, ends, offset, free);
                    offset += BLOCK as u32;
                }
            }
            let unused = free.len();
            index.length = index.slots.len() - unused;
        }

        let mut padded = [PADDING; BLOCK];
        padded[..tail.len()].copy_from_slice(tail);
        let valid = (1 << tail.len()) - 1;
        let after_quotes = &mut index.after_closing_quotes;
        let ends = self.block_ends::<QUOTED>(&padded, valid, offset, after_quotes);
        index.reserve(BLOCK);
        let free = &mut index.slots[index.length..];
        index.length += self.lanes.list(ends, offset, free);

        index.records += self.seen.records;
        index.line_ends += self.seen.line_ends;
        index.is_plain_ascii &= self.seen.high_or_nul_bits == 0;
        index.has_quotes = self.seen.quote_bits != 0;
        index.has_inner_quotes = self.seen.inner_quote_bits != 0;
    }

    /// [`Scan::block_ends`] for a whole strip, or `None` if it has a quote out of place.
    ///
    /// With the masks in arrays and nothing carried from one step to the next, the compiler turns
    /// the second loop into vector code that takes several blocks at once.
    #[inline(always)]
    fn strip_ends<'s, const QUOTED: bool>(
        &mut self,
        blocks: &[[u8; BLOCK]; STRIP_BLOCKS],
        strip: &'s mut Strip,
    ) -> Option<&'s [u64]> {
        let mut quotes_so_far = self.carry.in_quotes & 1;
        let mut high_or_nul_bits = 0;
        strip.any_end[0] = self.carry.field_end << 63;
        strip.cr[0] = self.carry.cr << 63;
        strip.quotes[0] = self.carry.closing_quote << 63;
        strip.quotes_so_far[0] = quotes_so_far;
        for (block, at) in blocks.iter().zip(1..=STRIP_BLOCKS) {
            let masks = self.lanes.masks(block, self.delimiter, self.quote);
            let quotes = if QUOTED { masks.quote } else { 0 };
            quotes_so_far += u64::from(quotes.count_ones());
            high_or_nul_bits |= masks.high_or_nul;
            strip.any_end[at] = masks.delimiter | masks.lf | masks.cr;
            strip.lf[at] = masks.lf;
            strip.cr[at] = masks.cr;
            strip.quotes[at] = quotes;
            strip.quotes_so_far[at] = quotes_so_far;
        }

        let mut misplaced_bits = 0;
        let mut quote_bits = 0;
        let mut inner_quote_bits = 0;
        let mut line_ends = 0;
        let mut records = 0;
        for before in 0..STRIP_BLOCKS {
            let at = before + 1;
            let any_end = strip.any_end[at];
            let lf = strip.lf[at];
            let cr = strip.cr[at];
            let quotes = strip.quotes[at];

            // All ones or all zeros, like `Carry::in_quotes`.
            let starts_in_quotes = (strip.quotes_so_far[before] & 1).wrapping_neg();
            let in_quotes = prefix_xor_by_shifts(quotes) ^ starts_in_quotes;
            let after_closing = (quotes & !in_quotes) << 1 | strip.closes_at_end(before);
            let field_starts = any_end << 1 | strip.any_end[before] >> 63;
            let mid_field_quotes = quotes & in_quotes & !(field_starts | after_closing);
            let data_after_closing = after_closing & !(any_end | quotes);
            misplaced_bits |= mid_field_quotes | data_after_closing;
            quote_bits |= quotes;
            inner_quote_bits |= after_closing & !any_end;

            // Every byte but the LF of a CRLF, which ends nothing.
            let counted = !(lf & (cr << 1 | strip.cr[before] >> 63));
            line_ends += u64::from(((lf | cr) & counted).count_ones());
            records += u64::from(((lf | cr) & counted & !in_quotes).count_ones());
            strip.ends[before] = any_end & counted & !in_quotes;
        }
        if misplaced_bits != 0 {
            self.seen.has_misplaced_quotes = true;
            return None;
        }

        self.seen.records += records as usize;
        self.seen.line_ends += line_ends;
        self.seen.quote_bits |= quote_bits;
        self.seen.inner_quote_bits |= inner_quote_bits;
        self.seen.high_or_nul_bits |= high_or_nul_bits;
        self.carry = Carry {
            in_quotes: (quotes_so_far & 1).wrapping_neg(),
            cr: strip.cr[STRIP_BLOCKS] >> 63,
            field_end: strip.any_end[STRIP_BLOCKS] >> 63,
            closing_quote: strip.closes_at_end(STRIP_BLOCKS),
        };
        Some(&strip.ends)
    }

    /// The mask of the field ends in the block at `offset`.
    ///
    /// `valid` masks out the padding of the last block. The offsets of data that follows a closing
    /// quote are added to `after_quotes`.
    #[inline(always)]
    fn block_ends<const QUOTED: bool>(
        &mut self,
        block: &[u8; BLOCK],
        valid: u64,
        offset: u32,
        after_quotes: &mut Vec<u32>,
    ) -> u64 {
        let Masks {
            delimiter,
            quote,
            lf,
            cr,
            high_or_nul,
        } = self.lanes.masks(block, self.delimiter, self.quote);
        let any_end = (delimiter & valid) | lf | cr;
        // Every byte but the LF of a CRLF, which ends nothing.
        let mut counted = !(lf & (cr << 1 | self.carry.cr));
        self.seen.high_or_nul_bits |= high_or_nul;
        self.seen.line_ends += u64::from(((lf | cr) & counted).count_ones());

        // Once a chunk has shown a quote this branch stays taken, which keeps it predictable.
        self.seen.quote_bits |= if QUOTED { quote } else { 0 };
        if self.seen.quote_bits != 0 {
            counted &= !self.in_quotes(quote, any_end, valid, offset, after_quotes);
        }
        self.seen.records += ((lf | cr) & counted).count_ones() as usize;
        self.carry.cr = cr >> 63;
        self.carry.field_end = any_end >> 63;
        any_end & counted
    }

    /// The mask of a block's bytes from each opening quote to just before its closing one.
    #[inline(always)]
    fn in_quotes(
        &mut self,
        mut quotes: u64,
        any_end: u64,
        valid: u64,
        offset: u32,
        after_quotes: &mut Vec<u32>,
    ) -> u64 {
        let field_starts = any_end << 1 | self.carry.field_end;
        loop {
            let in_quotes = self.lanes.prefix_xor(quotes) ^ self.carry.in_quotes;
            let closing = quotes & !in_quotes;
            let after_closing = closing << 1 | self.carry.closing_quote;
            // The second quote of a doubled pair counts as opening the field again.
            let mid_field_quotes = quotes & in_quotes & !(field_starts | after_closing);
            let data_after_closing = after_closing & valid & !(any_end | quotes);
            // Both are rare, so well-formed text pays for one branch only.
            if mid_field_quotes | data_after_closing != 0 {
                if mid_field_quotes != 0 {
                    // Only the first is sure to be data, since it upset the XOR for the others.
                    // But if no quoted field reaches into this block or starts in it, all are.
                    let carried = self.carry.in_quotes | self.carry.closing_quote;
                    let may_have_quoted_field = (quotes & field_starts) | carried != 0;
                    quotes = if may_have_quoted_field {
                        quotes ^ (1 << mid_field_quotes.trailing_zeros())
                    } else {
                        0
                    };
                    continue;
                }
                push_offsets(data_after_closing, offset, after_quotes);
            }
            self.seen.inner_quote_bits |= after_closing & valid & !any_end;
            // A signed shift copies the top bit to all others.
            self.carry.in_quotes = (in_quotes as i64 >> 63) as u64;
            self.carry.closing_quote = closing >> 63;
            return in_quotes;
        }
    }
}

/// Pushes `base + n` for each set bit `n`.
#[cold]
fn push_offsets(mut bits: u64, base: u32, offsets: &mut Vec<u32>) {
    while bits != 0 {
        offsets.push(base + bits.trailing_zeros());
        bits &= bits - 1;
    }
}
