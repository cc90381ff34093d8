//! Parquet's PLAIN encoding: values end to end, each after its length unless all have one size.

use bumpalo::Bump;

use super::schema::{Meaning, ValueType};
use super::{Checked, text};
use crate::column::{Cell, print_integers};
use crate::time::Moment;

const ENDS_EARLY: &str = "a page has fewer values than its header says";

/// Takes `count` values off `bytes`, and returns the bytes that they fill.
pub(super) fn take<'b>(
    value_type: ValueType,
    bytes: &mut &'b [u8],
    count: usize,
) -> Checked<&'b [u8]> {
    let length = match value_type.size {
        Some(size) => size.checked_mul(count).ok_or(ENDS_EARLY)?,
        None => {
            let mut rest = *bytes;
            for _ in 0..count {
                take_byte_array(&mut rest).ok_or(ENDS_EARLY)?;
            }
            bytes.len() - rest.len()
        }
    };
    Ok(bytes.split_off(..length).ok_or(ENDS_EARLY)?)
}

#[inline(always)]
fn take_byte_array<'b>(bytes: &mut &'b [u8]) -> Option<&'b [u8]> {
    let (&length, rest) = bytes.split_first_chunk()?;
    let (value, rest) = rest.split_at_checked(u32::from_le_bytes(length) as usize)?;
    *bytes = rest;
    Some(value)
}

/// Takes a value off `bytes` for each of `cells`, and sets that to its text.
pub(super) fn take_text<'a>(
    value_type: ValueType,
    bytes: &mut &'a [u8],
    cells: &mut [Cell<'a>],
    arena: &'a Bump,
) -> Checked<()> {
    let meaning = value_type.meaning;
    let Some(size) = value_type.size else {
        // A local copy stays in registers.
        let mut rest = *bytes;
        for cell in cells.iter_mut() {
            *cell = take_byte_array(&mut rest).ok_or(ENDS_EARLY)?;
        }
        *bytes = rest;
        print(meaning, cells, arena);
        return Ok(());
    };

    if value_type.fits_i64() {
        let integers = take_integers(value_type, bytes, cells.len(), arena)?;
        cells.copy_from_slice(print_integers(integers, arena));
        return Ok(());
    }
    let values = take(value_type, bytes, cells.len())?;
    for (number, cell) in cells.iter_mut().enumerate() {
        *cell = &values[number * size..][..size];
    }
    print(meaning, cells, arena);
    Ok(())
}

/// Replaces each cell's stored bytes with their text.
fn print<'a>(meaning: Meaning, cells: &mut [Cell<'a>], arena: &'a Bump) {
    if meaning == Meaning::Bytes {
        return;
    }
    let mut buffer = Vec::new();
    let mut last_stored = None;
    let mut last_text = Cell::default();
    for cell in cells {
        // Dates and times mostly come in runs.
        if last_stored != Some(*cell) {
            buffer.clear();
            text::write(meaning, cell, &mut buffer);
            last_stored = Some(*cell);
            last_text = arena.alloc_slice_copy(&buffer);
        }
        *cell = last_text;
    }
}

/// Takes `count` values off `bytes`. Their type [fits](ValueType::fits_i64).
pub(super) fn take_integers<'a>(
    value_type: ValueType,
    bytes: &mut &[u8],
    count: usize,
    arena: &'a Bump,
) -> Checked<&'a mut [i64]> {
    let values = take(value_type, bytes, count)?;
    let short_values = values.as_chunks().0.iter().copied();
    Ok(match (value_type.meaning, value_type.size) {
        (Meaning::Signed, Some(4)) => arena
            .alloc_slice_fill_iter(short_values.map(|stored| i32::from_le_bytes(stored).into())),
        (_, Some(4)) => arena
            .alloc_slice_fill_iter(short_values.map(|stored| u32::from_le_bytes(stored).into())),
        _ => arena
            .alloc_slice_fill_iter(values.as_chunks().0.iter().copied().map(i64::from_le_bytes)),
    })
}

/// Takes a value off `bytes` for each of `moments`. Their type is one of time.
pub(super) fn take_moments(
    value_type: ValueType,
    bytes: &mut &[u8],
    moments: &mut [Option<Moment>],
) -> Checked<()> {
    let values = take(value_type, bytes, moments.len())?;
    let meaning = value_type.meaning;
    match value_type.size {
        Some(4) => read_moments::<4>(meaning, values, moments),
        Some(8) => read_moments::<8>(meaning, values, moments),
        _ => read_moments::<12>(meaning, values, moments),
    }
    Ok(())
}

fn read_moments<const SIZE: usize>(
    meaning: Meaning,
    values: &[u8],
    moments: &mut [Option<Moment>],
) {
    for (moment, stored) in moments.iter_mut().zip(values.as_chunks::<SIZE>().0) {
        *moment = Some(text::moment(meaning, stored));
    }
}
