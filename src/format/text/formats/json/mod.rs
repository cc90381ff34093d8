//! Picks fields out of a JSON object in one pass, checking all of its syntax and building nothing.
//!
//! A string is decoded. A number, `true`, `false`, an array or an object is its text as written.
//! `null` and an absent field are empty. If a key is repeated, its last value counts.
//!
//! The [`Reader`] walks a line beside the wanted [`Paths`], and leaves single values to [`token`]
//! and [`string`]. [`names`] lists the paths that some lines have.

mod fault;
mod names;
mod paths;
mod reader;
mod spelling;
mod string;
#[cfg(any(test, feature = "unstable-internals"))]
mod tests;
mod token;

pub(in crate::format::text) use fault::{Fault, MAX_DEPTH};
pub(super) use names::{
    Listed, is_object, lines_with_new_keys, paths_in, starts_object, value_length,
};
pub(in crate::format::text) use paths::Paths;
pub(in crate::format::text) use reader::Reader;
pub(in crate::format::text) use string::unescape;
#[cfg(feature = "unstable-internals")]
pub(crate) use tests::oracle;
