//! The least and the greatest value of a column chunk, where the file can be trusted on them.

use parquet::basic::{ColumnOrder, SortOrder};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;

use super::page::WantedColumn;
use super::schema::Meaning;
use super::text;
use crate::format::source::Bounds;

/// `order` is the one that the file declares for the column.
pub(super) fn bounds(
    column: &WantedColumn,
    chunk: &ColumnChunkMetaData,
    order: ColumnOrder,
) -> Option<Bounds> {
    let statistics = chunk.statistics()?;
    // Old writers compared everything as signed, and so did some that declare no order.
    let is_declared = matches!(
        order,
        ColumnOrder::TYPE_DEFINED_ORDER(SortOrder::SIGNED | SortOrder::UNSIGNED)
    ) && !statistics.is_min_max_deprecated();
    let meaning = column.value_type.meaning;
    let [least, greatest] = stored_bounds(statistics)?;
    let printed = |stored: &[u8]| {
        let mut out = Vec::new();
        text::write(meaning, stored, &mut out);
        out
    };
    match meaning {
        Meaning::Date | Meaning::Timestamp { .. } if column.as_moments => Some(Bounds::Times {
            least: text::moment(meaning, &least),
            greatest: text::moment(meaning, &greatest),
        }),
        Meaning::Signed
        | Meaning::Decimal {
            is_big_endian: false,
            ..
        } => Some(Bounds::Numbers {
            least: printed(&least),
            greatest: printed(&greatest),
        }),
        // A float's bounds leave out NaN, or are NaN. Neither it nor infinity passes as a number.
        Meaning::Unsigned | Meaning::Float if is_declared => Some(Bounds::Numbers {
            least: printed(&least),
            greatest: printed(&greatest),
        }),
        Meaning::Bytes if is_declared => Some(Bounds::Text { least, greatest }),
        // Writers have disagreed on the order of INT96 and of decimals as bytes.
        _ => None,
    }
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
            [values.min_opt()?, values.max_opt()?].map(|value| value.data().into())
        }
        Statistics::Boolean(_) | Statistics::Int96(_) | Statistics::FixedLenByteArray(_) => {
            return None;
        }
    })
}
