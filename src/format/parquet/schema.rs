//! The columns that a file offers, and what their values mean.

use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::schema::types::{ColumnDescriptor, SchemaDescriptor, Type};

/// A column as the header lists it.
pub(super) struct NamedColumn {
    /// The names down to it, joined by dots.
    pub(super) path: String,
    pub(super) content: Content,
}

/// What is behind a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// One value in each row. The number is the crate's for the column.
    Leaf(usize),
    List,
    Map,
}

/// The fields of structs, each by itself, and each list or map as a whole.
pub(super) fn named_columns(schema: &SchemaDescriptor) -> Vec<NamedColumn> {
    let mut columns = Vec::new();
    let mut next_leaf = 0;
    for field in schema.root_schema().get_fields() {
        add_columns(field, field.name().to_owned(), &mut next_leaf, &mut columns);
    }
    columns
}

fn add_columns(field: &Type, path: String, next_leaf: &mut usize, columns: &mut Vec<NamedColumn>) {
    let info = field.get_basic_info();
    let content = match info.converted_type() {
        ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE => Content::Map,
        ConvertedType::LIST => Content::List,
        _ if info.has_repetition() && info.repetition() == Repetition::REPEATED => Content::List,
        _ if field.is_primitive() => Content::Leaf(*next_leaf),
        _ => {
            for child in field.get_fields() {
                add_columns(
                    child,
                    format!("{path}.{}", child.name()),
                    next_leaf,
                    columns,
                );
            }
            return;
        }
    };
    *next_leaf += count_leaves(field);
    columns.push(NamedColumn { path, content });
}

fn count_leaves(field: &Type) -> usize {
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
pub(super) struct ValueType {
    /// The size of each in bytes. `None` if each follows its length.
    pub(super) size: Option<usize>,
    pub(super) meaning: Meaning,
}

/// What the stored bytes of a value stand for. Numbers are little-endian unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// Text, and whatever has no better reading.
    Bytes,
    /// One byte, once the crate has unpacked it.
    Boolean,
    Signed,
    Unsigned,
    Float,
    /// An integer, to be divided by ten to the power of `scale`.
    Decimal {
        scale: u32,
        is_big_endian: bool,
    },
    Uuid,
    /// Days since 1970.
    Date,
    /// Ticks since midnight.
    TimeOfDay {
        ticks_per_second: i64,
    },
    /// Ticks since 1970, in UTC or on some wall clock.
    Timestamp {
        ticks_per_second: i64,
        is_utc: bool,
    },
    /// Nanoseconds since midnight, then a Julian day.
    Int96,
}

impl Meaning {
    pub(super) fn is_number(self) -> bool {
        matches!(
            self,
            Self::Signed | Self::Unsigned | Self::Float | Self::Decimal { .. }
        )
    }

    /// Whether a value is a point in time.
    pub(super) fn is_moment(self) -> bool {
        matches!(self, Self::Date | Self::Timestamp { .. } | Self::Int96)
    }
}

impl ValueType {
    /// Whether every value is an integer that an `i64` holds.
    pub(super) fn fits_i64(self) -> bool {
        matches!(
            (self.meaning, self.size),
            (Meaning::Signed, Some(4 | 8)) | (Meaning::Unsigned, Some(4))
        )
    }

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
            Physical::BOOLEAN => Meaning::Boolean,
            Physical::INT32 | Physical::INT64 => Meaning::Signed,
            Physical::INT96 => Meaning::Int96,
            Physical::FLOAT | Physical::DOUBLE => Meaning::Float,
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
        LogicalType::Float16 => Meaning::Float,
        LogicalType::Time(time) => Meaning::TimeOfDay {
            ticks_per_second: ticks_per_second(&time.unit),
        },
        LogicalType::Timestamp(timestamp) => Meaning::Timestamp {
            ticks_per_second: ticks_per_second(&timestamp.unit),
            is_utc: timestamp.is_adjusted_to_u_t_c,
        },
        _ => return None,
    })
}

fn converted_meaning(column: &ColumnDescriptor) -> Option<Meaning> {
    Some(match column.converted_type() {
        ConvertedType::DECIMAL => Meaning::Decimal {
            scale: column.type_scale().max(0) as u32,
            is_big_endian: !matches!(column.physical_type(), Physical::INT32 | Physical::INT64),
        },
        ConvertedType::DATE => Meaning::Date,
        ConvertedType::TIME_MILLIS => Meaning::TimeOfDay {
            ticks_per_second: 1_000,
        },
        ConvertedType::TIME_MICROS => Meaning::TimeOfDay {
            ticks_per_second: 1_000_000,
        },
        ConvertedType::TIMESTAMP_MILLIS => Meaning::Timestamp {
            ticks_per_second: 1_000,
            is_utc: true,
        },
        ConvertedType::TIMESTAMP_MICROS => Meaning::Timestamp {
            ticks_per_second: 1_000_000,
            is_utc: true,
        },
        ConvertedType::UINT_8
        | ConvertedType::UINT_16
        | ConvertedType::UINT_32
        | ConvertedType::UINT_64 => Meaning::Unsigned,
        _ => return None,
    })
}
