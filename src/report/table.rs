//! An aligned table. On a terminal each row also gets its margin of error and a bar.

use std::io::{self, Write};

use console::Style;
use indicatif::HumanCount;
use rayon::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::sheet::{Row, Value, margin};
use super::{Sheet, write_rows};
use crate::error::printable;

const GAP: &str = "  ";
const MIN_BAR: usize = 8;
const MAX_BAR: usize = 60;
/// Keys are never cut shorter than this to fit the terminal.
const MIN_LABEL: usize = 16;

struct Layout {
    labels: usize,
    widths: Vec<usize>,
    /// The position of the margin among the cells, if it is shown.
    margin: Option<usize>,
}

/// `terminal` is its width, if the output is one.
pub(super) fn write(sheet: &Sheet, terminal: Option<usize>, color: bool, out: &mut dyn Write) -> io::Result<()> {
    let style = |style: Style| style.force_styling(color);
    let labels = sheet.label_names().count();
    let rows = || {
        (0..sheet.rows).into_par_iter().map(|number| {
            let mut row = Row::default();
            sheet.read(number, &mut row);
            row
        })
    };
    let shows_margin = terminal.is_some() && rows().any(|row| row.estimate.margin > 0);
    let mut layout =
        Layout { labels, widths: Vec::new(), margin: shows_margin.then_some(labels + sheet.estimated + 1) };

    let mut header: Vec<_> = sheet
        .label_names()
        .map(|name| printable(name.as_bytes()))
        .chain(sheet.fields.iter().map(|&name| name.to_owned()))
        .collect();
    layout.margin.inspect(|&at| header.insert(at, "margin".to_owned()));
    let widths_of = |cells: &[String]| cells.iter().map(|cell| cell.width()).collect::<Vec<_>>();
    let widest = |a: Vec<usize>, b: Vec<usize>| a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect();
    layout.widths = rows().map(|row| widths_of(&layout.cells(sheet, &row))).reduce(|| widths_of(&header), widest);
    let spare = terminal.map_or(0, |columns| layout.fit(columns));
    let bar = if spare >= MIN_BAR + GAP.len() && sheet.rows > 1 { (spare - GAP.len()).min(MAX_BAR) } else { 0 };
    let largest = rows().filter(|row| row.key.is_some()).map(|row| row.estimate.distinct).max().unwrap_or(0);

    let bold = style(Style::new().bold());
    writeln!(out, "{}", bold.apply_to(layout.line(&header, &style(Style::new()))))?;
    write_rows(sheet.rows, out, |numbers| {
        let (mut text, mut row) = (Vec::new(), Row::default());
        for number in numbers {
            sheet.read(number, &mut row);
            let cells = layout.cells(sheet, &row);
            match row.key {
                None => write!(text, "{}", bold.apply_to(layout.line(&cells, &style(Style::new()))))?,
                Some(_) => write!(text, "{}", layout.line(&cells, &style(Style::new().dim())))?,
            }
            if bar > 0 && row.key.is_some() && row.estimate.distinct > 0 {
                let drawn = draw_bar(row.estimate.distinct as f64 / largest as f64, bar);
                write!(text, "{GAP}{}", style(Style::new().cyan()).apply_to(drawn))?;
            }
            text.push(b'\n');
        }
        Ok(text)
    })
}

impl Layout {
    fn cells<'a>(&self, sheet: &Sheet<'a>, row: &Row<'a>) -> Vec<String> {
        let value = |(value, &name): (&Value, &&str)| match *value {
            Value::Count(count) => HumanCount(count).to_string(),
            Value::Fraction(fraction) if name == "error" => format!("{:+.2}%", 100.0 * fraction),
            Value::Fraction(fraction) => format!("{fraction:.4}"),
        };
        let label = |label: &[u8]| if label.is_empty() { "(empty)".to_owned() } else { printable(label) };
        let mut cells: Vec<_> =
            sheet.labels(row).map(label).chain(row.values.iter().zip(&sheet.fields).map(value)).collect();
        if let Some(at) = self.margin {
            let text = match row.estimate {
                estimate if estimate.margin == 0 => "exact".to_owned(),
                // A share of an overlap near zero would say nothing.
                estimate if margin(estimate) > 1.0 => format!("±{}", HumanCount(estimate.margin)),
                estimate => format!("±{:.1}%", 100.0 * margin(estimate)),
            };
            cells.insert(at, text);
        }
        cells
    }

    /// Narrows the widest keys until a row fits, and returns the columns left over.
    fn fit(&mut self, columns: usize) -> usize {
        let needed = |widths: &[usize]| widths.iter().sum::<usize>() + GAP.len() * (widths.len() - 1);
        self.widths[..self.labels].iter_mut().for_each(|width| *width = (*width).min(columns.max(MIN_LABEL)));
        while needed(&self.widths) > columns
            && let Some(widest) = self.widths[..self.labels].iter_mut().max().filter(|width| **width > MIN_LABEL)
        {
            *widest -= 1;
        }
        // A line that fills the last column makes some terminals wrap.
        columns.saturating_sub(needed(&self.widths) + 1)
    }

    fn line(&self, cells: &[String], margin_style: &Style) -> String {
        let padded = cells.iter().zip(&self.widths).enumerate().map(|(at, (cell, &width))| {
            let cell = if cell.width() > width { console::truncate_str(cell, width, "…") } else { cell.into() };
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            match at {
                _ if at < self.labels => format!("{cell}{padding}"),
                _ if Some(at) == self.margin => format!("{padding}{}", margin_style.apply_to(cell)),
                _ => format!("{padding}{cell}"),
            }
        });
        padded.collect::<Vec<_>>().join(GAP)
    }
}

fn draw_bar(share: f64, width: usize) -> String {
    const PARTS: [&str; 8] = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
    let eighths = ((share * 8.0 * width as f64).round() as usize).max(1);
    "█".repeat(eighths / 8) + PARTS[eighths % 8]
}
