//! The ways in which a printed table keeps its cells apart: between bars, under runs of dashes, or
//! as words. A client pads its cells by where their bytes stand on the screen.

use std::ops::Range;

use bumpalo::Bump;
use memchr::{memchr_iter, memmem};
use unicode_width::UnicodeWidthChar;

use super::ruling::{Ruling, parts_of};
use crate::base::utf8::{text_chunks, to_text};
use crate::column::Cell;
use crate::format::text::guess::remarks::split_number;
use crate::format::text::lines::is_blank;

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
                let style = BarStyle::of_rule(rule);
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

    pub(super) fn style(&self) -> Option<BarStyle> {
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

/// The upright lines of box drawing. All are three bytes long, and start with the same one.
const DRAWN_BARS: &[&str] = &["│", "┃", "┆", "║"];
const DRAWN_BAR_START: u8 = 0xe2;
const ESCAPED_BAR: &[u8] = b"\\|";

/// Which program's bars they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BarStyle {
    /// `|`, under a rule with `+`.
    Ascii,
    /// `|`, under a rule with `|`. A cell may escape it, and need not be padded.
    Markdown,
    /// Box drawing.
    Drawn,
}

/// How the bars of one table stand.
#[derive(Clone, Debug)]
pub(super) struct Bars {
    pub(super) style: BarStyle,
    /// There are bars at both ends of a row too.
    pub(super) has_border: bool,
    pub(super) width: usize,
    /// The places of the rule's joints.
    pub(super) joints: Vec<usize>,
}

impl BarStyle {
    pub(super) fn of_rule(rule: &[u8]) -> Self {
        if !rule.is_ascii() {
            Self::Drawn
        } else if rule.contains(&b'+') || !rule.contains(&b'|') {
            Self::Ascii
        } else {
            Self::Markdown
        }
    }

    fn bar_bytes(self) -> usize {
        match self {
            Self::Ascii | Self::Markdown => 1,
            Self::Drawn => DRAWN_BARS[0].len(),
        }
    }

    pub(super) fn starts_with_bar(self, text: &[u8]) -> bool {
        match self {
            Self::Ascii | Self::Markdown => text.starts_with(b"|"),
            Self::Drawn => DRAWN_BARS
                .iter()
                .any(|bar| text.starts_with(bar.as_bytes())),
        }
    }

    /// The offsets of all bars in a line.
    pub(super) fn find(self, line: &[u8]) -> impl Iterator<Item = usize> {
        let first = match self {
            Self::Ascii | Self::Markdown => b'|',
            Self::Drawn => DRAWN_BAR_START,
        };
        memchr_iter(first, line).filter(move |&at| self.starts_with_bar(&line[at..]))
    }
}

