//! One array of objects, each on a line of its own.

use std::io::{self, Write};

use super::sheet::Row;
use super::{Sheet, write_rows};
use crate::query::tuple;

pub(super) fn write(sheet: &Sheet, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"[")?;
    write_rows(sheet.rows, out, |numbers| {
        let (mut text, mut row) = (Vec::new(), Row::default());
        for number in numbers {
            sheet.read(number, &mut row);
            text.extend_from_slice(if number == 0 { b"\n{\"key\":" } else { b",\n{\"key\":" });
            push_key(sheet, row.key, &mut text)?;
            text.extend_from_slice(b",\"column\":");
            push_string(sheet.columns[row.column].as_bytes(), &mut text)?;
            for (name, value) in sheet.fields.iter().zip(&row.values) {
                write!(text, ",\"{name}\":")?;
                value.write(&mut text);
            }
            text.push(b'}');
        }
        Ok(text)
    })?;
    out.write_all(if sheet.rows == 0 { b"]\n" } else { b"\n]\n" })
}

fn push_key(sheet: &Sheet, key: Option<&[u8]>, text: &mut Vec<u8>) -> io::Result<()> {
    let Some(key) = key else { return text.write_all(b"null") };
    text.push(b'{');
    for (part, (name, member)) in sheet.keys.iter().zip(tuple::split(key, sheet.keys.len())).enumerate() {
        text.extend((part > 0).then_some(b','));
        push_string(name.as_bytes(), text)?;
        text.push(b':');
        push_string(member, text)?;
    }
    text.write_all(b"}")
}

/// A byte that is not UTF-8 is spelled `\xNN`, so that different keys stay different.
fn push_string(bytes: &[u8], text: &mut Vec<u8>) -> io::Result<()> {
    if bytes.iter().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\')) {
        return [b"\"", bytes, b"\""].iter().try_for_each(|part| text.write_all(part));
    }
    let spelled: String =
        bytes.utf8_chunks().map(|chunk| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())).collect();
    text.write_all(without_controls(&serde_json::to_string(&spelled)?).as_bytes())
}

/// JSON lets DEL and the C1 controls stand raw in a string, but a terminal would obey them.
pub(crate) fn without_controls(json: &str) -> String {
    json.chars().map(|c| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() }).collect()
}
