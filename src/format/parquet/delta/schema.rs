//! The columns of a table, as the Parquet schema that a new file of it would have.

use std::sync::Arc;

use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::errors::ParquetError;
use parquet::schema::types::{SchemaDescriptor, Type, TypePtr};
use serde_json::Value;

use crate::base::error::quoted;
use crate::format::header::ColumnMapping;
use crate::format::parquet::schema::{Meaning, StoredType};

#[derive(Debug)]
pub(crate) struct TableSchema {
    /// It has the names that users know.
    pub(super) logical: SchemaDescriptor,
    /// The same tree, with the names and the ids that the files and the log use.
    pub(super) physical: SchemaDescriptor,
    pub(super) is_by_id: bool,
    /// The leaves of the partition columns.
    pub(super) partitions: Vec<usize>,
}

impl TableSchema {
    /// `text` is the `schemaString` of the table's metadata.
    pub(crate) fn parse(
        text: &str,
        partition_names: &[&str],
        mapping: ColumnMapping,
    ) -> Result<Self, String> {
        let root: Value = serde_json::from_str(text)
            .map_err(|cause| format!("its schema is no JSON ({cause})"))?;
        let convert = |mapping| {
            let fields = members(&root, mapping)?;
            Ok(SchemaDescriptor::new(Arc::new(
                Type::group_type_builder("table")
                    .with_fields(fields)
                    .build()?,
            )))
        };
        let unreadable = |cause: ParquetError| format!("its schema cannot be read ({cause})");
        let logical = convert(ColumnMapping::None).map_err(unreadable)?;
        let physical = convert(mapping).map_err(unreadable)?;
        let leaf_of = |name: &&str| {
            let is_named = |parts: &[String]| matches!(parts, [only] if only.to_lowercase() == name.to_lowercase());
            let leaf = logical
                .columns()
                .iter()
                .position(|leaf| is_named(leaf.path().parts()));
            leaf.ok_or_else(|| {
                format!("its partition column {} is not in its schema", quoted(name))
            })
        };
        Ok(Self {
            partitions: partition_names
                .iter()
                .map(leaf_of)
                .collect::<Result<_, _>>()?,
            logical,
            physical,
            is_by_id: mapping == ColumnMapping::Id,
        })
    }

    pub(super) fn meaning(&self, leaf: usize) -> Meaning {
        StoredType::of(&self.logical.column(leaf)).meaning
    }

    /// What users call a partition column.
    pub(super) fn name(&self, leaf: usize) -> &str {
        self.logical.columns()[leaf].name()
    }
}

type Converted<T> = Result<T, ParquetError>;

fn lacks(what: &str) -> ParquetError {
    ParquetError::General(format!("it lacks {what}"))
}

/// The fields of a struct.
fn members(of_struct: &Value, mapping: ColumnMapping) -> Converted<Vec<TypePtr>> {
    let mut members = Vec::new();
    for field in of_struct["fields"]
        .as_array()
        .ok_or_else(|| lacks("a list of fields"))?
    {
        let metadata = &field["metadata"];
        let name = match mapping {
            ColumnMapping::None => &field["name"],
            ColumnMapping::Name | ColumnMapping::Id => {
                &metadata["delta.columnMapping.physicalName"]
            }
        };
        let name = name.as_str().ok_or_else(|| lacks("a column's name"))?;
        let id = metadata["delta.columnMapping.id"]
            .as_i64()
            .and_then(|id| id.try_into().ok());
        members.push(convert(name, id, &field["type"], mapping)?);
    }
    Ok(members)
}

fn convert(
    name: &str,
    id: Option<i32>,
    data_type: &Value,
    mapping: ColumnMapping,
) -> Converted<TypePtr> {
    let group = Type::group_type_builder(name)
        .with_id(id)
        .with_repetition(Repetition::OPTIONAL);
    let inner = |name, key: &str| convert(name, None, &data_type[key], mapping);
    let entries = |name, fields| {
        let entries = Type::group_type_builder(name).with_repetition(Repetition::REPEATED);
        entries
            .with_fields(fields)
            .build()
            .map(|entries| vec![Arc::new(entries)])
    };
    let group = match data_type["type"].as_str().or(data_type.as_str()) {
        Some("struct") => group.with_fields(members(data_type, mapping)?),
        Some("array") => group
            .with_converted_type(ConvertedType::LIST)
            .with_fields(entries("list", vec![inner("element", "elementType")?])?),
        Some("map") => group
            .with_converted_type(ConvertedType::MAP)
            .with_fields(entries(
                "key_value",
                vec![inner("key", "keyType")?, inner("value", "valueType")?],
            )?),
        Some("variant") => group
            .with_logical_type(Some(LogicalType::variant(None)))
            .with_fields(vec![primitive("value", None, "binary")?]),
        // Spark's user-defined types are stored as another.
        Some("udt") => return convert(name, id, &data_type["sqlType"], mapping),
        Some(type_name) => return primitive(name, id, type_name),
        None => return Err(lacks("a column's type")),
    };
    group.build().map(Arc::new)
}

fn primitive(name: &str, id: Option<i32>, type_name: &str) -> Converted<TypePtr> {
    const WIDEST_DECIMAL_BYTES: i32 = 16;
    let of = |physical| Type::primitive_type_builder(name, physical).with_id(id);
    let timestamp = |is_utc| {
        of(Physical::INT64)
            .with_logical_type(Some(LogicalType::timestamp(is_utc, TimeUnit::MICROS)))
    };
    let builder = match (type_name, precision_and_scale(type_name)) {
        (_, Some((precision, scale))) => of(Physical::FIXED_LEN_BYTE_ARRAY)
            .with_length(WIDEST_DECIMAL_BYTES)
            .with_converted_type(ConvertedType::DECIMAL)
            .with_precision(precision)
            .with_scale(scale),
        ("byte" | "short" | "integer" | "long", _) => of(Physical::INT64),
        ("float", _) => of(Physical::FLOAT),
        ("double", _) => of(Physical::DOUBLE),
        ("boolean", _) => of(Physical::BOOLEAN),
        ("date", _) => of(Physical::INT32).with_converted_type(ConvertedType::DATE),
        ("timestamp", _) => timestamp(true),
        ("timestamp_ntz", _) => timestamp(false),
        ("string", _) => of(Physical::BYTE_ARRAY).with_converted_type(ConvertedType::UTF8),
        // Any other counts as its files store it.
        _ => of(Physical::BYTE_ARRAY),
    };
    builder.build().map(Arc::new)
}

/// Those of `decimal(10,2)`.
fn precision_and_scale(type_name: &str) -> Option<(i32, i32)> {
    let (precision, scale) = type_name
        .strip_prefix("decimal(")?
        .strip_suffix(')')?
        .split_once(',')?;
    Some((precision.trim().parse().ok()?, scale.trim().parse().ok()?))
}
