//! Lines split at runs of blanks, as awk splits them. A column is a word's number.

use super::layout::{Format, Layout, Probe, Records, Separation};
use super::line_splitter::{Line, LineParser, ParseLine, Parsed, layout_of};
use crate::base::bytes::{first_block, mask_of};
use crate::base::findings::Kind;
use crate::column::{Cell, Recorder};
use crate::format::header::{Header, Naming};
use crate::format::source::Wanted;

pub(crate) const WORDS: Format = Format {
    name: "words",
    help: "Lines split at runs of blanks, as awk does",
    has_fields: true,
    is_delimited: false,
    // It is never detected, since any text would match.
    recognizes: |_| false,
    layout: |probe| Some(layout(probe)),
};

const MISSING_WORD: Kind = Kind::warning("missing word", "rows");

/// Only `--all-cols` and completions need the number of words, and a few lines do for the latter.
const LINES_FOR_WIDTH: usize = 32;

fn layout(probe: &Probe) -> Layout {
    let line_count = match probe.wanted {
        Wanted::AllColumns => usize::MAX,
        Wanted::Lines | Wanted::WholeRows | Wanted::Columns(_) => LINES_FOR_WIDTH,
    };
    let width = probe
        .lines()
        .take(line_count)
        .map(|line| words(line).count())
        .min();
    let header = Header::numbered(Naming::AnyNumber, width.unwrap_or(0));
    Layout {
        separation: Separation::Blanks,
        ..layout_of(probe, "words", header, WordParser::new)
    }
}

fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| matches!(byte, b' ' | b'\t'))
        .filter(|word| !word.is_empty())
}

/// The words of a line, found 64 bytes at a time.
struct Words<'l, 'a> {
    line: &'l Line<'a>,
    /// Where the block at hand starts in the line.
    block: usize,
    /// A bit for each byte of the block that is a blank or lies past the line's end.
    blanks: u64,
    /// A bit for each word that starts in the block, and has not been passed.
    starts: u64,
}

impl<'l, 'a> Words<'l, 'a> {
    #[inline(always)]
    fn new(line: &'l Line<'a>) -> Self {
        let mut words = Self {
            line,
            block: 0,
            blanks: u64::MAX,
            starts: 0,
        };
        words.load(0);
        words
    }

    /// Moves to the next block, which starts at `block`.
    #[inline(always)]
    fn load(&mut self, block: usize) {
        let last_blank = self.blanks >> 63;
        let bytes = first_block(self.line.onward.get(block..).unwrap_or_default(), b' ');
        let left = self.line.text.len().saturating_sub(block).min(64);
        self.block = block;
        self.blanks = mask_of(&bytes, *b" \t") | u64::MAX.unbounded_shl(left as u32);
        self.starts = !self.blanks & (self.blanks << 1 | last_blank);
    }

    /// Skips so many words and takes the next, which is empty if there is none.
    #[inline(always)]
    fn nth(&mut self, mut skipped: usize) -> &'a [u8] {
        loop {
            while self.starts == 0 {
                if self.block + 64 >= self.line.text.len() {
                    return &[];
                }
                self.load(self.block + 64);
            }
            if skipped == 0 {
                break;
            }
            self.starts &= self.starts - 1;
            skipped -= 1;
        }
        let bit = self.starts.trailing_zeros();
        self.starts &= self.starts - 1;
        let start = self.block + bit as usize;
        let mut later_blanks = self.blanks & u64::MAX << bit;
        while later_blanks == 0 {
            self.load(self.block + 64);
            later_blanks = self.blanks;
        }
        &self.line.text[start..self.block + later_blanks.trailing_zeros() as usize]
    }
}

/// A word that is wanted, and the cell that takes it.
#[derive(Clone, Copy)]
struct Pick {
    position: usize,
    cell: usize,
}

/// Picks words by their positions.
struct WordParser {
    /// In the order of their positions.
    picks: Vec<Pick>,
    /// How many words a line must have.
    needed: usize,
}

impl WordParser {
    fn new(positions: Vec<usize>) -> Self {
        let pick_of = |(cell, position)| Pick { position, cell };
        let mut picks: Vec<_> = positions.into_iter().enumerate().map(pick_of).collect();
        picks.sort_unstable_by_key(|pick| pick.position);
        let needed = picks.last().map_or(0, |last| last.position + 1);
        Self { picks, needed }
    }

    fn parse<'a>(
        &self,
        line: &Line<'a>,
        cells: &mut [Cell<'a>],
        recorder: &mut Recorder,
    ) -> Parsed {
        let mut rest = Words::new(line);
        let mut word = &[][..];
        let mut taken = 0;
        for &Pick { position, cell } in &self.picks {
            if position >= taken {
                word = rest.nth(position - taken);
                taken = position + 1;
            }
            cells[cell] = word;
        }
        if word.is_empty() && self.needed > 0 {
            recorder.add(MISSING_WORD, line.id, || {
                format!("the line has no word {}; it counts as empty", self.needed)
            });
        }
        Parsed::Row
    }
}

impl LineParser for WordParser {
    fn start(&self, _: Records) -> impl ParseLine {
        |line, cells, recorder| self.parse(line, cells, recorder)
    }
}

#[cfg(test)]
mod tests {
    use bumpalo::Bump;

    use super::*;

    #[test]
    fn words_are_found_across_blocks_and_never_past_the_line() {
        let mut random = fastrand::Rng::with_seed(1);
        let arena = Bump::new();
        for _ in 0..5000 {
            let mut onward = Vec::new();
            for _ in 0..random.usize(..12) {
                let longest = random.choice([3, 70]).unwrap();
                let byte = random.choice(*b"ab \t").unwrap();
                onward.extend(std::iter::repeat_n(byte, random.usize(..longest)));
            }
            let line = Line {
                text: &onward[..random.usize(..=onward.len())],
                onward: &onward,
                id: 0,
                arena: &arena,
            };
            let mut found = Words::new(&line);
            let mut expected = words(line.text);
            for _ in 0..4 {
                let skipped = random.usize(..3);
                assert_eq!(
                    found.nth(skipped),
                    expected.nth(skipped).unwrap_or_default()
                );
            }
        }
    }
}
