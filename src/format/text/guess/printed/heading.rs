//! Finds the header of a printed table, by the rule that is drawn at it.

use super::grid::{BarStyle, Bars, Grid};
use super::ruling::{NamedBorder, Ruling};
use crate::format::text::Options;
use crate::format::text::guess::remarks::ClientRemark;
use crate::format::text::lines::{SampleLine, each_line, is_blank, is_line_end};
use crate::storage::TextSample;

/// The rule is looked for in this many lines.
const SEARCHED_LINES: usize = 64;
/// This many more show how the rows are written.
const SHOWN_ROWS: usize = 256;
/// DuckDB has a line of types below the names, and Polars two.
const MAX_HEADER_LINES: usize = 3;

/// What looks like the top of a printed table. Its lines are counted from 0.
pub(super) struct Heading<'a> {
    /// The sample's first lines.
    pub(super) lines: Vec<SampleLine<'a>>,
    /// The first line of the table, which is its top border or its header.
    pub(super) top: usize,
    /// The line with the names, or the first row if there are none.
    pub(super) header: usize,
    /// The rule that gives the grid.
    pub(super) rule: usize,
    pub(super) first_row: usize,
    pub(super) grid: Grid,
    pub(super) names: Vec<String>,
    /// There is a border above it.
    pub(super) is_boxed: bool,
}

impl<'a> Heading<'a> {
    pub(super) fn find(sample: TextSample<'a>, options: &Options) -> Option<Self> {
        let searched = first_lines(sample, SEARCHED_LINES);
        for (at, line) in searched.iter().enumerate() {
            if line.text.first().copied() == options.comment {
                continue;
            }
            let lines = || first_lines(sample, at + SHOWN_ROWS);
            let found = if let Some(ruling) = Ruling::parse(line.text) {
                Self::at_rule(lines(), at, ruling, options)
            } else {
                NamedBorder::parse(line.text).map(|border| Self::in_border(lines(), at, border))
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }

    fn in_border(lines: Vec<SampleLine<'a>>, at: usize, border: NamedBorder) -> Self {
        let bars = Bars {
            style: BarStyle::Drawn,
            has_border: true,
            width: border.names.len(),
            joints: border.joints,
        };
        Self {
            lines,
            top: at,
            header: at,
            rule: at,
            first_row: at + 1,
            grid: Grid::Bars(bars),
            names: border.names,
            is_boxed: true,
        }
    }

    /// The rule on line `at` is below the header if the line above it fits, and else a top border.
    fn at_rule(
        lines: Vec<SampleLine<'a>>,
        at: usize,
        ruling: Ruling,
        options: &Options,
    ) -> Option<Self> {
        let rule = lines[at].text;
        let rows = rows_from(&lines, at + 1);
        let read_header = |header: usize| {
            let text = lines.get(header)?.text;
            let grid = Grid::under(rule, ruling.clone(), text, &rows);
            let names = grid.texts(text)?;
            (!is_blank(text)).then_some((grid, names))
        };

        let mut header = at.wrapping_sub(1);
        let mut first_row = at + 1;
        let mut found = read_header(header);
        let is_boxed = found.is_none();
        if is_boxed && matches!(ruling, Ruling::Jointed(_)) {
            header = at + 1;
            found = read_header(header);
            if options.has_header {
                first_row = below_boxed_header(&lines, header);
            }
        }
        let (grid, names) = found?;
        Some(Self {
            top: header.min(at),
            header,
            rule: at,
            first_row,
            grid,
            names,
            is_boxed,
            lines,
        })
    }

    /// The offset of a line in the sample.
    pub(super) fn start_of(&self, line: usize) -> usize {
        line.checked_sub(1).map_or(0, |above| self.lines[above].end)
    }

    /// The first lines below the heading that may be rows.
    pub(super) fn rows(&self) -> Vec<&'a [u8]> {
        rows_from(&self.lines, self.first_row)
    }
}

/// The line after the rule that ends a boxed header, or after the header if there is no such rule.
fn below_boxed_header(lines: &[SampleLine], header: usize) -> usize {
    let next = header + 1;
    let is_drawn = BarStyle::of_rule(lines[header - 1].text) == BarStyle::Drawn;
    let searched = if is_drawn { MAX_HEADER_LINES } else { 1 };
    let mut below = lines.iter().skip(next).take(searched);
    match below.position(|line| is_rule_across(line.text)) {
        Some(0) => next + 1,
        Some(types) if !is_bottom_border(lines[next + types].text) => next + types + 1,
        // DuckDB draws no rule across a table without rows.
        Some(1) if has_types(lines[next].text) => next + 1,
        _ => next,
    }
}

/// Polars has `│ --- │` above its types, which does not end the header.
fn is_rule_across(line: &[u8]) -> bool {
    Ruling::parse(line).is_some() && !BarStyle::Drawn.starts_with_bar(line)
}

fn is_bottom_border(line: &[u8]) -> bool {
    line.trim_ascii_start().starts_with("└".as_bytes())
}

fn has_types(line: &[u8]) -> bool {
    let mut words = line.split(|byte| !byte.is_ascii_alphanumeric());
    words.any(|word| matches!(word, b"varchar" | b"int32" | b"int64" | b"double"))
}

fn rows_from<'a>(lines: &[SampleLine<'a>], first: usize) -> Vec<&'a [u8]> {
    let texts = lines.iter().skip(first).map(|line| line.text);
    let rows = texts.filter(|text| !is_blank(text) && ClientRemark::parse(text).is_none());
    rows.collect()
}

/// Up to `count` whole lines.
fn first_lines(sample: TextSample<'_>, count: usize) -> Vec<SampleLine<'_>> {
    let is_whole = |line: &SampleLine| sample.is_complete || is_line_end(sample.text[line.end - 1]);
    each_line(sample.text)
        .take(count)
        .filter(is_whole)
        .collect()
}
