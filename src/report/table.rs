//! An aligned table, with the margins of error of its estimates. On a terminal each row also gets a bar.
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
use super::sheet::{Sheet, relative_margin};
use super::terminal::{Coloring, Device};
use crate::base::error::printable;
use crate::distinct::sketch::Estimate;
use crate::rollup::{Figure, Row};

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
    let sheet = sheet.table_form.as_deref().unwrap_or(sheet);
    let mut table = AlignedTable::new(sheet, terminal_width, coloring);
    for (number, panel) in table.panels(terminal_width).into_iter().enumerate() {
        if number > 0 {
            writeln!(out)?;
        }
        table.panel = panel;
        if sheet.page.is_first {
            writeln!(out, "{}", table.bold_line(&table.header()))?;
        }
        write_rows(sheet.len(), out, |numbers| table.render(numbers))?;
    }
    Ok(())
}

/// What a cell after the labels shows of the field with this index.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Figure(usize),
    Margin(usize),
}

/// Whether any estimate is not exact.
fn has_margins(sheet: &Sheet) -> bool {
    let is_inexact =
        |figure: &Figure| matches!(figure, Figure::Estimate(estimate) if estimate.margin > 0);
    all_rows(sheet).any(|row| {
        let estimates = &row.figures[sheet.estimate_fields.clone()];
        estimates.iter().any(is_inexact)
    })
}

/// On a terminal, a margin follows its estimate. Elsewhere a script may pick fields by their places,
/// so the margins come last, and are left out if the bounds tell the same.
fn slots_of(sheet: &Sheet, device: Device) -> Vec<Slot> {
    let mut slots: Vec<_> = (0..sheet.fields().len()).map(Slot::Figure).collect();
    let has_bounds_instead = device == Device::Redirected && sheet.has_bounds;
    if has_bounds_instead || !has_margins(sheet) {
        return slots;
    }
    slots.extend(sheet.estimate_fields.clone().map(Slot::Margin));
    if device == Device::Terminal {
        slots.sort_by_key(|&(Slot::Figure(field) | Slot::Margin(field))| field);
    }
    slots
}

/// A sheet, and how it is laid out. A line's cells are the labels, and then the slots.
struct AlignedTable<'s, 'a> {
    sheet: &'s Sheet<'a>,
    coloring: Coloring,
    /// How many of a line's cells are labels.
    label_count: usize,
    slots: Vec<Slot>,
    /// The width of each of a line's cells.
    widths: Vec<usize>,
    bars: Option<BarScale>,
    /// The positions of the cells that are being written after the labels.
    panel: Range<usize>,
}

impl<'s, 'a> AlignedTable<'s, 'a> {
    fn new(sheet: &'s Sheet<'a>, terminal_width: Option<usize>, coloring: Coloring) -> Self {
        let device = terminal_width.map_or(Device::Redirected, |_| Device::Terminal);
        let mut table = Self {
            sheet,
            coloring,
            label_count: sheet.label_names().len(),
            slots: slots_of(sheet, device),
            widths: Vec::new(),
            bars: None,
            panel: 0..0,
        };
        table.widths = table.measure();
        if let Some(terminal_width) = terminal_width {
            table.narrow_labels(terminal_width);
            // A line that reaches the right edge makes some terminals wrap.
            let spare_width = terminal_width.saturating_sub(table.line_width() + 1);
            table.bars = BarScale::fit(sheet, spare_width);
        }
        table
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
        let name_of = |field: usize| printable(self.sheet.fields()[field].as_bytes());
        for (index, &slot) in self.slots.iter().enumerate() {
            let before = &self.slots[..index];
            cells.push(match slot {
                Slot::Figure(field) => name_of(field),
                Slot::Margin(field) if before.ends_with(&[Slot::Figure(field)]) => {
                    "margin".to_owned()
                }
                Slot::Margin(field) => format!("{}_margin", name_of(field)),
            });
        }
        cells
    }

    fn cells(&self, row: &Row<'s>) -> Vec<String> {
        let mut cells: Vec<_> = self.sheet.labels(row).map(label_text).collect();
        for &slot in &self.slots {
            cells.push(match slot {
                Slot::Figure(field) => self.text_of(row.figures[field]),
                Slot::Margin(field) => margin_text(row.figures[field]),
            });
        }
        cells
    }

    fn text_of(&self, figure: Figure) -> String {
        match figure {
            Figure::Ratio(share, _) if self.sheet.is_shaded => format!("{:.1}%", 100.0 * share),
            _ => figure_text(figure),
        }
    }

