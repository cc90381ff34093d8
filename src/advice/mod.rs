//! Tells the user where a count is likely not the one that was meant.

pub(crate) mod padded_values;
pub(crate) mod similar_keys;
