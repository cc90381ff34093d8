//! A table of sketches, a stream of Redis commands, or one sketch's bytes become groups.

use csv::ByteRecord;

use super::export::{COLUMN_FIELD, DEFAULT_KEY_PREFIX, SKETCH_FIELD};
use super::{Outcome, System, redis, shape_of};
use crate::engine::{GroupTable, Groups, KeyOrder, Schema, recorded_value_type};
use crate::error::{Error, Result, quoted};
use crate::findings::Remark;
use crate::query::{
    Folding, KeySpec, TimeOptions, TimeReader, Unit, ValueType, find_column, find_key, split_keys, tuple,
};
use crate::scan::{Header, Naming};
use crate::source::UTF8_BOM;

pub(crate) struct ImportOptions {
    pub(crate) system: System,
    pub(crate) raw: bool,
    /// The fields that hold sketches. None named means the last.
    pub(crate) columns: Vec<String>,
    /// None named means all the other fields.
    pub(crate) keys: Vec<String>,
    pub(crate) key_prefix: Option<Vec<u8>>,
    /// How the values were made into bytes, which no other system records.
    pub(crate) value_type: ValueType,
    pub(crate) folding: Folding,
    pub(crate) time: TimeOptions,
}

/// Any of the three inputs, as rows of cells.
struct Table {
    names: Vec<String>,
    rows: Vec<ByteRecord>,
    /// The sketches are bytes, not hex or base64.
    is_binary: bool,
}

pub(crate) fn import(name: &str, bytes: &[u8], options: &ImportOptions) -> Result<(Groups, Vec<Remark>)> {
    let table = if options.raw || options.system == System::Redis && bytes.starts_with(redis::MAGIC) {
        Ok(Table { names: vec![SKETCH_FIELD.to_owned()], rows: vec![ByteRecord::from(vec![bytes])], is_binary: true })
    } else if options.system == System::Redis && bytes.starts_with(b"*") {
        read_commands(bytes, options)
    } else {
        read_delimited(bytes.strip_prefix(UTF8_BOM).unwrap_or(bytes))
    };
    table.map_err(Error::input).and_then(|table| collect(&table, options)).map_err(|error| error.within(name))
}

fn read_commands(mut stream: &[u8], options: &ImportOptions) -> Outcome<Table> {
    let name_of = |spec: &String| {
        spec.rsplit_once(':')
            .filter(|(_, unit)| Unit::from_name(unit).is_some())
            .map_or(spec.as_str(), |(name, _)| name)
            .to_owned()
    };
    let mut names: Vec<_> =
        if options.keys.is_empty() { vec!["key".to_owned()] } else { options.keys.iter().map(name_of).collect() };
    let mut rows = Vec::new();
    while !stream.is_empty() {
        let command = redis::split_command(&mut stream).unwrap_or_default();
        let [b"SET", key, sketch] = command[..] else {
            return Err(format!("command {} is not a whole SET", rows.len() + 1));
        };
        let bare = match &options.key_prefix {
            Some(prefix) => key.strip_prefix(&prefix[..]),
            None => key.strip_prefix(DEFAULT_KEY_PREFIX.as_bytes()).or(Some(key)),
        };
        let parts = bare.and_then(|key| redis::split_key(key, names.len()));
        let mut row = ByteRecord::from(
            parts.ok_or_else(|| format!("the key {} does not fit --key-prefix and --by", quoted(key)))?,
        );
        row.push_field(sketch);
        rows.push(row);
    }
    names.push(SKETCH_FIELD.to_owned());
    Ok(Table { names, rows, is_binary: true })
}

fn read_delimited(text: &[u8]) -> Outcome<Table> {
    // What stands before the last field, which is a sketch or its name and so holds no delimiter.
    let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let delimiter = first_line.iter().rfind(|byte| b",\t|;".contains(byte)).copied().unwrap_or(b',');
    let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text);
    let mut rows: Vec<_> = reader.into_byte_records().collect::<Result<_, _>>().map_err(|cause| cause.to_string())?;
    let Some(first) = rows.first() else { return Err("there is no sketch in it".into()) };

    let is_sketch = |cell: &[u8]| match cell {
        [b'A' | b'C' | b'E' | b'F' | b'S', ..] if cell.len() >= 12 && cell.len().is_multiple_of(4) => {
            System::Doris.read_spelling(cell).is_ok() && !cell.iter().all(u8::is_ascii_alphabetic)
        }
        _ => matches!(cell, [] | [b'\\' | b'0'..=b'9', ..] | [.., b'=']) || cell.len() > 64,
    };
    if first.iter().next_back().is_some_and(is_sketch) {
        let numbers = (1..first.len()).map(|number| number.to_string());
        return Ok(Table { names: numbers.chain([SKETCH_FIELD.to_owned()]).collect(), rows, is_binary: false });
    }
    let names: Vec<_> = rows.remove(0).iter().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
    if rows.is_empty() && !names.iter().any(|name| name == SKETCH_FIELD) {
        return Err("there is no sketch in it; for one sketch's bytes give --raw".into());
    }
    Ok(Table { names, rows, is_binary: false })
}

/// Which field is what.
struct Roles {
    sketches: Vec<usize>,
    /// The field that names each row's column, in a table as `export` writes it.
    column_name: Option<usize>,
    keys: Vec<(usize, Option<Unit>)>,
}

