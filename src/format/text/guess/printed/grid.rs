//! The ways in which a printed table keeps its cells apart.

use std::ops::Range;

use bumpalo::Bump;

use super::bars::{Bars, Style};
use super::columns::Columns;
use super::measure::Measure;
use super::ruling::{Ruling, parts_of};
use crate::base::utf8::to_text;
use crate::column::Cell;

/// How the lines of one table are cut.
#[derive(Clone, Debug)]
pub(super) enum Grid {
    Bars(Bars),
    Columns(Columns),
    /// So many cells with one blank between them and no padding, as `sqlcmd -W` prints them.
    Words(usize),
}

/// How a line fits a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    Row,
    /// It has too few cells.
    Short,
    /// It has no bar at all.
    NoCells,
    Misfit,
}

impl Grid {
    /// The grid that a rule draws. `rows` are the first lines below it.
    pub(super) fn under(rule: &[u8], ruling: Ruling, header: &[u8], rows: &[&[u8]]) -> Self {
        match ruling {
            Ruling::Jointed(joints) => {
                let style = Style::of_rule(rule);
                let width = parts_of(&to_text(rule)).count();
                let has_border = style.starts_with_bar(header.trim_ascii_start())
                    && style.find(header).count() >= width;
                Self::Bars(Bars {
                    style,
                    has_border,
                    width,
                    joints,
                })
            }
            Ruling::Runs { runs, gap } => Self::of_runs(&runs, gap, header, rows),
        }
    }

    /// Takes the measure by which most rows fit, and then most reach their last column.
    fn of_runs(runs: &[Range<usize>], gap: u8, header: &[u8], rows: &[&[u8]]) -> Self {
        let candidates = Measure::ALL.map(|measure| {
            let runs = runs.to_vec();
            Self::Columns(Columns { runs, gap, measure })
        });
        let best = candidates
            .iter()
            .min_by_key(|grid| (grid.misfits(rows), grid.open_ends(rows)));
        let columns = best.unwrap_or(&candidates[0]).clone();

        // If no name is padded, only the rows show whether the columns are.
        let words = Self::Words(runs.len());
        let names = to_text(header);
        let lengths = names.split(' ').map(|name| name.chars().count().max(1));
        let may_be_words = gap == b' ' && runs.len() > 1 && lengths.eq(runs.iter().map(Range::len));
        let has_padding = rows.iter().any(|row| is_padded(row));
        let are_columns = has_padding && columns.misfits(rows) <= words.misfits(rows);
        if may_be_words && (words.misfits(rows) == 0 || !are_columns) {
            words
        } else {
            columns
        }
    }

    pub(super) fn width(&self) -> usize {
        match self {
            Self::Bars(bars) => bars.width,
            Self::Columns(columns) => columns.runs.len(),
            Self::Words(width) => *width,
        }
    }

    pub(super) fn style(&self) -> Option<Style> {
        match self {
            Self::Bars(bars) => Some(bars.style),
            Self::Columns(_) | Self::Words(_) => None,
        }
    }

    /// What `--delimiter` would call the mark between two cells.
    pub(super) fn separator(&self) -> u8 {
        match self {
            Self::Bars(_) => b'|',
            Self::Columns(columns) => columns.gap,
            Self::Words(_) => b' ',
        }
    }

    /// Sets `cells` to the line's cells, with their padding.
    pub(super) fn cut<'a>(
        &self,
        line: &'a [u8],
        arena: &'a Bump,
        cells: &mut Vec<Cell<'a>>,
    ) -> Fit {
        match self {
            Self::Bars(bars) => bars.cut(line, arena, cells),
            Self::Columns(columns) => columns.cut(line, arena, cells),
            Self::Words(width) => {
                cells.clear();
                cells.extend(line.split(|&byte| byte == b' '));
                if cells.len() == *width {
                    Fit::Row
                } else {
                    Fit::Misfit
                }
            }
        }
    }

    /// A line's cells without their padding. `None` if it does not fit.
    pub(super) fn texts(&self, line: &[u8]) -> Option<Vec<String>> {
        let arena = Bump::new();
        let mut cells = Vec::new();
        let fit = self.cut(line, &arena, &mut cells);
        let texts = cells.iter().map(|cell| to_text(cell.trim_ascii()));
        (fit == Fit::Row).then(|| texts.collect())
    }

    /// How many rows have an empty last cell.
    fn open_ends(&self, rows: &[&[u8]]) -> usize {
        let last_cells = rows.iter().filter_map(|row| self.texts(row)?.pop());
        last_cells.filter(String::is_empty).count()
    }

    fn misfits(&self, rows: &[&[u8]]) -> usize {
        rows.iter().filter(|row| self.texts(row).is_none()).count()
    }
}

fn is_padded(line: &[u8]) -> bool {
    line.starts_with(b" ") || line.contains(&b'\t') || line.windows(2).any(|pair| pair == b"  ")
}
