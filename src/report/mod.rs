//! Results go to standard output in one of the formats; everything else goes to standard error.

mod delimited;
mod json;
mod messages;
mod progress;
mod sheet;
mod table;

use std::io::{self, IsTerminal, Write};

pub(crate) use json::without_controls;
pub(crate) use messages::{ColorChoice, Messages};
pub(crate) use progress::Progress;
use rayon::prelude::*;
pub(crate) use sheet::{Sheet, accuracy};

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Excel,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// `None` is a table on a terminal and CSV elsewhere, or the bare number if there is just one.
    pub(crate) format: Option<Format>,
    pub(crate) color: ColorChoice,
}

pub(crate) fn print(sheet: &Sheet, options: &Options) -> Result<()> {
    let (is_terminal, mut out) = (io::stdout().is_terminal(), io::stdout().lock());
    let written = match (options.format, sheet.only_count()) {
        (None, Some(count)) => writeln!(out, "{count}"),
        (format, _) => match format.unwrap_or(if is_terminal { Format::Table } else { Format::Csv }) {
            Format::Table => {
                let columns = is_terminal.then(|| usize::from(console::Term::stdout().size().1));
                table::write(sheet, columns, options.color.applies(is_terminal), &mut out)
            }
            Format::Json => json::write(sheet, &mut out),
            format => delimited::write(sheet, format, is_terminal, &mut out),
        },
    };
    written.and_then(|()| out.flush()).map_err(Error::stdout)
}

pub(crate) fn print_bytes(pieces: &[impl AsRef<[u8]>]) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    pieces.iter().try_for_each(|piece| out.write_all(piece.as_ref())).and_then(|()| out.flush()).map_err(Error::stdout)
}

/// Renders stretches of rows on all threads, and writes them in order.
fn write_rows(
    rows: usize,
    out: &mut dyn Write,
    render: impl Fn(std::ops::Range<usize>) -> io::Result<Vec<u8>> + Sync,
) -> io::Result<()> {
    const STRETCH: usize = 8192;
    let starts: Vec<_> = (0..rows).step_by(STRETCH).collect();
    for round in starts.chunks(4 * rayon::current_num_threads()) {
        let rendered: io::Result<Vec<_>> =
            round.par_iter().map(|&start| render(start..rows.min(start + STRETCH))).collect();
        rendered?.iter().try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}
