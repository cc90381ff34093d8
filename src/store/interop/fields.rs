//! Decides which fields of an imported table are sketches, and which are keys.

use ahash::AHashSet;

use super::export::{COLUMN_FIELD, SKETCH_FIELD};
use super::system::{System, is_null};
use super::table::{ImportOptions, SketchForm, SketchTable};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::Remark;
use crate::base::utf8::to_text;
use crate::format::text::strict::Notation;
use crate::format::{Header, Naming};
use crate::plan::{ColumnRef, KeySpec, Part, find_column, split_keys};
use crate::time::{Unit, Weekday};

/// A key whose values are all labels of one of these units becomes a time key without being asked
/// to. Years are left out, since four digits are as likely a code.
const DETECTED_UNITS: [Unit; 6] = [
    Unit::Hour,
    Unit::Minute,
    Unit::Day,
    Unit::Week,
    Unit::Month,
    Unit::Quarter,
];

/// A field that is kept as a key.
pub(super) struct KeyField {
    pub(super) position: usize,
    pub(super) spec: KeySpec,
}

/// What each field of a table is used for. A field is given by its position in a row.
pub(super) struct FieldRoles {
    /// The fields that hold sketches. There is at least one.
    pub(super) sketches: Vec<usize>,
    /// The field that says which column a row's sketch counts, in a table as `export` writes it.
    pub(super) column_names: Option<usize>,
    pub(super) keys: Vec<KeyField>,
}

impl FieldRoles {
    /// Takes the fields that `--col` and `--by` name, and chooses where they name none.
    pub(super) fn find(table: &SketchTable, options: &ImportOptions) -> Result<Self> {
        let header = Header::new(Naming::Named, table.names.clone());
        let mut sketches = Vec::new();
        for name in &options.columns {
            sketches.push(find_column(&header, name)?.listed_position()?);
        }
        if sketches.is_empty() {
            sketches.push(default_sketch_field(table, options.system));
        }

        let mut keys = Vec::new();
        for spec in split_keys(&header, &options.keys) {
            let field = ColumnRef::of_key(&header, spec, Weekday::MONDAY)?;
            let unit = field.part.and_then(Part::unit);
            if field.part.is_some() && unit.is_none() {
                return Err(Error::usage(format!(
                    "--by {spec}: an imported key can take only a unit of the calendar, such as day"
                )));
            }
            keys.push(key_field(table, field.source.listed_position()?, unit));
        }

        let mut column_names = column_names_field(table, &sketches);
        // Naming the field `column` in --by makes it a key. That does not hold for Redis commands,
        // where --by must name every part of the key, whatever the part is for.
        let is_named_as_key = table.form == SketchForm::Text
            && keys.iter().any(|key| Some(key.position) == column_names);
        if options.column_is_key || is_named_as_key {
            column_names = None;
        }

        if keys.is_empty() {
            for position in 0..table.names.len() {
                if !sketches.contains(&position) {
                    keys.push(key_field(table, position, None));
                }
            }
        }
        keys.retain(|key| Some(key.position) != column_names);
        Ok(Self {
            sketches,
            column_names,
            keys,
        })
    }

    /// The names of the counted columns, in the order in which they first occur.
    pub(super) fn columns(&self, table: &SketchTable) -> Vec<String> {
        if let Some(position) = self.column_names
            && !table.rows.is_empty()
        {
            return distinct_texts(table, position);
        }
        self.sketches
            .iter()
            .map(|&position| table.names[position].clone())
            .collect()
    }

    /// Notes on the choices that the user may not have meant. `groups` is how many the table gave.
    pub(super) fn notes(
        &self,
        table: &SketchTable,
        groups: usize,
        options: &ImportOptions,
    ) -> Vec<Remark> {
        let mut notes = Vec::new();
        if self.column_names.is_some() && !self.is_as_exported(table, groups) {
            notes.push(format!(
                "the field '{COLUMN_FIELD}' was taken to name the column that each sketch counts; \
                 if it is a key, give --column-is-key"
            ));
        }
        for key in &self.keys {
            let name = quoted(&table.names[key.position]);
            if options.keys.is_empty() && holds_sketches(table, key.position, options.system) {
                notes.push(format!(
                    "the field {name} holds sketches but was kept as a key; name each with --col"
                ));
            }
            if has_null_and_empty(table, key.position) {
                notes.push(format!(
                    "the key {name} is NULL in some rows and empty in others; they are one group"
                ));
            }
        }
        notes.into_iter().map(Remark::Note).collect()
    }

