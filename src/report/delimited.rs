//! CSV, TSV, and CSV that is safe to open in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use super::parallel::write_rows;
use super::sheet::{Sheet, write_figure};
use super::terminal::Device;
use crate::base::bytes::{append, has_any};
use crate::base::error::printable;
use crate::plan::Number;
use crate::rollup::Row;
use crate::storage::UTF8_BOM;

/// Which of the delimited formats is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flavor {
    Csv,
    Tsv,
    /// CSV with a byte-order mark, in which no label can run as a formula.
    Excel,
}

pub(super) fn write(
    sheet: &Sheet,
    flavor: Flavor,
    device: Device,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut renderer = Renderer {
        flavor,
        device,
        column_texts: Vec::new(),
    };
    if sheet.labels_columns() {
        for name in sheet.columns {
            let mut text = Vec::new();
            renderer.push_label(name.as_bytes(), &mut text);
            renderer.column_texts.push(text);
        }
    }
    if sheet.page.is_first {
        out.write_all(&renderer.header(sheet))?;
    }
    write_rows(
        sheet.len(),
        out,
        |numbers| Ok(renderer.rows(sheet, numbers)),
    )
}

/// Few lines are longer, so a buffer of this much for each seldom grows.
const LINE_BYTES: usize = 96;

/// Turns the parts of a sheet into delimited text.
struct Renderer {
    flavor: Flavor,
    device: Device,
    /// The label of each column with its delimiter, if the rows have one.
    column_texts: Vec<Vec<u8>>,
}

impl Renderer {
    fn header(&self, sheet: &Sheet) -> Vec<u8> {
        let mut text = Vec::new();
        if self.flavor == Flavor::Excel {
            text.extend_from_slice(UTF8_BOM);
        }
        for name in sheet.label_names() {
            self.push_label(name.as_bytes(), &mut text);
        }
        for name in sheet.fields() {
            self.push_label(name.as_bytes(), &mut text);
        }
        end_line(&mut text);
        text
    }

    /// The lines of the rows that have these numbers.
    fn rows(&self, sheet: &Sheet, numbers: Range<usize>) -> Vec<u8> {
        let mut text = Vec::with_capacity(LINE_BYTES * numbers.len());
        let mut row = Row::default();
        // The rows of one group share its key, which is rendered once.
        let mut last_key: Option<&[u8]> = None;
        let mut last_key_text = 0..0;
        for number in numbers {
            sheet.read(number, &mut row);
            // A blank line would be no row to most readers.
            if row.figures.is_empty() && row.key == Some(&[]) {
                text.extend_from_slice(b"\"\"\n");
                continue;
            }
            if last_key
                .zip(row.key)
                .is_some_and(|(last, key)| std::ptr::eq(last, key))
            {
                text.extend_from_within(last_key_text.clone());
            } else {
                let start = text.len();
                for label in sheet.key_labels(&row) {
                    self.push_label(label, &mut text);
                }
                last_key = row.key;
                last_key_text = start..text.len();
            }
            if let Some(window) = sheet.window_label(&row) {
                self.push_field(window, &mut text);
                text.push(self.delimiter());
            }
            if let Some(column_text) = self.column_texts.get(row.column) {
                append(&mut text, column_text);
            }
            for &figure in &row.figures {
                write_figure(figure, &mut text);
                text.push(self.delimiter());
            }
            end_line(&mut text);
        }
        text
    }

    #[inline]
    fn delimiter(&self) -> u8 {
        match self.flavor {
            Flavor::Csv | Flavor::Excel => b',',
            Flavor::Tsv => b'\t',
        }
    }

    /// Appends a label, in quotes if it needs them, and a delimiter.
    #[inline(always)]
    fn push_label(&self, label: &[u8], text: &mut Vec<u8>) {
        let is_verbatim = self.device == Device::Redirected && self.flavor != Flavor::Excel;
        if is_verbatim && !self.needs_quotes(label) {
            append(text, label);
        } else {
            self.push_field(&self.safe_label(label), text);
        }
        text.push(self.delimiter());
    }

    #[inline(always)]
    fn needs_quotes(&self, field: &[u8]) -> bool {
        has_any(field, [self.delimiter(), b'"', b'\n', b'\r'])
    }

    #[inline(never)]
    fn push_field(&self, field: &[u8], text: &mut Vec<u8>) {
        let hides_formula = self.flavor == Flavor::Excel && could_split_into_formula(field);
        if !self.needs_quotes(field) && !hides_formula {
            return text.extend_from_slice(field);
        }
        text.push(b'"');
        for part in field.split_inclusive(|&byte| byte == b'"') {
            text.extend_from_slice(part);
            if part.ends_with(b"\"") {
                text.push(b'"');
            }
        }
        text.push(b'"');
    }

    /// A label comes from the data, so it must not be able to command a terminal or a spreadsheet.
    fn safe_label<'l>(&self, label: &'l [u8]) -> Cow<'l, [u8]> {
        let mut label = match self.device {
            Device::Terminal => Cow::Owned(printable(label).into_bytes()),
            Device::Redirected => Cow::Borrowed(label),
        };
        if self.flavor == Flavor::Excel && could_be_formula(&label) {
            label.to_mut().insert(0, b'\'');
        }
        label
    }
}

/// Replaces the last delimiter with a line end.
#[inline]
fn end_line(text: &mut Vec<u8>) {
    text.pop();
    text.push(b'\n');
}

/// Whether a spreadsheet could take the cell, or a part of it, for a formula.
fn could_be_formula(cell: &[u8]) -> bool {
    let starts_with_operator = matches!(cell.trim_ascii_start(), [b'=' | b'+' | b'-' | b'@', ..]);
    let starts_with_separator = matches!(cell, [b'\t' | b'\r' | b'\n', ..]);
    (starts_with_operator || starts_with_separator) && Number::parse(cell).is_none()
}

/// Where the decimal mark is a comma, a spreadsheet splits cells at semicolons. Some do at tabs.
fn could_split_into_formula(cell: &[u8]) -> bool {
    let mut later_parts = cell.split(|&byte| matches!(byte, b';' | b'\t')).skip(1);
    later_parts.any(could_be_formula)
}
