//! Cuts a text between its records, for shards.
//!
//! Only a parse from the first row can tell for sure whether a line end is inside quotes. But one that starts well
//! before a place is nearly always right there, whichever state it assumes, since any quoted field on the way
//! corrects it. The [`Seam`](super::Seam) of the portion that ends at a cut proves it, or fails.

use std::io;
use std::ops::Range;

use memchr::{memchr2, memrchr2};

use super::Dialect;
use super::machine::ParseState;
use super::nul_runs::NulFilter;
use super::unfinished::{record_end, seems_quoted};
use crate::format::portion::{Cut, Cuts, Divider, Portion};
use crate::storage::{Object, has_nul_run};

/// How far the first read reaches past a place, for the end of the record there.
const OVERHANG_BYTES: u64 = 16 << 10;
/// The most that is read at a time, unless a line is longer.
const BLOCK_BYTES: u64 = 4 << 20;

pub(crate) struct TextDivider {
    pub(crate) object: Object,
    pub(crate) dialect: Dialect,
    /// Where the rows are in the file, between its header and its footer.
    pub(crate) rows: Range<u64>,
    pub(crate) cuts: Cuts,
    /// How far before a place the parse for a guess starts.
    pub(crate) look_back_bytes: u64,
    pub(crate) max_record_bytes: u64,
    /// The last cut, or 0.
    pub(crate) start: u64,
}

impl TextDivider {
    /// The first place from `target` on where a record seems to start. It is before the end of the rows.
    fn record_start_from(&self, target: u64) -> io::Result<Option<u64>> {
        let known = self.start.max(self.rows.start);
        let target = target.max(known + 1);
        let has_quoting = self.dialect.quote.or(self.dialect.escape).is_some();
        let from = match self.cuts {
            _ if !has_quoting => target - 1,
            Cuts::Guess => target.saturating_sub(self.look_back_bytes),
            Cuts::Scan | Cuts::None => known,
        };
        let mut offset = from.max(known);
        // It is unknown until the first line end.
        let mut state = (offset == known).then_some(ParseState::RecordStart);
        let mut least_bytes = OVERHANG_BYTES;
        // Past that, the record is too long to be read.
        let end = self
            .rows
            .end
            .min(target.saturating_add(self.max_record_bytes));
        while offset < end {
            let wanted = target.saturating_sub(offset).min(BLOCK_BYTES) + least_bytes;
            let length = wanted.min(self.rows.end - offset);
            let block = self.object.ranges()?.read_at(offset, length as usize)?;
            // A cut is judged by the byte after it too.
            let Some(last_line_end) = memrchr2(b'\n', b'\r', &block[..block.len() - 1]) else {
                if offset + length == self.rows.end || least_bytes > self.max_record_bytes {
                    break;
                }
                least_bytes *= 4;
                continue;
            };
            let lines = &block[..=last_line_end];
            let (mut at, mut parsing) = match state {
                Some(state) => (0, state),
                None => self.guess_state(lines),
            };
            while let Some(next) = self.record_end(lines, at, &mut parsing) {
                at = next;
                // An LF may be half of a CRLF, even behind a run of NULs.
                if offset + at as u64 >= target && !matches!(block[at], b'\n' | 0) {
                    return Ok(Some(offset + at as u64));
                }
            }
            state = Some(parsing);
            offset += lines.len() as u64;
        }
        Ok(None)
    }

    /// Like [`record_end`], but it drops runs of NULs as the seam does.
    fn record_end(&self, lines: &[u8], mut at: usize, state: &mut ParseState) -> Option<usize> {
        let keeps_nuls = self.dialect.delimiter.contains(&0);
        let mut without_nuls = Vec::new();
        loop {
            let mut line = &lines[at..=at + memchr2(b'\n', b'\r', &lines[at..])?];
            at += line.len();
            if !keeps_nuls && has_nul_run(line) {
                without_nuls.clear();
                NulFilter::default().copy(line, &mut without_nuls);
                line = &without_nuls;
            }
            if record_end(&self.dialect, line, 0, state).is_some() {
                return Some(at);
            }
        }
    }

    /// The offset of the first line end, and the state that the parser is likely to be in there.
    fn guess_state(&self, lines: &[u8]) -> (usize, ParseState) {
        let line_end = memchr2(b'\n', b'\r', lines).unwrap_or(0);
        if seems_quoted(&self.dialect, &lines[line_end..]) {
            (line_end, ParseState::Quoted)
        } else {
            (line_end, ParseState::Unquoted)
        }
    }
}

impl Divider for TextDivider {
    fn cut_off(&mut self, share: f64) -> io::Result<Option<Cut>> {
        let length = (self.rows.end - self.rows.start) as f64;
        let Some(end) = self.record_start_from(self.rows.start + (share * length) as u64)? else {
            return Ok(None);
        };
        let portion = Portion::Bytes(self.start..end);
        self.start = end;
        let share = (end - self.rows.start) as f64 / length;
        Ok(Some(Cut { portion, share }))
    }

    fn rest(&self) -> Portion {
        Portion::Bytes(self.start..self.object.size().unwrap_or(0))
    }
}
