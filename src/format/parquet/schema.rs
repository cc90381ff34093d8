//! The columns that a file offers, and what their values mean.

use std::ops::Range;
use std::sync::Arc;

use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::schema::types::{ColumnDescriptor, SchemaDescriptor, Type, TypePtr};

use crate::column::ScalarType;
use crate::format::source::FieldKind;

/// A column as the header lists it.
pub(super) struct NamedColumn {
    /// The names down to it, joined by dots.
    pub(super) path: String,
    pub(super) content: Content,
}

/// What is behind a name.
pub(super) enum Content {
    /// One value in each row. The number is the crate's for the column.
    Leaf(usize),
    /// A list, a map or a variant, whose leaves have these numbers.
    Nested {
        field: TypePtr,
        leaves: Range<usize>,
    },
}

/// The fields of structs, each by itself, and each list, map or variant as a whole.
pub(super) fn named_columns(schema: &SchemaDescriptor) -> Vec<NamedColumn> {
    let mut columns = Vec::new();
    let mut next_leaf = 0;
    for field in schema.root_schema().get_fields() {
        add_columns(field, field.name().to_owned(), &mut next_leaf, &mut columns);
    }
    columns
}

fn add_columns(
    field: &TypePtr,
    path: String,
    next_leaf: &mut usize,
    columns: &mut Vec<NamedColumn>,
) {
    let leaves = *next_leaf..*next_leaf + count_leaves(field);
    let content = if nested_type_name(field).is_some() {
        let field = Arc::clone(field);
        Content::Nested {
            field,
            leaves: leaves.clone(),
        }
    } else if field.is_primitive() {
        Content::Leaf(leaves.start)
    } else {
        for child in field.get_fields() {
            add_columns(
                child,
                format!("{path}.{}", child.name()),
                next_leaf,
                columns,
            );
        }
        return;
    };
    *next_leaf = leaves.end;
    columns.push(NamedColumn { path, content });
}

/// `None` for a struct, and for a single value.
pub(super) fn nested_type_name(field: &Type) -> Option<&'static str> {
    let info = field.get_basic_info();
    match info.converted_type() {
        _ if matches!(info.logical_type_ref(), Some(LogicalType::Variant(_))) => Some("variant"),
        ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE => Some("map"),
        ConvertedType::LIST => Some("list"),
        _ => is_repeated(field).then_some("list"),
    }
}

pub(super) fn is_repeated(field: &Type) -> bool {
    let info = field.get_basic_info();
    info.has_repetition() && info.repetition() == Repetition::REPEATED
}

pub(super) fn count_leaves(field: &Type) -> usize {
    if field.is_primitive() {
        1
    } else {
        field
            .get_fields()
            .iter()
            .map(|child| count_leaves(child))
            .sum()
    }
}

/// How a column's values are stored, and what they mean.
#[derive(Clone, Copy, Debug)]
pub(super) struct StoredType {
    /// The size of each in bytes. `None` if each follows its length.
    pub(super) size: Option<usize>,
    pub(super) meaning: Meaning,
}

/// What the stored bytes of a value stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// Text, and whatever has no better reading.
    Bytes,
    /// Four or eight little-endian bytes. A boolean has one, once the crate has unpacked it.
    Scalar(ScalarType),
    HalfFloat,
    /// A big-endian integer of any size, to be divided by ten to the power of `scale`.
    WideDecimal {
        scale: u32,
    },
    Uuid,
    /// Nanoseconds since midnight, then a Julian day.
    Int96,
}

impl Meaning {
    pub(super) fn kind(self) -> FieldKind {
        match self {
            Self::Scalar(scalar_type) if scalar_type.is_number() => FieldKind::Numbers,
            Self::Scalar(scalar_type) if scalar_type.time_scale().is_some() => FieldKind::Times,
            Self::HalfFloat | Self::WideDecimal { .. } => FieldKind::Numbers,
            Self::Int96 => FieldKind::Times,
            Self::Bytes | Self::Scalar(_) | Self::Uuid => FieldKind::Text,
        }
    }
}

impl StoredType {
    /// The crate has checked that the column's annotation fits its physical type.
    pub(super) fn of(column: &ColumnDescriptor) -> Self {
        let physical = column.physical_type();
        let size = match physical {
            Physical::BOOLEAN => Some(1),
            Physical::INT32 | Physical::FLOAT => Some(4),
            Physical::INT64 | Physical::DOUBLE => Some(8),
            Physical::INT96 => Some(12),
            Physical::FIXED_LEN_BYTE_ARRAY => Some(column.type_length().max(0) as usize),
            Physical::BYTE_ARRAY => None,
        };
        let unannotated = match physical {
            Physical::BOOLEAN => Meaning::Scalar(ScalarType::Boolean),
            Physical::INT32 | Physical::INT64 => Meaning::Scalar(ScalarType::Integer),
            Physical::INT96 => Meaning::Int96,
            Physical::FLOAT => Meaning::Scalar(ScalarType::Float32),
            Physical::DOUBLE => Meaning::Scalar(ScalarType::Float64),
            Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY => Meaning::Bytes,
        };
        let meaning = logical_meaning(column).or_else(|| converted_meaning(column));
        Self {
            size,
            meaning: meaning.unwrap_or(unannotated),
        }
    }
}

/// The meanings that only the newer annotation can give. For the others the crate fills in the older.
fn logical_meaning(column: &ColumnDescriptor) -> Option<Meaning> {
    let ticks_per_second = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 1_000,
        TimeUnit::MICROS => 1_000_000,
        TimeUnit::NANOS => 1_000_000_000,
    };
    Some(match column.logical_type_ref()? {
        LogicalType::Uuid => Meaning::Uuid,
        LogicalType::Float16 => Meaning::HalfFloat,
        LogicalType::Time(time) => Meaning::Scalar(ScalarType::TimeOfDay {
            ticks_per_second: ticks_per_second(&time.unit),
        }),
        LogicalType::Timestamp(timestamp) => Meaning::Scalar(ScalarType::Timestamp {
            ticks_per_second: ticks_per_second(&timestamp.unit),
            is_utc: timestamp.is_adjusted_to_u_t_c,
        }),
        _ => return None,
    })
}

fn converted_meaning(column: &ColumnDescriptor) -> Option<Meaning> {
    let scale = column.type_scale().max(0) as u32;
    let is_integer = matches!(column.physical_type(), Physical::INT32 | Physical::INT64);
    let time_of_day = |ticks_per_second| ScalarType::TimeOfDay { ticks_per_second };
    let timestamp = |ticks_per_second| ScalarType::Timestamp {
        ticks_per_second,
        is_utc: true,
    };
    Some(Meaning::Scalar(match column.converted_type() {
        ConvertedType::DECIMAL if is_integer => ScalarType::Decimal { scale },
        ConvertedType::DECIMAL => return Some(Meaning::WideDecimal { scale }),
        ConvertedType::DATE => ScalarType::Date,
        ConvertedType::TIME_MILLIS => time_of_day(1_000),
        ConvertedType::TIME_MICROS => time_of_day(1_000_000),
        ConvertedType::TIMESTAMP_MILLIS => timestamp(1_000),
        ConvertedType::TIMESTAMP_MICROS => timestamp(1_000_000),
        ConvertedType::UINT_8
        | ConvertedType::UINT_16
        | ConvertedType::UINT_32
        | ConvertedType::UINT_64 => ScalarType::Unsigned,
        _ => return None,
    }))
}
