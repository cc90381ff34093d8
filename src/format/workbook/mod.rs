//! Workbooks, through `calamine`. One sheet is written as CSV in memory, which is then read as any
//! other. So titles, totals and headers are found by the same rules.

mod book;
mod cell;
mod csv_text;
mod size;

use std::borrow::Cow;
use std::sync::Arc;

use self::book::Book;
use self::csv_text::CsvText;
use self::size::SizeLimit;
use super::detect::{OpenedText, SheetDetails};
use super::options::ReadOptions;
use super::source::{Opened, Wanted};
use crate::base::error::{Error, Result, quoted, unreadable};
use crate::base::findings::FileId;
use crate::base::sys;
use crate::storage::{Body, Origin, Text, Workbook};

pub(super) fn open<'o>(
    workbook: Workbook,
    origin: &Origin,
    file: FileId,
    options: &ReadOptions,
    wanted: Wanted,
) -> Result<Box<dyn Opened + 'o>> {
    let panic_message: Arc<str> = format!(
        "{}: {}",
        origin.name(),
        book::damaged("it cannot be decoded")
    )
    .into();
    let (csv, details) = sys::panics::explained(&panic_message, || write_sheet(workbook, options))?;

    let unpacked = Body::Memory(csv)
        .unpack(&options.input)
        .map_err(unreadable)?;
    let text = Text::new(unpacked, &options.input).map_err(unreadable)?;
    // The flags for punctuation may be meant for other files.
    let mut text_options = options.text.clone();
    text_options.punctuation.delimiter = Some(b",".to_vec());
    text_options.punctuation.quote = Some(Some(b'"'));
    text_options.punctuation.escape = None;
    let mut opened = OpenedText::detect(
        text,
        file,
        Some("csv".to_owned()),
        Cow::Owned(text_options),
        wanted,
    )?;
    opened.sheet = Some(details);
    Ok(Box::new(opened))
}

fn write_sheet(mut workbook: Workbook, options: &ReadOptions) -> Result<(Vec<u8>, SheetDetails)> {
    let limit = SizeLimit::of(options);
    limit.check_workbook(&mut workbook)?;
    let mut book = Book::open(&workbook, limit)?;
    let mut csv = CsvText::new(limit);
    let name = match &options.sheet {
        Some(asked) => Some(find_sheet(&book, asked)?),
        None => only_sheet_with_data(&mut book)?,
    };
    if let Some(name) = &name {
        book.read(name, &mut |place, cell| csv.add(place, cell))?;
    }
    csv.finish(name.unwrap_or_default())
}

/// The exact name comes first, then one in another case, and last a number.
fn find_sheet(book: &Book, asked: &str) -> Result<String> {
    let names = book.sheet_names();
    let in_any_case = || {
        names
            .iter()
            .find(|name| name.trim().to_lowercase() == asked.trim().to_lowercase())
    };
    let by_number = || names.get(asked.parse::<usize>().ok()?.checked_sub(1)?);
    let found = names
        .iter()
        .find(|name| *name == asked)
        .or_else(in_any_case)
        .or_else(by_number);
    found.cloned().ok_or_else(|| {
        Error::input(format!(
            "no sheet {}; the sheets are {}",
            quoted(asked),
            book.list(&names)
        ))
    })
}

/// `None` if all are empty.
fn only_sheet_with_data(book: &mut Book) -> Result<Option<String>> {
    let mut with_data = Vec::new();
    for name in book.sheet_names() {
        if book.has_data(&name)? {
            with_data.push(name);
        }
    }
    if with_data.len() > 1 {
        let list = book.list(&with_data);
        return Err(Error::input(format!(
            "several sheets have data: {list}; pick one with --sheet"
        )));
    }
    Ok(with_data.pop())
}
