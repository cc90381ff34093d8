//! Makes a field of a table out of what an older file of that table stores.

use std::sync::Arc;

use bumpalo::Bump;

use super::schema::Meaning;
use crate::column::{Column, Dictionary, List, ScalarType, Scalars, Values, flip_negative};
use crate::time::DAY;

const MILLIS_PER_SECOND: i64 = 1000;

#[derive(Clone)]
pub(super) enum Adjustment {
    /// The file lacks the field. Each row, or each element of the lists that the file has on the way to
    /// it, gets the dictionary's first entry, within so many further lists.
    Replace {
        value: Arc<Dictionary>,
        further_lists: usize,
    },
    /// The values become those of a type that prints them otherwise.
    Widen(Widening),
}

#[derive(Clone, Copy)]
pub(super) enum Widening {
    FloatToDouble,
    DateToTimestamp,
    /// A timestamp is taken to be in UTC, or not to be.
    Zone {
        is_utc: bool,
    },
}

impl Widening {
    /// `None` if the values count as they are.
    pub(super) fn between(stored: Meaning, wanted: Meaning) -> Option<Self> {
        let (stored, wanted) = match (stored, wanted) {
            (Meaning::Scalar(stored), Meaning::Scalar(wanted)) => (stored, wanted),
            (Meaning::Int96, Meaning::Scalar(ScalarType::Timestamp { is_utc: false, .. })) => {
                return Some(Self::Zone { is_utc: false });
            }
            _ => return None,
        };
        match (stored, wanted) {
            (ScalarType::Float32, ScalarType::Float64) => Some(Self::FloatToDouble),
            (ScalarType::Date, ScalarType::Timestamp { is_utc: false, .. }) => {
                Some(Self::DateToTimestamp)
            }
            (
                ScalarType::Timestamp {
                    is_utc: was_utc, ..
                },
                ScalarType::Timestamp { is_utc, .. },
            ) if was_utc != is_utc => Some(Self::Zone { is_utc }),
            _ => None,
        }
    }

    fn apply<'a>(self, mut scalars: Scalars<'a>, arena: &'a Bump) -> Scalars<'a> {
        let words = scalars.words.iter().copied();
        match self {
            Self::FloatToDouble => {
                scalars.scalar_type = ScalarType::Float64;
                scalars.words = arena.alloc_slice_fill_iter(words.map(double_of_float));
            }
            Self::DateToTimestamp => {
                scalars.scalar_type = ScalarType::Timestamp {
                    ticks_per_second: MILLIS_PER_SECOND,
                    is_utc: false,
                };
                scalars.words =
                    arena.alloc_slice_fill_iter(words.map(|days| days * DAY * MILLIS_PER_SECOND));
            }
            Self::Zone { is_utc } => {
                if let ScalarType::Timestamp { is_utc: stored, .. } = &mut scalars.scalar_type {
                    *stored = is_utc;
                }
            }
        }
        scalars
    }
}

fn double_of_float(word: i64) -> i64 {
    let float = f32::from_bits(flip_negative(word, i32::MAX.into()) as u32);
    flip_negative(f64::from(float).to_bits() as i64, i64::MAX)
}

impl Adjustment {
    /// `stored` is what the file has for so many `rows`.
    pub(super) fn apply<'a>(&'a self, stored: List<'a>, rows: usize, arena: &'a Bump) -> List<'a> {
        match self {
            Self::Replace {
                value,
                further_lists,
            } => {
                let innermost = stored.starts.last().and_then(|starts| starts.last());
                let count = innermost.map_or(rows, |&elements| elements as usize);
                let mut starts = stored.starts.to_vec();
                for _ in 0..*further_lists {
                    starts.push(arena.alloc_slice_fill_with(count + 1, |element| element as u32));
                }
                List {
                    values: Column::Constant {
                        dictionary: value,
                        code: 0,
                        rows: count,
                    },
                    starts: arena.alloc_slice_copy(&starts),
                }
            }
            Self::Widen(widening) => match stored.values.flatten(arena) {
                Values::Scalars(scalars) => List {
                    values: Column::Flat(Values::Scalars(widening.apply(scalars, arena))),
                    ..stored
                },
                Values::Text(_) => stored,
            },
        }
    }
}
