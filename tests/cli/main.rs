//! Tests of the real binary.

mod common;

mod compressed;
mod count;
mod dialects;
#[cfg(unix)]
mod documents;
#[cfg(unix)]
mod durability;
mod encodings;
mod exact;
mod exchange;
mod faults;
mod line_formats;
#[cfg(unix)]
mod process;
mod properties;
mod public_data;
mod saved;
#[cfg(unix)]
mod shells;
#[cfg(unix)]
mod terminal;
mod times;
