//! Takes runs of NUL bytes out of the chunks, wherever those are cut, and warns of them.

use memchr::memchr;

use super::Piece;
use crate::base::findings::{FileId, Findings, Kind, Place, Position};
use crate::storage::{NulRuns, Text};

const NUL_RUN: Kind = Kind::warning("NUL run", "runs");

/// Drops runs of NULs from one chunk after another. Its state is what the chunks so far end with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum NulFilter {
    #[default]
    AfterText,
    /// The NUL is held back until the next byte shows whether it starts a run.
    AfterOneNul,
    InRun,
}

impl NulFilter {
    /// Appends the next chunk to `text`, without its runs.
    pub(super) fn copy(&mut self, mut chunk: &[u8], text: &mut Vec<u8>) -> NulRuns {
        let mut runs = NulRuns::default();
        while !chunk.is_empty() {
            let text_length = memchr(0, chunk).unwrap_or(chunk.len());
            let (before_nuls, rest) = chunk.split_at(text_length);
            if !before_nuls.is_empty() {
                self.flush(text);
                text.extend_from_slice(before_nuls);
            }
            let nuls = rest.iter().take_while(|&&byte| byte == 0).count();
            if nuls == 1 && *self == Self::AfterText {
                *self = Self::AfterOneNul;
            } else if nuls > 0 && *self != Self::InRun {
                runs.add(text.len());
                *self = Self::InRun;
            }
            chunk = &rest[nuls..];
        }
        runs
    }

    /// Appends the NUL that was held back, if any, now that no other follows it.
    pub(super) fn flush(&mut self, text: &mut Vec<u8>) {
        if *self == Self::AfterOneNul {
            text.push(0);
        }
        *self = Self::AfterText;
    }
}

/// Warns of the runs that were taken out of `piece`. `position` places the warning among the other
/// findings.
pub(super) fn report(runs: NulRuns, piece: Piece, position: Position, findings: &mut Findings) {
    const CAUSE: &str = "skipped a run of NUL bytes, as a crash or a truncated log leaves; \
                         rows may be missing here";
    if runs.count > 0 {
        findings.add_many(NUL_RUN, runs.count, position, || {
            (Place::Line(piece.line_at(runs.first)), CAUSE.to_owned())
        });
    }
}

/// Warns of the runs that were taken out of the sample of `text`, which is that of `file`.
pub(crate) fn report_nuls_in_sample(text: &Text, file: FileId, findings: &mut Findings) {
    let runs = text.nul_runs();
    let piece = Piece {
        bytes: text.sample().text,
        line: 1,
        ..Piece::default()
    };
    let before_first_run = Position {
        file,
        offset: text.offset_of(runs.first).saturating_sub(1),
    };
    report(runs, piece, before_first_run, findings);
}
