//! One result after another, under `--every`.

use std::io::{self, Write};

use console::Term;

use super::json::Spacing;
use super::terminal::Device;
use super::{Options, Sheet, write_sheet};
use crate::base::error::{Error, Result};
use crate::base::utf8::to_text;

/// Standard output, and how much of a terminal the last result took.
pub(crate) struct LiveOutput {
    options: Options,
    /// How many of the terminal's lines are to be erased before the next result.
    drawn_lines: usize,
}

impl LiveOutput {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            options,
            drawn_lines: 0,
        }
    }

    /// Takes the last result off a terminal.
    pub(crate) fn erase(&mut self) -> Result<()> {
        let erasure = self.take_erasure();
        write_at_once(erasure.as_bytes())
    }

    /// Prints a result that another will follow. A terminal gets as much as it has room for.
    pub(crate) fn print_interim(&mut self, sheet: &Sheet) -> Result<()> {
        let mut text = self.render(sheet)?;
        let mut lines = 0;
        if Device::of(&io::stdout()) == Device::Terminal {
            let (height, width) = Term::stdout().size();
            lines = cut_to_screen(&mut text, height.into(), width.into());
        }
        write_at_once(&[self.take_erasure().as_bytes(), &text].concat())?;
        self.drawn_lines = lines;
        Ok(())
    }

    pub(crate) fn print_last(&mut self, sheet: &Sheet) -> Result<()> {
        let text = self.render(sheet)?;
        write_at_once(&[self.take_erasure().as_bytes(), &text].concat())
    }

    fn render(&self, sheet: &Sheet) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        let device = Device::of(&io::stdout());
        write_sheet(sheet, &self.options, device, Spacing::OneLine, &mut text)
            .map_err(Error::stdout)?;
        Ok(text)
    }

    /// The codes that move the cursor to where the last result starts, and clear all from there.
    fn take_erasure(&mut self) -> String {
        match std::mem::take(&mut self.drawn_lines) {
            0 => String::new(),
            lines => format!("\r\x1b[{lines}A\x1b[J"),
        }
    }
}

fn write_at_once(text: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text).map_err(Error::stdout)?;
    out.flush().map_err(Error::stdout)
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
