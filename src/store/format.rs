//! The codes of the sketch file, which `docs/file-format.md` specifies. None of them may ever change.

use crate::query::{Folding, Unit, ValueType};
use crate::sketch::HashKind;

pub(super) const VERSION: u16 = 1;
pub(super) const KIND_HYPERLOGLOG: u8 = 1;
/// The longest name or key. It bounds what a damaged length can make a reader allocate.
pub(super) const MAX_TEXT_BYTES: usize = 0xffff;
pub(super) const MAX_HEADER_BYTES: usize = 1 << 20;

/// A value's code is its position.
pub(super) const HASHES: [HashKind; 4] = [HashKind::Xxh3, HashKind::Postgres, HashKind::Redis, HashKind::DataSketches];
pub(super) const VALUE_TYPES: [ValueType; 5] =
    [ValueType::Text, ValueType::Int2, ValueType::Int4, ValueType::Int8, ValueType::Uuid];
pub(super) const UNITS: [Option<Unit>; 8] = [
    None,
    Some(Unit::Minute),
    Some(Unit::Hour),
    Some(Unit::Day),
    Some(Unit::Week),
    Some(Unit::Month),
    Some(Unit::Quarter),
    Some(Unit::Year),
];

pub(super) const FORM_HASHES: u8 = 0;
pub(super) const FORM_SPARSE: u8 = 1;
pub(super) const FORM_DENSE: u8 = 2;

pub(super) fn code_of<T: PartialEq>(table: &[T], value: &T) -> u8 {
    table.iter().position(|known| known == value).map_or(u8::MAX, |code| code as u8)
}

pub(super) fn folding_code(folding: Folding) -> u8 {
    u8::from(folding.trim) | u8::from(folding.ignore_case) << 1 | u8::from(folding.normalize) << 2
}

pub(super) fn folding_of(code: u8) -> Option<Folding> {
    (code < 8).then_some(Folding { trim: code & 1 != 0, ignore_case: code & 2 != 0, normalize: code & 4 != 0 })
}

/// Registers are listed one by one, at four bytes each, only while that is shorter than six bits for all.
pub(super) fn is_sparse(non_zero: usize, registers: usize) -> bool {
    4 * non_zero < registers / 4 * 3
}
