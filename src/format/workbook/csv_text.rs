//! Writes the cells of a sheet as CSV, from A1 to its last row and column.

use ahash::AHashSet;

use super::book::damaged;
use super::cell::{Cell, CellPlace};
use super::size::SizeLimit;
use crate::base::error::Result;
use crate::base::findings::{FileFinding, Kind};
use crate::format::detect::SheetDetails;
use crate::storage::UTF8_BOM;

const UNCALCULATED: Kind = Kind::warning("formula without result", "files");
const DIGITS_LOST: Kind = Kind::warning("digits lost", "files");
/// From here on, a float cannot hold every whole number.
const FIRST_INEXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
const MIDNIGHT: &[u8] = b" 00:00:00";

pub(super) struct CsvText {
    limit: SizeLimit,
    /// It lacks what the gaps stand for.
    text: Vec<u8>,
    /// Each with its offset in `text`.
    gaps: Vec<(usize, Gap)>,
    last: Option<CellPlace>,
    last_column: u32,
    columns_with_clocks: AHashSet<u32>,
    columns_with_midnights: AHashSet<u32>,
    columns_with_fractions: AHashSet<usize>,
    /// The first of each kind in each column.
    doubts: Vec<(usize, FileFinding)>,
}

/// What can be written only once all cells are known.
enum Gap {
    /// The empty fields after this column, and the line end.
    EndOfRow { column: u32 },
    /// The clock of a date, if others of its column have one.
    Midnight { column: u32 },
}

impl CsvText {
    pub(super) fn new(limit: SizeLimit) -> Self {
        Self {
            limit,
            // With it, no encoding is guessed, and no first cell can pass for a signature.
            text: UTF8_BOM.to_vec(),
            gaps: Vec::new(),
            last: None,
            last_column: 0,
            columns_with_clocks: AHashSet::new(),
            columns_with_midnights: AHashSet::new(),
            columns_with_fractions: AHashSet::new(),
            doubts: Vec::new(),
        }
    }

    pub(super) fn add(&mut self, place: CellPlace, cell: Cell) -> Result<()> {
        if self.last >= Some(place) {
            return Err(damaged(format!("cell {place} is out of order")));
        }
        self.last_column = self.last_column.max(place.column);
        let fields = (u64::from(place.row) + 1) * (u64::from(self.last_column) + 1);
        self.limit.check_text(fields.max(self.text.len() as u64))?;

        let CellPlace { row, mut column } = self
            .last
            .replace(place)
            .unwrap_or(CellPlace { row: 0, column: 0 });
        for _ in row..place.row {
            self.gaps.push((self.text.len(), Gap::EndOfRow { column }));
            column = 0;
        }
        self.text
            .resize(self.text.len() + (place.column - column) as usize, b',');
        cell.write(&mut self.text);

        let column = place.column;
        match cell {
            Cell::Moment { millis: 0, .. } => {
                self.gaps.push((self.text.len(), Gap::Midnight { column }));
                self.columns_with_midnights.insert(column);
            }
            Cell::Moment { .. } => _ = self.columns_with_clocks.insert(column),
            // It may be the header, and then a clock above it is a title's.
            Cell::Text(_) if !self.columns_with_midnights.contains(&column) => {
                self.columns_with_clocks.remove(&column);
            }
            Cell::Number(number) if number.fract() != 0.0 => {
                self.columns_with_fractions.insert(column as usize);
            }
            Cell::Number(number) if number.abs() >= FIRST_INEXACT => {
                self.doubt(
                    DIGITS_LOST,
                    place,
                    "is too long a number for a workbook to keep all its digits; store ids as text",
                );
            }
            Cell::Uncalculated => {
                self.doubt(UNCALCULATED, place, "has a formula whose result was not saved, and is empty; open and save the workbook");
            }
            Cell::Text(_) | Cell::Number(_) | Cell::Clock(_) => {}
        }
        Ok(())
    }

    fn doubt(&mut self, kind: Kind, place: CellPlace, what: &str) {
        let position = place.column as usize;
        if !self
            .doubts
            .iter()
            .any(|(known, doubt)| *known == position && doubt.kind == kind)
        {
            self.doubts.push((
                position,
                FileFinding::new(kind, format!("cell {place} {what}")),
            ));
        }
    }

    /// `name` is that of the sheet.
    pub(super) fn finish(mut self, name: String) -> Result<(Vec<u8>, SheetDetails)> {
        if let Some(CellPlace { column, .. }) = self.last {
            self.gaps.push((self.text.len(), Gap::EndOfRow { column }));
        }
        let mut whole = Vec::with_capacity(self.text.len() + self.gaps.len());
        let mut start = 0;
        for (end, gap) in self.gaps {
            whole.extend_from_slice(&self.text[start..end]);
            start = end;
            match gap {
                Gap::EndOfRow { column } => {
                    whole.resize(whole.len() + (self.last_column - column) as usize, b',');
                    whole.push(b'\n');
                }
                Gap::Midnight { column } if self.columns_with_clocks.contains(&column) => {
                    whole.extend_from_slice(MIDNIGHT);
                }
                Gap::Midnight { .. } => {}
            }
            self.limit.check_text(whole.len() as u64)?;
        }
        let details = SheetDetails {
            name,
            columns_with_fractions: self.columns_with_fractions,
            doubts: self.doubts,
        };
        Ok((whole, details))
    }
}