fn roles(table: &Table, options: &ImportOptions) -> Result<Roles> {
    let (header, width) = (Header::new(Naming::Named, table.names.clone()), table.names.len());
    let named = |name: &str| table.names.iter().rposition(|known| known == name);
    let mut sketches: Vec<_> =
        options.columns.iter().map(|name| Ok(find_column(&header, name)?.position())).collect::<Result<_>>()?;
    if sketches.is_empty() {
        sketches.push(named(SKETCH_FIELD).unwrap_or(width - 1));
    }
    let column_name = named(COLUMN_FIELD).filter(|&field| sketches == [field + 1]);
    let key = |spec| find_key(&header, spec).map(|(field, unit)| (field.position(), unit));
    let mut keys: Vec<_> = split_keys(&header, &options.keys).map(key).collect::<Result<_>>()?;
    if keys.is_empty() {
        keys.extend((0..width).filter(|field| !sketches.contains(field)).map(|field| (field, None)));
    }
    keys.retain(|&(field, _)| Some(field) != column_name);
    for (field, unit) in keys.iter_mut().filter(|(_, unit)| unit.is_none()) {
        let cells = || table.rows.iter().filter_map(|row| row.get(*field)).filter(|cell| !cell.is_empty());
        let labels_all =
            |unit: &Unit| cells().next().is_some() && cells().all(|cell| unit.start_of_label(cell).is_some());
        // Four digits are as likely a code as a year.
        *unit =
            [Unit::Hour, Unit::Minute, Unit::Day, Unit::Week, Unit::Month, Unit::Quarter].into_iter().find(labels_all);
    }
    Ok(Roles { sketches, column_name, keys })
}

fn collect(table: &Table, options: &ImportOptions) -> Result<(Groups, Vec<Remark>)> {
    let (system, roles) = (options.system, roles(table, options)?);
    let mut columns: Vec<_> = roles.sketches.iter().map(|&field| table.names[field].clone()).collect();
    let name_in = |row: &ByteRecord| Some(String::from_utf8_lossy(row.get(roles.column_name?)?).into_owned());
    if table.rows.first().and_then(name_in).is_some() {
        let mut seen = ahash::AHashSet::new();
        columns = table.rows.iter().filter_map(name_in).filter(|name| seen.insert(name.clone())).collect();
    }

    let finest = shape_of(system.hash(), *crate::sketch::PRECISIONS.end()).map_err(Error::input)?;
    let (mut groups, mut times) = (GroupTable::new(columns.len(), finest), TimeReader::new(&options.time));
    let (mut shapes, mut key, arena) = (Vec::new(), Vec::new(), bumpalo::Bump::new());
    let mut add = |row: &ByteRecord| {
        if row.len() != table.names.len() {
            return Err(format!("the row has {} fields where the first has {}", row.len(), table.names.len()));
        }
        let member = |&(field, unit): &(usize, Option<Unit>)| match unit {
            Some(unit) => label(&row[field], unit, &mut times),
            None => Ok(options.folding.apply(&row[field], &arena).to_vec()),
        };
        key.clear();
        tuple::join(roles.keys.iter().map(member).collect::<Outcome<Vec<_>>>()?, &mut key);
        let group = groups.group(&key);
        let first_column = name_in(row).and_then(|name| columns.iter().position(|known| *known == name)).unwrap_or(0);
        for (column, cell) in (first_column..).zip(roles.sketches.iter().map(|&field| &row[field])) {
            let sketch = match cell {
                _ if table.is_binary => system.decode(cell)?,
                // An aggregate over no values is NULL.
                b"" | b"\\N" | b"NULL" => continue,
                _ => system.decode(&system.read_spelling(cell)?)?,
            };
            shapes.extend(Some(sketch.shape()).filter(|shape| !shapes.contains(shape)));
            groups.merge_saved(group, column, &sketch);
        }
        Ok(())
    };
    for row in &table.rows {
        add(row).map_err(|cause| {
            Error::input(row.position().map_or(cause.clone(), |at| format!("line {}: {cause}", at.line())))
        })?;
    }

    let usual = shape_of(system.hash(), system.hash().default_precision()).map_err(Error::input)?;
    let shape = shapes.iter().copied().reduce(|a, b| a.common(b)).unwrap_or(usual);
    groups.narrow(shape);
    let is_mixed = shapes.iter().any(|other| other.precision != shape.precision);
    let remarks = is_mixed.then(|| {
        Remark::Note(format!("the sketches differ in precision; the result has the lowest, {}", shape.precision))
    });
    // `export` adds the unit to the names of keys that share one.
    let name_of = |name: &String, unit: Option<Unit>| {
        unit.and_then(|unit| name.strip_suffix(&format!(":{}", unit.name()))).unwrap_or(name).to_owned()
    };
    let keys =
        roles.keys.iter().map(|&(field, unit)| KeySpec { name: name_of(&table.names[field], unit), unit }).collect();
    let value_type = recorded_value_type(shape.hash, options.value_type);
    let schema = Schema { keys, columns, shape, value_type, folding: options.folding, zone: String::new() }
        .in_zone(options.time.zone.name());
    Ok((Groups::new(schema, vec![groups], KeyOrder::Bytes), remarks.into_iter().collect()))
}

fn label(cell: &[u8], unit: Unit, times: &mut TimeReader) -> Outcome<Vec<u8>> {
    if cell.is_empty() || unit.start_of_label(cell).is_some() {
        return Ok(cell.to_vec());
    }
    let moment =
        times.read(cell.trim_ascii()).map_err(|_| format!("the key {} cannot be read as a time", quoted(cell)))?;
    unit.label(times.localize(moment))
        .map(String::into_bytes)
        .ok_or_else(|| format!("the key {} is out of range", quoted(cell)))
}
