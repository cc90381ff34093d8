//! Lists the brackets of a chunk that are outside strings, 64 bytes at a time.

use wide::u8x16;

use crate::base::bytes::{first_block, prefix_xor_by_shifts};

const BLOCK: usize = 64;

/// Where a chunk starts or ends, as far as strings go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct StringState {
    pub(super) is_inside: bool,
    /// A backslash came last, so the next byte is data.
    pub(super) is_escaped: bool,
}

impl StringState {
    /// A guess for the start of `text`: a quote before punctuation most likely closes a string.
    pub(super) fn guess(text: &[u8]) -> Self {
        let mut quotes = memchr::memchr_iter(b'"', text);
        let first = quotes.find(|&at| !text[..at].ends_with(b"\\"));
        let next = first.and_then(|at| text[at + 1..].trim_ascii_start().first());
        Self {
            is_inside: matches!(next, Some(b':' | b',' | b'}' | b']')),
            is_escaped: false,
        }
    }
}

/// `{`, `[`, `}` or `]`, as its offset above a bit that is set if it opens.
#[derive(Clone, Copy)]
pub(super) struct Bracket(u32);

impl Bracket {
    pub(super) fn offset(self) -> usize {
        self.0 as usize >> 1
    }

    pub(super) fn opens(self) -> bool {
        self.0 & 1 == 1
    }
}

/// The brackets of one chunk.
#[derive(Default)]
pub(super) struct Brackets {
    pub(super) list: Vec<Bracket>,
    /// The state that the list was made from.
    pub(super) start: StringState,
    pub(super) end: StringState,
}

/// Bit `n` of each is about byte `n` of a block.
struct BracketMasks {
    quotes: u64,
    backslashes: u64,
    opening: u64,
    closing: u64,
}

impl Brackets {
    pub(super) fn find(&mut self, text: &[u8], start: StringState) {
        self.list.clear();
        self.start = start;
        self.end = start;
        let (blocks, tail) = text.as_chunks::<BLOCK>();
        for (number, block) in blocks.iter().enumerate() {
            self.add_block(block, number * BLOCK, BLOCK);
        }
        if !tail.is_empty() {
            let padded = first_block(tail, b' ');
            self.add_block(&padded, blocks.len() * BLOCK, tail.len());
        }
    }

    /// `length` is that of the block without its padding.
    #[inline(always)]
    fn add_block(&mut self, block: &[u8; BLOCK], offset: usize, length: usize) {
        let masks = BracketMasks::of(block);
        let mut escaped = u64::from(self.end.is_escaped);
        let mut backslashes = masks.backslashes & !escaped;
        self.end.is_escaped = false;
        while backslashes != 0 {
            let at = backslashes.trailing_zeros();
            escaped |= 2 << at;
            backslashes &= !(3 << at);
            self.end.is_escaped = at as usize == length - 1;
        }

        let mut in_strings = prefix_xor_by_shifts(masks.quotes & !escaped);
        if self.end.is_inside {
            in_strings = !in_strings;
        }
        self.end.is_inside = in_strings >> 63 == 1;

        let mut brackets = (masks.opening | masks.closing) & !in_strings;
        while brackets != 0 {
            let at = brackets.trailing_zeros();
            let opens = (masks.opening >> at) as u32 & 1;
            self.list.push(Bracket((offset as u32 + at) << 1 | opens));
            brackets &= brackets - 1;
        }
    }
}

impl BracketMasks {
    #[inline(always)]
    fn of(block: &[u8; BLOCK]) -> Self {
        let mut masks = Self {
            quotes: 0,
            backslashes: 0,
            opening: 0,
            closing: 0,
        };
        for (number, &quarter) in block.as_chunks::<16>().0.iter().enumerate() {
            let bytes = u8x16::from_array(quarter);
            // Square and curly brackets differ only in this bit.
            let curly = bytes | u8x16::splat(0x20);
            let equal = |bytes: u8x16, byte: u8| {
                u64::from(bytes.simd_eq(u8x16::splat(byte)).to_bitmask()) << (16 * number)
            };
            masks.quotes |= equal(bytes, b'"');
            masks.backslashes |= equal(bytes, b'\\');
            masks.opening |= equal(curly, b'{');
            masks.closing |= equal(curly, b'}');
        }
        masks
    }
}
