//! CSV, TSV, and CSV that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

use super::sheet::Row;
use super::{Format, Sheet, write_rows};
use crate::error::printable;
use crate::query::Number;
use crate::source::UTF8_BOM;

pub(super) fn write(sheet: &Sheet, format: Format, is_terminal: bool, out: &mut dyn Write) -> io::Result<()> {
    let mut builder = csv::WriterBuilder::new();
    builder.delimiter(if format == Format::Tsv { b'\t' } else { b',' });
    let write_label = |writer: &mut csv::Writer<Vec<u8>>, label: &[u8]| {
        let mut label = if is_terminal { Cow::Owned(printable(label).into_bytes()) } else { Cow::Borrowed(label) };
        if format == Format::Excel && could_run(&label) {
            label.to_mut().insert(0, b'\'');
        }
        writer.write_field(label)
    };
    let finish = |writer: csv::Writer<Vec<u8>>| writer.into_inner().map_err(|cause| cause.into_error());

    let mut header = builder.from_writer(if format == Format::Excel { UTF8_BOM.to_vec() } else { Vec::new() });
    sheet.label_names().try_for_each(|name| write_label(&mut header, name.as_bytes()))?;
    header.write_record(&sheet.fields)?;
    out.write_all(&finish(header)?)?;

    write_rows(sheet.rows, out, |numbers| {
        let (mut writer, mut row, mut digits) = (builder.from_writer(Vec::new()), Row::default(), Vec::new());
        for number in numbers {
            sheet.read(number, &mut row);
            sheet.labels(&row).try_for_each(|label| write_label(&mut writer, label))?;
            for value in &row.values {
                digits.clear();
                value.write(&mut digits);
                writer.write_field(&digits)?;
            }
            writer.write_record(None::<&[u8]>)?;
        }
        finish(writer)
    })
}

/// Whether a spreadsheet could take the cell, or a part of it, for a formula.
fn could_run(cell: &[u8]) -> bool {
    let starts_formula = matches!(cell.trim_ascii_start(), [b'=' | b'+' | b'-' | b'@', ..])
        || matches!(cell, [b'\t' | b'\r' | b'\n', ..]);
    starts_formula && Number::parse(cell).is_none()
}
