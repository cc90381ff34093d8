//! One thread's way from a chunk to the tables.

use std::time::{Duration, Instant};

use bumpalo::Bump;

use super::exact_counts::ExactFeed;
use super::file::OpenFile;
use super::grouper::Grouper;
use crate::error::Result;
use crate::findings::Findings;
use crate::query::Evaluator;
use crate::scan::{Index, Naming, Piece, Recorder};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub(crate) rows_read: u64,
    pub(crate) rows_passed: u64,
    /// Under `--compare`, how long the average worker spent on each mode alone.
    pub(crate) on_sketches: Duration,
    pub(crate) on_exact: Duration,
}

impl Effort {
    pub(super) fn of_all(workers: &[Self]) -> Self {
        let average = |time: fn(&Self) -> Duration| workers.iter().map(time).sum::<Duration>() / workers.len() as u32;
        Self {
            rows_read: workers.iter().map(|effort| effort.rows_read).sum(),
            rows_passed: workers.iter().map(|effort| effort.rows_passed).sum(),
            on_sketches: average(|effort| effort.on_sketches),
            on_exact: average(|effort| effort.on_exact),
        }
    }
}

/// A worker's buffers, which it reuses for every chunk.
#[derive(Default)]
pub(super) struct Room {
    chunk: Vec<u8>,
    seam: [Vec<u8>; 2],
    index: Index,
    seam_index: Index,
}

pub(super) struct Worker<'a> {
    pub(super) findings: Findings,
    grouper: Grouper<'a>,
    exact: Option<ExactFeed<'a>>,
    is_timed: bool,
    effort: Effort,
    arena: Bump,
}

impl<'a> Worker<'a> {
    pub(super) fn new(grouper: Grouper<'a>, exact: Option<ExactFeed<'a>>, is_timed: bool) -> Self {
        Self { findings: Findings::default(), grouper, exact, is_timed, effort: Effort::default(), arena: Bump::new() }
    }

    /// Returns false if the file has no more.
    pub(super) fn take_chunk(&mut self, file: &OpenFile, evaluator: &mut Evaluator, room: &mut Room) -> Result<bool> {
        let Some(chunk) = file.chunks.claim(&mut room.chunk) else { return Ok(false) };
        let offset = chunk.offset;
        if let Some(proven) = file.seam.cross(chunk, &mut room.index, &mut room.seam, &mut self.findings) {
            for record in [proven.first, proven.last].into_iter().flatten() {
                file.seam.indexer().index(record.bytes, 0, record.after_cr, &mut room.seam_index);
                self.count(file, evaluator, record, &room.seam_index)?;
            }
            self.count(file, evaluator, proven.body, &room.index)?;
        }
        file.chunks.release(offset);
        Ok(true)
    }

    fn count(&mut self, file: &OpenFile, evaluator: &mut Evaluator, piece: Piece, index: &Index) -> Result<()> {
        if index.records() == 0 || file.header.naming == Naming::Unknown {
            return Ok(());
        }
        let check_utf8 = file.expects_utf8 && !index.is_utf8(piece.bytes);
        let Self { findings, grouper, exact, is_timed, effort, arena } = self;
        file.splitter.split(index, arena, &mut Recorder { piece, findings }, |rows, recorder| {
            effort.rows_read += rows.len() as u64;
            let batch = evaluator.evaluate(rows, check_utf8, recorder);
            effort.rows_passed += batch.rows as u64;
            timed(*is_timed, &mut effort.on_sketches, || grouper.add(&batch))?;
            exact.as_mut().map_or(Ok(()), |exact| timed(*is_timed, &mut effort.on_exact, || exact.add(&batch)))
        })
    }

    /// Hands what is left to the shared tables.
    pub(super) fn finish(self) -> Result<Effort> {
        let Self { grouper, exact, is_timed, mut effort, .. } = self;
        timed(is_timed, &mut effort.on_sketches, || grouper.finish())?;
        timed(is_timed, &mut effort.on_exact, || exact.map_or(Ok(()), ExactFeed::finish))?;
        Ok(effort)
    }
}

fn timed<T>(is_timed: bool, total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let started = is_timed.then(Instant::now);
    let outcome = work();
    *total += started.map_or(Duration::ZERO, |started| started.elapsed());
    outcome
}
