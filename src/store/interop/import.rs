//! Merges the rows of an imported table into groups.

use bumpalo::Bump;

use super::fields::FieldRoles;
use super::registers::{Outcome, params_of};
use super::system::is_null;
use super::table::{ImportOptions, SketchForm, SketchTable, read_table};
use crate::base::error::{Error, Result, quoted};
use crate::base::findings::Remark;
use crate::base::tuple;
use crate::base::utf8::to_text;
use crate::distinct::sketch::{PRECISIONS, Sketch, SketchParams};
use crate::exec::{Groups, SavedGroups, Schema, recorded_value_type};
use crate::format::text::strict::Row;
use crate::time::{TimeReader, Unit};

/// The groups in `bytes`, and notes on how they were read. `name` is what messages call the input.
pub(crate) fn import(
    name: &str,
    bytes: &[u8],
    options: &ImportOptions,
) -> Result<(Groups, Vec<Remark>)> {
    let table = read_table(bytes, options).map_err(|cause| Error::at(name, cause))?;
    collect_groups(&table, options).map_err(|error| error.within(name))
}

/// Rows with the same key are merged.
fn collect_groups(table: &SketchTable, options: &ImportOptions) -> Result<(Groups, Vec<Remark>)> {
    let mut collector = Collector::new(table, options)?;
    for row in &table.rows {
        if let Err(cause) = collector.add(row) {
            return Err(Error::input(row.locate(&cause)));
        }
    }
    collector.finish()
}

/// The groups of the rows so far.
struct Collector<'a> {
    table: &'a SketchTable<'a>,
    options: &'a ImportOptions,
    fields: FieldRoles,
    /// The names of the counted columns.
    columns: Vec<String>,
    times: TimeReader,
    groups: SavedGroups,
    /// The different parameters that the sketches have had.
    seen_params: Vec<SketchParams>,
}

impl<'a> Collector<'a> {
    fn new(table: &'a SketchTable<'a>, options: &'a ImportOptions) -> Result<Self> {
        let fields = FieldRoles::find(table, options)?;
        let columns = fields.columns(table);
        // The result's precision is known only after the last row, and can only be lowered.
        let finest = params_of(options.system.hash(), *PRECISIONS.end()).map_err(Error::input)?;
        Ok(Self {
            table,
            options,
            fields,
            groups: SavedGroups::new(columns.len(), finest),
            columns,
            times: TimeReader::new(&options.time),
            seen_params: Vec::new(),
        })
    }

    fn add(&mut self, row: &Row) -> Outcome<()> {
        let key = self.key_of(row)?;
        // A row of NULLs makes its group too.
        self.groups.update(&key, |_| {});

        let first_column = self.first_column_of(row)?;
        for (offset, &position) in self.fields.sketches.iter().enumerate() {
            let Some(sketch) = self.decode(&row.cells[position].text)? else {
                continue;
            };
            if !self.seen_params.contains(&sketch.params()) {
                self.seen_params.push(sketch.params());
                self.groups.lower_to(sketch.params());
            }
            let mut hashes = Vec::new();
            let view = sketch.view(&mut hashes);
            self.groups
                .update(&key, |group| group.merge(first_column + offset, view));
        }
        Ok(())
    }

    /// The sketch in a cell, or `None` for a NULL.
    fn decode(&self, cell: &[u8]) -> Outcome<Option<Sketch>> {
        let system = self.options.system;
        let sketch = match self.table.form {
            SketchForm::Binary => system.decode(cell)?,
            SketchForm::Text if is_null(cell) => return Ok(None),
            SketchForm::Text => system.decode(&system.read_spelling(cell)?)?,
        };
        Ok(Some(sketch))
    }

    /// The members of the row's key, joined by [`tuple::join`].
    fn key_of(&mut self, row: &Row) -> Outcome<Vec<u8>> {
        let arena = Bump::new();
        let mut members = Vec::new();
        for field in &self.fields.keys {
            let text = &row.cells[field.position].text;
            let member = match field.spec.unit() {
                Some(unit) => bucket_label(text, unit, &mut self.times)?,
                None => self.options.folding.apply(text, &arena).to_vec(),
            };
            members.push(member);
        }
        let mut key = Vec::new();
        tuple::join(members, &mut key);
        Ok(key)
    }

    /// The column that the row's first sketch counts.
    fn first_column_of(&self, row: &Row) -> Outcome<usize> {
        let Some(position) = self.fields.column_names else {
            return Ok(0);
        };
        let name = to_text(&row.cells[position].text);
        let column = self.columns.iter().position(|known| *known == name);
        column.ok_or_else(|| format!("internal error: the column {} is not listed", quoted(name)))
    }

    fn finish(self) -> Result<(Groups, Vec<Remark>)> {
        let options = self.options;
        let params = self.common_params().map_err(Error::input)?;
        let schema = Schema {
            keys: self
                .fields
                .keys
                .iter()
                .map(|key| key.spec.clone())
                .collect(),
            columns: self.columns,
            params,
            value_type: recorded_value_type(params.hash, options.value_type),
            folding: options.folding,
            zone: String::new(),
        };
        let schema = schema.in_zone(options.time.zone.name());
        let groups = self.groups.take_groups(schema)?;

        let mut remarks = self.fields.notes(self.table, groups.len(), options);
        let precision = params.precision;
        let mut seen = self.seen_params.iter();
        if seen.any(|other| other.precision != precision) {
            remarks.push(Remark::Note(format!(
                "the sketches differ in precision; the result has the lowest, {precision}"
            )));
        }
        Ok((groups, remarks))
    }

    /// The parameters that all sketches can be lowered to, or the defaults if there was no sketch.
    fn common_params(&self) -> Outcome<SketchParams> {
        let seen = self.seen_params.iter().copied();
        if let Some(common) = seen.reduce(|a, b| a.common(b)) {
            return Ok(common);
        }
        let hash = self.options.system.hash();
        params_of(hash, hash.default_precision())
    }
}

/// The units whose labels, such as `2024-W05`, name a period and not a moment.
const PERIOD_UNITS: [Unit; 3] = [Unit::Week, Unit::Month, Unit::Quarter];

/// The label of the bucket of `unit` that holds the time in `cell`. An empty cell stays empty.
fn bucket_label(cell: &[u8], unit: Unit, times: &mut TimeReader) -> Outcome<Vec<u8>> {
    if cell.is_empty() || unit.start_of_label(cell).is_some() {
        return Ok(cell.to_vec());
    }
    let local = local_time(cell, unit, times)?;
    match unit.label(local) {
        Some(label) => Ok(label.as_bytes().to_vec()),
        None => Err(format!("the key {} is out of range", quoted(cell))),
    }
}

/// The local time in `cell`. For a period that is its start, and the whole period must lie within
/// one bucket of `unit`.
fn local_time(cell: &[u8], unit: Unit, times: &mut TimeReader) -> Outcome<i64> {
    for period in PERIOD_UNITS {
        let Some(start) = period.start_of_label(cell) else {
            continue;
        };
        if period.rolls_up_to(unit) {
            return Ok(start);
        }
        let key = quoted(cell);
        return Err(format!(
            "the key {key} is a {period}, which does not lie within one {unit}; \
             give :{period} in --by"
        ));
    }
    let Ok(moment) = times.read(cell.trim_ascii()) else {
        return Err(format!("the key {} cannot be read as a time", quoted(cell)));
    };
    Ok(times.localize(moment))
}
