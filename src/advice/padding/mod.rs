//! Blanks around values: whether `--trim` would change a count.
//!
//! It would if a value dropped out, or if two values of a group are *twins*: the same once both are
//! trimmed. So some padded values are kept ([`values`]), and their twins are looked for at the end
//! ([`twins`]). All padded values of the head are kept, and at most two of each later batch. A
//! column that its reader has found free of blanks is not looked at beyond the head.

mod search;
mod twins;
mod values;

pub(super) use search::{SeenRows, check_filter};
pub(super) use twins::report;
pub(super) use values::Padding;
