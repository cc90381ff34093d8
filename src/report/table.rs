//! An aligned table. On a terminal each row also gets its margin of error and a bar.
//!
//! All widths are in the terminal's character cells.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use console::Style;
use indicatif::HumanCount;
use rayon::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::parallel::write_rows;
use super::sheet::{Figure, Sheet, SheetRow, relative_margin};
use super::terminal::Coloring;
use crate::base::error::printable;
use crate::distinct::sketch::Estimate;

/// What stands between two cells.
const GAP: &str = "  ";
/// Bars are left out if the longest would be shorter than this.
const MIN_BAR_WIDTH: usize = 8;
const MAX_BAR_WIDTH: usize = 60;
/// Labels are cut to this width before the numbers are split into several tables.
const MIN_LABEL_WIDTH: usize = 16;
/// They are cut to this width if not even one number fits beside them.
const LEAST_LABEL_WIDTH: usize = 4;

/// `terminal_width` is `None` unless the output goes to a terminal.
pub(super) fn write(
    sheet: &Sheet,
    terminal_width: Option<usize>,
    coloring: Coloring,
    out: &mut dyn Write,
) -> io::Result<()> {
    let side_by_side = sheet.with_windows_side_by_side();
    let sheet = side_by_side.as_ref().unwrap_or(sheet);
    let mut table = AlignedTable::new(sheet, terminal_width, coloring);
    for (number, panel) in table.panels(terminal_width).into_iter().enumerate() {
        if number > 0 {
            writeln!(out)?;
        }
        table.panel = panel;
        writeln!(out, "{}", table.bold_line(&table.header()))?;
        write_rows(sheet.rows, out, |numbers| table.render(numbers))?;
    }
    Ok(())
}

/// A sheet, and how it is laid out. A line's cells are the labels, and then the values with the
/// margin among them.
struct AlignedTable<'s, 'a> {
    sheet: &'s Sheet<'a>,
    coloring: Coloring,
    /// How many of a line's cells are labels.
    label_count: usize,
    /// The position of the margin among a line's cells, if it is shown.
    margin_position: Option<usize>,
    /// The width of each of a line's cells.
    widths: Vec<usize>,
    bars: Option<BarScale>,
    /// The positions of the cells that are being written after the labels.
    panel: Range<usize>,
}

impl<'s, 'a> AlignedTable<'s, 'a> {
    fn new(sheet: &'s Sheet<'a>, terminal_width: Option<usize>, coloring: Coloring) -> Self {
        let mut table = Self {
            sheet,
            coloring,
            label_count: sheet.label_names().len(),
            margin_position: None,
            widths: Vec::new(),
            bars: None,
            panel: 0..0,
        };
        if terminal_width.is_some() && all_rows(sheet).any(|row| row.estimate.margin > 0) {
            table.margin_position = table.position_after_estimate();
        }
        table.widths = table.measure();
        if let Some(terminal_width) = terminal_width {
            table.narrow_labels(terminal_width);
            // A line that reaches the right edge makes some terminals wrap.
            let spare_width = terminal_width.saturating_sub(table.line_width() + 1);
            table.bars = BarScale::fit(sheet, spare_width);
        }
        table
    }

    fn position_after_estimate(&self) -> Option<usize> {
        let mut fields = self.sheet.fields.iter();
        let field = fields.position(|name| name == self.sheet.estimate_field)?;
        Some(self.label_count + field + 1)
    }

    /// For each position in a line, the width of the widest cell there.
    fn measure(&self) -> Vec<usize> {
        let header = self.header();
        all_rows(self.sheet)
            .map(|row| widths_of(&self.cells(&row)))
            .reduce(|| widths_of(&header), wider_of_each)
    }

    fn line_width(&self) -> usize {
        let gaps = self.widths.len() - 1;
        self.widths.iter().sum::<usize>() + gaps * GAP.len()
    }

    /// Narrows the widest labels until a line fits the terminal, or none may be narrowed further.
    fn narrow_labels(&mut self, terminal_width: usize) {
        // The loop below takes a step for each character, so a huge label is first cut at once.
        let limit = terminal_width.max(MIN_LABEL_WIDTH);
        for width in &mut self.widths[..self.label_count] {
            *width = limit.min(*width);
        }
        self.narrow_labels_by(
            self.line_width().saturating_sub(terminal_width),
            MIN_LABEL_WIDTH,
        );
        let widest_value = self.widths[self.label_count..].iter().max().unwrap_or(&0);
        let excess = (self.labels_width() + widest_value).saturating_sub(terminal_width);
        self.narrow_labels_by(excess, LEAST_LABEL_WIDTH);
    }

    fn narrow_labels_by(&mut self, excess: usize, least_width: usize) {
        for _ in 0..excess {
            match self.widths[..self.label_count].iter_mut().max() {
                Some(widest) if *widest > least_width => *widest -= 1,
                _ => break,
            }
        }
    }

    /// The width of the labels, with the gap after each.
    fn labels_width(&self) -> usize {
        let widths = self.widths[..self.label_count].iter();
        widths.map(|width| width + GAP.len()).sum()
    }

    /// Divides the cells after the labels among as few tables as fit the terminal.
    fn panels(&self, terminal_width: Option<usize>) -> Vec<Range<usize>> {
        let room = terminal_width.map_or(usize::MAX, |width| {
            width.saturating_sub(self.labels_width())
        });
        let mut panels = Vec::new();
        let mut start = self.label_count;
        let mut used = 0;
        for position in self.label_count..self.widths.len() {
            if position > start && used + self.widths[position] > room {
                panels.push(start..position);
                start = position;
                used = 0;
            }
            used += self.widths[position] + GAP.len();
        }
        panels.push(start..self.widths.len());
        panels
    }