impl Bars {
    /// Sets `cells` to the line's cells, with their padding.
    pub(super) fn cut<'a>(
        &self,
        line: &'a [u8],
        arena: &'a Bump,
        cells: &mut Vec<Cell<'a>>,
    ) -> Fit {
        if self.style == BarStyle::Markdown && self.cut_with_escapes(line, arena, cells) {
            return Fit::Row;
        }
        self.split(line, self.style.find(line), cells);
        if cells.len() == 1 {
            return Fit::NoCells;
        }
        let has_margins = self.drop_margins(cells);
        if has_margins && cells.len() == self.width {
            Fit::Row
        } else if has_margins && cells.len() < self.width {
            Fit::Short
        } else if self.cut_at_joints(line, cells) {
            Fit::Row
        } else {
            Fit::Misfit
        }
    }

    fn split<'a>(
        &self,
        line: &'a [u8],
        bars: impl Iterator<Item = usize>,
        cells: &mut Vec<Cell<'a>>,
    ) {
        cells.clear();
        let mut start = 0;
        for at in bars {
            cells.push(line.get(start..at).unwrap_or_default());
            start = at + self.style.bar_bytes();
        }
        cells.push(&line[start..]);
    }

    /// Removes what is outside the border. False if a border is missing that must be there.
    fn drop_margins(&self, cells: &mut Vec<Cell>) -> bool {
        let has_left = cells.len() > 1 && is_left_margin(cells[0]);
        let has_right = cells.len() > 1 && is_blank(cells[cells.len() - 1]);
        // In Markdown, each row may have a border or not.
        let is_markdown = self.style == BarStyle::Markdown;
        let adds_border = is_markdown && has_left && has_right && cells.len() == self.width + 2;
        if !self.has_border && !adds_border {
            return true;
        }
        if has_right {
            cells.pop();
        }
        if has_left {
            cells.remove(0);
        }
        is_markdown || (has_left && has_right)
    }

    /// False if the line has no `\|`, or does not fit with those as data.
    fn cut_with_escapes<'a>(
        &self,
        line: &'a [u8],
        arena: &'a Bump,
        cells: &mut Vec<Cell<'a>>,
    ) -> bool {
        if !line.contains(&b'\\') || memmem::find(line, ESCAPED_BAR).is_none() {
            return false;
        }
        let bars = self.style.find(line);
        let unescaped = bars.filter(|&at| !line[..=at].ends_with(ESCAPED_BAR));
        self.split(line, unescaped, cells);
        self.drop_margins(cells);
        for cell in cells.iter_mut() {
            let kept = (0..cell.len()).filter(|&at| !cell[at..].starts_with(ESCAPED_BAR));
            let bytes: Vec<_> = kept.map(|at| cell[at]).collect();
            *cell = arena.alloc_slice_copy(&bytes);
        }
        cells.len() == self.width
    }

    /// Clients escape nothing. If a cell holds a bar, the true ones are those under the joints.
    fn cut_at_joints<'a>(&self, line: &'a [u8], cells: &mut Vec<Cell<'a>>) -> bool {
        for measure in Measure::ALL {
            let places = Places::new(line, measure);
            let bars = self.joints.iter().map(|&joint| places.offset(joint));
            if bars
                .clone()
                .all(|at| self.style.starts_with_bar(&line[at..]))
            {
                self.split(line, bars, cells);
                return self.drop_margins(cells) && cells.len() == self.width;
            }
        }
        false
    }
}

/// ClickHouse numbers its rows there, as in `12. `.
fn is_left_margin(text: &[u8]) -> bool {
    let text = text.trim_ascii();
    text.is_empty() || split_number(text).is_some_and(|(_, rest)| rest == b".")
}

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

/// What a client takes for the length of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// Places on a terminal, as in psql and MySQL.
    Width,
    /// As in sqlcmd and older versions of SQLite.
    Characters,
    /// As in Db2.
    Bytes,
}

impl Measure {
    pub(super) const ALL: [Self; 3] = [Self::Width, Self::Characters, Self::Bytes];

    fn of(self, c: char) -> usize {
        match self {
            Self::Width => c.width().unwrap_or(1),
            Self::Characters => 1,
            Self::Bytes => c.len_utf8(),
        }
    }
}

/// The offsets in one line of its places on the screen.
pub(super) struct Places {
    /// For each place, the offset of the character that covers it. `None` if each place is a byte.
    offsets: Option<Vec<usize>>,
    line_bytes: usize,
}

impl Places {
    pub(super) fn new(line: &[u8], measure: Measure) -> Self {
        let is_bytes = measure == Measure::Bytes || line.is_ascii();
        Self {
            offsets: (!is_bytes).then(|| offsets_of(line, measure)),
            line_bytes: line.len(),
        }
    }

    /// A place beyond the line has the offset of its end.
    pub(super) fn offset(&self, place: usize) -> usize {
        match &self.offsets {
            Some(offsets) => offsets.get(place).copied().unwrap_or(self.line_bytes),
            None => place.min(self.line_bytes),
        }
    }
}

fn offsets_of(line: &[u8], measure: Measure) -> Vec<usize> {
    let mut offsets = Vec::with_capacity(line.len());
    let mut offset = 0;
    for chunk in text_chunks(&mut line.to_vec()) {
        for c in chunk.valid().chars() {
            offsets.extend(std::iter::repeat_n(offset, measure.of(c)));
            offset += c.len_utf8();
        }
        offsets.extend(offset..offset + chunk.invalid().len());
        offset += chunk.invalid().len();
    }
    offsets
}
