//! One array of objects, each on a line of its own, or all on one.

use std::io::{self, Write};
use std::ops::Range;

use super::parallel::write_rows;
use super::sheet::{COLUMN, Sheet, WINDOW, write_figure};
use crate::base::tuple;
use crate::base::utf8::text_chunks;
use crate::rollup::{Figure, Row};

/// The member that holds the keys.
pub(super) const KEY: &str = "key";

/// What stands before each object, and after the last.
#[derive(Clone, Copy)]
pub(super) enum JsonSpacing {
    Lines,
    OneLine,
}

pub(super) fn write(sheet: &Sheet, spacing: JsonSpacing, out: &mut dyn Write) -> io::Result<()> {
    let line_end: &[u8] = match spacing {
        JsonSpacing::Lines => b"\n",
        JsonSpacing::OneLine => b"",
    };
    if sheet.page.is_first {
        out.write_all(b"[")?;
    }
    write_rows(sheet.len(), out, |numbers| render(sheet, numbers, line_end))?;
    if !sheet.page.is_last {
        return Ok(());
    }
    if sheet.len() > 0 || !sheet.page.is_first {
        out.write_all(line_end)?;
    }
    out.write_all(b"]\n")
}

/// The objects of the rows that have these numbers, each after its separator.
fn render(sheet: &Sheet, numbers: Range<usize>, line_end: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    let mut row = Row::default();
    for number in numbers {
        if number > 0 || !sheet.page.is_first {
            text.push(b',');
        }
        text.extend_from_slice(line_end);
        sheet.read(number, &mut row);
        push_row(sheet, &row, &mut text)?;
    }
    Ok(text)
}

fn push_row(sheet: &Sheet, row: &Row, text: &mut Vec<u8>) -> io::Result<()> {
    text.push(b'{');
    push_name(KEY, text)?;
    match row.key {
        Some(key) => push_key(&sheet.keys, key, text)?,
        None => text.extend_from_slice(b"null"),
    }
    if let Some(length) = sheet.windows.get(row.window) {
        let length = row.key.map_or("null", |_| length);
        write!(text, ",\"{WINDOW}\":{length}")?;
    }
    if let Some(column) = sheet.columns.get(row.column) {
        text.push(b',');
        push_name(COLUMN, text)?;
        push_string(column.as_bytes(), text)?;
    }
    for (name, &figure) in sheet.fields().iter().zip(&row.figures) {
        text.push(b',');
        push_name(name, text)?;
        match figure {
            Figure::Missing => text.extend_from_slice(b"null"),
            _ => write_figure(figure, text),
        }
    }
    text.push(b'}');
    Ok(())
}

/// Appends an object that has each member of `key` under its name.
fn push_key(names: &[String], key: &[u8], text: &mut Vec<u8>) -> io::Result<()> {
    text.push(b'{');
    for (position, member) in tuple::split(key, names.len()).enumerate() {
        if position > 0 {
            text.push(b',');
        }
        push_name(&names[position], text)?;
        push_string(member, text)?;
    }
    text.push(b'}');
    Ok(())
}

fn push_name(name: &str, text: &mut Vec<u8>) -> io::Result<()> {
    push_string(name.as_bytes(), text)?;
    text.push(b':');
    Ok(())
}

/// A byte that is not UTF-8 is spelled `\xNN`, so that different keys stay different.
fn push_string(bytes: &[u8], text: &mut Vec<u8>) -> io::Result<()> {
    if bytes.iter().copied().all(needs_no_escape) {
        text.push(b'"');
        text.extend_from_slice(bytes);
        text.push(b'"');
        return Ok(());
    }
    let mut spelled = String::new();
    for chunk in text_chunks(&mut bytes.to_vec()) {
        spelled.push_str(chunk.valid());
        spelled.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    let json = serde_json::to_string(&spelled)?;
    text.extend_from_slice(without_controls(&json).as_bytes());
    Ok(())
}

fn needs_no_escape(byte: u8) -> bool {
    matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\'
}

/// Escapes the control characters in one line of JSON. JSON lets DEL and the C1 controls stand raw
/// in a string, but a terminal would obey them.
pub(crate) fn without_controls(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for character in json.chars() {
        if character.is_control() {
            escaped.push_str(&format!("\\u{:04x}", u32::from(character)));
        } else {
            escaped.push(character);
        }
    }
    escaped
}