    fn header(&self) -> Vec<String> {
        let mut cells = Vec::new();
        for name in self.sheet.label_names() {
            cells.push(printable(name.as_bytes()));
        }
        cells.extend_from_slice(&self.sheet.fields);
        if let Some(position) = self.margin_position {
            cells.insert(position, "margin".to_owned());
        }
        cells
    }

    fn cells(&self, row: &SheetRow<'a>) -> Vec<String> {
        let labels = self.sheet.labels(row).map(label_text);
        let values = row.values.iter().copied().map(value_text);
        let mut cells: Vec<_> = labels.chain(values).collect();
        if let Some(position) = self.margin_position {
            cells.insert(position, margin_text(row.estimate));
        }
        cells
    }

    /// The lines of the rows that have these numbers.
    fn render(&self, numbers: Range<usize>) -> io::Result<Vec<u8>> {
        let dim = self.coloring.style().dim();
        let cyan = self.coloring.style().cyan();
        let mut text = Vec::new();
        let mut row = SheetRow::default();
        for number in numbers {
            self.sheet.read(number, &mut row);
            let cells = self.cells(&row);
            let is_total = row.key.is_none();
            if is_total {
                writeln!(text, "{}", self.bold_line(&cells))?;
                continue;
            }
            write!(text, "{}", self.line(&cells, &dim))?;
            if let Some(bars) = &self.bars
                && row.estimate.distinct > 0
            {
                let bar = bars.draw(row.estimate.distinct);
                write!(text, "{GAP}{}", cyan.apply_to(bar))?;
            }
            text.push(b'\n');
        }
        Ok(text)
    }

    /// The header or a total. Its margin has no style of its own, whose end would end the bold too.
    fn bold_line(&self, cells: &[String]) -> String {
        let line = self.line(cells, &self.coloring.style());
        self.coloring.style().bold().apply_to(line).to_string()
    }

    /// Joins the cells, with labels aligned to the left and numbers to the right.
    fn line(&self, cells: &[String], margin_style: &Style) -> String {
        let mut aligned = Vec::with_capacity(cells.len());
        for (position, cell) in cells.iter().enumerate() {
            if position >= self.label_count && !self.panel.contains(&position) {
                continue;
            }
            let width = self.widths[position];
            let cell = truncate(cell, width);
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            if position < self.label_count {
                aligned.push(format!("{cell}{padding}"));
            } else if Some(position) == self.margin_position {
                aligned.push(format!("{padding}{}", margin_style.apply_to(cell)));
            } else {
                aligned.push(format!("{padding}{cell}"));
            }
        }
        aligned.join(GAP)
    }
}

fn all_rows<'a>(sheet: &Sheet<'a>) -> impl ParallelIterator<Item = SheetRow<'a>> {
    (0..sheet.rows).into_par_iter().map(|number| {
        let mut row = SheetRow::default();
        sheet.read(number, &mut row);
        row
    })
}

fn widths_of(cells: &[String]) -> Vec<usize> {
    cells.iter().map(|cell| cell.width()).collect()
}

fn wider_of_each(mut widths: Vec<usize>, others: Vec<usize>) -> Vec<usize> {
    for (width, other) in widths.iter_mut().zip(others) {
        *width = other.max(*width);
    }
    widths
}

fn truncate(cell: &str, width: usize) -> Cow<'_, str> {
    if cell.width() > width {
        console::truncate_str(cell, width, "…")
    } else {
        Cow::Borrowed(cell)
    }
}

fn label_text(label: &[u8]) -> String {
    if label.is_empty() {
        "(empty)".to_owned()
    } else {
        printable(label)
    }
}

fn value_text(value: Figure) -> String {
    match value {
        Figure::Count(count) => HumanCount(count).to_string(),
        Figure::Fraction(fraction) => format!("{fraction:.4}"),
        Figure::RelativeError(error) => format!("{:+.2}%", 100.0 * error),
    }
}

fn margin_text(estimate: Estimate) -> String {
    if estimate.margin == 0 {
        return "exact".to_owned();
    }
    let margin = relative_margin(estimate);
    if margin > 1.0 {
        // This is an overlap near zero, of which a percentage would say nothing.
        format!("±{}", HumanCount(estimate.margin))
    } else {
        format!("±{:.1}%", 100.0 * margin)
    }
}

/// How counts become the lengths of bars.
struct BarScale {
    /// The largest count, totals aside.
    largest: u64,
    /// The width of that count's bar.
    width: usize,
}

impl BarScale {
    /// `None` if there is too little space for bars, or no second row to compare with.
    fn fit(sheet: &Sheet, spare_width: usize) -> Option<Self> {
        if spare_width < GAP.len() + MIN_BAR_WIDTH
            || sheet.rows <= 1
            || !sheet.has_one_estimate_per_row()
        {
            return None;
        }
        let largest = all_rows(sheet)
            .filter(|row| row.key.is_some())
            .map(|row| row.estimate.distinct)
            .max()?;
        Some(Self {
            largest,
            width: MAX_BAR_WIDTH.min(spare_width - GAP.len()),
        })
    }

    /// The bar for `count`, to an eighth of a character. It is never empty.
    fn draw(&self, count: u64) -> String {
        const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
        let share = count as f64 / self.largest as f64;
        let length = (share * 8.0 * self.width as f64).round() as usize;
        let length = length.max(1);
        "█".repeat(length / 8) + EIGHTHS[length % 8]
    }
}
