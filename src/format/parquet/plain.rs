//! Parquet's PLAIN encoding: values end to end, each after its length unless all have one size.

use bumpalo::Bump;

use super::schema::{Meaning, StoredType};
use super::{Checked, convert};
use crate::base::bytes::is_padded;
use crate::column::{Cell, Oddities, Text, Values};

const ENDS_EARLY: &str = "a page has fewer values than its header says";

/// Takes `count` values off `bytes`.
pub(super) fn take_values<'a>(
    value_type: StoredType,
    bytes: &mut &'a [u8],
    count: usize,
    arena: &'a Bump,
) -> Checked<Values<'a>> {
    let Some(size) = value_type.size else {
        let stored = take_byte_arrays(bytes, count, arena).ok_or(ENDS_EARLY)?;
        return Ok(convert::cells(value_type.meaning, stored, arena));
    };
    let length = size.checked_mul(count).ok_or(ENDS_EARLY)?;
    let stored = bytes.split_off(..length).ok_or(ENDS_EARLY)?;
    if let Meaning::Scalar(scalar_type) = value_type.meaning {
        return Ok(convert::scalars(scalar_type, size, stored, arena));
    }
    let cells = arena.alloc_slice_fill_with(count, |number| &stored[number * size..][..size]);
    Ok(convert::cells(value_type.meaning, Text::new(cells), arena))
}

/// The loop waits for each length in turn, which leaves time to look at each value's ends.
fn take_byte_arrays<'a>(bytes: &mut &'a [u8], count: usize, arena: &'a Bump) -> Option<Text<'a>> {
    let cells = arena.alloc_slice_fill_copy(count, Cell::default());
    let mut oddities = Oddities::default();
    let mut least_end = i8::MAX;
    // A local copy stays in registers.
    let mut rest = *bytes;
    for cell in cells.iter_mut() {
        let (&length, after_length) = rest.split_first_chunk()?;
        (*cell, rest) = after_length.split_at_checked(u32::from_le_bytes(length) as usize)?;
        match (cell.first(), cell.last()) {
            // Bytes that are not ASCII are negative.
            (Some(&first), Some(&last)) => least_end = least_end.min(first as i8).min(last as i8),
            _ => oddities.has_empty = true,
        }
    }
    oddities.has_padded = least_end <= b' ' as i8 && cells.iter().any(|cell| is_padded(cell));
    let region = std::mem::replace(bytes, rest);
    Some(oddities.describe(cells, region))
}