    /// The lines of the rows that have these numbers.
    fn render(&self, numbers: Range<usize>) -> io::Result<Vec<u8>> {
        let cyan = self.coloring.style().cyan();
        let mut text = Vec::new();
        let mut row = Row::default();
        for number in numbers {
            self.sheet.read(number, &mut row);
            let cells = self.cells(&row);
            let is_total = row.key.is_none();
            if is_total {
                writeln!(text, "{}", self.bold_line(&cells))?;
                continue;
            }
            let line = self.line(&cells, |position| self.style_of(position, &row));
            write!(text, "{line}")?;
            if let Some(bars) = &self.bars
                && let Some(count) = bar_count(self.sheet, &row).filter(|&count| count > 0.0)
            {
                write!(text, "{GAP}{}", cyan.apply_to(bars.draw(count)))?;
            }
            text.push(b'\n');
        }
        Ok(text)
    }

    /// That of the number at this position in the line of `row`.
    fn style_of(&self, position: usize, row: &Row) -> Style {
        /// From dark to bright blue, among a terminal's 256 colours.
        const SHADES: [u8; 6] = [17, 18, 19, 20, 26, 32];
        const WHITE: u8 = 231;
        let style = self.coloring.style();
        let figure = match self.slots[position - self.label_count] {
            Slot::Figure(field) => row.figures[field],
            Slot::Margin(_) => return style.dim(),
        };
        match figure {
            // Most shares are small, so the shades lie closer together there.
            Figure::Ratio(share, _) if self.sheet.is_shaded && share > 0.0 => {
                let shade = (share.sqrt() * SHADES.len() as f64) as usize;
                style
                    .color256(WHITE)
                    .on_color256(SHADES[shade.min(SHADES.len() - 1)])
            }
            _ => style,
        }
    }

    /// The header or a total. Its margin has no style of its own, whose end would end the bold too.
    fn bold_line(&self, cells: &[String]) -> String {
        let line = self.line(cells, |_| self.coloring.style());
        self.coloring.style().bold().apply_to(line).to_string()
    }

    /// Joins the cells, with labels aligned to the left and numbers to the right.
    fn line(&self, cells: &[String], style_at: impl Fn(usize) -> Style) -> String {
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
            } else if self.sheet.is_shaded {
                aligned.push(style_at(position).apply_to(padding + &cell).to_string());
            } else {
                aligned.push(format!("{padding}{}", style_at(position).apply_to(cell)));
            }
        }
        let mut line = aligned.join(GAP);
        line.truncate(line.trim_end_matches(' ').len());
        line
    }
}

fn all_rows<'s>(sheet: &'s Sheet) -> impl ParallelIterator<Item = Row<'s>> {
    (0..sheet.len()).into_par_iter().map(|number| {
        let mut row = Row::default();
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

fn figure_text(figure: Figure) -> String {
    match figure {
        Figure::Count(count)
        | Figure::Estimate(Estimate {
            distinct: count, ..
        }) => HumanCount(count).to_string(),
        Figure::Ratio(fraction, _) => format!("{fraction:.4}"),
        Figure::RelativeError(error) => format!("{:+.2}%", 100.0 * error),
        Figure::Missing => String::new(),
    }
}

fn margin_text(figure: Figure) -> String {
    let estimate = match figure {
        Figure::Estimate(estimate) if estimate.margin > 0 => estimate,
        _ => return "exact".to_owned(),
    };
    let margin = relative_margin(estimate);
    if margin > 1.0 {
        // This is an overlap near zero, of which a percentage would say nothing.
        format!("±{}", HumanCount(estimate.margin))
    } else {
        format!("±{:.1}%", 100.0 * margin)
    }
}

/// The count that a row's bar shows, if it has one.
fn bar_count(sheet: &Sheet, row: &Row) -> Option<f64> {
    row.figures[sheet.estimate_fields.clone()].first()?.value()
}

/// How counts become the lengths of bars.
struct BarScale {
    /// The largest count, totals aside.
    largest: f64,
    /// The width of that count's bar.
    width: usize,
}

impl BarScale {
    /// `None` if there is too little space for bars, or no second row to compare with.
    fn fit(sheet: &Sheet, spare_width: usize) -> Option<Self> {
        if spare_width < GAP.len() + MIN_BAR_WIDTH || sheet.len() <= 1 || sheet.is_shaded {
            return None;
        }
        let largest = all_rows(sheet)
            .filter(|row| row.key.is_some())
            .filter_map(|row| bar_count(sheet, &row))
            .max_by(f64::total_cmp)?;
        Some(Self {
            largest,
            width: MAX_BAR_WIDTH.min(spare_width - GAP.len()),
        })
    }

    /// The bar for `count`, to an eighth of a character. It is never empty.
    fn draw(&self, count: f64) -> String {
        const EIGHTHS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
        let share = count / self.largest;
        let length = (share * 8.0 * self.width as f64).round() as usize;
        let length = length.max(1);
        "█".repeat(length / 8) + EIGHTHS[length % 8]
    }
}
