//! The sheets and cells of any kind of workbook.

use std::fmt::Display;
use std::io::{Read, Seek};
use std::ops::ControlFlow;

use calamine::{
    Data, DataRef, Ods, OdsError, Reader, SheetType, SheetVisible, Sheets, Xls, XlsError,
    XlsOptions, Xlsx, XlsxError,
};

use super::cell::{Cell, CellPlace};
use super::size::SizeLimit;
use crate::base::error::{Error, Result, printable, quoted};
use crate::storage::{Workbook, WorkbookKind};

trait Seekable: Read + Seek {}

impl<R: Read + Seek> Seekable for R {}

pub(super) struct Book(Sheets<Box<dyn Seekable>>);

pub(super) fn damaged(cause: impl Display) -> Error {
    Error::input(format!(
        "the workbook is damaged ({})",
        printable(cause.to_string().as_bytes())
    ))
}

fn encrypted() -> Error {
    Error::input("the workbook is encrypted; save it without a password")
}

fn no_workbook() -> Error {
    Error::input(
        "this is an Office file that is no workbook, or a damaged one; save its data as CSV first",
    )
}

impl Book {
    pub(super) fn open(workbook: &Workbook, limit: SizeLimit) -> Result<Self> {
        let bytes = || -> Box<dyn Seekable> { Box::new(workbook.reader()) };
        let mut xls_options = XlsOptions::default();
        xls_options.max_cells = limit.cells();
        let sheets = match workbook.kind {
            WorkbookKind::Xlsx => Sheets::Xlsx(Xlsx::new(bytes()).map_err(damaged)?),
            WorkbookKind::Ods => Sheets::Ods(Ods::new(bytes()).map_err(|cause| match cause {
                OdsError::Password => encrypted(),
                OdsError::InvalidMime(_) => no_workbook(),
                other => damaged(other),
            })?),
            WorkbookKind::Xls => Sheets::Xls(Xls::new_with_options(bytes(), xls_options).map_err(
                |cause| match cause {
                    XlsError::Password => encrypted(),
                    XlsError::CellLimitExceeded { .. } => limit.exceeded(),
                    // An xlsx is wrapped in a compound file when it is encrypted.
                    _ if matches!(Xlsx::new(bytes()), Err(XlsxError::Password)) => encrypted(),
                    XlsError::Cfb(_) => no_workbook(),
                    other => damaged(other),
                },
            )?),
        };
        Ok(Self(sheets))
    }

    /// Those that have cells, unlike a chart.
    pub(super) fn sheet_names(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter();
        let with_cells = sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet);
        with_cells.map(|sheet| sheet.name.clone()).collect()
    }

    /// These sheets, as a message lists them.
    pub(super) fn list(&self, names: &[String]) -> String {
        let sheets = self
            .0
            .sheets_metadata()
            .iter()
            .filter(|sheet| names.contains(&sheet.name));
        let described = sheets.map(|sheet| match sheet.visible {
            SheetVisible::Visible => quoted(&sheet.name),
            SheetVisible::Hidden | SheetVisible::VeryHidden => {
                format!("{} (hidden)", quoted(&sheet.name))
            }
        });
        described.collect::<Vec<_>>().join(", ")
    }

    pub(super) fn has_data(&mut self, sheet: &str) -> Result<bool> {
        Ok(self
            .visit_cells(sheet, &mut |_, _| Ok(ControlFlow::Break(())))?
            .is_break())
    }

    /// Gives `add` the cells that are not empty, row by row.
    pub(super) fn read(
        &mut self,
        sheet: &str,
        add: &mut dyn FnMut(CellPlace, Cell) -> Result<()>,
    ) -> Result<()> {
        self.visit_cells(sheet, &mut |place, cell| {
            add(place, cell).map(ControlFlow::Continue)
        })
        .map(drop)
    }

    fn visit_cells(
        &mut self,
        sheet: &str,
        visit: &mut dyn FnMut(CellPlace, Cell) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let mut offer = |(row, column), cell: Option<Cell>| match cell {
            Some(cell) => visit(CellPlace { row, column }, cell),
            None => Ok(ControlFlow::Continue(())),
        };
        // Only this kind can be read without holding all its cells.
        if let Sheets::Xlsx(book) = &mut self.0 {
            let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(stored) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                let lacks_result = stored.formula.is_some() && stored.value == DataRef::Empty;
                let data = Data::from(stored.value);
                let cell = if lacks_result {
                    Some(Cell::Uncalculated)
                } else {
                    Cell::of(&data)
                };
                if offer(stored.pos, cell)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
            return Ok(ControlFlow::Continue(()));
        }
        let range = self.0.worksheet_range(sheet).map_err(damaged)?;
        let (first_row, first_column) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            if offer(
                (first_row + row as u32, first_column + column as u32),
                Cell::of(data),
            )?
            .is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}
