//! Reads the rows of a checkpoint as the JSON that a commit would have for them.

use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{ConvertedType, Type as Physical};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::{Field, Row};
use parquet::schema::types::{Type, TypePtr};
use serde_json::{Map, Value};

use crate::base::utf8::to_text;
use crate::column::ScalarType;
use crate::format::parquet::guard::{Guard, damaged};
use crate::format::parquet::schema::nested_type_name;

/// Gives `visit` each row, with only the fields at or below `paths`, such as `add.size`. `name` is what
/// messages call the file.
pub(crate) fn read_checkpoint(
    bytes: Vec<u8>,
    name: &str,
    paths: &[&str],
    visit: &mut dyn FnMut(Value) -> Result<(), String>,
) -> Result<(), String> {
    let guard = Guard::new(name);
    let explain = |cause: String| damaged(&cause);
    let file = guard
        .call(|| SerializedFileReader::new(Bytes::from(bytes)))
        .map_err(explain)?;
    let root = file.metadata().file_metadata().schema();
    let projection =
        Type::group_type_builder(root.name()).with_fields(wanted_members(root, "", paths));
    let mut rows = guard
        .call(|| file.get_row_iter(Some(projection.build()?)))
        .map_err(explain)?;
    while let Some(row) = guard.call(|| rows.next().transpose()).map_err(explain)? {
        visit(json_of_row(row))?;
    }
    Ok(())
}

fn wanted_members(group: &Type, prefix: &str, paths: &[&str]) -> Vec<TypePtr> {
    let mut members = Vec::new();
    for field in group.get_fields() {
        let path = format!("{prefix}{}", field.name());
        let is_within = |outer: &&str| {
            path.strip_prefix(outer)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        if field.is_primitive() || nested_type_name(field).is_some() {
            if paths.iter().any(is_within) && is_readable(field) {
                members.push(Arc::clone(field));
            }
            continue;
        }
        let inner = wanted_members(field, &format!("{path}."), paths);
        if !inner.is_empty() {
            let pruned = Type::group_type_builder(field.name())
                .with_repetition(field.get_basic_info().repetition());
            members.extend(pruned.with_fields(inner).build().map(Arc::new));
        }
    }
    members
}

/// Statistics may be stored with their columns' types, not all of which the crate can put in a row.
fn is_readable(field: &Type) -> bool {
    use ConvertedType::{
        DATE, INT_8, INT_16, INT_32, INT_64, LIST, MAP, MAP_KEY_VALUE, NONE, TIMESTAMP_MICROS, UTF8,
    };
    match field.get_basic_info().converted_type() {
        NONE => field.is_group() || field.get_physical_type() != Physical::FIXED_LEN_BYTE_ARRAY,
        converted => [
            DATE,
            INT_8,
            INT_16,
            INT_32,
            INT_64,
            LIST,
            MAP,
            MAP_KEY_VALUE,
            TIMESTAMP_MICROS,
            UTF8,
        ]
        .contains(&converted),
    }
}

fn json_of_row(row: Row) -> Value {
    let columns = row.into_columns().into_iter();
    Value::Object(
        columns
            .map(|(name, field)| (name, json_of(field)))
            .collect(),
    )
}

fn json_of(field: Field) -> Value {
    let time = |ticks_per_second, ticks| {
        text_of(
            ScalarType::Timestamp {
                ticks_per_second,
                is_utc: true,
            },
            ticks,
        )
    };
    match field {
        Field::Byte(number) => number.into(),
        Field::Short(number) => number.into(),
        Field::Int(number) => number.into(),
        Field::Long(number) => number.into(),
        Field::Str(text) => text.into(),
        Field::Bytes(bytes) => to_text(bytes.data()).into(),
        Field::Date(days) => text_of(ScalarType::Date, days.into()),
        Field::TimestampMillis(ticks) => time(1_000, ticks),
        Field::TimestampMicros(ticks) => time(1_000_000, ticks),
        Field::Group(row) => json_of_row(row),
        Field::ListInternal(list) => list.elements().iter().cloned().map(json_of).collect(),
        Field::MapInternal(map) => {
            let mut object = Map::new();
            for (key, value) in map.entries().iter().cloned() {
                if let Value::String(key) = json_of(key) {
                    object.insert(key, json_of(value));
                }
            }
            object.into()
        }
        _ => Value::Null,
    }
}

fn text_of(scalar_type: ScalarType, word: i64) -> Value {
    let mut text = Vec::new();
    scalar_type.write(word, &mut text);
    to_text(&text).into()
}
