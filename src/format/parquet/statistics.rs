//! The least and the greatest value of a column chunk, where the file can be trusted on them.

use bumpalo::Bump;
use parquet::basic::{ColumnOrder, SortOrder};
use parquet::file::metadata::{ColumnChunkMetaData, FileMetaData};
use parquet::file::statistics::Statistics;

use super::plain;
use super::schema::{Meaning, StoredType};
use crate::column::{ScalarType, Values};

/// The starts of the names of writers that leave a page with a NaN out of the statistics.
const LOSSY_FLOAT_WRITERS: [&str; 2] = ["Polars", "Arrow2"];

/// `leaf` is the number of the chunk's column in `file`.
pub(super) fn bounds<'a>(
    value_type: StoredType,
    chunk: &ColumnChunkMetaData,
    file: &FileMetaData,
    leaf: usize,
    arena: &'a Bump,
) -> Option<Values<'a>> {
    let statistics = chunk.statistics()?;
    let writer = file.created_by().unwrap_or_default();
    // Old writers compared everything as signed, and so did some that declare no order.
    let is_declared = matches!(
        file.column_order(leaf),
        ColumnOrder::TYPE_DEFINED_ORDER(SortOrder::SIGNED | SortOrder::UNSIGNED)
            | ColumnOrder::IEEE_754_TOTAL_ORDER
    ) && !statistics.is_min_max_deprecated();
    let is_trusted = match value_type.meaning {
        Meaning::Scalar(
            ScalarType::Integer
            | ScalarType::Decimal { .. }
            | ScalarType::Date
            | ScalarType::Timestamp { .. },
        ) => true,
        Meaning::Scalar(ScalarType::Float32 | ScalarType::Float64) => {
            is_declared
                && !LOSSY_FLOAT_WRITERS
                    .iter()
                    .any(|name| writer.starts_with(name))
        }
        Meaning::Scalar(ScalarType::Unsigned) | Meaning::Bytes => is_declared,
        // Writers have disagreed on the order of INT96 and of decimals as bytes.
        _ => false,
    };
    if !is_trusted {
        return None;
    }
    let stored = arena.alloc_slice_copy(&stored_bounds(statistics)?.concat());
    let bounds = plain::take_values(value_type, &mut &*stored, 2, arena).ok()?;
    let are_in_order = match bounds {
        Values::Scalars(scalars) => scalars.words.is_sorted(),
        // The text of a scalar has another order than its words.
        Values::Text(text) => value_type.meaning == Meaning::Bytes && text.cells.is_sorted(),
    };
    are_in_order.then_some(bounds)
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
