//! Cuts a line whose cells stand between bars.

use bumpalo::Bump;
use memchr::{memchr_iter, memmem};

use super::grid::Fit;
use super::measure::{Measure, Places};
use crate::column::Cell;
use crate::format::text::guess::remarks::split_number;
use crate::format::text::lines::is_blank;

/// The upright lines of box drawing. All are three bytes long, and start with the same one.
const DRAWN_BARS: &[&str] = &["│", "┃", "┆", "║"];
const DRAWN_BAR_START: u8 = 0xe2;
const ESCAPED_BAR: &[u8] = b"\\|";

/// Which program's bars they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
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
    pub(super) style: Style,
    /// There are bars at both ends of a row too.
    pub(super) has_border: bool,
    pub(super) width: usize,
    /// The places of the rule's joints.
    pub(super) joints: Vec<usize>,
}

impl Style {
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
        if self.style == Style::Markdown && self.cut_with_escapes(line, arena, cells) {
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
        let is_markdown = self.style == Style::Markdown;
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
