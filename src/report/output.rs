//! Prints to standard output: one result, or under `--every` one after another.

use std::io::{self, Write};

use console::Term;

use super::delimited::{self, Flavor};
use super::json::{self, JsonSpacing};
use super::sheet::Sheet;
use super::terminal::{self, ColorChoice, Device};
use super::{markdown, table};
use crate::base::error::{Error, Result};
use crate::base::utf8::to_text;

/// The values of `--format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Table,
    Csv,
    Tsv,
    Json,
    /// CSV that is safe to open in a spreadsheet.
    Excel,
    Markdown,
}

/// How a result is printed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrintOptions {
    /// `None` is a table on a terminal and CSV elsewhere, or the bare number if there is just one.
    pub(crate) format: Option<OutputFormat>,
    pub(crate) color: ColorChoice,
}

/// Prints a result to standard output.
pub(super) fn print(sheet: &Sheet, options: &PrintOptions) -> Result<()> {
    let mut out = io::stdout().lock();
    let device = Device::of(&out);
    write_sheet(sheet, options, device, JsonSpacing::Lines, &mut out).map_err(Error::stdout)?;
    out.flush().map_err(Error::stdout)
}

/// Prints `pieces` to standard output as they are, one after the other.
pub(crate) fn print_bytes(pieces: &[impl AsRef<[u8]>]) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    for piece in pieces {
        out.write_all(piece.as_ref()).map_err(Error::stdout)?;
    }
    out.flush().map_err(Error::stdout)
}

fn write_sheet(
    sheet: &Sheet,
    options: &PrintOptions,
    device: Device,
    spacing: JsonSpacing,
    out: &mut dyn Write,
) -> io::Result<()> {
    if options.format.is_none()
        && let Some(count) = sheet.only_count()
    {
        return writeln!(out, "{count}");
    }
    let default_format = match device {
        Device::Terminal => OutputFormat::Table,
        Device::Redirected => OutputFormat::Csv,
    };
    match options.format.unwrap_or(default_format) {
        OutputFormat::Table => {
            let terminal_width = match device {
                Device::Terminal => Some(terminal::width(&Term::stdout())),
                Device::Redirected => None,
            };
            table::write(sheet, terminal_width, options.color.on(device), out)
        }
        OutputFormat::Markdown => markdown::write(sheet, out),
        OutputFormat::Json => json::write(sheet, spacing, out),
        OutputFormat::Csv => delimited::write(sheet, Flavor::Csv, device, out),
        OutputFormat::Tsv => delimited::write(sheet, Flavor::Tsv, device, out),
        OutputFormat::Excel => delimited::write(sheet, Flavor::Excel, device, out),
    }
}

/// Standard output, and how much of a terminal the last result took.
pub(super) struct LiveOutput {
    options: PrintOptions,
    /// How many of the terminal's lines are to be erased before the next result.
    drawn_lines: usize,
}

impl LiveOutput {
    pub(super) fn new(options: PrintOptions) -> Self {
        Self {
            options,
            drawn_lines: 0,
        }
    }

    /// Takes the last result off a terminal.
    pub(super) fn erase(&mut self) -> Result<()> {
        self.replace_with(b"")
    }

    /// Prints a result that another will follow. A terminal gets as much as it has room for.
    pub(super) fn print_interim(&mut self, sheet: &Sheet) -> Result<()> {
        let mut text = self.render(sheet)?;
        let mut lines = 0;
        if Device::of(&io::stdout()) == Device::Terminal {
            let (height, width) = Term::stdout().size();
            lines = cut_to_screen(&mut text, height.into(), width.into());
        }
        self.replace_with(&text)?;
        self.drawn_lines = lines;
        Ok(())
    }

    pub(super) fn print_last(&mut self, sheet: &Sheet) -> Result<()> {
        let text = self.render(sheet)?;
        self.replace_with(&text)
    }

    fn render(&self, sheet: &Sheet) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        let device = Device::of(&io::stdout());
        write_sheet(
            sheet,
            &self.options,
            device,
            JsonSpacing::OneLine,
            &mut text,
        )
        .map_err(Error::stdout)?;
        Ok(text)
    }

    /// Moves the cursor to where the last result starts, clears all from there and prints `text`.
    /// It is one write, so that nothing flickers.
    fn replace_with(&mut self, text: &[u8]) -> Result<()> {
        let erasure = match std::mem::take(&mut self.drawn_lines) {
            0 => String::new(),
            lines => format!("\r\x1b[{lines}A\x1b[J"),
        };
        print_bytes(&[[erasure.as_bytes(), text].concat()])
    }
}

/// Cuts off what would scroll out of reach of the cursor. Returns how many of the terminal's lines
/// the rest takes.
fn cut_to_screen(text: &mut Vec<u8>, height: usize, width: usize) -> usize {
    // One line is for the remark below, and one for the cursor.
    let room = height.saturating_sub(2);
    let mut drawn = 0;
    let mut kept_bytes = 0;
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        let line_width = console::measure_text_width(to_text(line).trim_end_matches('\n'));
        let line_height = line_width.div_ceil(width.max(1)).max(1);
        if drawn + line_height > room {
            break;
        }
        drawn += line_height;
        kept_bytes += line.len();
    }
    if kept_bytes == text.len() {
        return drawn;
    }
    let more = memchr::memchr_iter(b'\n', &text[kept_bytes..]).count();
    text.truncate(kept_bytes);
    let remark = format!("… {more} more; see --top");
    text.extend_from_slice(console::truncate_str(&remark, width, "").as_bytes());
    text.push(b'\n');
    drawn + 1
}
