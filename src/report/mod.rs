//! Results go to standard output in one of the formats; everything else goes to standard error.

mod delimited;
mod json;
mod live;
mod messages;
mod parallel;
mod progress;
mod sheet;
pub(crate) mod summary;
mod table;
mod terminal;

use std::io::{self, Write};

pub(crate) use json::without_controls;
pub(crate) use live::LiveOutput;
pub(crate) use messages::Messages;
pub(crate) use progress::Progress;
pub(crate) use sheet::Sheet;
pub(crate) use summary::accuracy;
pub(crate) use terminal::ColorChoice;

use self::delimited::Flavor;
use self::json::Spacing;
use self::terminal::Device;
use crate::base::error::{Error, Result};

/// The values of `--format`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    /// CSV that is safe to open in a spreadsheet.
    Excel,
}

/// How a result is printed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// `None` is a table on a terminal and CSV elsewhere, or the bare number if there is just one.
    pub(crate) format: Option<Format>,
    pub(crate) color: ColorChoice,
}

/// Prints a result to standard output.
pub(crate) fn print(sheet: &Sheet, options: &Options) -> Result<()> {
    let mut out = io::stdout().lock();
    let device = Device::of(&out);
    write_sheet(sheet, options, device, Spacing::Lines, &mut out).map_err(Error::stdout)?;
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
    options: &Options,
    device: Device,
    spacing: Spacing,
    out: &mut dyn Write,
) -> io::Result<()> {
    if options.format.is_none()
        && let Some(count) = sheet.only_count()
    {
        return writeln!(out, "{count}");
    }
    let default_format = match device {
        Device::Terminal => Format::Table,
        Device::Redirected => Format::Csv,
    };
    match options.format.unwrap_or(default_format) {
        Format::Table => {
            let terminal_width = match device {
                Device::Terminal => Some(terminal::width(&console::Term::stdout())),
                Device::Redirected => None,
            };
            table::write(sheet, terminal_width, options.color.on(device), out)
        }
        Format::Json => json::write(sheet, spacing, out),
        Format::Csv => delimited::write(sheet, Flavor::Csv, device, out),
        Format::Tsv => delimited::write(sheet, Flavor::Tsv, device, out),
        Format::Excel => delimited::write(sheet, Flavor::Excel, device, out),
    }
}
