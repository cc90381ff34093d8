//! A table in GitHub's Markdown.

use std::io::{self, Write};
use std::ops::Range;

use super::parallel::write_rows;
use super::sheet::{Sheet, write_figure};
use crate::base::error::printable;
use crate::rollup::Row;

pub(super) fn write(sheet: &Sheet, out: &mut dyn Write) -> io::Result<()> {
    if sheet.page.is_first {
        out.write_all(&header(sheet))?;
    }
    write_rows(sheet.len(), out, |numbers| Ok(render(sheet, numbers)))
}

fn header(sheet: &Sheet) -> Vec<u8> {
    let labels = sheet.label_names();
    let mut text = Vec::new();
    for name in labels
        .iter()
        .copied()
        .chain(sheet.fields().iter().map(String::as_str))
    {
        push_text(name.as_bytes(), &mut text);
    }
    let rule = "| --- ".repeat(labels.len()) + &"| ---: ".repeat(sheet.fields().len());
    [&text, &b"|\n"[..], rule.as_bytes(), b"|\n"].concat()
}

fn render(sheet: &Sheet, numbers: Range<usize>) -> Vec<u8> {
    let mut text = Vec::new();
    let mut row = Row::default();
    for number in numbers {
        sheet.read(number, &mut row);
        for label in sheet.labels(&row) {
            push_text(label, &mut text);
        }
        for &figure in &row.figures {
            text.extend_from_slice(b"| ");
            write_figure(figure, &mut text);
            text.push(b' ');
        }
        text.extend_from_slice(b"|\n");
    }
    text
}

/// Appends a cell that shows `label` as it is. It comes from the data, so it must not be able to end
/// its cell, or to become markup or HTML.
fn push_text(label: &[u8], text: &mut Vec<u8>) {
    text.extend_from_slice(b"| ");
    for (number, line) in label.split(|&byte| byte == b'\n').enumerate() {
        if number > 0 {
            text.extend_from_slice(b"<br>");
        }
        let line = printable(line).into_bytes();
        let is_in_word = |at: usize| line.get(at).is_some_and(u8::is_ascii_alphanumeric);
        for (at, &byte) in line.iter().enumerate() {
            let is_markup = match byte {
                b'\\' | b'|' | b'`' | b'*' | b'~' | b'[' | b']' | b'<' | b'>' | b'&' | b'$' => true,
                // Within a word it marks nothing.
                b'_' => !(is_in_word(at.wrapping_sub(1)) && is_in_word(at + 1)),
                _ => false,
            };
            if is_markup {
                text.push(b'\\');
            }
            text.push(byte);
        }
    }
    text.push(b' ');
}
