//! Blanks around values: whether `--trim` would change a count.
//!
//! It would if a value dropped out, or if two values of a group are *twins*: the same once both are
//! trimmed. So the earliest padded rows are kept ([`values`]), and their twins are looked for at the
//! end ([`twins`]). Beyond the head, a batch is searched only if its reader has noticed blanks, and
//! only until enough rows are kept.

mod search;
mod twins;
mod values;

pub(super) use search::{Limits, SeenRows, check_filter};
pub(super) use twins::report;
pub(super) use values::Padding;
