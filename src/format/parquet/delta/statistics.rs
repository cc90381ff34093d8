//! The least and the greatest value of a file's column, where the log can be trusted on them.

use bumpalo::Bump;
use parquet::basic::ConvertedType;
use serde_json::Value;

use super::schema::TableSchema;
use super::value;
use crate::column::{ScalarType, Scalars, Text, Values};
use crate::format::parquet::schema::Meaning;

/// A writer that cuts the greatest text short adds one of these, which need not be greater than the rest.
const TIE_BREAKERS: [char; 3] = ['\u{7f}', '\u{fffd}', char::MAX];
/// JSON's numbers are read as doubles, which keep so many digits.
const MAX_DECIMAL_DIGITS: i32 = 15;

/// `statistics` are those of one file.
pub(super) fn bounds<'a>(
    statistics: &'a Value,
    schema: &TableSchema,
    leaf: usize,
    arena: &'a Bump,
) -> Option<Values<'a>> {
    let column = schema.physical.column(leaf);
    let bound = |side: &str| {
        let names = column.path().parts().iter();
        names.fold(&statistics[side], |parent, name| &parent[name])
    };
    let [least, greatest] = [bound("minValues"), bound("maxValues")];
    let (scalar_type, words) = match schema.meaning(leaf) {
        Meaning::Bytes if column.converted_type() == ConvertedType::UTF8 => {
            let least = least.as_str()?.as_bytes();
            let greatest = greatest.as_str()?.trim_end_matches(TIE_BREAKERS).as_bytes();
            let bounds = Values::Text(Text::new(arena.alloc([least, greatest])));
            return (least <= greatest).then_some(bounds);
        }
        Meaning::Scalar(ScalarType::Integer) => {
            (ScalarType::Integer, [least.as_i64()?, greatest.as_i64()?])
        }
        Meaning::Scalar(scalar_type @ (ScalarType::Date | ScalarType::Timestamp { .. })) => {
            let word = |bound: &Value| value::word(scalar_type, bound.as_str()?);
            // Writers cut times down to milliseconds, and some to seconds.
            let slack = match scalar_type {
                ScalarType::Timestamp {
                    ticks_per_second, ..
                } => ticks_per_second,
                _ => 0,
            };
            (scalar_type, [word(least)? - slack, word(greatest)? + slack])
        }
        Meaning::WideDecimal { scale } if column.type_precision() <= MAX_DECIMAL_DIGITS => {
            let word =
                |bound: &Value| Some((bound.as_f64()? * 10f64.powi(scale as i32)).round() as i64);
            (
                ScalarType::Decimal { scale },
                [word(least)?, word(greatest)?],
            )
        }
        // Writers disagree on whether NaN is among a float's bounds.
        _ => return None,
    };
    let scalars = Scalars {
        scalar_type,
        words: arena.alloc(words),
        validity: None,
    };
    words.is_sorted().then_some(Values::Scalars(scalars))
}
