//! Reads the input of `hllc import` into one form, whether it is a table of sketches, a stream of
//! Redis commands, or one sketch's bytes.

use super::export::{COLUMN_FIELD, DEFAULT_KEY_PREFIX, SKETCH_FIELD};
use super::registers::Outcome;
use super::system::System;
use super::table_format::{self, FirstRow, Given};
use super::{redis, redis_commands};
use crate::base::error::quoted;
use crate::base::utf8::to_text;
use crate::format::text::strict::{Cell, Notation, Row, TableFormat};
use crate::plan::{Folding, ValueType};
use crate::storage::UTF8_BOM;
use crate::time::{TimeOptions, Unit};

/// What to read, and from which system.
pub(crate) struct ImportOptions {
    pub(crate) system: System,
    /// The input is the bytes of one sketch.
    pub(crate) raw: bool,
    /// Detected if `None`.
    pub(crate) format: Option<TableFormat>,
    /// Detected if `None`.
    pub(crate) first_row: Option<FirstRow>,
    /// The fields that hold sketches. If none is named, it is the one called `sketch` or the last.
    pub(crate) columns: Vec<String>,
    /// The fields that are keys, as `COL[:UNIT]`. If none is named, all the other fields are.
    pub(crate) keys: Vec<String>,
    /// A field called `column` is a key, and does not name the counted columns.
    pub(crate) column_is_key: bool,
    /// What to strip from the start of Redis keys, if not the default.
    pub(crate) key_prefix: Option<Vec<u8>>,
    /// How the values were made into bytes, which no other system records.
    pub(crate) value_type: ValueType,
    /// How the values were normalised. It is recorded, and applied to the keys.
    pub(crate) folding: Folding,
    pub(crate) time: TimeOptions,
}

/// How the sketches of a [`SketchTable`] are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SketchForm {
    /// Text, with sketches in hex or base64.
    Text,
    /// Redis commands or one sketch, with sketches as bytes.
    Binary,
}

/// Named fields, and rows that have a cell for each.
pub(super) struct SketchTable<'a> {
    pub(super) names: Vec<String>,
    pub(super) rows: Vec<Row<'a>>,
    pub(super) form: SketchForm,
    /// The header ends as `export` writes it for a key called `column`.
    pub(super) marks_column_as_key: bool,
}

impl<'a> SketchTable<'a> {
    /// A table without a header, whose rows have a cell for each key and then a sketch.
    fn with_keys(key_names: Vec<String>, rows: Vec<Row<'a>>, form: SketchForm) -> Self {
        let mut names = key_names;
        names.push(SKETCH_FIELD.to_owned());
        Self {
            names,
            rows,
            form,
            marks_column_as_key: false,
        }
    }

    /// The text that each row has in one field.
    pub(super) fn texts(&self, position: usize) -> impl Iterator<Item = &[u8]> {
        self.rows.iter().map(move |row| &*row.cells[position].text)
    }
}

/// Reads whichever of the three kinds of input `bytes` is.
pub(super) fn read_table<'a>(bytes: &'a [u8], options: &ImportOptions) -> Outcome<SketchTable<'a>> {
    let may_be_binary = options.system == System::Redis && options.format.is_none();
    if options.raw || (may_be_binary && bytes.starts_with(redis::MAGIC)) {
        Ok(single_sketch(bytes))
    } else if may_be_binary && bytes.starts_with(b"*") {
        read_commands(bytes, options)
    } else {
        read_text(bytes.strip_prefix(UTF8_BOM).unwrap_or(bytes), options)
    }
}

fn single_sketch(bytes: &[u8]) -> SketchTable<'_> {
    let row = Row {
        line: None,
        cells: vec![Cell::bare(bytes)],
    };
    SketchTable::with_keys(Vec::new(), vec![row], SketchForm::Binary)
}

/// Makes a row of each SET command: the parts of its key, then its sketch.
fn read_commands<'a>(mut stream: &'a [u8], options: &ImportOptions) -> Outcome<SketchTable<'a>> {
    let mut names = Vec::new();
    for spec in &options.keys {
        names.push(without_unit(spec).to_owned());
    }
    if names.is_empty() {
        names.push("key".to_owned());
    }
    let mut rows = Vec::new();
    while !stream.is_empty() {
        let command = redis_commands::take_command(&mut stream).unwrap_or_default();
        let [b"SET", key, sketch] = command[..] else {
            return Err(format!(
                "command {} is not a whole SET, as export writes without --merge",
                rows.len() + 1
            ));
        };
        let Some(parts) = key_parts(key, names.len(), options) else {
            return Err(format!(
                "the key {} does not fit --key-prefix and --by",
                quoted(key)
            ));
        };
        let mut cells: Vec<_> = parts.into_iter().map(Cell::bare).collect();
        cells.push(Cell::bare(sketch));
        rows.push(Row { line: None, cells });
    }
    Ok(SketchTable::with_keys(names, rows, SketchForm::Binary))
}

/// The `count` parts of a Redis key. A prefix that was given must be there; the default need not.
fn key_parts(key: &[u8], count: usize, options: &ImportOptions) -> Option<Vec<Vec<u8>>> {
    let unprefixed = match &options.key_prefix {
        Some(prefix) => key.strip_prefix(prefix.as_slice())?,
        None => key.strip_prefix(DEFAULT_KEY_PREFIX).unwrap_or(key),
    };
    redis_commands::split_key(unprefixed, count)
}

/// The `COL` of `COL[:UNIT]`.
fn without_unit(spec: &str) -> &str {
    match spec.rsplit_once(':') {
        Some((name, unit)) if Unit::from_name(unit).is_some() => name,
        _ => spec,
    }
}

/// Reads a table in text. Without a header, its keys are named by their numbers.
fn read_text<'a>(text: &'a [u8], options: &ImportOptions) -> Outcome<SketchTable<'a>> {
    let sketch_fields: Vec<_> = options
        .columns
        .iter()
        .filter_map(|name| position_of_number(name))
        .collect();
    let given = Given {
        format: options.format,
        first_row: options.first_row,
        sketch_fields,
        system: options.system,
    };
    let mut rows = table_format::read_rows(text, &given)?;
    let Some(first) = rows.first() else {
        return Err("there is no sketch in it".into());
    };
    if !table_format::is_header(first, &given) {
        let numbers = (1..first.cells.len())
            .map(|number| number.to_string())
            .collect();
        return Ok(SketchTable::with_keys(numbers, rows, SketchForm::Text));
    }

    let header = rows.remove(0);
    let names: Vec<_> = header.texts().map(to_text).collect();
    if rows.is_empty() && !names.iter().any(|name| name == SKETCH_FIELD) {
        return Err("there is no sketch in it; for one sketch's bytes give --raw".into());
    }
    let marks_column_as_key = marks_column_as_key(&header);
    Ok(SketchTable {
        names,
        rows,
        form: SketchForm::Text,
        marks_column_as_key,
    })
}

/// The position of a field that a flag gives by its number, which counts from 1.
fn position_of_number(name: &str) -> Option<usize> {
    let number: usize = name.parse().ok()?;
    number.checked_sub(1)
}

/// Whether the header ends in `column` in quotes and then a name without. That is how `export`
/// marks a key of that name, and no other writer would quote so.
fn marks_column_as_key(header: &Row) -> bool {
    let [.., key, sketch] = &header.cells[..] else {
        return false;
    };
    *key.text == *COLUMN_FIELD.as_bytes()
        && key.notation == Notation::Quoted
        && sketch.notation == Notation::Bare
}
