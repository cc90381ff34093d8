//! Cuts a line whose cells stand under runs of dashes.

use std::ops::Range;

use bumpalo::Bump;

use super::grid::Fit;
use super::measure::{Measure, Places};
use crate::column::Cell;

/// SQL*Plus pads with tabs, to stops this far apart.
const TAB_STOP: usize = 8;

/// Where the columns of one table stand.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    /// The places of each column's dashes.
    pub(super) runs: Vec<Range<usize>>,
    /// What stands between two columns.
    pub(super) gap: u8,
    pub(super) measure: Measure,
}

impl Columns {
    /// Sets `cells` to the line's cells, with their padding.
    pub(super) fn cut<'a>(
        &self,
        line: &'a [u8],
        arena: &'a Bump,
        cells: &mut Vec<Cell<'a>>,
    ) -> Fit {
        let mut line = line;
        if self.gap == b' ' && self.runs.len() > 1 && line.contains(&b'\t') {
            line = expand_tabs(line, arena);
        }
        let places = Places::new(line, self.measure);
        cells.clear();
        let mut start = 0;
        for [run, next] in self.runs.array_windows() {
            // PowerShell underlines only the names, so a cell may reach into either gap.
            let mut gap = (run.end..next.start).rev().map(|at| places.offset(at));
            let Some(end) = gap.find(|&at| self.ends_cell(line, at)) else {
                return Fit::Misfit;
            };
            cells.push(line.get(start..end).unwrap_or_default());
            start = line.len().min(end + 1);
        }
        cells.push(&line[start..]);
        Fit::Row
    }

    /// Blanks at the end of a line may be left out.
    fn ends_cell(&self, line: &[u8], at: usize) -> bool {
        line.get(at).copied().unwrap_or(b' ') == self.gap
    }
}

fn expand_tabs<'a>(line: &[u8], arena: &'a Bump) -> &'a [u8] {
    let mut expanded = Vec::with_capacity(2 * line.len());
    let mut place = 0;
    for &byte in line {
        if byte == b'\t' {
            let blanks = TAB_STOP - place % TAB_STOP;
            expanded.resize(expanded.len() + blanks, b' ');
            place += blanks;
        } else {
            expanded.push(byte);
            let continues_character = byte & 0xc0 == 0x80;
            place += usize::from(!continues_character);
        }
    }
    arena.alloc_slice_copy(&expanded)
}