    /// Whether `export` could have written the table. It names the columns only if there are
    /// several, and then writes a row for each of them in every group.
    fn is_as_exported(&self, table: &SketchTable, groups: usize) -> bool {
        if table.rows.is_empty() {
            return true;
        }
        let columns = self.columns(table).len();
        let is_complete = columns > 1 && table.rows.len() == groups * columns;
        is_complete && table.names[self.sketches[0]] == SKETCH_FIELD
    }
}

/// The different texts of a field, in the order in which they first occur.
fn distinct_texts(table: &SketchTable, position: usize) -> Vec<String> {
    let mut seen = AHashSet::new();
    let mut distinct = Vec::new();
    for text in table.texts(position) {
        let text = to_text(text);
        if !seen.contains(&text) {
            seen.insert(text.clone());
            distinct.push(text);
        }
    }
    distinct
}

/// The field called `sketch`, or else the last. The last is also taken if it holds sketches and the
/// field called `sketch` does not, for then that is a key.
fn default_sketch_field(table: &SketchTable, system: System) -> usize {
    let last = table.names.len() - 1;
    let Some(named) = table.names.iter().rposition(|name| name == SKETCH_FIELD) else {
        return last;
    };
    if !holds_sketches(table, named, system) && holds_sketches(table, last, system) {
        return last;
    }
    named
}

/// Whether the field has at least one sketch, and nothing else but NULLs.
fn holds_sketches(table: &SketchTable, position: usize, system: System) -> bool {
    let mut texts = table
        .texts(position)
        .filter(|text| !is_null(text))
        .peekable();
    texts.peek().is_some() && texts.all(|text| system.is_sketch(text))
}

/// The field called `column`, if it stands where `export` puts the names of the columns: just
/// before the only field of sketches.
fn column_names_field(table: &SketchTable, sketches: &[usize]) -> Option<usize> {
    let &[sketch] = sketches else { return None };
    let position = sketch.checked_sub(1)?;
    if table.names[position] != COLUMN_FIELD || table.marks_column_as_key {
        return None;
    }
    if table.texts(position).any(|name| name.is_empty()) {
        return None;
    }
    Some(position)
}

/// Whether the field is NULL in some rows and an empty string in others.
fn has_null_and_empty(table: &SketchTable, position: usize) -> bool {
    let mut has_null = false;
    let mut has_empty = false;
    for row in &table.rows {
        let cell = &row.cells[position];
        if cell.notation == Notation::Null {
            has_null = true;
        } else if cell.text.is_empty() {
            has_empty = true;
        }
    }
    has_null && has_empty
}

/// Makes a key of a field. `given_unit` is the unit in `--by`, if there is one.
fn key_field(table: &SketchTable, position: usize, given_unit: Option<Unit>) -> KeyField {
    let unit = given_unit.or_else(|| detect_unit(table, position));
    let mut name = table.names[position].as_str();
    if let Some(unit) = unit
        && let Some(bare_name) = strip_unit(name, unit)
    {
        name = bare_name;
    }
    let spec = KeySpec {
        name: name.to_owned(),
        part: unit.map(Part::Bucket),
    };
    KeyField { position, spec }
}

/// The unit of which the field holds labels. A unit in the field's name is tried first.
fn detect_unit(table: &SketchTable, position: usize) -> Option<Unit> {
    let name = &table.names[position];
    let in_name = Unit::BASIC
        .into_iter()
        .filter(|&unit| strip_unit(name, unit).is_some());
    let mut candidates = in_name.chain(DETECTED_UNITS);
    candidates.find(|&unit| has_labels_of(table, position, unit))
}

/// The `ts` of `ts:day`, if `unit` is the day. `export` names keys so if they share a column.
fn strip_unit(name: &str, unit: Unit) -> Option<&str> {
    name.strip_suffix(&unit.to_string())?.strip_suffix(':')
}

/// Whether the field has at least one label of `unit`, and nothing else but empty cells.
fn has_labels_of(table: &SketchTable, position: usize, unit: Unit) -> bool {
    let mut texts = table
        .texts(position)
        .filter(|text| !text.is_empty())
        .peekable();
    texts.peek().is_some() && texts.all(|text| unit.start_of_label(text).is_some())
}
