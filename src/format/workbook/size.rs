//! Refuses a workbook that would take too much memory, before it does. A few kilobytes of one can
//! stand for billions of cells.

use std::io::{self, BufReader};

use indicatif::BinaryBytes;
use quick_xml::events::{BytesStart, Event};

use super::book::damaged;
use crate::base::error::{Error, Result};
use crate::format::options::ReadOptions;
use crate::storage::{Stream, Workbook, WorkbookKind};

/// A workbook's XML, and `calamine`'s cells, may take so many times the bytes of the text. That
/// much must fit in `--memory`.
const OVERHEAD: u64 = 4;
const CELL_BYTES: u64 = size_of::<calamine::Data>() as u64;
/// `calamine` drops the later rows of an ods without a word.
const MAX_ODS_ROWS: u64 = 1 << 20;

/// The most bytes that a sheet may have as CSV.
#[derive(Clone, Copy)]
pub(super) struct SizeLimit {
    bytes: u64,
    /// The one that sets it.
    flag: &'static str,
}

impl SizeLimit {
    pub(super) fn of(options: &ReadOptions) -> Self {
        let bytes = options.text.max_record_bytes as u64;
        match options.input.memory.map(|memory| memory as u64 / OVERHEAD) {
            Some(share) if share < bytes => Self {
                bytes: share,
                flag: "--memory",
            },
            _ => Self {
                bytes,
                flag: "--max-record-size",
            },
        }
    }

    fn with_overhead(self) -> u64 {
        self.bytes.saturating_mul(OVERHEAD)
    }

    /// How many cells may be held, empty ones too.
    pub(super) fn cells(self) -> usize {
        (self.with_overhead() / CELL_BYTES) as usize
    }

    pub(super) fn exceeded(self) -> Error {
        Error::input(format!(
            "the workbook is too large: it may unpack to {}, and a sheet may have {} as CSV; save it as CSV, or raise {}",
            BinaryBytes(self.with_overhead()),
            BinaryBytes(self.bytes),
            self.flag
        ))
    }

    pub(super) fn check_text(self, bytes: u64) -> Result<()> {
        if bytes > self.bytes {
            return Err(self.exceeded());
        }
        Ok(())
    }

    /// It unpacks each part once, since `calamine` holds none to its stated size, and stops before the
    /// checksum.
    pub(super) fn check_workbook(self, workbook: &mut Workbook) -> Result<()> {
        if workbook.unpacked_size() > self.with_overhead() {
            return Err(self.exceeded());
        }
        let is_ods = workbook.kind == WorkbookKind::Ods;
        for (path, stream) in workbook.take_parts() {
            let mut stream = stream.map_err(damaged)?;
            if is_ods && path == b"content.xml" {
                self.check_repeats(&mut stream)?;
            }
            io::copy(&mut stream, &mut io::sink()).map_err(damaged)?;
        }
        Ok(())
    }

    /// In an ods, a row or a cell may say that it is repeated, and `calamine` copies it so often.
    fn check_repeats(self, content: &mut Stream) -> Result<()> {
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
        let mut buffer = Vec::new();
        let mut extent = OdsExtent::default();
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(element) | Event::Empty(element)) => extent.see(&element),
                Ok(Event::Text(text)) => extent.add_text(text.len()),
                // The content of an encrypted one is no XML. `calamine` tells that from damage.
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(_) => {}
            }
            if extent.bytes() > self.with_overhead() {
                return Err(self.exceeded());
            }
            if extent.used_rows > MAX_ODS_ROWS {
                return Err(Error::input(format!(
                    "a sheet has more than {MAX_ODS_ROWS} rows; save it as CSV"
                )));
            }
        }
    }
}

/// How far the sheets of an ods reach, as far as it has been read.
#[derive(Default)]
struct OdsExtent {
    /// Those of all texts, and of the cells of earlier sheets.
    other_bytes: u64,
    /// Where the current row and cell end.
    rows: u64,
    columns: u64,
    row_repeats: u64,
    /// How often the current cell's value comes. It is 0 if it has none.
    copies: u64,
    /// Where the last row and column with a value end.
    used_rows: u64,
    used_columns: u64,
}

impl OdsExtent {
    fn see(&mut self, element: &BytesStart) {
        let attribute = |name: &str| element.try_get_attribute(name).ok().flatten();
        let repeats = |name| {
            attribute(name)
                .and_then(|found| found.value.parse::<u32>().ok())
                .map_or(1, u64::from)
        };
        match element.name().as_ref() {
            "table:table" => {
                *self = Self {
                    other_bytes: self.bytes(),
                    ..Self::default()
                };
            }
            "table:table-row" => {
                self.row_repeats = repeats("table:number-rows-repeated");
                self.rows += self.row_repeats;
                self.columns = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let column_repeats = repeats("table:number-columns-repeated");
                self.columns += column_repeats;
                self.copies = 0;
                if attribute("office:value-type")
                    .or_else(|| attribute("table:formula"))
                    .is_some()
                {
                    self.copies = self.row_repeats * column_repeats;
                    self.used_rows = self.rows;
                    self.used_columns = self.used_columns.max(self.columns);
                    for text in ["office:string-value", "table:formula"]
                        .into_iter()
                        .filter_map(attribute)
                    {
                        self.add_text(text.value.len());
                    }
                }
            }
            _ => {}
        }
    }

    fn add_text(&mut self, length: usize) {
        self.other_bytes = self
            .other_bytes
            .saturating_add(self.copies.saturating_mul(length as u64));
    }

    fn bytes(&self) -> u64 {
        let cells = self.used_rows.saturating_mul(self.used_columns);
        cells
            .saturating_mul(CELL_BYTES)
            .saturating_add(self.other_bytes)
    }
}
