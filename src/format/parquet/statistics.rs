//! The least and the greatest value of a column chunk, where the file can be trusted on them.

use bumpalo::Bump;
use parquet::basic::{ColumnOrder, SortOrder};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;

use super::plain;
use super::schema::{Meaning, StoredType};
use crate::column::{ScalarType, Values};

/// `order` is the one that the file declares for the column.
pub(super) fn bounds<'a>(
    value_type: StoredType,
    chunk: &ColumnChunkMetaData,
    order: ColumnOrder,
    arena: &'a Bump,
) -> Option<Values<'a>> {
    let statistics = chunk.statistics()?;
    // Old writers compared everything as signed, and so did some that declare no order.
    let is_declared = matches!(
        order,
        ColumnOrder::TYPE_DEFINED_ORDER(SortOrder::SIGNED | SortOrder::UNSIGNED)
    ) && !statistics.is_min_max_deprecated();
    let is_trusted = match value_type.meaning {
        Meaning::Scalar(
            ScalarType::Integer
            | ScalarType::Decimal { .. }
            | ScalarType::Date
            | ScalarType::Timestamp { .. },
        ) => true,
        Meaning::Scalar(ScalarType::Unsigned | ScalarType::Float32 | ScalarType::Float64)
        | Meaning::Bytes => is_declared,
        // Writers have disagreed on the order of INT96 and of decimals as bytes.
        _ => false,
    };
    if !is_trusted {
        return None;
    }
    let stored = arena.alloc_slice_copy(&stored_bounds(statistics)?.concat());
    plain::take_values(value_type, &mut &*stored, 2, arena).ok()
}

/// Both bounds as a page would store them.
fn stored_bounds(statistics: &Statistics) -> Option<[Vec<u8>; 2]> {
    Some(match statistics {
        Statistics::Int32(values) => {
            [values.min_opt()?, values.max_opt()?].map(|value| value.to_le_bytes().into())
        }
        Statistics::Int64(values) => {
            [values.min_opt()?, values.max_opt()?].map(|value| value.to_le_bytes().into())
        }
        Statistics::Float(values) => {
            [values.min_opt()?, values.max_opt()?].map(|value| value.to_le_bytes().into())
        }
        Statistics::Double(values) => {
            [values.min_opt()?, values.max_opt()?].map(|value| value.to_le_bytes().into())
        }
        Statistics::ByteArray(values) => {
            let with_length = |value: &[u8]| [&(value.len() as u32).to_le_bytes(), value].concat();
            [values.min_opt()?, values.max_opt()?].map(|value| with_length(value.data()))
        }
        Statistics::Boolean(_) | Statistics::Int96(_) | Statistics::FixedLenByteArray(_) => {
            return None;
        }
    })
}
